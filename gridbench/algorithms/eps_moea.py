"""Epsilon-MOEA."""

from collections.abc import Iterator
from typing import Literal

import numpy as np
from pydantic import Field, PositiveFloat

from gridbench.arrays import Floats, Ints, RngState, as_floats
from gridbench.compiled.kernel import kernel, signed, step
from gridbench.compiled.pointers import Evaluator, evaluate_one
from gridbench.compiled.random import below
from gridbench.compiled.rows import columns_of, copy_row, set_column
from gridbench.errors import FieldError
from gridbench.grid.box_archive import (
    BoxArchive,
    empty_archive,
    members_of,
    offer,
    settle,
    with_room,
)
from gridbench.messages import counted
from gridbench.operators.dominance import (
    DOMINATED,
    DOMINATES,
    count_of,
    nth_of,
    relation,
    relations,
)
from gridbench.operators.population import Population
from gridbench.operators.ranges import feasible_ranges
from gridbench.operators.variation import Variation, cross, crossing_scratch, mutate
from gridbench.problems.base import Problem
from gridbench.search.algorithm import ADDED_LATER
from gridbench.search.genetic import Genetic
from gridbench.search.normalizing import Normalizing
from gridbench.search.run import Run

# By objectives: boxes that leave about 100 members on the unit sphere. From 4 on, the GrEA paper's.
_DEFAULT_EPS = {2: 0.006, 3: 0.06, 4: 0.1312, 5: 0.1927, 6: 0.234, 8: 0.29, 10: 0.308}


class EpsMoea(Normalizing, Genetic):
    """Steady-state evolutionary algorithm with an epsilon-dominance archive.

    Deb, Mohan and Mishra, Evolutionary Computation 13(4), 2005.

    Boxes start at the origin, and their widths are in the objectives' own units: `eps` in all of
    them, or `epsilons`, one for each. Both children of a mating are used, and within a box the
    incumbent wins a tie. The result is the archive, whose size follows from the widths.
    With `normalize`, a width is a share of the population's range in that objective, and the
    archive is boxed anew whenever a range has changed by a quarter.

    Of two members of a box, neither dominating, the one nearer its best corner stays. Deb's C code
    takes the box's integer index for that corner, which for `eps` below 1 mostly favours the far
    side of the box. `corner: index` repeats that slip, which the GrEA paper's column fits.
    """

    eps: float | None = Field(
        None, gt=0, description="Box width. By default one that suits a front of unit size."
    )
    corner: Literal["box", "index"] = Field("box", description="Where distances in a box start.")
    epsilons: tuple[PositiveFloat, ...] | None = Field(
        None,
        description="A list of box widths, one for each objective, in place of `eps`.",
        json_schema_extra=ADDED_LATER,
    )

    def check(self, problem: Problem) -> None:
        if self.epsilons is None:
            return
        if self.eps is not None:
            raise FieldError("give either eps or epsilons, not both", "epsilons")
        if len(self.epsilons) != problem.objectives:
            given, wanted = counted(len(self.epsilons), "width"), problem.objectives
            raise FieldError(f"epsilons has {given} for {wanted} objectives", "epsilons")

    def depends_on_units(self) -> bool:
        return self.epsilons is None and super().depends_on_units()

    def search(self, run: Run) -> Iterator[Population]:
        m = run.problem.objectives
        default = np.interp(m, list(_DEFAULT_EPS), list(_DEFAULT_EPS.values()))
        eps = np.full(m, self.epsilons or self.eps or default, np.float64)
        population = run.sample(self.population)
        archive, widths = self._boxed(population, eps, population)
        settings = self.corner == "index", self.variation(run), run._evaluator, run._rng_state
        while True:
            yield members_of(archive)
            if (
                self.normalize
                and abs(eps * feasible_ranges(population.f) / widths - 1).max() > 0.25
            ):
                archive, widths = self._boxed(members_of(archive) + population, eps, population)
            steps = min(self.population + self.population % 2, run.remaining)
            archive = with_room(archive, steps)
            _sweep(population.x, population.f, archive, steps, widths, *settings)
            run._spend(steps)

    def _boxed(
        self, members: Population, eps: Floats, population: Population
    ) -> tuple[BoxArchive, Floats]:
        """A new archive, and its boxes' width in each objective."""
        m = members.f.shape[1]
        widths = eps * (feasible_ranges(population.f) if self.normalize else np.ones(m))
        archive = with_room(empty_archive(members.x.shape[1], m), len(members))
        offer_all(archive, members.x, as_floats(members.f), widths, self.corner == "index")
        return archive, widths


@step
def _offer(
    archive: BoxArchive, x: Floats, f: Floats, widths: Floats, from_index: bool, place: Floats
) -> None:
    for k in range(len(f)):
        place[k] = f[k] / widths[k]
    settle(place)
    if from_index:
        place[len(f)] = 0.0
        for k in range(len(f)):
            place[len(f)] += ((f[k] - place[k]) / widths[k]) ** 2
    offer(archive, x, f, place, 0, False)


@kernel
def offer_all(archive: BoxArchive, x: Floats, f: Floats, widths: Floats, from_index: bool) -> None:
    place = np.empty(f.shape[1] + 1)
    for i in range(len(x)):
        _offer(archive, x[i], f[i], widths, from_index, place)


@step
def _place_for(f: Floats, columns: Floats, outcomes: Ints, rng: RngState) -> int:
    """Pick whom the child replaces: one that it dominates; else anyone, but -1 if dominated."""
    relations(f, columns, signed(0), outcomes)
    beaten = count_of(outcomes, DOMINATES)
    if beaten:
        return nth_of(outcomes, DOMINATES, below(beaten, rng))
    return -1 if count_of(outcomes, DOMINATED) else below(len(outcomes), rng)


@kernel
def _sweep(
    x: Floats,
    f: Floats,
    archive: BoxArchive,
    steps: int,
    widths: Floats,
    from_index: bool,
    variation: Variation,
    problem: Evaluator,
    rng: RngState,
) -> None:
    columns, n, m = columns_of(f), len(f), f.shape[1]
    children, child_f = np.empty((2, x.shape[1])), np.empty(m)
    place, outcomes = np.empty(m + 1), np.empty(n, np.int64)
    scratch = crossing_scratch(1, x.shape[1])
    for turn in range(steps):
        if turn % 2 == 0:
            a, b = below(n, rng), below(n, rng)
            parent = b if relation(f[a], f[b]) == DOMINATED else a
            mate = below(archive.size[0], rng)
            copy_row(x[parent], children[0])
            copy_row(archive.x[mate], children[1])
            cross(children, variation, scratch, rng)
            mutate(children, variation, rng)
        child = children[turn % 2]
        evaluate_one(problem, child, child_f)
        _offer(archive, child, child_f, widths, from_index, place)
        row = _place_for(child_f, columns, outcomes, rng)
        if row >= 0:
            copy_row(child, x[row])
            copy_row(child_f, f[row])
            set_column(columns, row, child_f)
