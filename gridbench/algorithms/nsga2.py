"""NSGA-II, and the loop that its variants share."""

from collections.abc import Iterator

from gridbench.algorithms.base import Genetic
from gridbench.algorithms.run import Run
from gridbench.arrays import Floats, Ints
from gridbench.operators.crowding import in_rank_order, objective_crowding
from gridbench.operators.dominance import front_ranks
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
            rank = self.rank(merged.f)
            spacing = self.spacing(merged, rank, run)
            best = self.order(rank, spacing, run)[: self.population]
            population = merged[best]
            yield population
            parents = ranked_tournament(rank[best], spacing[best], self.population, run.words)
            merged = population + run.evaluate(self.vary(population.x, parents, run))

    def rank(self, f: Floats) -> Ints:
        return front_ranks(f, self.population)

    def spacing(self, merged: Population, rank: Ints, run: Run) -> Floats:
        """What orders the members of one rank; larger is better."""
        return objective_crowding(merged.f, rank)

    def order(self, rank: Ints, spacing: Floats, run: Run) -> Ints:
        return in_rank_order(rank, -spacing)
