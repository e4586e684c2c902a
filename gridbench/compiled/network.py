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
    """Sort every column by Batcher's network, as in Knuth's Algorithm 5.2.2M."""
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


@step
def _rough_keys(table: Floats, row_mask: int, least: Floats, keys: Keys) -> None:
    """Make keys from the leading bits of a value's height in its column, and then its row."""
    for i in range(len(table)):
        values = table[i]
        for c in range(len(values)):
            value = values[c] if values[c] > -np.inf else np.inf
            least[c] = value if value < least[c] else least[c]
    for i in range(len(table)):
        values, row = table[i], keys[i]
        for c in range(len(values)):
            height = values[c] - least[c]
            leading = np.float32(height if height > 0.0 else 0.0).view(np.int32) & ~row_mask
            row[c] = leading | i


@step
def _read_orders(table: Floats, row_mask: int, keys: Keys, orders: Ints) -> None:
    """Order by the true values, by insertion, where keys tie but for their rows."""
    for i in range(len(table)):
        own, earlier, ties = keys[i], keys[max(i - 1, 0)], np.int32(0)
        for c in range(table.shape[1]):
            orders[i, c] = own[c] & row_mask
            ties = np.int32(ties + (np.int32(own[c] ^ earlier[c]) <= np.int32(row_mask)))
        limit = row_mask if 8 * ties < table.shape[1] else 2**31  # Else checking all is quicker.
        for c in range(table.shape[1] if ties and i else 0):
            if own[c] ^ earlier[c] <= limit:
                row, place = unsigned(orders[i, c]), i
                while table[unsigned(orders[unsigned(place - 1), c]), c] > table[row, c]:
                    orders[place, c], orders[place - 1, c] = orders[place - 1, c], row
                    place -= 1
                    if not place:
                        break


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
    keys = np.zeros((n, width + -width % 8), np.int32)
    _rough_keys(table, row_mask, np.full(width, np.finfo(np.float64).max), keys)
    _merge_exchange(keys)
    _read_orders(table, row_mask, keys, orders)
    return orders
