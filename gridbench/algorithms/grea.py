"""GrEA."""

from pydantic import Field

from gridbench.arrays import Ints
from gridbench.grid.coordinates import MAX_DIV
from gridbench.grid.grea import grea_select, grid_tournament
from gridbench.operators.population import Population
from gridbench.search.algorithm import GridUse
from gridbench.search.genetic import Genetic
from gridbench.search.run import Run


class Grea(Genetic):
    """Grid-based evolutionary algorithm for many objectives.

    Yang, Li, Liu and Zheng, IEEE TEVC 17(5), 2013, Algorithms 1 to 7.

    Where the paper is silent: an objective with no range puts everyone in cell 0, tournaments
    draw with replacement, and a full tie in survival goes to parents before children. On tours,
    the mutation probability is that of one inversion per child, as in the OTL library.
    """

    display_name = "GrEA"

    div: int = Field(9, ge=1, le=MAX_DIV, description="Grid divisions per objective.")

    def grid_used(self) -> GridUse:
        return GridUse("objectives", padded=True, div=self.div)

    def mate(self, population: Population, run: Run) -> Ints:
        return grid_tournament(population.f, self.div, run.rng)  # Algorithm 2

    def survive(self, merged: Population, run: Run) -> Ints:
        return grea_select(merged.f, self.population, self.div)  # Algorithm 4
