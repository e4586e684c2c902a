"""NSGA-II for multimodal problems: other crowding measures, and neighbourhood-based mutation."""

from typing import Literal

import numpy as np
from pydantic import Field

from gridbench.algorithms.nsga2 import Nsga2, Selection, crowded_selection
from gridbench.arrays import Floats, Ints
from gridbench.compiled.kernel import kernel
from gridbench.grid.coordinates import MAX_DIV
from gridbench.grid.decision_space import grid_crowding
from gridbench.operators.crowding import decision_crowding, objective_crowding, weighted_crowding
from gridbench.operators.dominance import front_ranks
from gridbench.operators.population import Population
from gridbench.operators.variation import group_memberships, mutate_rows, mutation_skip, offspring
from gridbench.search.algorithm import GridUse
from gridbench.search.run import Run


class CdDec(Nsga2):
    """NSGA-II with crowding distance in decision space and neighbourhood-based mutation.

    Javadi, Zille and Mostaghim, GECCO 2019, as described by Javadi et al., CEC 2020.

    After crossover each child forms a group with its nearest other children, in raw variables,
    and every group is mutated, so a child is mutated once for each group that it is in. The ends
    of a variable get twice the gap to their neighbour, and a variable with no range adds nothing.
    """

    neighbours: int = Field(20, ge=0, description="Size of a mutation group; 0 is plain mutation.")

    def select(self, merged: Population, run: Run) -> Selection:
        rank = front_ranks(merged.f, self.population)
        spacing, order = self.spacing(merged, rank, run), self.tie_order(len(merged), run)
        return _selection_in(order, rank, spacing, self.population)

    def tie_order(self, count: int, run: Run) -> Ints:
        return np.arange(count)

    def spacing(self, merged: Population, rank: Ints, run: Run) -> Floats:
        """What orders the members of one rank; larger is better."""
        return decision_crowding(merged.x, rank)

    def _offspring(self, x: Floats, parents: Ints, run: Run) -> Floats:
        variation = self.variation(run)
        crossover_only = variation._replace(mutation_skip=mutation_skip(0))
        children = offspring(x, parents, crossover_only, run._rng_state)
        groups = group_memberships(children, min(self.neighbours, self.population))
        mutate_rows(children, groups, variation, run._rng_state)
        return children


@kernel
def _selection_in(order: Ints, rank: Ints, spacing: Floats, keep: int) -> Selection:
    """Select as `crowded_selection` does, with ties settled by `order`."""
    ranks, spacings = np.empty(len(order), np.int64), np.empty(len(order))
    for place, i in enumerate(order):
        ranks[place], spacings[place] = rank[i], spacing[i]
    survivors, fitness = crowded_selection(ranks, spacings, keep)
    for place in range(len(survivors)):
        survivors[place] = order[survivors[place]]
    for i in range(len(order)):
        fitness[i, 0], fitness[i, 1] = rank[i], spacing[i]
    return survivors, fitness


class Wscd(CdDec):
    """NSGA-II with a weighted sum of the crowding distances in both spaces.

    Javadi, Zille and Mostaghim, GECCO 2019, as described by Javadi et al., CEC 2020.

    Mutation is that of `nsga2-cddec`. The weights are equal. Each distance is normalised within
    its front by Eq. 3 of the 2020 paper, and the ends of an objective add 1, not infinity.
    """

    def spacing(self, merged: Population, rank: Ints, run: Run) -> Floats:
        return weighted_crowding(merged.x, merged.f, rank)


class Gr(CdDec):
    """NSGA-II with grid-based crowding distance (Gr) in decision space.

    Javadi, Ramirez-Atencia and Mostaghim, IEEE CEC 2020, Algorithm 1.

    Lines 10 and 11 get the absolute value that the text's Manhattan distance calls for. Where
    the paper is silent: the grid spans the front, a repeated solution counts as a neighbour, Gr
    is found once per front and serves in mating too, and ties are broken at random. Mutation is
    that of `nsga2-cddec`.
    """

    div: int = Field(20, ge=1, le=MAX_DIV, description="Grid divisions per variable.")
    extent: Literal["front", "bounds"] = Field("front", description="What the grid spans.")

    def grid_used(self) -> GridUse | None:
        return GridUse("variables", padded=False, div=self.div) if self.extent == "front" else None

    def spacing(self, merged: Population, rank: Ints, run: Run) -> Floats:
        corners = run._bounds if self.extent == "bounds" else run._bounds[:0]
        # The paper minimises Gr / CD. Maximising CD / Gr is the same, and never divides by 0.
        density = grid_crowding(merged.x, rank, self.div, corners)  # Algorithm 1
        return self.distance(merged, rank) / density

    def distance(self, merged: Population, rank: Ints) -> Floats:
        return np.ones(len(merged))

    def tie_order(self, count: int, run: Run) -> Ints:
        return run.rng.permutation(count)


class GrCdDec(Gr):
    """`nsga2-gr` with Gr divided by the crowding distance in decision space.

    Javadi, Ramirez-Atencia and Mostaghim, IEEE CEC 2020.

    Gr is normalised before the division. The rest is as in `nsga2-gr` and `nsga2-cddec`.
    """

    def distance(self, merged: Population, rank: Ints) -> Floats:
        return decision_crowding(merged.x, rank)


class GrCdObj(Gr):
    """`nsga2-gr` with Gr divided by the crowding distance in objective space.

    Javadi, Ramirez-Atencia and Mostaghim, IEEE CEC 2020.

    Gr is normalised before the division. The ends of each objective always survive.
    """

    def distance(self, merged: Population, rank: Ints) -> Floats:
        return objective_crowding(merged.f, rank)


class GrCdWs(Gr):
    """`nsga2-gr` with Gr divided by the weighted sum of both crowding distances.

    Javadi, Ramirez-Atencia and Mostaghim, IEEE CEC 2020.

    Gr is normalised before the division. The rest is as in `nsga2-gr` and `nsga2-wscd`.
    """

    def distance(self, merged: Population, rank: Ints) -> Floats:
        return weighted_crowding(merged.x, merged.f, rank)
