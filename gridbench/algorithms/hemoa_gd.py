"""HEMOA/GD."""

import math
from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np
from pydantic import Field

from gridbench.arrays import Floats, Ints, RngState
from gridbench.compiled.kernel import kernel, step
from gridbench.compiled.pointers import Evaluator, evaluate_one
from gridbench.compiled.random import below, two_below
from gridbench.compiled.rows import columns_of, copy_row, squared_distances
from gridbench.compiled.sorting import argmin, extremes
from gridbench.grid.box_archive import (
    BIRTH,
    TAG,
    BoxArchive,
    add,
    empty_archive,
    is_dominated,
    members_of,
    offer,
    settle,
    with_room,
)
from gridbench.grid.coordinates import MAX_DIV, padded_position
from gridbench.operators.allocation import Allocation
from gridbench.operators.dominance import count_of, nth_of
from gridbench.operators.population import Population
from gridbench.operators.subproblems import (
    Subproblems,
    observe,
    replace,
    rescale,
    subproblems_of,
    value_on,
)
from gridbench.operators.variation import Variation, differential
from gridbench.operators.weights import TCHEBYCHEFF
from gridbench.problems.constraints import INFEASIBLE, without_stand_ins
from gridbench.search.algorithm import GridUse
from gridbench.search.decomposition import Differential, fill_pool
from gridbench.search.run import Run


class HemoaGd(Differential):
    """Hybrid of a grid-dominance archive, for convergence, and a decomposition archive.

    Li, Deb and Zhang, IEEE CEC 2015.

    The text has no main loop, so what it leaves open follows the first author's Java release:
    subregions take turns; solution i starts in subregion i and in the convergence archive; a
    child's subregion is the weight nearest to f / sum(f); Tchebycheff divides by the weights;
    old members are not purged when the grid moves; a child wins a tie within a cell; n_r has no
    effect; and the result is both archives, unfiltered. Scenarios 1 and 3 reject only a child
    that is dominated. Our own choice: an objective whose ideal is negative is shifted by it; an
    infeasible child competes in the subregion whose turn it is, and the grid spans only the
    feasible members, once there are any.

    `reading: release` also follows the release where it contradicts the paper: the base vector
    comes from the convergence archive, the difference is reversed, the nadir never shrinks, and
    resources are allocated dynamically.
    """

    div: int | None = Field(None, ge=1, le=MAX_DIV, description="Grid divisions; overrides alpha.")
    alpha: float = Field(0.3, gt=0, le=100, description="Grid divisions per population member.")
    reading: Literal["paper", "release"] = Field("paper", description="Which source decides.")

    def grid_used(self) -> GridUse | None:
        return GridUse("objectives", padded=True, div=self.div) if self.div else None

    def search(self, run: Run) -> Iterator[Population]:
        weights = self.weights(run.problem, floor=1e-6)
        population = run.sample(len(weights))
        diversity = subproblems_of(population, 1 / weights, TCHEBYCHEFF, self.normalize)
        div = self.div or max(1, math.floor(round(self.alpha * len(population), 9)))
        release = self.reading == "release"
        nadir = without_stand_ins(population.f).max(axis=0)
        ceiling = INFEASIBLE if run.problem.can_be_infeasible else np.inf
        worst_seen = np.where(nadir < ceiling, nadir, -np.inf)
        grid = _Grid(div, np.array([diversity.ideal, nadir]), worst_seen, release, ceiling)
        convergence = empty_archive(run.problem.variables, run.problem.objectives)
        convergence = with_room(convergence, len(population))
        _start(convergence, diversity, grid)

        allocation = Allocation(diversity, weights.argmax(axis=0), period=30, relative=False)
        everyone = np.arange(len(population))
        regions = columns_of(weights), self.neighbourhoods(run.problem)
        settings = *regions, self.evolution(), self.variation(run), run._evaluator, run._rng_state
        while True:
            yield population + members_of(convergence) if run._watched else population
            rescale(diversity)
            turns = (allocation.next_round(run._rng_state) if release else everyone)[
                : run.remaining
            ]
            convergence = with_room(convergence, len(turns))
            _sweep(diversity, convergence, grid, turns, *settings)
            run._spend(len(turns))


class _Grid(NamedTuple):
    div: int
    bounds: Floats
    """The ideal and the nadir that the convergence archive's cells were last found for."""
    worst_seen: Floats
    release: bool
    ceiling: float
    """Values from here up stand for infeasible solutions."""


@step
def _locate(f: Floats, grid: _Grid, place: Floats) -> None:
    for k in range(len(f)):  # Eqs. 2 to 5
        place[k] = padded_position(f[k], grid.bounds[0, k], grid.bounds[1, k], grid.div)
    settle(place)  # Eq. 8


@kernel
def _start(convergence: BoxArchive, diversity: Subproblems, grid: _Grid) -> None:
    place = np.empty(len(diversity.ideal) + 1)
    for i in range(len(diversity.f)):
        _locate(diversity.f[i], grid, place)
        add(convergence, diversity.x[i], diversity.f[i], place, i)


@step
def _member_of(
    convergence: BoxArchive,
    diversity: Subproblems,
    region: int,
    oldest: bool,
    rng: RngState,
    out: Floats,
) -> None:
    """Copy this subregion's member of the convergence archive, or else of the diversity one."""
    tags, births = convergence.labels[TAG, : convergence.size[0]], convergence.labels[BIRTH]
    count = count_of(tags, region)
    if not count:
        copy_row(diversity.x[region], out)
        return
    row = nth_of(tags, region, 0 if oldest else below(count, rng))
    for other in range(len(tags) if oldest and count > 1 else 0):
        if tags[other] == region and births[other] < births[row]:
            row = other
    copy_row(convergence.x[row], out)


@step
def _subregion(
    f: Floats, s: Subproblems, weights: Floats, shares: Floats, distances: Floats
) -> int:
    """Find the subregion of a point: Eqs. 10 and 11."""
    total = 0.0
    for k in range(len(f)):
        shares[k] = (f[k] - min(s.ideal[k], 0.0)) / (s.units[0, k] if len(s.units) else 1.0)
        total += shares[k]
    for k in range(len(f)):
        shares[k] = shares[k] / total if total > 0.0 else 1 / len(f)  # Eq. 11
    squared_distances(weights, shares, distances)
    return argmin(distances)  # Eq. 10


@step
def _fit_grid(convergence: BoxArchive, diversity: Subproblems, f: Floats, grid: _Grid) -> None:
    """Span both archives and the child. The members' cells follow if a bound has moved."""
    size, m, places = convergence.size[0], len(f), convergence.places
    moved = False
    for k in range(m):
        column, low, high = convergence.f[k, :size], diversity.ideal[k], grid.worst_seen[k]
        if not grid.release or f[k] >= grid.ceiling:
            high = max(f[k], extremes(diversity.f[:, k])[1])
            high = max(high, _highest(column, grid.bounds[1, k]))
            if f[k] < grid.ceiling <= high:
                high = _highest_below(diversity.f[:, k], grid.ceiling, f[k])
                high = _highest_below(column, grid.ceiling, high)
        if low != grid.bounds[0, k] or high != grid.bounds[1, k]:
            grid.bounds[0, k], grid.bounds[1, k], moved = low, high, True
    for k in range(m if moved else 0):
        low, high = grid.bounds[0, k], grid.bounds[1, k]
        for row in range(size):
            position = padded_position(convergence.f[k, row], low, high, grid.div)
            places[k, row] = np.floor(position)
            places[m, row] = (places[m, row] if k else 0.0) + (position - places[k, row]) ** 2


@step
def _highest(values: Floats, guess: float) -> float:
    """Find the maximum. Checking a guess vectorises, where a search does not."""
    above = reached = 0
    for i in range(len(values)):
        above += values[i] > guess
        reached += values[i] == guess
    return guess if reached and not above else extremes(values)[1]


@step
def _highest_below(values: Floats, ceiling: float, highest: float) -> float:
    for i in range(len(values)):
        highest = values[i] if highest < values[i] < ceiling else highest
    return highest


@kernel
def _sweep(
    diversity: Subproblems,
    convergence: BoxArchive,
    grid: _Grid,
    turns: Ints,
    weights: Floats,
    neighbourhoods: Ints,
    evolution: Floats,
    variation: Variation,
    problem: Evaluator,
    rng: RngState,
) -> None:
    x, m = diversity.x, len(diversity.ideal)
    delta, scale, rate = evolution[0], evolution[1], evolution[2]
    base, guide, trial = np.empty(x.shape[1]), np.empty(x.shape[1]), np.empty((1, x.shape[1]))
    child = trial[0]
    f, shares, place = np.empty(m), np.empty(m), np.empty(m + 1)
    pool, distances = np.empty(len(x), np.int64), np.empty(len(x))
    for turn in range(len(turns)):
        i = turns[turn]
        a, b = two_below(fill_pool(pool, neighbourhoods[i], delta, rng), rng)
        _member_of(convergence, diversity, pool[a], grid.release, rng, guide)
        if grid.release:
            _member_of(convergence, diversity, i, True, rng, base)
            differential(base, x[pool[b]], guide, trial, scale, rate, variation, rng)
        else:
            differential(x[i], guide, x[pool[b]], trial, scale, rate, variation, rng)  # Eq. 12
        evaluate_one(problem, child, f)

        observe(diversity, f)
        feasible = f[0] < grid.ceiling
        for k in range(m if feasible else 0):
            grid.worst_seen[k] = max(grid.worst_seen[k], f[k])
        promising = not is_dominated(convergence, f)
        if promising:  # Only then does the grid matter.
            _fit_grid(convergence, diversity, f, grid)

        region = _subregion(f, diversity, weights, shares, distances) if feasible else i
        if value_on(diversity, region, f) < diversity.values[region]:  # Section II-B
            replace(diversity, region, child, f)
        if promising:  # Section II-A
            _locate(f, grid, place)
            offer(convergence, child, f, place, region, True)
