"""Choosing a spec's indicators, and checking that each instance can be scored by them."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NoReturn

from gridbench.errors import InputError
from gridbench.indicators.catalog import Indicator, Reference
from gridbench.spec.document import blame, plain
from gridbench.spec.entries import recipes_of
from gridbench.spec.instances import Instance
from gridbench.spec.parse import Entry, Spec
from gridbench.spec.recipes import Recipe, build_indicator, options_class
from gridbench.spec.references import check_indicator, default_indicators, needs_front, reference_of
from gridbench.usercode.loading import describe


def _not_a_file(name: str) -> NoReturn:
    raise InputError(f"name an indicator of your own as file.py:name, not as '{name}'")


def load_indicators(
    spec: Spec, given: Mapping[str, Indicator | Entry], here: bool
) -> tuple[dict[str, Indicator], dict[str, Recipe]]:
    """The indicators, with the user's own loaded, and the recipes for those."""
    indicators, own = {}, {}
    for name, indicator in given.items():
        if isinstance(indicator, Entry):
            ((entry, recipe),) = recipes_of([indicator], spec, _not_a_file, here)
            own[name] = recipe.with_settings(plain(entry.settings))
            with blame(entry.name, entry.settings):
                indicator = build_indicator(own[name])
        indicators[name] = indicator
    return indicators, own


def _reference(instance: Instance) -> Reference:
    with blame(instance.front_node or instance.node):
        try:
            return reference_of(instance.problem, instance.front)
        except Exception as error:  # A user's function gives the front.
            raise InputError(describe(error)) from error


def default_for(instances: list[Instance]) -> dict[str, Indicator]:
    most = max(instance.objectives for instance in instances)
    return default_indicators(list(map(_reference, instances)), most)


def scorable(instance: Instance, indicators: Mapping[str, Indicator], spec: Spec) -> Instance:
    """The instance, with its front pooled if it must be. It is refused if it cannot be scored."""
    problem, has_front = instance.problem, _reference(instance).front is not None
    may_pool = not spec.indicators or options_class(instance.recipe).pools_front
    needs_one = any(needs_front(indicator, problem) for indicator in indicators.values())
    if may_pool and needs_one and not (has_front or instance.pooled):
        instance = replace(instance, pooled=True)
    ways_out = "Give the problem `front: FILE`, or `front: pooled` for the best points of all runs."
    for name, indicator in indicators.items():
        with blame(spec.keys.get("indicators", instance.node)):
            check_indicator(name, indicator, problem, has_front or instance.pooled, ways_out)
    return instance
