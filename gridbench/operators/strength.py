"""SPEA2's fitness and selection: strength by dominance, and density by nearest neighbours."""

import math

import numpy as np

from gridbench.arrays import Flags, Floats, Ints
from gridbench.compiled.bitsets import pop_lowest
from gridbench.compiled.kernel import kernel, step
from gridbench.compiled.rows import columns_of, indices_of, sorted_columns
from gridbench.compiled.sorting import argmin, sort_into, stable_order
from gridbench.operators.dominance import dominators


def strength_selection(
    f: Floats, raw: Floats, keep: int, shifted: bool, scratch: Floats
) -> tuple[Ints, Floats]:
    """The rows that survive, and every row's fitness, of which less is better.

    `raw` is the `raw_fitness`, and density is measured on `f`. `scratch` holds 2 n^2 numbers.
    """
    n = len(f)
    squares, orders = scratch[: 2 * n * n].reshape(2, n, n)
    _squared_distances(f, shifted, squares)
    kept = _truncated(squares, orders.view(np.int64), raw == 0, keep)
    k = min(math.isqrt(n), n - 1)
    squares.partition(k, axis=1)  # Each row's own 0 comes first.
    fitness = raw + 1 / (np.sqrt(squares[:, k]) + 2)
    return kept if len(kept) == keep else stable_order(fitness)[:keep], fitness


@kernel
def raw_fitness(f: Floats) -> Floats:
    """The sum of the strengths of a point's dominators. A strength counts the points dominated."""
    columns, orders = sorted_columns(f)
    sets, strength, raw = dominators(columns, orders), np.zeros(len(f)), np.zeros(len(f))
    for counting in (True, False):
        for w in range(len(sets)):
            for i in range(len(f)):
                members = sets[w, i]
                while members:
                    position, members = pop_lowest(members)
                    if counting:
                        strength[64 * w + position] += 1.0
                    else:
                        raw[i] += strength[64 * w + position]
    return raw


@step
def _distance_row(columns: Floats, point: Floats, least: float, row: Floats) -> None:
    for j in range(len(row)):
        row[j] = 0.0
    for k in range(len(point)):
        own = point[k]
        for j in range(len(row)):
            gap = columns[k, j] - own
            gap = gap if gap > least else least
            row[j] += gap * gap


@kernel
def _squared_distances(f: Floats, shifted: bool, squares: Floats) -> None:
    columns = columns_of(f)
    for i in range(len(f)):
        _distance_row(columns, f[i], 0.0 if shifted else -np.inf, squares[i])


@step
def _nearest(row: Floats, own: int, alive: Flags) -> tuple[int, float]:
    nearest, least = own, np.inf
    for j in range(len(row)):
        if row[j] < least and alive[j] and j != own:
            nearest, least = j, row[j]
    return nearest, least


@step
def _more_crowded(a: int, b: int, squares: Floats, orders: Ints, alive: Flags) -> bool:
    """Whether a's sorted distances to the living come lexicographically before b's."""
    of_b = 0
    for near_a in orders[a]:
        if alive[near_a]:
            while not alive[orders[b, of_b]]:
                of_b += 1
            own, other = squares[a, near_a], squares[b, orders[b, of_b]]
            if own != other:
                return bool(own < other)
            of_b += 1
    return False


@kernel
def _truncated(squares: Floats, orders: Ints, alive: Flags, keep: int) -> Ints:
    """Delete the most crowded until `keep` are left. A row is sorted only if it gets into a tie."""
    n, excess = len(alive), len(indices_of(alive)) - keep
    nearest, gap, spare = np.empty(n, np.int64), np.empty(n), np.empty(3 * n, np.int64)
    is_sorted, victim = np.zeros(n, np.bool_), -1
    for i in range(n):
        nearest[i], gap[i] = victim, np.inf
    for _ in range(excess):
        for i in range(n):
            if nearest[i] == victim and alive[i]:
                nearest[i], gap[i] = _nearest(squares[i], i, alive)
        victim, least = -1, gap[argmin(gap)]
        for i in range(n):
            if gap[i] == least and alive[i]:
                for tied in (victim, i):
                    if victim >= 0 and not is_sorted[tied]:
                        sort_into(squares[tied], orders[tied], spare)
                        is_sorted[tied] = True
                if victim < 0 or _more_crowded(i, victim, squares, orders, alive):
                    victim = i
        alive[victim], gap[victim] = False, np.inf
    return indices_of(alive)
