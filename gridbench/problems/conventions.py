"""Built-in problems whose suites say how results on them are to be scored."""

from dataclasses import dataclass

from gridbench.arrays import Floats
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
