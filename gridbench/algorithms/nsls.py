"""NSLS."""

from collections.abc import Iterator

import numpy as np

from gridbench.arrays import Floats, Ints, Words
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
    """

    display_name = "NSLS"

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
                    run.remaining,
                    run._bounds,
                    run._kinds,
                    run._evaluator,
                    run._words,
                )
            )
            merged = population + moved
            population = merged[fill_by_fronts(merged.f, self.population, farthest_candidates)]


@kernel
def _local_search(
    x: Floats, f: Floats, budget: int, bounds: Floats, kinds: Ints, problem: Evaluator, words: Words
) -> int:
    """Try a step each way in each variable of each member; return the evaluations used."""
    n, variables = x.shape
    trial_f, best_f = np.empty(f.shape[1]), np.empty(f.shape[1])
    used = 0
    for i in range(n):
        for j in range(variables):
            stride = (0.5 + 0.1 * normal(words)) * (x[below(n, words), j] - x[below(n, words), j])
            start = best = x[i, j]
            best_grade = 0
            for side in range(min(2, budget - used)):
                x[i, j] = clip(start - stride if side else start + stride, bounds, j)
                if len(kinds) and kinds[j] != REAL:
                    x[i, j] = rounded(x[i, j], words)
                evaluate_one(problem, x[i], trial_f)
                used += 1
                standing = relation(trial_f, f[i])
                grade = 2 if standing == DOMINATES else int(standing != DOMINATED)
                if grade > best_grade or (0 < grade == best_grade and uniform(words) < 0.5):
                    best, best_grade = x[i, j], grade
                    copy_row(trial_f, best_f)
            x[i, j] = best
            if best_grade:
                copy_row(best_f, f[i])
    return used
