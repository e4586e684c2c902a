"""What unfolding a problem's entry and unfolding an algorithm's have in common."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import Any, Protocol, TypeVar

from gridbench.names import find
from gridbench.problems.registry import PROBLEMS, SUITES
from gridbench.setup_id import Setting
from gridbench.spec.document import Node, ObjectNode, Section, SpecError, blame
from gridbench.spec.parse import Entry, Spec
from gridbench.spec.recipes import Recipe, named_recipe
from gridbench.spec.sweeps import value_for
from gridbench.usercode.captured import capture


def recipes_of(
    entries: list[Entry], spec: Spec, find_built_in: Callable[[str], tuple[str, Any]], here: bool
) -> Iterator[tuple[Entry, Recipe]]:
    """Pair each entry with its recipe. With `here`, runs stay in this process."""
    folder, files, captured = spec.path.parent, spec.texts("files"), dict[int, Recipe]()
    for entry in entries:
        name = entry.name
        with blame(name):
            if not isinstance(name, ObjectNode):
                recipe = named_recipe(name, folder, files, find_built_in, spec.load_id)
            elif id(name.value) in captured:
                recipe = captured[id(name.value)]
            else:
                code = capture(name.value, [folder / file for file in files], spec.load_id, here)
                recipe = captured[id(name.value)] = Recipe(str(name), code)
        yield entry, recipe


def with_defaults(own: Section, defaults: Section, takes: Callable[[str], bool]) -> dict[Any, Node]:
    """An entry's settings, after those top-level ones that it takes and does not set itself."""
    return {key: v for key, v in defaults.items() if takes(key) and not find(key, own)} | own


def value_picker(
    spec: Spec, label: str, name: str, values: dict[str, Any]
) -> Callable[[Node, str], Node]:
    """A function that takes this problem's value out of a mapping such as {UF1: 9, default: 5}."""
    names = [label, name, *(suite for suite, members in SUITES.items() if name in members)]
    entries = [*spec.problems, *(spec.tune.problems if spec.tune else ())]
    known = [*PROBLEMS, *SUITES, *(entry.shown for entry in entries)]
    return lambda node, what: value_for(node, names, values, known, what)


class _Unfolded(Protocol):
    """An instance or a setup."""

    @property
    def label(self) -> str: ...
    @property
    def recipe(self) -> Recipe: ...
    @property
    def values(self) -> dict[str, Any]: ...
    @property
    def node(self) -> Node: ...


Member = TypeVar("Member", bound=_Unfolded)


def distinguishing_settings(
    members: Sequence[Member], group_of: Callable[[Member], Hashable], what: str
) -> dict[Member, Setting]:
    """Give each member a setting of the values that differ within its group."""
    groups: dict[Hashable, list[Member]] = defaultdict(list)
    for member in members:
        groups[group_of(member)].append(member)
    settings = {}
    for group in groups.values():
        first, seen = group[0].recipe, set[Setting]()
        for member, setting in zip(
            group, Setting.differing([m.values for m in group]), strict=True
        ):
            same_kind = (member.recipe.name, member.recipe.source) == (first.name, first.source)
            if setting in seen or not same_kind:
                cause = f"the {what} {member.label} is listed twice. Remove one, or give it a label"
                raise SpecError(member.node.line, cause)
            seen.add(setting)
            settings[member] = setting
    return settings
