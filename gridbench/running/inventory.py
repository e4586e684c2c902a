"""What the store holds of a plan: which runs and scores it lacks, and the rows that it has."""

import hashlib
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from gridbench.arrays import Floats
from gridbench.indicators.catalog import Indicator
from gridbench.problems.sampling import nondominated_rows
from gridbench.spec.instances import Instance
from gridbench.spec.plan import Plan
from gridbench.spec.recipes import digest
from gridbench.spec.setups import Setup
from gridbench.storage.store import RunFacts, Store, Version, sample_name
from gridbench.usercode.loading import Files

_PLOTTED_POINTS = 2000


@dataclass
class Work:
    """The seeds of one setup that lack a run, or only a score."""

    setup: Setup
    indicators: dict[str, Indicator]
    to_run: set[int]
    to_score: set[int]


class Inventory:
    def __init__(self, plan: Plan, store: Store) -> None:
        self.plan, self.store = plan, store
        self.keys = {setup: plan.key(setup) for setup in plan.setups}
        self.failures: dict[tuple[str, int], str] = {}
        """The cause, by key and seed."""
        self.fronts = {i: i.front for i in plan.instances if i.front is not None}
        """Reference fronts from files and, once the runs are made, from pooling."""
        self._files = Files()

    def _current(self, setup: Setup) -> dict[int, Version]:
        """By seed, the stored run whose data files are as it read them."""
        versions = reversed(self.store.versions(self.keys[setup]))
        return {v.seed: v for v in versions if self._files.unchanged(v.reads, setup.codes)}

    def to_make(self, force: bool) -> dict[Setup, int]:
        """How many runs each setup lacks. The store is only read."""
        first = {key: setup for setup, key in reversed(self.keys.items())}
        return {
            setup: len({*self.plan.seeds}.difference(() if force else self._current(setup)))
            * (first[key] is setup)
            for setup, key in self.keys.items()
        }

    def open(self) -> None:
        """Enter the setups. Runs whose data have changed are set aside, and come back with them."""
        for setup, key in self.keys.items():
            identity = self.plan.identity(setup)
            self.store.add_setup(key, identity)
            if not setup.codes:
                continue
            current = self._current(setup)
            for version in self.store.versions(key):
                if version.key == key and version != current.get(version.seed):
                    aside = f"{key}-{digest(version.reads)[:8]}"
                    self.store.add_setup(aside, identity | {"reads": version.reads})
                    self.store.move(version, aside)
            for version in (version for version in current.values() if version.key != key):
                self.store.move(version, key)

    def _score_keys(self, instance: Instance) -> dict[str, str]:
        """By indicator, the key of all that determines its score, once that is known."""
        front = self.fronts.get(instance)
        if front is None and instance.pooled:
            return {}
        against = None if front is None else hashlib.sha256(front.tobytes()).hexdigest()
        return {
            name: digest(
                [name, indicator.revision_for(instance.objectives), indicator.changed(), against]
            )
            for name, indicator in self.plan.indicators_of(instance).items()
            if indicator.needs != "seconds"
        }

    def missing(self, force: bool = False) -> list[Work]:
        """Setups that share their runs make them once. The later ones are scored in a next pass."""
        works, seen, running = [], set[tuple[str, ...]](), set[str]()
        for setup, key in self.keys.items():
            score_keys = self._score_keys(setup.instance)
            if (key, *score_keys.values()) in seen:  # The same runs under another label.
                continue
            seen.add((key, *score_keys.values()))
            stored, scores = {} if force else self.store.summaries(key), self.store.scores(key)
            seeds = {seed for seed in self.plan.seeds if (key, seed) not in self.failures}
            unscored = {s for s in seeds if any((s, k) not in scores for k in score_keys.values())}
            indicators = {k: self.plan.indicators[name] for name, k in score_keys.items()}
            to_run = set() if key in running else seeds - stored.keys()
            running.add(key)
            works.append(Work(setup, indicators, to_run, unscored & stored.keys()))
        return works

    def best_points(self, instance: Instance, seeds: list[int]) -> Floats | None:
        """The non-dominated points of these seeds' feasible results, if there are any."""
        signs, best = instance.problem.signs, np.empty((0, instance.objectives))
        for key in (key for setup, key in self.keys.items() if setup.instance is instance):
            for run in filter(None, (self.store.run(key, seed) for seed in seeds)):
                if (result := run.snapshots()[-1]).feasible:
                    best = nondominated_rows(np.vstack([best, result.f * signs]))
        # Sorted, so that no score depends on the order of the spec.
        return np.unique(best * signs, axis=0) if len(best) else None

    def pool(self) -> None:
        for instance in (one for one in self.plan.instances if one.pooled):
            if (front := self.best_points(instance, self.plan.seeds)) is not None:
                self.fronts[instance] = front

    def keep_samples(self, instance: Instance) -> None:
        front = self.fronts.get(instance, instance.problem.reference_front())
        for kind, points in (("front", front), ("set", instance.problem.reference_set())):
            if points is not None:
                some = np.random.default_rng(0).permutation(len(points))[:_PLOTTED_POINTS]
                rows = np.unique(np.concatenate([some, points.argmin(0), points.argmax(0)]))
                name = sample_name(kind, instance.id)
                self.store.add_sample(name, points[rows])

    def finished(self) -> Iterator[tuple[Setup, int, RunFacts]]:
        for setup, key in self.keys.items():
            summaries = self.store.summaries(key)
            for seed in self.plan.seeds:
                if seed in summaries and (key, seed) not in self.failures:
                    yield setup, seed, summaries[seed]

    @property
    def status_columns(self) -> list[str]:
        problems = [instance.problem for instance in self.plan.instances]
        constrained = any(problem.constraints for problem in problems)
        discards = any(problem.failures == "discard" for problem in problems)
        return ["feasible"] * constrained + ["discarded"] * discards

    def rows(self) -> Iterator[list[tuple[Any, ...]]]:
        """For each finished run, a row for each snapshot: the indicators, then `status_columns`."""
        status, latest = self.status_columns, None
        for setup, seed, summary in self.finished():
            key, count = self.keys[setup], len(summary.evaluations)
            if setup is not latest:
                latest, scores = setup, self.store.scores(key)
                score_keys = self._score_keys(setup.instance)
            run = self.store.run(key, seed) if setup.instance.problem.constraints else None
            feasible = [step.feasible for step in run.snapshots()] if run else [True] * count
            columns: dict[str, list[Any]] = {n: scores[seed, k] for n, k in score_keys.items()}
            unknown = [math.nan] * count
            columns["time"] = [*unknown[1:], summary.seconds if feasible[-1] else math.nan]
            columns |= {"feasible": feasible, "discarded": [summary.discarded] * count}
            chosen = (columns.get(name, unknown) for name in (*self.plan.indicators, *status))
            steps = zip(summary.evaluations, *chosen, strict=True)
            yield [(*setup.id.row, seed, *step) for step in steps]
