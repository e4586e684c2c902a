"""Fitting a table to a width: wrap its text, split its columns into panels, or turn it."""

import math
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


class ColumnGroup(NamedTuple):
    """Some of a table's columns, behind the columns that name the rows."""

    columns: range
    widths: list[float]
    """Of the stub's columns and then the panel's own. Longer text must be wrapped."""


def wrapped(text: str, width: float, measure: Callable[[str], float]) -> list[str]:
    """
    >>> wrapped("to be unbreakable", 7, len)
    ['to be', 'unbreak', 'able']
    """
    lines = [""]
    for word in text.split():
        if lines[-1] and measure(f"{lines[-1]} {word}") <= width:
            lines[-1] += f" {word}"
            continue
        lines += [""] * bool(lines[-1])
        for piece in [word] if measure(word) <= width else word:
            if lines[-1] and measure(lines[-1] + piece) > width:
                lines.append("")
            lines[-1] += piece
    return lines


def fitted(table: TableContent, metrics: Metrics) -> tuple[TableContent, list[ColumnGroup]]:
    """A table of scores is turned if that saves it from three panels or more."""
    panels = _panels(table, metrics)
    if len(panels) > 2 and table.best_of and table.stub:
        turned = table.turned()
        if len(turned_panels := _panels(turned, metrics)) < len(panels):
            return turned, turned_panels
    return table, panels


def _extents(table: TableContent, metrics: Metrics) -> tuple[list[float], list[float]]:
    """Each column's width with every space a line break, and with none. Scores never break."""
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
        words = (word for text in own for word in text.split())
        longest_word = max(map(metrics.measure, words), default=0)
        least.append(max(score, min(longest_word, metrics.width / 3)))
        most.append(max(score, *map(metrics.measure, own)))
    return least, most


def _panels(table: TableContent, metrics: Metrics) -> list[ColumnGroup]:
    least, most = _extents(table, metrics)
    stub, count = len(table.stub), len(table.columns)

    def room(widths: list[float]) -> float:
        return metrics.width - sum(widths) - metrics.gap * (len(widths) - 1)

    def widths(columns: range) -> list[float]:
        """The widest columns give way first. Only a lone column breaks its words."""
        places = [*range(stub), *(stub + k for k in columns)]
        floors = [least[k] for k in places]
        if room(floors) < 0:
            floors = [least[k] if k >= stub and table.best_of else 1 for k in places]
        for cap in range(math.ceil(metrics.width), 0, -1):
            capped = [max(low, min(most[k], cap)) for low, k in zip(floors, places, strict=True)]
            if room(capped) >= 0:
                break
        return capped

    def split(at_most: int) -> list[range]:
        starts = [0]
        for k in range(1, count):
            joined = least[:stub] + least[stub + starts[-1] : stub + k + 1]
            if k - starts[-1] == at_most or room(joined) < 0:
                starts.append(k)
        return [range(*ends) for ends in pairwise([*starts, count])]

    fewest = len(split(count))
    # Six columns are better split into three and three than into five and one.
    even = next(s for size in range(count // fewest, count + 1) if len(s := split(size)) == fewest)
    return [ColumnGroup(columns, widths(columns)) for columns in even]


def footer_rows(table: TableContent, panel: ColumnGroup) -> list[list[str]]:
    """Those that say something of the panel's columns."""
    own = [(name, [texts[k] for k in panel.columns]) for name, texts in table.footer]
    return [[*table.footer_stub(name), *texts] for name, texts in own if any(texts)]


def heading_rows(table: TableContent, panel: ColumnGroup) -> list[list[str]]:
    """One for each level of the columns. An outer heading stands over its first column only."""
    columns = [table.columns[k] for k in panel.columns]
    outer = [
        [""] * len(table.stub)
        + [
            column[level - 1] * (column[:level] != before[:level])
            for before, column in pairwise([(), *columns])
        ]
        for level in range(1, max(map(len, columns), default=0))
    ]
    return [*filter(any, outer), [*table.stub, *(column[-1] for column in columns)]]
