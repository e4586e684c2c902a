"""Keeping integer, binary and choice variables whole."""

import numpy as np

from gridbench.arrays import Floats, Ints, Words
from gridbench.compiled.bitsets import bit
from gridbench.compiled.kernel import kernel, step
from gridbench.compiled.random import uniform
from gridbench.problems.variables import BINARY, REAL


@step
def rounded(value: float, words: Words) -> float:
    """Up with the chance of its fraction, so that steps too small to round still add up."""
    whole = float(np.floor(value))
    return whole + (1.0 if value > whole and uniform(words) < value - whole else 0.0)


@step
def round_whole(rows: Floats, kinds: Ints, words: Words) -> None:
    for i in range(len(rows) if len(kinds) else 0):
        for j in range(len(kinds)):
            if kinds[j] != REAL:
                rows[i, j] = rounded(rows[i, j], words)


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
def _round_rows(rows: Floats, kinds: Ints, words: Words) -> None:
    round_whole(rows, kinds, words)


def made_whole(x: Floats, kinds: Ints, words: Words) -> Floats:
    """Round `x` in place, after a move that knows only real numbers."""
    if len(kinds):
        _round_rows(x, kinds, words)
    return x
