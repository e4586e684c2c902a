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
def _fits(table: Floats, count: int, width: int) -> bool:
    finite = 0
    for i in range(len(table)):
        for j in range(table.shape[1]):
            finite += abs(table[i, j]) < np.inf
    rows_fit = len(table) == 1 or len(table) == count
    return rows_fit and table.shape[1] == width and finite == table.size


@step
def _common_rows(first: Floats, second: Floats, third: Floats) -> int:
    """The number of rows of three tables that are finite and fit one another; otherwise 0."""
    count, width = max(len(first), len(second), len(third)), first.shape[1]
    fit = _fits(first, count, width) and _fits(second, count, width) and _fits(third, count, width)
    return count if fit and width else 0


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


@step
def _scalarise_all(
    f: Floats, weights: Floats, ideal: Floats, penalty: float, weight: Floats, values: Floats
) -> None:
    least = _LEAST_WEIGHT if penalty == TCHEBYCHEFF else 0.0
    for i in range(len(values)):
        for k in range(len(weight)):
            weight[k] = max(weights[_row(weights, i), k], least)
        values[i] = scalarise(f[_row(f, i)], ideal[_row(ideal, i)], weight, penalty)


@kernel
def scalarised_if_valid(f: Floats, weights: Floats, ideal: Floats, penalty: float) -> Floats:
    values = np.empty(_common_rows(f, weights, ideal) if are_weights(weights) else 0)
    _scalarise_all(f, weights, ideal, penalty, np.empty(f.shape[1]), values)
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
