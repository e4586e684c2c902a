"""The best points of many sets, as a reference front where the true one is unknown."""

from collections.abc import Iterable

import moocore
import numpy as np

from gridbench.arrays import Floats

_LEAST_BATCH = 200_000


def _best(sets: list[Floats], signs: Floats) -> Floats:
    f = np.vstack(sets)
    best: Floats = f[moocore.is_nondominated(f * signs)]
    return best


def pooled_front(sets: Iterable[Floats], signs: Floats) -> Floats | None:
    """Return the distinct non-dominated rows of all the sets, or None if they have no rows.

    `signs` is -1 for a maximised objective and 1 for the others; the rows keep their own signs.
    They are sorted, so that no score depends on the order of the sets.

    >>> pooled_front([np.array([[2.0, 1], [3, 3]]), np.array([[1.0, 2]])], np.ones(2)).tolist()
    [[1.0, 2.0], [2.0, 1.0]]
    """
    held: list[Floats] = []
    rows, limit = 0, _LEAST_BATCH
    for f in sets:
        held.append(f)
        rows += len(f)
        if rows > limit:  # Bounds the memory. The limit doubles, so the passes stay few.
            held = [_best(held, signs)]
            rows = len(held[0])
            limit = max(2 * rows, _LEAST_BATCH)
    return np.unique(_best(held, signs), axis=0) if rows else None
