"""`define_problem`: a user's function as a problem."""

from collections.abc import Callable, Iterable, Sequence, Set
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from gridbench.errors import InputError
from gridbench.names import resolve
from gridbench.problems.base import MAX_OBJECTIVES
from gridbench.problems.columns import Columns, check_columns, numbered_columns
from gridbench.problems.function import PythonProblem
from gridbench.problems.variables import KINDS, check_bounds

_MAX_CONSTRAINTS = 100_000

Sample = ArrayLike | Callable[[], ArrayLike | None] | None


def _sampler(source: Sample) -> Callable[[], ArrayLike | None]:
    return source if callable(source) else lambda: source


def _each(given: Any, count: int, kind: Any, what: str, per: str) -> list[Any]:
    """A list of `count` values, from such a list or from one value for all."""
    values = list(given) if isinstance(given, list | tuple | np.ndarray) else [given] * count
    if len(values) != count or not all(isinstance(value, kind) for value in values):
        raise InputError(f"{what} for all {per}s, or a list of {count}; not {given!r:.60}")
    return values


def _count_and_names(given: Any, what: str, least: int, most: int) -> tuple[int, tuple[str, ...]]:
    """Read an argument that is either a count or a list of names."""
    if isinstance(given, Iterable) and not isinstance(given, str | Set):
        names = list(given)
        if least <= len(names) <= most and all(isinstance(name, str) for name in names):
            return len(names), tuple(str(name).strip() for name in names)
    elif isinstance(given, int | np.integer) and least <= given <= most:
        return int(given), ()
    number = f"{least}" if least == most else f"a whole number from {least} to {most:,}"
    raise InputError(f"{what} must be {number}, or a list of that many names; not {given!r:.60}")


def define_problem(
    *,
    lower: ArrayLike,
    upper: ArrayLike,
    objectives: int | Sequence[str],
    front: Sample = None,
    pareto_set: Sample = None,
    constraints: int | Sequence[str] | None = 0,
    variables: int | Sequence[str] | None = None,
    kinds: str | Sequence[str] = "real",
    maximize: bool | Sequence[bool] = False,
    vectorized: bool = True,
    failures: str = "raise",
    repair: Callable[[Any], Any] | None = None,
) -> Callable[[Callable[..., Any]], PythonProblem]:
    """Turn a function from solutions, shape (N, n), to objectives, shape (N, M), into a problem.

    - `objectives`: how many, or a list of their names. `variables` may name the variables.
    - `front`, `pareto_set`: reference samples, or functions that return them.
    - `constraints`: how many, or their names. The function then returns (f, g); g <= 0 is feasible.
    - `kinds`: `real`, `integer`, `binary` or `choice`, for each variable or for all; or
      `permutation`. The function gets floats, or integers for a permutation.
    - `maximize`: a flag for each objective, or for all.
    - `vectorized=False`: the function takes one solution, shape (n,).
    - `failures="discard"`: NaN, infinity or an exception loses that evaluation, not the run.
    - `repair`: a function from x to x, shaped as the function takes it. A run evaluates and keeps
      what it returns.

    A keyword of the function that has a default is an option, which a spec can set or sweep.

    >>> @define_problem(lower=[-5], upper=[5], objectives=2)
    ... def schaffer(x):
    ...     return np.column_stack([x[:, 0] ** 2, (x[:, 0] - 2) ** 2])
    >>> schaffer.evaluate([[3.0]]).tolist()
    [[9.0, 1.0]]
    """
    m, f_names = _count_and_names(objectives, "objectives", 2, MAX_OBJECTIVES)
    constraints = 0 if constraints is None else constraints
    c, g_names = _count_and_names(constraints, "constraints", 0, _MAX_CONSTRAINTS)
    try:
        low, high = np.array(lower, dtype=np.float64), np.array(upper, dtype=np.float64)
    except (TypeError, ValueError):
        raise InputError("lower and upper must be lists of numbers") from None
    if low.ndim != 1 or low.shape != high.shape or not low.size:
        raise InputError("lower and upper must be lists of equal length, one value per variable")
    if not (np.isfinite([low, high]).all() and np.isfinite(high - low).all() and all(low <= high)):
        raise InputError("bounds must be finite, with no lower bound above its upper bound")
    n = len(low)
    _, x_names = _count_and_names(n if variables is None else variables, "variables", n, n)
    numbered = numbered_columns(m, c, n)
    columns = Columns(
        f_names or numbered.objectives,
        g_names or numbered.constraints,
        x_names or numbered.variables,
    )
    check_columns(columns)
    words = _each(kinds, n, str, "kinds must be one word", "variable")
    known = tuple(resolve(word, KINDS, "kind of variable") for word in words)
    check_bounds(known, low, high, columns.variables)
    flags = _each(maximize, m, bool | np.bool_, "maximize must be one flag", "objective")
    if not (repair is None or callable(repair)):
        raise InputError(f"repair must be a function from x to x, not {repair!r:.60}")
    on_failure = resolve(str(failures), ("raise", "discard"), "value of failures")

    def decorate(function: Callable[..., Any]) -> PythonProblem:
        return PythonProblem(
            name=getattr(function, "__name__", "problem"),
            lower=low,
            upper=high,
            objectives=m,
            constraints=c,
            names=None if columns == numbered else columns,
            kinds=known,
            maximize=tuple(map(bool, flags)),
            failures=on_failure,
            function=function,
            vectorized=bool(vectorized),
            repair=repair,
            front=_sampler(front),
            pareto_set=_sampler(pareto_set),
        )

    return decorate
