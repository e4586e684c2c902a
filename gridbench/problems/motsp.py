"""The multi-objective travelling salesman problem (Corne and Knowles; Eq. 12 of the GrEA paper).

Costs are symmetric, and can be negative when `tspcp` is. The front is unknown.
"""

import numpy as np
from pydantic import Field

from gridbench.arrays import Floats
from gridbench.compiled.kernel import formula
from gridbench.errors import FieldError
from gridbench.problems.base import CompiledProblem, Options, Problem

_MAX_COSTS = 50_000_000


@formula
def tour_costs(tour: Floats, f: Floats, costs: Floats) -> None:
    cities, m = len(tour), len(f)
    for k in range(m):
        f[k] = 0.0
    previous = int(tour[cities - 1])
    for j in range(cities):
        edge = costs[(previous * cities + int(tour[j])) * m :]
        for k in range(m):
            f[k] += edge[k]
        previous = int(tour[j])


class Motsp(Options):
    cities: int | None = Field(None, ge=3, description="Cities; the same as `variables`.")
    tspcp: float = Field(0, gt=-1, lt=1, description="Correlation of successive cost matrices.")
    instance: int = Field(1, ge=0, description="Seed of the costs, apart from the run's seed.")

    @classmethod
    def scales(cls, name: str) -> bool:
        return True

    def build(self, name: str) -> Problem:
        n = self.cities or self.variable_count(name, default=30, least=3)
        m = self.objectives or 5
        if n * n * m > _MAX_COSTS:
            raise FieldError(f"{name}: cities^2 x objectives is over the limit of {_MAX_COSTS:,}")
        costs = np.triu(np.random.default_rng(self.instance).random((m, n, n)), 1)
        for k in range(1, m):
            costs[k] = self.tspcp * costs[k - 1] + (1 - self.tspcp) * costs[k]
        # On a binary lattice sums are exact, so a tour costs the same from any starting city.
        costs = np.round(costs * (1 << 36)) / (1 << 36)
        return CompiledProblem(
            name=name,
            lower=np.zeros(n),
            upper=np.full(n, n - 1.0),
            objectives=m,
            kinds=("permutation",),
            formula=tour_costs,
            data=(costs.T + costs.transpose(1, 2, 0)).ravel(),
            hv_reference=np.full(m, 22 * n / 30),
        )
