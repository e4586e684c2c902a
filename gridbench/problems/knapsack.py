"""The multi-objective 0/1 knapsack problem (Zitzler and Thiele, 1999).

One selection of items goes into every knapsack, and each knapsack's profit is maximised. Profits
and weights are drawn from 10 to 100, and a capacity is half the weight of all items. An overweight
selection loses its least profitable items until it fits. The paper leaves the selection itself as
it was; here a run keeps the repaired one, so that every solution in a result fits.
The front is unknown, and the hypervolume is measured from the origin.
"""

from typing import ClassVar

import numpy as np
from pydantic import Field

from gridbench.arrays import Floats
from gridbench.compiled.kernel import formula
from gridbench.problems.base import Options, Problem
from gridbench.problems.conventions import RepairingProblem
from gridbench.problems.terms import scratch, with_scratch


@formula
def knapsack(x: Floats, f: Floats, data: Floats) -> None:
    """Add up the profits, and repair x in place. `data` is as `knapsack_data` lays it out."""
    n, m = len(x), len(f)
    excess = scratch(data, m)
    for k in range(m):
        profits, weights = data[(1 + k) * n :], data[(1 + m + k) * n :]
        profit = weight = 0.0
        for j in range(n):
            profit += profits[j] * x[j]
            weight += weights[j] * (x[j] - 0.5)
        f[k], excess[k] = profit, weight
    for place in range(n):
        overweight = False
        for k in range(m):
            overweight |= excess[k] > 0
        if not overweight:
            return
        j = int(data[place])
        for k in range(m):
            f[k] -= data[(1 + k) * n + j] * x[j]
            excess[k] -= data[(1 + m + k) * n + j] * x[j]
        x[j] = 0


def knapsack_data(profits: Floats, weights: Floats) -> Floats:
    """Lay out the items in the order of their removal, then the profits and the weights."""
    order = np.argsort((profits / weights).max(axis=0), kind="stable")
    return with_scratch(np.vstack([order, profits, weights]), len(profits))


class _Repairing(RepairingProblem):
    """The knapsack problem's class. The keys of notebooks' stored runs hold this name."""


class Knapsack(Options):
    instance: int = Field(1, ge=0, description="Seed of the items, apart from the run's seed.")

    pools_front: ClassVar[bool] = True
    """A study measures against the best points of all its runs, without being told to."""

    @classmethod
    def scales(cls, name: str) -> bool:
        return True

    def build(self, name: str) -> Problem:
        m, n = self.objectives or 2, self.variable_count(name, default=250, least=2)
        profits, weights = np.random.default_rng(self.instance).integers(10, 101, (2, m, n))
        return _Repairing(
            name=name,
            lower=np.zeros(n),
            upper=np.ones(n),
            objectives=m,
            kinds=("binary",),
            maximize=(True,),
            formula=knapsack,
            data=knapsack_data(profits, weights),
            hv_reference=np.zeros(m),
        )
