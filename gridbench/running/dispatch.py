"""Making the runs of a plan that the store lacks, and collecting the scores."""

import hashlib
import random
import sys
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from filelock import FileLock, Timeout
from tqdm import tqdm

from gridbench.errors import GridbenchError
from gridbench.indicators.catalog import Indicator
from gridbench.problems.sampling import nondominated_rows
from gridbench.running.local import Batches
from gridbench.running.tasks import Task
from gridbench.spec.plan import Plan
from gridbench.spec.recipes import digest
from gridbench.spec.setups import Instance, Setup
from gridbench.storage.manifest import MANIFEST, read_manifest
from gridbench.storage.store import STORE, Store, sample_name

Executor = Callable[[Iterator[Task], int], Batches]
"""Takes the tasks and the evaluations that they add up to."""

_PLOTTED_POINTS = 2000


@contextmanager
def claim(folder: Path) -> Iterator[None]:
    """Hold an experiment's folder against other commands, if it is ours to write in."""
    if (folder / "runs.csv").exists() and not (
        (folder / MANIFEST).exists() or (folder / STORE).exists()
    ):
        raise GridbenchError(
            f"{folder} holds a runs.csv that gridbench did not write. Use another --out"
        )
    read_manifest(folder)
    lock = FileLock(folder / ".lock", timeout=0)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except Timeout:
        raise GridbenchError(
            f"another gridbench is already running {folder}. Wait for it, or use --out"
        ) from None
    except OSError as error:
        raise GridbenchError(f"cannot write in {folder}: {error.strerror}") from None
    try:
        yield
    finally:
        lock.release()


@dataclass
class Work:
    """The seeds of one setup that lack a run, or only a score."""

    setup: Setup
    indicators: dict[str, Indicator]
    to_run: set[int]
    to_score: set[int]


class Dispatcher:
    def __init__(self, plan: Plan, store: Store) -> None:
        self.plan, self.store = plan, store
        self.keys = {setup: plan.key(setup) for setup in plan.setups}
        self.failures: dict[tuple[str, int], str] = {}
        self.made = 0

    def _score_keys(self, instance: Instance) -> dict[str, str]:
        """By indicator, the key of all that determines its score, once that is known."""
        front = self.plan.fronts.get(instance)
        if front is None and instance in self.plan.pooled:
            return {}
        against = None if front is None else hashlib.sha256(front.tobytes()).hexdigest()
        return {
            name: digest([name, indicator.revision, indicator.changed(), against])
            for name, indicator in self.plan.indicators.items()
        }

    def missing(self, force: bool = False) -> list[Work]:
        works = []
        seen = set[tuple[str, ...]]()
        for setup, key in self.keys.items():
            score_keys = self._score_keys(setup.instance)
            if (key, *score_keys.values()) in seen:  # The same runs under another label.
                continue
            seen.add((key, *score_keys.values()))
            stored, scores = {} if force else self.store.evaluations(key), self.store.scores(key)
            seeds = {seed for seed in self.plan.seeds if (key, seed) not in self.failures}
            unscored = {s for s in seeds if any((s, k) not in scores for k in score_keys.values())}
            indicators = {k: self.plan.indicators[name] for name, k in score_keys.items()}
            works.append(Work(setup, indicators, seeds - stored.keys(), unscored & stored.keys()))
        return works

    def run(self, executor: Executor, force: bool) -> None:
        for setup, key in self.keys.items():
            self.store.add_setup(key, self.plan.identity(setup))
        self._work_off(self.missing(force), executor)
        if self.plan.pooled:
            self._pool()
            self._work_off(self.missing(), executor)
        for instance in self.plan.instances:
            self._keep_samples(instance)
        self.store.commit()

    def _tasks(self, works: list[Work]) -> Iterator[Task]:
        # Seed by seed in a mixed order: the time left is then right from the start, and with a
        # cold cache the workers compile different kernels.
        works = random.Random(0).sample(works, len(works))
        for seed in self.plan.seeds:
            for work in (work for work in works if seed in work.to_run or seed in work.to_score):
                setup, key, instance = work.setup, self.keys[work.setup], work.setup.instance
                yield Task(
                    setup=key,
                    seed=seed,
                    problem=instance.recipe,
                    algorithm=setup.recipe,
                    evaluations=instance.values["evaluations"],
                    trajectory=self.plan.spec.trajectory,
                    indicators=work.indicators,
                    front=self.plan.fronts.get(instance),
                    stored=self.store.run(key, seed) if seed in work.to_score else None,
                )

    def _work_off(self, works: list[Work], executor: Executor) -> None:
        total = sum(len(work.to_run) + len(work.to_score) for work in works)
        if not total:
            return
        effort = sum(
            len(work.to_run) * work.setup.instance.values["evaluations"] + 500 * len(work.to_score)
            for work in works
        )
        interval = 0.1 if sys.stderr.isatty() else 10
        progress = tqdm(
            total=total,
            desc=self.plan.spec.path.stem,
            unit="run",
            ascii=True,
            smoothing=0.02,
            mininterval=interval,
            maxinterval=60,
        )
        with progress, closing(executor(self._tasks(works), effort)) as batches:
            for batch in batches:
                for outcome in batch:
                    if outcome.run:
                        self.store.add_run(outcome.setup, outcome.seed, outcome.run)
                        self.made += 1
                    self.store.add_scores(outcome.setup, outcome.seed, outcome.scores)
                    if outcome.failure:
                        self._report(outcome.setup, outcome.seed, outcome.failure)
                self.store.commit()
                progress.update(len(batch))

    def _report(self, key: str, seed: int, cause: str) -> None:
        self.failures[key, seed] = cause
        setup = next(setup for setup, its_key in self.keys.items() if its_key == key)
        tqdm.write(f"failed: {setup}, seed {seed}: {cause}", file=sys.stderr)

    def _pool(self) -> None:
        for setup, key in self.keys.items():
            if setup.instance in self.plan.pooled:
                for run in filter(None, (self.store.run(key, seed) for seed in self.plan.seeds)):
                    f = run.snapshots()[-1].f
                    both = np.vstack([self.plan.fronts.get(setup.instance, f), f])
                    self.plan.fronts[setup.instance] = nondominated_rows(both)
        for instance in self.plan.pooled & self.plan.fronts.keys():
            # Sorted, so that no score depends on the order of the spec.
            self.plan.fronts[instance] = np.unique(self.plan.fronts[instance], axis=0)

    def _keep_samples(self, instance: Instance) -> None:
        front = self.plan.fronts.get(instance, instance.problem.reference_front())
        for kind, points in (("front", front), ("set", instance.problem.reference_set())):
            if points is not None:
                some = np.random.default_rng(0).permutation(len(points))[:_PLOTTED_POINTS]
                rows = np.unique(np.concatenate([some, points.argmin(0), points.argmax(0)]))
                name = sample_name(kind, instance.label, instance.objectives, instance.setting)
                self.store.add_sample(name, points[rows])

    def rows(self) -> Iterator[tuple[Setup, int, list[tuple[Any, ...]]]]:
        """Each scored run's setup and seed, and the evaluations and scores of its snapshots."""
        for setup, key in self.keys.items():
            score_keys = self._score_keys(setup.instance).values()
            evaluations, scores = self.store.evaluations(key), self.store.scores(key)
            for seed in self.plan.seeds:
                if (
                    score_keys
                    and all((seed, k) in scores for k in score_keys)
                    and (key, seed) not in self.failures
                ):
                    columns = (scores[seed, k] for k in score_keys)
                    yield setup, seed, list(zip(evaluations[seed], *columns, strict=True))
