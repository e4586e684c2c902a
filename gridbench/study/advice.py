"""What a user should know of a study, though it runs."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from gridbench.arrays import Floats
from gridbench.indicators.catalog import Distance, flat_front_warning
from gridbench.messages import counted, note, warn
from gridbench.problems.failures import describe_failures
from gridbench.running.inventory import FinishedRun, Inventory
from gridbench.spec.document import place
from gridbench.spec.instances import Instance
from gridbench.spec.plan import Plan
from gridbench.spec.references import needs_front, reference_of

_UNEQUAL = 100
_SAMPLED_SEEDS = 5


def _known_front(instance: Instance) -> Floats | None:
    if instance.pooled:
        return None
    return instance.problem.reference_front() if instance.front is None else instance.front


@dataclass
class _Hurt:
    """What unequal ranges would hurt on one instance."""

    algorithms: dict[str, bool] = field(default_factory=dict)
    """The label of each, with whether it takes `normalize`."""
    indicators: list[str] = field(default_factory=list)


def _dependent_on_units(plan: Plan) -> dict[Instance, _Hurt]:
    hurt: dict[Instance, _Hurt] = defaultdict(_Hurt)
    for setup in plan.setups:
        if setup.algorithm.depends_on_units():
            hurt[setup.instance].algorithms[setup.label] = setup.algorithm.takes("normalize")
    for instance in plan.instances:
        for name, indicator in plan.indicators_of(instance).items():
            if isinstance(indicator, Distance) and not indicator.normalize:
                hurt[instance].indicators.append(name)
    return hurt


def _warn_of_ranges(instance: Instance, front: Floats, hurt: _Hurt) -> None:
    ranges = np.ptp(front, axis=0)
    ranges[ranges <= 1e-12 * np.abs(front).max(axis=0)] = np.nan  # Constant but for rounding.
    if np.isnan(ranges).all() or not (ratio := np.nanmax(ranges) / np.nanmin(ranges)) > _UNEQUAL:
        return
    names = instance.problem.columns().objectives
    wide, narrow = names[np.nanargmax(ranges)], names[np.nanargmin(ranges)]
    times = f"about {float(f'{ratio:.2g}'):,.0f} times {narrow}'s"
    if hurt.algorithms:
        cured = all(hurt.algorithms.values())
        warn(
            f"the objectives of {instance.label} have very unequal ranges: {wide}'s is {times}. "
            f"That hurts {', '.join(hurt.algorithms)}, whose search depends on their scale. "
            + ("Add `normalize: true` to the spec" if cured else "Rescale them")
        )
    for name in hurt.indicators:
        note(
            f"{instance.label}: {name} mostly measures {wide}, whose range is {times}. "
            f"To weigh all alike, ask for {{name: {name}, normalize: true}}."
        )


def _warn_of_one_front(plan: Plan) -> None:
    shared = plan.spec.keys.get("front")
    served = {i.label: i for i in plan.instances if i.front_node is shared and not i.pooled}
    if shared is not None and len(served) > 1:
        name = str(next(iter(served.values())).node)
        warn(
            f"{place(plan.spec.path, shared.line)}: the one front {shared} serves several "
            f"problems: {', '.join(served)}. Unless they share it, give each entry its own, as in "
            f'{{name: "{name}", front: {shared}}}'
        )


def _remark_on_eps(plan: Plan) -> None:
    """A list of as many box widths as there are objectives was likely meant as one for each."""
    counts = Counter(
        (setup.label, setup.instance)
        for setup in plan.setups
        if "epsilons" in setup.values and "eps" in setup.setting.names
    )
    for label in dict.fromkeys(label for (label, on), n in counts.items() if n == on.objectives):
        note(
            f"{label}: the list for eps is a sweep, so each of its values gets runs of its own. "
            "For one box width per objective, write epsilons in its place."
        )


def before_the_runs(plan: Plan) -> None:
    _warn_of_one_front(plan)
    _remark_on_eps(plan)
    for instance, hurt in _dependent_on_units(plan).items():
        if (front := _known_front(instance)) is not None:
            _warn_of_ranges(instance, front, hurt)


def _pass_on_remarks(runs: Sequence[FinishedRun]) -> None:
    """Give each algorithm's remarks once, where they differ only in their numbers."""
    remarks: dict[tuple[str, str], list[str]] = defaultdict(list)
    for run in runs:
        for remark in run.facts.remarks:
            remarks[run.setup.label, re.sub(r"\d[\d,]*", "", remark)].append(remark)
    for first, *others in remarks.values():
        warn(f"{first} (and likewise in {counted(len(others), 'more run')})" if others else first)


def _count_discarded(runs: Sequence[FinishedRun]) -> None:
    by_problem: dict[str, list[FinishedRun]] = defaultdict(list)
    for run in runs:
        by_problem[run.setup.instance.label].append(run)
    for label, own in by_problem.items():
        if discarded := sum(run.facts.discarded for run in own):
            spent = sum(run.facts.evaluations[-1] for run in own)
            failures: list[Any] = [one for run in own for one in run.facts.details.failures]
            first = next(run for run in own if run.facts.discarded).setup.instance.problem
            alike = [one for one in failures if len(one["x"]) == first.variables]
            causes = describe_failures(alike, first.columns().variables)
            message = f"{label}: {discarded:,} of {spent:,} evaluations failed, and were discarded."
            note(f"{message}\n{causes}".rstrip())


def after_the_runs(inventory: Inventory, runs: Sequence[FinishedRun]) -> None:
    """Warn about unequal ranges, flat pooled fronts, short searches and discarded evaluations.

    Reused runs count too, since they are in the tables.
    """
    plan = inventory.plan
    for instance, hurt in _dependent_on_units(plan).items():
        if _known_front(instance) is None:
            found = inventory.best_points(instance, _SAMPLED_SEEDS)
            if found is not None:
                _warn_of_ranges(instance, found, hurt)
    for instance, front in inventory.fronts.items():
        indicators = plan.indicators_of(instance).values()
        if instance.pooled and any(needs_front(one, instance.problem) for one in indicators):
            reference = reference_of(instance.problem, front)
            if message := flat_front_warning(instance.label, reference):
                warn(message)
    _pass_on_remarks(runs)
    _count_discarded(runs)
