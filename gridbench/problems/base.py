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
from gridbench.problems.columns import Columns, numbered_columns
from gridbench.problems.evaluation import CompiledEvaluation, Evaluation

MAX_OBJECTIVES = 100
MAX_VARIABLES = 100_000


_FROZEN = ("lower", "upper", "objectives", "constraints", "kinds", "maximize", "failures")
"""The fields that cannot change, since kernels rely on them and check no index."""


@dataclass(kw_only=True, eq=False, repr=False)
class Problem:
    """Bounded variables, objectives and constraints. Values are in the user's own signs."""

    name: str
    lower: Floats
    upper: Floats
    objectives: int
    constraints: int = 0
    kinds: tuple[str, ...] = ("real",)
    """The kind of each variable. A single entry stands for all, here and in `maximize`."""
    maximize: tuple[bool, ...] = (False,)
    failures: str = "raise"
    front: Callable[[], ArrayLike | None] | None = None
    pareto_set: Callable[[], ArrayLike | None] | None = None
    front_distance: Callable[[Floats], Floats] | None = None
    """The distance to the true front, where the reference front is too coarse to give it."""
    hv_reference: Floats | None = None
    revision: int = 2
    """Raised when what the problem computes changes, so that stored runs are not reused."""
    names: Columns | None = None
    """The user's own names, if any. Read them through `columns`."""

    def __post_init__(self) -> None:
        fields = vars(self)
        for name in ("lower", "upper"):
            fields[name] = np.array(fields[name], np.float64)
            fields[name].flags.writeable = False
        for name, count in (("kinds", self.variables), ("maximize", self.objectives)):
            if len(fields[name]) == 1:
                fields[name] *= count
        self._drop_unused("names")

    def _drop_unused(self, *names: str) -> None:
        """Leave these fields to the class's default while they are None.

        A notebook's stored runs are keyed by their problem's attributes, so a field that earlier
        releases lacked must be an attribute only when it is used.
        """
        for name in names:
            if getattr(self, name) is None:
                vars(self).pop(name, None)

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
        """The factors, 1 or -1, that turn the objectives into minimised ones, and back."""
        return np.where(self.maximize, -1.0, 1.0)

    @property
    def can_be_infeasible(self) -> bool:
        return bool(self.constraints) or self.failures == "discard"

    @cached_property
    def _whole(self) -> Flags:
        return np.array([kind != "real" for kind in self.kinds])

    def __repr__(self) -> str:
        constraints = f", {self.constraints} constraints" if self.constraints else ""
        return (
            f"<{self.name}: {self.variables} variables, {self.objectives} objectives{constraints}>"
        )

    def columns(self) -> Columns:
        """The names of the objectives, constraints and variables: by default f1, g1, x1 and on."""
        return self.names or numbered_columns(self.objectives, self.constraints, self.variables)

    def evaluation(self) -> Evaluation:
        """A new, plain evaluation: in this process, with no journal and no history."""
        raise NotImplementedError

    def repaired(self, x: Floats) -> Floats:
        """The solutions as a run would evaluate them, which is after any repair."""
        return x

    def outputs(self, x: ArrayLike) -> tuple[Floats, Floats]:
        """Evaluate solutions as they are, and return their objectives and their constraints.

        A discarded evaluation gives a row of NaN in both.
        """
        both = self.evaluation().outputs(self.checked(as_points(x, "x")))
        return as_floats(both[:, : self.objectives]), as_floats(both[:, self.objectives :])

    def evaluate(self, x: ArrayLike) -> Floats:
        """Return the objectives, shape (N, M), of solutions, shape (N, n)."""
        return self.outputs(x)[0]

    def evaluate_constraints(self, x: ArrayLike) -> Floats:
        """Return the constraints, shape (N, C). A solution is feasible if none is above 0."""
        return self.outputs(x)[1]

    def checked(self, x: Floats) -> Floats:
        """Return `x` if its shape and its whole numbers are legal. Kernels check neither."""
        if x.ndim != 2 or x.shape[1] != self.variables:
            raise InputError(f"{self.name} takes x of shape (N, {self.variables}), not {x.shape}")
        if self.permutation:
            if (np.sort(x) != np.arange(self.variables)).any():
                raise InputError(f"{self.name} takes permutations of 0..{self.variables - 1}")
        elif (whole := self._whole).any():
            illegal = whole & ((x != np.floor(x)) | ~self.within_bounds(x))
            if illegal.any():
                row, j = np.argwhere(illegal)[0]
                raise InputError(
                    f"{self.name} takes a whole number from {self.lower[j]:g} to "
                    f"{self.upper[j]:g} as {self.columns().variables[j]}, not {x[row, j]:g}"
                )
        return x

    def within_bounds(self, x: Floats) -> Flags:
        return (x >= self.lower) & (x <= self.upper)

    def random_solutions(self, count: int, rng: np.random.Generator) -> Floats:
        """Draw `count` solutions uniformly from all the legal ones."""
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
        values = self._given_options(source)() if source else None
        if values is None:
            return None
        points = as_points(values, f"the {what} of {self.name}")
        if points.shape[1] != width:
            raise InputError(
                f"the {what} of {self.name} has {points.shape[1]} columns, not {width}"
            )
        return points

    def _given_options(self, function: Callable[..., Any]) -> Callable[..., Any]:
        """Bind those of a user's problem's options that `function` has keywords for."""
        return function

    def reference_front(self) -> Floats | None:
        """A sample of the Pareto front, or None if it is unknown."""
        return None if self._front is None else self._front.copy()

    def reference_set(self) -> Floats | None:
        """A sample of the Pareto set, in decision space, or None if the problem has none."""
        return None if self._pareto_set is None else self._pareto_set.copy()


@dataclass(kw_only=True, eq=False, repr=False)
class CompiledProblem(Problem):
    """A built-in problem, whose formula is compiled."""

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
    """Whether a spec's `variables` for all problems leaves this one as it is."""
    path_options: ClassVar[tuple[str, ...]] = ()
    """The options that may name a file, which is looked for in the spec's folder for data."""
    pools_front: ClassVar[bool] = False
    """Whether a study measures against the best points of all its runs, without being told to."""

    @classmethod
    def scales(cls, name: str) -> bool:
        """Whether the problem takes any number of objectives."""
        return False

    def build(self, name: str) -> Problem:
        raise NotImplementedError

    def identity(self) -> dict[str, Any]:
        """The options that decide what the problem computes, as stored runs are keyed by them."""
        return self.changed()

    def variable_count(self, name: str, default: int, least: int) -> int:
        if self.variables is not None and self.variables < least:
            raise FieldError(f"{name} needs at least {least} variables", "variables")
        return self.variables or default

    def problem(self, name: str) -> Problem:
        """Build the problem, and refuse a number of objectives or variables that it cannot have."""
        problem = self.build(name)
        for option in ("objectives", "variables"):
            wanted, actual = getattr(self, option), getattr(problem, option)
            if wanted not in (None, actual):
                raise FieldError(f"{name} has {actual} {option}, and cannot have {wanted}", option)
        return problem
