"""Handing out the runs that the store lacks, and storing what comes back."""

import random
import textwrap
from collections import defaultdict
from collections.abc import Generator, Iterator
from contextlib import closing
from dataclasses import replace
from itertools import chain
from typing import Protocol

from gridbench.errors import InputError
from gridbench.messages import note, progress_bar, warn
from gridbench.problems.probe import can_be_coupled
from gridbench.running.inventory import Inventory, Work
from gridbench.running.tasks import Outcome, Task
from gridbench.spec.document import place
from gridbench.spec.recipes import Recipe
from gridbench.spec.setups import Setup

Batches = Generator[list[Outcome], None, None]
"""Outcomes as they finish. The caller stores each batch in one transaction."""

BATCH_SECONDS = 0.2
_SHOWN_ALIKE = 3


class Executor(Protocol):
    @property
    def parallel(self) -> bool:
        """Whether several runs may be under way at once."""

    def run(self, tasks: Iterator[Task], evaluations: int) -> Batches:
        """`evaluations` is what the tasks add up to."""


def _fresh_copy(recipe: Recipe) -> Recipe:
    """The same code, loaded a second time, so that a probe disturbs no state that runs use."""
    assert recipe.source is not None
    return replace(recipe, source=replace(recipe.source, study=f"{recipe.source.study} probe"))


class Dispatcher:
    def __init__(self, inventory: Inventory, executor: Executor, name: str, quiet: bool) -> None:
        self._inventory, self._executor, self._name, self._quiet = inventory, executor, name, quiet
        self._plan, self._store = inventory.plan, inventory.store
        self._writers: dict[str, str] = {}
        self._warned_of_scratch = False
        self._alike: dict[tuple[str, str], list[int]] = defaultdict(list)
        """The seeds that failed, by key and cause."""
        self.made = 0

    def run(self, force: bool) -> None:
        self._inventory.open()
        works = self._inventory.missing(force)
        if self._plan.spec.probe:
            self._probe(works)
        self._execute(works)
        if any(i.pooled for i in self._plan.instances) or len(
            {*self._inventory.keys.values()}
        ) < len(self._inventory.keys):
            self._inventory.pool()
            self._execute(self._inventory.missing())
        for instance in self._plan.instances:
            self._inventory.keep_samples(instance)
        self._store.commit()
        for (key, _), seeds in self._alike.items():
            if rest := sorted(seeds[_SHOWN_ALIKE:]):
                listed = textwrap.shorten(", ".join(map(str, rest)), 200, placeholder=" ...")
                note(f"failed in the same way: {self._setup(key)}, seeds {listed}")

    def _setup(self, key: str) -> Setup:
        return next(setup for setup, its_key in self._inventory.keys.items() if its_key == key)

    def _probe(self, works: list[Work]) -> None:
        """In a worker, like all of a user's evaluations, since they may crash."""
        instances = {w.setup.instance.recipe: w.setup.instance for w in works if w.to_run}
        own = [i for recipe, i in instances.items() if recipe.source and can_be_coupled(i.problem)]
        tasks = (
            Task("", number, _fresh_copy(instance.recipe)) for number, instance in enumerate(own)
        )
        outcomes = chain.from_iterable(self._executor.run(tasks, 0))
        findings = [
            f"{place(self._plan.spec.path, own[outcome.seed].node.line)}: {outcome.finding}"
            for outcome in sorted(outcomes, key=lambda outcome: outcome.seed)
            if outcome.finding
        ]
        if findings:
            raise InputError("\n".join(findings) + ". If that is meant, add `probe: false`")

    def _tasks(self, works: list[Work]) -> Iterator[Task]:
        # Seed by seed in a mixed order: the time left is then right from the start, and with a
        # cold cache the workers compile different kernels.
        works = random.Random(0).sample(works, len(works))
        for seed in self._plan.seeds:
            for work in (work for work in works if seed in work.to_run or seed in work.to_score):
                key, instance = self._inventory.keys[work.setup], work.setup.instance
                yield Task(
                    setup=key,
                    seed=seed,
                    problem=instance.recipe,
                    algorithm=work.setup.recipe,
                    evaluations=instance.evaluations,
                    trajectory=self._plan.spec.trajectory,
                    initial=instance.initial,
                    indicators=work.indicators,
                    front=self._inventory.fronts.get(instance),
                    stored=self._store.run(key, seed) if seed in work.to_score else None,
                )

    def _execute(self, works: list[Work]) -> None:
        to_run, to_score = sum(len(w.to_run) for w in works), sum(len(w.to_score) for w in works)
        if not to_run + to_score:
            return
        effort = sum(len(w.to_run) * w.setup.instance.evaluations for w in works)
        counted = "runs done" if to_run else "runs scored"
        with (
            progress_bar(self._name, to_run + to_score, counted, self._quiet) as progress,
            closing(self._executor.run(self._tasks(works), effort + 500 * to_score)) as batches,
        ):
            for batch in batches:
                for outcome in batch:
                    self._take(outcome)
                self._store.commit()
                progress.update(len(batch))

    def _take(self, outcome: Outcome) -> None:
        key, seed, failures = outcome.setup, outcome.seed, self._inventory.failures
        if outcome.run:
            self._store.add_run(key, seed, outcome.run)
            self.made += 1
        self._store.add_scores(key, seed, outcome.scores)
        if outcome.failure:
            failures[key, seed] = outcome.failure
            self._alike[key, outcome.failure].append(seed)
            if len(self._alike[key, outcome.failure]) <= _SHOWN_ALIKE:
                note(f"failed: {self._setup(key)}, seed {seed}: {outcome.failure}")
        for file in outcome.scratch if self._executor.parallel else ():
            if self._writers.setdefault(file, outcome.worker) != outcome.worker:
                self._warn_of_scratch(file)

    def _warn_of_scratch(self, file: str) -> None:
        if not self._warned_of_scratch:
            self._warned_of_scratch = True
            warn(
                f"{file} changed during the runs of several workers. If the runs write and read "
                "it, they may have overwritten each other's, and their results are wrong. Work in "
                "a tempfile.TemporaryDirectory, or repeat them with --jobs 1 --force"
            )
