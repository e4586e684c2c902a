"""Storing each instance's reference points, so that figures need no problem's code."""

import numpy as np

from gridbench.arrays import Floats
from gridbench.problems.regions import FeasibleRegion, feasible_region
from gridbench.spec.instances import Instance
from gridbench.storage.store import Store, sample_name

_PLOTTED_POINTS = 2000
_MESH_POINTS = 20_000
"""A front of three objectives is drawn as a mesh, whose outline is clean only with many."""


def _thinned(points: Floats, most: int) -> Floats:
    """Evenly spaced rows, and each column's extremes."""
    some = np.linspace(0, len(points) - 1, most).astype(int)
    return points.take(
        np.unique(np.concatenate([some, points.argmin(0), points.argmax(0)])), axis=0
    )


def _rectangles(region: FeasibleRegion) -> Floats:
    """The lower and upper corner of each unbroken stretch of feasible cells in a row."""
    edges = np.diff(region.feasible, axis=1, prepend=False, append=False)
    row, column = (places.reshape(-1, 2) for places in np.nonzero(edges))
    cells = np.column_stack([column[:, 0], row[:, 0], column[:, 1], row[:, 0] + 1])
    size = (region.upper - region.lower) / region.feasible.shape[::-1]
    return np.asarray(np.tile(region.lower, 2) + cells * np.tile(size, 2))


def keep_samples(store: Store, instance: Instance, front: Floats | None) -> None:
    """Store its front, Pareto set and feasible region. A given `front` replaces its own."""
    problem = instance.problem
    front = problem.reference_front() if front is None else front
    if front is not None:
        most = _MESH_POINTS if problem.objectives == 3 else _PLOTTED_POINTS
        store.add_sample(sample_name("front", instance.id), _thinned(front, most))
    if (optimum := problem.reference_set()) is not None:
        store.add_sample(sample_name("set", instance.id), _thinned(optimum, _PLOTTED_POINTS))
    if region := feasible_region(problem):
        store.add_sample(sample_name("region", instance.id), _rectangles(region))
