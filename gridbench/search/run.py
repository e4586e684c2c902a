"""One run's problem, random numbers and budget."""

from collections.abc import Callable, Hashable
from functools import wraps
from numbers import Real
from typing import Any, TypeVar, cast

import numpy as np

from gridbench.arrays import Floats, as_floats
from gridbench.compiled.random import Random
from gridbench.errors import InputError
from gridbench.names import find
from gridbench.operators.checking import are_within
from gridbench.operators.population import Population
from gridbench.problems.base import Problem
from gridbench.problems.constraints import is_feasible, violations
from gridbench.problems.evaluation import Evaluation
from gridbench.problems.variables import REAL, kind_codes

_COLUMNS = (
    *("problem", "objectives", "setting", "algorithm", "seed", "evaluations"),
    *("feasible", "discarded"),
)
"""The columns of runs.csv, apart from the indicators."""

Method = TypeVar("Method", bound=Callable[..., Any])


class BudgetSpentError(Exception):
    """An algorithm asked for an evaluation after its last one. `solve` ends the run."""


class Run:
    """What an algorithm searches with. All evaluations go through it, so none passes the budget.

    `state` is a dict for what an algorithm must remember, since its parameters are frozen.
    Names with an underscore are for the built-in algorithms and their kernels.
    """

    def __init__(
        self,
        problem: Problem,
        budget: int,
        seed: int,
        trusted: bool = False,
        initial: Floats | None = None,
        evaluation: Evaluation | None = None,
    ) -> None:
        self.problem = problem
        self.budget = budget
        self.evaluations = 0
        self.rng = Random(seed)
        self.state: dict[Any, Any] = {}
        self._states: dict[Hashable, Any] = {}
        """What the built-in algorithms remember, which only `once_per_run` reads and writes."""
        self._buffer = np.empty(0)
        self._rng_state = self.rng.kernel_state
        self._bounds = np.array([problem.lower, problem.upper])
        self._kinds = kind_codes(problem.kinds)
        self._all_real = not len(self._kinds) and not problem.permutation
        self._trusted = trusted
        self._initial = self._bounds[:0] if initial is None else initial
        self._next_record = budget
        self._evaluation = evaluation or problem.evaluation()
        self._evaluator = self._evaluation.evaluator
        self._recorded: dict[str, float] = {}
        """The latest value of each measure that the algorithm has recorded."""
        self._caveats: list[str] = []
        """What a table's reader must know of this run, each as a clause that holds no count."""

    @property
    def remaining(self) -> int:
        return self.budget - self.evaluations

    def evaluate(self, x: Floats) -> Population:
        """Evaluate the rows of `x`: all of them, or as many as the budget still allows.

        Variables that must be whole are rounded. All objectives come back minimised, and those of
        an infeasible or failed solution are a huge stand-in that rises with its violation.
        """
        remaining = self.budget - self.evaluations
        if not remaining:
            raise BudgetSpentError
        if not self._trusted:
            x = self._checked(x)
        if len(x) > remaining:
            x = x[:remaining]
        self.evaluations += len(x)
        return Population(x, self._evaluation.rows(x))

    def sample(self, count: int) -> Population:
        """Evaluate `count` solutions: any initial ones not yet used, then uniformly random ones."""
        x = self.problem.random_solutions(count, self.rng)
        given, self._initial = self._initial[:count], self._initial[count:]
        x[: len(given)] = given
        return self.evaluate(x)

    def outputs(self, population: Population) -> tuple[Floats, Floats]:
        """The true objectives, minimised, and constraints of solutions that this run evaluated.

        It costs no evaluation. The rows of a discarded evaluation are NaN.
        """
        x, seen, m = as_floats(population.x), as_floats(population.f), self.problem.objectives
        if self.problem.constraints and len(x):
            outputs = self._evaluation.recall(self.problem.checked(x), seen)
            return outputs[:, :m] * self.problem.signs, outputs[:, m:]
        valid = is_feasible(seen) | (not self.problem.can_be_infeasible)
        return np.where(valid[:, None], seen, np.nan), np.empty((len(x), self.problem.constraints))

    def violation(self, population: Population) -> Floats:
        """Each solution's sum of the constraints above 0, so 0 if it is feasible.

        It costs no evaluation. A discarded evaluation gives infinity.
        """
        return violations(*map(as_floats, self.outputs(population)))

    def record(self, /, **values: float) -> None:
        """Note measures of your own. The latest of each joins every later row of the trajectory."""
        for name, value in values.items():
            if name not in self._recorded:
                _check_measure_name(name)
            self._recorded[name] = value if type(value) is float else _as_measure(name, value)

    def _checked(self, given: Any) -> Floats:
        try:
            x = np.array(given, np.float64, order="C")
        except (TypeError, ValueError):
            raise InputError(f"run.evaluate takes a table of numbers, not {given!r:.60}") from None
        if self._all_real and x.ndim == 2 and are_within(x, self._bounds):
            return x
        if x.shape[1:] == self._kinds.shape:
            x = np.where(self._kinds == REAL, x, np.rint(x) + 0.0)
        if x.shape[1:] == self._bounds.shape[1:] and not self.problem.within_bounds(x).all():
            raise InputError("run.evaluate was given NaN or a value outside the bounds")
        return self.problem.checked(x)

    @property
    def _watched(self) -> bool:
        """Whether what is yielded now will be kept. Other yields may be a cheap stand-in."""
        return self.evaluations >= min(self.budget, self._next_record)

    def _scratch(self, size: int) -> Floats:
        """A reused buffer of at least this size: allocating it takes longer than filling it."""
        if len(self._buffer) < size:
            self._buffer = np.empty(size)
        return self._buffer

    def _spend(self, evaluations: int) -> None:
        """Count the calls that a kernel made through `_evaluator`."""
        self._evaluation.raise_pending(evaluations)
        self.evaluations += evaluations


def _check_measure_name(name: str) -> None:
    from gridbench.indicators.catalog import INDICATORS  # Most runs need not import these.

    if not name.isidentifier():
        raise InputError(f"run.record takes names of letters, digits and _, not {name!r}")
    if taken := find(name, [*_COLUMNS, *INDICATORS]):
        raise InputError(
            f"run.record cannot use the name {name}, since {taken} is a column of a study's "
            f"results. Choose another, such as my_{name}"
        )


def _as_measure(name: str, value: Any) -> float:
    if isinstance(value, np.ndarray | np.generic) and value.size == 1:
        value = value.item()
    if not isinstance(value, Real):
        raise InputError(f"run.record takes one number as {name}, not {value!r:.60}")
    return float(value)


def once_per_run(start: Method) -> Method:
    """Make `start(self, run, ...)` the state of a run, as `cached_property` does for an object.

    A run's first call builds the state. Later calls ignore their arguments and give that object.
    """

    @wraps(start)
    def state(self: Any, run: Run, *arguments: Any) -> Any:
        if start not in run._states:
            run._states[start] = start(self, run, *arguments)
        return run._states[start]

    return cast(Method, state)
