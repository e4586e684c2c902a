"""Handing out the runs that the store lacks, and storing what comes back."""

import json
import random
import textwrap
from collections import defaultdict
from collections.abc import Generator, Iterator
from contextlib import closing
from dataclasses import replace
from itertools import chain
from typing import Protocol

from gridbench.errors import InputError
from gridbench.messages import note, warn
from gridbench.problems.probe import can_be_coupled
from gridbench.running.inventory import Inventory, Work
from gridbench.running.offers import Sources
from gridbench.running.progress import Progress
from gridbench.running.reuse import Reuse
from gridbench.running.tasks import AnyOutcome, Job, Outcome, ProbeOutcome, ProbeTask, Task
from gridbench.spec.document import place
from gridbench.spec.plan import Plan
from gridbench.spec.recipes import Recipe
from gridbench.spec.setups import Setup
from gridbench.usercode.loading import fresh_copy

Batches = Generator[list[AnyOutcome], None, None]
"""Outcomes as they finish. The caller stores each batch in one transaction."""

BATCH_SECONDS = 0.2
_SHOWN_ALIKE = 3
_EVALUATIONS_PER_SCORING = 500
"""Scoring a stored run takes about as long as this many evaluations of a built-in problem."""


class Executor(Protocol):
    @property
    def parallel(self) -> bool:
        """Whether several runs may be under way at once."""

    def run(self, tasks: Iterator[Job], evaluations: int) -> Batches:
        """Do the tasks, whose budgets add up to `evaluations`."""


class Dispatcher:
    """Executes plans on one store and one set of workers: a study, and each round of its races."""

    def __init__(self, sources: Sources, executor: Executor, progress: Progress) -> None:
        self._store, self._executor, self._progress = sources.store, executor, progress
        self.reuse = Reuse(sources, self._ask)
        self._checked_for_coupling: set[Recipe] = set()
        self._warned_of_programs = False
        self._failures: dict[tuple[str, int], str] = {}
        self.made: set[tuple[str, int]] = set()
        """The key and seed of each run that it has made."""

    def execute(self, plan: Plan, force: bool = False) -> Inventory:
        """Make and score the runs that the store lacks. With `force`, it lacks them all."""
        self.reuse.gather(plan, force)
        inventory = Inventory(plan, self._store, self._failures)
        works = inventory.missing(self.made if force else None)
        if plan.spec.probe:
            self._check_rows(plan, works)
        self._work_through(inventory, works)
        if any(one.pooled for one in plan.instances) or len(plan.distinct_setups) < len(
            plan.setups
        ):
            inventory.pool()
            self._work_through(inventory, inventory.missing())
        self._store.commit()
        return inventory

    def _ask(self, tasks: list[ProbeTask]) -> list[ProbeOutcome]:
        """Probe in a worker, since the function may crash, and on a copy of the user's code that
        is loaded afresh, so as to disturb no state that the runs use."""
        if not tasks:
            return []
        fresh = [
            replace(task, problem=replace(task.problem, source=fresh_copy(task.problem.source)))
            for task in tasks
            if task.problem.source
        ]
        outcomes = chain.from_iterable(self._executor.run(iter(fresh), 0))
        by_problem = {one.problem: one for one in outcomes if isinstance(one, ProbeOutcome)}
        return [by_problem[task.problem] for task in fresh]

    def _check_rows(self, plan: Plan, works: list[Work]) -> None:
        """Refuse a user's function in which one row of x affects another's outputs."""
        instances = {w.setup.instance.recipe: w.setup.instance for w in works if w.to_run}
        own = [
            instance
            for recipe, instance in instances.items()
            if recipe.source and recipe not in self._checked_for_coupling
            if can_be_coupled(instance.problem)
            # A function with a journal is dear, and has passed this check before.
            if not self.reuse.verdicts[recipe].resumable
        ]
        self._checked_for_coupling.update(instances)
        outcomes = self._ask([ProbeTask(instance.recipe) for instance in own])
        findings = [
            f"{place(plan.spec.path, instance.node.line)}: {outcome.coupling}"
            for instance, outcome in zip(own, outcomes, strict=True)
            if outcome.coupling
        ]
        if findings:
            raise InputError("\n".join(findings) + ". If that is meant, add `probe: false`")

    def _tasks(self, inventory: Inventory, works: list[Work]) -> Iterator[Task]:
        # Seed by seed in a mixed order: the time left is then right from the start, and with a
        # cold cache the workers compile different kernels.
        plan, by_seed = inventory.plan, defaultdict(list)
        for work in random.Random(0).sample(works, len(works)):
            for seed in work.to_run | work.to_score:
                by_seed[seed].append(work)
        for seed in plan.seeds:
            for work in by_seed[seed]:
                key, instance, options = plan.keys[work.setup], work.setup.instance, plan.options
                if seed in work.to_run and instance.recipe.source:
                    options = replace(options, journal=self.reuse.journal(work.setup, seed))
                    self._progress.follow((key, seed), options.journal, instance.evaluations)
                yield Task(
                    key=key,
                    seed=seed,
                    problem=instance.recipe,
                    algorithm=work.setup.recipe,
                    evaluations=instance.evaluations,
                    trajectory=plan.trajectory,
                    initial=instance.initial,
                    indicators=work.indicators,
                    front=inventory.fronts.get(instance),
                    stored=self._store.run(key, seed) if seed in work.to_score else None,
                    options=options,
                )

    def _work_through(self, inventory: Inventory, works: list[Work]) -> None:
        to_run, to_score = sum(len(w.to_run) for w in works), sum(len(w.to_score) for w in works)
        if not to_run + to_score:
            return
        evaluations = sum(len(w.to_run) * w.setup.instance.evaluations for w in works)
        effort = evaluations + _EVALUATIONS_PER_SCORING * to_score
        setups = {key: setup for setup, key in reversed(inventory.plan.keys.items())}
        failed: dict[tuple[Setup, str], list[int]] = defaultdict(list)
        with (
            self._progress.showing(to_run, to_score, evaluations),
            closing(self._executor.run(self._tasks(inventory, works), effort)) as batches,
        ):
            for batch in batches:
                outcomes = [outcome for outcome in batch if isinstance(outcome, Outcome)]
                for outcome in sorted(outcomes, key=lambda outcome: outcome.seed):
                    setup = setups[outcome.key]
                    self._keep(outcome, setup)
                    if outcome.failure:
                        inventory.failures[outcome.key, outcome.seed] = outcome.failure
                        failed[setup, outcome.failure].append(outcome.seed)
                        if len(failed[setup, outcome.failure]) <= _SHOWN_ALIKE:
                            note(f"failed: {setup}, seed {outcome.seed}: {outcome.failure}")
                self._store.commit()
                self._progress.advance([(outcome.key, outcome.seed) for outcome in outcomes])
        for (setup, _), seeds in failed.items():
            if rest := sorted(seeds[_SHOWN_ALIKE:]):
                listed = textwrap.shorten(", ".join(map(str, rest)), 200, placeholder=" ...")
                note(f"failed in the same way: {setup}, seeds {listed}")

    def _keep(self, outcome: Outcome, setup: Setup) -> None:
        key, seed, run, vintage = outcome.key, outcome.seed, outcome.run, ""
        if run:
            if setup.instance.recipe.source:
                verdict = self.reuse.verdicts[setup.instance.recipe]
                reads = dict(sorted((verdict.reads | json.loads(run.reads)).items()))
                run, vintage = replace(run, reads=json.dumps(reads)), verdict.vintage
            self._store.add_run(key, seed, run, vintage, outcome.history)
            self.made.add((key, seed))
        self._store.add_scores(key, seed, outcome.scores, outcome.score_reads)
        if outcome.started_program and self._executor.parallel and not self._warned_of_programs:
            self._warned_of_programs = True
            warn(
                f"{setup.instance.label} starts another program, and several runs are under way at "
                "once. If that program reads or writes files, give each evaluation its own folder, "
                "as with tempfile.TemporaryDirectory, or else use --jobs 1"
            )
