"""Grid crowding in decision space: Algorithm 1 of Javadi, Ramirez-Atencia and Mostaghim, 2020."""

import numpy as np

from gridbench.arrays import Floats, Ints
from gridbench.compiled.kernel import kernel
from gridbench.compiled.rows import indices_of, take_rows
from gridbench.grid.coordinates import neighbour_density, tight_cells
from gridbench.operators.crowding import normalised


@kernel
def grid_crowding(x: Floats, rank: Ints, div: int, corners: Floats) -> Floats:
    """Gr within each front, in (0, 1]; smaller means less crowded.

    Each front's grid spans the front itself and the rows of `corners`, if it has any.
    """
    n = len(x)
    density, points = np.empty(n), np.concatenate((x, corners))
    spanned = np.ones(len(points), np.bool_)
    for front in range(rank.max() + 1):
        for i in range(n):
            spanned[i] = rank[i] == front
        rows = indices_of(spanned)
        members = len(rows) - len(corners)
        cells = tight_cells(take_rows(points, rows), div)
        within = neighbour_density(cells[:, :members].copy())  # Eqs. 1 and 2
        for place in range(members):
            density[rows[place]] = within[place]
    return normalised(density, rank)  # Eq. 3
