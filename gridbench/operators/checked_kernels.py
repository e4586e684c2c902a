"""The kernels of the public operators that a steady-state algorithm calls for every child.

Each checks its arrays itself, and does nothing with wrong ones: its caller then names the fault.
A table of one row stands for as many rows as the others have.
"""

import numpy as np

from gridbench.arrays import Floats, Ints, RngState
from gridbench.compiled.kernel import inline, kernel, step
from gridbench.operators.checking import are_within
from gridbench.operators.variation import CLIPPED_SBX, Variation, differential, mutate_rows
from gridbench.operators.weights import TCHEBYCHEFF, scalarise

_LEAST_WEIGHT = 1e-4


@inline
def _row(table: Floats, i: int) -> int:
    return min(i, len(table) - 1)


@step
def _common_rows(first: Floats, second: Floats, third: Floats) -> int:
    """The number of rows of three tables that are finite and fit one another; otherwise 0."""
    count, width = max(len(first), len(second), len(third)), first.shape[1]
    for table in (first, second, third):
        if not width or table.shape[1] != width or (len(table) != 1 and len(table) != count):
            return 0
        finite = 0
        for i in range(len(table)):
            for j in range(width):
                finite += abs(table[i, j]) < np.inf
        if finite < table.size:
            return 0
    return count


@kernel
def are_weights(weights: Floats) -> bool:
    """Whether all are finite and none is negative, and each row has one above 0."""
    valid = True
    for i in range(len(weights)):
        positive = False
        for k in range(weights.shape[1]):
            valid &= 0.0 <= weights[i, k] < np.inf
            positive |= weights[i, k] > 0.0
        valid &= positive
    return valid


@kernel
def scalarised_if_valid(f: Floats, weights: Floats, ideal: Floats, penalty: float) -> Floats:
    """`scalarise` each row. For Tchebycheff, it first raises small weights in place."""
    values = np.empty(_common_rows(f, weights, ideal) if are_weights(weights) else 0)
    for i in range(len(values)):
        weight = weights[_row(weights, i)]
        if penalty == TCHEBYCHEFF:
            for k in range(len(weight)):
                weight[k] = max(weight[k], _LEAST_WEIGHT)
        values[i] = scalarise(f[_row(f, i)], ideal[_row(ideal, i)], weight, penalty)
    return values


@kernel
def differential_if_valid(
    base: Floats,
    plus: Floats,
    minus: Floats,
    scale: float,
    rate: float,
    bounds: Floats,
    kinds: Ints,
    rng: RngState,
) -> Floats:
    count = _common_rows(base, plus, minus) if are_within(base, bounds) else 0
    children = np.empty((count, base.shape[1]))
    no_mutation = Variation(bounds, kinds, CLIPPED_SBX, 0.0, 0.0, 0.0, -np.inf)
    for i in range(count):
        own, to, away = base[_row(base, i)], plus[_row(plus, i)], minus[_row(minus, i)]
        differential(own, to, away, children[i : i + 1], scale, rate, no_mutation, rng)
    return children


@kernel
def mutate_if_valid(
    x: Floats, eta: float, skip: float, bounds: Floats, kinds: Ints, rng: RngState
) -> bool:
    valid = len(x) > 0 and are_within(x, bounds)
    if valid:
        variation = Variation(bounds, kinds, CLIPPED_SBX, 0.0, 0.0, eta, skip)
        mutate_rows(x, np.ones(len(x), np.int64), variation, rng)
    return valid
