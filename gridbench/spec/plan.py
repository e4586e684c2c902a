"""A spec, checked in full and turned into the runs to make."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from gridbench.arrays import Floats
from gridbench.errors import InputError
from gridbench.indicators.catalog import Indicator
from gridbench.names import find, suggestion
from gridbench.problems.registry import SUITES
from gridbench.search.solve import check_run
from gridbench.spec.digest import outline_of
from gridbench.spec.document import SpecError, blame, in_file
from gridbench.spec.given_points import front_from
from gridbench.spec.parse import Spec, read_spec
from gridbench.spec.recipes import digest, options_class
from gridbench.spec.references import check_indicator, default_indicators, needs_front, reference_of
from gridbench.spec.setups import Instance, Setup, unfold_instances, unfold_setups
from gridbench.spec.sweeps import MAX_RUNS
from gridbench.spec.table_checks import check_controls, checked_tables, known_name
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


@dataclass(eq=False)
class Plan:
    spec: Spec
    setups: list[Setup]
    seeds: list[int]
    indicators: dict[str, Indicator]
    tables: list[Layout]
    figures: list[str]
    outline: str | None
    """Of the spec and its files as they were when the plan was made."""
    fronts: dict[Instance, Floats] = field(default_factory=dict)
    """Reference fronts from files and, once the runs are made, from pooling."""
    pooled: set[Instance] = field(default_factory=set)

    @property
    def instances(self) -> list[Instance]:
        return list(dict.fromkeys(setup.instance for setup in self.setups))

    def indicators_of(self, instance: Instance) -> dict[str, Indicator]:
        names = instance.among("indicators", list(self.indicators))
        return {name: self.indicators[name] for name in names}

    def identity(self, setup: Setup) -> dict[str, object]:
        """All that determines a setup's runs, but for their seeds and the files that they read."""
        instance = setup.instance
        identity = {
            "algorithm": setup.recipe.identity(setup.algorithm.revision),
            "problem": instance.recipe.identity(instance.problem.revision),
            "evaluations": instance.values["evaluations"],
            "trajectory": self.spec.trajectory,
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
    """From the file, or else from `mapping`. With `here`, the runs will be made in this process."""
    spec = read_spec(path, mapping)
    if spec.data:
        spec.data.check(path.stem)
    with in_file(path):
        instances = unfold_instances(spec, here)
        setups = unfold_setups(spec, instances, here)
        if len(setups) * len(spec.seeds) > MAX_RUNS:
            line = spec.keys.get("seeds", setups[0].line).line
            count = len(setups) * len(spec.seeds)
            raise SpecError(line, f"the spec makes {count:,} runs, over the limit of {MAX_RUNS:,}")
        position = {instance: index for index, instance in enumerate(instances)}
        setups.sort(key=lambda setup: position[setup.instance])
        for setup in setups:
            _check_setup(setup, spec)
        labels = list(dict.fromkeys(instance.label for instance in instances))
        figures = [known_name(name, labels, "problem", name) for name in spec.texts("figures")]
        plan = Plan(spec, setups, spec.seeds, spec.indicators, [], figures, outline_of(spec))
        _choose_indicators(plan)
        algorithms = list(dict.fromkeys(setup.label for setup in setups))
        known = {"problems": labels, "algorithms": algorithms, "indicators": list(plan.indicators)}
        plan.tables = checked_tables(spec, known)
        check_controls(spec, plan.tables, setups)
    _cut_down(plan, subset or Subset())
    return plan


def _check_setup(setup: Setup, spec: Spec) -> None:
    instance, evaluations = setup.instance, setup.instance.values["evaluations"]
    with blame(setup.line, instance.fields | setup.fields):
        check_run(setup.algorithm, setup.label, instance.problem, evaluations, instance.initial)
    if (
        spec.trajectory
        and evaluations / max(spec.trajectory, setup.algorithm.population) > _MAX_TRAJECTORY
    ):
        cause = f"the trajectory would have more points than the limit of {_MAX_TRAJECTORY:,}"
        raise SpecError(spec.keys["trajectory"].line, cause)


def _choose_indicators(plan: Plan) -> None:
    references = {}
    for instance in plan.instances:
        with blame(instance.front or instance.line):
            if instance.front and find(instance.front, ["pooled"]):
                plan.pooled.add(instance)
            elif instance.front:
                folder = plan.spec.data_folder
                plan.fronts[instance] = front_from(instance.front, folder, instance.problem)
            try:
                references[instance] = reference_of(instance.problem, plan.fronts.get(instance))
            except Exception as error:  # A user's function gives the front.
                raise InputError(describe(error)) from error
    by_default = not plan.indicators
    if by_default:
        most = max(instance.objectives for instance in references)
        plan.indicators = default_indicators(list(references.values()), most)
    ways_out = "Give the problem `front: FILE`, or `front: pooled` for the best points of all runs."
    for instance, reference in references.items():
        for name, indicator in plan.indicators_of(instance).items():
            pools = by_default or getattr(options_class(instance.recipe), "pools_front", False)
            if pools and reference.front is None and needs_front(indicator, instance.problem):
                plan.pooled.add(instance)
            has_front = reference.front is not None or instance in plan.pooled
            with blame(plan.spec.keys.get("indicators", instance.line)):
                check_indicator(name, indicator, instance.problem, has_front, ways_out)


def _cut_down(plan: Plan, subset: Subset) -> None:
    algorithms = list(dict.fromkeys(setup.label for setup in plan.setups))
    problems = list(dict.fromkeys(setup.instance.label for setup in plan.setups))
    only_algorithms, only_problems = set[str](), set[str]()
    for name in subset.only:
        suite = SUITES.get(find(name, SUITES) or "", [])
        as_algorithm = {c.label for c in plan.setups if find(name, [c.label, c.recipe.name])}
        as_problem = {p for p in problems if find(name, [p]) or p in suite}
        if not (as_algorithm or as_problem):
            advice = suggestion(name, algorithms + problems)
            raise InputError(
                f"--only: {plan.spec.path} has no algorithm or problem '{name}'. {advice}"
            )
        only_algorithms |= as_algorithm
        only_problems |= as_problem
    plan.setups = [
        setup
        for setup in plan.setups
        if setup.label in (only_algorithms or algorithms)
        and setup.instance.label in (only_problems or problems)
    ]
    if not plan.setups:
        raise InputError(
            f"--only: {plan.spec.path} does not run those algorithms on those problems"
        )
    runs = subset.runs or (_SMOKE_SEEDS if subset.smoke else len(plan.seeds))
    if subset.runs and subset.runs > len(plan.seeds):
        raise InputError(f"--runs {subset.runs}: {plan.spec.path} has only {len(plan.seeds)} seeds")
    plan.seeds = plan.seeds[:runs]
    largest: dict[Instance, int] = {}
    for setup in plan.setups:
        largest[setup.instance] = max(largest.get(setup.instance, 0), setup.algorithm.population)
    for instance, population in largest.items():
        if subset.evaluations and "evaluations=" in instance.setting:
            raise InputError(f"--evaluations: {plan.spec.path} sweeps the evaluations itself")
        if subset.evaluations or subset.smoke:
            few = min(_SMOKE_GENERATIONS * population, instance.values["evaluations"])
            instance.values["evaluations"] = subset.evaluations or few
    for setup in plan.setups if subset.evaluations else ():
        check_run(setup.algorithm, setup.label, setup.instance.problem, subset.evaluations or 0)
