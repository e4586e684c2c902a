"""CCMO."""

from collections.abc import Iterator
from typing import Literal

import numpy as np
from pydantic import Field

from gridbench.arrays import Floats
from gridbench.errors import FieldError
from gridbench.operators.population import Population
from gridbench.operators.public import differential_variation, polynomial_mutation
from gridbench.operators.selection import merit_tournament
from gridbench.operators.strength import raw_fitness, strength_selection
from gridbench.problems.base import Problem
from gridbench.search.genetic import Genetic
from gridbench.search.normalizing import Normalizing
from gridbench.search.revealed import Revealed, reveal
from gridbench.search.run import Run


class Ccmo(Normalizing, Genetic):
    """Coevolution for constraints: a helper population ignores them, and shares its children.

    Tian, Zhang, Xiao, Zhang and Jin, IEEE TEVC 25(1), 2021.

    Both populations select as `spea2` does, and the one that respects the constraints is the
    result. As in PlatEMO, each starts from a random sample of its own, solutions of equal
    violation compare by dominance, and infeasible ones count in the density.
    """

    operator: Literal["sbx", "de"] = Field(
        "sbx",
        description="With `sbx`, each population makes half as many children as it has members. "
        "With `de`, each member x makes the child x + 0.5 (a - b). Both are then mutated.",
    )

    bytes_per_pair = 16

    def held(self) -> int:
        return 3 * self.population

    def check(self, problem: Problem) -> None:
        if self.operator == "de" and problem.permutation:
            raise FieldError("the operator de cannot search permutations", "operator")

    def search(self, run: Run) -> Iterator[Population]:
        main, fitness = self._survivors_of(reveal(run.sample(self.population), run), True, run)
        yield main.population
        helper = reveal(run.sample(self.population), run)
        helper, helper_fitness = self._survivors_of(helper, False, run)
        while True:
            x = (
                self._children_of(main, fitness, run),
                self._children_of(helper, helper_fitness, run),
            )
            children = reveal(run.evaluate(np.concatenate(x)), run)
            main, fitness = self._survivors_of(main + children, True, run)
            helper, helper_fitness = self._survivors_of(helper + children, False, run)
            yield main.population

    def _children_of(self, members: Revealed, fitness: Floats, run: Run) -> Floats:
        x, rng = members.population.x, run._rng_state
        if self.operator == "sbx":
            parents = merit_tournament(-fitness, self.population // 2 * 2, rng)
            return self.vary(x, parents, run)[::2]
        plus, minus = (x.take(merit_tournament(-fitness, len(x), rng), 0) for _ in range(2))
        moved = differential_variation(x, plus, minus, run.problem, run.rng)
        mutation = self.mutation_probability, self.mutation_eta
        return polynomial_mutation(moved, run.problem, run.rng, *mutation)

    def _survivors_of(
        self, merged: Revealed, constrained: bool, run: Run
    ) -> tuple[Revealed, Floats]:
        """Select as SPEA2 does. Return the survivors, and their fitness."""
        raw = raw_fitness(violation_first(merged.f, merged.violation) if constrained else merged.f)
        keep, scratch = min(self.population, len(merged)), run._scratch(2 * len(merged) ** 2)
        kept, fitness = strength_selection(self.scaled(merged.f), raw, keep, False, scratch)
        return merged[kept], fitness[kept]


def violation_first(f: Floats, violation: Floats) -> Floats:
    """Make points that dominate as the solutions do: by less violation, and else by `f`."""
    if not violation.any():
        return f
    *places, level = (np.sort(column).searchsorted(column) for column in (*f.T, violation))
    points: Floats = np.column_stack(places) + float(len(f)) * level[:, None]
    return points
