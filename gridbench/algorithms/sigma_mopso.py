"""Sigma-MOPSO."""

from collections.abc import Iterator

import numpy as np
from pydantic import Field

from gridbench.arrays import Floats, Ints, RngState
from gridbench.compiled.kernel import kernel
from gridbench.compiled.random import uniform
from gridbench.compiled.rows import distance_matrix, indices_of, scaled_columns, squared_distances
from gridbench.compiled.sorting import argmin
from gridbench.operators.dominance import merged_archive
from gridbench.operators.flight import REBOUND
from gridbench.operators.population import Population
from gridbench.operators.variation import clip, genes_skipped, mutation_skip
from gridbench.problems.constraints import without_stand_ins
from gridbench.search.archives import Archiving
from gridbench.search.normalizing import Normalizing
from gridbench.search.run import Run
from gridbench.search.swarm import Swarm


class SigmaMopso(Normalizing, Archiving):
    """Particle swarm whose leaders are chosen by the sigma method.

    Mostaghim and Teich, IEEE Swarm Intelligence Symposium 2003.

    The settings of the GrRMOPSO paper are lost, so these are our choices: sigma is taken on
    objectives scaled to [0, 1], as the method needs them positive; both coefficients are 1;
    a particle rebounds at a bound; and the archive drops repeats and is cut by SPEA's clustering.
    Turbulence moves a variable by up to its whole range. A step in proportion to the variable's
    own value could never leave 0, and collapses the swarm on ZDT.
    """

    inertia: float = Field(0.4, ge=0, le=1, description="Weight of the previous velocity.")
    acceleration: float = Field(1, ge=0, le=10, description="Both coefficients.")
    turbulence: float = Field(0.01, ge=0, le=1, description="Chance per variable.")

    bytes_per_pair = 16

    def search(self, run: Run) -> Iterator[Population]:
        swarm, skip = Swarm(run, self.population), mutation_skip(self.turbulence)
        archive = swarm.position[:0]
        while True:
            merged = archive + swarm.position
            archive = merged[merged_archive(merged.f, len(archive))]
            if len(archive) > self.capacity:
                archive = archive[cluster_centres(self.scaled(archive.f), self.capacity)]
            yield archive
            leaders = nearest_in_sigma(
                without_stand_ins((archive + swarm.position).f), len(archive)
            )
            swarm.accelerate(
                archive.x[leaders], (self.inertia, self.acceleration, self.acceleration)
            )
            x = swarm.advanced(REBOUND)
            shake(x, skip, run._bounds, run._rng_state)
            swarm.move_to(x)
            swarm.remember(odds=1)


@kernel
def shake(x: Floats, skip: float, bounds: Floats, rng: RngState) -> None:
    gene = genes_skipped(skip, rng)
    while gene < x.size:
        i, j = divmod(int(gene), x.shape[1])
        stride = (2 * uniform(rng) - 1) * (bounds[1, j] - bounds[0, j])
        x[i, j] = clip(x[i, j] + stride, bounds, j)
        gene += 1 + genes_skipped(skip, rng)


@kernel
def nearest_in_sigma(f: Floats, members: int) -> Ints:
    """For each row after the first `members`, the one of those with the nearest sigma."""
    squares, (n, m) = scaled_columns(f), f.shape
    # Sigma holds all pairwise differences of the shares y_k^2 / |y|^2. Distances between the
    # shares less their mean are proportional to those between sigmas, at M numbers and not M^2.
    for i in range(n):
        total = 0.0
        for k in range(m):
            total += squares[k, i] ** 2
        for k in range(m):
            squares[k, i] = squares[k, i] ** 2 / total - 1 / m if total > 0.0 else 0.0
    nearest, own, distances = np.empty(n - members, np.int64), np.empty(m), np.empty(members)
    for i in range(members, n):
        for k in range(m):
            own[k] = squares[k, i]
        squared_distances(squares, own, distances)
        nearest[i - members] = argmin(distances)
    return nearest


@kernel
def cluster_centres(f: Floats, keep: int) -> Ints:
    """Merge by average linkage into `keep` clusters; the most central member of each."""
    n, distance = len(f), distance_matrix(f)
    link, cluster, size = np.empty((n, n)), np.arange(n), np.ones(n)
    for a in range(n):
        for b in range(n):
            link[a, b] = min(distance[a, b], 1e300) if a != b else np.inf
    partner, gap = np.empty(n, np.int64), np.empty(n)
    a = b = -1
    for _ in range(n - keep):
        for c in range(n):  # Merging brings no cluster nearer, so other partners stand.
            if size[c] and (a < 0 or c == a or partner[c] == a or partner[c] == b):
                partner[c] = argmin(link[c])
                gap[c] = link[c, partner[c]]
        a = argmin(gap)
        b = partner[a]
        share = size[a] / (size[a] + size[b])
        for c in range(n):
            link[a, c] = link[c, a] = share * link[a, c] + (1 - share) * link[b, c]
            link[c, b] = np.inf
            cluster[c] = a if cluster[c] == b else cluster[c]
        size[a], size[b], gap[b] = size[a] + size[b], 0.0, np.inf
    centre, least, chosen = np.arange(n), np.full(n, np.inf), np.zeros(n, np.bool_)
    for i in range(n):
        total = 0.0
        for j in range(n if size[cluster[i]] > 1 else 0):
            total += distance[i, j] if cluster[j] == cluster[i] else 0.0
        if total < least[cluster[i]]:
            centre[cluster[i]], least[cluster[i]] = i, total
    for i in range(n):
        chosen[centre[cluster[i]]] = True
    return indices_of(chosen)
