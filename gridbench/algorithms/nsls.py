"""NSLS."""

from collections.abc import Iterator

import numpy as np
from pydantic import Field

from gridbench.arrays import Floats, Ints, RngState
from gridbench.compiled.kernel import kernel
from gridbench.compiled.pointers import Evaluator, evaluate_one
from gridbench.compiled.random import below, normal, uniform
from gridbench.compiled.rows import copy_row
from gridbench.operators.discrete import rounded
from gridbench.operators.dominance import DOMINATED, DOMINATES, relation
from gridbench.operators.population import Population
from gridbench.operators.selection import add_farthest, fill_by_fronts
from gridbench.operators.variation import clip
from gridbench.problems.variables import REAL
from gridbench.search.normalizing import Normalizing
from gridbench.search.run import Run


class Nsls(Normalizing):
    """Non-dominated sorting with local search.

    Chen, Zeng, Lin and Zhang, IEEE TEVC 19(1), 2015.

    This follows PlatEMO, with distances on raw objectives. A generation costs two evaluations per
    variable and member, and all of them count: the search stops at the budget, in mid-generation
    if need be, where PlatEMO finishes the generation.

    From December 2018 to December 2020 a bug in PlatEMO set `step_mean` and `step_deviation` to
    5555, so that nearly every step landed on a bound. The DGG paper's column fits those values.
    """

    step_mean: float = Field(
        0.5, ge=0, le=1e6, description="Of the factor on the difference of two members."
    )
    step_deviation: float = Field(0.1, ge=0, le=1e6, description="Of that factor, which is normal.")

    def search(self, run: Run) -> Iterator[Population]:
        def farthest_candidates(front: Floats, places: int) -> Ints:
            ends = np.unique([front.argmin(axis=0), front.argmax(axis=0)])
            return add_farthest(self.scaled(front), run.rng.permutation(ends), places)

        population = run.sample(self.population)
        while True:
            yield population
            moved = population.copy()
            run._spend(
                _local_search(
                    moved.x,
                    moved.f,
                    (float(self.step_mean), float(self.step_deviation)),
                    run.remaining,
                    run._bounds,
                    run._kinds,
                    run._evaluator,
                    run._rng_state,
                )
            )
            merged = population + moved
            population = merged[fill_by_fronts(merged.f, self.population, farthest_candidates)]


@kernel
def _local_search(
    x: Floats,
    f: Floats,
    factor: tuple[float, float],
    budget: int,
    bounds: Floats,
    kinds: Ints,
    problem: Evaluator,
    rng: RngState,
) -> int:
    """Try a step each way in each variable of each member; return the evaluations used."""
    n, variables = x.shape
    trial, best = np.empty(variables), np.empty(variables)
    trial_f, best_f = np.empty(f.shape[1]), np.empty(f.shape[1])
    used = 0
    for i in range(n):
        for j in range(variables):
            stride = factor[0] + factor[1] * normal(rng)
            stride *= x[below(n, rng), j] - x[below(n, rng), j]
            best_grade = 0
            for side in range(min(2, budget - used)):
                copy_row(x[i], trial)  # A problem may repair the whole row.
                trial[j] = clip(x[i, j] - stride if side else x[i, j] + stride, bounds, j)
                if len(kinds) and kinds[j] != REAL:
                    trial[j] = rounded(trial[j], rng)
                evaluate_one(problem, trial, trial_f)
                used += 1
                dominance = relation(trial_f, f[i])
                grade = 2 if dominance == DOMINATES else int(dominance != DOMINATED)
                if grade > best_grade or (0 < grade == best_grade and uniform(rng) < 0.5):
                    best_grade = grade
                    copy_row(trial, best)
                    copy_row(trial_f, best_f)
            if best_grade:
                copy_row(best, x[i])
                copy_row(best_f, f[i])
    return used
