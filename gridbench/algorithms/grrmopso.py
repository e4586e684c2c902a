"""GrRMOPSO, reconstructed."""

from collections.abc import Iterator

import numpy as np
from pydantic import Field

from gridbench.algorithms.smpso import accelerate_constricted
from gridbench.arrays import Floats
from gridbench.compiled.kernel import kernel
from gridbench.compiled.rows import scaled_columns, squared_distances
from gridbench.compiled.sorting import extremes
from gridbench.grid.coordinates import MAX_DIV
from gridbench.grid.ranking import grid_scores, thin_by_grid_score
from gridbench.operators.dominance import merged_archive
from gridbench.operators.flight import STOP
from gridbench.operators.population import Population
from gridbench.operators.selection import merit_tournament
from gridbench.operators.variation import mutate_rows
from gridbench.problems.constraints import without_stand_ins
from gridbench.search.algorithm import GridUse, Mutating
from gridbench.search.archives import Archiving
from gridbench.search.run import Run
from gridbench.search.swarm import Swarm


class Grrmopso(Archiving, Mutating):
    """Particle swarm with grid ranking. A reconstruction, not the authors' algorithm.

    Li, Wang, Xu and Li, Journal of Computer Research and Development 54(5), 2017.

    The paper's method section is lost. What survives says that particles are ranked on a grid of
    c divisions by dominance information from the whole set, and that a distance to the
    approximate front sharpens the ranking. The rest is our choice. The rank S counts the points
    and objectives in which a point has the lower grid coordinate, which fits the scales of
    Fig. 7. A leader wins a binary tournament on S in the archive. A personal best is decided by
    dominance, then S, then the distance to the archive. A full archive loses the lower S of its
    two closest members, and holds no repeats.

    Particles move as in SMPSO (Nebro et al., 2009): coefficients drawn from 1.5 to 2.5, its
    constriction, which is negative, speed limited to half the range, and polynomial mutation of
    one particle in six. A particle stops at a bound.
    """

    div: int = Field(
        15, ge=1, le=MAX_DIV, description="Grid divisions per objective, the paper's c."
    )
    inertia: float = Field(0.1, ge=0, le=1, description="Weight of the previous velocity.")

    reconstruction = True
    bytes_per_pair = 8

    def grid_used(self) -> GridUse:
        return GridUse("objectives", padded=True, div=self.div)

    def search(self, run: Run) -> Iterator[Population]:
        swarm, variation = Swarm(run, self.population), self.variation(run)
        archive = swarm.position[:0]
        while True:
            merged = archive + swarm.position
            archive = merged[merged_archive(merged.f, len(archive))]
            if len(archive) > self.capacity:
                archive = archive[thin_by_grid_score(archive.f, self.capacity, self.div)]
            yield archive
            leaders = merit_tournament(
                grid_scores(archive.f, self.div), self.population, run._rng_state
            )
            accelerate_constricted(swarm, archive.x[leaders], self.inertia)
            x = swarm.advanced(STOP)
            mutate_rows(
                x, (run.rng.random(len(x)) < 1 / 6).astype(np.int64), variation, run._rng_state
            )
            swarm.move_to(x)
            swarm.remember(odds=self._outranks_best(swarm, archive))

    def _outranks_best(self, swarm: Swarm, archive: Population) -> np.ndarray:
        """Whether each position has the higher S, or on a tie is no farther from the front."""
        f = without_stand_ins(np.concatenate((swarm.position.f, swarm.best.f)))
        score, best_score = grid_scores(f, self.div).reshape(2, -1)
        gap, best_gap = _gaps_to_front(np.concatenate((archive.f, f)), len(archive)).reshape(2, -1)
        return np.where(score == best_score, gap <= best_gap, score > best_score)


@kernel
def _gaps_to_front(f: Floats, members: int) -> Floats:
    """From each row after the first `members` to the nearest of those, scaled and squared."""
    columns = scaled_columns(f)
    gaps, own, distances = np.empty(len(f) - members), np.empty(len(columns)), np.empty(members)
    for i in range(members, len(f)):
        for k in range(len(own)):
            own[k] = columns[k, i]
        squared_distances(columns, own, distances)
        gaps[i - members] = extremes(distances)[0]
    return gaps
