"""A YAML file as text, lists and mappings that remember their lines.

YAML's own typing turns `no` into False and `010` into 8, so every scalar stays text here, and is
converted later by the type that its field expects.
"""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from itertools import pairwise
from typing import Any, TypeVar

import yaml

from gridbench.errors import InputError
from gridbench.names import find, fold
from gridbench.parameters import Parameters, read_number

MAX_BYTES = 256 * 1024
MAX_DEPTH = 20
MAX_VALUES = 50_000

Model = TypeVar("Model", bound=Parameters)


class SpecError(InputError):
    """A mistake on a line of a spec. `read_spec` and `make_plan` add the file's name."""

    def __init__(self, line: int, message: str) -> None:
        super().__init__(message)
        self.line = line


class Text(str):
    line = 1


class ObjectNode(Text):
    """The name of an object in a spec that is a dict."""

    value: Any


class Items(list["Node"]):
    line = 1


class Section(dict[Text, "Node"]):
    line = 1

    def get_folded(self, name: str) -> "Node | None":
        key = find(name, self)
        return None if key is None else self[Text(key)]


Node = Text | Items | Section
_Located = TypeVar("_Located", bound=Node)


def at(line: int, node: _Located) -> _Located:
    node.line = line
    return node


@contextmanager
def blame(node: Node, fields: Mapping[Any, Node] | None = None) -> Iterator[None]:
    """Give an error in the block the line of the field that it names, or else of `node`."""
    try:
        yield
    except SpecError:
        raise
    except InputError as error:
        key = find(getattr(error, "field", ""), fields or {})
        culprit = fields[key] if fields and key else node
        raise SpecError(culprit.line, str(error)) from error.__cause__


def place(name: object, line: int) -> str:
    return f"{name}:{line}" if line else str(name)


@contextmanager
def in_file(name: object) -> Iterator[None]:
    try:
        yield
    except SpecError as error:
        raise InputError(f"{place(name, error.line)}: {error}") from error.__cause__


def plain(node: Node) -> Any:
    if isinstance(node, ObjectNode):
        return node.value
    if isinstance(node, Section):
        return {str(key): plain(value) for key, value in node.items()}
    return [plain(item) for item in node] if isinstance(node, Items) else str(node)


def parse_as(
    model: type[Model], fields: Mapping[Any, Node], node: Node, owner: str, noun: str
) -> Model:
    with blame(node, fields):
        return model.parse({str(key): plain(value) for key, value in fields.items()}, owner, noun)


def as_text(node: Node, what: str) -> Text:
    if not isinstance(node, Text):
        raise SpecError(node.line, f"{what} must be one value, not a list or a mapping")
    return node


def as_section(node: Node, what: str) -> Section:
    if not isinstance(node, Section):
        raise SpecError(node.line, f"{what} must be a mapping of names to values")
    return node


def as_list(node: Node) -> list[Node]:
    """A list; one value counts as a list of one, and text with commas as a list of its parts."""
    if isinstance(node, Text) and not isinstance(node, ObjectNode):
        return [at(node.line, Text(part.strip())) for part in node.split(",") if part.strip()]
    return list(node) if isinstance(node, Items) else [node]


def as_integer(node: Node, what: str, least: int, most: int) -> int:
    number = read_number(as_text(node, what))
    if not isinstance(number, int):
        raise SpecError(node.line, f"{what} must be a whole number, not '{node}'")
    if not least <= number <= most:
        raise SpecError(
            node.line, f"{what} must be from {least:,} to the limit of {most:,}, not {node}"
        )
    return number


class _Loader(yaml.SafeLoader):
    depth = 0

    def compose_node(self, parent: Any, index: Any) -> Any:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise SpecError(self.line + 1, f"the spec nests deeper than the limit of {MAX_DEPTH}")
        node = super().compose_node(parent, index)
        self.depth -= 1
        return node


class _Converter:
    """Counts as it goes, since aliases can make a small file huge or circular."""

    def __init__(self) -> None:
        self.values = 0

    def convert(self, node: yaml.Node, depth: int = 0) -> Node:
        line = node.start_mark.line + 1
        self.values += 1
        if self.values > MAX_VALUES or depth > MAX_DEPTH:
            limits = f"{MAX_VALUES:,} values, nested {MAX_DEPTH} deep"
            raise SpecError(
                line, f"with its aliases expanded, the spec is over the limit of {limits}"
            )
        if isinstance(node, yaml.SequenceNode):
            _refuse_split_numbers(node.value)
            if not node.value:
                raise SpecError(line, "the list is empty")
            return at(line, Items(self.convert(item, depth + 1) for item in node.value))
        if isinstance(node, yaml.MappingNode):
            _refuse_split_numbers([part for pair in node.value for part in pair], in_mapping=True)
            return self._section(node, depth)
        return at(line, Text(node.value.strip()))

    def _section(self, node: yaml.MappingNode, depth: int) -> Section:
        section, inherited, seen = Section(), Section(), dict[Any, Text]()
        for key_node, value_node in node.value:
            key = as_text(self.convert(key_node, depth + 1), "a key")
            value = self.convert(value_node, depth + 1)
            if key == "<<":
                for parent in reversed(as_list(value)):
                    inherited.update(as_section(parent, "what << merges"))
                continue
            if value == "":
                hint = ". Put a space after the colon" if ":" in key else ""
                raise SpecError(key.line, f"'{key}' has no value{hint}")
            identity = key if re.search(r"[\d=]", key) else fold(key)
            if seen.setdefault(identity, key) is not key:
                raise SpecError(key.line, f"'{key}' is given twice; see line {seen[identity].line}")
            section[key] = at(key.line, value) if isinstance(value, Items) else value
        kept = {key: value for key, value in inherited.items() if find(key, section) is None}
        return at(node.start_mark.line + 1, Section(kept | section))


def _refuse_split_numbers(nodes: list[yaml.Node], in_mapping: bool = False) -> None:
    """Refuse `[300,000]`, which YAML reads as the two values 300 and 0."""
    for first, second in pairwise(nodes):
        touching = second.start_mark.index == first.end_mark.index + 1
        if touching and isinstance(first, yaml.ScalarNode) and isinstance(second, yaml.ScalarNode):
            group = r"\d{3}" if in_mapping else r"0\d\d"
            if re.fullmatch(r"\d{1,3}", first.value) and re.fullmatch(group, second.value):
                raise SpecError(
                    first.start_mark.line + 1,
                    f"inside brackets a comma is no thousands separator, and splits "
                    f"{first.value},{second.value} in two. Write {first.value}_{second.value}",
                )


def read_document(text: str) -> Section:
    # A tab is harmless anywhere but in the indent, though PyYAML refuses it in most places.
    text = re.sub(
        r"(?<=\S)[ \t]+|^[ \t]+(?=#|$)", lambda gap: gap[0].replace("\t", " "), text, flags=re.M
    )
    text = text.translate(str.maketrans("\u201c\u201d\u2018\u2019", "\"\"''"))
    try:
        documents = [node for node in yaml.compose_all(text, _Loader) if node.value]
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        cause = ", ".join(filter(None, [error.context, error.problem]))
        if "'\\t'" in cause:
            cause = "a tab is used as indent. Indent with spaces"
        raise SpecError(mark.line + 1 if mark else 1, cause) from None
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        raise SpecError(line, "the line holds a control character") from None
    if not documents:
        raise SpecError(1, "the spec is empty. It needs at least `algorithm:` and `problem:`")
    if len(documents) > 1:
        raise SpecError(documents[1].start_mark.line + 1, "a file holds one spec, not several")
    return as_section(_Converter().convert(documents[0]), "a spec")
