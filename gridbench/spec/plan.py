"""A spec, checked in full and turned into the runs to make."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from gridbench.errors import InputError
from gridbench.indicators.catalog import Indicator
from gridbench.search.algorithm import revision_of
from gridbench.search.solve import check_run
from gridbench.spec.digest import outline_of
from gridbench.spec.document import SpecError, blame, in_file
from gridbench.spec.instances import Instance, unfold_instances
from gridbench.spec.parse import Spec, read_spec
from gridbench.spec.recipes import digest, options_class
from gridbench.spec.references import check_indicator, default_indicators, needs_front, reference_of
from gridbench.spec.selection import pick
from gridbench.spec.setups import Setup, list_algorithms, unfold_setups
from gridbench.spec.sweeps import MAX_RUNS
from gridbench.spec.table_checks import checked_tables, known_name
from gridbench.spec.table_options import Layout
from gridbench.usercode.loading import describe

_SMOKE_SEEDS, _SMOKE_GENERATIONS = 2, 4
_MAX_TRAJECTORY = 10_000


@dataclass(frozen=True)
class Subset:
    """What the command line can take away from a spec."""

    runs: int | None = None
    evaluations: int | None = None
    only: tuple[str, ...] = ()
    smoke: bool = False


@dataclass(frozen=True, eq=False)
class Plan:
    spec: Spec
    setups: list[Setup]
    seeds: list[int]
    indicators: dict[str, Indicator]
    trajectory: int | None = None
    tables: list[Layout] = field(default_factory=list)
    figures: list[str] = field(default_factory=list)
    outline: str | None = None
    """A digest of the spec and its files, as they were when the plan was made."""
    notes: tuple[str, ...] = ()
    """What its tables must say of how it was cut down."""

    @cached_property
    def instances(self) -> list[Instance]:
        return list(dict.fromkeys(setup.instance for setup in self.setups))

    def indicators_of(self, instance: Instance) -> dict[str, Indicator]:
        names = instance.among("indicators", list(self.indicators))
        return {name: self.indicators[name] for name in names}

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
        return identity

    def key(self, setup: Setup) -> str:
        return digest(self.identity(setup))


def make_plan(
    path: Path,
    subset: Subset | None = None,
    mapping: Mapping[str, Any] | None = None,
    here: bool = False,
) -> Plan:
    """Plan the spec in the file, or else in `mapping`. With `here`, runs stay in this process."""
    spec = read_spec(path, mapping)
    if spec.data:
        spec.data.check(path.stem)
    with in_file(path):
        instances = unfold_instances(spec, spec.problems, here)
        algorithms = list_algorithms(spec, here)
        indicators, instances = _with_indicators(spec, instances)
        setups = unfold_setups(spec, algorithms, instances)
        if (count := len(setups) * len(spec.seeds)) > MAX_RUNS:
            line = spec.keys.get("seeds", setups[0].node).line
            raise SpecError(line, f"the spec makes {count:,} runs, over the limit of {MAX_RUNS:,}")
        for setup in setups:
            _check_setup(setup, spec)
        problems = list(dict.fromkeys(instance.label for instance in instances))
        figures = [known_name(name, problems, "problem", name) for name in spec.texts("figures")]
        tables = checked_tables(spec, {one.id: one.traits for one in setups}, list(indicators))
    outline = outline_of(spec)
    plan = Plan(spec, setups, spec.seeds, indicators, spec.trajectory, tables, figures, outline)
    return _cut_down(plan, subset or Subset())


def _check_setup(setup: Setup, spec: Spec) -> None:
    instance, evaluations = setup.instance, setup.instance.evaluations
    with blame(setup.node, {**instance.fields, **setup.fields}):
        check_run(setup.algorithm, setup.label, instance.problem, evaluations, instance.initial)
    if (
        spec.trajectory
        and evaluations / max(spec.trajectory, setup.algorithm.population) > _MAX_TRAJECTORY
    ):
        cause = f"the trajectory would have more points than the limit of {_MAX_TRAJECTORY:,}"
        raise SpecError(spec.keys["trajectory"].line, cause)


def _with_indicators(
    spec: Spec, instances: list[Instance]
) -> tuple[dict[str, Indicator], list[Instance]]:
    """The spec's indicators or the default ones, and the instances, pooled where they must be."""
    references = {}
    for instance in instances:
        with blame(instance.front_node or instance.node):
            try:
                references[instance] = reference_of(instance.problem, instance.front)
            except Exception as error:  # A user's function gives the front.
                raise InputError(describe(error)) from error
    most = max(instance.objectives for instance in instances)
    indicators = spec.indicators or default_indicators(list(references.values()), most)
    ways_out = "Give the problem `front: FILE`, or `front: pooled` for the best points of all runs."
    checked = []
    for instance, reference in references.items():
        own = {name: indicators[name] for name in instance.among("indicators", list(indicators))}
        may_pool = not spec.indicators or getattr(
            options_class(instance.recipe), "pools_front", False
        )
        needs_one = any(needs_front(indicator, instance.problem) for indicator in own.values())
        pooled = instance.pooled or bool(may_pool and needs_one and reference.front is None)
        has_front = pooled or reference.front is not None
        for name, indicator in own.items():
            with blame(spec.keys.get("indicators", instance.node)):
                check_indicator(name, indicator, instance.problem, has_front, ways_out)
        checked.append(replace(instance, pooled=pooled))
    return indicators, checked


def _cut_down(plan: Plan, subset: Subset) -> Plan:
    path, setups = plan.spec.path, plan.setups
    if subset.only:
        by_id = {setup.id: setup for setup in setups}
        kept = pick({key: one.traits for key, one in by_id.items()}, subset.only, f"--only: {path}")
        setups = [by_id[key] for key in kept]
    if subset.runs and subset.runs > len(plan.seeds):
        raise InputError(f"--runs {subset.runs}: {path} has only {len(plan.seeds)} seeds")
    seeds = plan.seeds[: subset.runs or (_SMOKE_SEEDS if subset.smoke else None)]
    if not (subset.evaluations or subset.smoke):
        return replace(plan, setups=setups, seeds=seeds)

    largest: dict[Instance, int] = {}
    for setup in setups:
        largest[setup.instance] = max(largest.get(setup.instance, 0), setup.algorithm.population)
    shorter = {}
    for instance, population in largest.items():
        if subset.evaluations and "evaluations" in instance.setting.names:
            raise InputError(f"--evaluations: {path} sweeps the evaluations itself")
        few = min(_SMOKE_GENERATIONS * population, instance.evaluations)
        shorter[instance] = replace(instance, evaluations=subset.evaluations or few)
    setups = [replace(setup, instance=shorter[setup.instance]) for setup in setups]
    if subset.evaluations:
        for setup in setups:
            check_run(setup.algorithm, setup.label, setup.instance.problem, subset.evaluations)
        note = f"The budget was set to {subset.evaluations:,} evaluations, in place of the spec's."
    else:
        note = "Smoke run: the budget was cut to a few generations, so these are no results."
    return replace(plan, setups=setups, seeds=seeds, notes=(note,))
