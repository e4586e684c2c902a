"""DN-NSGA-II."""

import numpy as np

from gridbench.arrays import Floats, Ints, RngState
from gridbench.compiled.kernel import kernel
from gridbench.compiled.random import below
from gridbench.compiled.rows import columns_of, squared_distances
from gridbench.operators.crowding import in_rank_order, objective_crowding
from gridbench.operators.dominance import front_ranks
from gridbench.operators.population import Population
from gridbench.search.genetic import Genetic
from gridbench.search.run import Run


class DnNsga2(Genetic):
    """NSGA-II with niches in decision space, the usual baseline on multimodal problems.

    Liang, Yue and Qu, IEEE CEC 2016.

    The last front is cut by crowding distance over the variables, and a tournament is between
    neighbours. As in PlatEMO, half a population of children is made in each generation, by both
    SBX and mutation; the authors' code applies one or the other. As in the authors' code, the
    members that are drawn for a tournament all differ. Distances are in the variables' own units.
    """

    permutations = False

    def mate(self, population: Population, run: Run) -> Ints:
        rank = front_ranks(population.f, len(population))
        spacing, half = objective_crowding(population.f, rank), max(self.population // 2, 2)
        return niche_tournament(population.x, rank, spacing, half, half, run._rng_state)

    def survive(self, merged: Population, run: Run) -> Ints:
        rank = front_ranks(merged.f, self.population)
        return in_rank_order(rank, objective_crowding(merged.x, rank))[: self.population]


@kernel
def niche_tournament(
    x: Floats, rank: Ints, spacing: Floats, drawn: int, count: int, rng: RngState
) -> Ints:
    """Pick `count` parents. Of `drawn` members, the first meets the one that is nearest to it."""
    columns, order, squares = columns_of(x), np.arange(len(x)), np.empty(len(x))
    winners = np.empty(count, np.int64)
    for turn in range(count):
        for place in range(min(drawn, len(x))):
            other = place + below(len(x) - place, rng)
            order[place], order[other] = order[other], order[place]
        a, b, least = order[0], order[0], np.inf
        squared_distances(columns, x[a], squares)
        for member in order[1:drawn]:
            if squares[member] < least:
                b, least = member, squares[member]
        b_wins = rank[b] < rank[a] or (rank[b] == rank[a] and spacing[b] > spacing[a])
        winners[turn] = b if b_wins else a
    return winners
