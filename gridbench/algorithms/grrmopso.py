"""GrRMOPSO, reconstructed."""

from collections.abc import Iterator

import numpy as np
from pydantic import Field

from gridbench.algorithms.archives import Archiving
from gridbench.algorithms.base import Mutating
from gridbench.algorithms.run import Run
from gridbench.algorithms.swarm import Swarm
from gridbench.arrays import Floats
from gridbench.compiled.kernel import kernel
from gridbench.compiled.sorting import extremes
from gridbench.compiled.tables import scaled_columns, squared_distances
from gridbench.grid.cells import MAX_DIV
from gridbench.grid.ranking import grid_scores, thin_by_grid_score
from gridbench.operators.dominance import merged_archive
from gridbench.operators.flight import STOP
from gridbench.operators.population import Population
from gridbench.operators.selection import merit_tournament
from gridbench.operators.variation import mutate_rows


class Grrmopso(Archiving, Mutating):
    """Particle swarm with grid ranking. A reconstruction, not the authors' algorithm.

    Li, Wang, Xu and Li, Journal of Computer Research and Development 54(5), 2017.
    """

    div: int = Field(
        15, ge=1, le=MAX_DIV, description="Grid divisions per objective, the paper's c."
    )
    inertia: float = Field(0.4, ge=0, le=1, description="Weight of the previous velocity.")
    acceleration: float = Field(2, ge=0, le=10, description="Both coefficients.")

    reconstruction = True

    def search(self, run: Run) -> Iterator[Population]:
        swarm, how = Swarm(run, self.population), self.variation(run)
        archive = swarm.position[:0]
        while True:
            merged = archive + swarm.position
            archive = merged[merged_archive(merged.f, len(archive))]
            if len(archive) > self.capacity:
                archive = archive[thin_by_grid_score(archive.f, self.capacity, self.div)]
            yield archive
            leaders = merit_tournament(grid_scores(archive.f, self.div), self.population, run.words)
            swarm.accelerate(
                archive.x[leaders], (self.inertia, self.acceleration, self.acceleration)
            )
            x = swarm.advanced(STOP)
            mutate_rows(x, (run.rng.random(len(x)) < 1 / 6).astype(np.int64), how, run.words)
            swarm.move_to(x)
            swarm.remember(odds=self._outranks_best(swarm, archive))

    def _outranks_best(self, swarm: Swarm, archive: Population) -> np.ndarray:
        """Whether each position has the higher grid score, or on a tie is no farther from the front."""
        f = np.concatenate((swarm.position.f, swarm.best.f))
        score, best_score = grid_scores(f, self.div).reshape(2, -1)
        gap, best_gap = _gaps_to_front(np.concatenate((archive.f, f)), len(archive)).reshape(2, -1)
        return np.where(score == best_score, gap <= best_gap, score > best_score)


@kernel
def _gaps_to_front(f: Floats, members: int) -> Floats:
    """From each row after the first `members` to the nearest of those: squared, on scaled objectives."""
    columns = scaled_columns(f)
    gaps, own, distances = np.empty(len(f) - members), np.empty(len(columns)), np.empty(members)
    for i in range(members, len(f)):
        for k in range(len(own)):
            own[k] = columns[k, i]
        squared_distances(columns, own, distances)
        gaps[i - members] = extremes(distances)[0]
    return gaps
