"""Tables with columns for the runs as a paper states them, and beside those as it was run."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterator, Sequence
from itertools import zip_longest
from typing import TypeVar

from gridbench.report.printed_names import algorithm_name, indicator_name, problem_name
from gridbench.report.replication.papers import papers
from gridbench.report.replication.verdicts import Comparison
from gridbench.report.tables.model import Table, plain_table

STATED, AS_RUN = "as stated", "as run"

Key = TypeVar("Key", bound=Hashable)
ByProtocol = dict[str, list[Comparison]]
"""Comparisons by protocol, `STATED` or `AS_RUN`. A protocol with no study is absent."""


def sides_of(comparisons: list[Comparison]) -> ByProtocol:
    stated = [one for one in comparisons if not one.as_run]
    both = {STATED: stated, AS_RUN: [one for one in comparisons if one.as_run]}
    return {side: own for side, own in both.items() if own}


def grouped(sides: ByProtocol, key: Callable[[Comparison], Key]) -> dict[Key, ByProtocol]:
    groups: dict[Key, ByProtocol] = defaultdict(lambda: {side: [] for side in sides})
    for side, own in sides.items():
        for one in own:
            groups[key(one)][side].append(one)
    return groups


def paired(sides: ByProtocol) -> Iterator[tuple[dict[str, str], Sequence[Comparison | None]]]:
    """Yield each published cell, with its comparison under each protocol."""
    for own in grouped(sides, lambda one: tuple(one.cell.values())).values():
        for pair in zip_longest(*own.values()):
            yield next(filter(None, pair)).cell, pair


def column_id(side: str, heading: str) -> str:
    return f"as_run_{heading}" if side == AS_RUN else heading


def in_print(text: str) -> str:
    """Replace each algorithm's id in a text by its printed name."""
    return re.sub(r"\b[a-z][a-z\d-]+", lambda word: algorithm_name(word[0]), text)


_PRINTERS: dict[str, Callable[[str], str]] = {
    "paper": lambda paper: papers()[paper].name,
    "problem": problem_name,
    "metric": indicator_name,
    "verdict": lambda verdict: "none" if verdict == "not_comparable" else verdict,
    **dict.fromkeys(["algorithm", "best in paper", "best here"], in_print),
}
_HEADINGS = {"objectives": "M", "not_comparable": "no verdict"}


def side_by_side(
    name: str,
    caption: str,
    columns: list[tuple[str, str]],
    rows: list[list[str]],
    stub: int,
    csv_only: Collection[str] = (),
    print_only: Collection[str] = (),
) -> Table:
    """Make a table whose columns are each a protocol, or "", and a heading.

    The rows hold ids. CSV keeps them, and the other formats show printed names.
    """
    shown = [k for k, (_, heading) in enumerate(columns) if heading not in csv_only]
    printed = [[_PRINTERS.get(columns[k][1], str)(row[k]) for k in shown] for row in rows]
    headings = [_HEADINGS.get(columns[k][1], columns[k][1]) for k in shown]
    shown_stub = sum(k < stub for k in shown)
    table = plain_table(name, caption, headings, printed, shown_stub)
    table.columns = [(columns[shown[k]][0], headings[k]) for k in range(shown_stub, len(shown))]
    kept = [k for k, (_, heading) in enumerate(columns) if heading not in print_only]
    ids, in_ids = [column_id(*columns[k]) for k in kept], [[row[k] for k in kept] for row in rows]
    table.in_ids = plain_table(name, caption, ids, in_ids, stub)
    table.in_ids.notes = table.notes
    return table


def columns_of(
    shared: Sequence[str], sides: ByProtocol, each: Sequence[str]
) -> list[tuple[str, str]]:
    return [("", heading) for heading in shared] + [(side, h) for side in sides for h in each]
