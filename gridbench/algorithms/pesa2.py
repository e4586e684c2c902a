"""PESA-II."""

from collections.abc import Iterator

from gridbench.grid.regions import region_tournament
from gridbench.operators.population import Population
from gridbench.search.algorithm import Genetic
from gridbench.search.archives import GridArchive
from gridbench.search.run import Run


class Pesa2(GridArchive, Genetic):
    """Pareto envelope-based selection algorithm II.

    Corne, Jerram, Knowles and Oates, GECCO 2001.

    This is PlatEMO's generational form. A whole population of children is merged with the
    archive at once, where the paper inserts ten at a time; the first mating draws on the whole
    initial population; repeats stay in the archive; and the grid spans the set with no padding.
    """

    def search(self, run: Run) -> Iterator[Population]:
        archive = run.sample(self.population)
        while True:
            yield archive
            parents = region_tournament(archive.f, self.div, self.population, run.words)
            children = run.evaluate(self.vary(archive.x, parents, run))
            archive = self.archived(archive + children, run)
