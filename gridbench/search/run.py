"""One run's problem, random numbers and budget."""

import numpy as np

from gridbench.arrays import Floats
from gridbench.compiled.random import Random
from gridbench.errors import InputError
from gridbench.operators.population import Population
from gridbench.operators.variation import Variation
from gridbench.problems.base import Problem


class BudgetSpentError(Exception):
    """An algorithm asked for an evaluation after its last one. The driver ends the run."""


class Run:
    """What an algorithm searches with. All evaluations go through it, so none passes the budget."""

    def __init__(self, problem: Problem, budget: int, seed: int, trusted: bool = False) -> None:
        self.problem = problem
        self.budget = budget
        self.evaluations = 0
        self.next_record = budget
        self.rng = Random(seed)
        self.words = self.rng.words
        self.bounds = np.array([problem.lower, problem.upper])
        self.trusted = trusted
        self.variation: Variation
        self.varied_by: object = None
        self._evaluation = problem.evaluation()
        self.evaluator = self._evaluation.evaluator

    @property
    def remaining(self) -> int:
        return self.budget - self.evaluations

    @property
    def watched(self) -> bool:
        """Whether what is yielded now will be kept. Other yields may be a cheap stand-in."""
        return self.evaluations >= min(self.budget, self.next_record)

    def evaluate(self, x: Floats) -> Population:
        """Evaluate the rows of `x`: all of them, or as many as the budget still allows."""
        remaining = self.budget - self.evaluations
        if not remaining:
            raise BudgetSpentError
        if not self.trusted:
            x = self.problem.checked(np.array(x, dtype=np.float64, order="C"))
            if not ((x >= self.bounds[0]) & (x <= self.bounds[1])).all():
                raise InputError("run.evaluate was given NaN or a value outside the bounds")
        if len(x) > remaining:
            x = x[:remaining]
        self.evaluations += len(x)
        return Population(x, self._evaluation.rows(x))

    def sample(self, count: int) -> Population:
        """Evaluate `count` uniformly random solutions."""
        lower, upper = self.bounds
        draws = self.rng.random((count, len(lower)))
        if self.problem.permutation:
            return self.evaluate(draws.argsort(axis=1, kind="stable").astype(np.float64))
        return self.evaluate(np.minimum(lower + draws * (upper - lower), upper))

    def spend(self, evaluations: int) -> None:
        """Count the calls that a kernel made through `evaluator`."""
        self._evaluation.raise_pending(evaluations)
        self.evaluations += evaluations
