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

INDEX = np.dtype(np.int64)
_WHOLE, _NUMBER = (int, np.integer), (float, int, np.integer, np.floating)


def as_floats(values: ArrayLike) -> Floats:
    """Convert to the one layout that kernels are compiled for: writable, C-contiguous float64."""
    array = np.ascontiguousarray(values, dtype=np.float64)
    return array if array.flags.writeable else array.copy()


def as_points(values: ArrayLike, what: str = "points") -> Floats:
    """Check that `values` is a non-empty table of finite numbers, one point per row."""
    try:
        points = as_floats(values)
    except (TypeError, ValueError) as error:
        raise InputError(f"{what} must be a table of numbers: {error}") from None
    if points.size == 0:
        raise InputError(f"{what} must not be empty")
    if points.ndim != 2:
        raise InputError(f"{what} must have one point per row, not shape {points.shape}")
    if np.count_nonzero(np.isfinite(points)) < points.size:  # Quicker than `all`.
        raise InputError(f"{what} must be finite, but hold NaN or infinity")
    return points


def as_count(value: object, what: str, least: int, most: int = 2**31 - 1) -> int:
    if not isinstance(value, _WHOLE) or not least <= value <= most:
        raise InputError(f"{what} must be a whole number from {least} to {most:,}, not {value!r}")
    return int(value)


def as_number(value: object, what: str, least: float, most: float) -> float:
    if not isinstance(value, _NUMBER) or not least <= value <= most:
        raise InputError(f"{what} must be a number from {least:g} to {most:g}, not {value!r}")
    return float(value)
