"""Choosing parents and survivors."""

from collections.abc import Callable

import numpy as np

from gridbench.arrays import Floats, Ints, RngState
from gridbench.compiled.kernel import kernel
from gridbench.compiled.random import below
from gridbench.compiled.rows import columns_of, squared_distances
from gridbench.compiled.sorting import argmin
from gridbench.operators.dominance import split_fronts


@kernel
def ranked_tournament(rank: Ints, merit: Floats, count: int, rng: RngState) -> Ints:
    """Hold binary tournaments on lower rank, then higher merit. The first draw wins a tie."""
    winners = np.empty(count, np.int64)
    for i in range(count):
        a, b = below(len(rank), rng), below(len(rank), rng)
        b_wins = (rank[b] < rank[a]) | ((rank[b] == rank[a]) & (merit[b] > merit[a]))
        winners[i] = a + (b - a) * b_wins
    return winners


def merit_tournament(merit: Floats, count: int, rng: RngState) -> Ints:
    return ranked_tournament(np.zeros(len(merit), np.int64), merit, count, rng)


def fill_by_fronts(f: Floats, keep: int, choose: Callable[[Floats, int], Ints]) -> Ints:
    """Keep whole fronts while they fit, and `choose` the rest: `survivors`, with no checks."""
    fitting, critical = split_fronts(f, keep)
    if not len(critical):
        return fitting
    kept = np.concatenate((fitting, critical[choose(f.take(critical, 0), keep - len(fitting))]))
    kept.sort()
    return kept


@kernel
def add_farthest(points: Floats, start: Ints, count: int) -> Ints:
    """Grow the choice `start` to `count`, each time by the point farthest from those chosen."""
    columns, n = columns_of(points), len(points)
    chosen, distances, nearness = np.empty(count, np.int64), np.empty(n), np.full(n, -np.inf)
    for place in range(count):
        newest = chosen[place] = start[place] if place < len(start) else argmin(nearness)
        squared_distances(columns, points[newest], distances)
        for i in range(n):
            nearness[i] = max(nearness[i], -distances[i])
        nearness[newest] = np.inf
    return chosen
