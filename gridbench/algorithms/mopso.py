"""MOPSO."""

from collections.abc import Iterator
from typing import Literal

from pydantic import Field

from gridbench.grid.coordinates import MAX_DIV
from gridbench.grid.regions import region_roulette
from gridbench.operators.flight import CARRY_ON, REBOUND
from gridbench.operators.population import Population
from gridbench.search.archives import GridArchive
from gridbench.search.run import Run
from gridbench.search.swarm import Swarm


class Mopso(GridArchive):
    """Multi-objective particle swarm optimisation.

    Coello, Pulido and Lechuga, IEEE TEVC 8(3), 2004.

    By default this is PlatEMO's form of 2019, which the DGG paper's numbers fit: one pair of
    random factors per particle, no mutation, and no rebound at a bound. `motion: original` has
    factors per variable, the authors' mutation in the first half of the run, and the rebound. In
    both the archive is that of `pesa2`, not the paper's one-at-a-time insertion.

    The default form is weak: it stalls far from the front on most UF and DTLZ problems, as in
    the DGG paper's tables. Beating it says little about another algorithm.
    """

    div: int = Field(30, ge=1, le=MAX_DIV, description="Grid divisions per objective.")
    inertia: float = Field(0.4, ge=0, le=1, description="Weight of the previous velocity.")
    motion: Literal["platemo", "original"] = Field("platemo", description="How particles move.")

    def search(self, run: Run) -> Iterator[Population]:
        original = self.motion == "original"
        swarm = Swarm(run, self.population)
        archive = swarm.position[self.archived(swarm.position, run)]
        while True:
            yield archive
            leaders = region_roulette(archive.f, self.div, self.population, run._rng_state)
            swarm.accelerate(
                archive.x.take(leaders, 0), (self.inertia, 1, 1), per_variable=original
            )
            x = swarm.advanced(REBOUND if original else CARRY_ON)
            swarm.mutate_early(x, share=0.5 if original else 0)
            swarm.move_to(x)
            swarm.remember(odds=0.5)
            merged = archive + swarm.position
            archive = merged[self.archived(merged, run)]
