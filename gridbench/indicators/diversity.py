"""Deb and Jain's diversity measure."""

import numpy as np
from numpy.typing import ArrayLike

from gridbench.arrays import Floats
from gridbench.indicators.distances import checked_pair, ranges_of

Cell = tuple[int, ...]

# By whether a cell is occupied, then by how many of its two neighbours on an axis are.
_SCORE = ((0, 0.5, 0.75), (0.75, 0.67, 1))


def default_divisions(objectives: int) -> int:
    """About as many cells as a population of 100 has members."""
    return max(2, round(100 ** (1 / (objectives - 1))))


def dm(points: ArrayLike, reference: ArrayLike, divisions: int | None = None) -> float:
    """How fully the points fill the grid cells that the reference front reaches, from 0 to 1.

    The grid spans the reference front with the last objective dropped. A cell scores by its own
    and its neighbours' occupation, and a neighbour outside the grid counts as occupied.

    >>> line = np.linspace([0, 1], [1, 0], 101)
    >>> round(dm(line[[5, 10, 50, 55, 95]], line, divisions=5), 3)
    0.718
    """
    a, r = (both[:, :-1] for both in checked_pair(points, reference))
    parts = divisions or default_divisions(r.shape[1] + 1)
    low, ranges = r.min(axis=0), ranges_of(r)

    def cells(values: Floats) -> set[Cell]:
        # Points a little off the front's range belong to its outermost cells.
        indices = np.clip((values - low) / ranges * parts, 0, parts - 1).astype(int)
        return set(map(tuple, indices.tolist()))

    def total(occupied: set[Cell]) -> float:
        score = 0.0
        for cell in sorted(reachable):
            for axis, index in enumerate(cell):
                neighbours = sum(
                    not 0 <= beside < parts or (*cell[:axis], beside, *cell[axis + 1 :]) in occupied
                    for beside in (index - 1, index + 1)
                )
                score += _SCORE[cell in occupied][neighbours]
        return score

    reachable = cells(r)
    return total(cells(a) & reachable) / total(reachable)
