"""Unfolding a spec's entries into problem instances, and those into setups."""

import json
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from typing import Any, TypeVar

from gridbench.algorithms.registry import find_algorithm
from gridbench.arrays import Floats
from gridbench.names import find, resolve, suggestion
from gridbench.problems.base import Options, Problem
from gridbench.problems.registry import PROBLEMS, SUITES, find_problem
from gridbench.search.algorithm import Algorithm
from gridbench.search.solve import MAX_EVALUATIONS
from gridbench.spec.document import (
    Node,
    ObjectNode,
    Section,
    SpecError,
    Text,
    as_integer,
    as_list,
    as_section,
    as_text,
    blame,
    parse_as,
)
from gridbench.spec.given_points import initial_from
from gridbench.spec.parse import INITIAL_ADVICE, Entry, Spec
from gridbench.spec.recipes import (
    Recipe,
    algorithm_class,
    build_problem,
    codes_of,
    named_recipe,
    options_class,
)
from gridbench.spec.sweeps import MAX_SETUPS, combinations, sweep_values, value_for
from gridbench.usercode.captured import capture
from gridbench.usercode.loading import UserCode

DEFAULT_EVALUATIONS = 50_000
MAX_INSTANCES = 1000
_NOT_OPTIONS = ("evaluations", "front", "initial", "algorithms", "indicators")


@dataclass(eq=False)
class Instance:
    """A problem with its options and its budget: a row of a table."""

    label: str
    recipe: Recipe
    values: dict[str, Any]
    """Every option, the sizes and the budget."""
    front: Text | None
    """`pooled`, a file, or an array."""
    initial: Floats | None
    fields: dict[Any, Node]
    line: Node
    setting: str = ""

    @property
    def problem(self) -> Problem:
        return build_problem(self.recipe)

    @property
    def objectives(self) -> int:
        return int(self.values["objectives"])

    def among(self, key: str, known: list[str]) -> list[str]:
        """Of the spec's `algorithms` or `indicators`, those that its entry lists; else all."""
        node = Section(self.fields).get_folded(key)
        if node is None:
            return known
        what = f"{key.removesuffix('s')} (of this spec's)"
        with blame(node):
            return [resolve(as_text(name, key), known, what) for name in as_list(node)]


@dataclass(eq=False)
class Setup:
    """An algorithm with its parameters on an instance."""

    instance: Instance
    label: str
    recipe: Recipe
    algorithm: Algorithm
    values: dict[str, Any]
    fields: dict[Any, Node]
    line: Node
    setting: str = ""

    @property
    def row(self) -> tuple[str, int, str, str]:
        """The problem, objectives, setting and algorithm, as runs.csv has them."""
        setting = ";".join(filter(None, [self.instance.setting, self.setting]))
        return self.instance.label, self.instance.objectives, setting, self.label

    @property
    def competitor(self) -> str:
        """As a table's `control` names it."""
        return f"{self.label} {self.setting}".strip()

    @property
    def codes(self) -> dict[str, UserCode]:
        return codes_of(self.instance.recipe, self.recipe)

    def __str__(self) -> str:
        problem, objectives, setting, algorithm = self.row
        return f"{algorithm} on {problem} ({objectives} objectives{setting and ', '}{setting})"


def _recipes(
    entries: list[Entry], spec: Spec, find_built_in: Callable[[str], tuple[str, Any]], here: bool
) -> Iterator[tuple[Entry, Recipe]]:
    """With `here`, the runs will be made in this process."""
    folder, files, captured = spec.path.parent, spec.texts("files"), dict[int, Recipe]()
    for entry in entries:
        name = entry.name
        with blame(name):
            if not isinstance(name, ObjectNode):
                recipe = named_recipe(name, folder, files, find_built_in, spec.study)
            elif not (recipe := captured.get(id(name.value))):  # type: ignore[assignment]
                code = capture(name.value, [folder / file for file in files], spec.study, here)
                recipe = captured[id(name.value)] = Recipe(str(name), code)
        yield entry, recipe


def _with_defaults(
    own: Section, defaults: Section, takes: Callable[[str], bool]
) -> dict[Any, Node]:
    return {key: v for key, v in defaults.items() if takes(key) and not find(key, own)} | own


def _picker(
    spec: Spec, label: str, name: str, values: dict[str, Any]
) -> Callable[[Node, str], Node]:
    names = [label, name, *(suite for suite, members in SUITES.items() if name in members)]
    known = [*PROBLEMS, *SUITES, *(e.label or e.name.split(".py:")[-1] for e in spec.problems)]
    return lambda node, what: value_for(node, names, values, known, what)


def _with_paths(options: Options, spec: Spec) -> Options:
    """An option that names a file does so from the spec's folder for data."""
    named = {name: getattr(options, name) for name in getattr(options, "path_options", ())}
    folder = spec.data_folder.absolute()
    return options.model_copy(
        update={name: str(folder / path) for name, path in named.items() if isinstance(path, str)}
    )


def _instances_of(entry: Entry, recipe: Recipe, spec: Spec, room: int) -> Iterator[Instance]:
    kind, label = options_class(recipe), entry.label or recipe.name
    own_front, start = map(entry.settings.get_folded, ("front", "initial"))

    def takes(key: str) -> bool:
        if key == "variables":
            return recipe.source is None and not kind.has_fixed_variables
        return kind.scales(recipe.name) if key == "objectives" else key != "front"

    fields = _with_defaults(entry.settings, spec.problem_defaults, takes)
    budget = next((v for key, v in fields.items() if find(key, ["evaluations"])), None)
    options = {key: v for key, v in fields.items() if not find(key, _NOT_OPTIONS)}
    options = {
        key: _picker(spec, label, recipe.name, {"objectives": None})(v, key)
        for key, v in options.items()
    }
    for chosen in combinations(options, lambda key: False, room, MAX_INSTANCES, "problems"):
        parsed = parse_as(kind, chosen, entry.name, recipe.name, "option")
        with blame(entry.name, chosen):
            located = _with_paths(parsed, spec)
            problem = located.problem(recipe.name)
            content = getattr(located, "identity", located.changed)()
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
        pick = _picker(spec, label, recipe.name, values)
        for evaluations in sweep_values(pick(budget or Text(DEFAULT_EVALUATIONS), "evaluations")):
            yield Instance(
                label,
                recipe.with_settings(located.changed() | sizes, content | sizes),
                values
                | {"evaluations": as_integer(evaluations, "evaluations", 1, MAX_EVALUATIONS)},
                None if front is None else as_text(pick(front, "front"), "front"),
                initial,
                fields,
                entry.name,
            )


def unfold_instances(spec: Spec, here: bool) -> list[Instance]:
    instances: list[Instance] = []
    for entry, recipe in _recipes(spec.problems, spec, find_problem, here):
        for instance in _instances_of(entry, recipe, spec, MAX_INSTANCES - len(instances)):
            instances.append(instance)
            if len(instances) > MAX_INSTANCES:
                raise SpecError(
                    entry.name.line, f"more problems than the limit of {MAX_INSTANCES:,}"
                )
    _tell_apart(instances, lambda instance: (instance.label, instance.objectives), "problem")
    return instances


def unfold_setups(spec: Spec, instances: list[Instance], here: bool) -> list[Setup]:
    setups: list[Setup] = []
    taken = set[str]()
    entries = list(_recipes(spec.algorithms, spec, find_algorithm, here))
    labels = list(dict.fromkeys(entry.label or recipe.name for entry, recipe in entries))
    for entry, recipe in entries:
        with blame(entry.name):
            kind = algorithm_class(recipe)
        start = entry.settings.get_folded("initial")
        if start is not None and not kind.takes("initial"):
            raise SpecError(start.line, INITIAL_ADVICE)
        taken.update(kind.model_fields, filter(kind.takes, ["normalize"]))
        label = entry.label or recipe.name
        its_own = [i for i in instances if label in i.among("algorithms", labels)]
        if not its_own:
            raise SpecError(entry.name.line, f"no problem has {label} among its `algorithms`")
        setups += _setups_of(entry, recipe, kind, spec, its_own, MAX_SETUPS - len(setups))
    for key in as_section(spec.keys.get("parameters", Section()), "parameters"):
        if not find(key, taken):
            advice = suggestion(key, sorted(taken))
            raise SpecError(key.line, f"no algorithm here has a parameter '{key}'. {advice}")
    _tell_apart(setups, lambda setup: (setup.label, setup.instance), "algorithm")
    return setups


def _setups_of(
    entry: Entry,
    recipe: Recipe,
    kind: type[Algorithm],
    spec: Spec,
    instances: list[Instance],
    room: int,
) -> list[Setup]:
    def is_own_list(key: str) -> bool:
        field = find(key, kind.model_fields)
        return field is None or kind.takes_list(field)

    fields = _with_defaults(entry.settings, spec.algorithm_defaults, kind.takes)
    setups: list[Setup] = []
    for instance in instances:
        pick = _picker(spec, instance.label, instance.recipe.name, instance.values)
        picked = {key: v if is_own_list(key) else pick(v, key) for key, v in fields.items()}
        for chosen in combinations(picked, is_own_list, room - len(setups), MAX_SETUPS, "setups"):
            algorithm = parse_as(kind, chosen, entry.name, recipe.name, "parameter")
            configured, values = (
                recipe.with_settings(algorithm.changed()),
                algorithm.model_dump(mode="json"),
            )
            label = entry.label or recipe.name
            setups.append(Setup(instance, label, configured, algorithm, values, chosen, entry.name))
    return setups


Member = TypeVar("Member", Instance, Setup)


def _tell_apart(members: list[Member], group_of: Callable[[Member], Hashable], what: str) -> None:
    """Give each member a `setting`: the values that differ within its group."""
    groups: dict[Hashable, list[Member]] = defaultdict(list)
    for member in members:
        groups[group_of(member)].append(member)
    for group in groups.values():
        first, seen = group[0], set[str]()
        keys = dict.fromkeys(key for member in group for key in member.values)
        differing = [k for k in keys if any(m.values.get(k) != first.values.get(k) for m in group)]
        for member in group:
            member.setting = ";".join(f"{key}={shown(member.values.get(key))}" for key in differing)
            same_kind = (member.recipe.name, member.recipe.source) == (
                first.recipe.name,
                first.recipe.source,
            )
            if member.setting in seen or not same_kind:
                cause = f"the {what} {member.label} is listed twice. Remove one, or give it a label"
                raise SpecError(member.line.line, cause)
            seen.add(member.setting)


def shown(value: Any) -> str:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    text = value if isinstance(value, str) else json.dumps(value)
    return "default" if value is None else text.replace(";", ",")
