"""What every problem offers, and the options that every problem takes."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field

from gridbench.arrays import Floats, as_floats, as_points
from gridbench.compiled.pointers import Evaluator, Formula, address_of, evaluate_rows
from gridbench.errors import FieldError, InputError
from gridbench.parameters import Parameters

MAX_OBJECTIVES = 100
MAX_VARIABLES = 100_000


class Evaluation:
    """One run's access to a compiled problem."""

    def __init__(self, evaluator: Evaluator, objectives: int) -> None:
        self.evaluator = evaluator
        self.objectives = objectives

    def rows(self, x: Floats) -> Floats:
        return evaluate_rows(self.evaluator, x, self.objectives)

    def raise_pending(self, calls: int) -> None:
        """Raise what went wrong while a kernel made `calls` calls of `evaluator`."""


@dataclass(kw_only=True, eq=False, repr=False)
class Problem:
    """A box-bounded problem whose objectives are all minimised."""

    name: str
    lower: Floats
    upper: Floats
    objectives: int
    permutation: bool = False
    front: Callable[[], ArrayLike | None] | None = None
    pareto_set: Callable[[], ArrayLike | None] | None = None
    front_distance: Callable[[Floats], Floats] | None = None
    """The distance to the true front, where the reference front is too coarse to give it."""
    hv_reference: Floats | None = None
    revision: int = 1
    """Raised when what the problem computes changes, so that stored runs are not reused."""

    @property
    def variables(self) -> int:
        return len(self.lower)

    def __repr__(self) -> str:
        return f"<{self.name}: {self.variables} variables, {self.objectives} objectives>"

    def evaluation(self) -> Evaluation:
        raise NotImplementedError

    def evaluate(self, x: ArrayLike) -> Floats:
        """Objectives, shape (N, M), of solutions, shape (N, n)."""
        return self.evaluation().rows(self.checked(as_points(x, "x")))

    def checked(self, x: Floats) -> Floats:
        """Refuse what a kernel, which checks no index, must not be given."""
        if x.ndim != 2 or x.shape[1] != self.variables:
            raise InputError(f"{self.name} takes x of shape (N, {self.variables}), not {x.shape}")
        if self.permutation and (np.sort(x) != np.arange(self.variables)).any():
            raise InputError(f"{self.name} takes permutations of 0..{self.variables - 1}")
        return x

    @cached_property
    def _front(self) -> Floats | None:
        return self._sample(self.front, self.objectives, "reference front")

    @cached_property
    def _pareto_set(self) -> Floats | None:
        return self._sample(self.pareto_set, self.variables, "Pareto set")

    def _sample(self, source: Callable[[], Any] | None, width: int, what: str) -> Floats | None:
        values = source() if source else None
        if values is None:
            return None
        points = as_points(values, f"the {what} of {self.name}")
        if points.shape[1] != width:
            raise InputError(
                f"the {what} of {self.name} has {points.shape[1]} columns, not {width}"
            )
        return points

    def reference_front(self) -> Floats | None:
        """A sample of the Pareto front, or None if it is unknown."""
        return None if self._front is None else self._front.copy()

    def reference_set(self) -> Floats | None:
        """A sample of the Pareto set, in decision space, or None if the problem has none."""
        return None if self._pareto_set is None else self._pareto_set.copy()


@dataclass(kw_only=True, eq=False, repr=False)
class CompiledProblem(Problem):
    formula: Formula
    data: Floats = field(default_factory=lambda: np.zeros(0))

    def evaluation(self) -> Evaluation:
        evaluator = Evaluator(address_of(self.formula), as_floats(self.data))
        return Evaluation(evaluator, self.objectives)


class Options(Parameters):
    """The options of a problem. A suite adds its own, and says how to build its members."""

    objectives: int | None = Field(None, ge=2, le=MAX_OBJECTIVES, description="Objectives.")
    variables: int | None = Field(None, ge=1, le=MAX_VARIABLES, description="Decision variables.")

    has_fixed_variables: ClassVar[bool] = False

    @classmethod
    def scales(cls, name: str) -> bool:
        """Whether the problem takes any number of objectives."""
        return False

    def build(self, name: str) -> Problem:
        raise NotImplementedError

    def variable_count(self, name: str, default: int, least: int) -> int:
        if self.variables is not None and self.variables < least:
            raise FieldError(f"{name} needs at least {least} variables", "variables")
        return self.variables or default

    def problem(self, name: str) -> Problem:
        """Build the problem. A fixed size accepts its own number and refuses another."""
        problem = self.build(name)
        for option in ("objectives", "variables"):
            wanted, actual = getattr(self, option), getattr(problem, option)
            if wanted not in (None, actual):
                raise FieldError(f"{name} has {actual} {option}, and cannot have {wanted}", option)
        return problem
