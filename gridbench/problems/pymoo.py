"""pymoo's problems, named `pymoo:wfg4`. pymoo is optional, and imported only here."""

import dataclasses
import math
import re
import traceback
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from gridbench.arrays import Floats
from gridbench.errors import FieldError, InputError
from gridbench.messages import counted
from gridbench.problems.base import Problem
from gridbench.problems.calls import ProblemError
from gridbench.problems.options import FunctionOptions
from gridbench.problems.pymoo_fronts import front_of
from gridbench.problems.python import define_problem

PREFIX = "pymoo:"
_EQUALITY_TOLERANCE = 1e-4
"""How far from 0 pymoo lets an equality constraint be."""

_TYPES = {"real": float, "integer": int, "binary": bool}
_OUTPUTS = {
    "F": ("objective", "n_obj"),
    "G": ("constraint", "n_ieq_constr"),
    "H": ("equality constraint", "n_eq_constr"),
}
"""What each of pymoo's outputs holds, and the attribute that declares how many."""
_WRONG_SHAPE = re.compile(r"Problem Error: ([FGH]) can not be set, .* provided \(([\d, ]*)\)")
_RAGGED = "returns outputs of unequal lengths. Each solution needs the declared number of values"
_FAULTS_BY_PLACE = {
    ("pymoo.core.problem", "_evaluate_elementwise"): _RAGGED,
    ("pymoo.core.problem", "_format_dict"): _RAGGED,
    ("pymoo.constraints.as_penalty", "do"): "fails: pymoo adds a penalty to one objective only",
}
"""What a ValueError means, by the module and the function that raised it."""


class _Variable(NamedTuple):
    kind: str
    lower: float
    upper: float
    value: Callable[[float], Any]
    """Turns gridbench's number into what the problem expects."""


def _ranged(kind: str, lower: Any, upper: Any, what: str) -> _Variable:
    if kind == "binary":
        lower, upper = 0 if lower is None else lower, 1 if upper is None else upper
    if lower is None or upper is None or not np.isfinite([lower, upper]).all():
        raise InputError(f"{what} needs finite lower and upper bounds")
    if kind != "real":
        lower, upper = np.ceil(lower), np.floor(upper)
    return _Variable(kind, lower, upper, _TYPES[kind])


def _declared(variable: Any, what: str) -> _Variable:
    """Read an entry of a `vars` dict. A choice is its place among the options, from 0."""
    from pymoo.core.variable import Binary, Choice, Integer, Real

    if isinstance(variable, Choice):
        options = [] if variable.options is None else list(variable.options)
        if not options:
            raise InputError(f"{what} has no options")
        return _Variable("choice", 0, len(options) - 1, lambda place: options[int(place)])
    for declared, kind in ((Real, "real"), (Integer, "integer"), (Binary, "binary")):
        if isinstance(variable, declared):
            return _ranged(kind, variable.lb, variable.ub, what)
    raise InputError(f"{what} is not a Real, Integer, Binary or Choice")


def _typed(source: Any, name: str) -> list[_Variable]:
    """Read the variables of a problem that has one `vtype` for all."""
    kinds = {"f": "real", "i": "integer", "u": "integer", "b": "binary"}
    is_zdt5 = type(source).__name__ == "ZDT5"  # pymoo declares its bits real.
    try:
        kind = "binary" if is_zdt5 else kinds[np.dtype(source.vtype).kind]
    except (KeyError, TypeError):
        raise InputError(f"{name} has vtype {source.vtype!r}; use float, int or bool") from None
    try:
        lower, upper = (np.broadcast_to(bound, source.n_var) for bound in (source.xl, source.xu))
    except ValueError:
        raise InputError(f"{name} needs n_var, and that many bounds in xl and xu") from None
    return [_ranged(kind, lower[j], upper[j], f"x{j + 1} of {name}") for j in range(source.n_var)]


def is_pymoo(source: object) -> bool:
    return hasattr(source, "n_ieq_constr")


def is_pymoo_class(source: object) -> bool:
    bases = source.__mro__ if isinstance(source, type) else ()
    return any(base.__module__ == "pymoo.core.problem" for base in bases)


def source_of(problem: Problem) -> Any:
    """The pymoo object that a problem wraps, or None."""
    return getattr(getattr(problem, "function", None), "pymoo_problem", None)


def _shape_fault(error: Exception, source: Any, solutions: int) -> str | None:
    """Say what is wrong, if pymoo raised this error over the shape of a problem's outputs."""
    if wrong := _WRONG_SHAPE.search(str(error)):
        noun, attribute = _OUTPUTS[wrong[1]]
        count, rest = divmod(math.prod(map(int, re.findall(r"\d+", wrong[2]))), solutions)
        found = f"{wrong[1]} of shape ({wrong[2]}) for {counted(solutions, 'solution')}"
        return (
            f"returns {found if rest else counted(count, noun)}, "
            f"and declares {getattr(source, attribute)} as its {attribute}"
        )
    if not isinstance(error, ValueError):
        return None
    places = [
        (frame.f_globals.get("__name__", ""), frame.f_code.co_name)
        for frame, _ in traceback.walk_tb(error.__traceback__)
    ]
    outside_numpy = [place for place in places if not place[0].startswith("numpy.")]
    return _FAULTS_BY_PLACE.get(outside_numpy[-1])


def _outputs(source: Any, given: Any, name: str) -> dict[str, Floats]:
    """Evaluate as pymoo's own algorithms do, and say plainly if an output is unset or misshapen."""
    try:
        out = source.evaluate(given, return_values_of=list(_OUTPUTS), return_as_dictionary=True)
    except Exception as error:
        if fault := _shape_fault(error, source, len(given)):
            raise ProblemError(f"{name} {fault}") from None
        raise
    # pymoo fills an unset output with infinity. In one solution alone, that may be a failure.
    if len(given) > 1:
        for key in _OUTPUTS:
            if np.size(out.get(key, ())) and np.all(out[key] == np.inf):
                raise InputError(f'{name} did not set out["{key}"], or set all of it to infinity')
    return dict(out)


def _check_sizes(source: Any, name: str) -> None:
    if source.n_obj < 2:
        raise InputError(f"{name} has one objective, and gridbench needs two or more")
    kind = type(source)
    is_scalable = kind.__module__.startswith("pymoo.") and re.search("DTLZ|MW", kind.__name__)
    if is_scalable and source.n_var < source.n_obj:  # None would be left to set the distance.
        m = source.n_obj
        raise FieldError(f"{name} with {m} objectives needs at least {m} variables", "variables")


def from_pymoo(source: Any, name: str | None = None) -> Problem:
    """Wrap a pymoo problem object. Its equalities follow its other constraints, as |h| - 1e-4."""
    name = name or type(source).__name__
    _check_sizes(source, name)
    named = getattr(source, "vars", None) or {}
    variables = [_declared(each, f"'{key}' of {name}") for key, each in named.items()]
    variables = variables or _typed(source, name)
    kinds, lower, upper, values = zip(*variables, strict=True)
    counts = {"F": source.n_obj, "G": source.n_ieq_constr, "H": source.n_eq_constr}
    wanted = [key for key, count in counts.items() if count]

    def as_dict(row: list[float]) -> dict[str, Any]:
        return {key: value(x) for key, value, x in zip(named, values, row, strict=True)}

    def evaluate(x: Floats) -> Any:
        given = np.array(list(map(as_dict, x.tolist()))) if named else x.astype(values[0])
        out = _outputs(source, given, name)
        if "H" in wanted:
            out["H"] = np.abs(out["H"]) - _EQUALITY_TOLERANCE
        f, *g = (out[key] for key in wanted)
        return (f, np.hstack(g)) if g else f

    # With `__wrapped__`, errors name the user's line.
    vars(evaluate).update(__wrapped__=source._evaluate, pymoo_problem=source)
    define = define_problem(
        lower=lower,
        upper=upper,
        objectives=source.n_obj,
        constraints=counts["G"] + counts["H"],
        kinds=kinds,
        front=lambda: front_of(source, problem),
    )
    problem: Problem = dataclasses.replace(define(evaluate), name=name)
    if type(source).__name__ in ("WFG1", "WFG2") and source.n_obj == 2:
        problem.revision += 1  # These follow the revision of the fronts that they borrow.
    return problem


class Pymoo(FunctionOptions):
    """One of pymoo's own problems.

    With any number of objectives, a DTLZ problem has as many distance variables as pymoo gives it
    with three.
    """

    @classmethod
    def scales(cls, name: str) -> bool:
        return bool(re.search(r"wfg|dtlz|zcat|mw(4|8|14)$", name))

    def build(self, name: str) -> Problem:
        m, n = self.objectives if self.scales(name) else None, self.variables
        if "wfg" in name:  # pymoo has no defaults for these; 2 (M - 1) + 20 is customary.
            m = m or 3
            n = n or max(4, 2 * (m - 1)) + 20
        if "dtlz" in name and m and not n and m != (usual := _named(name)).n_obj:
            problem = from_pymoo(_named(name, n_obj=m, n_var=usual.n_var + m - usual.n_obj), name)
            problem.revision += 1  # In the earlier revision, the variables did not grow with M.
            return problem
        return from_pymoo(_named(name, n_obj=m, n_var=n), name)


def _named(name: str, **sizes: int | None) -> Any:
    """Build one of pymoo's problems. A size of None is left at pymoo's default."""
    try:
        from pymoo.problems import get_problem
    except ImportError:
        raise InputError(f"{name} needs pymoo. Install it: pip install pymoo") from None
    given = {option: size for option, size in sizes.items() if size}
    try:
        try:
            return get_problem(name.removeprefix(PREFIX), **given)
        except TypeError:  # Its size is fixed, and `Options.problem` compares it.
            return get_problem(name.removeprefix(PREFIX))
    except Exception as error:
        message = f"pymoo cannot build {name}: {error}"
        if isinstance(error, TypeError):
            message += ". Build it in a file, and name it as file.py:name"
        raise FieldError(message) from None
