"""Taking whatever a user names as a problem, or saying why it is none."""

import inspect
from typing import Any

from gridbench.errors import InputError
from gridbench.problems.base import Problem
from gridbench.problems.pymoo import from_pymoo, is_pymoo, is_pymoo_class

_PYGMO_ADVICE = """{name} is a pygmo problem. Wrap its object, here `udp`, in a function:
    p = pygmo.problem(udp)
    (lower, upper), m, whole = p.get_bounds(), p.get_nobj(), p.get_nix()
    kinds = ["real"] * (len(lower) - whole) + ["integer"] * whole
    @gridbench.define_problem(lower=lower, upper=upper, objectives=m, kinds=kinds,
                              constraints=p.get_nc(), vectorized=False)
    def wrapped(x):
        f, h, g = numpy.split(p.fitness(x), [m, m + p.get_nec()])
        return (f, numpy.append(abs(h) - 1e-4, g)) if p.get_nc() else f"""


def _built(kind: type, name: str) -> Any:
    advice = f"Make an object, as in `problem = {kind.__name__}(...)`, and name that"
    try:
        inspect.signature(kind).bind()
    except TypeError as error:
        raise InputError(f"{name} is a class, and is {error}. {advice}") from None
    try:
        built = kind()
    except Exception as error:
        cause = f"{type(error).__name__}: {error}"
        raise InputError(f"{name}() failed with {cause}. {advice}") from error
    if built.n_var < 1:  # Its sizes were meant to go to pymoo's own constructor.
        raise InputError(f"{name} is a class, and sets no n_var. {advice}")
    return built


def as_problem(member: Any, name: str | None = None) -> Problem:
    """Return a `Problem` as it is, and wrap a pymoo object or a pymoo class without arguments."""
    if isinstance(member, Problem):
        return member
    name = name or getattr(member, "__name__", type(member).__name__)
    if is_pymoo_class(member):
        return from_pymoo(_built(member, name), name)
    if is_pymoo(member):
        return from_pymoo(member, name)
    if hasattr(member, "fitness") and hasattr(member, "get_bounds"):
        raise InputError(_PYGMO_ADVICE.format(name=name))
    raise InputError(
        f"{name} is not a problem. Decorate a function with @gridbench.define_problem, or give "
        "a problem from get_problem or from pymoo"
    )
