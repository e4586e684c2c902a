"""The one generational loop: mate, vary, survive."""

from collections.abc import Generator, Iterator
from typing import Any, ClassVar, Literal

import numpy as np
from pydantic import Field

from gridbench.arrays import Floats, Ints, as_floats
from gridbench.errors import InputError
from gridbench.operators.checking import as_indices, plain_indices
from gridbench.operators.crowding import in_rank_order, objective_crowding
from gridbench.operators.dominance import front_ranks
from gridbench.operators.population import Population
from gridbench.operators.selection import ranked_tournament
from gridbench.operators.variation import (
    BOUNDED_SBX,
    CLIPPED_SBX,
    ORDER_CROSSOVER,
    mutate_repeats,
    offspring,
)
from gridbench.problems.base import Problem
from gridbench.search.algorithm import Algorithm, Mutating, is_built_in
from gridbench.search.run import Run

_SELDOM_SELECTED = (
    "its own selection ran in under half of the generations, since it selects by constraint "
    "violation until a whole population is feasible"
)


class Generational(Algorithm):
    """The loop of mate, vary and survive.

    By default `mate` and `survive` see only feasible solutions. Until a population of those is
    found, the loop selects by violation and dominance; from then on it drops infeasible children.
    """

    sees_infeasible: ClassVar[bool] = False
    """Set it to have the steps called from the first generation, on all solutions."""
    keeps_repeats: ClassVar[bool] = False
    """Whether `survive` may name a row twice."""

    def search(self, run: Run) -> Iterator[Population]:
        size = self.size(run.problem)
        filtering = run.problem.can_be_infeasible and not self._keeps_infeasible(run.problem)
        population = run.sample(size)
        if filtering:
            population = yield from self._until_feasible(population, run)
        population = self._first_population(population, run)
        if len(population) > size:
            population = self._survivors(population, run)
        while True:
            yield population
            children = run.evaluate(self.vary(population.x, self._parents_in(population, run), run))
            if filtering:
                children = children[children.feasible.nonzero()[0]]
            population = self._survivors(population + children, run)

    def mate(self, population: Population, run: Run) -> Ints:
        """The indices of the parents, one for each child. By default they are drawn at random."""
        return run.rng.integers(len(population), size=self.size(run.problem))

    def vary(self, x: Floats, parents: Ints, run: Run) -> Floats:
        raise NotImplementedError

    def survive(self, merged: Population, run: Run) -> Ints:
        """The indices to keep of parents and children. By default by front, then by crowding."""
        size = self.size(run.problem)
        rank = front_ranks(merged.f, size)
        return in_rank_order(rank, objective_crowding(merged.f, rank))[:size]

    def _first_population(self, population: Population, run: Run) -> Population:
        """Prepare the first population that the steps will see, for instance by ranking it."""
        return population

    def _keeps_infeasible(self, problem: Problem) -> bool:
        """Whether the loop leaves infeasible solutions to the algorithm."""
        return self.sees_infeasible

    def _parents_in(self, population: Population, run: Run) -> Ints:
        parents = self.mate(population, run)
        if run._trusted or is_built_in(self.mate):
            return parents
        return as_indices(parents, len(population.f), f"{type(self).__name__}.mate")

    def _survivors(self, merged: Population, run: Run) -> Population:
        kept = self.survive(merged, run)
        if not run._trusted:
            what = f"{type(self).__name__}.survive"
            kept = as_indices(kept, len(merged.f), what, distinct=not self.keeps_repeats)
            if len(kept) > (size := self.size(run.problem)):
                _check_room(len(kept), max(size, self.held() - self.population), what)
        return merged[kept]

    def _until_feasible(
        self, merged: Population, run: Run
    ) -> Generator[Population, None, Population]:
        """Select by violation until a population is feasible, and return the feasible."""
        size = len(merged)
        while np.count_nonzero(merged.feasible) < size:
            population = merged[np.argsort(merged.f[:, 0], kind="stable")[:size]]
            yield population
            rank = self._ranks_until_feasible(population, run)
            parents = ranked_tournament(rank, np.zeros(size), size, run._rng_state)
            merged = population + run.evaluate(self.vary(population.x, parents, run))
            if _SELDOM_SELECTED not in run._caveats:  # The run may end at any generation.
                run._caveats.append(_SELDOM_SELECTED)
        if _SELDOM_SELECTED in run._caveats and run.evaluations - size <= run.remaining:
            run._caveats.remove(_SELDOM_SELECTED)
        return merged[merged.feasible]

    def _ranks_until_feasible(self, population: Population, run: Run) -> Ints:
        """Rank the contestants for mating: the feasible by front, then the rest by violation."""
        return front_ranks(population.f, len(population))


class Genetic(Mutating, Generational):
    """An algorithm that repeats `mate`, `vary` and `survive`. Override any of them, or `search`.

    `vary` uses SBX and polynomial mutation on reals and, rounded, on integers. Binary variables
    and choices get uniform crossover, and are flipped or drawn anew. Where there are such whole
    variables, or constraints, copies would fill the population, so a child that repeats another
    solution is mutated again. Permutations get order crossover and inversion.
    """

    sbx: Literal["bounded", "clipped"] = Field(
        "bounded",
        description="`bounded` narrows the spread near a bound, as Deb's code and jMetal do; "
        "`clipped` cuts children off at the bound, as PlatEMO does.",
    )
    crossover_probability: float = Field(1, ge=0, le=1, description="Per pair of parents.")
    crossover_eta: float = Field(20, ge=0, description="Distribution index of SBX.")

    permutations = True

    def crossover(self, problem: Problem) -> tuple[int, float, float]:
        sbx = BOUNDED_SBX if self.sbx == "bounded" else CLIPPED_SBX
        form = ORDER_CROSSOVER if problem.permutation else sbx
        return form, float(self.crossover_probability), float(self.crossover_eta)

    def _corrections(self, problem: Problem) -> int:
        crosses_close_parents = self.sbx == "clipped" and not problem.permutation
        return super()._corrections(problem) + crosses_close_parents

    def vary(self, x: Floats, parents: Ints, run: Run) -> Floats:
        """One child for each index in `parents`; consecutive parents mate."""
        if not run._trusted:
            x, parents = _checked_for_variation(x, parents, run)
        children = self._offspring(x, parents, run)
        if len(run._kinds) or run.problem.constraints:
            mutate_repeats(children, x, self.variation(run), run._rng_state)
        return children

    def _offspring(self, x: Floats, parents: Ints, run: Run) -> Floats:
        return offspring(x, parents, self.variation(run), run._rng_state)


def _check_room(kept: int, most: int, what: str) -> None:
    if kept > most:
        raise InputError(f"{what} kept {kept} solutions, and there is room for {most}")


def _checked_for_variation(x: Any, parents: Any, run: Run) -> tuple[Floats, Ints]:
    x = as_floats(x)
    if not run._all_real or x.ndim != 2 or x.shape[1] != run._bounds.shape[1]:
        run.problem.checked(x)
    indices = plain_indices(parents, len(x))
    if indices is None:
        parents = np.asarray(parents)
        if parents.dtype.kind == "f" and (parents == np.floor(parents)).all():
            parents = parents.astype(np.int64)
        indices = as_indices(parents, len(x), "parents", least=0)
    return x, indices
