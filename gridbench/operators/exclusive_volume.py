"""The volume that one point alone dominates, found by splitting boxes."""

from typing import NamedTuple

import numpy as np

from gridbench.arrays import Floats, Ints
from gridbench.compiled.kernel import inline, kernel, step, unsigned
from gridbench.compiled.rows import copy_row


class Boxes(NamedTuple):
    """A stack of boxes still to measure. Only the first `counts` of `rivals` can reach into one."""

    low: Floats
    high: Floats
    counts: Ints
    rivals: Ints


@kernel
def box_stack(points: int, objectives: int) -> Boxes:
    shape = points * objectives + 2, objectives
    counts, rivals = np.empty(shape[0], np.int64), np.empty(points, np.int64)
    return Boxes(np.empty(shape), np.empty(shape), counts, rivals)


@inline
def _gather(y: Floats, low: Floats, high: Floats, rivals: Ints, count: int) -> tuple[int, int]:
    """Move the rivals that reach into a box to the front: how many, and which covers the most."""
    inside, pivot, most = 0, -1, 0.0
    for place in range(count):
        rival, covered = rivals[place], 1.0
        for k in range(len(low)):
            covered *= max(high[k] - max(y[unsigned(rival), k], low[k]), 0.0)
        rivals[place], rivals[unsigned(inside)] = rivals[unsigned(inside)], rival
        inside += covered > 0.0
        pivot, most = (rival, covered) if covered > most else (pivot, most)
    return inside, pivot


@step
def exclusive_volume(
    y: Floats, own: int, count: int, reference: Floats, enough: float, corner: Floats, boxes: Boxes
) -> float:
    """What row `own` dominates, up to `reference`, and the first `count` of `boxes.rivals` do not.

    It stops as soon as it has more than `enough`. All that it counted lies below `corner`.
    """
    lows, highs, counts, rivals = boxes
    low, high = lows[-1], highs[-1]
    copy_row(y[own], lows[0])
    copy_row(y[own], corner)
    copy_row(reference, highs[0])
    counts[0], waiting, total = count, 1, 0.0
    while waiting and total <= enough:
        waiting -= 1
        copy_row(lows[waiting], low)
        copy_row(highs[waiting], high)
        inside, pivot = _gather(y, low, high, rivals, counts[waiting])
        if not inside:
            volume = 1.0
            for k in range(len(low)):
                volume, corner[k] = volume * (high[k] - low[k]), max(corner[k], high[k])
            total += volume
            continue
        for k in range(len(low)):  # What the pivot leaves uncovered is at most M boxes.
            if y[pivot, k] > low[k]:
                copy_row(low, lows[waiting])
                copy_row(high, highs[waiting])
                highs[waiting, k] = low[k] = y[pivot, k]
                counts[waiting] = inside
                waiting += 1
    return total
