"""HypE."""

from typing import Literal, NamedTuple

import numpy as np
from pydantic import Field

from gridbench.arrays import Floats, Ints, Words
from gridbench.compiled.rows import lowest
from gridbench.errors import FieldError
from gridbench.operators.population import Population
from gridbench.operators.sampled_volume import (
    SIDE,
    dominated_samples,
    remove_least_fit,
    shared_fitness,
    sorted_samples,
)
from gridbench.operators.selection import fill_by_fronts, merit_tournament
from gridbench.problems.base import Problem
from gridbench.search.genetic import Genetic
from gridbench.search.run import Run, once_per_run


class Sampling(NamedTuple):
    reference: Floats
    """The reference point, unless it is adaptive."""
    samples: Words


class Hype(Genetic):
    """Hypervolume estimation algorithm.

    Bader and Zitzler, Evolutionary Computation 19(1), 2011.

    Survival draws its samples once per generation and updates the counts after each deletion;
    the paper draws afresh each time, as `resample` does. Fitness is sampled for any number of
    objectives, where the paper is exact up to three. The reference point matters greatly and the
    GrEA paper gives none. The default is PlatEMO's, 1.2 times the first population's maximum
    (or a fifth of its range beyond a maximum that is not positive).

    A new draw moves one fixed set of uniform samples by a random amount along each axis, wrapping
    round. Each estimate then has just the distribution that fresh samples would give it.

    The GrEA paper's column fits the C code of the PISA platform, which samples in a fixed cube:
    `origin: 0`, `reference: 2000`, `mating: uniform` and `ties: pisa`. Few of those samples tell
    the solutions apart, so that form is far weaker.
    """

    samples: int = Field(10_000, ge=1, le=10**8, description="Samples per estimate.")
    resample: bool = Field(False, description="Draw new samples after each deletion.")
    reference: Literal["initial", "adaptive"] | float = Field(
        "initial",
        description="`initial`; `adaptive`, the set's maximum plus its range, as in OTL; or one "
        "value for all objectives.",
    )
    origin: float | None = Field(
        None, description="The best value that is sampled in all objectives. By default the set's."
    )
    mating: Literal["tournament", "uniform"] = Field("tournament", description="Of the parents.")
    ties: Literal["first", "pisa"] = Field(
        "first",
        description="Of equally fit solutions the first goes. In PISA the last then takes its "
        "place in the list.",
    )

    def check(self, problem: Problem) -> None:
        if self.origin is None or isinstance(self.reference, str):
            return
        if ((self.reference - self.origin) * problem.signs <= 0).any():
            raise FieldError("origin must be better than reference in every objective", "origin")

    def memory(self, problem: Problem) -> float:
        return super().memory(problem) + self.samples * (40 * problem.objectives + self.held() / 2)

    def mate(self, population: Population, run: Run) -> Ints:
        if self.mating == "uniform":
            return super().mate(population, run)
        fitness = shared_fitness(self._sampled(population.f, run))
        return merit_tournament(fitness, self.population, run._rng_state)

    def survive(self, merged: Population, run: Run) -> Ints:
        def fittest(front: Floats, places: int) -> Ints:
            kept = np.arange(len(front))
            while excess := len(kept) - places:
                removals = 1 if self.resample else excess
                dominated = self._sampled(front[kept], run)
                kept = kept[remove_least_fit(dominated, excess, removals, self.ties == "pisa")]
            return kept

        return fill_by_fronts(merged.f, self.population, fittest)

    def _first_population(self, population: Population, run: Run) -> Population:
        self._sampling_for(run, population.f)
        return population

    @once_per_run
    def _sampling_for(self, run: Run, first: Floats) -> Sampling:
        worst = first.max(axis=0)
        reference = worst + 0.2 * np.where(worst > 0, worst, np.ptp(first, axis=0))
        if not isinstance(self.reference, str):
            reference = self.reference * run.problem.signs
        coordinates = run.rng.integers(SIDE, size=(run.problem.objectives, self.samples))
        return Sampling(reference, sorted_samples(coordinates))

    def _sampled(self, f: Floats, run: Run) -> Words:
        """For each point, the set of the samples that it dominates."""
        fixed, samples = self._sampling_for(run, f)
        low = lowest(f) if self.origin is None else self.origin * run.problem.signs
        reference = f.max(axis=0) + np.ptp(f, axis=0) if self.reference == "adaptive" else fixed
        return dominated_samples(f, low, reference, samples, run._rng_state)
