"""One run's access to a problem: by whole generations, or one solution at a time from a kernel."""

import numpy as np

from gridbench.arrays import Floats
from gridbench.compiled.kernel import formula
from gridbench.compiled.pointers import Evaluator, address_of, evaluate_one, evaluate_rows
from gridbench.problems.constraints import encode


class Evaluation:
    """Evaluates solutions for one run.

    An algorithm sees all objectives minimised, and a stand-in for those of an infeasible
    solution. Python code gets them from `rows`, and a kernel through `evaluator`.
    """

    evaluator: Evaluator
    discarded = 0
    """How many evaluations have failed."""

    def outputs(self, x: Floats) -> Floats:
        """The problem's own objectives and then its constraints, a row per solution."""
        raise NotImplementedError

    def rows(self, x: Floats) -> Floats:
        """The objectives as an algorithm sees them. A problem's repair changes `x` in place."""
        raise NotImplementedError

    def recall(self, x: Floats, seen: Floats) -> Floats:
        """The `outputs` of solutions that this run has evaluated, at no cost to its budget."""
        raise NotImplementedError

    def raise_pending(self, calls: int) -> None:
        """Raise what went wrong while a kernel made `calls` calls of `evaluator`."""


class CompiledEvaluation(Evaluation):
    """Evaluates a compiled formula, which kernels call without passing through Python."""

    def __init__(self, own: Evaluator, signs: Floats, constraints: int) -> None:
        self._own, self._objectives, self._width = own, len(signs), len(signs) + constraints
        self.evaluator = own
        if constraints or (signs < 0).any():
            data = np.hstack([own.address, self._width, signs, np.zeros(self._width), own.data])
            self.evaluator = Evaluator(address_of(_encoding), data)

    def outputs(self, x: Floats) -> Floats:
        return evaluate_rows(*self._own, x, self._width)

    def rows(self, x: Floats) -> Floats:
        return evaluate_rows(*self.evaluator, x, self._objectives)

    def recall(self, x: Floats, seen: Floats) -> Floats:
        return self.outputs(x)  # A formula has no noise and no side effects.


@formula
def _encoding(x: Floats, f: Floats, data: Floats) -> None:
    """Evaluate another formula, and write its objectives as an algorithm sees them.

    `data` holds that formula's address and width, the signs, space for its outputs, and its data.
    """
    start = 2 + len(f)
    stop = start + int(data[1])
    evaluate_one(Evaluator(int(data[0]), data[stop:]), x, data[start:stop])
    encode(data[start:stop], data[2:start], f)
