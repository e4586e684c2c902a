"""MOEA/D-M2M."""

import math

import numpy as np
from pydantic import Field

from gridbench.arrays import Floats, Ints, RngState
from gridbench.compiled.kernel import kernel, step
from gridbench.compiled.maths import power, rough_power
from gridbench.compiled.random import below, uniform
from gridbench.compiled.rows import lower_to, lowest, sorted_columns, take_rows
from gridbench.operators.crowding import INFINITE_ENDS, crowding, in_rank_order
from gridbench.operators.discrete import made_whole
from gridbench.operators.dominance import ranks_of_sorted
from gridbench.operators.population import Population
from gridbench.operators.variation import clip, genes_skipped, mutation_skip
from gridbench.operators.weights import spread_directions
from gridbench.problems.base import Problem
from gridbench.search.genetic import Generational
from gridbench.search.normalizing import Normalizing
from gridbench.search.run import Run, once_per_run


class MoeadM2m(Normalizing, Generational):
    """MOEA/D with decomposition into several multi-objective subproblems.

    Liu, Gu and Zhang, IEEE TEVC 18(3), 2014.

    Variation follows the authors' MATLAB release, and survival within a group is the paper's
    NSGA-II. The groups are of equal size, so a population of 300 becomes 17 x 17 = 289. Beyond
    two objectives the directions are a fixed set of far-apart points, as most counts are no
    lattice size. The run starts from one population of random solutions.
    """

    groups: int | None = Field(
        None, ge=1, description="Directions K. By default the population's square root."
    )
    delta: float = Field(0.7, ge=0, le=1, description="Chance of mating within the group.")

    keeps_repeats = True

    @property
    def _groups(self) -> int:
        return self.groups or math.isqrt(self.population)

    def size(self, problem: Problem) -> int:
        return self.population // self._groups * self._groups

    def check(self, problem: Problem) -> None:
        self.require_population(self._groups, "one member per group")

    def mate(self, population: Population, run: Run) -> Ints:
        return np.arange(len(population))

    def vary(self, x: Floats, parents: Ints, run: Run) -> Floats:
        """Each parent finds its own mate, mostly among the consecutive parents of its group."""
        size, skip = self.population // self._groups, mutation_skip(1 / run.problem.variables)
        left = run.remaining / run.budget
        x = x.take(parents, 0) if run._trusted else run._checked(x[parents])
        children = _vary(x, size, float(self.delta), left, skip, run._bounds, run._rng_state)
        return made_whole(children, run._kinds, run._rng_state)

    def survive(self, merged: Population, run: Run) -> Ints:
        groups, f = self._groups, merged.f
        ideal = self._ideal_for(run, f)
        lower_to(ideal, f)
        if self.normalize:
            f, ideal = self.scaled(f), self.scaled(ideal, over=f)
        directions = spread_directions(len(ideal), groups)
        return allocate(f, ideal, directions, self.population // groups, run._rng_state)

    @once_per_run
    def _ideal_for(self, run: Run, first: Floats) -> Floats:
        """The best value seen in each objective, which `survive` lowers in place."""
        return lowest(first)

    def _first_population(self, population: Population, run: Run) -> Population:
        return population[MoeadM2m.survive(self, population, run)]


@kernel
def allocate(f: Floats, ideal: Floats, directions: Floats, size: int, rng: RngState) -> Ints:
    """Choose `size` rows for each direction in turn."""
    n, m = f.shape
    members, counts = np.empty((len(directions), n), np.int64), np.zeros(len(directions), np.int64)
    for i in range(n):
        nearest, longest = 0, -1.0
        for group in range(len(directions)):  # The smallest angle has the longest projection.
            projection = 0.0
            for k in range(m):
                projection += directions[group, k] * (f[i, k] - ideal[k])
            nearest = group if projection > longest else nearest
            longest = max(longest, projection)
        members[nearest, counts[nearest]] = i
        counts[nearest] += 1
    chosen = np.empty(len(directions) * size, np.int64)
    for group in range(len(directions)):
        rows, places = members[group, : counts[group]], chosen[group * size :]
        if len(rows) > size:
            columns, orders = sorted_columns(take_rows(f, rows))
            rank = ranks_of_sorted(columns, orders, size)
            order = in_rank_order(rank, crowding(columns, orders, rank, *INFINITE_ENDS))
            for place in range(size):
                places[place] = rows[order[place]]
        else:
            for place in range(size):
                places[place] = rows[place] if place < len(rows) else below(n, rng)
    return chosen


@step
def _heavy_tailed(reach: float, rng: RngState) -> float:
    return float((2 * uniform(rng) - 1) * (1 - rough_power(1 - uniform(rng), -reach)))


@step
def _repaired(value: float, before: float, bounds: Floats, j: int, rng: RngState) -> float:
    """Bring a value past a bound back to somewhere between the bound and halfway to `before`."""
    bound = clip(value, bounds, j)
    return value if bound == value else bound + 0.5 * uniform(rng) * (before - bound)


@kernel
def _vary(
    x: Floats, size: int, delta: float, left: float, skip: float, bounds: Floats, rng: RngState
) -> Floats:
    """Cross and mutate, by steps that shrink with `left`, the share of the budget that remains."""
    n, variables = x.shape
    children, reach = np.empty(x.shape), power(left, 0.7)
    for i in range(n):
        first = i - i % size
        mate = first + below(min(size, n - first), rng) if uniform(rng) < delta else below(n, rng)
        factor = _heavy_tailed(reach, rng)
        for j in range(variables):
            value = x[i, j] + factor * (x[i, j] - x[mate, j])
            children[i, j] = _repaired(value, x[i, j], bounds, j, rng)
        gene = genes_skipped(skip, rng)
        forced = gene >= variables  # At least one variable mutates.
        gene = float(below(variables, rng)) if forced else gene
        while gene < variables:
            j = int(gene)
            shift = 0.25 * _heavy_tailed(reach, rng) * (bounds[1, j] - bounds[0, j])
            children[i, j] = _repaired(children[i, j] + shift, children[i, j], bounds, j, rng)
            gene += variables if forced else 1 + genes_skipped(skip, rng)
    return children
