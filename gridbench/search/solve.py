"""Running one algorithm on one problem. Budget, seeding and trajectories are handled here, once."""

from dataclasses import dataclass, field

import numpy as np

from gridbench.arrays import Floats, as_points
from gridbench.errors import FieldError, InputError
from gridbench.operators.population import Population
from gridbench.problems.base import Problem
from gridbench.search.algorithm import Algorithm
from gridbench.search.run import BudgetSpentError, Run

MAX_EVALUATIONS = 10**10
MAX_SEED = 2**63 - 1
MAX_MEMORY = 4 * 2**30
_MAX_IDLE_GENERATIONS = 10_000


@dataclass(frozen=True, eq=False)
class Result:
    """The final solutions `x`, their objectives `f`, and the evaluations that were used."""

    x: np.ndarray
    f: Floats
    evaluations: int
    trajectory: list["Result"] = field(default_factory=list, repr=False)
    """The result at the start, after each interval of evaluations, and at the end, if asked for."""


def check_run(algorithm: Algorithm, name: str, problem: Problem, evaluations: int) -> None:
    """Refuse a run that cannot work."""
    if problem.permutation and not algorithm.permutations:
        raise FieldError(f"{name} needs real variables, and cannot search {problem.name}'s tours")
    memory = algorithm.memory(problem)
    if memory > MAX_MEMORY:
        raise FieldError(
            f"{name} on {problem.name} would need about {memory / 2**30:,.0f} GB for one run, and "
            f"the limit is {MAX_MEMORY // 2**30} GB. Lower the population or the problem's size",
            "population",
        )
    try:
        algorithm.check(problem)
    except FieldError as error:
        raise FieldError(f"{name} on {problem.name}: {error}", error.field) from None
    size = algorithm.size(problem)
    if evaluations < size:
        raise FieldError(
            f"{name} needs at least {size} evaluations for its first population, not {evaluations}",
            "evaluations",
        )


def solve(
    problem: Problem, algorithm: Algorithm, evaluations: int, seed: int, interval: int | None = None
) -> Result:
    """Make a run that has passed `check_run`."""
    built_in = type(algorithm).__module__.startswith("gridbench.")
    run = Run(problem, evaluations, seed, trusted=built_in)
    trajectory: list[Result] = []

    def result_of(population: Population | None) -> Result:
        if not isinstance(population, Population):
            kind = type(population).__name__
            raise InputError(
                f"{type(algorithm).__name__}.search must yield a Population, not {kind}"
            )
        final = algorithm.output(population).copy()
        f = as_points(final.f, "the result's objectives")
        if np.shape(final.x) != (len(f), problem.variables) or f.shape[1] != problem.objectives:
            raise InputError(f"the result's x {np.shape(final.x)} and f {f.shape} do not fit")
        x = final.x.astype(np.int64 if problem.permutation else np.float64)
        return Result(x, f, run.evaluations, trajectory=[])

    latest, idle, counted = None, 0, 0
    run.next_record = 0 if interval else evaluations
    try:
        for latest in algorithm.search(run):
            if not run.remaining:
                break
            if interval and run.watched:
                trajectory.append(result_of(latest))
                run.next_record = (run.evaluations // interval + 1) * interval
            idle, counted = (idle + 1) * (counted == run.evaluations), run.evaluations
            if idle > _MAX_IDLE_GENERATIONS:
                raise InputError(f"{type(algorithm).__name__}.search has stopped evaluating")
    except BudgetSpentError:
        pass
    final = result_of(latest)
    if interval:
        trajectory = [step for step in trajectory if step.evaluations < final.evaluations] + [final]
    return Result(final.x, final.f, final.evaluations, trajectory)
