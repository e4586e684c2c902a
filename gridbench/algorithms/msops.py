"""MSOPS."""

from typing import Literal

import numpy as np
from pydantic import Field

from gridbench.arrays import Floats, Ints
from gridbench.compiled.kernel import kernel, step, unsigned
from gridbench.compiled.maths import power
from gridbench.compiled.rows import columns_of
from gridbench.compiled.sorting import extremes, sort_into
from gridbench.operators.population import Population
from gridbench.operators.selection import merit_tournament
from gridbench.operators.weights import spread_weights
from gridbench.problems.base import Problem
from gridbench.problems.sampling import unit_length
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

    display_name = "MSOPS"

    targets: int = Field(100, ge=1, le=10_000, description="Target vectors.")
    scoring: Literal["shifted", "raw"] = Field("shifted", description="Which library to follow.")

    def memory(self, problem: Problem) -> float:
        return super().memory(problem) + 16 * self.targets * self.held()

    def mate(self, population: Population, run: Run) -> Ints:
        if population._standing is None:
            Msops.survive(self, population, run)
        return merit_tournament(np.asarray(population._standing), self.population, run._words)

    def survive(self, merged: Population, run: Run) -> Ints:
        targets = unit_length(spread_weights(run.problem.objectives, self.targets))
        order = best_first(self.scaled(merged.f), targets, self.scoring == "raw")
        merged._standing = np.empty(len(order))
        merged._standing[order] = -np.arange(len(order))
        return order[: self.population]

    def _begin(self, population: Population, run: Run) -> Population:
        return population[Msops.survive(self, population, run)]


@step
def _score(
    y: Floats, pull: Floats, target: Floats, raw: bool, min_max: Floats, vads: Floats
) -> None:
    """Scores that order the points as the target's weighted min-max and VADS do."""
    n = y.shape[1]
    for i in range(n):
        min_max[i] = vads[i] = 0.0
    for k in range(len(y)):
        component, weight = target[k], target[k] if raw else 1 / max(target[k], 1e-6)
        for i in range(n):
            min_max[i] = max(min_max[i], y[k, i] * weight)
            vads[i] += y[k, i] * component
    for i in range(n):
        # -VADS^(-1/100) = -cos / |y|^(1/100), which cannot underflow.
        vads[i] = -vads[i] * pull[i] if pull[i] < np.inf else -np.inf


@kernel
def best_first(f: Floats, targets: Floats, raw: bool) -> Ints:
    """Rank the points by each score, sort each point's ranks, and order those lists."""
    y, n = columns_of(f), len(f)
    pull, min_max, vads = np.zeros(n), np.empty(n), np.empty(n)
    span = 0.0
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
    orders, spare = np.empty((2 * len(targets), n), np.int64), np.empty(3 * n, np.int64)
    for t in range(len(targets)):
        _score(y, pull, targets[t], raw, min_max, vads)
        sort_into(min_max, orders[2 * t], spare)
        sort_into(vads, orders[2 * t + 1], spare)
    return _by_sorted_ranks(orders)


@kernel
def _by_sorted_ranks(orders: Ints) -> Ints:
    scores, n = orders.shape
    ranks, filled = np.empty((n, scores), np.int32), np.zeros(n, np.int64)
    for rank in range(n):  # Dealt out rank by rank, each point's list is sorted as it grows.
        for score in range(scores):
            i = unsigned(orders[score, rank])
            ranks[i, unsigned(filled[i])] = rank
            filled[i] += 1
    order, spare, lead = np.empty(n, np.int64), np.empty(3 * n, np.int64), np.empty(n)
    for i in range(n):
        lead[i] = ranks[i, 0] + ranks[i, 1] / n
    sort_into(lead, order, spare)
    for unsorted in range(1, n):
        place = unsorted
        while place and _precedes(ranks[order[place]], ranks[order[place - 1]]):
            order[place - 1], order[place] = order[place], order[place - 1]
            place -= 1
    return order


@step
def _precedes(a: np.ndarray, b: np.ndarray) -> bool:
    for j in range(len(a)):
        if a[j] != b[j]:
            return bool(a[j] < b[j])
    return False
