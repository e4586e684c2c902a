"""Hypervolume estimated along rays from the reference point, with the same bits on any machine.

Each point dominates a box with a corner at the reference point. Along a ray from that corner,
the union of the boxes reaches as far as the farthest of them, and the volume swept is the M-th
power of that reach (Deng and Zhang, IEEE TEVC 23(5), 2019). Two estimates are built on this:

- The share of the enclosing box that is dominated. It is best for a set that fills most of it.
- The share of the boxes' summed volumes that is left once overlaps count only once, after Karp
  and Luby. The rays are spread over the boxes by volume, so that thin boxes are not missed.
"""

import math
from functools import lru_cache

import moocore
import numpy as np
from numpy.typing import NDArray

from gridbench.arrays import Floats, Ints
from gridbench.compiled.kernel import inline, kernel, unsigned

# Single precision doubles the speed, and its rounding is far below the estimate's error.
Singles = NDArray[np.float32]
_BLOCK = 256
_TRIAL_BLOCKS = 8
_PRIMES = [n for n in range(2, 128) if all(n % divisor for divisor in range(2, n))]


@lru_cache(maxsize=4)
def _reciprocal_directions(count: int, width: int) -> Singles:
    """Return rays spread evenly over a cube, indexed by block, objective and ray.

    They pass through Richtmyer's low-discrepancy points, folded by the tent map, and have
    length 1 where they leave the cube.
    """
    walk = np.sqrt(_PRIMES[:width])[:, None] * np.arange(1, count + 1)
    inside = np.maximum(abs(2 * (walk - np.floor(walk)) - 1), 1e-9)
    blocks = (inside.max(axis=0) / inside).astype(np.float32).reshape(width, -1, _BLOCK)
    return np.ascontiguousarray(blocks.transpose(1, 0, 2))


@inline
def _least(a: float, b: float) -> float:
    return a if a < b else b  # Unlike `min`, one instruction.


@inline
def _most(a: np.float32, b: np.float32) -> np.float32:
    return a if a > b else b


@inline
def _whole_power(base: np.float32, exponent: int) -> np.float32:
    """Raise to a power below 32, by squaring. The fixed number of steps lets it vectorise."""
    one = np.float32(1)
    result = base if exponent & 16 else one
    result = result * result * (base if exponent & 8 else one)
    result = result * result * (base if exponent & 4 else one)
    result = result * result * (base if exponent & 2 else one)
    return result * result * (base if exponent & 1 else one)


@inline
def _find_reach(sides: Singles, block: Singles, reach: Singles) -> None:
    """Lower each ray's `reach` to where it leaves the box with these sides."""
    width, size = block.shape
    # Four objectives to a pass, as storing costs more than multiplying.
    for first in range(0, width, 4):
        i, j = unsigned(first), unsigned(min(first + 1, width - 1))
        k, m = unsigned(min(first + 2, width - 1)), unsigned(min(first + 3, width - 1))
        a, b, c, d = sides[i], sides[j], sides[k], sides[m]
        for ray in range(size):
            left = _least(a * block[i, ray], b * block[j, ray])
            right = _least(c * block[k, ray], d * block[m, ray])
            reach[ray] = _least(_least(reach[ray], left), right)


@kernel
def _mean_shares(
    boxes: Singles, reciprocals: Singles, targets: Singles, ends: Ints, negligible: np.float32
) -> tuple[float, float]:
    """Send the rays up to each of `ends` through its box of `targets`, and average two shares.

    Both are of the volume that the union sweeps: in what the target sweeps, and in the sum of
    what the boxes sweep. A reach is at least `negligible`, since underflow is slow.
    """
    blocks, width, size = reciprocals.shape
    block, reach = np.empty((width, size), np.float32), np.empty(size, np.float32)
    union, larger = np.empty(size, np.float32), np.empty(size, np.float32)
    summed = np.empty(size, np.float32)
    of_target, of_sum, target = 0.0, 0.0, 0
    for index in range(blocks):
        start = 0
        while start < size:
            stop = min(ends[target] - index * size, size)
            for j in range(width):
                side = targets[target, j]
                for ray in range(start, stop):
                    block[j, unsigned(ray)] = reciprocals[index, j, unsigned(ray)] / side
            if stop < size:
                target += 1
            start = stop
        for ray in range(size):
            union[ray], summed[ray], reach[ray] = 0, 0, np.inf
        for box in range(len(boxes)):
            _find_reach(boxes[box], block, reach)
            for ray in range(size):
                swept = _whole_power(_most(reach[ray], negligible), width)
                larger[ray] = _most(swept, union[ray])
                summed[ray] += swept
                reach[ray] = np.inf
            union, larger = larger, union  # In place, it would compile to a branch.
        for ray in range(size):
            of_target += union[ray]
            of_sum += union[ray] / summed[ray]
    return of_target / (blocks * size), of_sum / (blocks * size)


def _dominated_share(boxes: Floats, directions: int) -> float:
    """Estimate the volume of the union of boxes within the unit cube."""
    width = boxes.shape[1]
    singles = np.ascontiguousarray(np.maximum(boxes, 1e-18), dtype=np.float32)
    rays, negligible = _reciprocal_directions(directions, width), np.float32(0.5 ** (120 // width))
    cube, all_rays = np.ones((1, width), np.float32), np.array([directions], np.int64)
    if _mean_shares(singles, rays[:_TRIAL_BLOCKS], cube, all_rays, negligible)[0] > 0.5:
        return _mean_shares(singles, rays, cube, all_rays, negligible)[0]
    volumes = np.cumsum(np.cumprod(boxes, axis=1)[:, -1])
    ends = np.rint(volumes / volumes[-1] * directions).astype(np.int64)
    return float(volumes[-1]) * _mean_shares(singles, rays, singles, ends, negligible)[1]


def union_volume(boxes: Floats, directions: int) -> float:
    """Estimate the volume of boxes that share a corner, each given as a row of its sides.

    The order of the rows, repeats, and boxes that lie within others do not change the estimate.
    """
    boxes = np.unique(boxes[moocore.is_nondominated(boxes, maximise=True)], axis=0)
    sides = boxes.max(axis=0)
    return min(_dominated_share(boxes / sides, directions), 1.0) * math.prod(sides.tolist())
