"""GrEA's two selections: Algorithms 2 to 7 of Yang, Li, Liu and Zheng, IEEE TEVC 17(5), 2013."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from gridbench.arrays import Floats, Ints, RngState, Words, as_count, as_points
from gridbench.compiled.bitsets import pop_lowest
from gridbench.compiled.kernel import kernel, step, unsigned
from gridbench.compiled.random import below, kernel_state_of
from gridbench.compiled.rows import indices_of, sorted_columns
from gridbench.grid.coordinates import (
    Cells,
    as_div,
    cells_at,
    corner_distances,
    grid_differences,
    neighbour_density,
    padded_positions,
)
from gridbench.operators.dominance import DOMINATED, DOMINATES, dominators, relation
from gridbench.operators.selection import fill_by_fronts

_GR = 2**30  # Above any GCD.
_PICKED = 2**62  # Above any fitness.


@step
def _grid_relation(cells: Cells, a: int, b: int) -> int:
    found = 0
    for k in range(len(cells)):
        found |= (cells[k, a] < cells[k, b]) * DOMINATES | (cells[k, a] > cells[k, b]) * DOMINATED
    return found


@kernel
def _tournaments(f: Floats, div: int, rng: RngState) -> Ints:
    cells = cells_at(padded_positions(f, div), 1, div - 1)
    crowding = neighbour_density(cells)  # Eq. 10
    winners = np.empty(len(f), np.int64)
    for i in range(len(f)):
        p, q = below(len(f), rng), below(len(f), rng)
        pareto, grid = relation(f[p], f[q]), _grid_relation(cells, p, q)
        if pareto == DOMINATES or grid == DOMINATES:
            winners[i] = p
        elif pareto == DOMINATED or grid == DOMINATED:
            winners[i] = q
        else:  # The draws are independent, so giving p the tie is a fair coin.
            winners[i] = q if crowding[q] < crowding[p] else p
    return winners


def grid_tournament(f: ArrayLike, div: int, rng: np.random.Generator) -> Ints:
    """Pick a parent for each row by Algorithm 2: Pareto or grid dominance wins, then lower GCD."""
    return _tournaments(as_points(f, "f"), as_div(div), kernel_state_of(rng))


@step
def _find_best(fitness: Ints, gcpd: Floats) -> int:
    """Find the least GR, then GCD, then GCPD: Algorithm 7."""
    least = fitness[0]
    for i in range(len(fitness)):
        least = min(least, fitness[i])
    best, nearest = 0, np.inf
    for i in range(len(fitness)):
        if fitness[i] == least and gcpd[i] < nearest:
            best, nearest = i, gcpd[i]
    return best


@step
def _punish(
    gd: Cells,
    q: int,
    m: int,
    followers: Words,
    leaders: Ints,
    near: Ints,
    fitness: Ints,
    degree: Ints,
    sets: Words,
) -> None:
    """Raise each candidate's GR by the largest punishment that reaches it: Algorithm 3.

    Column p of `followers` is the set that p grid-dominates. Row d of `sets` gathers those who
    follow a neighbour at distance d from q, and row 0 those who follow q itself.
    """
    for p in range(len(gd)):
        degree[p] = max(m - gd[p], 0)
    count = 0
    for place in range(len(leaders)):
        near[count] = leaders[place]
        count += (gd[near[count]] < m) & (fitness[near[count]] < _PICKED)
    for w in range(len(followers)):
        for d in range(m):
            sets[d] = 0
        for place in range(count):
            p = unsigned(near[place])
            sets[unsigned(gd[p])] |= followers[w, p]
        sets[0] = followers[w, q]
        punished = np.uint64(0)
        for d in range(m):
            new, punished = sets[d] & ~punished, punished | sets[d]
            while new:
                r, new = pop_lowest(new)
                degree[np.uint64(64 * w + r)] = max(degree[np.uint64(64 * w + r)], m - d)
    for p in range(len(gd)):
        fitness[p] += (degree[p] if gd[p] else m + 2) * _GR


@kernel
def pick_from_front(f: Floats, keep: int, div: int) -> Ints:
    """Pick from the critical front: Algorithm 4, lines 7 to 15.

    A fitness holds GR above GCD, so one comparison takes both.
    """
    n, m = f.shape
    positions = padded_positions(f, div)
    cells, gcpd = cells_at(positions, 1, div - 1), corner_distances(positions)
    fitness, negated = np.zeros(n, np.int64), np.empty((n, m))
    for k in range(m):
        for i in range(n):
            fitness[i] += cells[k, i] * _GR  # Eq. 9
            negated[i, k] = -cells[k, i]
    columns, orders = sorted_columns(negated)
    followers = dominators(columns, orders)  # Negated, a point's dominators are its followers.
    leads = np.zeros(n, np.bool_)
    for w in range(len(followers)):
        for i in range(n):
            leads[i] |= followers[w, i] != 0
    leaders, near, sets = indices_of(leads), np.empty(n, np.int64), np.empty(m, np.uint64)

    picked, gd, degree = np.empty(keep, np.int64), np.empty(n, np.int32), np.empty(n, np.int64)
    for place in range(keep):
        q = picked[place] = _find_best(fitness, gcpd)  # Algorithm 7
        fitness[q] = _PICKED
        grid_differences(cells, q, gd)
        for p in range(n):
            fitness[p] += max(m - gd[p], 0)  # Algorithm 6
        _punish(gd, q, m, followers, leaders, near, fitness, degree, sets)  # Algorithm 3
    return picked


class FixedDiv(NamedTuple):
    """The paper's grid, whose divisions the user sets. `AutoDiv` is the other kind."""

    div: int

    def pick(self, front: Floats, places: int) -> Ints:
        return pick_from_front(front, places, self.div)


def grea_select(f: ArrayLike, keep: int, div: int = 9) -> Ints:
    """The sorted indices of the `keep` rows that GrEA's environmental selection retains.

    Whole fronts are taken while they fit. The next front is gridded once, and its members are
    picked by grid rank, then grid crowding, then distance to the cell's corner, then list order.

    >>> grea_select([[0, 1], [0.5, 0.5], [0.52, 0.49], [1, 0]], keep=3, div=5).tolist()
    [0, 1, 3]
    """
    f, keep, div = as_points(f, "f"), as_count(keep, "keep", least=0), as_div(div)
    return fill_by_fronts(f, keep, FixedDiv(div).pick)
