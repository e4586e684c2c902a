"""The generators behind `np.random` and `random`, from which users' code may draw."""

import random
import struct
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

_NUMPY = struct.Struct("<2496s2Id")  # Key, position, and a normal deviate that may be in hand.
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


def global_state() -> bytes:
    """The state of both generators, which always has the same length."""
    numpy_state: Any = np.random.get_state()
    _, key, *rest = numpy_state
    _, words, normal = random.getstate()
    python_state = _PYTHON.pack(*words, normal is not None, normal or 0.0)
    return _NUMPY.pack(key.tobytes(), *rest) + python_state


def set_global_state(state: bytes) -> None:
    key, position, has_normal, normal = _NUMPY.unpack_from(state)
    np.random.set_state(("MT19937", np.frombuffer(key, np.uint32), position, has_normal, normal))
    *words, has_normal, normal = _PYTHON.unpack_from(state, _NUMPY.size)
    random.setstate((3, tuple(words), normal if has_normal else None))
