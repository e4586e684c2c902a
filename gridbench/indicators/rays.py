"""Hypervolume estimated along rays from the reference point, with the same bits on any machine.

The volume is that of the unit ball's positive part, times the mean over its directions of the
M-th power of how far the dominated region reaches (Deng and Zhang, IEEE TEVC 23(5), 2019).
moocore's `hv_approx` does the same, but with the C library's sines and powers.
"""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from gridbench.arrays import Floats
from gridbench.compiled.kernel import inline, kernel, unsigned
from gridbench.compiled.maths import cospi, power, sinpi

# Single precision doubles the speed, and its rounding is far below the estimate's error.
Singles = NDArray[np.float32]
_BLOCK = 256


def _spread_in_cube(count: int, width: int) -> Floats:
    """Roberts's low-discrepancy sequence, one coordinate per row."""
    root = 2.0  # Of x^(width + 1) = x + 1.
    for _ in range(50):
        root = float(power(1 + root, 1 / (width + 1)))
    steps = np.cumprod(np.full(width, 1 / root))
    walk: Floats = 0.5 + steps[:, None] * np.arange(1, count + 1)
    return walk - np.floor(walk)


def _spread_on_sphere(count: int, width: int) -> list[Floats]:
    """Fang and Wang's map: two coordinates at a time take a share of the squared length left."""
    uniform, left = iter(_spread_in_cube(count, width - 1)), np.ones(count)
    coordinates = []
    for others in range(width - 2, -1, -2):
        kept = left * power(next(uniform), 2 / others) if others else np.zeros(count)
        radius, half_turns, left = np.sqrt(left - kept), next(uniform) / 2, kept
        coordinates += [radius * cospi(half_turns), radius * sinpi(half_turns)]
    return coordinates + [np.sqrt(left)] * (width % 2)


@lru_cache(maxsize=4)
def _reciprocal_directions(count: int, width: int) -> Singles:
    """By block, objective and direction."""
    reciprocals = [1 / np.maximum(row, 1e-20) for row in _spread_on_sphere(count, width)]
    blocks = np.array(reciprocals, dtype=np.float32).reshape(width, -1, _BLOCK)
    return np.ascontiguousarray(blocks.transpose(1, 0, 2))


def _positive_ball(width: int) -> float:
    return 1.0 if width < 2 else _positive_ball(width - 2) * math.pi / (2 * width)


@inline
def _least(a: float, b: float) -> float:
    return a if a < b else b  # Unlike `min`, one instruction.


@kernel
def _summed_powers(boxes: Singles, reciprocals: Singles) -> float:
    blocks, width, size = reciprocals.shape
    reach, farther = np.empty(size, np.float32), np.empty(size, np.float32)
    within = np.empty(size, np.float32)
    total = 0.0
    for index in range(blocks):
        block = reciprocals[index]  # Iterating would hide from numba that it is contiguous.
        for ray in range(size):
            reach[ray], within[ray] = 0, np.inf
        for box in range(len(boxes)):
            # Four objectives to a pass, as storing costs more than multiplying.
            for first in range(0, width, 4):
                i, j = unsigned(first), unsigned(min(first + 1, width - 1))
                k, m = unsigned(min(first + 2, width - 1)), unsigned(min(first + 3, width - 1))
                a, b, c, d = boxes[box, i], boxes[box, j], boxes[box, k], boxes[box, m]
                for ray in range(size):
                    left = _least(a * block[i, ray], b * block[j, ray])
                    right = _least(c * block[k, ray], d * block[m, ray])
                    within[ray] = _least(_least(within[ray], left), right)
            for ray in range(size):
                farther[ray] = within[ray] if within[ray] > reach[ray] else reach[ray]
                within[ray] = np.inf
            reach, farther = farther, reach  # In place, it would compile to a branch.
        for ray in range(size):
            volume = 1.0
            for _ in range(width):
                volume *= reach[ray]
            total += volume
    return total


def union_volume(boxes: Floats, directions: int) -> float:
    """Of boxes that share a corner, each given as a row of its sides."""
    width = boxes.shape[1]
    # The directions are spread for a cube, so stretch the enclosing box into one.
    sides = boxes.max(axis=0)
    stretched = np.ascontiguousarray(boxes / sides, dtype=np.float32)
    total = _summed_powers(stretched, _reciprocal_directions(directions, width))
    return total / directions * _positive_ball(width) * math.prod(sides.tolist())
