"""Calling a user's function during a run, and checking what it returns."""

import ctypes
import inspect
from bdb import BdbQuit
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from gridbench.arrays import Floats, Ints
from gridbench.compiled.kernel import kernel
from gridbench.compiled.pointers import Evaluator, address_of, through_python
from gridbench.compiled.rows import row_hash
from gridbench.errors import InputError
from gridbench.problems.base import Problem
from gridbench.problems.constraints import INFEASIBLE, folded
from gridbench.problems.evaluation import Evaluation

DISCARD_ADVICE = 'To go on without such solutions, define the problem with failures="discard"'


class ProblemError(InputError):
    """A problem's function returned something that is not its objectives."""


@dataclass(kw_only=True, eq=False, repr=False)
class PythonProblem(Problem):
    function: Callable[[Any], Any]
    vectorized: bool = True

    def __call__(self, x: ArrayLike) -> Floats:
        return self.evaluate(x)

    def evaluation(self) -> Evaluation:
        return _PythonEvaluation(self)

    def fault(self, returned: str) -> ProblemError:
        code = getattr(inspect.unwrap(self.function), "__code__", None)
        place = f" ({code.co_filename}:{code.co_firstlineno})" if code else ""
        return ProblemError(f"{self.name}{place} returned {returned}")

    def as_outputs(self, returned: Any, count: int) -> Floats:
        """A new array of objectives and then constraints, from one call on `count` solutions."""
        if self.constraints:
            if not (isinstance(returned, tuple | list) and len(returned) == 2):
                raise self.fault(f"{returned!r:.60}, but with constraints it must return (f, g)")
            if _is_flags(returned[1]):
                raise self.fault("g as True or False. Return by how much each limit is passed")
            f = self._table(returned[0], count, self.objectives, "")
            return np.hstack((f, self._table(returned[1], count, self.constraints, "g of ")))
        if self.vectorized and isinstance(returned, tuple | dict):
            raise self.fault(
                f"a {type(returned).__name__}, not one array of shape {count, self.objectives}. "
                "Join the objectives with np.column_stack. For (f, g), declare `constraints`"
            )
        return self._table(returned, count, self.objectives, "")

    def _table(self, values: Any, count: int, width: int, what: str) -> Floats:
        try:
            table = np.asarray(values).astype(np.float64, order="C", casting="same_kind")
        except (TypeError, ValueError):
            raise self.fault(f"{what}{values!r:.60}, not an array of real numbers") from None
        expected = (count, width) if self.vectorized else (width,)
        if table.shape != expected and not (width == 1 and table.shape == expected[:-1]):
            given = f"{count} solutions" if self.vectorized else "one solution"
            one_by_one = ". A function of one solution needs vectorized=False" * self.vectorized
            raise self.fault(
                f"{what}shape {table.shape} for {given}; expected {expected}{one_by_one}"
            )
        return table.reshape(count, width)


def _is_flags(values: Any) -> bool:
    """True could mean met or violated, and neither leads a search towards the feasible."""
    if isinstance(values, list | tuple):
        return any(map(_is_flags, values))
    return isinstance(values, bool) or getattr(values, "dtype", None) == np.bool_


class _PythonEvaluation(Evaluation):
    """An exception cannot cross a kernel. It is held, and the kernel finishes its sweep on stale
    values with no further call of the function; `raise_pending` then raises it."""

    def __init__(self, problem: PythonProblem) -> None:
        self._problem, self._signs = problem, problem.signs
        self._discards = problem.failures == "discard"
        self._folds = problem.can_be_infeasible or any(problem.maximize)
        self._given_as = np.int64 if problem.permutation else np.float64
        # An exception costs its whole call, and calling again would pass the budget. So solutions
        # go alone at first, and for good once the function has raised.
        self._alone, self._has_raised = self._discards or not problem.vectorized, False
        self._outputs_by_key: dict[int, tuple[Floats, int]] = {}

        data = np.zeros(1 + problem.variables + problem.objectives)
        self._x, self._f = np.split(data[None, 1:], [problem.variables], axis=1)
        self._pending: BaseException | None = None
        self._unanswered = 0
        self._callback = ctypes.CFUNCTYPE(None)(self._evaluate_one)
        data[0] = ctypes.cast(self._callback, ctypes.c_void_p).value
        self.evaluator = Evaluator(address_of(through_python), data)

    def _call(self, x: Floats) -> Floats:
        problem = self._problem
        given = x.astype(self._given_as)  # A copy, in case the function writes to it.
        try:
            returned = problem.function(given if problem.vectorized else given[0])
        except Exception as error:
            if isinstance(error, BdbQuit):  # The user has left the debugger.
                raise
            if not self._discards:
                error.add_note(f"{DISCARD_ADVICE}.")
                raise
            self.failure, self._has_raised = f"{type(error).__name__}: {error}", True
            returned = np.nan
        if self._discards and isinstance(returned, float) and not np.isfinite(returned):
            return np.full((len(x), problem.objectives + problem.constraints), np.nan)
        return problem.as_outputs(returned, len(x))

    def outputs(self, x: Floats) -> Floats:
        if self._alone and len(x) > 1:
            outputs = np.concatenate([self._call(row[None]) for row in x])
        else:
            outputs = self._call(x)
        self._alone = self._has_raised or not self._problem.vectorized
        if not np.isfinite(outputs).all():
            failed = ~np.isfinite(outputs).all(axis=1)
            first, names = failed.argmax(), "f, g" if self._problem.constraints else "f"
            found = (
                f"NaN or infinity: {names} = {outputs[first].tolist()} at x = {x[first].tolist()}"
            )
            if not self._discards:
                raise self._problem.fault(f"{found}. {DISCARD_ADVICE}")
            outputs[failed] = np.nan
            self.discarded += int(failed.sum())
            self.failure = self.failure if self._has_raised else found
        return outputs

    def rows(self, x: Floats) -> Floats:
        outputs = self.outputs(x)
        if not self._folds:
            return outputs
        seen = folded(outputs, self._signs)
        if self._problem.can_be_infeasible and _passes_stand_ins(outputs, len(self._signs)):
            raise self._problem.fault(
                f"an objective beyond {INFEASIBLE:.0e}, which is kept for infeasible solutions. "
                "Mark a bad solution with a constraint or NaN, not with a huge value"
            )
        if self._problem.constraints:
            places = ((outputs, row) for row in range(len(x)))
            self._outputs_by_key.update(zip(_keys(x, seen).tolist(), places, strict=True))
        return seen

    def recall(self, x: Floats, seen: Floats) -> Floats:
        try:
            places = [self._outputs_by_key[key] for key in _keys(x, seen).tolist()]
        except KeyError:
            raise InputError("a solution's x or f is not as run.evaluate gave it") from None
        return np.array([outputs[row] for outputs, row in places])

    def _evaluate_one(self) -> None:
        try:
            if self._pending is None:
                self._f[:] = self.rows(self._x)
                self._unanswered -= 1
        except BaseException as error:
            self._pending = error

    def raise_pending(self, calls: int) -> None:
        if self._pending is not None:
            raise self._pending
        self._unanswered += calls
        if self._unanswered:  # Only a signal gets in before the `try`, and ctypes swallows it.
            raise KeyboardInterrupt


@kernel
def _passes_stand_ins(outputs: Floats, objectives: int) -> bool:
    """Whether a feasible solution has an objective that could be taken for a stand-in."""
    for i in range(len(outputs)):
        huge, feasible = False, True
        for k in range(outputs.shape[1]):
            huge |= k < objectives and abs(outputs[i, k]) >= INFEASIBLE
            feasible &= k < objectives or outputs[i, k] <= 0.0
        if huge and feasible:
            return True
    return False


@kernel
def _keys(x: Floats, seen: Floats) -> Ints:
    """With noise, one x can have several outcomes, so what was seen is part of the key."""
    keys = np.empty(len(x), np.int64)
    for i in range(len(x)):
        keys[i] = row_hash(x[i]) + 3 * row_hash(seen[i])
    return keys
