"""Crowding distances, each taken within a front. Larger means less crowded."""

import numpy as np

from gridbench.arrays import Floats, Ints
from gridbench.compiled.kernel import kernel, step
from gridbench.compiled.sorting import argmin, stable_order
from gridbench.compiled.tables import columns_of, indices_of

TWICE_THE_GAP = -1.0


@kernel
def in_rank_order(rank: Ints, key: Floats) -> Ints:
    """The indices by ascending rank, then ascending key, ties in list order."""
    n = len(rank)
    by_key, start, order = stable_order(key), np.zeros(n + 1, np.int64), np.empty(n, np.int64)
    for i in range(n):
        start[rank[i] + 1] += 1
    for r in range(n):
        start[r + 1] += start[r]
    for place in range(n):
        i = by_key[place]
        order[start[rank[i]]] = i
        start[rank[i]] += 1
    return order


@step
def _gap(column: Floats, lower: int, upper: int) -> float:
    return float(0.5 * column[upper] - 0.5 * column[lower])  # Halved, so as not to overflow.


@kernel
def crowding(points: Floats, rank: Ints, lowest: float, highest: float, flat: float) -> Floats:
    """Sum over the columns of the gap between a point's neighbours, over its front's range.

    The ends of a column get `lowest` and `highest`, which may be `TWICE_THE_GAP` to their one
    neighbour. A column with no range gives everyone `flat`.
    """
    columns, n = columns_of(points), len(points)
    distance = np.zeros(n)
    for k in range(len(columns)):
        column = columns[k]
        order = in_rank_order(rank, column)
        first = 0
        while first < n:
            last = first
            while last + 1 < n and rank[order[last + 1]] == rank[order[first]]:
                last += 1
            span = _gap(column, order[first], order[last])
            if span > 0.0:
                for place in range(first + 1, last):
                    distance[order[place]] += _gap(column, order[place - 1], order[place + 1]) / span
                first_gap = 2 * _gap(column, order[first], order[first + 1]) / span
                last_gap = 2 * _gap(column, order[last - 1], order[last]) / span
                distance[order[first]] += first_gap if lowest == TWICE_THE_GAP else lowest
                distance[order[last]] += last_gap if highest == TWICE_THE_GAP else highest
            else:
                for place in range(first, last + 1):
                    distance[order[place]] += flat
            first = last + 1
    return distance


@kernel
def objective_crowding(f: Floats, rank: Ints) -> Floats:
    """NSGA-II's distance: the ends of each objective are infinitely far from the rest."""
    return crowding(f, rank, np.inf, np.inf, 0.0)


def decision_crowding(x: Floats, rank: Ints) -> Floats:
    """CD_dec, the Omni-optimizer's distance in decision space. It is never infinite."""
    return crowding(x, rank, TWICE_THE_GAP, TWICE_THE_GAP, 0.0)


def weighted_crowding(x: Floats, f: Floats, rank: Ints) -> Floats:
    """CD_ws: the mean of the normalised distances in the two spaces, objective ends adding 1."""
    in_objectives = normalised(crowding(f, rank, 1.0, 1.0, 0.0), rank)
    return 0.5 * (normalised(decision_crowding(x, rank), rank) + in_objectives)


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
    """Delete the most crowded point of one front, and update its neighbours, until `keep` remain."""
    columns, n = columns_of(f), len(f)
    m = len(columns)
    before, after, span = np.full((m, n), -1), np.full((m, n), -1), np.empty(m)
    for k in range(m):
        order = stable_order(columns[k])
        span[k] = _gap(columns[k], order[0], order[n - 1])
        for place in range(1, n):
            before[k, order[place]], after[k, order[place - 1]] = order[place - 1], order[place]
    alive, distance = np.ones(n, np.bool_), np.empty(n)
    for i in range(n):
        distance[i] = _linked_distance(columns, before, after, span, i)
    for _ in range(n - keep):
        victim = argmin(distance)
        alive[victim], distance[victim] = False, np.inf
        for k in range(m):
            if before[k, victim] >= 0:
                after[k, before[k, victim]] = after[k, victim]
            if after[k, victim] >= 0:
                before[k, after[k, victim]] = before[k, victim]
        for k in range(m):
            for i in (before[k, victim], after[k, victim]):
                if i >= 0:
                    distance[i] = _linked_distance(columns, before, after, span, i)
    return indices_of(alive)


@step
def _linked_distance(columns: Floats, before: Ints, after: Ints, span: Floats, i: int) -> float:
    distance = 0.0
    for k in range(len(columns)):
        if span[k] > 0.0:
            if before[k, i] < 0 or after[k, i] < 0:
                return 1e300  # Beyond any gap, and still short of a deleted point's infinity.
            distance += _gap(columns[k], before[k, i], after[k, i]) / span[k]
    return distance
