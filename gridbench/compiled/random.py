"""Random numbers for kernels: NumPy's SFC64, advanced in place on its four words of state.

Handing a NumPy generator to a kernel costs about as much as half a generation of NSGA-II.
"""

import math

import numpy as np

from gridbench.arrays import Words
from gridbench.compiled.kernel import kernel, step

_U = np.uint64


class Random(np.random.Generator):
    """A NumPy generator that also carries `words`, an independent stream for kernels."""

    def __init__(self, seed: int) -> None:
        for_python, for_kernels = np.random.SeedSequence(seed).spawn(2)
        super().__init__(np.random.SFC64(for_python))
        self.words: Words = np.array(np.random.SFC64(for_kernels).state["state"]["state"])


@step
def random_bits(words: Words) -> np.uint64:
    a, b, c, counter = words[0], words[1], words[2], words[3]
    drawn: np.uint64 = a + b + counter
    words[0] = b ^ (b >> _U(11))
    words[1] = c + (c << _U(3))
    words[2] = ((c << _U(24)) | (c >> _U(40))) + drawn
    words[3] = counter + _U(1)
    return drawn


@step
def uniform(words: Words) -> float:
    """A draw from [0, 1)."""
    return float(np.int64(random_bits(words) >> _U(11))) * 2.0**-53


@kernel
def fill_bits(out: Words, words: Words) -> None:
    own = words.copy()  # Known not to overlap `out`, so the state stays in registers.
    for i in range(len(out)):
        out[i] = random_bits(own)
    for w in range(4):
        words[w] = own[w]


@step
def below(count: int, words: Words) -> int:
    """A draw from 0 .. count - 1."""
    return int(uniform(words) * count)


@step
def two_below(count: int, words: Words) -> tuple[int, int]:
    """Two different draws from 0 .. count - 1."""
    first, second = below(count, words), below(count - 1, words)
    return first, second + (second >= first)


@step
def normal(words: Words) -> float:
    """A standard normal draw (Box and Muller)."""
    radius = math.sqrt(-2.0 * math.log(1.0 - uniform(words)))
    return radius * math.cos(2.0 * math.pi * uniform(words))
