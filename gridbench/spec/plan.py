"""A spec, checked in full and turned into the runs to make."""

import hashlib
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import product
from pathlib import Path
from typing import Any

from gridbench.indicators.catalog import Indicator
from gridbench.names import find
from gridbench.search.algorithm import revision_of
from gridbench.search.solve import EvaluationOptions, check_memory, check_run
from gridbench.spec.digest import outline_of
from gridbench.spec.document import Items, Section, SpecError, Text, as_list, blame, in_file
from gridbench.spec.instances import Instance, unfold_instances
from gridbench.spec.parse import Spec, indicator_of_entry, read_entry, read_spec
from gridbench.spec.races import Race, Tuning, plan_races, race_seeds
from gridbench.spec.recipes import Recipe, digest
from gridbench.spec.scoring import default_for, load_indicators, scorable
from gridbench.spec.setups import ListedAlgorithm, Setup, list_algorithms, unfold_setups
from gridbench.spec.sweeps import MAX_RUNS
from gridbench.spec.table_checks import checked_tables, known_name
from gridbench.spec.table_options import Layout

_MAX_TRAJECTORY = 10_000


@dataclass(frozen=True, eq=False)
class Plan:
    """The runs of a study, or of one round of its races."""

    spec: Spec
    setups: list[Setup]
    seeds: list[int]
    indicators: dict[str, Indicator]
    own_indicators: dict[str, Recipe]
    """How a worker loads those of the indicators that are the user's."""
    options: EvaluationOptions = field(default_factory=EvaluationOptions)
    trajectory: int | None = None
    tables: list[Layout] = field(default_factory=list)
    figures: list[str] = field(default_factory=list)
    outline: str | None = None
    """A digest of the spec and its files, as they were when the plan was made."""
    notes: tuple[str, ...] = ()
    """What its tables must say of how it was cut down."""
    tuning: Tuning | None = None
    own_seeds: Mapping[Setup, list[int]] = field(default_factory=dict)
    """In a race, those of the seeds that each setup is run with."""

    @cached_property
    def setups_on(self) -> dict[Instance, list[Setup]]:
        setups = defaultdict(list)
        for setup in self.setups:
            setups[setup.instance].append(setup)
        return dict(setups)

    @property
    def instances(self) -> list[Instance]:
        return list(self.setups_on)

    @property
    def races(self) -> list[Race]:
        return self.tuning.races if self.tuning else []

    def seeds_of(self, setup: Setup) -> list[int]:
        return self.own_seeds.get(setup, self.seeds)

    def indicators_of(self, instance: Instance) -> dict[str, Indicator]:
        return instance.indicators(self.indicators)

    def own_options(self, instance: Instance) -> dict[str, dict[str, Any]]:
        """The options of each indicator that the instance's entry sets otherwise than the spec."""
        own = self.indicators_of(instance).items()
        return {n: one.model_dump(mode="json") for n, one in own if one != self.indicators[n]}

    def identity(self, setup: Setup) -> dict[str, object]:
        """All that determines a setup's runs, but for their seeds and the files that they read."""
        instance = setup.instance
        identity = {
            "algorithm": setup.recipe.identity(revision_of(setup.algorithm, instance.problem)),
            "problem": instance.recipe.identity(instance.problem.revision),
            "evaluations": instance.evaluations,
            "trajectory": self.trajectory,
        }
        if instance.initial is not None:
            identity["initial"] = hashlib.sha256(instance.initial.tobytes()).hexdigest()[:20]
        if self.options.time_limit:
            identity["time_limit"] = self.options.time_limit
        return identity

    @cached_property
    def keys(self) -> dict[Setup, str]:
        """What each setup's runs are stored under."""
        return {setup: digest(self.identity(setup)) for setup in self.setups}

    @cached_property
    def distinct_setups(self) -> list[Setup]:
        """One setup for each key. Others of that key have the same runs, or some of them."""
        fullest: dict[str, Setup] = {}
        for setup, key in self.keys.items():
            if len(self.seeds_of(setup)) > len(self.seeds_of(fullest.setdefault(key, setup))):
                fullest[key] = setup
        return list(fullest.values())


def make_plan(path: Path, mapping: Mapping[str, Any] | None = None, here: bool = False) -> Plan:
    """Plan the spec in the file, or else in `mapping`. With `here`, runs stay in this process."""
    spec = read_spec(path, mapping)
    if spec.data:
        spec.data.check(path.stem)
    with in_file(path):
        instances = unfold_instances(spec, spec.problems, here)
        algorithms = list_algorithms(spec, here)
        indicators, own = load_indicators(spec, spec.indicators, here)
        indicators = indicators or default_for(instances)
        instances = [scorable(one, one.indicators(indicators), spec) for one in instances]
        plan = Plan(spec, [], spec.seeds, indicators, own, spec.options, spec.trajectory)
        tuning = _tuning(plan, algorithms, instances, here) if spec.tune else None
        races = tuning.races if tuning else []
        tuned = [race.setup(race.start, one, spec) for race in races for one in race.serves]
        setups = unfold_setups(spec, algorithms, instances, tuned)
        count = len(setups) * len(spec.seeds) + (len(races) * spec.tune.runs if spec.tune else 0)
        if count > MAX_RUNS:
            line = spec.keys.get("seeds", setups[0].node).line
            raise SpecError(line, f"the spec makes {count:,} runs, over the limit of {MAX_RUNS:,}")
        for setup in setups:
            check_setup(setup, spec)
        problems = list(dict.fromkeys(instance.label for instance in instances))
        return replace(
            plan,
            setups=setups,
            tables=checked_tables(spec, {one.id: one.traits for one in setups}, list(indicators)),
            figures=[known_name(name, problems, "problem", name) for name in spec.texts("figures")],
            outline=outline_of(spec),
            tuning=tuning,
        )


def check_setup(setup: Setup, spec: Spec) -> None:
    """Refuse a setup whose runs cannot work, at the line of the spec that is to blame."""
    instance, evaluations = setup.instance, setup.instance.evaluations
    run = setup.algorithm, setup.label, instance.problem, evaluations
    steps = evaluations / max(spec.trajectory or evaluations, setup.algorithm.population)
    if steps > _MAX_TRAJECTORY:
        cause = f"the trajectory would have more points than the limit of {_MAX_TRAJECTORY:,}"
        raise SpecError(spec.keys["trajectory"].line, cause)
    with blame(setup.node, {**spec.keys, **instance.fields, **setup.fields}):
        check_run(*run, instance.initial)
        check_memory(*run, spec.trajectory, spec.options)


def _for_race(instance: Instance, by: dict[str, Indicator], spec: Spec) -> Instance:
    """The instance, scored by the race's one indicator, with any options that its entry gives."""
    fields = {key: node for key, node in instance.fields.items() if not find(key, ["indicators"])}
    for node in as_list(Section(instance.fields).get_folded("indicators") or Items()):
        if find(read_entry(node, "indicator").name, by):
            fields[Text("indicators")] = Items([node])
    instance = replace(instance, fields=fields)
    return scorable(instance, instance.indicators(by), spec)


def _tuning(
    plan: Plan, algorithms: list[ListedAlgorithm], instances: list[Instance], here: bool
) -> Tuning:
    spec, tune = plan.spec, plan.spec.tune
    assert tune is not None
    name, indicators, own = next(iter(plan.indicators)), plan.indicators, plan.own_indicators
    if entry := tune.indicator:
        name = find(entry.name, indicators) or ""
        if not name or entry.settings:
            name, given = indicator_of_entry(entry)
            indicators, own = load_indicators(spec, {name: given}, here)
    if indicators[name].needs == "seconds":
        cause = "a race by time would not repeat. Give tune another `indicator`"
        raise SpecError(spec.keys["tune"].line, cause)
    by = {name: indicators[name]}
    elsewhere = unfold_instances(spec, list(tune.problems), here)
    races = plan_races(spec, algorithms, instances, elsewhere)
    raced = {one: _for_race(one, by, spec) for race in races for one in race.instances}
    races = [replace(race, instances=[raced[one] for one in race.instances]) for race in races]
    for race in races:
        for candidate, instance in product(
            race.trials(), dict.fromkeys([*race.instances, *race.serves])
        ):
            check_setup(race.setup(candidate, instance, spec), spec)
    seeds = race_seeds(spec.seeds, tune.runs)
    return Tuning(tune, races, (name, indicators[name], own.get(name)), seeds)
