"""Problems written as plain NumPy functions."""

import ctypes
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from gridbench.arrays import Floats
from gridbench.compiled.pointers import Evaluator, address_of, through_python
from gridbench.errors import InputError
from gridbench.problems.base import MAX_OBJECTIVES, Evaluation, Problem

NO_CONSTRAINTS = "constraints are not supported yet, and are never ignored"


class ProblemError(InputError):
    """A problem's function returned something that is not its objectives."""


@dataclass(kw_only=True, eq=False, repr=False)
class PythonProblem(Problem):
    function: Callable[[Floats], Any]

    def __call__(self, x: ArrayLike) -> Floats:
        return self.evaluate(x)

    def evaluation(self) -> Evaluation:
        return _PythonEvaluation(self)

    def checked_call(self, x: Floats) -> Floats:
        # Both copies guard against a function that writes to x or reuses its output array.
        returned = self.function(x.copy())
        expected = (len(x), self.objectives)
        if isinstance(returned, tuple | dict):
            raise self._fault(
                f"a {type(returned).__name__}, not one array of shape {expected}. Join the "
                f"objectives with np.column_stack; {NO_CONSTRAINTS}"
            )
        try:
            f = np.asarray(returned).astype(np.float64, order="C", casting="same_kind")
        except (TypeError, ValueError):
            raise self._fault(f"{returned!r:.60}, not an array of real numbers") from None
        if f.shape != expected:
            raise self._fault(f"shape {f.shape} for {len(x)} solutions; expected {expected}")
        if not np.isfinite(f).all():
            row = np.flatnonzero(~np.isfinite(f).all(axis=1))[0]
            raise self._fault(f"NaN or infinity: f = {f[row].tolist()} at x = {x[row].tolist()}")
        return f

    def _fault(self, returned: str) -> ProblemError:
        code = getattr(self.function, "__code__", None)
        place = f" ({code.co_filename}:{code.co_firstlineno})" if code else ""
        return ProblemError(f"{self.name}{place} returned {returned}")


class _PythonEvaluation(Evaluation):
    """Calls the function on whole generations, or one solution at a time from a kernel.

    An exception cannot cross a kernel. It is held, and the kernel finishes its sweep on stale
    values with no further call of the function; `raise_pending` then raises it.
    """

    def __init__(self, problem: PythonProblem) -> None:
        data = np.zeros(1 + problem.variables + problem.objectives)
        self._problem = problem
        self._x, self._f = np.split(data[None, 1:], [problem.variables], axis=1)
        self._pending: BaseException | None = None
        self._unanswered = 0
        self._callback = ctypes.CFUNCTYPE(None)(self._evaluate_one)
        data[0] = ctypes.cast(self._callback, ctypes.c_void_p).value
        super().__init__(Evaluator(address_of(through_python), data), problem.objectives)

    def _evaluate_one(self) -> None:
        try:
            if self._pending is None:
                self._f[:] = self._problem.checked_call(self._x)
                self._unanswered -= 1
        except BaseException as error:
            self._pending = error

    def rows(self, x: Floats) -> Floats:
        return self._problem.checked_call(x)

    def raise_pending(self, calls: int) -> None:
        if self._pending is not None:
            raise self._pending
        self._unanswered += calls
        if self._unanswered:  # Only a signal gets in before the `try`, and ctypes swallows it.
            raise KeyboardInterrupt


Sample = ArrayLike | Callable[[], ArrayLike | None] | None


def _sampler(source: Sample) -> Callable[[], ArrayLike | None]:
    return source if callable(source) else lambda: source


def define_problem(
    *,
    lower: ArrayLike,
    upper: ArrayLike,
    objectives: int,
    front: Sample = None,
    pareto_set: Sample = None,
    constraints: Any = None,
) -> Callable[[Callable[[Floats], Any]], PythonProblem]:
    """Turn a function from solutions, shape (N, n), to objectives, shape (N, M), into a problem.

    `front` and `pareto_set` are reference samples, or functions that return them. Any
    `constraints` are refused.

    >>> @define_problem(lower=[-5], upper=[5], objectives=2)
    ... def schaffer(x):
    ...     return np.column_stack([x[:, 0] ** 2, (x[:, 0] - 2) ** 2])
    >>> schaffer.evaluate([[3.0]]).tolist()
    [[9.0, 1.0]]
    """
    if constraints:
        raise InputError(NO_CONSTRAINTS)
    if not (isinstance(objectives, int | np.integer) and 2 <= objectives <= MAX_OBJECTIVES):
        raise InputError(f"objectives must be a number from 2 to {MAX_OBJECTIVES}")
    low, high = np.array(lower, dtype=np.float64), np.array(upper, dtype=np.float64)
    if low.ndim != 1 or low.shape != high.shape or not low.size:
        raise InputError("lower and upper must be lists of equal length, one value per variable")
    if not (np.isfinite(high - low).all() and (low <= high).all()):
        raise InputError("bounds must be finite, with no lower bound above its upper bound")

    def decorate(function: Callable[[Floats], Any]) -> PythonProblem:
        return PythonProblem(
            name=getattr(function, "__name__", "problem"),
            lower=low,
            upper=high,
            objectives=int(objectives),
            function=function,
            front=_sampler(front),
            pareto_set=_sampler(pareto_set),
        )

    return decorate
