"""Running one algorithm on one problem. Budget, seeding and trajectories are handled here, once."""

from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from gridbench.arrays import Floats, as_points
from gridbench.errors import InputError
from gridbench.operators.population import Population
from gridbench.problems.base import CompiledProblem, Problem
from gridbench.problems.constraints import DISCARDED
from gridbench.problems.failures import Failure, describe_failures, merged_failures
from gridbench.problems.global_random import global_generators_seeded
from gridbench.problems.history import History, HistoryWriter
from gridbench.problems.slow import EvaluationOptions, SlowEvaluation, evaluating
from gridbench.search.algorithm import Algorithm, is_built_in
from gridbench.search.checks import check_run
from gridbench.search.footprint import affordable_evaluations, check_memory
from gridbench.search.run import BudgetSpentError, Run
from gridbench.search.timed import TIME_CAVEAT, TimedRun

if TYPE_CHECKING:
    import pandas as pd

__all__ = [
    "MAX_EVALUATIONS",
    "MAX_SEED",
    "EvaluationOptions",
    "Result",
    "check_memory",
    "check_run",
    "global_generators_seeded",
    "solve",
]

MAX_EVALUATIONS = 10**10
MAX_SEED = 2**63 - 1
_MAX_IDLE_GENERATIONS = 10_000


@dataclass(frozen=True, eq=False)
class Result:
    """The final solutions `x`, their objectives `f` and constraints `g`, in the user's own signs.

    All are feasible. If the run ended with none, they are the least violating, and `feasible` is
    false. `discarded` counts the `evaluations` that failed.
    """

    x: np.ndarray
    f: Floats
    evaluations: int
    trajectory: list["Result"] = field(default_factory=list, repr=False)
    """The result at the start, after each interval of evaluations, and at the end, if asked for."""
    g: Floats = field(default_factory=lambda: np.empty((0, 0)))
    feasible: bool = True
    discarded: int = 0
    remarks: tuple[str, ...] = field(default=(), repr=False)
    """What the user should know of how the search behaved."""
    recorded: dict[str, float] = field(default_factory=dict, repr=False)
    """The latest value of each measure that the algorithm gave to `run.record`."""
    caveats: tuple[str, ...] = field(default=(), repr=False)
    """What a table's reader must know of the run, each as a clause."""
    failures: tuple[Failure, ...] = field(default=(), repr=False)
    """The discarded evaluations, counted by cause."""
    evaluated: History | None = field(default=None, repr=False)
    """The arrays behind `history`."""
    first_evaluations: tuple[Floats, Floats] | None = field(default=None, repr=False)
    """A Python problem's first few solutions and outputs, to tell later whether it has changed."""

    @cached_property
    def history(self) -> "pd.DataFrame | None":
        """Every evaluation in the order made, if it was asked for. Failed ones hold NaN."""
        return None if self.evaluated is None else self.evaluated.frame()


def solve(
    problem: Problem,
    algorithm: Algorithm,
    evaluations: int,
    seed: int,
    interval: int | None = None,
    initial: Floats | None = None,
    options: EvaluationOptions | None = None,
) -> Result:
    """Make a run that has passed `check_run` and `check_memory`."""
    options = options or EvaluationOptions()
    built_in = is_built_in(type(algorithm))
    history = HistoryWriter() if options.history else None
    with ExitStack() as stack:
        if not (built_in and isinstance(problem, CompiledProblem)):
            stack.enter_context(global_generators_seeded(seed))
        evaluation = stack.enter_context(evaluating(problem, options, seed, history))
        kind = TimedRun if options.time_limit else Run
        run = kind(problem, evaluations, seed, built_in, initial, evaluation)
        if isinstance(run, TimedRun):
            most = affordable_evaluations(algorithm, problem, interval, options)
            stack.enter_context(run.limited(options.time_limit or 0, most))
        last, trajectory, remarks = _follow(algorithm, run, interval)
        final = _result_of(last, algorithm, run)
    if final is None:
        failed = evaluation.failures.values() if isinstance(evaluation, SlowEvaluation) else ()
        causes = describe_failures(failed, problem.columns().variables)
        raise InputError(
            f"{problem.name} gave no valid solution: {evaluation.discarded} of {run.evaluations} "
            f"evaluations failed.\n{causes}"
        )
    if interval:
        trajectory = [step for step in trajectory if step.evaluations < final.evaluations] + [final]
    remarks += _remarks_on(run, algorithm.printed_name() or type(algorithm).__name__)
    if isinstance(run, TimedRun):
        run._caveats.append(TIME_CAVEAT)  # It was asked for, so it is no remark.
    result = replace(final, trajectory=trajectory, remarks=(*remarks,), caveats=(*run._caveats,))
    if history:
        result = replace(result, evaluated=history.history(problem.columns(), problem.permutation))
    if isinstance(evaluation, SlowEvaluation) and evaluation.first:
        x, outputs = map(np.array, zip(*evaluation.first, strict=True))
        failures = tuple(merged_failures(evaluation.failures.values()))
        result = replace(result, failures=failures, first_evaluations=(x, outputs))
    return result


def _remarks_on(run: Run, name: str) -> Iterator[str]:
    """What the user should know of a run that has ended. `name` is its algorithm's."""
    if run.remaining:
        yield f"{name} used {run.evaluations:,} of its {run.budget:,} evaluations"
    if len(run._initial):
        yield f"{name} left {len(run._initial)} initial solutions unused by run.sample"
    yield from (f"{name}: {caveat}" for caveat in run._caveats)
    if isinstance(run._evaluation, SlowEvaluation):
        yield from run._evaluation.remarks(name)
    if isinstance(run, TimedRun) and run.filled_memory:
        yield "a run ended before its time limit, as what it keeps had reached the limit on memory"


def _follow(
    algorithm: Algorithm, run: Run, interval: int | None
) -> tuple[Any, list[Result], list[str]]:
    """Drive the search to its end, and return its last population, its trajectory and remarks."""
    search, trajectory = f"{type(algorithm).__name__}.search", list[Result]()
    latest, idle, counted, longest_step = None, 0, 0, 0
    run._next_record = 0 if interval else run.budget
    returned = None
    try:
        populations: Any = algorithm.search(run)
        if isinstance(populations, Population | None):
            raise StopIteration(populations)
        populations = iter(populations)
        while True:
            latest = next(populations)
            if isinstance(run, TimedRun):
                run.has_result = True
            if not run.remaining:
                return latest, trajectory, []
            if interval and run._watched:
                if result := _result_of(latest, algorithm, run):
                    trajectory.append(result)
                run._next_record = (run.evaluations // interval + 1) * interval
            step, counted = run.evaluations - counted, run.evaluations
            idle, longest_step = 0 if step else idle + 1, max(longest_step, step)
            if idle > _MAX_IDLE_GENERATIONS:
                raise InputError(f"{search} has stopped evaluating")
    except StopIteration as stop:
        returned = stop.value
    except BudgetSpentError:
        pass
    advice = "Yield the population after each generation"
    if isinstance(returned, Population) and returned is not latest:
        return returned, trajectory, [f"{search} returned its result, which was taken. {advice}"]
    if run.evaluations - counted > max(2 * longest_step, run.budget // 10):
        stale = f"{search} last yielded after {counted:,} of {run.evaluations:,} evaluations"
        return latest, trajectory, [f"{stale}, and that is its result. {advice}"]
    return latest, trajectory, []


def _result_of(population: Any, algorithm: Algorithm, run: Run) -> Result | None:
    """Make a result of what a search yielded. It is None if all its evaluations were discarded."""
    if not isinstance(population, Population):
        kind = type(population).__name__
        raise InputError(f"{type(algorithm).__name__}.search must yield a Population, not {kind}")
    problem, final = run.problem, algorithm.output(population)
    x, f = np.array(final.x, np.float64), as_points(final.f, "the result's objectives")
    if x.shape != (len(f), problem.variables) or f.shape[1] != problem.objectives:
        raise InputError(f"the result's x {x.shape} and f {f.shape} do not fit")
    final, feasible = Population(x, f), True
    if problem.can_be_infeasible:
        if f[:, 0].min() == DISCARDED:
            return None
        feasible = bool(final.feasible.any())
        final = final[final.feasible if feasible else f[:, 0] == f[:, 0].min()]
    f, g = run.outputs(final)
    x = final.x.astype(np.int64) if problem.permutation else final.x
    discarded, recorded = run._evaluation.discarded, dict(run._recorded)
    return Result(x, f * problem.signs, run.evaluations, [], g, feasible, discarded, (), recorded)
