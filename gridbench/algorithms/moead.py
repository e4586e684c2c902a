"""MOEA/D."""

from collections.abc import Iterator
from typing import Literal

import numpy as np
from pydantic import Field

from gridbench.arrays import Ints, RngState
from gridbench.compiled.kernel import kernel
from gridbench.compiled.pointers import Evaluator, evaluate_one
from gridbench.compiled.random import two_below
from gridbench.compiled.rows import copy_row
from gridbench.operators.population import Population
from gridbench.operators.subproblems import (
    Subproblems,
    observe,
    replace,
    rescale,
    subproblems_of,
    value_on,
)
from gridbench.operators.variation import Variation, cross, crossing_scratch, mutate
from gridbench.operators.weights import TCHEBYCHEFF
from gridbench.problems.sampling import unit_length
from gridbench.search.decomposition import Decomposition
from gridbench.search.genetic import Genetic
from gridbench.search.run import Run


class Moead(Decomposition, Genetic):
    """Multi-objective evolutionary algorithm based on decomposition.

    Zhang and Li, IEEE TEVC 11(6), 2007.

    The defaults are PlatEMO's: PBI, a neighbourhood of a tenth of the population, and no
    normalisation. The population shrinks to a lattice size, with an inner layer where the
    lattice has no interior point. A zero weight counts as 1e-6 in PBI and 1e-4 in Tchebycheff.
    The result is the population; there is no external archive.
    """

    scalarizing: Literal["pbi", "tchebycheff", "divided"] = Field(
        "pbi", description="`tchebycheff` multiplies by the weights, `divided` divides by them."
    )
    theta: float = Field(5, ge=0, description="PBI's penalty.")

    def search(self, run: Run) -> Iterator[Population]:
        if self.scalarizing == "pbi":
            weights, penalty = unit_length(self.weights(run.problem, floor=1e-6)), float(self.theta)
        else:
            weights, penalty = self.weights(run.problem, floor=1e-4), TCHEBYCHEFF
            weights = 1 / weights if self.scalarizing == "divided" else weights
        population = run.sample(len(weights))
        subproblems = subproblems_of(population, weights, penalty, self.normalize)
        neighbourhoods, variation = self.neighbourhoods(run.problem), self.variation(run)
        while True:
            yield population
            rescale(subproblems)
            steps = min(len(population), run.remaining)
            _sweep(subproblems, neighbourhoods[:steps], variation, run._evaluator, run._rng_state)
            run._spend(steps)


@kernel
def _sweep(
    subproblems: Subproblems,
    neighbourhoods: Ints,
    variation: Variation,
    problem: Evaluator,
    rng: RngState,
) -> None:
    x = subproblems.x
    pair, scratch = np.empty((2, x.shape[1])), crossing_scratch(1, x.shape[1])
    child, twin, mutant, f = pair[0], pair[1], pair[:1], np.empty(len(subproblems.ideal))
    for i in range(len(neighbourhoods)):
        a, b = two_below(neighbourhoods.shape[1], rng)
        copy_row(x[neighbourhoods[i, a]], child)
        copy_row(x[neighbourhoods[i, b]], twin)
        cross(pair, variation, scratch, rng)
        mutate(mutant, variation, rng)
        evaluate_one(problem, child, f)
        observe(subproblems, f)
        for place in range(neighbourhoods.shape[1]):
            j = neighbourhoods[i, place]
            if value_on(subproblems, j, f) <= subproblems.values[j]:
                replace(subproblems, j, child, f)
