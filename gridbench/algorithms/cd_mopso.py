"""MOPSO-CD."""

from collections.abc import Iterator
from typing import Literal

import numpy as np
from pydantic import Field

from gridbench.arrays import Floats, Ints, RngState
from gridbench.compiled.kernel import kernel
from gridbench.compiled.random import below
from gridbench.compiled.rows import sorted_columns, take_rows
from gridbench.compiled.sorting import stable_order
from gridbench.operators.crowding import INFINITE_ENDS, crowding
from gridbench.operators.dominance import admit, first_front
from gridbench.operators.flight import REBOUND
from gridbench.operators.population import Population
from gridbench.operators.variation import mutate_rows
from gridbench.search.algorithm import Mutating
from gridbench.search.archives import Archiving
from gridbench.search.run import Run
from gridbench.search.swarm import Swarm

_DRAWN = (0.1, 0.4), (1.5, 1.0)  # PlatEMO's least value and span, of the inertia and of a pull.


class CdMopso(Mutating, Archiving):
    """Particle swarm with an archive managed by crowding distance.

    Raquel and Naval, GECCO 2005.

    Each particle draws its own leader from the least crowded tenth of the archive, and a newcomer
    to a full archive replaces one of the most crowded tenth. A particle rebounds at a bound,
    and the archive drops repeats.

    The settings of the GrRMOPSO paper are lost, so the motion is PlatEMO's: each move draws an
    inertia from 0.1 to 0.5, coefficients from 1.5 to 2.5 and one pair of random factors per
    particle; mutation is polynomial, in the first half of the run; and a personal best yields only
    to a position that dominates it. `motion: original` is the authors', and far weaker on ZDT:
    inertia 0.4, coefficients 1, factors per variable, the mutation of MOPSO's C code, and a coin
    between a position and a personal best of which neither dominates.
    """

    motion: Literal["platemo", "original"] = Field("platemo", description="How particles move.")
    inertia: float | None = Field(
        None, ge=0, le=1, description="Weight of the previous velocity. By default the motion's."
    )
    acceleration: float | None = Field(
        None, ge=0, le=10, description="Both coefficients. By default the motion's."
    )

    def search(self, run: Run) -> Iterator[Population]:
        original, once = self.motion == "original", np.ones(self.population, np.int64)
        least, span = self._coefficient_ranges()
        swarm = Swarm(run, self.population)
        archive = swarm.position[:0]
        while True:
            merged = archive + swarm.position[first_front(swarm.position.f)]
            archive = merged[insert_all(merged.f, len(archive), self.capacity, run._rng_state)]
            yield archive
            sparsest = _by_crowding(archive.f)[-max(1, len(archive) // 10) :]
            leaders = sparsest[run.rng.integers(len(sparsest), size=self.population)]
            coefficients = least + span * run.rng.random((self.population, 3))
            swarm.accelerate(archive.x[leaders], coefficients, per_variable=original)
            x = swarm.advanced(REBOUND)
            if original:
                swarm.mutate_early(x, share=0.5)
            elif 2 * run.evaluations <= run.budget:
                mutate_rows(x, once, self.variation(run), run._rng_state)
            swarm.move_to(x)
            swarm.remember(odds=0.5 if original else 0)

    def _coefficient_ranges(self) -> Floats:
        """The least inertia and pulls, and in a second row how far above them a draw can lie."""
        inertia, pull = ((0.4, 0.0), (1.0, 0.0)) if self.motion == "original" else _DRAWN
        inertia = inertia if self.inertia is None else (self.inertia, 0.0)
        pull = pull if self.acceleration is None else (self.acceleration, 0.0)
        return np.array([inertia, pull, pull]).T


@kernel
def _by_crowding(f: Floats) -> Ints:
    columns, orders = sorted_columns(f)
    return stable_order(crowding(columns, orders, np.zeros(len(f), np.int64), *INFINITE_ENDS))


@kernel
def insert_all(f: Floats, settled: int, capacity: int, rng: RngState) -> Ints:
    """Offer the rows from `settled` on, one at a time, to the archive of the rows before."""
    members, count = np.arange(len(f)), settled
    for newcomer in range(settled, len(f)):
        count = admit(f, members, count, newcomer)
        if count > capacity:
            count -= 1
            crowded = _by_crowding(take_rows(f, members[:count]))
            members[crowded[below(max(1, count // 10), rng)]] = newcomer
    return members[:count]
