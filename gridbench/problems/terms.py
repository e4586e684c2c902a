"""Sums over a solution's variables, written so that they vectorise.

A compiler may not reorder a sum, so a loop that adds as it goes stays scalar. A formula therefore
writes its terms into scratch space at the end of its `data`, and then adds them up.
"""

from typing import cast

import numba
import numpy as np
from numpy.typing import ArrayLike

from gridbench.arrays import Floats
from gridbench.compiled.kernel import Function, inline, unsigned


def returns_slice(function: Function) -> Function:
    """Compile a function into its callers, so that it can return a slice, which a `step` cannot."""
    return cast(Function, numba.njit(inline="always")(function))


def with_scratch(constants: ArrayLike, size: int) -> Floats:
    """Make a formula's `data`: its constants, and then `size` values that it may overwrite."""
    return np.append(constants, np.zeros(size))


@returns_slice
def scratch(data: Floats, size: int) -> Floats:
    """Return the last `size` values of `data`, which the formula may overwrite."""
    return data[len(data) - size :]


@inline
def total(terms: Floats) -> float:
    result = 0.0
    for j in range(len(terms)):
        result += terms[j]
    return result


@inline
def sum_of_squares(values: Floats) -> float:
    result = 0.0
    for j in range(len(values)):
        result += values[j] ** 2
    return result


@inline
def twice_mean(terms: Floats, first: int, stride: int) -> float:
    """Return twice the mean of `terms[first::stride]`."""
    count, result = (len(terms) - first + stride - 1) // stride, 0.0
    for j in range(count):
        result += terms[unsigned(first + stride * j)]
    return result * (2 / count)
