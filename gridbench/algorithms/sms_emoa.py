"""SMS-EMOA."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from gridbench.arrays import Floats, Ints, RngState
from gridbench.compiled.kernel import kernel, signed, step
from gridbench.compiled.pointers import Evaluator, evaluate_one
from gridbench.compiled.random import two_below
from gridbench.compiled.rows import copy_row, sorted_columns
from gridbench.errors import FieldError
from gridbench.operators.dominance import ranks_of_sorted
from gridbench.operators.exclusive_volume import Boxes, box_stack, exclusive_volume
from gridbench.operators.population import Population
from gridbench.operators.ranges import feasible_ranges
from gridbench.operators.variation import Variation, cross, crossing_scratch, mutate
from gridbench.problems.base import Problem
from gridbench.search.genetic import Genetic
from gridbench.search.run import Run

MAX_OBJECTIVES = 7
_MARGIN = 10.0


class SmsEmoa(Genetic):
    """Steady-state selection by hypervolume: each child evicts the member that adds the least.

    Emmerich, Beume and Naujoks, EMO 2005.

    Contributions are exact. Their cost grows steeply with the objectives, and more than 7 are
    refused. The paper has two objectives and always keeps a front's ends. Here, much as in pymoo,
    the reference point lies 10 ranges beyond the worst front, the ranges being the population's
    and measured once per generation. Parents are two different random members.
    """

    def check(self, problem: Problem) -> None:
        if problem.objectives > MAX_OBJECTIVES:
            raise FieldError(
                f"exact hypervolume contributions are too slow beyond {MAX_OBJECTIVES} objectives, "
                f"and there are {problem.objectives}. Use hype, which estimates them by sampling"
            )

    def search(self, run: Run) -> Iterator[Population]:
        population, variation = run.sample(self.population), self.variation(run)
        while True:
            yield population
            pool, steps = population + population[:1], min(self.population, run.remaining)
            units = feasible_ranges(population.f)
            evicted = _sweep(
                pool.x, pool.f, units, steps, variation, run._evaluator, run._rng_state
            )
            run._spend(steps)
            population = pool[np.arange(len(pool)) != evicted]


class Contributions(NamedTuple):
    """Lower bounds on the contributions, which spare most of them from being measured again."""

    y: Floats
    rank: Ints
    lower_bounds: Floats
    corners: Floats
    """A lower bound holds until a point joins the front below this corner."""
    reference: Floats


@step
def _enter(contributions: Contributions, child: int, rank: Ints) -> None:
    """Take in the new ranks, and forget the lower bounds that they undo."""
    y, known, lower_bounds, corners, _ = contributions
    known[child] = -1
    for mover in range(len(y)):
        if known[mover] != rank[mover]:
            known[mover], lower_bounds[mover] = rank[mover], 0.0
            for i in range(len(y)):
                if lower_bounds[i] > 0.0 and rank[i] == rank[mover]:
                    reaches = True
                    for k in range(y.shape[1]):
                        reaches &= y[mover, k] < corners[i, k]
                    lower_bounds[i] = 0.0 if reaches else lower_bounds[i]


@step
def _least_contributor(contributions: Contributions, boxes: Boxes, front: Ints) -> int:
    y, rank, lower_bounds, corners, reference = contributions
    size, worst = signed(0), 0
    for i in range(len(y)):
        size, worst = (0, rank[i]) if rank[i] > worst else (size, worst)
        front[size] = i
        size += rank[i] == worst
    for k in range(len(reference)):
        reference[k] = -np.inf
        for i in front[:size]:
            reference[k] = max(reference[k], y[i, k] + _MARGIN)
        for i in front[:size]:
            lower_bounds[i] = 0.0 if corners[i, k] > reference[k] else lower_bounds[i]
    victim, least = front[0], np.inf
    for measured in range(size if size > 1 else 0):
        for place in range(measured + 1, size):  # The least lower bound comes next.
            if lower_bounds[front[place]] < lower_bounds[front[measured]]:
                front[place], front[measured] = front[measured], front[place]
        own = front[measured]
        if lower_bounds[own] >= least:
            break
        for place in range(size - 1):
            boxes.rivals[place] = front[place + (place >= measured)]
        lower_bounds[own] = exclusive_volume(
            y, own, size - 1, reference, 2 * least, corners[own], boxes
        )
        victim, least = (own, lower_bounds[own]) if lower_bounds[own] < least else (victim, least)
    return int(victim)


@kernel
def _sweep(
    x: Floats,
    f: Floats,
    units: Floats,
    steps: int,
    variation: Variation,
    problem: Evaluator,
    rng: RngState,
) -> int:
    """Put each child into the one vacant row, at first the last. Return the row left vacant."""
    (n, m), vacant = f.shape, len(f) - 1
    y, front, boxes = np.empty((n, m)), np.empty(n, np.int64), box_stack(n, m)
    contributions = Contributions(
        y, np.zeros(n, np.int64), np.zeros(n), np.zeros((n, m)), np.empty(m)
    )
    pair, scratch = np.empty((2, x.shape[1])), crossing_scratch(1, x.shape[1])
    for turn in range(steps):
        a, b = two_below(n - 1, rng)
        copy_row(x[a + (a >= vacant)], pair[0])
        copy_row(x[b + (b >= vacant)], pair[1])
        cross(pair, variation, scratch, rng)
        mutate(pair[:1], variation, rng)
        copy_row(pair[0], x[vacant])
        evaluate_one(problem, x[vacant], f[vacant])
        for i in range(vacant if turn else 0, vacant + 1):
            for k in range(m):
                y[i, k] = f[i, k] / units[k]
        columns, orders = sorted_columns(f)
        _enter(contributions, vacant, ranks_of_sorted(columns, orders, n))
        vacant = _least_contributor(contributions, boxes, front)
    return vacant
