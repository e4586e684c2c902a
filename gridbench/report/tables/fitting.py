"""Fitting a table to a width: wrap its text, split its columns into groups, or turn it."""

import math
import re
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

from gridbench.report.tables.content import CellText, TableContent


class Metrics(NamedTuple):
    """A terminal or a page. All lengths are in one unit."""

    width: float
    gap: float
    """Between two columns."""
    measure: Callable[[str], float]
    measure_score: Callable[[CellText], float]
    repeats_control: bool = False
    """Whether each group of a split table shows the control that its columns are tested against."""


class ColumnGroup(NamedTuple):
    """Some of a table's columns, behind the columns that name the rows."""

    columns: list[int]
    widths: list[float]
    """Of the stub's columns and then the group's own. Longer text must be wrapped."""


def _words(text: str) -> list[str]:
    """Split a text where a line may break, which is not within `div = 9`."""
    return re.findall(r"\S+(?: = \S+)?", text)


def wrapped(text: str, width: float, measure: Callable[[str], float]) -> list[str]:
    """Break a text into lines, between words unless a word alone is too long.

    >>> wrapped("to be unbreakable", 7, len)
    ['to be', 'unbreak', 'able']
    """
    lines = [""]
    for word in _words(text):
        if lines[-1] and measure(f"{lines[-1]} {word}") <= width:
            lines[-1] += f" {word}"
            continue
        if lines[-1]:
            lines.append("")
        for piece in [word] if measure(word) <= width else word:
            if lines[-1] and measure(lines[-1] + piece) > width:
                lines.append("")
            lines[-1] += piece
    return lines


def fitted(table: TableContent, metrics: Metrics) -> tuple[TableContent, list[ColumnGroup]]:
    """Split the columns into groups that fit. Turn a table if that spares it three or more."""
    groups = column_groups(table, metrics)
    if len(groups) > 2 and table.best_of and table.stub:
        turned = table.turned()
        if len(turned_groups := column_groups(turned, metrics)) < len(groups):
            return turned, turned_groups
    return table, groups


def _extents(table: TableContent, metrics: Metrics) -> tuple[list[float], list[float]]:
    """Measure each column with every space a line break, and with none. Scores never break."""
    texts = [{heading} for heading in table.stub] + [set(column) for column in table.columns]
    scores = [0.0] * len(texts)
    for stub, entries in table.rows:
        for k, part in enumerate(stub):
            texts[k].add(part)
        for k, entry in enumerate(entries, len(stub)):
            if table.best_of:
                scores[k] = max(scores[k], metrics.measure_score(entry))
            else:
                texts[k].add(entry.text)
    for name, totals in table.footer:
        for k, text in enumerate([*table.footer_stub(name), *totals]):
            texts[k].add(text)
    least, most = [], []
    for own, score in zip(texts, scores, strict=True):
        words = (word for text in own for word in _words(text))
        longest_word = max(map(metrics.measure, words), default=0)
        least.append(max(score, min(longest_word, metrics.width / 3)))
        most.append(max(score, *map(metrics.measure, own)))
    return least, most


def column_groups(table: TableContent, metrics: Metrics) -> list[ColumnGroup]:
    """Split the columns into the fewest groups that fit, and make those even."""
    least, most = _extents(table, metrics)
    stub = len(table.stub)
    controls = table.controls if metrics.repeats_control else {}
    others = sorted(set(range(len(table.columns))) - set(controls.values()))
    count = len(others)

    def with_controls(columns: list[int]) -> list[int]:
        return sorted({*columns, *(controls.get(k, k) for k in columns)})

    def room(widths: list[float]) -> float:
        return metrics.width - sum(widths) - metrics.gap * (len(widths) - 1)

    def widths(columns: list[int]) -> list[float]:
        """Narrow the widest columns first. Words are broken only if nothing else helps."""
        places = [*range(stub), *(stub + k for k in columns)]
        floors = [least[k] for k in places]
        if room(floors) < 0:
            floors = [least[k] if k >= stub and table.best_of else 1 for k in places]
        for cap in range(math.ceil(metrics.width), 0, -1):
            capped = [max(low, min(most[k], cap)) for low, k in zip(floors, places, strict=True)]
            if room(capped) >= 0:
                break
        return capped

    def split(at_most: int) -> list[list[int]]:
        starts = [0]
        for k in range(1, count):
            columns = with_controls(others[starts[-1] : k + 1])
            joined = least[:stub] + [least[stub + column] for column in columns]
            if k - starts[-1] == at_most or room(joined) < 0:
                starts.append(k)
        return [with_controls(others[start:end]) for start, end in pairwise([*starts, count])]

    fewest = len(split(count))
    # Six columns are better split into three and three than into five and one.
    even = next(s for size in range(count // fewest, count + 1) if len(s := split(size)) == fewest)
    return [ColumnGroup(columns, widths(columns)) for columns in even]


def footer_rows(table: TableContent, group: ColumnGroup) -> list[list[str]]:
    """Return the rows of the footer that say something of the group's columns."""
    own = [(name, [texts[k] for k in group.columns]) for name, texts in table.footer]
    return [[*table.footer_stub(name), *texts] for name, texts in own if any(texts)]


def heading_rows(table: TableContent, group: ColumnGroup) -> list[list[str]]:
    """Return a row for each level of headings. An outer one stands over its first column only."""
    columns = [table.columns[k] for k in group.columns]
    outer = [
        [""] * len(table.stub)
        + [
            "" if column[:level] == before[:level] else column[level - 1]
            for before, column in pairwise([(), *columns])
        ]
        for level in range(1, max(map(len, columns), default=0))
    ]
    return [*filter(any, outer), [*table.stub, *(column[-1] for column in columns)]]
