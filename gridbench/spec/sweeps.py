"""Values that unfold: a list or a range is a sweep, and a mapping picks a value per problem."""

import math
import re
from collections.abc import Callable, Iterator, Mapping
from itertools import product
from typing import Any

from gridbench.names import find, suggestion
from gridbench.parameters import read_number
from gridbench.spec.document import Items, Node, Section, SpecError, Text, at

MAX_RUNS = 1_000_000
MAX_SETUPS = 20_000


def sweep_values(node: Node) -> list[Node]:
    """The members of a list, with each range such as `5..50` spelled out."""
    values: list[Node] = []
    for item in node if isinstance(node, Items) else [node]:
        bounds = (
            re.fullmatch(r"(\d{1,19}) ?\.\. ?(\d{1,19})", item) if isinstance(item, Text) else None
        )
        if not bounds:
            values.append(item)
            continue
        first, last = int(bounds[1]), int(bounds[2])
        if not 0 < last - first + 1 <= MAX_RUNS - len(values):
            cause = f"must rise, and hold no more values than the limit of {MAX_RUNS:,}"
            raise SpecError(item.line, f"the range {item} {cause}")
        values += (at(item.line, Text(number)) for number in range(first, last + 1))
    return values


def combinations(
    settings: Mapping[Text, Node],
    is_own_list: Callable[[str], bool],
    room: int,
    limit: int,
    what: str,
) -> Iterator[dict[Text, Node]]:
    """Every combination of the swept settings, if there are at most `room`."""
    choices = [[v] if is_own_list(key) else sweep_values(v) for key, v in settings.items()]
    if math.prod(map(len, choices)) > room:
        line = max(choices, key=len)[0].line if choices else 1
        raise SpecError(line, f"the sweeps make more {what} than the limit of {limit:,}")
    return (dict(zip(settings, values, strict=True)) for values in product(*choices))


def value_for(
    node: Node, names: list[str], facts: Mapping[str, Any], known_names: list[str], what: str
) -> Node:
    """The value for one problem, from keys such as `UF1`, `3` objectives, `i=3` or `default`."""
    while isinstance(node, Section):
        matching = [key for key in node if _selects(key, names, facts, known_names)]
        if len(matching) > 1:
            both = f"'{matching[0]}' and '{matching[1]}'"
            raise SpecError(matching[1].line, f"{both} both give {what} for {names[0]}. Nest them")
        chosen = node[matching[0]] if matching else node.get_folded("default")
        if chosen is None:
            sizes = ", ".join(f"{key}={value}" for key, value in facts.items() if value is not None)
            raise SpecError(
                node.line, f"{what} has no value for {names[0]} ({sizes}). Add one, or a default"
            )
        node = chosen
    return node


def _selects(key: Text, names: list[str], facts: Mapping[str, Any], known_names: list[str]) -> bool:
    if find(key, ["default"]):
        return False
    if read_number(key) is not None:
        return bool(read_number(key) == facts["objectives"])
    option, equals, value = key.partition("=")
    if equals:
        found = find(option, facts)
        return found is not None and read_number(value) == facts[found]
    if find(key, names):
        return True
    if not find(key, known_names):
        advice = suggestion(key, known_names, only_slips=True)
        raise SpecError(key.line, f"unknown problem '{key}'. {advice}")
    return False
