"""GrEA."""

from typing import Annotated, Literal

from pydantic import Field

from gridbench.arrays import Ints
from gridbench.grid.auto_div import AutoDiv
from gridbench.grid.coordinates import MAX_DIV
from gridbench.grid.grea import FixedDiv, grid_tournament
from gridbench.operators.population import Population
from gridbench.operators.selection import fill_by_fronts
from gridbench.search.algorithm import GridUse
from gridbench.search.genetic import Genetic
from gridbench.search.run import Run, once_per_run


class Grea(Genetic):
    """Grid-based evolutionary algorithm for many objectives.

    Yang, Li, Liu and Zheng, IEEE TEVC 17(5), 2013, Algorithms 1 to 7.

    Where the paper is silent: an objective with no range puts everyone in cell 0, tournaments
    draw with replacement, and a full tie in survival goes to parents before children. A tour is
    inverted at most once, with the mutation probability.

    `div: auto` is ours, not the paper's. It starts at 12. Every fourth generation it cuts the last
    front on a coarser and on a finer grid too, and steps towards the one whose survivors lie
    nearer to all of that front.
    """

    div: Annotated[int, Field(ge=1, le=MAX_DIV)] | Literal["auto"] = Field(
        9, description="Grid divisions per objective, or `auto` to let the run set them."
    )

    def grid_used(self) -> GridUse | None:
        return None if self.div == "auto" else GridUse("objectives", padded=True, div=self.div)

    def mate(self, population: Population, run: Run) -> Ints:
        grid = self._grid_for(run)
        return grid_tournament(population.f, grid.div, run.rng)  # Algorithm 2

    def survive(self, merged: Population, run: Run) -> Ints:
        grid = self._grid_for(run)
        return fill_by_fronts(merged.f, self.population, grid.pick)  # Algorithm 4

    def _grid_for(self, run: Run) -> FixedDiv | AutoDiv:
        return self._auto_div_for(run) if self.div == "auto" else FixedDiv(self.div)

    @once_per_run
    def _auto_div_for(self, run: Run) -> AutoDiv:
        return AutoDiv(self.population)
