"""Sorting many short columns at once. A fixed network of comparisons treats them all alike, so each
comparison is one vector instruction across the columns."""

import numpy as np
from numpy.typing import NDArray

from gridbench.arrays import Floats, Ints
from gridbench.compiled.kernel import kernel, step, unsigned
from gridbench.compiled.sorting import stable_order

Keys = NDArray[np.int32]

_LONGEST = 2048  # Beyond this, the row's number would leave too little of a key for the value.


@step
def _merge_exchange(keys: Keys) -> None:
    """Batcher's network, as in Knuth's Algorithm 5.2.2M, on every column."""
    n, top = len(keys), 1
    while 2 * top < n:
        top *= 2
    p = top
    while p:
        q, first, distance = top, 0, p
        while distance:
            for start in range(first, n - distance, 2 * p):
                for i in range(start, min(start + p, n - distance)):
                    low, high = keys[unsigned(i)], keys[unsigned(i + distance)]
                    for c in range(len(low)):
                        a, b = low[c], high[c]
                        low[c], high[c] = a if a < b else b, b if a < b else a
            q, first, distance = q >> 1, p, q - p
        p >>= 1


@kernel
def _rough_keys(table: Floats, row_mask: int) -> Keys:
    """The leading bits of each value's height above its column's least, and then its row."""
    n, width = table.shape
    least, heights = np.full(width, np.inf), np.zeros((n, width + -width % 8), np.float32)
    for i in range(n):
        for c in range(width):
            least[c] = table[i, c] if -np.inf < table[i, c] < least[c] else least[c]
    keys = heights.view(np.int32)
    for i in range(n):
        for c in range(width):
            height = table[i, c] - least[c] if table[i, c] < np.inf else np.inf
            heights[i, c] = height if height > 0.0 else 0.0
        for c in range(keys.shape[1]):
            keys[i, c] = keys[i, c] & ~row_mask | i
    return keys


@kernel
def orders_together(table: Floats) -> Ints:
    """The `stable_order` of each column, as a column."""
    (n, width), orders = table.shape, np.empty(table.shape, np.int64)
    if n > _LONGEST or width < 4:
        for c in range(width):
            order = stable_order(table[:, c].copy())
            for i in range(n):
                orders[i, c] = order[i]
        return orders
    row_mask = 1
    while row_mask < n - 1:
        row_mask = 2 * row_mask + 1
    keys = _rough_keys(table, row_mask)
    _merge_exchange(keys)
    for i in range(n):
        close = False
        for c in range(width):
            orders[i, c] = keys[i, c] & row_mask
            close |= keys[i, c] ^ keys[max(i - 1, 0), c] <= row_mask
        for c in range(width if close and i else 0):  # Where keys tie, insert by the true values.
            if keys[i, c] ^ keys[i - 1, c] <= row_mask:
                row, place = orders[i, c], i
                while place and table[orders[place - 1, c], c] > table[row, c]:
                    orders[place, c] = orders[place - 1, c]
                    place -= 1
                orders[place, c] = row
    return orders
