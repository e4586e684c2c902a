"""PAES."""

from collections.abc import Iterator

import numpy as np
from pydantic import Field

from gridbench.arrays import Floats, Ints, RngState
from gridbench.compiled.kernel import kernel
from gridbench.compiled.pointers import Evaluator, evaluate_one
from gridbench.compiled.random import below
from gridbench.compiled.rows import copy_row, take_rows
from gridbench.grid.coordinates import MAX_DIV, cell_labels, tight_cells
from gridbench.operators.dominance import DOMINATES, INCOMPARABLE, admit, count_of, nth_of, relation
from gridbench.operators.population import Population
from gridbench.operators.variation import CLIPPED_SBX, ORDER_CROSSOVER, Variation, mutate
from gridbench.problems.base import Problem
from gridbench.search.algorithm import GridUse, Mutating
from gridbench.search.archives import Archiving
from gridbench.search.run import Run


class Paes(Archiving, Mutating):
    """Pareto archived evolution strategy, (1+1): one solution, its mutant, and a grid archive.

    Knowles and Corne, CEC 1999.

    The result is the archive, and `population` is only its default size. As in jMetal, mutation is
    polynomial, and a mutant that it leaves unchanged still costs an evaluation. Our choices: the
    grid spans the archive and the current solution exactly, a repeat of a member's objectives is
    refused, and a full archive loses a random member of its fullest cells. Initial solutions are
    all offered to the archive, and the search starts from its first member.
    """

    div: int = Field(32, ge=1, le=MAX_DIV, description="Grid divisions per objective.")

    permutations = True

    def grid_used(self) -> GridUse:
        return GridUse("objectives", padded=False, div=self.div)

    def crossover(self, problem: Problem) -> tuple[int, float, float]:
        """Cross nothing. The form still tells mutation to invert a permutation."""
        return ORDER_CROSSOVER if problem.permutation else CLIPPED_SBX, 0.0, 0.0

    def search(self, run: Run) -> Iterator[Population]:
        start, grid = (
            run.sample(max(len(run._initial), 1)),
            (self.capacity, self.div, run._rng_state),
        )
        members, count = np.arange(len(start)), 1
        for row in range(1, len(start)):
            count = _offer(start.f, members, count, row, members[0], *grid)
        archive, current, variation = start[members[:count]], start[members[0]], self.variation(run)
        while True:
            steps = min(self.population - run.evaluations % self.population, run.remaining)
            pool = archive + current[np.zeros(1 + steps, np.int64)]
            members, row = _walk(pool.x, pool.f, len(archive), variation, run._evaluator, *grid)
            run._spend(steps)
            archive, current = pool[members], pool[row]
            yield archive


@kernel
def _crowds(f: Floats, members: Ints, count: int, current: int, div: int) -> Ints:
    """How many members lie in the cell of each member, and last in that of `current`."""
    rows, sizes = np.empty(count + 1, np.int64), np.zeros(count + 1, np.int64)
    for place in range(count + 1):
        rows[place] = members[place] if place < count else current
    crowds = cell_labels(tight_cells(take_rows(f, rows), div))
    for place in range(count):
        sizes[crowds[place]] += 1
    for place in range(count + 1):
        crowds[place] = sizes[crowds[place]]
    return crowds


@kernel
def _offer(
    f: Floats,
    members: Ints,
    count: int,
    newcomer: int,
    current: int,
    capacity: int,
    div: int,
    rng: RngState,
) -> int:
    """Offer a row to the archive, and return its new size. An accepted newcomer goes last."""
    count = admit(f, members, count, newcomer)
    if count <= capacity:
        return count
    crowds, fullest = _crowds(f, members, count, current, div)[:count], 0
    for crowd in crowds:
        fullest = max(fullest, crowd)
    if crowds[-1] < fullest:
        victim = nth_of(crowds, fullest, below(count_of(crowds, fullest), rng))
        for place in range(victim, capacity):
            members[place] = members[place + 1]
    return capacity


@kernel
def _walk(
    x: Floats,
    f: Floats,
    count: int,
    variation: Variation,
    problem: Evaluator,
    capacity: int,
    div: int,
    rng: RngState,
) -> tuple[Ints, int]:
    """Mutate step by step, and return the archive's rows and the current solution's.

    The rows are `count` members, the current solution, and room for a mutant per step.
    """
    members, current = np.arange(len(f)), count
    for mutant in range(count + 1, len(f)):
        copy_row(x[current], x[mutant])
        mutate(x[mutant : mutant + 1], variation, rng)
        evaluate_one(problem, x[mutant], f[mutant])
        dominance = relation(f[mutant], f[current])
        if dominance == DOMINATES or dominance == INCOMPARABLE:
            current = mutant if dominance == DOMINATES else current
            count = _offer(f, members, count, mutant, current, capacity, div, rng)
        if dominance == INCOMPARABLE and members[count - 1] == mutant:
            crowds = _crowds(f, members, count, current, div)
            current = mutant if crowds[count - 1] < crowds[count] else current
    return members[:count], current
