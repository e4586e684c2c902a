"""What a spec asks for, as far as that can be told without running its Python files."""

from typing import Any

from gridbench.names import find
from gridbench.parameters import read_number
from gridbench.spec.document import Items, Node, ObjectNode, Section, Text
from gridbench.spec.parse import Spec
from gridbench.spec.recipes import digest, file_source
from gridbench.usercode.sources import Source
from gridbench.usercode.watching import content_digest


def _values(node: Node) -> Any:
    """The same however a number or a flag is spelled."""
    if isinstance(node, Section):
        return {key.casefold(): _values(value) for key, value in node.items()}
    if isinstance(node, Items):
        return [_values(item) for item in node]
    return node.casefold() if (number := read_number(node)) is None else number


def sources_of(spec: Spec) -> list[Source]:
    names = (entry.name for entry in (*spec.algorithms, *spec.problems))
    folder, files = spec.path.parent, spec.texts("files")
    found = (
        file_source(name, folder, files, "") for name in names if not isinstance(name, ObjectNode)
    )
    return [source for source in found if source]


def _files_in(node: Node | None) -> list[Text]:
    if isinstance(node, Section):
        return [name for picked in node.values() for name in _files_in(picked)]
    return [node] if type(node) is Text and not find(node, ["pooled"]) else []


def outline_of(spec: Spec) -> str | None:
    """A digest of what the spec asks for and of the files that it names. None if it names none."""
    entries = [*spec.algorithms, *spec.problems]
    files = [source.digest for source in sources_of(spec)]
    for section in (spec.problem_defaults, *(entry.settings for entry in spec.problems)):
        for node in map(section.get_folded, ("front", "initial")):
            files += [str(content_digest(spec.data_folder / name)) for name in _files_in(node)]
    asked = [[_values(entry.name), entry.label, _values(entry.settings)] for entry in entries]
    defaults = _values(spec.algorithm_defaults), _values(spec.problem_defaults)
    return digest([files, asked, defaults]) if files else None
