"""A three-objective reference front as a mesh of lines, which shows its shape and hides nothing."""

import numpy as np

from gridbench.arrays import Floats, Ints

_LEVELS = (np.arange(1, 6) + 1e-6) / 6  # Just off the round values, on which points often lie.
_DIAGONAL_VIEW = np.array([[1, -1, 0], [-1, -1, 2]]).T / np.sqrt([2, 6])
_FEWEST_POINTS = 200
_NEIGHBOURS = 12


def _triangles(unit: Floats) -> Ints:
    """Join the points into a surface that leaves the front's gaps open.

    Seen along the diagonal no point of a front hides another, so a plane triangulation serves.
    """
    from scipy.spatial import Delaunay, KDTree, QhullError  # Slow to import.

    try:
        corners: Ints = Delaunay(unit @ _DIAGONAL_VIEW).simplices
    except QhullError:  # The front is a straight line.
        return np.empty((0, 3), int)
    spacing = KDTree(unit).query(unit, [_NEIGHBOURS])[0][:, 0]
    sides = np.linalg.norm(unit[corners] - unit[np.roll(corners, 1, axis=1)], axis=2)
    return corners.compress(sides.max(axis=1) < 1.5 * spacing[corners].max(axis=1), axis=0)


def wireframe(front: Floats, signs: Floats) -> tuple[Floats, Floats]:
    """Return the segments of the front's outline and level curves, and the points left over.

    `signs` is -1 for a maximised objective. A front that is a curve or a few points has no mesh.
    """
    front = np.unique(front, axis=0)
    spans = np.ptp(front, axis=0)
    if len(front) < _FEWEST_POINTS or not spans.all():
        return np.empty((0, 2, 3)), front
    unit = (front * signs - (front * signs).min(axis=0)) / spans
    triangles = _triangles(unit)
    sides = np.stack([triangles, np.roll(triangles, 1, axis=1)], axis=-1)
    edges, uses = np.unique(np.sort(sides.reshape(-1, 2)), axis=0, return_counts=True)
    segments = [front[edges[uses == 1]]]
    for heights in unit.T:
        at_ends = heights[sides]
        for level in _LEVELS:
            # A level crosses two sides of a triangle, or none.
            crossed = sides[(at_ends[..., 0] < level) != (at_ends[..., 1] < level)]
            start, end = crossed.T
            share = (level - heights[start]) / (heights[end] - heights[start])
            crossings = front[start] + share[:, None] * (front[end] - front[start])
            segments.append(crossings.reshape(-1, 2, 3))
    return np.concatenate(segments), np.delete(front, triangles.ravel(), axis=0)
