"""What every problem offers, and the options that every problem takes."""

from collections.abc import Callable
from dataclasses import FrozenInstanceError, dataclass, field
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field

from gridbench.arrays import Flags, Floats, as_floats, as_points
from gridbench.compiled.pointers import Evaluator, Formula, address_of
from gridbench.errors import FieldError, InputError
from gridbench.parameters import Parameters
from gridbench.problems.evaluation import CompiledEvaluation, Evaluation

MAX_OBJECTIVES = 100
MAX_VARIABLES = 100_000


_FROZEN = ("lower", "upper", "objectives", "constraints", "kinds", "maximize", "failures")
"""Kernels check no index, and so trust these."""


@dataclass(kw_only=True, eq=False, repr=False)
class Problem:
    """Bounded variables, objectives and constraints. Values are in the user's own signs."""

    name: str
    lower: Floats
    upper: Floats
    objectives: int
    constraints: int = 0
    kinds: tuple[str, ...] = ("real",)
    """For each variable. A single entry is repeated, here and in `maximize`."""
    maximize: tuple[bool, ...] = (False,)
    failures: str = "raise"
    front: Callable[[], ArrayLike | None] | None = None
    pareto_set: Callable[[], ArrayLike | None] | None = None
    front_distance: Callable[[Floats], Floats] | None = None
    """The distance to the true front, where the reference front is too coarse to give it."""
    hv_reference: Floats | None = None
    revision: int = 2
    """Raised when what the problem computes changes, so that stored runs are not reused."""

    def __post_init__(self) -> None:
        fields = vars(self)
        for name in ("lower", "upper"):
            fields[name] = np.array(fields[name], np.float64)
            fields[name].flags.writeable = False
        for name, count in (("kinds", self.variables), ("maximize", self.objectives)):
            fields[name] *= count if len(fields[name]) == 1 else 1

    def __setattr__(self, name: str, value: Any) -> None:
        if name in _FROZEN and name in vars(self):
            raise FrozenInstanceError(
                f"a problem's {name} cannot change. Make another with get_problem or define_problem"
            )
        super().__setattr__(name, value)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.__post_init__()  # A copy's arrays would be writable.

    @property
    def variables(self) -> int:
        return len(self.lower)

    @property
    def permutation(self) -> bool:
        return self.kinds[0] == "permutation"

    @property
    def signs(self) -> Floats:
        """What turns the objectives into minimised ones, and back."""
        return np.where(self.maximize, -1.0, 1.0)

    @property
    def can_be_infeasible(self) -> bool:
        return bool(self.constraints) or self.failures == "discard"

    @cached_property
    def _whole(self) -> Flags:
        return np.array([kind != "real" for kind in self.kinds])

    def __repr__(self) -> str:
        constraints = f", {self.constraints} constraints" * bool(self.constraints)
        return (
            f"<{self.name}: {self.variables} variables, {self.objectives} objectives{constraints}>"
        )

    def evaluation(self) -> Evaluation:
        raise NotImplementedError

    def outputs(self, x: ArrayLike) -> tuple[Floats, Floats]:
        """Objectives and constraints from one evaluation. A discarded one gives rows of NaN."""
        both = self.evaluation().outputs(self.checked(as_points(x, "x")))
        return as_floats(both[:, : self.objectives]), as_floats(both[:, self.objectives :])

    def evaluate(self, x: ArrayLike) -> Floats:
        """Objectives, shape (N, M), of solutions, shape (N, n)."""
        return self.outputs(x)[0]

    def evaluate_constraints(self, x: ArrayLike) -> Floats:
        """Constraints, shape (N, C). A solution is feasible if none is above 0."""
        return self.outputs(x)[1]

    def checked(self, x: Floats) -> Floats:
        """Refuse what a kernel, which checks no index, must not be given."""
        if x.ndim != 2 or x.shape[1] != self.variables:
            raise InputError(f"{self.name} takes x of shape (N, {self.variables}), not {x.shape}")
        if self.permutation:
            if (np.sort(x) != np.arange(self.variables)).any():
                raise InputError(f"{self.name} takes permutations of 0..{self.variables - 1}")
        elif (whole := self._whole).any():
            illegal = whole & ((x != np.floor(x)) | ~self.within_bounds(x))
            for row, j in np.argwhere(illegal)[:1]:
                raise InputError(
                    f"{self.name} takes a whole number from {self.lower[j]:g} to "
                    f"{self.upper[j]:g} as x{j + 1}, not {x[row, j]:g}"
                )
        return x

    def within_bounds(self, x: Floats) -> Flags:
        return (x >= self.lower) & (x <= self.upper)

    def random_solutions(self, count: int, rng: np.random.Generator) -> Floats:
        """Uniformly drawn from all legal solutions."""
        draws, whole = rng.random((count, self.variables)), self._whole
        if self.permutation:
            return draws.argsort(axis=1, kind="stable").astype(np.float64)
        x = self.lower + draws * (self.upper - self.lower + whole)
        return np.minimum(np.where(whole, np.floor(x), x), self.upper)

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
    """It writes the objectives, and then the constraints."""
    data: Floats = field(default_factory=lambda: np.zeros(0))

    def evaluation(self) -> Evaluation:
        evaluator = Evaluator(address_of(self.formula), as_floats(self.data))
        return CompiledEvaluation(evaluator, self.signs, self.constraints)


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
