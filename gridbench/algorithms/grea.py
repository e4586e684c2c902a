"""GrEA."""

from collections.abc import Iterator

from pydantic import Field

from gridbench.grid.coordinates import MAX_DIV
from gridbench.grid.grea import grea_select, grid_tournament
from gridbench.operators.population import Population
from gridbench.search.algorithm import Genetic
from gridbench.search.run import Run


class Grea(Genetic):
    """Grid-based evolutionary algorithm for many objectives.

    Yang, Li, Liu and Zheng, IEEE TEVC 17(5), 2013, Algorithms 1 to 7.

    Where the paper is silent: an objective with no range puts everyone in cell 0, tournaments
    draw with replacement, and a full tie in survival goes to parents before children. On tours,
    the mutation probability is per position, so a child gets one inversion on average.
    """

    div: int = Field(9, ge=1, le=MAX_DIV, description="Grid divisions per objective.")

    def search(self, run: Run) -> Iterator[Population]:
        population = run.sample(self.population)
        while True:
            yield population
            parents = grid_tournament(population.f, self.div, run.rng)  # Algorithm 2
            merged = population + run.evaluate(self.vary(population.x, parents, run))
            population = merged[grea_select(merged.f, self.population, self.div)]  # Algorithm 4
