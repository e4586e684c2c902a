"""PESA-II."""

from gridbench.arrays import Ints
from gridbench.grid.regions import region_tournament
from gridbench.operators.population import Population
from gridbench.search.archives import GridArchive
from gridbench.search.genetic import Genetic
from gridbench.search.run import Run


class Pesa2(GridArchive, Genetic):
    """Pareto envelope-based selection algorithm II.

    Corne, Jerram, Knowles and Oates, GECCO 2001.

    This is PlatEMO's generational form. A whole population of children is merged with the
    archive at once, where the paper inserts ten at a time; the first mating draws on the whole
    initial population; repeats stay in the archive; and the grid spans the set with no padding.
    """

    def mate(self, population: Population, run: Run) -> Ints:
        return region_tournament(population.f, self.div, self.population, run._rng_state)

    def survive(self, merged: Population, run: Run) -> Ints:
        return self.archived(merged, run)
