"""Attaching points to reference vectors: directions from the best value of each objective."""

import numpy as np

from gridbench.arrays import Floats, Ints
from gridbench.compiled.kernel import kernel
from gridbench.compiled.rows import columns_of


@kernel
def translated(f: Floats, origin: Floats, units: Floats) -> Floats:
    y = np.empty(f.shape)
    for i in range(len(f)):
        for k in range(len(origin)):
            y[i, k] = (f[i, k] - origin[k]) / units[k]
    return y


@kernel
def attach(y: Floats, vectors: Floats) -> tuple[Ints, Floats, Floats]:
    """Each point's nearest unit vector (the first, on a tie), and its offsets along and across."""
    columns, n = columns_of(y), len(y)
    niche, along, across = np.zeros(n, np.int64), np.zeros(n), np.zeros(n)
    products = np.zeros(n)
    for j in range(len(vectors)):
        for k in range(len(columns)):
            weight = vectors[j, k]
            if weight != 0.0:  # With many objectives, most are 0.
                for i in range(n):
                    products[i] += weight * columns[k, i]
        for i in range(n):
            nearer = products[i] > along[i]
            niche[i] = j if nearer else niche[i]
            along[i] = products[i] if nearer else along[i]
            products[i] = 0.0
    for i in range(n):
        for k in range(len(columns)):
            across[i] += (y[i, k] - along[i] * vectors[niche[i], k]) ** 2
        across[i] = np.sqrt(across[i])
    return niche, along, across
