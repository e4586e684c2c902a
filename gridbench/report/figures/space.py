"""The objectives or the variables of a problem, as the axes of a figure."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gridbench.arrays import Floats
from gridbench.report.figures.model import Axis
from gridbench.report.figures.text_and_ticks import subscripted
from gridbench.storage.manifest import ProblemRecord


@dataclass(frozen=True)
class Space:
    symbol: str
    """`f` for the objectives, and `x` for the variables."""
    maximize: Sequence[bool]
    own_names: Sequence[str]
    """The names that a user's problem gives, if any."""

    @classmethod
    def of_objectives(cls, problem: ProblemRecord) -> "Space":
        maximize = problem.maximize or [False] * problem.objectives
        return cls("f", maximize, problem.columns.objectives)

    @property
    def names(self) -> Sequence[str]:
        numbers = range(1, len(self.maximize) + 1)
        return self.own_names or [subscripted(self.symbol, number) for number in numbers]

    @property
    def signs(self) -> Floats:
        """The factors that make every objective one to minimise."""
        return np.where(self.maximize, -1.0, 1.0)

    @property
    def axes(self) -> list[Axis]:
        pairs = zip(self.names, self.maximize, strict=True)
        return [Axis(f"{name} (max.)" if maximised else name) for name, maximised in pairs]

    @property
    def maximised_sentence(self) -> str:
        names = self.own_names or range(1, len(self.maximize) + 1)
        maximised = [str(name) for name, flag in zip(names, self.maximize, strict=True) if flag]
        return f"Maximised objectives: {', '.join(maximised)}." if maximised else ""
