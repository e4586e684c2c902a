"""Solutions with their true objectives, for algorithms that learn from infeasible ones."""

from dataclasses import dataclass

import numpy as np

from gridbench.arrays import Floats, Ints
from gridbench.operators.population import Population
from gridbench.problems.constraints import violations
from gridbench.search.run import Run


@dataclass(slots=True, eq=False)
class Revealed:
    """A population as the run gave it, and beside it each row's true objectives and violation."""

    population: Population
    f: Floats
    """A failed evaluation has no true objectives, so it keeps its stand-in."""
    violation: Floats

    def __len__(self) -> int:
        return len(self.f)

    def __add__(self, other: "Revealed") -> "Revealed":
        f = np.concatenate((self.f, other.f))
        violation = np.concatenate((self.violation, other.violation))
        return Revealed(self.population + other.population, f, violation)

    def __getitem__(self, rows: Ints) -> "Revealed":
        return Revealed(self.population[rows], self.f.take(rows, 0), self.violation.take(rows))


def reveal(population: Population, run: Run) -> Revealed:
    """Look up what the stand-ins hide, as a user's algorithm would. It costs no evaluation."""
    if not run.problem.can_be_infeasible:
        return Revealed(population, population.f, np.zeros(len(population)))
    f, g = run.outputs(population)
    return Revealed(population, np.fmin(f, population.f), violations(f, np.ascontiguousarray(g)))
