"""`define_problem`: a user's function as a problem."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from gridbench.arrays import as_count
from gridbench.errors import InputError
from gridbench.names import resolve
from gridbench.problems.base import MAX_OBJECTIVES
from gridbench.problems.function import PythonProblem
from gridbench.problems.variables import KINDS, check_bounds

Sample = ArrayLike | Callable[[], ArrayLike | None] | None


def _sampler(source: Sample) -> Callable[[], ArrayLike | None]:
    return source if callable(source) else lambda: source


def _each(given: Any, count: int, kind: Any, what: str, per: str) -> list[Any]:
    values = list(given) if isinstance(given, list | tuple | np.ndarray) else [given] * count
    if len(values) != count or not all(isinstance(value, kind) for value in values):
        raise InputError(f"{what} for all {per}s, or a list of {count}; not {given!r:.60}")
    return values


def define_problem(
    *,
    lower: ArrayLike,
    upper: ArrayLike,
    objectives: int,
    front: Sample = None,
    pareto_set: Sample = None,
    constraints: int | None = 0,
    kinds: str | Sequence[str] = "real",
    maximize: bool | Sequence[bool] = False,
    vectorized: bool = True,
    failures: str = "raise",
) -> Callable[[Callable[[Any], Any]], PythonProblem]:
    """Turn a function from solutions, shape (N, n), to objectives, shape (N, M), into a problem.

    - `front`, `pareto_set`: reference samples, or functions that return them.
    - `constraints`: how many. The function then returns (f, g), and g <= 0 is feasible.
    - `kinds`: `real`, `integer`, `binary` or `choice`, for each variable or for all; or
      `permutation`. The function gets floats, or integers for a permutation.
    - `maximize`: a flag for each objective, or for all.
    - `vectorized=False`: the function takes one solution, shape (n,).
    - `failures="discard"`: NaN, infinity or an exception loses that evaluation, not the run.

    >>> @define_problem(lower=[-5], upper=[5], objectives=2)
    ... def schaffer(x):
    ...     return np.column_stack([x[:, 0] ** 2, (x[:, 0] - 2) ** 2])
    >>> schaffer.evaluate([[3.0]]).tolist()
    [[9.0, 1.0]]
    """
    if not (isinstance(objectives, int | np.integer) and 2 <= objectives <= MAX_OBJECTIVES):
        raise InputError(f"objectives must be a number from 2 to {MAX_OBJECTIVES}")
    try:
        low, high = np.array(lower, dtype=np.float64), np.array(upper, dtype=np.float64)
    except (TypeError, ValueError):
        raise InputError("lower and upper must be lists of numbers") from None
    if low.ndim != 1 or low.shape != high.shape or not low.size:
        raise InputError("lower and upper must be lists of equal length, one value per variable")
    if not (np.isfinite([low, high]).all() and np.isfinite(high - low).all() and all(low <= high)):
        raise InputError("bounds must be finite, with no lower bound above its upper bound")
    words = _each(kinds, len(low), str, "kinds must be one word", "variable")
    known = tuple(resolve(word, KINDS, "kind of variable") for word in words)
    check_bounds(known, low, high)
    flags = _each(maximize, objectives, bool | np.bool_, "maximize must be one flag", "objective")
    count = as_count(constraints or 0, "constraints", least=0, most=100_000)
    on_failure = resolve(str(failures), ("raise", "discard"), "value of failures")

    def decorate(function: Callable[[Any], Any]) -> PythonProblem:
        return PythonProblem(
            name=getattr(function, "__name__", "problem"),
            lower=low,
            upper=high,
            objectives=int(objectives),
            constraints=count,
            kinds=known,
            maximize=tuple(map(bool, flags)),
            failures=on_failure,
            function=function,
            vectorized=bool(vectorized),
            front=_sampler(front),
            pareto_set=_sampler(pareto_set),
        )

    return decorate
