"""Grid ranking for GrRMOPSO. A reconstruction: the paper's method section is lost."""

import numpy as np

from gridbench.arrays import Floats, Ints
from gridbench.compiled.kernel import kernel
from gridbench.compiled.tables import indices_of
from gridbench.grid.cells import Cells, cells_at, corner_distances, padded_positions


@kernel
def count_wins(cells: Cells) -> Floats:
    """S: over all other points and all objectives, how often a point's coordinate is the lower."""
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
    positions = padded_positions(f, div)
    cells, corner = cells_at(positions, 1, div - 1), corner_distances(positions)
    wins, alive = count_wins(cells), np.ones(len(f), np.bool_)
    for _ in range(len(f) - keep):
        victim = 0
        for i in range(len(f)):
            if (wins[i], -corner[i]) < (wins[victim], -corner[victim]):
                victim = i
        alive[victim], wins[victim] = False, np.inf
        for k in range(len(cells)):
            for i in range(len(f)):
                wins[i] -= cells[k, i] < cells[k, victim]
    return indices_of(alive)
