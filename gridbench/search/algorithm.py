"""What an algorithm is: typed parameters, and a generator of populations."""

from collections.abc import Iterator
from typing import ClassVar, Literal

import numpy as np
from pydantic import Field

from gridbench.arrays import Floats, Ints, as_floats
from gridbench.errors import FieldError, InputError
from gridbench.operators.population import Population
from gridbench.operators.variation import (
    BOUNDED_SBX,
    CLIPPED_SBX,
    ORDER_CROSSOVER,
    Variation,
    mutation_skip,
    offspring,
)
from gridbench.parameters import Parameters
from gridbench.problems.base import Problem
from gridbench.search.run import Run

MAX_POPULATION = 1_000_000


class Algorithm(Parameters):
    """Subclass this, declare the parameters as typed fields, and write `search`."""

    population: int = Field(100, ge=2, le=MAX_POPULATION, description="Population size.")

    permutations: ClassVar[bool] = False
    """Whether it can search permutations as well as real vectors."""
    reconstruction: ClassVar[bool] = False
    revision: ClassVar[int] = 1
    """Raised when a seeded result changes, so that stored runs are not reused."""
    bytes_per_pair: ClassVar[float] = 0.25
    """Memory for each pair of the solutions that are `held`."""

    def search(self, run: Run) -> Iterator[Population]:
        """Yield the current result after the start and after each generation, without end."""
        raise NotImplementedError

    def output(self, population: Population) -> Population:
        """Make the result from what `search` yields, where that is too dear for each generation."""
        return population

    def size(self, problem: Problem) -> int:
        """The population that is really used."""
        return self.population

    def check(self, problem: Problem) -> None:
        """Raise `FieldError` if the parameters do not suit the problem."""

    def held(self) -> int:
        """The most solutions that are held at once."""
        return 2 * self.population

    def memory(self, problem: Problem) -> float:
        """Roughly the most bytes that a run needs."""
        per_solution = 32 * (problem.variables + problem.objectives)
        return self.held() * (per_solution + self.held() * self.bytes_per_pair)

    def require_population(self, least: int, reason: str) -> None:
        if self.population < least:
            message = f"population must be at least {least} ({reason}), not {self.population}"
            raise FieldError(message, "population")


class Mutating(Algorithm):
    """An algorithm that uses polynomial mutation."""

    mutation_probability: float | None = Field(
        None, ge=0, le=1, description="Per variable. By default 1 / variables."
    )
    mutation_eta: float = Field(20, ge=0, description="Distribution index of the mutation.")

    def crossover(self, problem: Problem) -> tuple[int, float, float]:
        return CLIPPED_SBX, 0.0, 0.0

    def variation(self, run: Run) -> Variation:
        if run.varied_by is not self:  # Built once per run, not once per generation.
            given, crossover = self.mutation_probability, self.crossover(run.problem)
            skip = mutation_skip(1 / run.problem.variables if given is None else given)
            run.variation = Variation(run.bounds, *crossover, float(self.mutation_eta), skip)
            run.varied_by = self
        return run.variation


class Genetic(Mutating):
    """An algorithm that varies by SBX and polynomial mutation.

    Permutations get order crossover and inversion instead, each position starting an inversion
    with the mutation probability.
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

    def vary(self, x: Floats, parents: Ints, run: Run) -> Floats:
        """One child for each index in `parents`; consecutive parents mate."""
        if not run.trusted:
            x, parents = run.problem.checked(as_floats(x)), np.array(parents, dtype=np.int64)
            if parents.ndim != 1:
                raise InputError("parents must be a list of row indices")
        return offspring(x, parents, self.variation(run), run.words)
