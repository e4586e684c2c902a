"""PESA-II and MOPSO with the double granularity grid as their archive rule."""

from pydantic import Field

from gridbench.algorithms.mopso import Mopso
from gridbench.algorithms.pesa2 import Pesa2
from gridbench.arrays import Floats, Ints
from gridbench.grid.coordinates import MAX_DIV
from gridbench.grid.dgg import MAX_DIV2, dgg_truncate
from gridbench.search.algorithm import GridUse
from gridbench.search.archives import GridArchive
from gridbench.search.run import Run


class DggArchive(GridArchive):
    div2: int = Field(2, ge=2, le=MAX_DIV2, description="Fine divisions of a cell, per objective.")
    pooled: bool = Field(
        False,
        description="Whether cells of equal evenness pool their members. That departs from "
        "Strategy 1, which selects one cell, and spreads the archive less well.",
    )

    def grid_used(self) -> GridUse:
        return GridUse("objectives", padded=True, div=self.div)

    def truncate(self, f: Floats, run: Run) -> Ints:
        return dgg_truncate(f, self.capacity, self.div, self.div2, self.pooled)  # Strategy 1


class Pesa2Dgg(DggArchive, Pesa2):
    """PESA-II with the double granularity grid (DGG).

    Ji, Weng and Yang, ICPRAM 2020, Strategy 1.

    DGG replaces only the archive's truncation, once per generation; mating keeps the host's
    grid. Where the paper is silent: the grid follows the archive as it shrinks; the fine grid
    splits a cell with no padding; of cells of equal evenness the one with the oldest member is
    selected, and of equal GCPDs the oldest goes; repeats and extreme points get no special
    treatment.
    """


class MopsoDgg(DggArchive, Mopso):
    """MOPSO with the double granularity grid (DGG).

    Ji, Weng and Yang, ICPRAM 2020, Strategy 1.

    DGG replaces only the archive's truncation, read as in `pesa2-dgg`; leaders are still chosen
    on the host's grid. Like its host it is weak with the default `motion`.
    """

    div: int = Field(30, ge=1, le=MAX_DIV, description="Grid divisions per objective.")
