"""Sums over a solution's variables, written so that they vectorise.

A compiler may not reorder a sum, so a loop that adds as it goes stays scalar. A formula therefore
writes its terms into spare room at the end of its `data`, and then adds them up.
"""

from typing import cast

import numba
import numpy as np
from numpy.typing import ArrayLike

from gridbench.arrays import Floats
from gridbench.compiled.kernel import Function, inline


def slicer(function: Function) -> Function:
    """For a function that returns a slice, which a `step` cannot: it is pasted into its caller."""
    return cast(Function, numba.njit(inline="always")(function))


def with_room(constants: ArrayLike, size: int) -> Floats:
    return np.append(constants, np.zeros(size))


@slicer
def room(data: Floats, size: int) -> Floats:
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
