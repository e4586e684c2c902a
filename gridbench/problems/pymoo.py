"""pymoo's problems, named `pymoo:wfg4`. pymoo is optional, and imported only here."""

import dataclasses
import re
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from gridbench.arrays import Floats
from gridbench.errors import FieldError, InputError
from gridbench.problems.base import Options, Problem
from gridbench.problems.pymoo_fronts import front_of
from gridbench.problems.python import define_problem

PREFIX = "pymoo:"
_EQUALITY_TOLERANCE = 1e-4
"""How far from 0 pymoo lets an equality constraint be."""

_TYPES = {"real": float, "integer": int, "binary": bool}


class _Variable(NamedTuple):
    kind: str
    lower: float
    upper: float
    value: Callable[[float], Any]
    """From gridbench's number to what the problem expects."""


def _ranged(kind: str, lower: Any, upper: Any, what: str) -> _Variable:
    if kind == "binary":
        lower, upper = 0 if lower is None else lower, 1 if upper is None else upper
    if lower is None or upper is None or not np.isfinite([lower, upper]).all():
        raise InputError(f"{what} needs finite lower and upper bounds")
    if kind != "real":
        lower, upper = np.ceil(lower), np.floor(upper)
    return _Variable(kind, lower, upper, _TYPES[kind])


def _declared(variable: Any, what: str) -> _Variable:
    """For an entry of a `vars` dict. A choice is its place among the options, from 0."""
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
    """For a problem whose variables are all of its `vtype`."""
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


def from_pymoo(source: Any, name: str | None = None) -> Problem:
    """Wrap a pymoo problem object. Its equalities follow its other constraints, as |h| - 1e-4."""
    name = name or type(source).__name__
    if source.n_obj < 2:
        raise InputError(f"{name} has one objective, and gridbench needs two or more")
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
        out = source.evaluate(given, return_values_of=wanted, return_as_dictionary=True)
        if "H" in wanted:
            out["H"] = np.abs(out["H"]) - _EQUALITY_TOLERANCE
        f, *g = (out[key] for key in wanted)
        return (f, np.hstack(g)) if g else f

    vars(evaluate)["__wrapped__"] = source._evaluate  # Errors then name the user's line.
    define = define_problem(
        lower=lower,
        upper=upper,
        objectives=source.n_obj,
        constraints=counts["G"] + counts["H"],
        kinds=kinds,
        front=lambda: front_of(source, problem),
    )
    problem: Problem = dataclasses.replace(define(evaluate), name=name)
    return problem


class Pymoo(Options):
    @classmethod
    def scales(cls, name: str) -> bool:
        return bool(re.search(r"wfg|dtlz|mw(4|8|14)$", name))

    def build(self, name: str) -> Problem:
        try:
            from pymoo.problems import get_problem
        except ImportError:
            raise InputError(f"{name} needs pymoo. Install it: pip install pymoo") from None
        sizes = {"n_var": self.variables, "n_obj": self.objectives if self.scales(name) else None}
        if "wfg" in name:  # pymoo has no defaults for these; 2 (M - 1) + 20 is customary.
            m = self.objectives or 3
            sizes = {"n_var": self.variables or max(4, 2 * (m - 1)) + 20, "n_obj": m}
        given = {option: size for option, size in sizes.items() if size}
        try:
            try:
                source = get_problem(name.removeprefix(PREFIX), **given)
            except TypeError:  # Its size is fixed, and `Options.problem` compares it.
                source = get_problem(name.removeprefix(PREFIX))
        except Exception as error:
            advice = ". Build it in a file, and name it as file.py:name" * isinstance(
                error, TypeError
            )
            raise FieldError(f"pymoo cannot build {name}: {error}{advice}") from None
        return from_pymoo(source, name)
