"""Pareto dominance. Equal points do not dominate each other."""

import numpy as np

from gridbench.arrays import Floats, Ints, Words
from gridbench.compiled.bitsets import word_count
from gridbench.compiled.kernel import inline, kernel, step, unsigned
from gridbench.compiled.rows import sorted_columns

# How a point stands to another: a bit for each that is better in some objective.
EQUAL, DOMINATES, DOMINATED, INCOMPARABLE = 0, 1, 2, 3


@step
def relation(a: Floats, b: Floats) -> int:
    found = 0
    for k in range(len(a)):
        found |= (a[k] < b[k]) * DOMINATES | (a[k] > b[k]) * DOMINATED
    return found


@step
def relations(point: Floats, columns: Floats, start: int, out: Ints) -> None:
    """`relation` of a point to each of `len(out)` points of `columns`, from `start` on."""
    for i in range(len(out)):
        out[i] = 0
    for k in range(len(point)):
        value, column = point[k], columns[k, start:]
        for i in range(len(out)):
            out[i] |= (value < column[i]) * DOMINATES | (value > column[i]) * DOMINATED


@step
def count_of(values: Ints, wanted: int) -> int:
    count = 0
    for i in range(len(values)):
        count += values[i] == wanted
    return count


@step
def nth_of(values: Ints, wanted: int, skip: int) -> int:
    """The index of `wanted` after `skip` earlier occurrences."""
    start = 0
    while start + 256 < len(values):  # Counting vectorises, so pass over whole blocks that way.
        found = count_of(values[start : start + 256], wanted)
        if found > skip:
            break
        start, skip = start + 256, skip - found
    for i in range(start, len(values)):
        skip -= values[i] == wanted
        if skip < 0:
            return i
    return -1


@step
def _tie_ranges(column: Floats, order: Ints, first: Words, stop: Words) -> None:
    """For each point, the range of places in `order` that hold its value."""
    n = len(order)
    start, end, below, above = 0, n, np.nan, np.nan
    for place in range(n):
        rising, falling = np.uint64(order[place]), np.uint64(order[n - 1 - place])
        start = start if column[rising] == below else place
        end = end if column[falling] == above else n - place
        first[rising], stop[falling], below, above = start, end, column[rising], column[falling]


@step
def _take_objective(order: Ints, ties: Words, no_worse: Words, better: Words) -> None:
    first, stop, prefix = ties[0], ties[1], ties[2]
    prefix[0] = 0
    for w in range(len(better)):
        members = np.uint64(0)
        for place in range(len(order)):
            members |= np.uint64(order[place] >> 6 == w) << np.uint64(order[place] & 63)
            prefix[place + 1] = members
        for i in range(len(order)):
            no_worse[w, i] &= prefix[stop[i]]
            better[w, i] |= prefix[first[i]]


@kernel
def dominators(columns: Floats, orders: Ints) -> Words:
    """Column i is the set of the points that dominate point i.

    They are no worse in every objective and better in some, and each objective's share of both
    conditions is a prefix of its order.
    """
    n = columns.shape[1]
    shape = word_count(n), n
    no_worse, better = np.empty(shape, np.uint64), np.empty(shape, np.uint64)
    ties = np.empty((3, n + 1), np.uint64)
    for w in range(len(better)):
        for i in range(n):
            no_worse[w, i], better[w, i] = ~np.uint64(0), 0
    for k in range(len(columns)):
        _tie_ranges(columns[k], orders[k], ties[0], ties[1])
        _take_objective(orders[k], ties, no_worse, better)
    for w in range(len(better)):
        for i in range(n):
            better[w, i] &= no_worse[w, i]
    return better


@step
def _ranks_by_peeling(dominated_by: Words, enough: int, rank: Ints, threats: Ints) -> None:
    n = len(rank)
    for i in range(n):
        rank[i] = 0
    front, unranked = 0, n
    while unranked > max(n - enough, 0):
        for i in range(n):
            threats[i] = 0
        for w in range(len(dominated_by)):
            waiting, ranks = np.uint64(0), rank[64 * w : 64 * w + 64]
            for b in range(len(ranks)):
                waiting |= np.uint64(ranks[b] == front) << np.uint64(b)
            for i in range(n):
                threats[i] |= (dominated_by[w, i] & waiting) != 0
        unranked = 0
        for i in range(n):
            rank[i] += threats[i]
            unranked += threats[i]
        front += 1


@inline
def _count_up_to(ascending: Floats, value: float) -> int:
    low, width = 0, len(ascending) + 1
    while width > 1:
        low += (width >> 1) * (ascending[unsigned(low + (width >> 1) - 1)] <= value)
        width -= width >> 1
    return low


@step
def _ranks_by_sweep(
    f1: Floats, f2: Floats, by_f1: Ints, by_f2: Ints, rank: Ints, spare: Ints
) -> None:
    """Two objectives: in lexicographic order, each point joins the best front that it can."""
    n = len(rank)
    order, tie_start, filled = spare[:n], rank, spare[n:]
    start, below = 0, np.nan
    for place in range(n):
        i = unsigned(by_f1[place])
        start, below = start if f1[i] == below else place, f1[i]
        tie_start[i], filled[place] = start, place
    for place in range(n):  # Ties in f1 are dealt out in the order of f2.
        tie = unsigned(tie_start[unsigned(by_f2[place])])
        order[unsigned(filled[tie])] = by_f2[place]
        filled[tie] += 1
    lowest_f2, fronts, front, before = filled.view(np.float64), 0, 0, (np.nan, np.nan)
    for place in range(n):
        i = unsigned(order[place])
        point = f1[i], f2[i]
        if (point[0] != before[0]) | (point[1] != before[1]):  # A repeat shares its twin's front.
            front = _count_up_to(lowest_f2[:fronts], point[1])
        rank[i], lowest_f2[unsigned(front)], before = front, point[1], point
        fronts = max(fronts, front + 1)


@kernel
def ranks_of_sorted(columns: Floats, orders: Ints, enough: int) -> Ints:
    """Each point's front, from 0. Fronts beyond the best `enough` points may share one rank."""
    n = columns.shape[1]
    rank, spare = np.empty(n, np.int64), np.empty(2 * n, np.int64)
    if len(columns) == 2:
        _ranks_by_sweep(columns[0], columns[1], orders[0], orders[1], rank, spare)
    else:
        _ranks_by_peeling(dominators(columns, orders), enough, rank, spare)
    return rank


def front_ranks(f: Floats, enough: int) -> Ints:
    return ranks_of_sorted(*sorted_columns(f), enough)


def split_fronts(f: Floats, keep: int) -> tuple[Ints, Ints]:
    """The points of the fronts that fit whole into `keep` places, and those of the next front."""
    rank = front_ranks(f, keep)
    critical = np.bincount(rank).cumsum().searchsorted(keep, side="right")
    fitting = (rank < critical).nonzero()[0]
    return fitting, (rank == critical).nonzero()[0] if len(fitting) < keep else fitting[:0]


def first_front(f: Floats) -> Ints:
    """The indices of the non-dominated points, repeats included."""
    return np.equal(front_ranks(f, 1), 0).nonzero()[0]


@step
def admit(f: Floats, members: Ints, count: int, newcomer: int) -> int:
    """Offer row `newcomer` to the archive of rows `members[:count]`; return its new size.

    A newcomer that a member dominates or equals is refused. Otherwise it goes last, and those
    that it dominates leave.
    """
    for place in range(count):
        if not relation(f[newcomer], f[members[place]]) & DOMINATES:
            return count
    kept = 0
    for place in range(count):
        members[kept] = members[place]
        kept += relation(f[newcomer], f[members[place]]) != DOMINATES
    members[kept] = newcomer
    return kept + 1


@kernel
def merged_archive(f: Floats, settled: int) -> Ints:
    """The distinct non-dominated rows, given that the first `settled` rows are such a set."""
    members = np.arange(len(f))
    count = settled
    for newcomer in range(settled, len(f)):
        count = admit(f, members, count, newcomer)
    return members[:count]
