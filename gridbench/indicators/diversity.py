"""How evenly and how widely a set covers the front."""

import math

import numpy as np
from numpy.typing import ArrayLike

from gridbench.arrays import Floats
from gridbench.errors import InputError
from gridbench.indicators.distances import checked_pair, ranges_of, to_nearest

Cell = tuple[int, ...]

# By whether a cell is occupied, then by how many of its two neighbours on an axis are.
_SCORE = ((0, 0.5, 0.75), (0.75, 0.67, 1))


def _with_two_or_more(points: ArrayLike, reference: ArrayLike, name: str) -> tuple[Floats, Floats]:
    a, r = checked_pair(points, reference)
    if a.shape[1] < 2:
        raise InputError(f"{name} needs at least 2 objectives, but the points have 1 column")
    return a, r


def _sorted_rows(points: Floats) -> Floats:
    return points[np.lexsort(points.T[::-1])]


def _lengths(steps: Floats) -> Floats:
    return np.sqrt(steps[:, 0] * steps[:, 0] + steps[:, 1] * steps[:, 1])


def spread(points: ArrayLike, reference: ArrayLike) -> float:
    """Deb's spread: 0 for points that are evenly spaced and reach the reference front's ends.

    It is (E + sum |d - mean d|) / (E + sum d), where d are the gaps and E is the summed distance
    to the front's ends. With two objectives the gaps lie between consecutive points (Deb et al.,
    IEEE TEVC 6(2), 2002). With more, each point's gap is that to its nearest neighbour, and the
    ends are the reference points with the largest value of each objective, as in jMetal's
    generalised spread. A repeated point has a gap of 0, and a single point scores 1.

    >>> round(spread([[0.1, 0.9], [0.5, 0.5], [0.9, 0.1]], [[0, 1], [1, 0]]), 6)
    0.2
    """
    a, r = map(_sorted_rows, _with_two_or_more(points, reference, "spread"))
    if (a == a[0]).all():
        return 1.0
    if a.shape[1] == 2:
        gaps, to_ends = _lengths(np.diff(a, axis=0)), _lengths(a[[0, -1]] - r[[0, -1]])
    else:
        gaps, to_ends = to_nearest(a, a, rank=2), to_nearest(r[r.argmax(axis=0)], a)
    ends, length = math.fsum(to_ends), math.fsum(gaps)
    if ends + length == 0:  # Only the ends, each of them repeated.
        return 1.0
    return (ends + math.fsum(abs(gaps - length / len(gaps)))) / (ends + length)


def default_divisions(objectives: int) -> int:
    """Return the divisions that give about as many cells as a population of 100 has members."""
    return max(2, round(100 ** (1 / (objectives - 1))))


def dm(points: ArrayLike, reference: ArrayLike, divisions: int | None = None) -> float:
    """How fully the points fill the grid cells that the reference front reaches, from 0 to 1.

    The grid spans the reference front with the last objective dropped. A cell scores by its own
    and its neighbours' occupation, and a neighbour outside the grid counts as occupied.

    >>> line = np.linspace([0, 1], [1, 0], 101)
    >>> round(dm(line[[5, 10, 50, 55, 95]], line, divisions=5), 3)
    0.718
    """
    a, r = (both[:, :-1] for both in _with_two_or_more(points, reference, "dm"))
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
