"""Weight vectors, their neighbourhoods, and the functions that scalarise along them."""

import math
from functools import lru_cache

import numpy as np

from gridbench.arrays import Floats, Ints
from gridbench.compiled.kernel import inline, kernel
from gridbench.operators.selection import add_farthest
from gridbench.problems.sampling import simplex_lattice, unit_length

TCHEBYCHEFF = -1.0
"""The `penalty` that makes `scalarise` a Tchebycheff function."""


@lru_cache(maxsize=8)
def spread_weights(objectives: int, count: int) -> Floats:
    """Any number of weights: a lattice for two objectives, else the axes and far-apart draws.

    The draws are fixed, so all runs share the set.
    """
    if objectives == 2 and count > 1:
        return simplex_lattice(2, count, floor=0.0)
    cuts = np.sort(np.random.default_rng(0).random((50 * count, objectives - 1)))
    draws = np.diff(cuts, prepend=0.0, append=1.0)  # Uniform on the simplex.
    candidates = np.vstack([np.eye(objectives), draws])
    return candidates[add_farthest(candidates, np.arange(objectives), count)]


@lru_cache(maxsize=8)
def spread_directions(objectives: int, count: int) -> Floats:
    """`spread_weights` at unit length."""
    return unit_length(spread_weights(objectives, count))


@lru_cache(maxsize=8)
def lattice_neighbourhoods(objectives: int, size: int, neighbours: int) -> Ints:
    """List for each lattice weight the nearest ones: itself first, and ties by index."""
    weights = simplex_lattice(objectives, size, floor=0.0)
    # Rounding makes distances tie when they are equal on paper.
    distances = (np.round(((weights - weight) ** 2).sum(axis=1), 12) for weight in weights)
    return np.array([np.argsort(row, kind="stable")[:neighbours].copy() for row in distances])


@inline
def scalarise(f: Floats, ideal: Floats, weight: Floats, penalty: float) -> float:
    """PBI along the unit vector `weight`, or with `TCHEBYCHEFF` the largest weighted gap."""
    along = across = 0.0
    if penalty == TCHEBYCHEFF:
        for k in range(len(f)):
            along = max(along, weight[k] * (f[k] - ideal[k]))
        return along
    for k in range(len(f)):
        along += weight[k] * (f[k] - ideal[k])
    for k in range(len(f)):
        across += (f[k] - ideal[k] - along * weight[k]) ** 2
    return along + penalty * math.sqrt(across)


@kernel
def scalarised_rows(f: Floats, ideal: Floats, weights: Floats, penalty: float) -> Floats:
    """Scalarise each row of f on its own row of weights."""
    values = np.empty(len(f))
    for i in range(len(f)):
        values[i] = scalarise(f[i], ideal, weights[i], penalty)
    return values
