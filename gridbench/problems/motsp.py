"""The multi-objective travelling salesman problem (Corne and Knowles; Eq. 12 of the GrEA paper).

Costs are drawn from (0, 1) and symmetric, unless `costs` gives your own. `tspcp` then mixes each
matrix with the one before, and can make costs negative. The front is unknown.
"""

import hashlib
import os
from typing import Any, ClassVar

import numpy as np
from pydantic import Field, field_validator

from gridbench.arrays import Floats
from gridbench.compiled.kernel import formula
from gridbench.errors import FieldError
from gridbench.problems.base import CompiledProblem, Options, Problem
from gridbench.problems.costs import read_costs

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
    costs: str | list[Any] | None = Field(
        None, description="Your own cost matrices: a folder with a file for each objective."
    )

    path_options: ClassVar[tuple[str, ...]] = ("costs",)

    @field_validator("costs", mode="before")
    @classmethod
    def _as_json(cls, value: Any) -> Any:
        if isinstance(value, list | tuple | np.ndarray):
            return [each.tolist() if isinstance(each, np.ndarray) else each for each in value]
        return os.fspath(value) if isinstance(value, os.PathLike) else value

    @classmethod
    def scales(cls, name: str) -> bool:
        return True

    def identity(self) -> dict[str, Any]:
        """Return the changed options, with a digest of the costs in place of their path."""
        if self.costs is None:
            return self.changed()
        costs = read_costs(self.costs, self.objectives)
        digest = hashlib.sha256(costs.astype("<f8").tobytes()).hexdigest()[:20]
        return self.changed() | {"costs": [*costs.shape, digest]}

    def _drawn(self, name: str) -> Floats:
        n = self.cities or self.variable_count(name, default=30, least=3)
        m = self.objectives or 5
        if n * n * m > _MAX_COSTS:
            raise FieldError(f"{name}: cities^2 x objectives is over the limit of {_MAX_COSTS:,}")
        upper = np.triu(np.random.default_rng(self.instance).random((m, n, n)), 1)
        return upper + upper.transpose(0, 2, 1)

    def build(self, name: str) -> Problem:
        costs = self._drawn(name) if self.costs is None else read_costs(self.costs, self.objectives)
        m, n, _ = costs.shape
        if self.cities not in (None, n):
            raise FieldError(f"{name}: the costs are for {n} cities, not {self.cities}", "cities")
        if self.costs is not None and self.instance != 1:
            raise FieldError(
                f"{name}: instance seeds random costs, and yours are given", "instance"
            )
        like_the_papers = costs.min() >= 0 and costs.max() <= 1
        for k in range(1, m):
            costs[k] = self.tspcp * costs[k - 1] + (1 - self.tspcp) * costs[k]
        # On a binary lattice sums are exact, so a tour costs the same from any starting city.
        longest = np.frexp(n * np.abs(costs).max(axis=(1, 2), keepdims=True))[1]
        bits = 36 if self.costs is None else 52 - longest
        costs = np.ldexp(np.round(np.ldexp(costs, bits)), -bits)
        return CompiledProblem(
            name=name,
            lower=np.zeros(n),
            upper=np.full(n, n - 1.0),
            objectives=m,
            kinds=("permutation",),
            formula=tour_costs,
            data=costs.transpose(1, 2, 0).ravel(),
            hv_reference=np.full(m, 22 * n / 30) if like_the_papers else None,
        )
