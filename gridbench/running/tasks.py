"""What a worker does: it gets names and a seed, and returns arrays and scores."""

import json
import math
import os
import socket
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path

from gridbench.arrays import Floats
from gridbench.indicators.catalog import Indicator, Reference
from gridbench.problems.probe import coupling_in
from gridbench.running.stopwatch import Stopwatch
from gridbench.search.solve import global_generators_seeded, solve
from gridbench.spec.recipes import Recipe, build_algorithm, build_problem, codes_of
from gridbench.spec.references import reference_of
from gridbench.storage.store import Snapshot, StoredRun
from gridbench.usercode.loading import describe, reads_of, running


@dataclass(frozen=True)
class Task:
    setup: str
    seed: int
    problem: Recipe
    algorithm: Recipe | None = None
    """None if the problem is only to be probed."""
    evaluations: int = 0
    trajectory: int | None = None
    initial: Floats | None = None
    indicators: dict[str, Indicator] = field(default_factory=dict)
    """By the key that each score is stored under."""
    front: Floats | None = None
    """A reference front that is not the problem's own."""
    stored: StoredRun | None = None
    """The run, if it has been made and only needs scoring."""


@dataclass
class Outcome:
    setup: str
    seed: int
    run: StoredRun | None = None
    scores: dict[str, list[float]] = field(default_factory=dict)
    failure: str | None = None
    finding: str | None = None
    """What a probe found wrong."""
    scratch: set[str] = field(default_factory=set)
    """The files that the run may have overwritten."""
    worker: str = ""


@lru_cache(maxsize=64)
def _own_reference(problem: Recipe) -> Reference:
    return reference_of(build_problem(problem))


def _make_run(task: Task, recipe: Recipe) -> StoredRun:
    problem, algorithm = build_problem(task.problem), build_algorithm(recipe)
    with Stopwatch() as stopwatch:
        result = solve(
            problem, algorithm, task.evaluations, task.seed, task.trajectory, task.initial
        )
    snapshots = [Snapshot(r.evaluations, r.x, r.f, r.g) for r in result.trajectory or [result]]
    return StoredRun.of(snapshots, stopwatch.seconds, result.discarded, result.remarks)


def _score(task: Task, run: StoredRun, scores: dict[str, list[float]]) -> None:
    reference = (
        _own_reference(task.problem)
        if task.front is None
        else reference_of(build_problem(task.problem), task.front)
    )
    snapshots = run.snapshots()
    for key, indicator in task.indicators.items():
        scores[key] = [
            indicator.score(step.x, step.f, reference) if step.feasible else math.nan
            for step in snapshots
        ]


def _perform(task: Task, outcome: Outcome, claims: Path | None) -> None:
    problem, codes = build_problem(task.problem), codes_of(task.problem, task.algorithm)
    if task.algorithm:
        build_algorithm(task.algorithm)
    try:
        with running(codes, claims) as watch:
            if task.algorithm is None:
                with global_generators_seeded(task.seed):
                    outcome.finding = coupling_in(problem)
                return
            if not task.stored:
                outcome.run = _make_run(task, task.algorithm)
            _score(task, task.stored or outcome.run, outcome.scores)  # type: ignore[arg-type]
        outcome.scratch, outcome.worker = watch.scratch, f"{socket.gethostname()} {os.getpid()}"
    finally:
        if outcome.run and codes:
            outcome.run = replace(outcome.run, reads=json.dumps(reads_of(codes)))


def perform(task: Task, claims: Path | None = None, debug: bool = False) -> Outcome:
    """Make the run if need be, and score it. A run that fails to be scored is still returned.

    `claims` is as for `watching`. With `debug`, a failure is raised.
    """
    outcome = Outcome(task.setup, task.seed)
    try:
        _perform(task, outcome, claims)
    except (Exception, SystemExit) as error:
        if debug:
            raise
        stopped = type(error).__name__ == "BdbQuit"
        outcome.failure = "breakpoint() needs --debug" if stopped else describe(error)
    return outcome
