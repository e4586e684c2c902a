"""GDE3."""

from collections.abc import Iterator

import numpy as np
from pydantic import Field

from gridbench.operators.crowding import thin_by_crowding
from gridbench.operators.population import Population
from gridbench.operators.selection import fill_by_fronts
from gridbench.operators.strategies import RAND_1, after_duels, trial_vectors
from gridbench.problems.base import Problem
from gridbench.search.algorithm import Algorithm
from gridbench.search.run import Run


class Gde3(Algorithm):
    """Generalised differential evolution 3: each child first meets its own parent.

    Kukkonen and Lampinen, IEEE CEC 2005.

    Children come from DE/rand/1/bin, with no mutation. The last front is thinned by crowding
    distance, one member at a time. A variable that leaves its range is clipped. Infeasible
    solutions compare by their summed violation, where the paper compares each constraint.
    """

    f: float = Field(0.5, ge=0, le=10, description="Scale factor F.")
    cr: float = Field(0.5, ge=0, le=1, description="Crossover rate CR.")

    def check(self, problem: Problem) -> None:
        self.require_population(4, "a parent and three others")

    def search(self, run: Run) -> Iterator[Population]:
        size = self.population
        settings = (
            np.full(size, RAND_1),
            np.full(size, float(self.f)),
            np.full(size, float(self.cr)),
        )
        population = run.sample(size)
        while True:
            yield population
            x = trial_vectors(population.x, *settings, 0, run._bounds, run._kinds, run._rng_state)
            merged = population + run.evaluate(x)
            merged = merged[after_duels(merged.f, size, True)]
            population = merged[fill_by_fronts(merged.f, size, thin_by_crowding)]
