"""The generators behind `np.random` and `random`, from which users' code may draw."""

import ctypes
import random
import struct
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

_NUMPY = struct.Struct("<2496s2Id")  # Key, position, and a normal deviate that may be in hand.
_KEY_AND_POSITION = 2500
_PYTHON = struct.Struct("<625I?d")


def seed_global_generators(seed: int | Sequence[int]) -> None:
    words = np.random.SeedSequence(seed).generate_state(4)
    np.random.seed(words[:2])
    random.seed(words[2:].tobytes())


@contextmanager
def global_generators_seeded(seed: int) -> Iterator[None]:
    """Seed both for the block, so that users' code repeats, and then put them back as they were."""
    before = np.random.get_state(), random.getstate()
    seed_global_generators(seed)
    try:
        yield
    finally:
        np.random.set_state(before[0])
        random.setstate(before[1])


class StateReader:
    """Reads the state of both generators, as bytes that always have the same length.

    Asking NumPy is slow. So its last answer is used again if its generator's memory is unchanged.
    """

    def __init__(self) -> None:
        self._memory = self._numpy = b""

    def read(self) -> bytes:
        generator: Any = np.random.get_bit_generator()  # type: ignore[attr-defined]
        memory = ctypes.string_at(generator.ctypes.state_address, _KEY_AND_POSITION)
        if memory != self._memory:
            state: Any = np.random.get_state()
            _, key, position, has_normal, normal = state
            self._numpy = _NUMPY.pack(key.tobytes(), position, has_normal, normal)
            self._memory = b"" if has_normal else memory  # Drawing that one changes no memory.
        _, words, normal = random.getstate()
        return self._numpy + _PYTHON.pack(*words, normal is not None, normal or 0.0)


def set_global_state(state: bytes) -> None:
    key, position, has_normal, normal = _NUMPY.unpack_from(state)
    np.random.set_state(("MT19937", np.frombuffer(key, np.uint32), position, has_normal, normal))
    *words, has_normal, normal = _PYTHON.unpack_from(state, _NUMPY.size)
    random.setstate((3, tuple(words), normal if has_normal else None))
