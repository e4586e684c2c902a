"""Writing a table as CSV, Markdown or HTML, which take any width. Labels stay text in each."""

import csv
import html
import io
import re

from gridbench.names import fools_spreadsheets
from gridbench.report.tables.content import MARKS, CellText, TableContent


def spreadsheet_safe(text: str) -> str:
    return f"'{text}" if fools_spreadsheets(text) else text


def csv_rows(table: TableContent) -> list[list[str]]:
    return table.cells(str, lambda entry: entry.text + entry.gap + entry.mark)


def as_csv(table: TableContent) -> str:
    """Write cells as papers print them, and name the best of each row in a last column."""
    rows, headings = csv_rows(table), table.headings
    if table.best_of:
        best = [
            "; ".join(name for name, entry in zip(headings, entries, strict=True) if entry.best)
            for _, entries in table.rows
        ]
        for row, names in zip(rows, ["best", *best, *[""] * len(table.footer)], strict=True):
            row.append(names)
    rows += [["note", note, *[""] * (len(rows[0]) - 2)] for note in table.notes]
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(spreadsheet_safe, row) for row in rows)
    return text.getvalue()


def as_titled_csv(table: TableContent) -> str:
    """Write a comment line that tells a table from the others of one text, and then its CSV."""
    words = f"{table.name}. {table.caption}".replace(",", ";").split()
    return f"# {' '.join(words)}\n{as_csv(table)}"


def _markdown(text: str) -> str:
    text = re.sub(
        r"[\\`*\[\]|~$]|(?<![^\W_])_|_(?![^\W_])|^#", r"\\\g<0>", " ".join(text.splitlines())
    )
    return html.escape(text, quote=False)


def as_markdown(table: TableContent) -> str:
    def entry(cell: CellText) -> str:
        text = f"**{_markdown(cell.text)}**" if cell.best else _markdown(cell.text)
        return text + cell.gap + _markdown(MARKS[cell.mark])

    heading, *rows = table.cells(_markdown, entry)
    lines = [f"| {' | '.join(row)} |" for row in (heading, ["---"] * len(heading), *rows)]
    notes = _markdown(" ".join(table.all_notes("bold")))
    return "\n".join([f"**{_markdown(table.title)}**", "", *lines, "", notes]).rstrip() + "\n"


def as_html(table: TableContent) -> str:
    def entry(cell: CellText) -> str:
        text = html.escape(cell.text)
        if cell.best and table.is_shaded:
            text = f'<span style="background:#d1d1d1;color:black">{text}</span>'
        elif cell.best:
            text = f"<b>{text}</b>"
        return text + cell.gap + MARKS[cell.mark]

    def section(name: str, tag: str, rows: list[list[str]]) -> str:
        cells = ("".join(f"<{tag}>{cell}</{tag}>" for cell in row) for row in rows)
        return f"<{name}>{''.join(f'<tr>{row}</tr>' for row in cells)}</{name}>"

    rows, body = table.cells(html.escape, entry), len(table.rows) + 1
    parts = (
        section("thead", "th", rows[:1])
        + section("tbody", "td", rows[1:body])
        + section("tfoot", "td", rows[body:])
    )
    notes = html.escape(" ".join(table.all_notes("shaded" if table.is_shaded else "bold")))
    return (
        f"<p class=caption>{html.escape(table.title)}</p>"
        f"<div class=scroll><table>{parts}</table></div><p class=note>{notes}</p>\n"
    )
