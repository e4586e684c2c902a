"""IBEA."""

from typing import Literal

import numpy as np
from pydantic import Field

from gridbench.arrays import Floats, Ints
from gridbench.compiled.kernel import kernel, step
from gridbench.compiled.maths import exp2, log
from gridbench.compiled.rows import indices_of, scaled_columns
from gridbench.compiled.sorting import argmin, extremes
from gridbench.operators.population import Population
from gridbench.operators.selection import merit_tournament
from gridbench.search.genetic import Genetic
from gridbench.search.run import Run


class Ibea(Genetic):
    """Indicator-based evolutionary algorithm, in its adaptive form.

    Zitzler and Kuenzli, PPSN VIII, 2004.

    Objectives are scaled once per generation, and there is one scale c for all pairs, as in the
    paper (PlatEMO has one per solution). The hypervolume form has its reference point at 2, as in
    jMetal. Of equally unfit members the first goes, and mating uses the fitness left by survival.
    """

    indicator: Literal["epsilon", "hypervolume"] = Field("epsilon", description="Binary indicator.")
    kappa: float = Field(0.05, ge=0.01, description="Fitness scaling factor.")

    bytes_per_pair = 8

    def mate(self, population: Population, run: Run) -> Ints:
        fitness = population._fitness
        if fitness is None:
            fitness = self._select(population.f, len(population), run)[1]
        return merit_tournament(fitness, self.population, run._rng_state)

    def survive(self, merged: Population, run: Run) -> Ints:
        kept, merged._fitness = self._select(merged.f, self.population, run)
        return kept

    def _select(self, f: Floats, keep: int, run: Run) -> tuple[Ints, Floats]:
        by_volume = self.indicator == "hypervolume"
        return select(f, keep, float(self.kappa), by_volume, run._scratch(len(f) ** 2))


@step
def _epsilon_row(columns: Floats, a: int, row: Floats) -> None:
    for b in range(len(row)):
        row[b] = -1.0
    for k in range(len(columns)):
        own = columns[k, a]
        for b in range(len(row)):
            gap = own - columns[k, b]
            row[b] = gap if gap > row[b] else row[b]


@step
def _volume_row(columns: Floats, volumes: Floats, a: int, row: Floats) -> None:
    for b in range(len(row)):
        row[b] = 1.0
    for k in range(len(columns)):
        own = columns[k, a]
        for b in range(len(row)):
            row[b] *= 2.0 - (own if own > columns[k, b] else columns[k, b])
    own = volumes[a]
    for b in range(len(row)):  # The shared volume is all of b's just when a is nowhere worse.
        row[b] = volumes[b] - (own if row[b] == volumes[b] else row[b])


@kernel
def select(
    f: Floats, keep: int, kappa: float, by_volume: bool, losses: Floats
) -> tuple[Ints, Floats]:
    """The rows that survive, and every row's final fitness. `losses` has room for n^2 numbers."""
    columns, n = scaled_columns(f), len(f)
    volumes, fitness, largest = np.empty(n), np.zeros(n), np.zeros(n)
    for a in range(n):
        volumes[a] = 1.0
        for k in range(len(columns)):
            volumes[a] *= 2.0 - columns[k, a]
    for a in range(n):
        row = losses[a * n : (a + 1) * n]
        if by_volume:
            _volume_row(columns, volumes, a, row)
        else:
            _epsilon_row(columns, a, row)
        for b in range(n):
            largest[b] = abs(row[b]) if abs(row[b]) > largest[b] else largest[b]
    c = extremes(largest)[1]
    scale = -1 / (log(2.0) * kappa * (c if c > 0.0 else 1.0))
    for a in range(n):
        row = losses[a * n : (a + 1) * n]
        for b in range(n):
            row[b] = exp2(max(row[b] * scale, -200.0))  # Clear of slow subnormal numbers.
        row[a] = 0.0
        for b in range(n):
            fitness[b] -= row[b]
    alive = np.empty(n, np.bool_)
    for _ in range(n - keep):
        victim = argmin(fitness)
        row = losses[victim * n : (victim + 1) * n]
        for b in range(n):
            fitness[b] += row[b]
        fitness[victim] = np.inf
    for a in range(n):
        alive[a] = fitness[a] < np.inf
        fitness[a] = fitness[a] if alive[a] else -np.inf
    return indices_of(alive), fitness
