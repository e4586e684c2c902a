"""Each point's room: the sum of its distances to its two or three nearest others.

When a point comes, moves or goes, only those that it was or is near to are measured again.
"""

from typing import NamedTuple

import numpy as np

from gridbench.arrays import Flags, Floats
from gridbench.compiled.kernel import kernel, step
from gridbench.compiled.maths import exp, log
from gridbench.compiled.rows import columns_of
from gridbench.compiled.sorting import extremes

_STALE = np.inf


class Nearest(NamedTuple):
    distances: Floats
    """Symmetric. A point is infinitely far from itself, and from every vacant place."""
    reach: Floats
    """The distance to the last of a point's nearest, or `_STALE`."""
    room: Floats
    neighbours: int


@kernel
def table_of(distances: Floats, neighbours: int) -> Nearest:
    """Take over a matrix of distances, for sums over 2 or 3 nearest `neighbours`."""
    for i in range(len(distances)):
        distances[i, i] = np.inf
    return Nearest(distances, np.full(len(distances), _STALE), np.zeros(len(distances)), neighbours)


@step
def distances_from(points: Floats, held: Flags, i: int, row: Floats) -> None:
    """Fill `row` with the distances from point i, as `Nearest` holds them."""
    for j in range(len(row)):
        squares = 0.0
        for k in range(points.shape[1]):
            squares += (points[i, k] - points[j, k]) ** 2
        row[j] = np.sqrt(squares) if held[i] & held[j] & (i != j) else np.inf


@step
def set_distances(near: Nearest, i: int, row: Floats) -> None:
    distances, reach = near.distances, near.reach
    for j in range(len(row)):
        reach[j] = _STALE if min(row[j], distances[i, j]) <= reach[j] else reach[j]
    for j in range(len(row)):
        distances[i, j] = distances[j, i] = row[j]
    reach[i] = _STALE


@step
def update_rooms(near: Nearest, held: Flags) -> None:
    """Bring the room of each held point up to date."""
    for i in range(len(held)):
        if near.reach[i] == _STALE and held[i]:
            first = second = third = np.inf
            for j in range(len(held)):
                distance = near.distances[i, j]
                if distance < third:
                    third = max(second, distance)
                    second = max(first, min(second, distance))
                    first = min(first, distance)
            near.reach[i] = third if near.neighbours == 3 else second
            near.room[i] = first + second + (third if near.neighbours == 3 else 0.0)


@step
def least_of(values: Floats, held: Flags, sign: float) -> int:
    """Find the first held place with the least value, or with a `sign` of -1 the largest."""
    found, least = -1, np.inf
    for i in range(len(values)):
        if held[i] and (sign * values[i] < least or found < 0):
            found, least = i, sign * values[i]
    return found


@kernel
def mean_side(x: Floats) -> tuple[float, int]:
    """Return the geometric mean of the variables' ranges, and how many variables have a range."""
    columns, logarithms, count = columns_of(x), 0.0, 0
    for k in range(len(columns)):
        low, high = extremes(columns[k])
        if high > low:
            logarithms, count = logarithms + log(high - low), count + 1
    return exp(logarithms / max(count, 1)), max(count, 1)
