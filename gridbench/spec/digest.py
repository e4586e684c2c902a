"""What a spec asks for, as far as that can be told without running its Python files."""

from collections.abc import Mapping
from typing import Any

from gridbench.names import find
from gridbench.parameters import read_number
from gridbench.spec.document import Items, Node, ObjectNode, Section, Text
from gridbench.spec.parse import Entry, Look, Spec
from gridbench.spec.recipes import digest, file_source
from gridbench.usercode.sources import Source
from gridbench.usercode.watching import content_digest


def _values(node: Node, aliases: Mapping[str, str]) -> Any:
    """The node's content, the same however a number or a flag is spelled."""
    if isinstance(node, Section):
        return {
            aliases.get(k.casefold(), k.casefold()): _values(v, aliases) for k, v in node.items()
        }
    if isinstance(node, Items):
        return [_values(item, aliases) for item in node]
    number = read_number(node)
    return aliases.get(node.casefold(), node.casefold()) if number is None else number


def sources_of(spec: Spec) -> list[Source]:
    """The Python files that the spec names."""
    entries = [*spec.algorithms, *spec.problems, *spec.indicators.values()]
    if spec.tune:
        entries += [*spec.tune.problems, spec.tune.indicator]
    names = (entry.name for entry in entries if isinstance(entry, Entry))
    folder, files = spec.path.parent, spec.texts("files")
    found = (file_source(n, folder, files, "") for n in names if not isinstance(n, ObjectNode))
    return [source for source in found if source]


def _files_in(node: Node | None) -> list[Text]:
    if isinstance(node, Section):
        return [name for picked in node.values() for name in _files_in(picked)]
    return [node] if type(node) is Text and not find(node, ["pooled"]) else []


def outline_of(spec: Spec, labels: Mapping[int, str | None] | None = None) -> str | None:
    """A digest of what the spec asks for and of the files that it names, whatever its labels.

    It is None where a plan tells as much. Format 2's digest held the labels, and is the one given
    with `labels`: the label of each entry, by its place among algorithms and then problems.
    """
    entries = [*spec.algorithms, *spec.problems]
    files = [source.digest for source in sources_of(spec)]
    for section in (spec.problem_defaults, *(entry.settings for entry in spec.problems)):
        for node in map(section.get_folded, ("front", "initial")):
            files += [str(content_digest(spec.data_folder / name)) for name in _files_in(node)]
    aliases = {} if labels else {e.shown.casefold(): f"#{k}" for k, e in enumerate(entries)}
    asked = []
    for place, entry in enumerate(entries):
        own = Section({k: v for k, v in entry.settings.items() if not find(k, Look.model_fields)})
        asked.append([_values(entry.name, {}), labels and labels[place], _values(own, aliases)])
    defaults = [_values(own, aliases) for own in (spec.algorithm_defaults, spec.problem_defaults)]
    defaults += (
        _values(spec.keys[key], aliases) for key in ("tune", "time_limit") if key in spec.keys
    )
    return digest([files, asked, defaults]) if files or spec.tune else None
