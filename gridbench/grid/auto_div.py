"""`div: auto`: a grid that tries a coarser and a finer form of itself, and moves to the better.

Too coarse a grid cannot tell neighbours apart. Too fine a one has no neighbours, and selects by
convergence alone. Either way the survivors cover the candidates badly, which a run can measure.
"""

from dataclasses import dataclass

import numpy as np

from gridbench.arrays import Floats, Ints
from gridbench.compiled.kernel import kernel
from gridbench.compiled.maths import log
from gridbench.compiled.rows import scaled_columns
from gridbench.grid.grea import pick_from_front

_START, _LEAST, _MOST_PER_MEMBER = 12.0, 4.0, 0.6
_PERIOD = 4  # Generations between comparisons, each of which costs two more selections.
_TRIED = 1.3  # The factor between the present grid and each of the two that are compared.
_PULL = 0.15  # Towards the coarsest grid: a fine one must earn its place.
_LEAD_WEIGHT = 0.04


@dataclass
class AutoDiv:
    population: int
    value: float = _START
    generations: int = 0

    @property
    def div(self) -> int:
        return round(self.value)

    def pick(self, front: Floats, places: int) -> Ints:
        """Cut a front as GrEA does, after learning from it."""
        self._adapt(front, places)
        return pick_from_front(front, places, self.div)

    def _adapt(self, front: Floats, places: int) -> None:
        self.generations += 1
        if self.generations % _PERIOD or 2 * places < self.population:
            return
        columns = scaled_columns(front)
        if np.median(columns.max(axis=0)) < 0.5:
            # Outliers stretch the grid, and most points share its best corner. Coverage would
            # then call for ever finer grids, which end by collapsing the population.
            self.value = float(np.sqrt(self.value * _START))
            return
        coarser, finer = (
            _uncovered(columns, pick_from_front(front, places, round(div)))
            for div in (self.value / _TRIED, self.value * _TRIED)
        )
        step = float(np.sqrt(_TRIED))
        moved = self.value * step if _finer_wins(coarser, finer, self.value) else self.value / step
        self.value = min(max(moved, _LEAST), max(_MOST_PER_MEMBER * self.population, 2 * _START))


@kernel
def _finer_wins(coarser: float, finer: float, div: float) -> bool:
    return bool(log((coarser + 1e-12) / (finer + 1e-12)) > _PULL * log(div / _LEAST))


@kernel
def _uncovered(columns: Floats, chosen: Ints) -> float:
    """The sum of each point's distance to the nearest chosen one.

    As in IGD+, an objective in which the chosen point leads hardly counts.
    """
    m, n = columns.shape
    nearest, distances = np.full(n, np.inf), np.empty(n)
    for member in chosen:
        for i in range(n):
            distances[i] = 0.0
        for k in range(m):
            own = columns[k, member]
            for i in range(n):
                gap = own - columns[k, i]
                distances[i] += gap * gap * (1.0 if gap > 0.0 else _LEAD_WEIGHT)
        for i in range(n):
            nearest[i] = distances[i] if distances[i] < nearest[i] else nearest[i]
    total = 0.0
    for i in range(n):
        total += np.sqrt(nearest[i])
    return total
