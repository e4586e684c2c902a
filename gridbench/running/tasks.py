"""What a worker does: it gets names and a seed, and returns arrays and scores."""

import time
from dataclasses import dataclass, field
from functools import lru_cache

from gridbench.arrays import Floats
from gridbench.indicators.catalog import Indicator, Reference
from gridbench.search.solve import solve
from gridbench.spec.recipes import Recipe, build_algorithm, build_problem
from gridbench.spec.references import reference_of
from gridbench.spec.sources import describe
from gridbench.storage.store import Snapshot, StoredRun


@dataclass(frozen=True)
class Task:
    setup: str
    seed: int
    problem: Recipe
    algorithm: Recipe
    evaluations: int
    trajectory: int | None
    indicators: dict[str, Indicator]
    """By the key that each score is stored under."""
    front: Floats | None
    """A reference front that is not the problem's own."""
    stored: StoredRun | None
    """The run, if it has been made and only needs scoring."""


@dataclass
class Outcome:
    setup: str
    seed: int
    run: StoredRun | None = None
    scores: dict[str, list[float]] = field(default_factory=dict)
    failure: str | None = None


@lru_cache(maxsize=64)
def _own_reference(problem: Recipe) -> Reference:
    return reference_of(build_problem(problem))


def perform(task: Task) -> Outcome:
    """Make the run if need be, and score it. A run that fails to be scored is still returned."""
    outcome = Outcome(task.setup, task.seed)
    try:
        problem = build_problem(task.problem)
        if task.stored:
            snapshots = task.stored.snapshots()
        else:
            algorithm, start = build_algorithm(task.algorithm), time.perf_counter()
            result = solve(problem, algorithm, task.evaluations, task.seed, task.trajectory)
            snapshots = [
                Snapshot(r.evaluations, r.x, r.f, getattr(r, "g", r.f[:, :0]))
                for r in result.trajectory or [result]
            ]
            told = getattr(result, "discarded", 0), getattr(result, "remarks", ())
            outcome.run = StoredRun.of(snapshots, time.perf_counter() - start, *told)
        reference = (
            _own_reference(task.problem)
            if task.front is None
            else reference_of(problem, task.front)
        )
        for key, indicator in task.indicators.items():
            outcome.scores[key] = [indicator.score(x, f, reference) for _, x, f, _ in snapshots]
    except (Exception, SystemExit) as error:
        outcome.failure = describe(error)
    return outcome
