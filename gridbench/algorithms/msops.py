"""MSOPS."""

from typing import Literal

import numpy as np
from pydantic import Field

from gridbench.arrays import Floats, Ints
from gridbench.compiled.kernel import kernel, step, unsigned
from gridbench.compiled.maths import power
from gridbench.compiled.network import orders_together
from gridbench.compiled.rows import columns_of
from gridbench.compiled.sorting import extremes, stable_order
from gridbench.operators.population import Population
from gridbench.operators.selection import merit_tournament
from gridbench.operators.weights import spread_directions
from gridbench.problems.base import Problem
from gridbench.search.genetic import Genetic
from gridbench.search.normalizing import Normalizing
from gridbench.search.run import Run


class Msops(Normalizing, Genetic):
    """Multiple single objective Pareto sampling.

    Hughes, IEEE CEC 2003.

    Ranking follows the OTL library: objectives are shifted by the set's minimum, each target scores
    by weighted min-max and by VADS with exponent 100, and variation is genetic, as the GrEA paper
    has it, where Hughes uses differential evolution. The targets are a fixed set of far-apart
    directions. Equal scores rank in list order. Mating is a tournament on that ranking alone; OTL
    tests dominance first, which hardly changes a result. The result can hold dominated points.

    `scoring: raw` scores as the MOEA Framework does: min-max multiplies by the weights, and
    objectives are not shifted, unless they are negative.
    """

    targets: int = Field(100, ge=1, le=10_000, description="Target vectors.")
    scoring: Literal["shifted", "raw"] = Field("shifted", description="Which library to follow.")

    bytes_per_pair = 2

    def memory(self, problem: Problem) -> float:
        return super().memory(problem) + 40 * self.targets * self.held()

    def mate(self, population: Population, run: Run) -> Ints:
        if population._fitness is None:
            Msops.survive(self, population, run)
        return merit_tournament(np.asarray(population._fitness), self.population, run._rng_state)

    def survive(self, merged: Population, run: Run) -> Ints:
        targets = spread_directions(run.problem.objectives, self.targets)
        order = best_first(self.scaled(merged.f), targets, self.scoring == "raw")
        merged._fitness = np.empty(len(order))
        merged._fitness[order] = -np.arange(len(order))
        return order[: self.population]

    def _first_population(self, population: Population, run: Run) -> Population:
        return population[Msops.survive(self, population, run)]


@kernel
def _scores(y: Floats, pull: Floats, targets: Floats, raw: bool) -> Floats:
    """Score each point (a row) by each target's min-max, and then by each target's VADS."""
    components, count = columns_of(targets), len(targets)
    weights, scores = components.copy(), np.zeros((y.shape[1], 2 * count))
    for k in range(0 if raw else len(y)):
        for t in range(count):
            weights[k, t] = 1 / max(components[k, t], 1e-6)
    for i in range(len(scores)):
        min_max, vads, factor = scores[i, :count], scores[i, count:], pull[i]
        for k in range(len(y)):
            value = y[k, i]
            for t in range(count):
                min_max[t] = max(min_max[t], value * weights[k, t])
                vads[t] += value * components[k, t]
        for t in range(count):
            # -VADS^(-1/100) = -cos / |y|^(1/100), which cannot underflow.
            vads[t] = -vads[t] * factor if factor < np.inf else -np.inf
    return scores


@kernel
def best_first(f: Floats, targets: Floats, raw: bool) -> Ints:
    """Rank the points by each score, sort each point's ranks, and order those lists."""
    y, n = columns_of(f), len(f)
    pull, span = np.zeros(n), 0.0
    for k in range(len(y)):
        low, high = extremes(y[k])
        low = min(low, 0.0) if raw else low
        span = max(span, 0.5 * high - 0.5 * low)
        for i in range(n):
            y[k, i] = 0.5 * y[k, i] - 0.5 * low
    for k in range(len(y)):
        for i in range(n):
            y[k, i] /= span if span > 0.0 else 1.0  # One scale for all changes no order.
            pull[i] += y[k, i] ** 2
    for i in range(n):
        pull[i] = 1 / power(pull[i], 0.505)
    return _by_sorted_ranks(orders_together(_scores(y, pull, targets, raw)))


@kernel
def _by_sorted_ranks(orders: Ints) -> Ints:
    """Order the points by their sorted lists of ranks.

    The better of two lists holds more of the first rank at which their counts differ.
    """
    n, scores = orders.shape
    counts, lead = np.zeros((n, n), np.uint16), np.full(n, np.inf)
    for rank in range(n):
        for score in range(scores):
            counts[rank, unsigned(orders[rank, score])] += 1
        for i in range(n):  # A first guess at the order, from each point's best rank.
            count = np.int32(counts[rank, i])
            guess = rank * (scores + 1.0) - count + (0.0 if count else np.inf)
            lead[i] = guess if guess < lead[i] else lead[i]
    order = stable_order(lead)
    for unsorted in range(1, n):
        place = unsorted
        while place and _precedes(counts, order[place], order[place - 1]):
            order[place - 1], order[place] = order[place], order[place - 1]
            place -= 1
    return order


@step
def _precedes(counts: np.ndarray, a: int, b: int) -> bool:
    for rank in range(len(counts)):
        if counts[rank, a] != counts[rank, b]:
            return bool(counts[rank, a] > counts[rank, b])
    return False
