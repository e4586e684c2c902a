"""CPDEA."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from pydantic import Field

from gridbench.arrays import Flags, Floats, RngState
from gridbench.compiled.kernel import kernel, signed, step
from gridbench.compiled.maths import exp, power
from gridbench.compiled.pointers import Evaluator, evaluate_one
from gridbench.compiled.random import below, uniform
from gridbench.compiled.rows import copy_row
from gridbench.compiled.sorting import argmin
from gridbench.operators.dominance import DOMINATES, count_of, merged_archive, relation
from gridbench.operators.nearest import (
    Nearest,
    distances_from,
    least_of,
    mean_side,
    set_distances,
    table_of,
    update_rooms,
)
from gridbench.operators.population import Population
from gridbench.operators.ranges import feasible_ranges
from gridbench.operators.variation import Variation, cross, crossing_scratch, mutate
from gridbench.problems.base import Problem
from gridbench.problems.constraints import DISCARDED, INFEASIBLE
from gridbench.search.genetic import Genetic
from gridbench.search.normalizing import Normalizing
from gridbench.search.run import Run

K = 3
"""A density is measured over this many nearest neighbours."""


class Places(NamedTuple):
    """Solutions in fixed rows, some of which are vacant."""

    x: Floats
    f: Floats
    held: Flags


class Cpdea(Normalizing, Genetic):
    """Steady-state search by convergence-penalised density, for problems with several optimal sets.

    Liu, Ishibuchi, Yen, Nojima and Masuyama, IEEE TEVC 24(3), 2020.

    A member that is dominated by near neighbours looks more crowded than it is, and the most
    crowded goes. The result is an archive of non-dominated solutions, spread in both spaces. It
    follows the authors' code, with these differences. It starts from N random solutions, not N + 1.
    Parents are picked by densities that are up to date after a deletion. Members with equal
    objectives do not penalise each other. A variable with no range is left out of the kernel's
    width. The penalty depends on the variables' units.
    """

    eta: float = Field(2, gt=0, le=1e6, description="Width of the penalty, in mean spacings.")

    permutations = False
    bytes_per_pair = 6

    def check(self, problem: Problem) -> None:
        self.require_population(K, "the neighbours of a density")

    def search(self, run: Run) -> Iterator[Population]:
        size, problem = self.population, run.problem
        first = (yield from self._until_feasible(run.sample(size), run))[:size]
        # The population's size + 1 places, and then as many for the archive.
        pool = first[np.arange(2 * size + 2) % (size + 1) % len(first)]
        places = Places(pool.x, pool.f, np.arange(len(pool)) < len(first))
        archived = size + 1 + merged_archive(first.f, 0)
        places.held[archived] = True
        side, dimensions = mean_side(run._bounds)
        sigma = float(self.eta * side * power(size + 1.0, -1 / dimensions))
        context = self.variation(run), run._evaluator, run._rng_state
        while True:
            archive = pool[size + 1 + places.held[size + 1 :].nonzero()[0]]
            yield archive
            units = feasible_ranges(archive.f) if self.normalize else np.ones(problem.objectives)
            steps, early = min(size, run.remaining), run.budget // 2 - run.evaluations
            _sweep(places, sigma, units, steps, early, *context)
            run._spend(steps)


@kernel
def _sweep(
    places: Places,
    sigma: float,
    units: Floats,
    steps: int,
    early: int,
    variation: Variation,
    problem: Evaluator,
    rng: RngState,
) -> None:
    """Make `steps` children, one at a time. The first `early` lie in the run's first half."""
    x, f, held = places
    n, k = len(x) // 2, signed(K)
    population, archive = Places(x[:n], f[:n], held[:n]), Places(x[n:], f[n:], held[n:])
    tables = np.zeros((3, n, n))
    shrunk, in_x, in_f = table_of(tables[0], k), table_of(tables[1], k), table_of(tables[2], k)
    penalty, spread, wide = np.zeros(n), np.empty(n), np.empty(2 * n)
    y, row = np.zeros(archive.f.shape), wide[:n]
    pair, scratch = np.empty((2, x.shape[1])), crossing_scratch(signed(1), x.shape[1])
    for i in range(n):
        _penalise(population, i, sigma, penalty, shrunk, row)
        _locate(archive, i, units, y, in_x, in_f, row)
    for turn in range(steps):
        if turn > early and uniform(rng) < 0.5 and count_of(archive.held, True) > K:
            _measure_spread(archive.held, in_x, in_f, spread)
            first = n + least_of(spread, archive.held, -1.0)
            second = _neighbour(places, first, wide, rng)
        else:
            update_rooms(shrunk, population.held)
            first, second = _winner(shrunk.room, held, rng), _winner(shrunk.room, held, rng)
        copy_row(x[first], pair[0])
        copy_row(x[second], pair[1])
        cross(pair, variation, scratch, rng)
        mutate(pair[:1], variation, rng)
        child = _vacancy(held)
        copy_row(pair[0], x[child])
        evaluate_one(problem, x[child], f[child])
        if INFEASIBLE <= f[child, 0] <= DISCARDED:
            continue
        _turn_over(population, child, sigma, penalty, shrunk, row)
        update_rooms(shrunk, population.held)
        victim = least_of(shrunk.room, population.held, 1.0)
        _turn_over(population, victim, sigma, penalty, shrunk, row)
        if _is_news(archive, f[child]):
            for i in range(n):
                if archive.held[i] and relation(f[child], archive.f[i]) == DOMINATES:
                    archive.held[i] = False
                    _locate(archive, i, units, y, in_x, in_f, row)
            place = _vacancy(archive.held)
            copy_row(x[child], archive.x[place])
            copy_row(f[child], archive.f[place])
            archive.held[place] = True
            _locate(archive, place, units, y, in_x, in_f, row)
            if count_of(archive.held, True) == n:
                _measure_spread(archive.held, in_x, in_f, spread)
                victim = argmin(spread)
                archive.held[victim] = False
                _locate(archive, victim, units, y, in_x, in_f, row)


@step
def _turn_over(
    population: Places, i: int, sigma: float, penalty: Floats, shrunk: Nearest, row: Floats
) -> None:
    """Let member i join or leave, which changes the penalties of those that it dominates."""
    _, f, held = population
    held[i] = not held[i]
    for j in range(len(held)):
        if j == i or (held[j] and relation(f[i], f[j]) == DOMINATES):
            _penalise(population, j, sigma, penalty, shrunk, row)


@step
def _penalise(
    population: Places, i: int, sigma: float, penalty: Floats, shrunk: Nearest, row: Floats
) -> None:
    """Find member i's penalty, and shrink its distances by it."""
    x, f, held = population
    distances_from(x, held, i, row)
    total = 0.0
    for j in range(len(row)):
        if row[j] < np.inf and relation(f[j], f[i]) == DOMINATES:
            total += exp(-0.5 * (row[j] / sigma) ** 2)
    penalty[i] = total / (sigma * math.sqrt(2 * math.pi))
    for j in range(len(row)):
        row[j] /= 1 + (penalty[i] + penalty[j]) / 2
    set_distances(shrunk, i, row)


@step
def _locate(
    archive: Places, i: int, units: Floats, y: Floats, in_x: Nearest, in_f: Nearest, row: Floats
) -> None:
    """Enter the distances from the archive's place i in both spaces. `y` holds f in `units`."""
    for k in range(len(units)):
        y[i, k] = archive.f[i, k] / units[k]
    distances_from(archive.x, archive.held, i, row)
    set_distances(in_x, i, row)
    distances_from(y, archive.held, i, row)
    set_distances(in_f, i, row)


@step
def _measure_spread(held: Flags, in_x: Nearest, in_f: Nearest, spread: Floats) -> None:
    """Add up each member's share of all the room in the variables, and that in the objectives."""
    for i in range(len(held)):
        spread[i] = 0.0
    for near in (in_x, in_f):
        update_rooms(near, held)
        room, total = near.room, 0.0
        for i in range(len(held)):
            total += room[i] if held[i] else 0.0
        if total > 0.0:
            for i in range(len(held)):
                spread[i] += room[i] / total


@step
def _is_news(archive: Places, point: Floats) -> bool:
    """Whether no member dominates or equals the point."""
    for i in range(len(archive.held)):
        if archive.held[i] and not relation(point, archive.f[i]) & DOMINATES:
            return False
    return True


@step
def _winner(room: Floats, held: Flags, rng: RngState) -> int:
    """Hold a binary tournament on larger room, in a population with one vacant place."""
    a, b, vacant = below(len(room) - 1, rng), below(len(room) - 1, rng), _vacancy(held)
    a, b = a + (a >= vacant), b + (b >= vacant)
    return b if room[b] > room[a] else a


@step
def _neighbour(places: Places, i: int, row: Floats, rng: RngState) -> int:
    """Draw one of the solutions nearest to i, of as many as there are variables."""
    distances_from(places.x, places.held, i, row)
    for _ in range(below(min(places.x.shape[1], count_of(places.held, True) - 1), rng)):
        row[argmin(row)] = np.inf
    return argmin(row)


@step
def _vacancy(held: Flags) -> int:
    place = 0
    while held[place]:
        place += 1
    return place
