"""A problem as pymoo's algorithms see it, and pymoo's operators for its variables."""

from typing import Any

import numpy as np
from pymoo.core import mixed, variable
from pymoo.core.initialization import Initialization
from pymoo.core.mating import Mating
from pymoo.core.problem import Problem as PymooProblem
from pymoo.operators.crossover.ox import OrderCrossover
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.crossover.ux import UX
from pymoo.operators.mutation.bitflip import BitflipMutation
from pymoo.operators.mutation.inversion import InversionMutation
from pymoo.operators.mutation.pm import PM
from pymoo.operators.repair.rounding import RoundingRepair
from pymoo.operators.sampling import rnd

from gridbench.arrays import Floats
from gridbench.operators.population import Population
from gridbench.problems.base import Problem
from gridbench.problems.constraints import INFEASIBLE
from gridbench.problems.pymoo import source_of
from gridbench.search.run import BudgetSpentError, Run

_TYPES = {"binary": bool, "integer": int, "choice": int, "permutation": int, "real": float}


def _declared(kind: str, lower: float, upper: float) -> Any:
    if kind == "real":
        return variable.Real(bounds=(lower, upper))
    if kind == "choice":
        return variable.Choice(options=list(range(int(lower), int(upper) + 1)))
    if kind == "binary" and lower < upper:
        return variable.Binary()
    return variable.Integer(bounds=(int(lower), int(upper)))


def sampling_of(search: Any) -> Any:
    """What gives an algorithm its first solutions: an operator or the solutions, or None."""
    return getattr(getattr(search, "initialization", None), "sampling", None)


class View(PymooProblem):  # type: ignore[misc]
    """A gridbench problem as a pymoo problem.

    Every evaluation goes through the run, whoever asks for it. With no run, values are made up.
    A failed evaluation violates a constraint, added for it if need be, or has huge objectives.
    """

    def __init__(self, problem: Problem, search: Any, run: Run | None, constrained: bool) -> None:
        self.run, self.kinds, self._source = run, problem.kinds, source_of(problem)
        self.named = isinstance(sampling_of(search), mixed.MixedVariableSampling)
        self.dtype = np.result_type(*{_TYPES[kind] for kind in self.kinds})
        shape: dict[str, Any] = {"xl": problem.lower.copy(), "xu": problem.upper.copy()}
        shape |= {"n_var": problem.variables, "vtype": _TYPES[self.kinds[0]]}
        if self.named:
            declared = map(_declared, self.kinds, problem.lower, problem.upper)
            shape = {"vars": {f"x{j}": each for j, each in enumerate(declared, 1)}}
        constraints = problem.constraints or int(constrained and problem.can_be_infeasible)
        super().__init__(n_obj=problem.objectives, n_ieq_constr=constraints, **shape)

    def __getattr__(self, name: str) -> Any:
        """Look in the user's own pymoo problem too, since their operators may rely on it."""
        source = vars(self).get("_source")
        if source is None or name.startswith("__"):
            raise AttributeError(f"the problem has no attribute '{name}'")
        return getattr(source, name)

    def encoded(self, x: Floats) -> list[Any]:
        """Turn solutions into the arrays or dicts that pymoo's operators expect."""
        if not self.named:
            return list(x.astype(self.dtype))
        names = list(zip(self.vars, self.kinds, strict=True))
        return [{name: _TYPES[kind](row[j]) for j, (name, kind) in enumerate(names)} for row in x]

    def decoded(self, given: Any) -> Floats:
        rows = [[row[name] for name in self.vars] for row in given] if self.named else given
        return np.array(rows, np.float64)

    def population(self, individuals: Any) -> Population:
        x, f = np.hsplit(individuals.get("as_evaluated"), [len(self.kinds)])
        return Population(x, f)

    def keep_repairs(self, individuals: Any) -> None:
        """Give each individual the x that was evaluated, which the problem may have repaired."""
        if self.run is not None:
            repaired = self.encoded(self.population(individuals).x)
            for individual, x in zip(individuals, repaired, strict=True):
                individual.X = x

    def _evaluate(self, given: Any, out: dict[str, Any], *_: Any, **__: Any) -> None:
        g = np.zeros((len(given), self.n_ieq_constr))
        if self.run is None:
            f = np.random.default_rng(0).random((len(given), self.n_obj))
        else:
            found = self.run.evaluate(self.decoded(given))
            if len(found) < len(given):
                raise BudgetSpentError
            f, g[:, : self.run.problem.constraints] = self.run.outputs(found)
            failed = np.isnan(f[:, 0])
            f[failed] = g[failed] = INFEASIBLE
            out["as_evaluated"] = np.hstack([found.x, found.f])
        out["F"] = f
        if self.n_ieq_constr:
            out["G"] = g


def fit_operators(search: Any, problem: Problem) -> None:
    """Give a genetic algorithm pymoo's own operators for variables that are not all real."""
    kinds = set(problem.kinds)
    if kinds == {"real"} or type(getattr(search, "mating", None)) is not Mating:
        return
    if kinds == {"permutation"}:
        operators = rnd.PermutationRandomSampling(), OrderCrossover(), InversionMutation()
    elif kinds == {"binary"} and (problem.lower < problem.upper).all():
        operators = rnd.BinaryRandomSampling(), UX(), BitflipMutation()
    elif kinds == {"integer"}:
        rounding = {"vtype": float, "repair": RoundingRepair()}
        operators = rnd.IntegerRandomSampling(), SBX(**rounding), PM(**rounding)
    else:
        unique = {"eliminate_duplicates": mixed.MixedVariableDuplicateElimination()}
        search.initialization = Initialization(mixed.MixedVariableSampling(), **unique)
        search.mating = mixed.MixedVariableMating(search.mating.selection, **unique)
        return
    search.initialization.sampling, search.mating.crossover, search.mating.mutation = operators
