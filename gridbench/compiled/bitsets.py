"""Sets of small integers as rows of 64-bit words."""

from typing import Any

import numba
import numpy as np
from numba import types
from numba.extending import intrinsic

from gridbench.arrays import Words
from gridbench.compiled.kernel import step


@intrinsic
def _count_bits(typing_context: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.ctpop(values[0])

    return types.int64(types.uint64), generate


count_bits: Any = (lambda word: int(word).bit_count()) if numba.config.DISABLE_JIT else _count_bits


@step
def word_count(members: int) -> int:
    return (members + 63) >> 6


@step
def bit(member: int) -> np.uint64:
    """The member's bit within word `member >> 6`."""
    return np.uint64(1) << np.uint64(member & 63)


@step
def pop_lowest(word: np.uint64) -> tuple[int, np.uint64]:
    """The position of the lowest set bit, and the word without it."""
    less_one = word - np.uint64(1)
    return count_bits(less_one & ~word), word & less_one


@step
def count_shared(a: Words, b: Words) -> int:
    shared = 0
    for w in range(len(a)):
        shared += count_bits(a[w] & b[w])
    return shared
