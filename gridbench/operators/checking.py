"""Checks of what a user's algorithm hands over, many thousands of times a run.

A kernel passes what is plainly right. Only other input goes through NumPy, to be converted or to
have its fault named.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from gridbench.arrays import INDEX, Floats, Ints, as_points
from gridbench.compiled.kernel import kernel, unsigned
from gridbench.errors import InputError

_FLOAT = np.dtype(np.float64)


@kernel
def are_within(x: Floats, bounds: Floats) -> bool:
    """Whether the rows are as wide as the bounds, and lie within them. NaN does not."""
    if x.shape[1] != bounds.shape[1]:
        return False
    inside = 0
    for i in range(len(x)):
        for j in range(x.shape[1]):
            inside += (bounds[0, j] <= x[i, j]) & (x[i, j] <= bounds[1, j])
    return inside == x.size


@kernel
def _are_rows(indices: Ints, count: int, distinct: bool) -> bool:
    outside = 0
    for place in range(len(indices)):
        outside += (indices[place] < 0) | (indices[place] >= count)
    if outside or not distinct:
        return not outside
    taken, repeats = np.zeros(count, np.bool_), 0
    for index in indices:
        repeats += taken[unsigned(index)]
        taken[unsigned(index)] = True
    return not repeats


def as_table(values: Any, what: str) -> Floats:
    """Convert to a table, a vector being one row. The values are neither copied nor checked."""
    try:
        table = np.ascontiguousarray(values, _FLOAT)
    except (TypeError, ValueError) as error:
        raise InputError(f"{what} must be a table of numbers: {error}") from None
    if table.ndim == 1:
        return table[None]
    return table if table.ndim == 2 else as_points(table, what)


def check_tables(what: str, *tables: Floats) -> None:
    """Refuse tables that are empty, not finite, or do not fit one another."""
    for table in tables:
        as_points(table, what)
    count, width = max(map(len, tables)), tables[0].shape[1]
    if any(len(one) not in (1, count) or one.shape[1] != width for one in tables):
        shapes = ", ".join(str(one.shape) for one in tables)
        raise InputError(f"{what} must be equally wide, with one row or equally many: {shapes}")


def plain_indices(values: Any, count: int, distinct: bool = False) -> Ints | None:
    """Give `values` if it is an integer array of numbers below `count`, and otherwise None."""
    if type(values) is np.ndarray and values.dtype == INDEX and values.ndim == 1:
        indices: Ints = np.ascontiguousarray(values)
        if _are_rows(indices, count, distinct):
            return indices
    return None


def as_indices(
    values: ArrayLike, count: int, what: str, least: int = 1, distinct: bool = False
) -> Ints:
    """Check rows of a table of `count` rows, given by their indices or by a mask."""
    plain = plain_indices(values, count, distinct)
    if plain is not None and len(plain) >= least:
        return plain
    try:
        given = np.asarray(values)
    except ValueError:
        given = np.asarray(None)
    if given.dtype == np.bool_ and given.shape == (count,):
        given = given.nonzero()[0]
    if given.ndim != 1 or (given.size and given.dtype.kind not in "iu"):
        raise InputError(
            f"{what} must give a list of row indices, or a mask of {count}; not {values!r:.60}"
        )
    if len(given) < least:
        raise InputError(f"{what} gave no rows")
    if given.size and not 0 <= given.min() <= given.max() < count:
        outside = given.min() if given.min() < 0 else given.max()
        raise InputError(f"{what} gave the index {outside}, but the rows are 0 to {count - 1}")
    indices = given.astype(np.int64)
    if distinct and (times := np.bincount(indices, minlength=1)).max() > 1:
        raise InputError(f"{what} gave the index {times.argmax()} more than once")
    return indices
