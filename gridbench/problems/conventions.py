"""Built-in problems whose suites say more than a formula can: how to score, or how to repair."""

from dataclasses import dataclass

from numpy.typing import ArrayLike

from gridbench.arrays import Floats, as_points
from gridbench.problems.base import CompiledProblem


@dataclass(kw_only=True, eq=False, repr=False)
class ProblemWithLocalSets(CompiledProblem):
    """A problem whose reference samples include local Pareto sets.

    Dominated solutions are sought too, so all members of a result are scored.
    """


@dataclass(kw_only=True, eq=False, repr=False)
class ProblemWithScales(CompiledProblem):
    """A problem whose objectives have such different units that scores are of scaled values."""

    ranges: Floats
    """The suite's nadir point less its ideal point. Hypervolume is measured in these units."""


class RepairingProblem(CompiledProblem):
    """A problem whose formula may change a solution in place. A run keeps the changed one."""

    def outputs(self, x: ArrayLike) -> tuple[Floats, Floats]:
        return super().outputs(as_points(x, "x").copy())  # The caller's array stays as it is.
