"""Unfolding a spec's algorithms into setups."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from gridbench.algorithms.registry import find_algorithm
from gridbench.names import find, suggestion
from gridbench.search.algorithm import Algorithm
from gridbench.setup_id import NO_SETTING, Competitor, Setting, SetupId
from gridbench.spec.document import Node, Section, SpecError, Text, as_section, blame, parse_as
from gridbench.spec.entries import distinguishing_settings, recipes_of, value_picker, with_defaults
from gridbench.spec.instances import Instance
from gridbench.spec.parse import INITIAL_ADVICE, Look, Spec, split_look
from gridbench.spec.recipes import Recipe, algorithm_class, codes_of
from gridbench.spec.selection import Traits, traits_of
from gridbench.spec.sweeps import MAX_SETUPS, combinations
from gridbench.usercode.loading import UserCode


@dataclass(frozen=True, eq=False)
class Setup:
    """An algorithm with its parameters on an instance."""

    instance: Instance
    label: str
    recipe: Recipe
    algorithm: Algorithm
    values: dict[str, Any]
    """Every parameter."""
    fields: Mapping[Any, Node]
    """Those that the spec gives."""
    node: Node
    """Its name in the spec, for errors to point at."""
    look: Look
    setting: Setting = NO_SETTING
    tuned: tuple[str, ...] = ()
    """The parameters that a race chooses. No pick goes by them."""

    @property
    def id(self) -> SetupId:
        return SetupId(self.instance.id, Competitor(self.label, self.setting))

    @property
    def traits(self) -> Traits:
        names = filter(None, [self.recipe.name, type(self.algorithm).printed_name()])
        values = self.instance.values | {
            k: v for k, v in self.values.items() if k not in self.tuned
        }
        return traits_of(self.id, list(names), [self.instance.recipe.name], values)

    @property
    def codes(self) -> dict[str, UserCode]:
        return codes_of(self.instance.recipe, self.recipe)

    def __str__(self) -> str:
        return str(self.id)


@dataclass(frozen=True, eq=False)
class ListedAlgorithm:
    """An algorithm's entry with its class loaded, and its sweeps still folded."""

    label: str
    recipe: Recipe
    kind: type[Algorithm]
    fields: dict[Any, Node]
    node: Text
    look: Look

    def is_own_list(self, key: str) -> bool:
        """Whether a list is this parameter's value, and so no sweep."""
        field = find(key, self.kind.model_fields)
        return field is None or self.kind.takes_list(field)

    def fields_on(self, instance: Instance, spec: Spec) -> dict[Text, Node]:
        """The fields as they hold on this instance, where the spec sets them by problem."""
        pick = value_picker(spec, instance.label, instance.recipe.name, instance.options)
        return {k: v if self.is_own_list(k) else pick(v, k) for k, v in self.fields.items()}

    def setup(self, instance: Instance, chosen: Mapping[Text, Node]) -> Setup:
        """Make the setup that has the `chosen` value of each field."""
        algorithm = parse_as(self.kind, chosen, self.node, self.recipe.name, "parameter")
        recipe = self.recipe.with_settings(algorithm.changed())
        values = algorithm.model_dump(mode="json")
        return Setup(instance, self.label, recipe, algorithm, values, chosen, self.node, self.look)


def list_algorithms(spec: Spec, here: bool) -> list[ListedAlgorithm]:
    """Load the spec's algorithms. With `here`, their runs stay in this process."""
    listed, taken = [], set[str]()
    for entry, recipe in recipes_of(spec.algorithms, spec, find_algorithm, here):
        with blame(entry.name):
            kind = algorithm_class(recipe)
        start = entry.settings.get_folded("initial")
        if start is not None and not kind.takes("initial"):
            raise SpecError(start.line, INITIAL_ADVICE)
        taken.update(kind.model_fields, filter(kind.takes, ["normalize"]))
        look, settings = split_look(entry, kind.model_fields)
        fields = with_defaults(settings, spec.algorithm_defaults, kind.takes)
        label = entry.label or recipe.name
        listed.append(ListedAlgorithm(label, recipe, kind, fields, entry.name, look))
    for key in as_section(spec.keys.get("parameters", Section()), "parameters"):
        if not find(key, taken):
            advice = suggestion(key, sorted(taken))
            raise SpecError(key.line, f"no algorithm here has a parameter '{key}'. {advice}")
    return listed


def unfold_setups(
    spec: Spec, algorithms: list[ListedAlgorithm], instances: list[Instance], tuned: list[Setup]
) -> list[Setup]:
    """Every algorithm on each of its instances, once for each combination that it sweeps.

    Where a race will choose among the combinations, one of `tuned` holds the winner's place.
    """
    placeholders = {(setup.label, setup.instance): setup for setup in tuned}
    setups: list[Setup] = []
    labels = list(dict.fromkeys(listed.label for listed in algorithms))
    for listed in algorithms:
        its_own = [one for one in instances if listed.label in one.among("algorithms", labels)]
        if not its_own:
            cause = f"no problem has {listed.label} among its `algorithms`"
            raise SpecError(listed.node.line, cause)
        for instance in its_own:
            if placeholder := placeholders.get((listed.label, instance)):
                setups.append(placeholder)
                continue
            fields, room = listed.fields_on(instance, spec), MAX_SETUPS - len(setups)
            for chosen in combinations(fields, listed.is_own_list, room, MAX_SETUPS, "setups"):
                setups.append(listed.setup(instance, chosen))
    settings = distinguishing_settings(setups, lambda one: (one.label, one.instance), "algorithm")
    position = {instance: index for index, instance in enumerate(instances)}
    setups.sort(key=lambda setup: position[setup.instance])
    return [replace(setup, setting=settings[setup]) for setup in setups]
