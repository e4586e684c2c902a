"""Keeping integer, binary and choice variables whole."""

import numpy as np

from gridbench.arrays import Floats, Ints, RngState
from gridbench.compiled.bitsets import bit
from gridbench.compiled.kernel import kernel, step
from gridbench.compiled.random import uniform
from gridbench.problems.variables import BINARY, REAL


@step
def rounded(value: float, rng: RngState) -> float:
    """Up with the chance of its fraction, so that steps too small to round still add up."""
    whole = float(np.floor(value))
    return whole + (1.0 if value > whole and uniform(rng) < value - whole else 0.0)


@step
def round_whole(rows: Floats, kinds: Ints, rng: RngState) -> None:
    for i in range(len(rows) if len(kinds) else 0):
        for j in range(len(kinds)):
            if kinds[j] != REAL:
                rows[i, j] = rounded(rows[i, j], rng)


@step
def exchange_unordered(
    one: Floats, other: Floats, kinds: Ints, offset: int, chosen: np.uint64
) -> np.uint64:
    """Exchange the `chosen` variables from `offset` on that have nothing between their values.

    Gives the rest of `chosen`.
    """
    for j in range(offset, min(offset + 64, len(kinds))):
        if kinds[j] >= BINARY and chosen & bit(j):
            one[j], other[j], chosen = other[j], one[j], chosen ^ bit(j)
    return chosen


@kernel
def _round_rows(rows: Floats, kinds: Ints, rng: RngState) -> None:
    round_whole(rows, kinds, rng)


def made_whole(x: Floats, kinds: Ints, rng: RngState) -> Floats:
    """Round `x` in place, after a move that knows only real numbers."""
    if len(kinds):
        _round_rows(x, kinds, rng)
    return x
