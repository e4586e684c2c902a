"""Indicators built on the distance from each point to its nearest neighbour in another set."""

import math

import moocore
import numpy as np
from numpy.typing import ArrayLike

from gridbench.arrays import Floats, as_points
from gridbench.errors import InputError


def checked_pair(points: ArrayLike, reference: ArrayLike) -> tuple[Floats, Floats]:
    a, r = as_points(points), as_points(reference, "reference points")
    if a.shape[1] != r.shape[1]:
        raise InputError(f"points have {a.shape[1]} columns, but the reference has {r.shape[1]}")
    return a, r


def ranges_of(points: Floats) -> Floats:
    """Return each column's range, to divide by.

    A constant column has the size of its value instead, which follows its unit too; 0 has 1.
    """
    ranges = np.ptp(points, axis=0)
    ranges = np.where(ranges > 0, ranges, abs(points[0]))
    return np.where(ranges > 0, ranges, 1.0)


def to_nearest(points: Floats, others: Floats, rank: int = 1, norm: int = 2) -> Floats:
    """Return the distance from each point to the nearest of the others, or to the second."""
    from scipy.spatial import KDTree  # Slow to import, and most studies never need it.

    distances: Floats = KDTree(others, balanced_tree=False).query(points, k=[rank], p=norm)[0]
    return distances[:, 0]


def nearest_distances(points: ArrayLike, reference: ArrayLike) -> Floats:
    """Return the Euclidean distance from each point to the nearest reference point."""
    return to_nearest(*checked_pair(points, reference))


def igd(points: ArrayLike, reference: ArrayLike) -> float:
    """Inverted generational distance: the mean over the reference of the distance to `points`.

    >>> igd([[0, 1]], [[0, 1], [0, 4]])
    1.5
    """
    a, r = checked_pair(points, reference)
    if not 2 <= a.shape[1] <= 31:  # Outside the widths that moocore takes.
        return float(to_nearest(r, a).mean())
    return float(moocore.igd(a, r))


def igd_plus(points: ArrayLike, reference: ArrayLike) -> float:
    """IGD that counts only the objectives in which a point is worse than the reference point.

    >>> igd_plus([[0, 1]], [[0, 0], [0, 4]])
    0.5
    """
    return float(moocore.igd_plus(*checked_pair(points, reference)))


def epsilon(points: ArrayLike, reference: ArrayLike) -> float:
    """Additive epsilon: the least shift that makes the points weakly dominate the reference.

    The shift is subtracted from every objective (Zitzler et al., IEEE TEVC 7(2), 2003). It is
    negative if the points are better than the whole reference.

    >>> epsilon([[0, 2], [2, 0]], [[0, 2], [1, 1.5]])
    0.5
    """
    return float(moocore.epsilon_additive(*checked_pair(points, reference)))


def gd(points: ArrayLike, reference: ArrayLike) -> float:
    """Van Veldhuizen's generational distance, sqrt(sum d^2) / N, as in PlatEMO and jMetal.

    >>> gd([[3, 0], [0, 4]], [[0, 0]])
    2.5
    """
    distances = nearest_distances(points, reference)
    return math.sqrt(math.fsum(distances * distances)) / len(distances)


def cm(points: ArrayLike, reference: ArrayLike) -> float:
    """Deb and Jain's convergence: the mean distance to the reference, in units of its ranges.

    >>> cm([[0, 3]], [[0, 2], [2, 0]])
    0.5
    """
    a, r = checked_pair(points, reference)
    ranges = ranges_of(r)
    return float(to_nearest(a / ranges, r / ranges).mean())


def er(points: ArrayLike, reference: ArrayLike, tolerance: float = 0.01) -> float:
    """Error ratio: the share of the points farther than `tolerance` from the reference.

    >>> er([[0, 1], [1, 1]], [[0, 1], [1, 0]])
    0.5
    """
    return float((nearest_distances(points, reference) > tolerance).mean())


def spacing(points: ArrayLike) -> float:
    """Schott's spacing: the sample deviation of the Manhattan distances to nearest neighbours.

    One point has no neighbour, and scores 0 as in Platypus.

    >>> spacing([[0, 2], [1, 1], [2, 0]])
    0.0
    """
    a = as_points(points)
    return float(to_nearest(a, a, rank=2, norm=1).std(ddof=1)) if len(a) > 1 else 0.0


def igdx(points: ArrayLike, reference: ArrayLike) -> float:
    """IGD in decision space, against a sample of the Pareto set."""
    return igd(points, reference)


def psp(points: ArrayLike, reference: ArrayLike) -> float:
    """Pareto set proximity: cover rate / IGDx, and infinite when IGDx is 0.

    The cover rate is the geometric mean over the variables of the share of the reference's
    range that the points' range overlaps.
    """
    from gridbench.compiled.maths import power  # Loads numba, which tables do not need.

    x, s = checked_pair(points, reference)
    overlap = np.minimum(x.max(axis=0), s.max(axis=0)) - np.maximum(x.min(axis=0), s.min(axis=0))
    ranges = np.ptp(s, axis=0)
    shares = np.divide(np.maximum(overlap, 0), ranges, out=np.ones_like(ranges), where=ranges > 0)
    distance = igdx(x, s)
    return math.prod(power(shares, 1 / len(shares)).tolist()) / distance if distance else math.inf
