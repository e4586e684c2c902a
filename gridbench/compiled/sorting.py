"""A stable sort for kernels, so that no result hangs on how a CPU orders ties."""

import numpy as np

from gridbench.arrays import Floats, Ints
from gridbench.compiled.kernel import step, unsigned, wrapper

_FEW, _BLOCK = 40, 256


@step
def extremes(values: Floats) -> tuple[float, float]:
    low = high = other_low = other_high = values[0]
    for i in range((len(values) + 1) >> 1):  # From both ends, so that half as many steps wait.
        a, b = values[i], values[unsigned(len(values) - 1 - i)]
        low, other_low = a if a < low else low, b if b < other_low else other_low
        high, other_high = a if a > high else high, b if b > other_high else other_high
    return min(low, other_low), max(high, other_high)


@step
def argmin(values: Floats) -> int:
    """Find the index of the smallest value, the first on a tie."""
    best, least = 0, values[0]
    for i in range(1, len(values)):
        if values[i] < least:
            best, least = i, values[i]
    return best


@step
def _finish_nearly_sorted(values: Floats, order: Ints) -> None:
    """Sort a nearly sorted order: one bubble pass with no branch, and then insertion."""
    carried = order[0]
    highest = values[unsigned(carried)]
    for i in range(len(order) - 1):
        index = order[i + 1]
        value = values[unsigned(index)]
        exchange = (index ^ carried) & -np.int64(value < highest)
        order[i], carried = carried ^ exchange, index ^ exchange
        highest = highest if value < highest else value
    order[len(order) - 1], highest = carried, -np.inf
    for i in range(len(order)):
        index = order[i]
        value = values[unsigned(index)]
        if value < highest:
            j = i
            while j > 0 and values[unsigned(order[unsigned(j - 1)])] > value:
                order[unsigned(j)] = order[unsigned(j - 1)]
                j -= 1
            order[unsigned(j)] = index
        else:
            highest = value


@step
def _sort_by_buckets(values: Floats, order: Ints, spare: Ints) -> bool:
    """Deal into 2n buckets of equal width and finish from there, unless the data are lumpy."""
    n = len(values)
    low, high = extremes(values)
    if high - low == np.inf:  # Infinities go to the end buckets.
        low, high = np.inf, -np.inf
        for i in range(n):
            low = values[i] if -np.inf < values[i] < low else low
            high = values[i] if np.inf > values[i] > high else high
    last = 2.0 * n - 1.0
    scale, scratch = last / (high - low), spare.view(np.uint32)
    bucket, arrival, start = scratch[:n], scratch[n : 2 * n], scratch[2 * n : 4 * n]
    for i in range(n):
        position = (values[i] - low) * scale
        position = position if position > 0.0 else 0.0
        bucket[i] = np.int32(position if position < last else last)
    for b in range(len(start)):
        start[b] = 0
    pairs = total = 0
    for i in range(n):
        earlier = arrival[i] = start[bucket[i]]
        start[bucket[i]], pairs = earlier + 1, pairs + earlier
    if pairs > 8 * n:
        return False
    for b in range(len(start)):
        start[b], total = total, total + start[b]
    for i in range(n):
        order[start[bucket[i]] + arrival[i]] = i
    _finish_nearly_sorted(values, order)
    return True


@step
def _sort_by_counting(values: Floats, first: int, order: Ints, spare: Ints) -> None:
    """Place each value by counting the smaller ones: quadratic, but vectorised and branch-free."""
    n = len(values)
    smaller, taken = spare[:n], spare[n : 2 * n]
    for j in range(n):
        smaller[j] = taken[j] = 0
    for i in range(0, n, 4):
        a, b = values[i], values[i + 1] if i + 1 < n else np.inf
        c, d = values[i + 2] if i + 2 < n else np.inf, values[i + 3] if i + 3 < n else np.inf
        for j in range(n):
            v = values[j]
            smaller[j] += np.int64(a < v) + np.int64(b < v) + np.int64(c < v) + np.int64(d < v)
    for j in range(n):
        order[j] = first  # A NaN claims no place of its own; every place must hold an index.
    for j in range(n):
        place = unsigned(smaller[j])
        order[place + unsigned(taken[place])] = first + j
        taken[place] += 1


@step
def _merge_blocks(values: Floats, order: Ints, spare: Ints) -> None:
    n, width = len(order), _BLOCK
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
    """Write the `stable_order`, allocating nothing. `spare` is three times as long as `values`."""
    if len(values) > _FEW and _sort_by_buckets(values, order, spare):
        return
    for start in range(0, len(values), _BLOCK):
        stop = start + _BLOCK
        _sort_by_counting(values[start:stop], start, order[start:stop], spare)
    _merge_blocks(values, order, spare)


@wrapper
def stable_order(values: Floats) -> Ints:
    """The indices that sort `values` ascending, ties in list order; linear for smooth data."""
    order = np.empty(len(values), np.int64)
    sort_into(values, order, np.empty(3 * len(values), np.int64))
    return order
