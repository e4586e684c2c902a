"""Array types, and the check that turns a caller's data into them."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gridbench.errors import InputError

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
Words = NDArray[np.uint64]
"""Bit sets, 64 members to a word."""
RngState = NDArray[np.uint64]
"""The state of the random number generator that kernels draw from."""


def as_floats(values: ArrayLike) -> Floats:
    """The one layout that kernels are compiled for: writable, C-contiguous float64."""
    array = np.ascontiguousarray(values, dtype=np.float64)
    return array if array.flags.writeable else array.copy()


def as_points(values: ArrayLike, what: str = "points") -> Floats:
    """A non-empty table of finite numbers, one point per row."""
    try:
        points = as_floats(values)
    except (TypeError, ValueError) as error:
        raise InputError(f"{what} must be a table of numbers: {error}") from None
    if points.size == 0:
        raise InputError(f"{what} must not be empty")
    if points.ndim != 2:
        raise InputError(f"{what} must have one point per row, not shape {points.shape}")
    if not np.isfinite(points).all():
        raise InputError(f"{what} must be finite, but hold NaN or infinity")
    return points


def as_count(value: object, what: str, least: int, most: int = 2**31 - 1) -> int:
    if not isinstance(value, int | np.integer) or not least <= value <= most:
        raise InputError(f"{what} must be a whole number from {least} to {most:,}, not {value!r}")
    return int(value)


def as_number(value: object, what: str, least: float, most: float) -> float:
    if not isinstance(value, int | float | np.integer | np.floating) or not least <= value <= most:
        raise InputError(f"{what} must be a number from {least:g} to {most:g}, not {value!r}")
    return float(value)


def as_indices(
    values: ArrayLike, count: int, what: str, least: int = 1, distinct: bool = False
) -> Ints:
    """Rows of a table of `count` rows, given by their indices or by a mask."""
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
