"""A problem that is a user's function, and its evaluation during a run."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from gridbench.arrays import Floats, Ints
from gridbench.compiled.kernel import kernel
from gridbench.compiled.rows import row_hash
from gridbench.errors import InputError
from gridbench.problems.base import Problem
from gridbench.problems.callback import CallbackEvaluation
from gridbench.problems.calls import DISCARD_ADVICE, Caller, Cause, ProblemError
from gridbench.problems.constraints import INFEASIBLE
from gridbench.problems.evaluation import Evaluation
from gridbench.problems.failures import NOT_FINITE, Failure
from gridbench.problems.history import HistoryWriter

_FIRST_KEPT = 3


@dataclass(kw_only=True, eq=False, repr=False)
class PythonProblem(Problem):
    """What `define_problem` makes of a function."""

    function: Callable[..., Any]
    vectorized: bool = True
    repair: Callable[[Any], Any] | None = None
    options: dict[str, Any] | None = None
    """The function's keywords that are not at their defaults."""

    def __post_init__(self) -> None:
        super().__post_init__()
        self._drop_unused("repair", "options")

    def __call__(self, x: ArrayLike) -> Floats:
        return self.evaluate(x)

    def evaluation(self) -> Evaluation:
        return PythonEvaluation(self)

    def caller(self) -> Caller:
        return Caller(
            self.name,
            self.function,
            self.options or {},
            self.objectives,
            self.constraints,
            self.vectorized,
            self.permutation,
            discards=self.failures == "discard",
        )

    def fault(self, returned: str) -> ProblemError:
        """The error for a function that returned what `returned` describes."""
        return self.caller().fault(returned)

    def repaired(self, x: Floats) -> Floats:
        if self.repair is None:
            return x
        if not self.vectorized and len(x) > 1:
            return np.concatenate([self.repaired(row[None]) for row in x])
        given = self.caller().argument(x)
        returned = self._given_options(self.repair)(given)
        try:
            fixed = np.asarray(returned).astype(np.float64, casting="same_kind")
        except (TypeError, ValueError):
            fixed = np.empty(0)
        what = f"the repair of {self.name} returned"
        if fixed.shape != given.shape:
            raise ProblemError(f"{what} {returned!r:.60}, not an x of shape {given.shape}")
        fixed = fixed.reshape(x.shape)
        if not (inside := self.within_bounds(fixed)).all():
            row, j = np.argwhere(~inside)[0]
            raise ProblemError(
                f"{what} {self.columns().variables[j]} = {fixed[row, j]}, outside its bounds of "
                f"{self.lower[j]:g} and {self.upper[j]:g}"
            )
        try:
            return self.checked(fixed)
        except InputError as error:
            raise ProblemError(f"{what} an illegal solution: {error}") from None

    def _given_options(self, function: Callable[..., Any]) -> Callable[..., Any]:
        if not self.options:
            return function
        named = keywords_of(function)
        options = {name: value for name, value in self.options.items() if name in named}
        return lambda *arguments: function(*arguments, **options)


def keywords_of(function: Callable[..., Any]) -> dict[str, inspect.Parameter]:
    """The parameters that have a default, and can be given by name."""
    try:
        parameters = inspect.signature(function).parameters
    except (TypeError, ValueError):  # Some compiled functions have no signature.
        return {}
    return {
        name: parameter
        for name, parameter in parameters.items()
        if parameter.default is not parameter.empty and parameter.kind != parameter.POSITIONAL_ONLY
    }


class PythonEvaluation(CallbackEvaluation):
    """Calls a user's function in this process, and counts the evaluations that fail."""

    def __init__(self, problem: PythonProblem, history: HistoryWriter | None = None) -> None:
        super().__init__(problem, history)
        self._problem, self._caller = problem, problem.caller()
        self._can_be_infeasible = problem.can_be_infeasible
        self._outputs_by_key: dict[int, tuple[Floats, int]] = {}
        self.failures: dict[tuple[str, str], Failure] = {}
        """By the kind and the place of their cause."""
        # An exception costs its whole call, and calling again would pass the budget. So solutions
        # go alone at first, and for good once the function has raised.
        self._alone, self._has_raised = self._caller.discards or not problem.vectorized, False
        self.first: list[tuple[Floats, Floats]] = []
        """The first few solutions, each with its outputs."""
        self.split_batches = 0
        """How many batches went one solution at a time because the function had raised."""

    def outputs(self, x: Floats) -> Floats:
        outputs, causes = self._evaluate(x)
        if not _all_finite(outputs):
            self._discard(x, outputs, causes)
        return outputs

    def _evaluate(self, x: Floats) -> tuple[Floats, list[Cause | None]]:
        """The outputs of a batch, and for each solution the cause if its call raised."""
        if not (self._alone and len(x) > 1):
            outputs, cause = self._call(x)
            causes = [cause] * len(x)
        else:
            if self._has_raised and self._problem.vectorized:
                self.split_batches += 1
            tables, each = zip(*[self._call(row) for row in x[:, None]], strict=True)
            outputs, causes = np.concatenate(tables), list(each)
        if self._caller.discards:
            self._has_raised = self._has_raised or any(causes)
            self._alone = self._has_raised or not self._problem.vectorized
        return outputs, causes

    def _call(self, x: Floats) -> tuple[Floats, Cause | None]:
        return self._caller.call(x)

    def _discard(self, x: Floats, outputs: Floats, causes: list[Cause | None]) -> None:
        """Count the rows that are not finite as failures, and set them to NaN."""
        names = "f, g" if self._problem.constraints else "f"
        for row in np.flatnonzero(~np.isfinite(outputs).all(axis=1)):
            found = f"{names} = {outputs[row].tolist()}"
            if not self._caller.discards:
                raise InputError(
                    f"{self._caller} returned {NOT_FINITE}: {found} at x = {x[row].tolist()}. "
                    f"{DISCARD_ADVICE}"
                )
            kind, message, place = causes[row] or Cause(NOT_FINITE, found, self._caller.place)
            if (kind, place) not in self.failures:
                first = Failure(kind=kind, message=message, place=place, count=0, x=x[row].tolist())
                self.failures[kind, place] = first
            self.failures[kind, place]["count"] += 1
            self.discarded += 1
            outputs[row] = np.nan

    def rows(self, x: Floats) -> Floats:
        if self._problem.repair:
            x[:] = self._problem.repaired(x)
        outputs = self.outputs(x)
        if room := _FIRST_KEPT - len(self.first):
            self.first += zip(x[:room].copy(), outputs[:room].copy(), strict=True)
        seen = self._take_in(x, outputs)
        if self._can_be_infeasible and _passes_stand_ins(outputs, len(self._signs)):
            raise self._caller.fault(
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


@kernel
def _all_finite(outputs: Floats) -> bool:
    """The same as `np.isfinite(outputs).all()`, in a fraction of its time on a single row."""
    finite = True
    for i in range(len(outputs)):
        for k in range(outputs.shape[1]):
            finite &= abs(outputs[i, k]) < np.inf
    return finite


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
    """Hash each solution with what was seen of it, since with noise one x has several outcomes."""
    keys = np.empty(len(x), np.int64)
    for i in range(len(x)):
        keys[i] = np.int64(row_hash(x[i])) + 3 * np.int64(row_hash(seen[i]))
    return keys
