"""NSGA-II, and the crowded comparison that its variants share."""

import numpy as np

from gridbench.arrays import Floats, Ints, RngState
from gridbench.compiled.kernel import kernel, wrapper
from gridbench.compiled.rows import sorted_columns
from gridbench.operators.crowding import INFINITE_ENDS, crowding, in_rank_order, objective_crowding
from gridbench.operators.dominance import front_ranks, is_large, ranks_of_sorted
from gridbench.operators.population import Population
from gridbench.operators.selection import ranked_tournament
from gridbench.search.genetic import Genetic
from gridbench.search.run import Run

Selection = tuple[Ints, Floats]
"""The survivors, best first; and for every candidate a row of its rank and its spacing."""


class Nsga2(Genetic):
    """Non-dominated sorting genetic algorithm II.

    Deb, Pratap, Agarwal and Meyarivan, IEEE TEVC 6(2), 2002.

    As in PlatEMO: every pair is crossed (the paper crosses 90%), tournaments draw with
    replacement, and they reuse the distances found before the last front was cut. Ties in the
    cut go to parents, and an objective with no range adds no distance. Until a whole population
    is feasible, tournaments follow constrained domination but ignore the distances.
    """

    def mate(self, population: Population, run: Run) -> Ints:
        fitness = population._fitness
        if fitness is None:
            fitness = self.select(population, run)[1]
        return _crowded_tournament(fitness, self.population, run._rng_state)

    def survive(self, merged: Population, run: Run) -> Ints:
        survivors, merged._fitness = self.select(merged, run)
        return survivors

    def select(self, merged: Population, run: Run) -> Selection:
        if not is_large(merged.f):
            return _select(merged.f, self.population)
        rank = front_ranks(merged.f, self.population)
        return crowded_selection(rank, objective_crowding(merged.f, rank), self.population)

    def _first_population(self, population: Population, run: Run) -> Population:
        return population[Nsga2.survive(self, population, run)]


@kernel
def _select(f: Floats, keep: int) -> Selection:
    """Sort into fronts, crowd and cut in one call, which is quicker for usual sizes."""
    columns, orders = sorted_columns(f)
    rank = ranks_of_sorted(columns, orders, keep)
    return crowded_selection(rank, crowding(columns, orders, rank, *INFINITE_ENDS), keep)


@wrapper
def crowded_selection(rank: Ints, spacing: Floats, keep: int) -> Selection:
    """Select by the crowded comparison: lower rank, then larger spacing."""
    fitness = np.empty((len(rank), 2))
    for i in range(len(rank)):
        fitness[i, 0], fitness[i, 1] = rank[i], spacing[i]
    return in_rank_order(rank, spacing)[:keep], fitness


@kernel
def _crowded_tournament(fitness: Floats, count: int, rng: RngState) -> Ints:
    rank, spacing = np.empty(len(fitness), np.int64), np.empty(len(fitness))
    for i in range(len(fitness)):
        rank[i], spacing[i] = fitness[i, 0], fitness[i, 1]
    return ranked_tournament(rank, spacing, count, rng)
