"""NSGA-II, and the loop that its variants share."""

from collections.abc import Iterator

import numpy as np

from gridbench.arrays import Floats, Ints, Words
from gridbench.compiled.kernel import kernel
from gridbench.compiled.rows import sorted_columns
from gridbench.operators.crowding import INFINITE_ENDS, crowding, in_rank_order
from gridbench.operators.dominance import ranks_of_sorted
from gridbench.operators.population import Population
from gridbench.operators.selection import ranked_tournament
from gridbench.search.algorithm import Genetic
from gridbench.search.run import Run

Selection = tuple[Ints, Ints]
"""The survivors among the merged population, and the parents among the survivors."""


class Nsga2(Genetic):
    """Non-dominated sorting genetic algorithm II.

    Deb, Pratap, Agarwal and Meyarivan, IEEE TEVC 6(2), 2002.

    As in PlatEMO: every pair is crossed (the paper crosses 90%), tournaments draw with
    replacement, and they reuse the distances found before the last front was cut. Ties in the
    cut go to parents, and an objective with no range adds no distance.
    """

    def search(self, run: Run) -> Iterator[Population]:
        merged = run.sample(self.population)
        while True:
            survivors, parents = self.select(merged, run)
            population = merged[survivors]
            yield population
            merged = population + run.evaluate(self.vary(population.x, parents, run))

    def select(self, merged: Population, run: Run) -> Selection:
        return _select(merged.f, self.population, run.words)


@kernel
def _select(f: Floats, keep: int, words: Words) -> Selection:
    columns, orders = sorted_columns(f)
    rank = ranks_of_sorted(columns, orders, keep)
    return crowded_selection(rank, crowding(columns, orders, rank, *INFINITE_ENDS), keep, words)


@kernel
def crowded_selection(rank: Ints, spacing: Floats, keep: int, words: Words) -> Selection:
    """Survival and mating by the crowded comparison: lower rank, then larger spacing."""
    survivors = in_rank_order(rank, spacing)[:keep]
    kept_rank, kept_spacing = np.empty(len(survivors), np.int64), np.empty(len(survivors))
    for i in range(len(survivors)):
        kept_rank[i], kept_spacing[i] = rank[survivors[i]], spacing[survivors[i]]
    return survivors, ranked_tournament(kept_rank, kept_spacing, keep, words)
