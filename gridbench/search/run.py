"""One run's problem, random numbers and budget."""

from typing import Any

import numpy as np

from gridbench.arrays import Floats, as_floats
from gridbench.compiled.random import Random
from gridbench.errors import InputError
from gridbench.operators.population import Population
from gridbench.problems.base import Problem
from gridbench.problems.constraints import is_feasible
from gridbench.problems.evaluation import Evaluation
from gridbench.problems.variables import REAL, kind_codes


class BudgetSpentError(Exception):
    """An algorithm asked for an evaluation after its last one. `solve` ends the run."""


class Run:
    """What an algorithm searches with. All evaluations go through it, so none passes the budget.

    `state` is a dict for what an algorithm must remember, since its parameters are frozen.
    Names with an underscore are for the built-in algorithms and their kernels.
    """

    def __init__(
        self,
        problem: Problem,
        budget: int,
        seed: int,
        trusted: bool = False,
        initial: Floats | None = None,
        evaluation: Evaluation | None = None,
    ) -> None:
        self.problem = problem
        self.budget = budget
        self.evaluations = 0
        self.rng = Random(seed)
        self.state: dict[Any, Any] = {}
        self._memo: dict[Any, Any] = {}
        """The built-in algorithms' own `state`."""
        self._words = self.rng.words
        self._bounds = np.array([problem.lower, problem.upper])
        self._kinds = kind_codes(problem.kinds)
        self._trusted = trusted
        self._initial = self._bounds[:0] if initial is None else initial
        self._next_record = budget
        self._evaluation = evaluation or problem.evaluation()
        self._evaluator = self._evaluation.evaluator
        self._recorded: dict[str, float] = {}
        """The latest value of each measure that the algorithm has recorded."""
        self._caveats: list[str] = []
        """What a table's reader must know of this run, each as a clause that holds no count."""

    @property
    def remaining(self) -> int:
        return self.budget - self.evaluations

    def evaluate(self, x: Floats) -> Population:
        """Evaluate the rows of `x`: all of them, or as many as the budget still allows.

        Variables that must be whole are rounded. All objectives come back minimised, and those of
        an infeasible or failed solution are a huge stand-in that rises with its violation.
        """
        remaining = self.remaining
        if not remaining:
            raise BudgetSpentError
        if not self._trusted:
            x = self._checked(x)
        if len(x) > remaining:
            x = x[:remaining]
        self.evaluations += len(x)
        return Population(x, self._evaluation.rows(x))

    def sample(self, count: int) -> Population:
        """Evaluate `count` solutions: any initial ones not yet used, then uniformly random ones."""
        x = self.problem.random_solutions(count, self.rng)
        given, self._initial = self._initial[:count], self._initial[count:]
        x[: len(given)] = given
        return self.evaluate(x)

    def outputs(self, population: Population) -> tuple[Floats, Floats]:
        """The true objectives, minimised, and constraints of solutions that this run evaluated.

        It costs no evaluation. The rows of a discarded evaluation are NaN.
        """
        x, seen, m = as_floats(population.x), as_floats(population.f), self.problem.objectives
        if self.problem.constraints and len(x):
            outputs = self._evaluation.recall(self.problem.checked(x), seen)
            return outputs[:, :m] * self.problem.signs, outputs[:, m:]
        valid = is_feasible(seen) | (not self.problem.can_be_infeasible)
        return np.where(valid[:, None], seen, np.nan), np.empty((len(x), self.problem.constraints))

    def _checked(self, given: Any) -> Floats:
        try:
            x = np.array(given, dtype=np.float64, order="C")
        except (TypeError, ValueError):
            raise InputError(f"run.evaluate takes a table of numbers, not {given!r:.60}") from None
        if x.shape[1:] == self._kinds.shape:
            x = np.where(self._kinds == REAL, x, np.rint(x) + 0.0)
        if x.shape[1:] == self._bounds.shape[1:] and not self.problem.within_bounds(x).all():
            raise InputError("run.evaluate was given NaN or a value outside the bounds")
        return self.problem.checked(x)

    @property
    def _watched(self) -> bool:
        """Whether what is yielded now will be kept. Other yields may be a cheap stand-in."""
        return self.evaluations >= min(self.budget, self._next_record)

    def _spend(self, evaluations: int) -> None:
        """Count the calls that a kernel made through `_evaluator`."""
        self._evaluation.raise_pending(evaluations)
        self.evaluations += evaluations
