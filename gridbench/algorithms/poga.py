"""POGA."""

import numpy as np

from gridbench.algorithms.nsga2 import Nsga2, Selection, crowded_selection
from gridbench.arrays import Floats, Ints
from gridbench.compiled.kernel import kernel
from gridbench.compiled.rows import Sorted, sorted_columns
from gridbench.operators.crowding import INFINITE_ENDS, crowding
from gridbench.operators.dominance import ranks_of_sorted
from gridbench.operators.population import Population
from gridbench.search.run import Run


class Poga(Nsga2):
    """NSGA-II with the first front ranked by preference order.

    di Pierro, Khu and Savic, IEEE TEVC 11(1), 2007.

    This is the paper's variant PO_k; the GrEA paper does not say which it used. Crowding is taken
    within each resulting rank, and the ranks serve in both mating and survival.
    """

    def select(self, merged: Population, run: Run) -> Selection:
        objectives = sorted_columns(merged.f)
        rank = preference_ranks(objectives, self.population)
        spacing = crowding(*objectives, rank, *INFINITE_ENDS)
        return crowded_selection(rank, spacing, self.population)


def preference_ranks(objectives: Sorted, enough: int) -> Ints:
    rank = ranks_of_sorted(*objectives, enough)
    first = rank == 0
    order = efficiency_orders(objectives[0].compress(first, axis=1))
    sub_rank = (np.bincount(order) > 0).cumsum()[order] - 1
    rank += sub_rank.max()
    rank[first] = sub_rank
    return rank


@kernel
def efficiency_orders(columns: Floats) -> Ints:
    """The least k for which no other point dominates a point on any k of the objectives."""
    n = columns.shape[1]
    order, no_worse, better = np.empty(n, np.int64), np.empty(n, np.int64), np.empty(n, np.int64)
    for i in range(n):
        for j in range(n):
            no_worse[j] = better[j] = 0
        for k in range(len(columns)):
            own = columns[k, i]
            for j in range(n):
                no_worse[j] += columns[k, j] <= own
                better[j] |= columns[k, j] < own
        widest = 0
        for j in range(n):
            widest = max(widest, no_worse[j] * better[j])
        order[i] = widest + 1
    return order
