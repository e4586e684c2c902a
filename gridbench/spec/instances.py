"""Unfolding a spec's problems into instances."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from gridbench.arrays import Floats
from gridbench.indicators.catalog import Indicator
from gridbench.names import find, resolve
from gridbench.problems.base import Options, Problem
from gridbench.problems.registry import find_problem
from gridbench.search.solve import MAX_EVALUATIONS
from gridbench.setup_id import NO_SETTING, InstanceId, Setting
from gridbench.spec.document import (
    Items,
    Node,
    ObjectNode,
    Section,
    SpecError,
    Text,
    as_integer,
    as_list,
    as_text,
    blame,
    parse_as,
    plain,
)
from gridbench.spec.entries import distinguishing_settings, recipes_of, value_picker, with_defaults
from gridbench.spec.given_points import front_from, initial_from
from gridbench.spec.parse import Entry, Spec, read_entry
from gridbench.spec.recipes import Recipe, build_problem, options_class
from gridbench.spec.sweeps import combinations, sweep_values

DEFAULT_EVALUATIONS = 50_000
MAX_INSTANCES = 1000
_NOT_OPTIONS = ("evaluations", "front", "initial", "algorithms", "indicators")


@dataclass(frozen=True, eq=False)
class Instance:
    """A problem with its options and its budget: a row of a table."""

    label: str
    recipe: Recipe
    options: dict[str, Any]
    """Every option, and the sizes."""
    evaluations: int
    initial: Floats | None
    front_node: Text | None
    """What the spec gives as its front: `pooled`, a file, or an array."""
    fields: dict[Any, Node]
    node: Node
    """Its name in the spec, for errors to point at."""
    setting: Setting = NO_SETTING
    front: Floats | None = None
    """The points of that file or array."""
    pooled: bool = False
    """Whether its reference front is the best of its runs, and so is known only after them."""

    @property
    def problem(self) -> Problem:
        return build_problem(self.recipe)

    @property
    def objectives(self) -> int:
        return int(self.options["objectives"])

    @property
    def values(self) -> dict[str, Any]:
        return self.options | {"evaluations": self.evaluations}

    @property
    def id(self) -> InstanceId:
        return InstanceId(self.label, self.objectives, self.setting)

    def among(self, key: str, known: list[str]) -> list[str]:
        """Those of the spec's `algorithms` or `indicators` that its entry lists; by default all."""
        node = Section(self.fields).get_folded(key)
        if node is None:
            return known
        what = f"{key.removesuffix('s')} (of this spec's)"
        with blame(node):
            return [resolve(read_entry(one, key).name, known, what) for one in as_list(node)]

    def indicators(self, listed: Mapping[str, Indicator]) -> dict[str, Indicator]:
        """Those of the spec's indicators that score it, with any options that its entry gives."""
        chosen = {name: listed[name] for name in self.among("indicators", list(listed))}
        for node in as_list(Section(self.fields).get_folded("indicators") or Items()):
            entry = read_entry(node, "indicator")
            if entry.settings:
                name = resolve(entry.name, chosen, "indicator")
                options = chosen[name].changed() | plain(entry.settings)
                with blame(entry.name, entry.settings):
                    chosen[name] = chosen[name].parse(options, name, "option")
        return chosen


def _with_paths(options: Options, spec: Spec) -> Options:
    """The options, with each file that they name found from the spec's folder for data."""
    named = {name: getattr(options, name) for name in options.path_options}
    folder = spec.data_folder.absolute()
    return options.model_copy(
        update={name: str(folder / path) for name, path in named.items() if isinstance(path, str)}
    )


def _with_front(instance: Instance, spec: Spec) -> Instance:
    node = instance.front_node
    if node is None:
        return instance
    if find(node, ["pooled"]):
        return replace(instance, pooled=True)
    with blame(node):
        return replace(instance, front=front_from(node, spec.data_folder, instance.problem))


def _instances_of(entry: Entry, recipe: Recipe, spec: Spec, room: int) -> Iterator[Instance]:
    with blame(entry.name):
        kind, label = options_class(recipe), entry.label or recipe.name
    own_front, start = map(entry.settings.get_folded, ("front", "initial"))

    def takes(key: str) -> bool:
        if key == "variables":
            return recipe.source is None and not kind.has_fixed_variables
        return kind.scales(recipe.name) if key == "objectives" else key != "front"

    def is_own_list(key: str) -> bool:
        field = find(key, kind.model_fields)
        return recipe.source is not None and field is not None and kind.takes_list(field)

    fields = with_defaults(entry.settings, spec.problem_defaults, takes)
    budget = next((v for key, v in fields.items() if find(key, ["evaluations"])), None)
    pick = value_picker(spec, label, recipe.name, {"objectives": None})
    options = {key: pick(v, key) for key, v in fields.items() if not find(key, _NOT_OPTIONS)}
    for chosen in combinations(options, is_own_list, room, MAX_INSTANCES, "problems"):
        parsed = parse_as(kind, chosen, entry.name, recipe.name, "option")
        with blame(entry.name, chosen):
            located = _with_paths(parsed, spec)
            problem = located.problem(recipe.name)
            content = located.identity()
        sizes = {"objectives": problem.objectives, "variables": problem.variables}
        values = parsed.model_dump(mode="json") | sizes
        values |= {k: "given" for k, node in chosen.items() if isinstance(node, ObjectNode)}
        initial = None
        if start is not None:
            with blame(start):
                initial = initial_from(as_text(start, "initial"), spec.data_folder, problem)
            values["initial"] = str(start)
        front = own_front
        if front is None and "front" in spec.keys and problem.reference_front() is None:
            front = spec.keys["front"]
        pick = value_picker(spec, label, recipe.name, values)
        for evaluations in sweep_values(pick(budget or Text(DEFAULT_EVALUATIONS), "evaluations")):
            yield Instance(
                label=label,
                recipe=recipe.with_settings(located.changed() | sizes, content | sizes),
                options=values,
                evaluations=as_integer(evaluations, "evaluations", 1, MAX_EVALUATIONS),
                initial=initial,
                front_node=None if front is None else as_text(pick(front, "front"), "front"),
                fields=fields,
                node=entry.name,
            )


def unfold_instances(spec: Spec, entries: list[Entry], here: bool) -> list[Instance]:
    """The instances that these entries make. With `here`, their runs stay in this process."""
    instances: list[Instance] = []
    for entry, recipe in recipes_of(entries, spec, find_problem, here):
        for instance in _instances_of(entry, recipe, spec, MAX_INSTANCES - len(instances)):
            instances.append(instance)
            if len(instances) > MAX_INSTANCES:
                cause = f"more problems than the limit of {MAX_INSTANCES:,}"
                raise SpecError(entry.name.line, cause)
    settings = distinguishing_settings(
        instances, lambda one: (one.label, one.objectives), "problem"
    )
    return [_with_front(replace(one, setting=settings[one]), spec) for one in instances]
