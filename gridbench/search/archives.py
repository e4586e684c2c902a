"""Algorithms that keep a bounded archive of non-dominated solutions."""

from pydantic import Field

from gridbench.arrays import Floats, Ints
from gridbench.grid.coordinates import MAX_DIV
from gridbench.grid.regions import thin_fullest_regions
from gridbench.operators.dominance import first_front
from gridbench.operators.population import Population
from gridbench.search.algorithm import MAX_POPULATION, Algorithm, GridUse
from gridbench.search.run import Run


class Archiving(Algorithm):
    archive: int | None = Field(
        None, ge=1, le=MAX_POPULATION, description="Archive size. By default the population's."
    )

    @property
    def capacity(self) -> int:
        return self.archive or self.population

    def held(self) -> int:
        return self.population + self.capacity


class GridArchive(Archiving):
    """An algorithm with the archive of PESA-II and MOPSO. DGG replaces its `truncate`."""

    div: int = Field(32, ge=1, le=MAX_DIV, description="Grid divisions per objective.")

    def grid_used(self) -> GridUse:
        return GridUse("objectives", padded=False, div=self.div)

    def archived(self, candidates: Population, run: Run) -> Ints:
        kept = first_front(candidates.f)
        if len(kept) > self.capacity:
            kept = kept[self.truncate(candidates.f.take(kept, 0), run)]
        return kept

    def truncate(self, f: Floats, run: Run) -> Ints:
        return thin_fullest_regions(f, self.capacity, self.div, run._rng_state)
