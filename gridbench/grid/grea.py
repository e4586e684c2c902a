"""GrEA's two selections: Algorithms 2 to 7 of Yang, Li, Liu and Zheng, IEEE TEVC 17(5), 2013."""

import numpy as np
from numpy.typing import ArrayLike

from gridbench.arrays import Floats, Ints, Words, as_points
from gridbench.compiled.bitsets import pop_lowest
from gridbench.compiled.kernel import kernel, step
from gridbench.compiled.random import Random, below
from gridbench.grid.cells import (
    Cells,
    as_div,
    cells_at,
    corner_distances,
    grid_differences,
    neighbour_density,
    padded_positions,
)
from gridbench.operators.dominance import DOMINATED, DOMINATES, dominators, relation
from gridbench.operators.selection import survivors

_PICKED = 2**60  # A grid rank that no punishment reaches.


@step
def _grid_relation(cells: Cells, a: int, b: int) -> int:
    found = 0
    for k in range(len(cells)):
        found |= (cells[k, a] < cells[k, b]) * DOMINATES | (cells[k, a] > cells[k, b]) * DOMINATED
    return found


@kernel
def _tournaments(f: Floats, div: int, words: Words) -> Ints:
    cells = cells_at(padded_positions(f, div), 1, div - 1)
    crowding = neighbour_density(cells)  # Eq. 10
    winners = np.empty(len(f), np.int64)
    for i in range(len(f)):
        p, q = below(len(f), words), below(len(f), words)
        pareto, grid = relation(f[p], f[q]), _grid_relation(cells, p, q)
        if pareto == DOMINATES or grid == DOMINATES:
            winners[i] = p
        elif pareto == DOMINATED or grid == DOMINATED:
            winners[i] = q
        else:  # The draws are independent, so giving p the tie is a fair coin.
            winners[i] = q if crowding[q] < crowding[p] else p
    return winners


def grid_tournament(f: ArrayLike, div: int, rng: Random) -> Ints:
    """Algorithm 2, once per row: Pareto or grid dominance wins, then the lower GCD."""
    return _tournaments(as_points(f, "f"), as_div(div), rng.words)


@step
def _find_best(gr: Ints, gcd: Ints, gcpd: Floats) -> int:
    """Algorithm 7."""
    least = gr[0]
    for i in range(len(gr)):
        least = min(least, gr[i])
    best = -1
    for i in range(len(gr)):
        if gr[i] == least and (best < 0 or (gcd[i], gcpd[i]) < (gcd[best], gcpd[best])):
            best = i
    return best


@step
def _adjust(gr: Ints, q: int, gd: Cells, dominated: Words, m: int, degree: Ints) -> None:
    """Algorithm 3, after q is picked. `dominated[p]` is the set that p grid-dominates."""
    for p in range(len(gr)):
        degree[p] = max(m - gd[p], 0)
    for p in range(len(gr)):
        if 0 < gd[p] < m and gr[p] < _PICKED:
            # Whatever q's victims dominate is q's victim too, and ends with M below.
            for w in range(dominated.shape[1]):
                followers = dominated[p, w]
                while followers:
                    r, followers = pop_lowest(followers)
                    degree[64 * w + r] = max(degree[64 * w + r], m - gd[p])
    for w in range(dominated.shape[1]):
        victims = dominated[q, w]
        while victims:
            r, victims = pop_lowest(victims)
            degree[64 * w + r] = m
    for p in range(len(gr)):
        gr[p] += degree[p] if gd[p] else m + 2


@kernel
def _pick_from_front(f: Floats, keep: int, div: int) -> Ints:
    """Algorithm 4, lines 7 to 15."""
    n, m = f.shape
    positions = padded_positions(f, div)
    cells = cells_at(positions, 1, div - 1)
    gr, gcd, gcpd = np.zeros(n, np.int64), np.zeros(n, np.int64), corner_distances(positions)
    for k in range(m):
        for i in range(n):
            gr[i] += cells[k, i]  # Eq. 9
            positions[k, i] = -cells[k, i]
    dominated = dominators(positions)  # Negated, a point's dominators are those it dominates.
    picked, gd, degree = np.empty(keep, np.int64), np.empty(n, np.int32), np.empty(n, np.int64)
    for place in range(keep):
        q = picked[place] = _find_best(gr, gcd, gcpd)
        gr[q] = _PICKED
        grid_differences(cells, q, gd)
        for p in range(n):
            gcd[p] += max(m - gd[p], 0)  # Algorithm 6
        _adjust(gr, q, gd, dominated, m, degree)
    return picked


def grea_select(f: ArrayLike, keep: int, div: int = 9) -> Ints:
    """The sorted indices of the `keep` rows that GrEA's environmental selection retains.

    Whole fronts are taken while they fit. The next front is gridded once, and its members are
    picked by grid rank, then grid crowding, then distance to the cell's corner, then list order.

    >>> grea_select([[0, 1], [0.5, 0.5], [0.52, 0.49], [1, 0]], keep=3, div=5).tolist()
    [0, 1, 3]
    """
    div = as_div(div)
    return survivors(f, keep, lambda front, places: _pick_from_front(front, places, div))
