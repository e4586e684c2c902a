"""MOEA/D-DE, with dynamic resource allocation as an option."""

from collections.abc import Iterator

import numpy as np
from pydantic import Field

from gridbench.arrays import Floats, Ints, RngState
from gridbench.compiled.kernel import kernel, typed_for
from gridbench.compiled.pointers import Evaluator, evaluate_one
from gridbench.compiled.random import draw_out, two_below
from gridbench.operators.allocation import Allocation
from gridbench.operators.population import Population
from gridbench.operators.subproblems import (
    Subproblems,
    keep_beaten,
    observe,
    replace,
    rescale,
    subproblems_of,
)
from gridbench.operators.variation import Variation, differential
from gridbench.operators.weights import TCHEBYCHEFF
from gridbench.search.decomposition import FewReplacements, fill_pool
from gridbench.search.run import Run


class MoeadDe(FewReplacements):
    """MOEA/D with differential evolution.

    Li and Zhang, IEEE TEVC 13(2), 2009; with `dra`, Zhang, Liu and Li, IEEE CEC 2009.

    Tchebycheff multiplies by the weights, a zero counting as 1e-4. A variable that leaves its
    range is clipped, as in PlatEMO, where the paper redraws it. The population shrinks to a
    lattice size. With `dra`, utilities are updated every 50 rounds, and a subproblem that has
    not improved, or whose old value is 0, counts as a gain of 0.
    """

    dra: bool = Field(False, description="Dynamic resource allocation.")

    def search(self, run: Run) -> Iterator[Population]:
        weights = self.weights(run.problem, floor=1e-4)
        population = run.sample(len(weights))
        subproblems = subproblems_of(population, weights, TCHEBYCHEFF, self.normalize)
        allocation = Allocation(subproblems, weights.argmax(axis=0), period=50, relative=True)
        everyone = np.arange(len(population))
        context = self._sweep_context(run)
        sweep = typed_for(_sweep, subproblems, everyone, *context)
        while True:
            yield population
            rescale(subproblems)
            chosen = allocation.next_round(run._rng_state) if self.dra else everyone
            turns = chosen[: run.remaining]
            sweep(subproblems, turns, *context)
            run._spend(len(turns))


@kernel
def _sweep(
    subproblems: Subproblems,
    turns: Ints,
    neighbourhoods: Ints,
    evolution: Floats,
    replacements: int,
    variation: Variation,
    problem: Evaluator,
    rng: RngState,
) -> None:
    x, delta, scale, rate = subproblems.x, evolution[0], evolution[1], evolution[2]
    trial, pool = np.empty((1, x.shape[1])), np.empty(len(x), np.int64)
    child, f, gaps = trial[0], np.empty(len(subproblems.ideal)), np.empty(len(subproblems.ideal))
    for turn in range(len(turns)):
        i = turns[turn]
        size = fill_pool(pool, neighbourhoods[i], delta, rng)
        a, b = two_below(size, rng)
        differential(x[i], x[pool[a]], x[pool[b]], trial, scale, rate, variation, rng)
        evaluate_one(problem, child, f)
        observe(subproblems, f)
        # Picking among those that the child beats equals visiting the pool in random order.
        beaten = keep_beaten(subproblems, f, pool[:size], gaps)
        for done in range(min(beaten, replacements)):
            replace(subproblems, draw_out(pool, beaten - done, rng), child, f)
