"""What a user should know of a study, though it runs."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field

import numpy as np

from gridbench.arrays import Floats
from gridbench.indicators.catalog import Distance
from gridbench.messages import note, warn
from gridbench.running.inventory import Inventory
from gridbench.spec.document import place
from gridbench.spec.instances import Instance
from gridbench.spec.plan import Plan

_UNEQUAL = 100
_SAMPLED_SEEDS = 5


def _known_front(plan: Plan, instance: Instance) -> Floats | None:
    if instance.pooled:
        return None
    return instance.problem.reference_front() if instance.front is None else instance.front


@dataclass
class _Hurt:
    """What unequal ranges would hurt on one instance."""

    algorithms: dict[str, bool] = field(default_factory=dict)
    """With whether each takes `normalize`."""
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
    wide, narrow = np.nanargmax(ranges) + 1, np.nanargmin(ranges) + 1
    times = f"about {float(f'{ratio:.2g}'):,.0f} times f{narrow}'s"
    if hurt.algorithms:
        cured = all(hurt.algorithms.values())
        warn(
            f"the objectives of {instance.label} have very unequal ranges: f{wide}'s is {times}. "
            f"That hurts {', '.join(hurt.algorithms)}, whose search depends on their scale. "
            + ("Add `normalize: true` to the spec" if cured else "Rescale them")
        )
    for name in hurt.indicators:
        note(
            f"{instance.label}: {name} mostly measures f{wide}, whose range is {times}. "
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


def before_the_runs(plan: Plan) -> None:
    _warn_of_one_front(plan)
    for instance, hurt in _dependent_on_units(plan).items():
        if (front := _known_front(plan, instance)) is not None:
            _warn_of_ranges(instance, front, hurt)


def after_the_runs(inventory: Inventory) -> None:
    """Of reused runs too, since they are in the tables."""
    plan = inventory.plan
    for instance, hurt in _dependent_on_units(plan).items():
        if _known_front(plan, instance) is None:
            found = inventory.best_points(instance, plan.seeds[:_SAMPLED_SEEDS])
            if found is not None:
                _warn_of_ranges(instance, found, hurt)
    remarks: dict[tuple[str, str], list[str]] = defaultdict(list)
    discarded, spent = Counter[str](), Counter[str]()
    for setup, _, summary in inventory.finished():
        discarded[setup.instance.label] += summary.discarded
        spent[setup.instance.label] += summary.evaluations[-1]
        for remark in summary.remarks:
            remarks[setup.label, re.sub(r"\d[\d,]*", "", remark)].append(remark)
    for alike in remarks.values():
        others = len(alike) - 1
        warn(alike[0] + f" (and likewise in {others} more run{'s' * (others > 1)})" * bool(others))
    for problem, count in (+discarded).items():
        note(f"{problem}: {count:,} of {spent[problem]:,} evaluations failed, and were discarded.")
