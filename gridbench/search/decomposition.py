"""What the algorithms with one subproblem per lattice weight share."""

import math
from typing import Any

import numpy as np
from pydantic import Field

from gridbench.arrays import Floats, Ints, RngState
from gridbench.compiled.kernel import step
from gridbench.compiled.random import uniform
from gridbench.errors import FieldError
from gridbench.operators.weights import lattice_neighbourhoods
from gridbench.problems.base import Problem
from gridbench.search.algorithm import Mutating
from gridbench.search.lattice import OnLattice
from gridbench.search.run import Run


class Decomposition(OnLattice):
    neighbours: int | None = Field(
        None, ge=2, description="Neighbourhood size T. By default a tenth of the population."
    )

    bytes_per_pair = 2

    def check(self, problem: Problem) -> None:
        super().check(problem)
        size = self.size(problem)
        if "neighbours" in self.changed() and (self.neighbours or 0) > size:
            raise FieldError(f"neighbours must be at most the {size} subproblems", "neighbours")

    def neighbourhoods(self, problem: Problem) -> Ints:
        neighbours = self.neighbours or max(2, math.ceil(self.size(problem) / 10))
        return lattice_neighbourhoods(problem.objectives, self.population, neighbours)


class Differential(Decomposition, Mutating):
    """Decomposition with differential evolution, mating mostly within a neighbourhood."""

    neighbours: int | None = Field(20, ge=2, description="Neighbourhood size T.")
    delta: float = Field(0.9, ge=0, le=1, description="Chance of mating in the neighbourhood.")
    f: float = Field(0.5, ge=0, le=10, description="Scale factor F.")
    cr: float = Field(1, ge=0, le=1, description="Crossover rate CR.")

    def evolution(self) -> Floats:
        """Give delta, F and CR as kernels take them."""
        return np.array([self.delta, self.f, self.cr], dtype=np.float64)


class FewReplacements(Differential):
    """MOEA/D-DE's rule that a child replaces only a few of the members that it beats."""

    replacements: int = Field(2, ge=1, le=10**6, description="Most members one child replaces.")

    def _sweep_context(self, run: Run) -> tuple[Any, ...]:
        """The last arguments of a sweep's kernel, which stay the same throughout a run."""
        settings = self.neighbourhoods(run.problem), self.evolution(), self.replacements
        return *settings, self.variation(run), run._evaluator, run._rng_state


@step
def fill_pool(pool: Ints, neighbourhood: Ints, delta: float, rng: RngState) -> int:
    """Write the neighbourhood, or with chance 1 - delta everyone; return how many."""
    if uniform(rng) < delta:
        for place in range(len(neighbourhood)):
            pool[place] = neighbourhood[place]
        return len(neighbourhood)
    for place in range(len(pool)):
        pool[place] = place
    return len(pool)
