"""The double granularity grid: Strategy 1 of Ji, Weng and Yang, ICPRAM 2020."""

import numpy as np
from numpy.typing import ArrayLike

from gridbench.arrays import Floats, Ints, as_count, as_points
from gridbench.compiled.kernel import kernel, step
from gridbench.compiled.maths import log
from gridbench.compiled.rows import indices_of
from gridbench.compiled.sorting import extremes
from gridbench.grid.coordinates import (
    as_div,
    cell_labels,
    cell_members,
    cells_at,
    corner_distances,
    padded_positions,
)

MAX_DIV2 = 1000
_SAME_EVENNESS = 1e-9


@step
def _unevenness(members: Ints, fine: Ints, fine_count: Ints) -> float:
    """Sum n ln n over a cell's fine cells. Among cells of one size, Eq. 11 falls as it rises."""
    total = 0.0
    for place in range(len(members)):
        sharing = fine_count[fine[members[place]]]
        if sharing > 1:
            total += log(float(sharing))
    return total


@step
def _farthest_last(members: Ints, distance: Floats) -> None:
    """Move the member with the largest GCPD, the lowest index on a tie, to the end."""
    last = len(members) - 1
    for place in range(last):
        if _goes_before(members[place], members[last], distance):
            members[place], members[last] = members[last], members[place]


@step
def _goes_before(a: int, b: int, distance: Floats) -> bool:
    return bool(distance[a] > distance[b] or (distance[a] == distance[b] and a < b))


@step
def _oldest(members: Ints) -> int:
    oldest = members[0] if len(members) else 0
    for place in range(1, len(members)):
        oldest = min(oldest, members[place])
    return int(oldest)


@kernel
def _delete_on_one_grid(f: Floats, keep: int, div: int, div2: int, pooled: bool) -> Ints:
    """Delete until `keep` remain, or until the loss of an extreme point may move the grid."""
    n = len(f)
    positions = padded_positions(f, div)  # Eqs. 6 to 9
    distance = corner_distances(positions)  # Eq. 10
    members, start, count = cell_members(cell_labels(cells_at(positions, 1, div - 1)))
    fine = cell_labels(cells_at(positions, div2, div * div2 - 1))  # Line 7
    alive, extreme = np.empty(n, np.bool_), np.zeros(n, np.bool_)
    fine_count, oldest = np.zeros(n, np.int64), np.empty(len(count), np.int64)
    unevenness = np.empty(len(count))
    for i in range(n):
        alive[i] = True
        fine_count[fine[i]] += 1
    for k in range(len(positions)):
        low, high = extremes(positions[k])
        for i in range(n):
            extreme[i] |= (low < high) & ((positions[k, i] == low) | (positions[k, i] == high))
    for cell in range(len(count)):
        inside = members[start[cell] : start[cell] + count[cell]]
        unevenness[cell], oldest[cell] = _unevenness(inside, fine, fine_count), _oldest(inside)
        _farthest_last(inside, distance)

    for _ in range(n - keep):  # Strategy 1, line 1
        fullest = 0
        for cell in range(len(count)):
            fullest = max(fullest, count[cell])
        chosen, victim, most_uneven = 0, 0, -1.0
        for cell in range(len(count)):
            if count[cell] == fullest:  # Lines 3 and 6
                candidate, lead = members[start[cell] + fullest - 1], unevenness[cell] - most_uneven
                if abs(lead) > _SAME_EVENNESS:
                    takes_over = lead > 0  # Line 9
                elif pooled:
                    takes_over = _goes_before(candidate, victim, distance)
                else:
                    takes_over = oldest[cell] < oldest[chosen]
                if takes_over:
                    chosen, victim, most_uneven = cell, candidate, unevenness[cell]
        alive[victim] = False  # Lines 5 and 10
        if extreme[victim]:
            break
        count[chosen] -= 1
        fine_count[fine[victim]] -= 1
        inside = members[start[chosen] : start[chosen] + count[chosen]]
        unevenness[chosen], oldest[chosen] = _unevenness(inside, fine, fine_count), _oldest(inside)
        _farthest_last(inside, distance)
    return indices_of(alive)


def dgg_truncate(
    f: ArrayLike, keep: int, div: int = 32, div2: int = 2, pooled: bool = False
) -> Ints:
    """The sorted indices of the `keep` rows that the double granularity grid retains.

    Each deletion takes the fullest cell; of several, the one whose members lie least evenly in
    its div2^M fine cells; and in it the member farthest from the cell's best corner (GCPD).

    Where the paper is silent: the grid follows the set as it shrinks, as Strategy 1 has it; the
    fine grid splits a cell with no padding; of cells of equal evenness the one that holds the
    lowest index is selected, and of equal GCPDs the lowest index goes; repeats and extreme points
    get no special treatment. With `pooled`, cells of equal evenness pool their members instead,
    which departs from Strategy 1 and makes PESA-II's archive less even.

    >>> dgg_truncate([[0, 1], [0.5, 0.5], [0.52, 0.49], [1, 0]], keep=3, div=5).tolist()
    [0, 1, 3]
    """
    points, keep, div = as_points(f, "f"), as_count(keep, "keep", least=0), as_div(div)
    div2 = as_count(div2, "div2", least=2, most=MAX_DIV2)
    kept = np.arange(len(points))
    while len(kept) > keep:
        kept = kept[_delete_on_one_grid(points.take(kept, 0), keep, div, div2, bool(pooled))]
    return kept
