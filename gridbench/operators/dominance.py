"""Pareto dominance. Equal points do not dominate each other."""

import numpy as np

from gridbench.arrays import Flags, Floats, Ints, Words
from gridbench.compiled.bitsets import bit, word_count
from gridbench.compiled.kernel import inline, kernel, signed, step, unsigned
from gridbench.compiled.rows import indices_of, sorted_columns
from gridbench.operators.large_fronts import ranks_by_blocks

# How a point stands to another: a bit for each that is better in some objective.
EQUAL, DOMINATES, DOMINATED, INCOMPARABLE = 0, 1, 2, 3
_LARGE = 1500


@step
def relation(a: Floats, b: Floats) -> int:
    found = 0
    for k in range(len(a)):
        found |= (a[k] < b[k]) * DOMINATES | (a[k] > b[k]) * DOMINATED
    return found


@step
def relations(point: Floats, columns: Floats, start: int, out: Ints) -> None:
    """Write a point's `relation` to each of `len(out)` points of `columns`, from `start` on."""
    for i in range(len(out)):
        out[i] = 0
    for k in range(len(point)):
        value, column = point[k], columns[k, start:]
        for i in range(len(out)):
            out[i] |= (value < column[i]) * DOMINATES | (value > column[i]) * DOMINATED


@step
def count_of(values: Ints | Flags, wanted: int) -> int:
    count = 0
    for i in range(len(values)):
        count += values[i] == wanted
    return count


@step
def nth_of(values: Ints, wanted: int, skip: int) -> int:
    """Find the index of `wanted` after `skip` earlier occurrences."""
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
def _take_objective(column: Floats, order: Ints, scratch: Words, no_worse: Words) -> None:
    """Keep in each point's set only those that come no later than it and its ties in `order`."""
    n, stop, prefix, total = len(order), scratch[0], scratch[1], scratch[2]
    end, above = n, np.nan
    for place in range(n - 1, -1, -1):
        i = unsigned(order[unsigned(place)])
        end, above = end if column[i] == above else place + 1, column[i]
        stop[i] = end
        total[i] += stop[i]
    for w in range(len(no_worse)):
        members = np.uint64(0)
        for place in range(n):
            members |= np.uint64(order[place] >> 6 == w) << np.uint64(order[place] & 63)
            prefix[place + 1] = members
        for i in range(n):
            no_worse[w, i] &= prefix[stop[i]]


@kernel
def dominators(columns: Floats, orders: Ints) -> Words:
    """Find who dominates whom. Column i is the set of those no worse than i, less its equals."""
    n = columns.shape[1]
    no_worse, scratch = np.empty((word_count(n), n), np.uint64), np.empty((3, n + 1), np.uint64)
    for i in range(n):
        scratch[2, i] = 0
    for w in range(len(no_worse)):
        for i in range(n):
            no_worse[w, i] = ~np.uint64(0)
    for k in range(len(columns)):
        _take_objective(columns[k], orders[k], scratch, no_worse)
    last = len(columns) - 1
    for place in range(n):  # Equals tie in the last objective, and in their total of places.
        i = orders[last, place]
        no_worse[unsigned(i >> 6), unsigned(i)] &= ~bit(i)
        for later in range(place + 1, signed(scratch[0, unsigned(i)])):
            j = orders[last, later]
            if scratch[2, unsigned(i)] == scratch[2, unsigned(j)]:
                no_worse[j >> 6, i] &= ~bit(j)
                no_worse[i >> 6, j] &= ~bit(i)
    return no_worse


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
    while width > 24:
        low += (width >> 1) * (ascending[unsigned(low + (width >> 1) - 1)] <= value)
        width -= width >> 1
    count = low
    for place in range(width - 1):  # These comparisons need not wait for one another.
        count += ascending[unsigned(low + place)] <= value
    return count


@step
def _ranks_by_sweep(
    f1: Floats, f2: Floats, by_f1: Ints, by_f2: Ints, rank: Ints, spare: Ints
) -> None:
    """Rank two objectives: in lexicographic order, each point joins the best front that it can."""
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
    """`front_ranks` for kernels, from the result of `sorted_columns`."""
    n = columns.shape[1]
    rank, spare = np.empty(n, np.int64), np.empty(2 * n, np.int64)
    if len(columns) == 2:
        _ranks_by_sweep(columns[0], columns[1], orders[0], orders[1], rank, spare)
    else:
        _ranks_by_peeling(dominators(columns, orders), enough, rank, spare)
    return rank


def is_large(f: Floats) -> bool:
    """Whether there are so many points that `ranks_by_blocks` beats a table of all pairs."""
    return len(f) > _LARGE and f.shape[1] > 2


def front_ranks(f: Floats, enough: int) -> Ints:
    """Each point's front, from 0. Fronts beyond the best `enough` points may share one rank."""
    return (ranks_by_blocks if is_large(f) else ranks_of_sorted)(*sorted_columns(f), enough)


def split_fronts(f: Floats, keep: int) -> tuple[Ints, Ints]:
    """The points of the fronts that fit whole into `keep` places, and those of the next front."""
    return _split(front_ranks(f, keep), keep)


@kernel
def _split(rank: Ints, keep: int) -> tuple[Ints, Ints]:
    critical, fitting = signed(0), 0
    while fitting < len(rank) and fitting + count_of(rank, critical) <= keep:
        critical, fitting = critical + 1, fitting + count_of(rank, critical)
    flags = np.empty((2, len(rank)), np.bool_)
    for i in range(len(rank)):
        flags[0, i], flags[1, i] = rank[i] < critical, (rank[i] == critical) & (fitting < keep)
    return indices_of(flags[0]), indices_of(flags[1])


def first_front(f: Floats) -> Ints:
    """The indices of the non-dominated points, repeats included."""
    return np.equal(front_ranks(f, 1), 0).nonzero()[0]


@step
def admit(f: Floats, members: Ints, count: int, newcomer: int) -> int:
    """Offer row `newcomer` to the archive of rows `members[:count]`; return its new size.

    A newcomer that a member dominates or equals is refused. Otherwise it goes last, and those
    that it dominates leave.
    """
    kept, point = 0, f[newcomer]
    for place in range(count):
        member = members[place]
        found = relation(point, f[unsigned(member)])
        if not found & DOMINATES:  # Then it has dominated no earlier member either.
            return count
        members[unsigned(kept)] = member
        kept += found != DOMINATES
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
