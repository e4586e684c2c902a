"""`normalize`, for the algorithms that weigh one objective against another."""

from pydantic import Field

from gridbench.arrays import Floats
from gridbench.operators.ranges import feasible_ranges
from gridbench.search.algorithm import Algorithm


class Normalizing(Algorithm):
    normalize: bool = Field(
        False,
        description="Divide each objective by its present range, so that units do not matter.",
    )

    def depends_on_units(self) -> bool:
        return not self.normalize

    def scaled(self, f: Floats, over: Floats | None = None) -> Floats:
        """With `normalize`, divide `f` by the ranges of `over`, or by default by its own."""
        return f / feasible_ranges(f if over is None else over) if self.normalize else f
