"""Evaluating in Python for algorithms whose kernels ask for one solution at a time."""

import ctypes

import numpy as np

from gridbench.arrays import Floats
from gridbench.compiled.kernel import formula
from gridbench.compiled.pointers import Evaluator, address_of, call
from gridbench.problems.base import Problem
from gridbench.problems.constraints import encoded
from gridbench.problems.evaluation import Evaluation
from gridbench.problems.history import HistoryWriter


class CallbackEvaluation(Evaluation):
    """An evaluation whose `evaluator` calls `rows`, so that every solution passes through there.

    An exception cannot cross a kernel. It is held, and the kernel finishes its sweep on stale
    values with no further evaluation; `raise_pending` then raises it.
    """

    def __init__(self, problem: Problem, history: HistoryWriter | None) -> None:
        self._history, self._signs = history, problem.signs
        self._encodes = problem.can_be_infeasible or any(problem.maximize)
        data = np.zeros(1 + problem.variables + problem.objectives)
        self._x, self._f = np.split(data[None, 1:], [problem.variables], axis=1)
        self._pending: BaseException | None = None
        self._unanswered = 0
        self._callback = ctypes.CFUNCTYPE(None)(self._evaluate_one)
        data[0] = ctypes.cast(self._callback, ctypes.c_void_p).value
        self.evaluator = Evaluator(address_of(_through_python), data)

    def rows(self, x: Floats) -> Floats:
        return self._take_in(x, self.outputs(x))

    def _take_in(self, x: Floats, outputs: Floats) -> Floats:
        """Add evaluations to the history, and return their objectives as an algorithm sees them."""
        if self._history:
            self._history.add(x, outputs)
        return encoded(outputs, self._signs) if self._encodes else outputs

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


class FormulaWithHistory(CallbackEvaluation):
    """Evaluates a compiled problem by way of Python, to keep its history."""

    def __init__(self, problem: Problem, history: HistoryWriter) -> None:
        super().__init__(problem, history)
        self._compiled = problem.evaluation()

    def outputs(self, x: Floats) -> Floats:
        return self._compiled.outputs(x)

    def recall(self, x: Floats, seen: Floats) -> Floats:
        return self._compiled.recall(x, seen)


@formula
def _through_python(x: Floats, f: Floats, data: Floats) -> None:
    """Evaluate by a Python callback. `data` holds its address, then space for x, then for f."""
    for j in range(len(x)):
        data[1 + j] = x[j]
    call(int(data[0]), ())
    for j in range(len(x)):  # The callback may have repaired it.
        x[j] = data[1 + j]
    for k in range(len(f)):
        f[k] = data[1 + len(x) + k]
