"""Array types, and the check that turns a caller's data into them."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gridbench.errors import InputError

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
Words = NDArray[np.uint64]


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
