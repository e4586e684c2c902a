"""MOPSO-CD."""

from collections.abc import Iterator

import numpy as np
from pydantic import Field

from gridbench.arrays import Floats, Ints, Words
from gridbench.compiled.kernel import kernel
from gridbench.compiled.random import below
from gridbench.compiled.rows import sorted_columns, take_rows
from gridbench.compiled.sorting import stable_order
from gridbench.operators.crowding import INFINITE_ENDS, crowding
from gridbench.operators.dominance import admit, first_front
from gridbench.operators.flight import REBOUND
from gridbench.operators.population import Population
from gridbench.search.archives import Archiving
from gridbench.search.run import Run
from gridbench.search.swarm import Swarm


class CdMopso(Archiving):
    """Particle swarm with an archive managed by crowding distance.

    Raquel and Naval, GECCO 2005.

    Each particle draws its own leader from the least crowded tenth of the archive, and a newcomer
    to a full archive replaces one of the most crowded tenth. The settings of the GrRMOPSO paper
    are lost, so these are our choices: both coefficients are 1, mutation is that of MOPSO's C
    code, a particle rebounds at a bound, and the archive drops repeats.
    """

    display_name = "CD-MOPSO"

    inertia: float = Field(0.4, ge=0, le=1, description="Weight of the previous velocity.")
    acceleration: float = Field(1, ge=0, le=10, description="Both coefficients.")

    def search(self, run: Run) -> Iterator[Population]:
        swarm = Swarm(run, self.population)
        archive = swarm.position[:0]
        while True:
            merged = archive + swarm.position[first_front(swarm.position.f)]
            archive = merged[insert_all(merged.f, len(archive), self.capacity, run._words)]
            yield archive
            sparsest = _by_crowding(archive.f)[-max(1, len(archive) // 10) :]
            leaders = sparsest[run.rng.integers(len(sparsest), size=self.population)]
            swarm.accelerate(
                archive.x[leaders], (self.inertia, self.acceleration, self.acceleration)
            )
            x = swarm.advanced(REBOUND)
            swarm.mutate_early(x, share=0.5)
            swarm.move_to(x)
            swarm.remember(odds=0)


@kernel
def _by_crowding(f: Floats) -> Ints:
    columns, orders = sorted_columns(f)
    return stable_order(crowding(columns, orders, np.zeros(len(f), np.int64), *INFINITE_ENDS))


@kernel
def insert_all(f: Floats, settled: int, capacity: int, words: Words) -> Ints:
    """Offer the rows from `settled` on, one at a time, to the archive of the rows before."""
    members, count = np.arange(len(f)), settled
    for newcomer in range(settled, len(f)):
        count = admit(f, members, count, newcomer)
        if count > capacity:
            count -= 1
            crowded = _by_crowding(take_rows(f, members[:count]))
            members[crowded[below(max(1, count // 10), words)]] = newcomer
    return members[:count]
