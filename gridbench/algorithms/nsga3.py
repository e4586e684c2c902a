"""NSGA-III."""

from typing import NamedTuple

import numpy as np
from pydantic import Field

from gridbench.arrays import Floats, Ints, RngState
from gridbench.compiled.kernel import kernel, step
from gridbench.compiled.random import uniform
from gridbench.compiled.rows import copy_row
from gridbench.compiled.sorting import stable_order
from gridbench.operators.dominance import front_ranks
from gridbench.operators.hyperplane import intercepts, reach
from gridbench.operators.niches import attach, translated
from gridbench.operators.population import Population
from gridbench.operators.ranges import feasible_ranges
from gridbench.problems.base import Problem
from gridbench.problems.sampling import unit_length
from gridbench.search.genetic import Genetic
from gridbench.search.lattice import OnLattice
from gridbench.search.run import Run, once_per_run


class Normalization(NamedTuple):
    """What a run remembers of the objectives' scale."""

    ideal: Floats
    worst: Floats
    extremes: Floats
    intercepts: Floats


class Nsga3(OnLattice, Genetic):
    """Non-dominated sorting genetic algorithm III, for many objectives.

    Deb and Jain, IEEE TEVC 18(4), 2014, Algorithms 1 to 4.

    The population is the number of reference vectors; the paper rounds it up to a multiple of 4.
    Scaling follows pymoo. Extreme points come from the first front and the previous extremes. In
    that search a value counts as 0 below 0.001, or a thousandth of the axis's own value if that
    is less. No intercept passes the worst value seen, and with no valid plane the first front's
    maxima serve. Extremes are sought in the objectives' own units, as in the paper; `normalize`
    seeks them in units of the previous intercepts.

    Constraints follow Jain and Deb, IEEE TEVC 18(4), 2014: the feasible survive first and the rest
    by violation, and a parent wins a tournament on violation alone. Of equal violations the older
    survives, where the paper would choose among them by niche.
    """

    crossover_eta: float = Field(30, ge=0, description="Distribution index of SBX.")

    def survive(self, merged: Population, run: Run) -> Ints:
        f = merged.f
        scale, vectors = self._normalization_for(run, f), self._vectors_for(run)
        rank = front_ranks(f, len(vectors))
        update_normalization(scale, f, rank, self.normalize)  # Algorithm 2
        niche, _, distance = attach(translated(f, scale.ideal, scale.intercepts), vectors)
        return fill_niches(rank, niche, distance, len(vectors), run._rng_state)  # Algorithm 4

    def _ranks_until_feasible(self, population: Population, run: Run) -> Ints:
        rank = super()._ranks_until_feasible(population, run)
        return np.where(population.feasible, 0, rank) if run.problem.constraints else rank

    def _corrections(self, problem: Problem) -> int:
        return super()._corrections(problem) + (problem.constraints > 0)

    @once_per_run
    def _normalization_for(self, run: Run, f: Floats) -> Normalization:
        return Normalization(f.min(axis=0), f.max(axis=0), f[[0] * f.shape[1]], feasible_ranges(f))

    @once_per_run
    def _vectors_for(self, run: Run) -> Floats:
        return unit_length(self.weights(run.problem, floor=0.0))


@step
def _achievement(f: Floats, axis: int, ideal: Floats, units: Floats) -> float:
    """Score a point as an axis's extreme: least if it is on the axis and near the ideal."""
    value: float = (f[axis] - ideal[axis]) / units[axis]
    negligible = 1e-3 * min(value, 1.0)
    for k in range(len(f)):
        y = (f[k] - ideal[k]) / units[k]
        value = max(value, 1e6 * y if k != axis and y >= negligible else 0.0)
    return value


@kernel
def update_normalization(scale: Normalization, f: Floats, rank: Ints, normalize: bool) -> None:
    """Take in new points: the ideal, the extreme of each axis, and the plane through those."""
    ideal, worst, extremes, m = scale.ideal, scale.worst, scale.extremes, f.shape[1]
    for i in range(len(f)):
        for k in range(m):
            ideal[k], worst[k] = min(ideal[k], f[i, k]), max(worst[k], f[i, k])
    ones = np.ones(m)
    units = scale.intercepts if normalize else ones
    for axis in range(m):
        least = _achievement(extremes[axis], axis, ideal, units)
        for i in range(len(f)):
            value = _achievement(f[i], axis, ideal, units) if rank[i] == 0 else np.inf
            if value < least:
                least = value
                copy_row(f[i], extremes[axis])
    fallback = reach(translated(f, ideal, ones), rank, scale.intercepts)
    cuts = intercepts(translated(extremes, ideal, ones), fallback)
    for k in range(m):
        scale.intercepts[k] = min(cuts[k], worst[k] - ideal[k]) if worst[k] > ideal[k] else cuts[k]


@kernel
def fill_niches(rank: Ints, niche: Ints, distance: Floats, keep: int, rng: RngState) -> Ints:
    """Keep whole fronts, then from the next one a member for a least used vector, repeatedly.

    A member's turn is the count that its vector will have when it is picked, so one sort serves.
    """
    n, last, settled = len(rank), -1, 0
    while settled < min(keep, n):
        last += 1
        for i in range(n):
            settled += rank[i] == last
    count, nearest = np.zeros(keep, np.int64), np.zeros(keep, np.int64)
    lot, turn = np.empty(n), np.empty(n)
    for i in range(n):
        count[niche[i]] += rank[i] < last
        lot[i] = uniform(rng)
        rival = nearest[niche[i]] - 1
        if rank[i] == last and (rival < 0 or distance[i] < distance[rival]):
            nearest[niche[i]] = i + 1
    for j in range(keep):
        if nearest[j] and not count[j]:
            lot[nearest[j] - 1] -= 1.0
    for i in stable_order(lot):
        turn[i] = uniform(rng) + (-1 if rank[i] < last else count[niche[i]])
        turn[i] = np.inf if rank[i] > last else turn[i]
        count[niche[i]] += rank[i] == last
    return stable_order(turn)[:keep]
