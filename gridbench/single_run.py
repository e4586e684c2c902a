"""`minimize`: one run, from names or objects."""

from contextlib import closing
from dataclasses import replace
from time import perf_counter
from typing import Any

from gridbench.algorithms.pymoo import adapted
from gridbench.algorithms.registry import find_algorithm
from gridbench.arrays import as_count, as_points
from gridbench.errors import InputError
from gridbench.messages import note, progress_bar, warn
from gridbench.names import find
from gridbench.problems.base import Problem
from gridbench.problems.failures import NOT_FINITE, describe_failures
from gridbench.problems.foreign import as_problem
from gridbench.problems.registry import get_problem
from gridbench.problems.slow import MAX_WORKERS, EvaluationOptions, read_time_limit
from gridbench.search.algorithm import Algorithm
from gridbench.search.solve import MAX_EVALUATIONS, MAX_SEED, Result, check_memory, check_run, solve

_NOT_GIVEN: Any = ...


def minimize(
    problem: Problem | str,
    algorithm: str | Algorithm | type[Algorithm],
    evaluations: float = 50_000,
    seed: int = 1,
    *,
    trajectory: int | None = None,
    initial: Any = _NOT_GIVEN,
    history: Any = _NOT_GIVEN,
    workers: Any = _NOT_GIVEN,
    time_limit: Any = _NOT_GIVEN,
    **parameters: Any,
) -> Result:
    """Run an algorithm once. This is the run that a spec gives for the same settings and seed.

    - `trajectory`: also keep the result at that interval of evaluations.
    - `initial`: known solutions, one per row, for the first population.
    - `history=True`: keep every evaluation, as `result.history`.
    - `workers`: evaluate each generation of a Python function on that many processes.
    - `time_limit`: end the run after that many seconds, or a time such as "30m".

    If the algorithm has a field named as one of the last four, the keyword sets that field.
    No journal is kept, since there is no folder for one: use `run_study` for a run that can resume.

    >>> minimize("ZDT1", "nsga2", evaluations=1000, population=20).f.shape
    (20, 2)
    """
    problem = as_problem(get_problem(problem) if isinstance(problem, str) else problem)
    if isinstance(algorithm, Algorithm):
        parameters = algorithm.changed() | parameters
        algorithm = type(algorithm)
    name, kind = find_algorithm(algorithm) if isinstance(algorithm, str) else ("", algorithm)
    kind = adapted(kind)
    if not (isinstance(kind, type) and issubclass(kind, Algorithm)):
        raise InputError(
            "the algorithm must be a name, a subclass of gridbench.Algorithm, or pymoo's"
        )
    name = name or kind.__name__
    given = {"initial": initial, "history": history, "workers": workers, "time_limit": time_limit}
    given = {key: value for key, value in given.items() if value is not _NOT_GIVEN}
    fields = {key: given.pop(key) for key in list(given) if find(key, kind.model_fields)}
    initial = given.pop("initial", None)
    start = None if initial is None else as_points(initial, "initial")
    configured, options = kind.parse(parameters | fields, name), _checked_options(**given)
    if isinstance(evaluations, float) and evaluations.is_integer():
        evaluations = int(evaluations)
    budget = as_count(evaluations, "evaluations", least=1, most=MAX_EVALUATIONS)
    check_run(configured, name, problem, budget, start)
    interval = None if trajectory is None else as_count(trajectory, "trajectory", least=1)
    check_memory(configured, name, problem, budget, interval, options)
    seed = as_count(seed, "seed", 0, MAX_SEED)
    with closing(_Progress(problem.name, budget, options.time_limit)) as progress:
        options = replace(options, progress=progress.show)
        result = solve(problem, configured, budget, seed, interval, start, options)
    for remark in result.remarks:
        warn(remark)
    _tell_of_failures(problem, result)
    return result


def _checked_options(
    history: object = False, workers: object = None, time_limit: object = None
) -> EvaluationOptions:
    if history not in (True, False, None):
        raise InputError(f"history must be True or False, not {history!r}")
    return EvaluationOptions(
        history=bool(history),
        workers=None if workers is None else as_count(workers, "workers", 1, MAX_WORKERS),
        time_limit=None if time_limit is None else read_time_limit(time_limit),
    )


def _tell_of_failures(problem: Problem, result: Result) -> None:
    """Say why evaluations were discarded. NaN is often meant, but an exception may be a bug."""
    if result.failures:
        only_nan = all(failure["kind"] == NOT_FINITE for failure in result.failures)
        causes = describe_failures(result.failures, problem.columns().variables)
        tell = note if only_nan else warn
        tell(
            f"{result.discarded:,} of {result.evaluations:,} evaluations of {problem.name} failed, "
            f"and were discarded:\n{causes}"
        )


class _Progress:
    """A progress bar that appears only once a run has reported, which a short one never does."""

    def __init__(self, name: str, budget: int, time_limit: float | None) -> None:
        self._name, self._budget, self._time_limit = name, budget, time_limit
        self._began = perf_counter()
        self._bar: Any = None

    def show(self, evaluations: int) -> None:
        elapsed, total = perf_counter() - self._began, self._budget
        if self._time_limit:  # The bar ends at the evaluations that there will be time for.
            total = min(total, round(evaluations * max(self._time_limit / elapsed, 1)))
        if self._bar is None:
            self._bar = progress_bar(self._name, total, "evaluations", hidden=False)
            if not self._bar.disable:  # It counts from the start of the run.
                self._bar.start_t -= elapsed
                self._bar.last_print_t -= elapsed
                self._bar.n = evaluations
                self._bar.refresh()
        self._bar.total = total
        self._bar.update(evaluations - self._bar.n)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.leave = False
            self._bar.close()
