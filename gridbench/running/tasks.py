"""What a worker does: it gets names and a seed, and returns arrays and scores."""

import json
import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from gridbench.arrays import Floats
from gridbench.indicators.catalog import Indicator, Reference
from gridbench.problems.base import Problem
from gridbench.problems.global_random import global_generators_seeded
from gridbench.problems.journal import journal_reads
from gridbench.problems.probe import changes_in, coupling_in
from gridbench.running.stopwatch import Stopwatch
from gridbench.search.solve import EvaluationOptions, Result, solve
from gridbench.spec.recipes import Recipe, build_algorithm, build_indicator, build_problem, codes_of
from gridbench.spec.references import reference_of
from gridbench.storage.stored_run import Details, Snapshot, StoredRun, packed
from gridbench.usercode.captured import Captured
from gridbench.usercode.loading import Reads, describe, reads_of, running, running_for
from gridbench.usercode.watching import Watch, children_log

Witnesses = tuple[Floats, Floats]
"""A few solutions, and the outputs that were stored for them."""


@dataclass
class Outcome:
    """What a task gave. A run that could not be scored has both a `run` and a `failure`."""

    key: str
    seed: int
    run: StoredRun | None = None
    history: bytes = b""
    scores: dict[str, list[float]] = field(default_factory=dict)
    score_reads: dict[str, Reads] = field(default_factory=dict)
    """The files that each of the user's indicators has read."""
    failure: str | None = None
    started_program: bool = False


@dataclass
class ProbeOutcome:
    problem: Recipe
    changes: list[str | None] = field(default_factory=list)
    """For each group of witnesses, how the function differs from the one that gave them."""
    coupling: str | None = None
    """What is wrong, if the rows of a batch depend on each other."""
    reads: Reads = field(default_factory=dict)
    failure: str | None = None


@dataclass(frozen=True)
class Task:
    """One run to make and score, or only to score."""

    key: str
    seed: int
    problem: Recipe
    algorithm: Recipe
    evaluations: int
    trajectory: int | None = None
    initial: Floats | None = None
    indicators: dict[str, Indicator | Recipe] = field(default_factory=dict)
    """By the key that each score is stored under. A recipe stands for one of the user's."""
    front: Floats | None = None
    """A reference front that is not the problem's own."""
    stored: StoredRun | None = None
    """The run, if it has been made and only needs scoring."""
    options: EvaluationOptions = field(default_factory=EvaluationOptions)

    def failed(self, cause: str) -> Outcome:
        return Outcome(self.key, self.seed, failure=cause)


@dataclass(frozen=True)
class ProbeTask:
    """A few evaluations of a user's problem, outside any budget, to check it before the runs."""

    problem: Recipe
    witnesses: list[Witnesses] = field(default_factory=list)
    """To see whether the function still gives these. With none, its rows are checked instead."""

    def failed(self, cause: str) -> ProbeOutcome:
        return ProbeOutcome(self.problem, failure=cause)


Job = Task | ProbeTask
AnyOutcome = Outcome | ProbeOutcome


@lru_cache(maxsize=64)
def _own_reference(problem: Recipe) -> Reference:
    return reference_of(build_problem(problem))


@contextmanager
def _problem_in_worker(recipe: Recipe, log: Any) -> Iterator[Problem]:
    """Load the problem in a process that only evaluates. What it reads goes in the run's `log`."""
    problem = build_problem(recipe)
    assert recipe.source is not None
    with running_for(log, recipe.source):
        yield problem


def _details(result: Result) -> Details:
    steps = result.trajectory or [result]
    first = result.first_evaluations
    return Details(
        caveats=result.caveats,
        recorded=[step.recorded for step in steps] if result.recorded else (),
        failures=[dict(failure) for failure in result.failures],
        witnesses=list(zip(first[0].tolist(), first[1].tolist(), strict=True)) if first else (),
    )


def _reads_so_far(problem: Recipe, watch: Watch) -> Reads:
    watch.catch_up()
    return reads_of(codes_of(problem))


def _make_run(task: Task, outcome: Outcome, watch: Watch) -> StoredRun:
    problem, algorithm = build_problem(task.problem), build_algorithm(task.algorithm)
    options = replace(task.options, reads=partial(_reads_so_far, task.problem, watch))
    source = task.problem.source
    stays_here = isinstance(source, Captured) and source.packed is None
    if options.workers and source and not stays_here:
        options = replace(options, loader=partial(_problem_in_worker, task.problem, children_log()))
    with Stopwatch() as stopwatch:
        result = solve(
            problem, algorithm, task.evaluations, task.seed, task.trajectory, task.initial, options
        )
    if history := result.evaluated:
        outcome.history = packed(np.hstack([history.f, history.g, history.x]))
    snapshots = [Snapshot(r.evaluations, r.x, r.f, r.g) for r in result.trajectory or [result]]
    details = _details(result)
    return StoredRun.of(snapshots, stopwatch.seconds, result.discarded, result.remarks, details)


def _reference(task: Task) -> Reference:
    if task.front is None:
        return _own_reference(task.problem)
    return reference_of(build_problem(task.problem), task.front)


def _scores(indicator: Indicator, snapshots: list[Snapshot], reference: Reference) -> list[float]:
    return [
        indicator.score(step.x, step.f, reference) if step.feasible else math.nan
        for step in snapshots
    ]


def _run_and_score(task: Task, outcome: Outcome, claims: Path | None) -> None:
    codes = codes_of(task.problem, task.algorithm)
    build_problem(task.problem), build_algorithm(task.algorithm)  # Loaded before they are watched.
    try:
        with running(codes, claims) as watch:
            run = task.stored
            if run is None:
                run = outcome.run = _make_run(task, outcome, watch)
            reference = _reference(task)
        outcome.started_program = watch.started_program
    finally:
        if outcome.run and codes:
            # What the replayed evaluations read counts too.
            replayed = journal_reads(task.options.journal) if task.options.journal else {}
            outcome.run = replace(outcome.run, reads=json.dumps(replayed | reads_of(codes)))
    snapshots = run.snapshots()
    for key, indicator in task.indicators.items():
        if isinstance(indicator, Recipe):
            own, code = build_indicator(indicator), codes_of(indicator=indicator)
            with running(code, None), global_generators_seeded(task.seed):
                outcome.scores[key] = _scores(own, snapshots, reference)
            outcome.score_reads[key] = reads_of(code)
        else:
            outcome.scores[key] = _scores(indicator, snapshots, reference)


def _probe(task: ProbeTask, outcome: ProbeOutcome, claims: Path | None) -> None:
    problem, codes = build_problem(task.problem), codes_of(task.problem)
    with running(codes, claims), global_generators_seeded(0):
        if task.witnesses:
            outcome.changes = changes_in(problem, task.witnesses)
        else:
            outcome.coupling = coupling_in(problem)
    outcome.reads = reads_of(codes)


def perform(task: Job, claims: Path | None = None, debug: bool = False) -> AnyOutcome:
    """Do the task. `claims` is as for `watching`. With `debug`, a failure is raised."""
    outcome: AnyOutcome
    try:
        if isinstance(task, ProbeTask):
            outcome = ProbeOutcome(task.problem)
            _probe(task, outcome, claims)
        else:
            outcome = Outcome(task.key, task.seed)
            _run_and_score(task, outcome, claims)
    except (Exception, SystemExit) as error:
        if debug:
            raise
        stopped = type(error).__name__ == "BdbQuit"
        outcome.failure = "breakpoint() needs --debug" if stopped else describe(error)
    return outcome
