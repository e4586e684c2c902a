"""PPS."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from pydantic import Field

from gridbench.arrays import Floats, Ints, RngState
from gridbench.compiled.kernel import kernel, step, typed_for
from gridbench.compiled.pointers import Evaluator, evaluate_one
from gridbench.compiled.random import draw_out, two_below
from gridbench.compiled.rows import copy_row, lowest
from gridbench.operators.crowding import in_rank_order, objective_crowding
from gridbench.operators.dominance import merged_archive
from gridbench.operators.population import Population
from gridbench.operators.ranges import feasible_ranges
from gridbench.operators.variation import Variation, differential
from gridbench.operators.weights import TCHEBYCHEFF, scalarise
from gridbench.problems.constraints import DISCARDED, INFEASIBLE
from gridbench.search.decomposition import FewReplacements, fill_pool
from gridbench.search.revealed import reveal
from gridbench.search.run import Run

_WINDOW = 20
"""The ideal and the nadir are watched over this many generations."""


class Members(NamedTuple):
    """One row for each subproblem, and then one for each child of the present generation."""

    x: Floats
    seen: Floats
    """The objectives as the run gave them, with stand-ins."""
    f: Floats
    violation: Floats
    weights: Floats
    ideal: Floats
    pool: Ints
    """The members that the latest child may replace, and in the last place how many they are."""


@dataclass
class Tolerance:
    """The violation that counts as none. It is infinite in the push stage, and then falls to 0."""

    threshold: float
    shrink: float
    value: float = np.inf
    first: float = np.inf
    extents: deque[Floats] = field(default_factory=lambda: deque(maxlen=_WINDOW))

    def update(self, extent: Floats, violation: Floats, progress: float) -> None:
        """Take in a generation's ideal and nadir. At a `progress` of 1 the tolerance is 0."""
        self.extents.append(extent)
        if self.first == np.inf and len(self.extents) == _WINDOW:
            then = self.extents[0]
            if (abs(extent - then) <= self.threshold * np.maximum(abs(then), 1e-6)).all():
                self.value = self.first = float(violation[violation < np.inf].max(initial=0))
        if progress >= 1:
            self.value = 0.0
        elif self.first < np.inf and np.count_nonzero(violation <= 1e-6) < 0.95 * len(violation):
            self.value *= self.shrink
        elif self.first < np.inf:
            self.value = self.first * (1 - progress) * (1 - progress)


class Pps(FewReplacements):
    """Push and pull search: MOEA/D-DE ignores the constraints until it settles, then tightens them.

    Fan, Li, Cai, Li, Wei, Zhang, Deb and Goodman, Swarm and Evolutionary Computation 44, 2019.

    It follows PlatEMO, whose defaults these are. The result is an archive of feasible solutions,
    cut by crowding distance. Unlike in PlatEMO, the archive holds no repeats, a rate of change is
    relative to an absolute value, and the push stage ends at `deadline` at the latest. Until
    something is feasible, the archive holds the least violating solution found.
    """

    neighbours: int | None = Field(
        None, ge=2, description="Neighbourhood size T. By default a tenth of the population."
    )
    threshold: float = Field(
        0.1, ge=0, le=1, description="Relative change of ideal and nadir that ends the push stage."
    )
    shrink: float = Field(
        0.95, ge=0, le=1, description="Factor on the tolerance, while too few are feasible."
    )
    deadline: float = Field(
        0.9, ge=1e-9, le=1, description="Share of the run after which no violation is tolerated."
    )

    def search(self, run: Run) -> Iterator[Population]:
        weights = self.weights(run.problem, floor=1e-6)
        size, tolerance = len(weights), Tolerance(self.threshold, self.shrink)
        first = reveal(run.sample(size), run)
        rows, pool = first + first, np.empty(size + 1, np.int64)
        x, seen, f = rows.population.x, rows.population.f, rows.f
        members = Members(x, seen, f, rows.violation, weights.copy(), lowest(f), pool)
        context = self._sweep_context(run)
        sweep = typed_for(_sweep, members, 0, 0, 0.0, *context)
        archive = first.population[:0]
        while True:
            found = rows.population[:size] if archive.feasible.any() else rows.population
            archive = updated_archive(archive, found, size)
            yield archive
            extent = np.concatenate((members.ideal, f[:size].max(axis=0)))
            progress = run.evaluations / run.budget / self.deadline
            tolerance.update(extent, rows.violation[:size], progress)
            if self.normalize:
                members.weights[:] = weights / feasible_ranges(f[:size])
            turn, turns = 0, min(size, run.remaining)
            while (stop := sweep(members, turn, turns, tolerance.value, *context)) < turns:
                run._spend(stop + 1 - turn)
                child, turn = slice(size + stop, size + stop + 1), stop + 1
                infeasible = reveal(Population(x[child], seen[child]), run)
                f[child], rows.violation[child] = infeasible.f, infeasible.violation
            run._spend(turns - turn)


def updated_archive(archive: Population, found: Population, size: int) -> Population:
    """Keep the distinct non-dominated solutions, and of too many the least crowded."""
    merged = archive + found
    kept = merged_archive(merged.f, len(archive))
    if len(kept) > size:
        rank = np.zeros(len(kept), np.int64)
        kept = kept[in_rank_order(rank, objective_crowding(merged.f.take(kept, 0), rank))[:size]]
    return merged[kept]


@kernel
def _sweep(
    members: Members,
    start: int,
    turns: int,
    tolerance: float,
    neighbourhoods: Ints,
    evolution: Floats,
    replacements: int,
    variation: Variation,
    problem: Evaluator,
    rng: RngState,
) -> int:
    """Make and place the children from turn `start` on, and return the turn that it stops at.

    It stops at an infeasible child, which the next call places once its objectives are known.
    """
    x, seen, pool, size = members.x, members.seen, members.pool, len(members.weights)
    delta, scale, rate = evolution[0], evolution[1], evolution[2]
    if start:
        _place(members, size + start - 1, tolerance, replacements, rng)
    for turn in range(start, turns):
        child, pool[size] = size + turn, fill_pool(pool[:size], neighbourhoods[turn], delta, rng)
        a, b = two_below(pool[size], rng)
        trial = x[child : child + 1]
        differential(x[turn], x[pool[a]], x[pool[b]], trial, scale, rate, variation, rng)
        evaluate_one(problem, x[child], seen[child])
        if INFEASIBLE <= seen[child, 0] <= DISCARDED:
            return turn
        copy_row(seen[child], members.f[child])
        members.violation[child] = 0.0
        _place(members, child, tolerance, replacements, rng)
    return turns


@step
def _place(members: Members, child: int, tolerance: float, most: int, rng: RngState) -> None:
    """Let the child replace up to `most` of the members of its pool that it beats."""
    x, seen, f, violation, weights, ideal, pool = members
    for k in range(len(ideal)):
        ideal[k] = min(ideal[k], f[child, k])
    beaten = 0
    for place in range(pool[len(weights)]):
        i = pool[beaten] = pool[place]
        new = scalarise(f[child], ideal, weights[i], TCHEBYCHEFF)
        no_worse = new <= scalarise(f[i], ideal, weights[i], TCHEBYCHEFF)
        beaten += beats(no_worse, violation[child], violation[i], tolerance)
    for done in range(min(beaten, most)):  # This equals visiting the pool in random order.
        i = draw_out(pool, beaten - done, rng)
        violation[i] = violation[child]
        copy_row(x[child], x[i])
        copy_row(seen[child], seen[i])
        copy_row(f[child], f[i])


@kernel
def beats(no_worse: bool, own: float, other: float, tolerance: float) -> bool:
    """Whether a child replaces a member, given how its aggregate compares and both violations."""
    if tolerance == np.inf:
        return no_worse
    return own < other or (no_worse and (own == other or own <= tolerance))
