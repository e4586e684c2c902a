"""Hypervolume: exact for few objectives, and a deterministic approximation beyond."""

import moocore
import numpy as np
from numpy.typing import ArrayLike

from gridbench.arrays import as_points
from gridbench.errors import InputError
from gridbench.indicators.distances import checked_pair

EXACT_OBJECTIVES = 6
MAX_OBJECTIVES = 31
DIRECTIONS = 2**18
APPROXIMATE = f"approximate (from {DIRECTIONS:,} evenly spread directions)"
_FEW_POINTS = 40


def is_quick(objectives: int, points: int | None) -> bool:
    """Tell whether the exact volume is quick to find. `points` is None for any number of them."""
    few = points is not None and points <= _FEW_POINTS
    return objectives <= (10 if few else EXACT_OBJECTIVES)


def hv(points: ArrayLike, reference: ArrayLike, exact: bool | None = None) -> float:
    """Measure the volume that the points dominate below the reference point.

    By default it is exact where that is quick, with up to six objectives, or ten and 40 points,
    and approximate otherwise. Set `exact` to give sets of different sizes one method. The
    approximation is the same on every call, and never exceeds the box that encloses the set.

    >>> hv([[1, 2], [2, 1], [4, 0]], [3, 3])
    3.0
    """
    a, corner = checked_pair(points, np.reshape(reference, (1, -1)))
    if a.shape[1] > MAX_OBJECTIVES:
        raise InputError(f"hypervolume takes at most {MAX_OBJECTIVES} objectives")
    a = a[(a < corner).all(axis=1)]
    if not len(a):
        return 0.0
    if exact is None:
        exact = is_quick(a.shape[1], len(a))
    if exact or a.shape[1] == 1:
        return float(moocore.hypervolume(a, ref=corner[0]))
    from gridbench.indicators.rays import union_volume  # Loads numba, which tables do not need.

    return union_volume(corner - a, DIRECTIONS)


def hv_normalized(points: ArrayLike, reference: ArrayLike, exact: bool | None = None) -> float:
    """PlatEMO's hypervolume: the dominated share of a box 1.1 times the reference front's.

    The box starts at 0, or at the points' own minimum where that is negative. Sets with negative
    objectives therefore get different boxes; compare those by `hv`.

    >>> round(hv_normalized([[0.55, 0.55]], [[0, 1], [1, 0]]), 6)
    0.25
    """
    a, r = checked_pair(points, reference)
    low = np.minimum(a.min(axis=0), 0)
    sides = 1.1 * (r.max(axis=0) - low)
    if (sides <= 0).any():
        return 0.0
    return hv(as_points((a - low) / sides), np.ones(len(sides)), exact)
