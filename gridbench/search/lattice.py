"""Algorithms with one member for each vector of a simplex lattice."""

from gridbench.arrays import Floats
from gridbench.problems.base import Problem
from gridbench.problems.sampling import lattice_size, simplex_lattice
from gridbench.search.normalizing import Normalizing


class OnLattice(Normalizing):
    """An algorithm whose population is the largest simplex lattice within the requested size."""

    def size(self, problem: Problem) -> int:
        return lattice_size(problem.objectives, self.population)

    def check(self, problem: Problem) -> None:
        self.require_population(problem.objectives, "one weight per objective")

    def weights(self, problem: Problem, floor: float) -> Floats:
        return simplex_lattice(problem.objectives, self.population, floor)
