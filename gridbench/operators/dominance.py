"""Pareto dominance. Equal points do not dominate each other."""

import numpy as np

from gridbench.arrays import Floats, Ints, Words
from gridbench.compiled.bitsets import bit, word_count
from gridbench.compiled.kernel import kernel, step
from gridbench.compiled.sorting import stable_order
from gridbench.compiled.tables import columns_of, indices_of

# How a point stands to another: a bit for each that is better in some objective.
EQUAL, DOMINATES, DOMINATED, INCOMPARABLE = 0, 1, 2, 3


@step
def relation(a: Floats, b: Floats) -> int:
    found = 0
    for k in range(len(a)):
        found |= (a[k] < b[k]) * DOMINATES | (a[k] > b[k]) * DOMINATED
    return found


@step
def relations(point: Floats, columns: Floats, out: Ints) -> None:
    """`relation` of a point to each of the first `len(out)` points of `columns`."""
    for i in range(len(out)):
        out[i] = 0
    for k in range(len(point)):
        value = point[k]
        for i in range(len(out)):
            out[i] |= (value < columns[k, i]) * DOMINATES | (value > columns[k, i]) * DOMINATED


@step
def count_of(values: Ints, wanted: int) -> int:
    count = 0
    for i in range(len(values)):
        count += values[i] == wanted
    return count


@step
def nth_of(values: Ints, wanted: int, skip: int) -> int:
    """The index of `wanted` after `skip` earlier occurrences."""
    for i in range(len(values)):
        skip -= values[i] == wanted
        if skip < 0:
            return i
    return -1


@kernel
def dominators(columns: Floats) -> Words:
    """Row i is the set of the points that dominate point i.

    They are no worse in every objective and better in some, and each objective's share of both
    conditions is a prefix of its order.
    """
    n = columns.shape[1]
    words = word_count(n)
    no_worse, better = np.empty((n, words), np.uint64), np.zeros((n, words), np.uint64)
    below, up_to = np.empty(words, np.uint64), np.empty(words, np.uint64)
    for k in range(len(columns)):
        column = columns[k]
        order = stable_order(column)
        unconstrained = ~np.uint64(0) if k == 0 else np.uint64(0)
        for w in range(words):
            up_to[w] = 0
        start = 0
        while start < n:
            for w in range(words):
                below[w] = up_to[w]
            stop = start
            while stop == start or (stop < n and column[order[stop]] == column[order[start]]):
                up_to[order[stop] >> 6] |= bit(order[stop])
                stop += 1
            for place in range(start, stop):
                i = np.uint64(order[place])
                for w in range(words):
                    no_worse[i, w] = (no_worse[i, w] | unconstrained) & up_to[w]
                    better[i, w] |= below[w]
            start = stop
    for i in range(n):
        for w in range(words):
            better[i, w] &= no_worse[i, w]
    return better


@kernel
def _ranks_by_peeling(columns: Floats, enough: int) -> Ints:
    n = columns.shape[1]
    dominated_by = dominators(columns)
    rank, waiting = np.empty(n, np.int64), np.empty(n, np.int64)
    unranked = np.empty(dominated_by.shape[1], np.uint64)
    for i in range(n):
        rank[i], waiting[i] = 0, i
    count = n
    while count > max(n - enough, 0):
        for w in range(len(unranked)):
            unranked[w] = 0
        for place in range(count):
            unranked[waiting[place] >> 6] |= bit(waiting[place])
        previous, count = count, 0
        for place in range(previous):
            i = waiting[place]
            threats = np.uint64(0)
            for w in range(len(unranked)):
                threats |= dominated_by[i, w] & unranked[w]
            waiting[count] = i
            count += threats != 0
            rank[i] += threats != 0
    return rank


@kernel
def _ranks_by_sweep(columns: Floats) -> Ints:
    """Two objectives: in lexicographic order, a point joins the first front that it is low enough for."""
    f1, f2 = columns[0], columns[1]
    n = len(f1)
    by_f2, keys = stable_order(f2), np.empty(n)
    for i in range(n):
        keys[i] = f1[by_f2[i]]
    order = stable_order(keys)
    rank, lowest = np.empty(n, np.int64), keys
    fronts, previous = 0, -1
    for place in range(n):
        i = by_f2[order[place]]
        if previous >= 0 and f1[i] == f1[previous] and f2[i] == f2[previous]:
            rank[i] = rank[previous]
            continue
        low, high = 0, fronts
        while low < high:
            middle = (low + high) >> 1
            if lowest[middle] <= f2[i]:
                low = middle + 1
            else:
                high = middle
        rank[i], lowest[low], previous = low, f2[i], i
        fronts = max(fronts, low + 1)
    return rank


@kernel
def front_ranks(f: Floats, enough: int) -> Ints:
    """Each point's front, from 0. Fronts beyond the best `enough` points may share one rank."""
    columns = columns_of(f)
    return _ranks_by_sweep(columns) if len(columns) == 2 else _ranks_by_peeling(columns, enough)


@kernel
def split_fronts(f: Floats, keep: int) -> tuple[Ints, Ints]:
    """The points of the fronts that fit whole into `keep` places, and those of the next front."""
    rank = front_ranks(f, keep)
    sizes = np.zeros(len(f) + 1, np.int64)
    for i in range(len(f)):
        sizes[rank[i]] += 1
    critical, room = 0, keep
    while 0 < sizes[critical] <= room:
        room -= sizes[critical]
        critical += 1
    fitting, contending = np.empty(len(f), np.bool_), np.empty(len(f), np.bool_)
    for i in range(len(f)):
        fitting[i], contending[i] = rank[i] < critical, rank[i] == critical and room > 0
    return indices_of(fitting), indices_of(contending)


def first_front(f: Floats) -> Ints:
    """The indices of the non-dominated points, repeats included."""
    return (front_ranks(f, 1) == 0).nonzero()[0]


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
