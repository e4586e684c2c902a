"""Grid ranking for GrRMOPSO. A reconstruction: the paper's method section is lost."""

import numpy as np

from gridbench.arrays import Floats, Ints
from gridbench.compiled.kernel import kernel
from gridbench.compiled.rows import columns_of, distance_matrix, indices_of
from gridbench.compiled.sorting import argmin
from gridbench.grid.coordinates import Cells, cells_at, corner_distances, padded_positions


@kernel
def count_wins(cells: Cells) -> Floats:
    """Count S: how often a point's coordinate is the lower, over all others and all objectives."""
    m, n = cells.shape
    wins = np.empty(n)
    for i in range(n):
        total = 0
        for k in range(m):
            own = cells[k, i]
            for j in range(n):
                total += own < cells[k, j]
        wins[i] = total
    return wins


@kernel
def grid_scores(f: Floats, div: int) -> Floats:
    return count_wins(cells_at(padded_positions(f, div), 1, div - 1))


@kernel
def thin_by_grid_score(f: Floats, keep: int, div: int) -> Ints:
    """Grid once; then of the two closest points delete the lower S, or the larger GCPD, in turn."""
    n, positions = len(f), padded_positions(f, div)
    cells, corner = cells_at(positions, 1, div - 1), corner_distances(positions)
    wins, alive = count_wins(cells), np.ones(n, np.bool_)
    distances, nearest, gap = (
        distance_matrix(columns_of(positions)),
        np.empty(n, np.int64),
        np.empty(n),
    )
    for i in range(n):
        distances[i, i] = np.inf
        nearest[i] = argmin(distances[i])
        gap[i] = distances[i, nearest[i]]
    for _ in range(n - keep):
        a = argmin(gap)
        b = nearest[a]
        victim = a if (wins[a], -corner[a]) < (wins[b], -corner[b]) else b
        alive[victim], gap[victim] = False, np.inf
        for i in range(n):
            distances[i, victim] = np.inf
            if alive[i] and nearest[i] == victim:
                nearest[i] = argmin(distances[i])
                gap[i] = distances[i, nearest[i]]
        for k in range(len(cells)):
            for i in range(n):
                wins[i] -= cells[k, i] < cells[k, victim]
    return indices_of(alive)
