"""Sorting thousands of points into fronts, with no table of all pairs.

A point can only be dominated by one whose places in the objectives' orders have a smaller sum. So
a front is found by taking the candidates in the order of that sum, a block at a time, and striking
out all that the block dominates.
"""

import numpy as np

from gridbench.arrays import Floats, Ints, Words
from gridbench.compiled.bitsets import bit, count_bits, pop_lowest
from gridbench.compiled.kernel import kernel, signed, step, unsigned
from gridbench.compiled.sorting import stable_order

_BLOCK = 256  # Its sets have four words, which stay in registers.


@kernel
def _places(columns: Floats, orders: Ints) -> tuple[Ints, np.ndarray, np.ndarray]:
    """Number the points in the order of their sums, which serves as one more objective.

    Gives that order; each point's place in each objective; and how many places hold points that
    could dominate it, being no worse in that objective, or for the sum strictly better.
    """
    m, n = columns.shape
    found, sums = np.empty((n, 2, m), np.uint32), np.zeros(n)
    for k in range(m):
        end, above = n, np.nan
        for place in range(n - 1, -1, -1):
            i = unsigned(orders[k, place])
            end, above = end if columns[k, i] == above else place + 1, columns[k, i]
            found[i, 0, k], found[i, 1, k] = place, end
            sums[i] += end
    by_sum, start = stable_order(sums), 0
    places, threats = np.empty((m + 1, n), np.uint32), np.empty((n, m + 1), np.uint32)
    for number, i in enumerate(by_sum):
        for k in range(m):
            places[k, number], threats[number, k] = found[i, 0, k], found[i, 1, k]
        start = start if sums[i] == sums[by_sum[start]] else number
        places[m, number], threats[number, m] = number, start
    return by_sum, places, threats


@step
def _tabulate(
    block: Ints, places: np.ndarray, slots: np.ndarray, marks: Words, sets: Words
) -> None:
    """Tabulate a block in one objective. Row c of `sets` becomes the set of its c best members.

    A row of `marks` holds a bit for each of 64 places, and the number of members before those.
    """
    for w in range(len(marks)):
        marks[w, 0] = 0
    for slot in range(len(block)):
        place = signed(places[unsigned(block[slot])])
        marks[unsigned(place >> 6), 0] |= bit(place)
        slots[unsigned(place)] = slot
    count = 0
    for w in range(len(marks)):
        members, marks[w, 1] = marks[w, 0], count
        while members:
            position, members = pop_lowest(members)
            slot, count = slots[unsigned(64 * w + position)], count + 1
            for word in range(4):
                joins = np.uint64(slot >> 6 == word) << np.uint64(slot & 63)
                sets[unsigned(count), word] = sets[unsigned(count - 1), word] | joins


@step
def _strike(points: Ints, threats: np.ndarray, marks: Words, sets: Words, rank: Ints) -> None:
    """Raise the rank of each point that some member of the block threatens in every objective."""
    for place in range(len(points)):
        i = unsigned(points[place])
        a = b = c = d = ~np.uint64(0)
        for k in range(len(sets)):
            end = signed(threats[i, k])
            w, before = unsigned(end >> 6), bit(end) - np.uint64(1)
            row = marks[k, w, 1] + unsigned(count_bits(marks[k, w, 0] & before))
            a, b = a & sets[k, row, 0], b & sets[k, row, 1]
            c, d = c & sets[k, row, 2], d & sets[k, row, 3]
        rank[i] += (a | b | c | d) != 0


@step
def _keep_of_rank(points: Ints, rank: Ints, wanted: int, kept: Ints) -> int:
    count = 0
    for place in range(len(points)):
        i = kept[unsigned(count)] = points[place]
        count += rank[unsigned(i)] == wanted
    return count


@kernel
def ranks_by_blocks(columns: Floats, orders: Ints, enough: int) -> Ints:
    """Give the same ranks as `ranks_of_sorted`, far sooner where there are thousands of points."""
    by_sum, places, threats = _places(columns, orders)
    tables, n = places.shape
    rank, slots = np.zeros(n, np.int64), np.empty(n, np.uint8)
    marks = np.empty((tables, n // 64 + 1, 2), np.uint64)
    sets = np.zeros((tables, _BLOCK + 1, 4), np.uint64)
    everyone, candidates, front, unranked = np.arange(n), np.empty(n, np.int64), signed(0), n
    while unranked > max(n - enough, 0):
        waiting = candidates[: _keep_of_rank(everyone, rank, front, candidates)]
        while len(waiting):
            block, later = waiting[:_BLOCK], waiting[_BLOCK:]
            for k in range(tables):
                _tabulate(block, places[k], slots, marks[k], sets[k])
            _strike(waiting, threats, marks, sets, rank)
            unranked -= _keep_of_rank(block, rank, front, block)
            waiting = later[: _keep_of_rank(later, rank, front, later)]
        front += 1
    for number in range(n):
        candidates[by_sum[number]] = rank[number]
    return candidates
