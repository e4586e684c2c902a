"""The plane through a front's extreme points, by which NSGA-III and AGE-MOEA scale it."""

import numpy as np

from gridbench.arrays import Floats, Ints
from gridbench.compiled.kernel import kernel, step
from gridbench.compiled.rows import copy_row


@kernel
def reach(y: Floats, rank: Ints, otherwise: Floats) -> Floats:
    """Each column's maximum over the first front; if that is 0, over all rows; else `otherwise`."""
    found = np.empty(y.shape[1])
    for k in range(len(found)):
        of_front = of_all = 0.0
        for i in range(len(y)):
            of_all = max(of_all, y[i, k])
            of_front = max(of_front, y[i, k] if rank[i] == 0 else 0.0)
        found[k] = of_front if of_front > 0.0 else of_all if of_all > 0.0 else otherwise[k]
    return found


@step
def _eliminate(system: Floats) -> bool:
    """Solve by Gauss and Jordan; each row ends in its right-hand side. False if singular."""
    m = len(system)
    for k in range(m):
        pivot, largest = k, 0.0
        for i in range(m):
            largest = max(largest, abs(system[i, k]))
            pivot = i if i > k and abs(system[i, k]) > abs(system[pivot, k]) else pivot
        if not abs(system[pivot, k]) > 1e-12 * largest:
            return False
        for j in range(m + 1):
            system[k, j], system[pivot, j] = system[pivot, j], system[k, j]
        for i in range(m):
            factor = 0.0 if i == k else system[i, k] / system[k, k]
            for j in range(k + 1, m + 1):
                system[i, j] -= factor * system[k, j]
    return True


@kernel
def intercepts(points: Floats, fallback: Floats) -> Floats:
    """Where the plane through M points cuts the axes, or `fallback` unless all cuts are above 0."""
    m = len(points)
    system, cuts = np.empty((m, m + 1)), np.empty(m)
    for i in range(m):
        copy_row(points[i], system[i])
        system[i, m] = 1.0
    valid = _eliminate(system)
    for k in range(m):
        cuts[k] = system[k, k] / system[k, m]
        valid &= 0.0 < cuts[k] < np.inf
    return cuts if valid else fallback
