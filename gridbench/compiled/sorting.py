"""A stable sort for kernels, so that no result hangs on how a CPU orders ties."""

import numpy as np

from gridbench.arrays import Floats, Ints
from gridbench.compiled.kernel import kernel, step


@step
def extremes(values: Floats) -> tuple[float, float]:
    low = high = values[0]
    for i in range(len(values)):
        low = values[i] if values[i] < low else low
        high = values[i] if values[i] > high else high
    return low, high


@step
def argmin(values: Floats) -> int:
    """The first of the smallest."""
    best, least = 0, values[0]
    for i in range(1, len(values)):
        if values[i] < least:
            best, least = i, values[i]
    return best


@step
def _deal_into_buckets(values: Floats, order: Ints, spare: Ints) -> None:
    """Order roughly, by 2n buckets of equal width. Infinities go to the end buckets."""
    n = len(values)
    low, high = np.inf, -np.inf
    for i in range(n):
        if abs(values[i]) < np.inf:
            low, high = min(low, values[i]), max(high, values[i])
    last = 2.0 * n - 1.0
    scale = last / (high - low)
    bucket, start = spare[:n], spare[n : 3 * n]
    for i in range(n):
        position = (values[i] - low) * scale
        bucket[i] = int(min(position, last) if position > 0.0 else 0.0)
    for b in range(len(start)):
        start[b] = 0
    for i in range(n):
        start[np.uint64(bucket[i])] += 1
    total = 0
    for b in range(len(start)):
        start[b], total = total, total + start[b]
    for i in range(n):
        slot = np.uint64(bucket[i])
        order[np.uint64(start[slot])] = i
        start[slot] += 1


@step
def _finish_by_insertion(values: Floats, order: Ints) -> bool:
    """Sort a nearly sorted order. Gives up, with ties still in order, if it is far from sorted."""
    moves_left = 6 * len(order)
    for i in range(1, len(order)):
        index = order[i]
        value = values[np.uint64(index)]
        j = i
        while j > 0 and values[np.uint64(order[j - 1])] > value:
            order[j] = order[j - 1]
            j -= 1
        order[j] = index
        moves_left -= i - j
        if moves_left < 0:
            return False
    return True


@step
def _finish_by_merging(values: Floats, order: Ints, spare: Ints) -> None:
    n, width = len(order), 1
    while width < n:
        for i in range(n):
            spare[i] = order[i]
        for start in range(0, n - width, 2 * width):
            middle, stop = start + width, min(start + 2 * width, n)
            left, right, out = start, middle, start
            while left < middle:  # What then remains on the right is in place already.
                if right < stop and values[spare[right]] < values[spare[left]]:
                    order[out] = spare[right]
                    right += 1
                else:
                    order[out] = spare[left]
                    left += 1
                out += 1
        width *= 2


@step
def sort_into(values: Floats, order: Ints, spare: Ints) -> None:
    """`stable_order` with no allocation; `spare` is three times as long as `values`."""
    _deal_into_buckets(values, order, spare)
    if not _finish_by_insertion(values, order):
        _finish_by_merging(values, order, spare)


@kernel
def stable_order(values: Floats) -> Ints:
    """The indices that sort `values` ascending, ties in list order; linear for smooth data."""
    order = np.empty(len(values), np.int64)
    sort_into(values, order, np.empty(3 * len(values), np.int64))
    return order
