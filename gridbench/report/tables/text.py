"""Writing a table for a terminal."""

import shutil
import unicodedata
from collections.abc import Iterator
from itertools import pairwise, zip_longest

from gridbench.report.tables.content import MARKS, CellText, TableContent
from gridbench.report.tables.fitting import (
    ColumnGroup,
    Metrics,
    fitted,
    footer_rows,
    heading_rows,
    wrapped,
)


def _measure(text: str) -> int:
    if text.isascii():
        return len(text)
    wide = sum(unicodedata.east_asian_width(char) in "WF" for char in text)
    return len(text) + wide - sum(map(bool, map(unicodedata.combining, text)))


def _score(entry: CellText) -> str:
    before, after = "[]" if entry.best else "  "
    return f"{before}{entry.text}{after}{MARKS[entry.mark]}".rstrip()


def _lines(cells: list[str], widths: list[float], gap: float) -> Iterator[str]:
    """Write a row, on as many lines as its longest cell needs."""
    parts = [
        [cell] if _measure(cell) <= width and cell.isprintable() else wrapped(cell, width, _measure)
        for cell, width in zip(cells, widths, strict=True)
    ]
    for line in zip_longest(*parts, fillvalue=""):
        yield "".join(
            part + " " * int(width + gap - _measure(part))
            for part, width in zip(line, widths, strict=True)
        ).rstrip()


def _spanning(row: list[str], widths: list[float], gap: float) -> Iterator[str]:
    """Write a row of outer headings, each with the room of the blanks that follow it."""
    starts = [k for k, text in enumerate(row) if text.strip() or not k]
    spans = [sum(widths[a:b]) + gap * (b - a - 1) for a, b in pairwise([*starts, len(row)])]
    return _lines([row[k] for k in starts], spans, gap)


def _group_lines(table: TableContent, group: ColumnGroup, gap: float) -> Iterator[str]:
    stub = len(table.stub)

    def over_scores(row: list[str]) -> list[str]:
        """Indent texts like the scores, which leave room for a bracket."""
        return [
            f" {text}" if table.best_of and k >= stub and _measure(text) < width else text
            for k, (text, width) in enumerate(zip(row, group.widths, strict=True))
        ]

    write = _score if table.best_of else lambda entry: entry.text
    *outer, headings = map(over_scores, heading_rows(table, group))
    sections = (
        [headings],
        [[*names, *(write(entries[k]) for k in group.columns)] for names, entries in table.rows],
        list(map(over_scores, footer_rows(table, group))),
    )
    rule = "-" * int(sum(group.widths) + gap * (len(group.widths) - 1))
    yield rule
    for row in outer:
        yield from _spanning(row, group.widths, gap)
    for section in filter(None, sections):
        for row in section:
            yield from _lines(row, group.widths, gap)
        yield rule


def as_text(table: TableContent, width: float | None = None) -> str:
    """Write a table to fit `width` characters, by default the terminal's."""
    width = max(20, int(width or shutil.get_terminal_size().columns))
    layouts = {
        gap: fitted(table, Metrics(width, gap, _measure, lambda entry: len(_score(entry))))
        for gap in ((2, 1) if table.best_of else (2,))
    }
    gap = min(layouts, key=lambda gap: len(layouts[gap][1]))
    table, groups = layouts[gap]
    lines = wrapped(table.title, width, _measure)
    for number, group in enumerate(groups):
        if number:
            lines.append("")
        lines += _group_lines(table, group, gap)
    for note in table.all_notes("in [brackets]"):
        lines += wrapped(note, width, _measure)
    return "\n".join([*lines, ""])
