"""NSGA-II, and the loop that its variants share."""

from collections.abc import Iterator

from gridbench.algorithms.base import Genetic
from gridbench.algorithms.run import Run
from gridbench.arrays import Floats, Ints
from gridbench.compiled.tables import Sorted, sorted_columns
from gridbench.operators.crowding import INFINITE_ENDS, crowding, in_rank_order
from gridbench.operators.dominance import ranks_of_sorted
from gridbench.operators.population import Population
from gridbench.operators.selection import ranked_tournament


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
            objectives = sorted_columns(merged.f)
            rank = self.rank(objectives)
            spacing = self.spacing(merged, objectives, rank, run)
            best = self.order(rank, spacing, run)[: self.population]
            population = merged[best]
            yield population
            parents = ranked_tournament(rank[best], spacing[best], self.population, run.words)
            merged = population + run.evaluate(self.vary(population.x, parents, run))

    def rank(self, objectives: Sorted) -> Ints:
        return ranks_of_sorted(*objectives, self.population)

    def spacing(self, merged: Population, objectives: Sorted, rank: Ints, run: Run) -> Floats:
        """What orders the members of one rank; larger is better."""
        return crowding(*objectives, rank, *INFINITE_ENDS)

    def order(self, rank: Ints, spacing: Floats, run: Run) -> Ints:
        return in_rank_order(rank, -spacing)
