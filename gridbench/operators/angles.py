"""Spreading points by the angles between them, as seen from the origin."""

import numpy as np

from gridbench.arrays import Floats, Ints
from gridbench.compiled.kernel import kernel
from gridbench.operators.selection import add_farthest


@kernel
def directions(y: Floats) -> Floats:
    """Scale each row to unit length. A row of zeros stays as it is."""
    unit = np.empty(y.shape)
    for i in range(len(y)):
        squares = 0.0
        for k in range(y.shape[1]):
            squares += y[i, k] * y[i, k]
        length = np.sqrt(squares) if squares > 0.0 else 1.0
        for k in range(y.shape[1]):
            unit[i, k] = y[i, k] / length
    return unit


def add_widest_angles(y: Floats, start: Ints, count: int) -> Ints:
    """Grow the choice `start` to `count` rows, each time by the row whose smallest angle to those
    chosen is the largest. With no more than `count` rows, all are chosen."""
    return np.arange(len(y)) if len(y) <= count else add_farthest(directions(y), start, count)
