"""Crowding distances, each taken within a front. Larger means less crowded."""

import numpy as np

from gridbench.arrays import Floats, Ints
from gridbench.compiled.kernel import kernel, step, unsigned, wrapper
from gridbench.compiled.rows import indices_of, sorted_columns
from gridbench.compiled.sorting import argmin, stable_order

TWICE_THE_GAP = -1.0
INFINITE_ENDS = (np.inf, np.inf, 0.0)
"""The last arguments of `crowding` that make it NSGA-II's distance."""


@kernel
def regrouped_by_rank(rank: Ints, indices: Ints) -> Ints:
    """`indices` by ascending rank, ties in their given order."""
    n = len(rank)
    start, order = np.zeros(n + 1, np.int64), np.empty(n, np.int64)
    for i in range(n):
        start[unsigned(rank[i] + 1)] += 1
    for r in range(n):
        start[r + 1] += start[r]
    for place in range(n):
        own = unsigned(rank[unsigned(indices[place])])
        order[unsigned(start[own])] = indices[place]
        start[own] += 1
    return order


@wrapper
def in_rank_order(rank: Ints, merit: Floats) -> Ints:
    """The indices by ascending rank, then descending merit, ties in list order."""
    key = np.empty(len(merit))
    for i in range(len(key)):
        key[i] = -merit[i]
    return regrouped_by_rank(rank, stable_order(key))


@step
def _gap(column: Floats, lower: int, upper: int) -> float:
    return float(0.5 * column[upper] - 0.5 * column[lower])  # Halved, so as not to overflow.


@step
def _link(order: Ints, rank: Ints, fronts: int, before: Ints, after: Ints) -> None:
    """Chain each front in this order, as a ring through the extra entry n + its rank."""
    n = len(order)
    for head in range(n, n + fronts):
        before[head] = head
    for place in range(n):
        i = unsigned(order[place])
        head = unsigned(n + rank[i])
        last = unsigned(before[head])
        before[i], after[i], after[last], before[head] = last, head, i, i


@kernel
def crowding(
    columns: Floats, orders: Ints, rank: Ints, lowest: float, highest: float, flat: float
) -> Floats:
    """Sum over the columns of the gap between a point's neighbours, over its front's range.

    The ends of a column get `lowest` and `highest`, which may be `TWICE_THE_GAP` to their one
    neighbour. A column with no range gives everyone `flat`.
    """
    n, fronts = len(rank), 0
    links, numbers = np.empty((2, 2 * n), np.int64), np.empty((2, n))
    before, after, span = links[0], links[1], numbers[1]
    distance: Floats = numbers[0]
    for i in range(n):
        fronts, distance[i] = max(fronts, rank[i] + 1), 0.0
    for k in range(len(columns)):
        column = columns[k]
        _link(orders[k], rank, fronts, before, after)
        for r in range(fronts):
            span[r] = _gap(column, after[n + r], before[n + r]) if before[n + r] < n else 0.0
        for i in range(n):
            lower, upper, width = before[i], after[i], span[unsigned(rank[i])]
            if lower < n and upper < n and width > 0.0:
                distance[i] += _gap(column, unsigned(lower), unsigned(upper)) / width
            elif width > 0.0:
                end = highest if lower < n else lowest
                gap = _gap(column, lower if lower < n else i, upper if upper < n else i)
                distance[i] += 2 * gap / width if end == TWICE_THE_GAP else end
            else:
                distance[i] += flat
    return distance


def objective_crowding(f: Floats, rank: Ints) -> Floats:
    return crowding(*sorted_columns(f), rank, *INFINITE_ENDS)


@wrapper
def decision_crowding(x: Floats, rank: Ints) -> Floats:
    """CD_dec, the Omni-optimizer's distance in decision space. It is never infinite."""
    columns, orders = sorted_columns(x)
    return crowding(columns, orders, rank, TWICE_THE_GAP, TWICE_THE_GAP, 0.0)


@kernel
def weighted_crowding(x: Floats, f: Floats, rank: Ints) -> Floats:
    """CD_ws: the mean of the normalised distances in the two spaces, objective ends adding 1."""
    columns, orders = sorted_columns(f)
    mean = normalised(crowding(columns, orders, rank, 1.0, 1.0, 0.0), rank)
    in_variables = normalised(decision_crowding(x, rank), rank)
    for i in range(len(mean)):
        mean[i] = 0.5 * (in_variables[i] + mean[i])
    return mean


@kernel
def normalised(values: Floats, rank: Ints) -> Floats:
    """Each front's values mapped into (0, 1], by Eq. 3 of the grid crowding distance paper."""
    n = len(values)
    low, high, scaled = np.full(n, np.inf), np.full(n, -np.inf), np.empty(n)
    for i in range(n):
        low[rank[i]], high[rank[i]] = min(low[rank[i]], values[i]), max(high[rank[i]], values[i])
    for i in range(n):
        scaled[i] = (values[i] - low[rank[i]] + 0.001) / (high[rank[i]] - low[rank[i]] + 0.001)
    return scaled


@kernel
def thin_by_crowding(f: Floats, keep: int) -> Ints:
    """Delete the most crowded point of a front, and update its neighbours, until `keep` remain."""
    (columns, orders), (n, m) = sorted_columns(f), f.shape
    before, after = np.empty((m, n + 1), np.int64), np.empty((m, n + 1), np.int64)
    span, one_front = np.empty(m), np.zeros(n, np.int64)
    for k in range(m):
        _link(orders[k], one_front, 1, before[k], after[k])
        span[k] = _gap(columns[k], after[k, n], before[k, n])
    alive, distance = np.ones(n, np.bool_), np.empty(n)
    for i in range(n):
        distance[i] = _linked_distance(columns, before, after, span, i)
    for _ in range(n - keep):
        victim = argmin(distance)
        alive[victim], distance[victim] = False, np.inf
        for k in range(m):
            lower, upper = before[k, victim], after[k, victim]
            after[k, lower], before[k, upper] = upper, lower
        for k in range(m):
            for i in (before[k, victim], after[k, victim]):
                if i < n:
                    distance[i] = _linked_distance(columns, before, after, span, i)
    return indices_of(alive)


@step
def _linked_distance(columns: Floats, before: Ints, after: Ints, span: Floats, i: int) -> float:
    distance = 0.0
    for k in range(len(columns)):
        if span[k] > 0.0:
            if max(before[k, i], after[k, i]) == columns.shape[1]:
                return 1e300  # Beyond any gap, and still short of a deleted point's infinity.
            distance += _gap(columns[k], before[k, i], after[k, i]) / span[k]
    return distance
