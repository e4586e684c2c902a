"""Random numbers for kernels: NumPy's SFC64, advanced in place on its four words of state.

Handing a NumPy generator to a kernel costs about as much as half a generation of NSGA-II.
"""

import math
from typing import Any

import numpy as np

from gridbench.arrays import Ints, RngState
from gridbench.compiled.kernel import step
from gridbench.compiled.maths import cospi, log
from gridbench.errors import InputError

_U = np.uint64


class Random(np.random.Generator):
    """A NumPy generator that also carries `kernel_state`, a second stream for kernels."""

    def __init__(self, seed: int) -> None:
        for_python, for_kernels = np.random.SeedSequence(seed).spawn(2)
        super().__init__(np.random.SFC64(for_python))
        self.kernel_state: RngState = np.array(np.random.SFC64(for_kernels).state["state"]["state"])

    def spawn(self, n_children: int) -> list[np.random.Generator]:
        return [np.random.Generator(child) for child in self.bit_generator.spawn(n_children)]

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored, (self.bit_generator, self.kernel_state)


def _restored(bit_generator: np.random.BitGenerator, state: RngState) -> Random:
    rng = Random.__new__(Random)
    np.random.Generator.__init__(rng, bit_generator)
    rng.kernel_state = state
    return rng


def kernel_state_of(rng: np.random.Generator) -> RngState:
    """A run's own stream for kernels, or a new one drawn from any other NumPy generator."""
    if isinstance(rng, Random):
        return rng.kernel_state
    if not isinstance(rng, np.random.Generator):
        raise InputError(f"rng must be a NumPy generator, such as run.rng; not {rng!r:.60}")
    return rng.integers(2**64, size=4, dtype=np.uint64)


@step
def random_bits(state: RngState) -> np.uint64:
    a, b, c, counter = state[0], state[1], state[2], state[3]
    drawn: np.uint64 = a + b + counter
    state[0] = b ^ (b >> _U(11))
    state[1] = c + (c << _U(3))
    state[2] = ((c << _U(24)) | (c >> _U(40))) + drawn
    state[3] = counter + _U(1)
    return drawn


@step
def uniform(state: RngState) -> float:
    """A draw from [0, 1)."""
    return float(np.int64(random_bits(state) >> _U(11))) * 2.0**-53


@step
def below(count: int, state: RngState) -> int:
    """A draw from 0 .. count - 1."""
    return int(uniform(state) * count)


@step
def two_below(count: int, state: RngState) -> tuple[int, int]:
    """Two different draws from 0 .. count - 1."""
    first, second = below(count, state), below(count - 1, state)
    return first, second + (second >= first)


@step
def draw_out(pool: Ints, count: int, state: RngState) -> int:
    """Draw one of the first `count` entries, and leave the others in the first `count - 1`."""
    place = below(count, state)
    drawn, pool[place] = pool[place], pool[count - 1]
    return int(drawn)


@step
def normal(state: RngState) -> float:
    """A standard normal draw (Box and Muller)."""
    radius = math.sqrt(-2.0 * log(1.0 - uniform(state)))
    return float(radius * cospi(2.0 * uniform(state)))
