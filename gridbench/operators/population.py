"""A set of evaluated solutions."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from gridbench.arrays import Floats

_INDEX = np.dtype(np.int64)


@dataclass(slots=True, eq=False)
class Population:
    """Variables `x`, shape (N, n), and objectives `f`, shape (N, M).

    `a + b` joins two populations; `a[rows]` picks by indices, a mask or a slice.
    """

    x: Floats
    f: Floats
    _standing: Floats | None = field(default=None, repr=False)
    """What a built-in's `survive` found out about each row, kept with it for the next `mate`."""

    def __len__(self) -> int:
        return len(self.f)

    def __add__(self, other: "Population") -> "Population":
        return Population(np.concatenate((self.x, other.x)), np.concatenate((self.f, other.f)))

    def __getitem__(self, rows: Any) -> "Population":
        if not (type(rows) is np.ndarray and rows.dtype == _INDEX and rows.ndim == 1):
            rows = np.arange(len(self))[rows].reshape(-1)
        standing = None if self._standing is None else self._standing.take(rows, 0)
        return Population(self.x.take(rows, 0), self.f.take(rows, 0), standing)

    def copy(self) -> "Population":
        return Population(self.x.copy(), self.f.copy())
