"""HypE."""

from collections.abc import Iterator
from typing import Literal

import numpy as np
from pydantic import Field

from gridbench.arrays import Floats, Ints, Words
from gridbench.compiled.random import fill_bits
from gridbench.operators.population import Population
from gridbench.operators.sampled_volume import dominated_samples, remove_least_fit, shared_fitness
from gridbench.operators.selection import merit_tournament, survivors
from gridbench.problems.base import Problem
from gridbench.search.algorithm import Genetic
from gridbench.search.run import Run


class Hype(Genetic):
    """Hypervolume estimation algorithm.

    Bader and Zitzler, Evolutionary Computation 19(1), 2011.

    Survival draws its samples once per generation and updates the counts after each deletion;
    the paper draws afresh each time, as `resample` does. Fitness is sampled for any number of
    objectives, where the paper is exact up to three. The reference point matters greatly and the
    GrEA paper gives none. The default is PlatEMO's, 1.2 times the first population's maximum
    (or a fifth of its range beyond a maximum that is not positive).
    """

    samples: int = Field(10_000, ge=1, le=10**8, description="Samples per estimate.")
    resample: bool = Field(False, description="Draw new samples after each deletion.")
    reference: Literal["initial", "adaptive"] | float = Field(
        "initial",
        description="`initial`; `adaptive`, the set's maximum plus its range, as in OTL; or one "
        "value for all objectives.",
    )

    def memory(self, problem: Problem) -> float:
        return super().memory(problem) + self.samples * (8 * problem.objectives + self.held() / 2)

    def search(self, run: Run) -> Iterator[Population]:
        population = run.sample(self.population)
        worst = population.f.max(axis=0)
        fixed = worst + 0.2 * np.where(worst > 0, worst, np.ptp(population.f, axis=0))
        if not isinstance(self.reference, str):
            fixed[:] = self.reference
        count = run.problem.objectives * self.samples
        bits = np.empty((count + 1) // 2, np.uint64)
        draws = bits.view(np.uint32)[:count].reshape(-1, self.samples)

        def sampled(f: Floats) -> Words:
            fill_bits(bits, run.words)
            adaptive = self.reference == "adaptive"
            reference = f.max(axis=0) + np.ptp(f, axis=0) if adaptive else fixed
            return dominated_samples(f, reference, draws)

        def fittest(front: Floats, places: int) -> Ints:
            kept = np.arange(len(front))
            while excess := len(kept) - places:
                removals = 1 if self.resample else excess
                kept = kept[remove_least_fit(sampled(front[kept]), excess, removals)]
            return kept

        while True:
            yield population
            fitness = shared_fitness(sampled(population.f), self.population)
            parents = merit_tournament(fitness, self.population, run.words)
            merged = population + run.evaluate(self.vary(population.x, parents, run))
            population = merged[survivors(merged.f, self.population, fittest)]
