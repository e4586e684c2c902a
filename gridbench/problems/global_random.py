"""The generators behind `np.random` and `random`, from which users' code may draw."""

import ctypes
import io
import random
import struct
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import compress
from typing import Any

import numpy as np

_NUMPY = struct.Struct("<2496s2Id")  # Key, position, and a normal deviate that may be in hand.
_KeyAndPosition = ctypes.c_char * 2500
_PYTHON = struct.Struct("<625I?d")
_PARTS = slice(0, 2496), slice(2496, 2512), slice(2512, 5008), slice(5008, None)
"""Each generator's key, which few draws change, and the rest of its state."""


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

    Asking NumPy is slow, and so is packing Python's state. Each is done only after a draw.
    """

    def __init__(self) -> None:
        self._generator: Any = None
        self._live_memory: Any = None
        self._memory = self._numpy = self._python = b""
        self._python_state: tuple[Any, ...] = ()

    def read(self) -> bytes:
        return self._read_numpy() + self._read_python()

    def _read_numpy(self) -> bytes:
        generator: Any = np.random.get_bit_generator()  # type: ignore[attr-defined]
        if generator is not self._generator:
            self._generator = generator
            self._live_memory = _KeyAndPosition.from_address(generator.ctypes.state_address)
        if (memory := self._live_memory.raw) != self._memory:
            state: Any = np.random.get_state()
            _, key, position, has_normal, normal = state
            self._numpy = _NUMPY.pack(key.tobytes(), position, has_normal, normal)
            self._memory = b"" if has_normal else memory  # Drawing that one changes no memory.
        return self._numpy

    def _read_python(self) -> bytes:
        if (state := random.getstate()) != self._python_state:
            _, words, normal = self._python_state = state
            self._python = _PYTHON.pack(*words, normal is not None, normal or 0.0)
        return self._python


def set_global_state(state: bytes) -> None:
    key, position, has_normal, normal = _NUMPY.unpack_from(state)
    np.random.set_state(("MT19937", np.frombuffer(key, np.uint32), position, has_normal, normal))
    *words, has_normal, normal = _PYTHON.unpack_from(state, _NUMPY.size)
    random.setstate((3, tuple(words), normal if has_normal else None))


def noise_of(state: bytes) -> str:
    """A short name that tells this state from others."""
    return str(zlib.crc32(state))


def state_change(before: bytes, after: bytes) -> bytes:
    """A flag for each part of the state, and then the new value of each part that changed."""
    flags = [before[part] != after[part] for part in _PARTS]
    return bytes(flags) + b"".join([after[part] for part in compress(_PARTS, flags)])


def state_after(before: bytes, change: bytes) -> bytes:
    state, values = bytearray(before), io.BytesIO(change)
    for part in compress(_PARTS, values.read(len(_PARTS))):
        state[part] = values.read(len(state[part]))
    return bytes(state)
