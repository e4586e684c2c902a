"""SMPSO."""

from collections.abc import Iterator

import numpy as np
from pydantic import Field

from gridbench.arrays import Floats, Ints
from gridbench.compiled.kernel import kernel
from gridbench.compiled.rows import take_rows
from gridbench.operators.crowding import objective_crowding, thin_by_crowding
from gridbench.operators.dominance import admit
from gridbench.operators.flight import REBOUND
from gridbench.operators.population import Population
from gridbench.operators.selection import merit_tournament
from gridbench.operators.variation import mutate_rows
from gridbench.search.algorithm import Mutating
from gridbench.search.archives import Archiving
from gridbench.search.run import Run
from gridbench.search.swarm import Swarm


class Smpso(Archiving, Mutating):
    """Speed-constrained multi-objective particle swarm.

    Nebro, Durillo, Garcia-Nieto, Coello Coello, Luna and Alba, IEEE MCDM 2009.

    This is the form in the authors' jMetal. The constriction is negative when the two pulls add
    up to more than 4, random factors are drawn once per particle, a particle rebounds at a bound,
    and every sixth one is mutated. The result is the archive, which holds no repeats.
    """

    inertia: float = Field(0.1, ge=0, le=1, description="Weight of the previous velocity.")

    def search(self, run: Run) -> Iterator[Population]:
        swarm, variation = Swarm(run, self.population), self.variation(run)
        archive, mutated = swarm.position[:0], (np.arange(self.population) % 6 == 0).astype(int)
        while True:
            merged = archive + swarm.position
            archive = merged[crowding_archive(merged.f, len(archive), self.capacity)]
            yield archive
            spacing = objective_crowding(archive.f, np.zeros(len(archive), np.int64))
            leaders = merit_tournament(spacing, self.population, run._rng_state)
            accelerate_constricted(swarm, archive.x[leaders], self.inertia)
            x = swarm.advanced(REBOUND)
            mutate_rows(x, mutated, variation, run._rng_state)
            swarm.move_to(x)
            swarm.remember(odds=1)


def accelerate_constricted(swarm: Swarm, leaders: Floats, inertia: float) -> None:
    pulls = swarm.run.rng.uniform(1.5, 2.5, (len(leaders), 2))
    phi = pulls.sum(axis=1, keepdims=True)
    constriction = np.where(phi > 4, 2 / (2 - phi - np.sqrt(abs(phi * phi - 4 * phi))), 1)
    coefficients = np.column_stack([np.full(len(pulls), inertia), pulls]) * constriction
    swarm.accelerate(leaders, coefficients, per_variable=False)
    swarm.limit_speed()


@kernel
def crowding_archive(f: Floats, settled: int, capacity: int) -> Ints:
    """Offer the rows from `settled` on, one at a time, to the archive of the rows before."""
    members, count = np.arange(len(f)), settled
    for newcomer in range(settled, len(f)):
        count = admit(f, members, count, newcomer)
        if count > capacity:
            kept, count = thin_by_crowding(take_rows(f, members[:count]), capacity), capacity
            for place in range(count):
                members[place] = members[kept[place]]
    return members[:count]
