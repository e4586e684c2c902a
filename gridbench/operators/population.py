"""A set of evaluated solutions."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from gridbench.arrays import INDEX, Flags, Floats
from gridbench.problems.constraints import is_feasible


@dataclass(slots=True, eq=False)
class Population:
    """Variables `x`, shape (N, n), and objectives `f`, shape (N, M).

    `a + b` joins two populations; `a[rows]` picks by indices, a mask or a slice.
    """

    x: Floats
    f: Floats
    _fitness: Floats | None = field(default=None, repr=False)
    """Each row's fitness, which a built-in's `survive` leaves here for the next `mate`."""

    @property
    def feasible(self) -> Flags:
        """A mask of the rows that hold true objectives, and not a stand-in for a violation."""
        return is_feasible(self.f)

    def __len__(self) -> int:
        return len(self.f)

    def __add__(self, other: "Population") -> "Population":
        return Population(np.concatenate((self.x, other.x)), np.concatenate((self.f, other.f)))

    def __getitem__(self, rows: Any) -> "Population":
        if not (type(rows) is np.ndarray and rows.dtype == INDEX and rows.ndim == 1):
            rows = np.arange(len(self))[rows].reshape(-1)
        fitness = None if self._fitness is None else self._fitness.take(rows, 0)
        return Population(self.x.take(rows, 0), self.f.take(rows, 0), fitness)

    def copy(self) -> "Population":
        return Population(self.x.copy(), self.f.copy())
