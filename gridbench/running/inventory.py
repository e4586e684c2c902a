"""What the store holds of a plan: which runs and scores it lacks, and the rows that it has."""

import math
from collections.abc import Container, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from gridbench.arrays import Floats
from gridbench.indicators.catalog import Indicator
from gridbench.indicators.pooling import pooled_front
from gridbench.spec.instances import Instance
from gridbench.spec.plan import Plan
from gridbench.spec.recipes import Recipe, codes_of, digest
from gridbench.spec.references import front_digest
from gridbench.spec.setups import Setup
from gridbench.storage.store import RunFacts, Store
from gridbench.usercode.loading import Files, Reads


@dataclass
class Work:
    """The seeds of one setup that lack a run, or only a score."""

    setup: Setup
    indicators: dict[str, Indicator | Recipe]
    """By the key that each score is stored under."""
    to_run: set[int]
    to_score: set[int]


class FinishedRun(NamedTuple):
    setup: Setup
    seed: int
    facts: RunFacts
    scores: dict[str, list[float]]
    """By the name of each of its instance's indicators, the score at each snapshot."""
    feasible: list[bool]
    """At each snapshot."""


class Inventory:
    """A plan's runs in the store, with the fronts that were pooled and the runs that failed."""

    def __init__(self, plan: Plan, store: Store, failures: dict[tuple[str, int], str]) -> None:
        self.plan, self.store = plan, store
        self.failures = failures
        """The cause, by key and seed."""
        self.fronts = {one: one.front for one in plan.instances if one.front is not None}
        """Reference fronts from files and, once the runs are made, from pooling."""
        self._files = Files()
        self._score_keys: dict[Instance, dict[str, str]] = {}

    def score_keys(self, instance: Instance) -> dict[str, str]:
        """The key that each indicator's scores are stored under. Empty until a pool is known."""
        front = self.fronts.get(instance)
        if front is None and instance.pooled:
            return {}
        if instance not in self._score_keys:
            against, keys = front_digest(instance.problem, front, bool(instance.recipe.source)), {}
            for name, indicator in self.plan.indicators_of(instance).items():
                parts = [name, indicator.revision_for(instance.objectives), indicator.changed()]
                if own := self.plan.own_indicators.get(name):
                    parts = [own.identity(0), indicator.changed()]
                if indicator.needs != "seconds":
                    keys[name] = digest([*parts, against])
            self._score_keys[instance] = keys
        return self._score_keys[instance]

    def _scores(self, setup: Setup) -> dict[int, dict[str, list[float]]]:
        """The stored scores, less those of a user's indicator whose files have changed."""
        keys, own = self.score_keys(setup.instance), self.plan.own_indicators
        recipes = {key: own[name] for name, key in keys.items() if name in own}

        def is_current(key: str, reads: Reads) -> bool:
            return key in recipes and self._files.unchanged(reads, codes_of(indicator=recipes[key]))

        return self.store.scores(self.plan.keys[setup], is_current)

    def _indicators(self, instance: Instance) -> dict[str, Indicator | Recipe]:
        """What a worker needs to score the instance, by the key of each score."""
        own, indicators = self.plan.own_indicators, self.plan.indicators_of(instance)
        return {
            key: own[name].with_settings(indicators[name].changed())
            if name in own
            else indicators[name]
            for name, key in self.score_keys(instance).items()
        }

    def missing(self, trusted: Container[tuple[str, int]] | None = None) -> list[Work]:
        """What each setup lacks. If `trusted` is given, any other stored run counts as missing.

        Setups that share their runs make them once, and the later ones are scored in a next pass.
        """
        plan, works = self.plan, []
        claimed: set[tuple[str, int]] = set()
        scored: set[tuple[object, ...]] = set()
        for setup, key in plan.keys.items():
            score_keys = self.score_keys(setup.instance)
            if (alike := (key, *score_keys.values(), *plan.seeds_of(setup))) in scored:
                continue  # The same runs under another label.
            scored.add(alike)
            stored = self.store.seeds(key)
            if plan.options.history:
                stored &= self.store.with_history(key)
            stored = {seed for seed in stored if trusted is None or (key, seed) in trusted}
            scores = self._scores(setup)
            seeds = {seed for seed in plan.seeds_of(setup) if (key, seed) not in self.failures}
            unscored = {seed for seed in seeds if not {*score_keys.values()} <= scores[seed].keys()}
            to_run = {seed for seed in seeds - stored if (key, seed) not in claimed}
            claimed.update((key, seed) for seed in to_run)
            indicators = self._indicators(setup.instance)
            works.append(Work(setup, indicators, to_run, unscored & stored))
        return works

    def best_points(self, instance: Instance, most_seeds: int | None = None) -> Floats | None:
        """The non-dominated points of the feasible results, if there are any."""
        runs = (
            self.store.run(self.plan.keys[setup], seed)
            for setup in self.plan.setups_on[instance]
            for seed in self.plan.seeds_of(setup)[:most_seeds]
        )
        results = (run.snapshots()[-1] for run in runs if run)
        return pooled_front((one.f for one in results if one.feasible), instance.problem.signs)

    def pool(self) -> None:
        for instance in self.plan.instances:
            if instance.pooled and (front := self.best_points(instance)) is not None:
                self.fronts[instance] = front

    def finished(self) -> Iterator[FinishedRun]:
        """Every run that was made and scored, in the plan's order."""
        for setup, key in self.plan.keys.items():
            facts, stored = self.store.facts(key), self._scores(setup)
            score_keys = self.score_keys(setup.instance)
            timed = "time" in self.plan.indicators_of(setup.instance)
            for seed in self.plan.seeds_of(setup):
                if seed not in facts or (key, seed) in self.failures:
                    continue
                run = self.store.run(key, seed) if setup.instance.problem.constraints else None
                steps = len(facts[seed].evaluations)
                feasible = [step.feasible for step in run.snapshots()] if run else [True] * steps
                scores = {name: stored[seed][score_key] for name, score_key in score_keys.items()}
                if timed:
                    seconds = facts[seed].seconds if feasible[-1] else math.nan
                    scores["time"] = [math.nan] * (steps - 1) + [seconds]
                yield FinishedRun(setup, seed, facts[seed], scores, feasible)
