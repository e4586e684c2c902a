"""Writing a table as CSV, Markdown or HTML, which take any width. Labels stay text in each."""

import csv
import html
import io
import re

from gridbench.names import fools_spreadsheets
from gridbench.report.tables.sheet import MARKS, Entry, Sheet


def spreadsheet_safe(text: str) -> str:
    return f"'{text}" if fools_spreadsheets(text) else text


def csv_rows(sheet: Sheet) -> list[list[str]]:
    return sheet.cells(str, lambda entry: entry.text + entry.gap + entry.mark)


def as_csv(sheet: Sheet) -> str:
    """Cells stay as the papers print them, so the best of a row is named in a last column."""
    rows, headings = csv_rows(sheet), sheet.headings
    if sheet.best_of:
        best = [
            "; ".join(name for name, entry in zip(headings, entries, strict=True) if entry.best)
            for _, entries in sheet.rows
        ]
        for row, names in zip(rows, ["best", *best, *[""] * len(sheet.footer)], strict=True):
            row.append(names)
    rows += [["note", note, *[""] * (len(rows[0]) - 2)] for note in sheet.notes]
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(spreadsheet_safe, row) for row in rows)
    return text.getvalue()


def _markdown(text: str) -> str:
    text = re.sub(
        r"[\\`*\[\]|~$]|(?<![^\W_])_|_(?![^\W_])|^#", r"\\\g<0>", " ".join(text.splitlines())
    )
    return html.escape(text, quote=False)


def as_markdown(sheet: Sheet) -> str:
    def entry(cell: Entry) -> str:
        text = f"**{_markdown(cell.text)}**" if cell.best else _markdown(cell.text)
        return text + cell.gap + _markdown(MARKS[cell.mark])

    heading, *rows = sheet.cells(_markdown, entry)
    lines = [f"| {' | '.join(row)} |" for row in (heading, ["---"] * len(heading), *rows)]
    notes = _markdown(" ".join(sheet.all_notes("bold")))
    return "\n".join([f"**{_markdown(sheet.title)}**", "", *lines, "", notes]).rstrip() + "\n"


def as_html(sheet: Sheet) -> str:
    def entry(cell: Entry) -> str:
        text = f"<b>{html.escape(cell.text)}</b>" if cell.best else html.escape(cell.text)
        return text + cell.gap + MARKS[cell.mark]

    def section(name: str, tag: str, rows: list[list[str]]) -> str:
        cells = ("".join(f"<{tag}>{cell}</{tag}>" for cell in row) for row in rows)
        return f"<{name}>{''.join(f'<tr>{row}</tr>' for row in cells)}</{name}>"

    rows, body = sheet.cells(html.escape, entry), len(sheet.rows) + 1
    parts = (
        section("thead", "th", rows[:1])
        + section("tbody", "td", rows[1:body])
        + section("tfoot", "td", rows[body:])
    )
    notes = html.escape(" ".join(sheet.all_notes("bold")))
    return (
        f"<p class=caption>{html.escape(sheet.title)}</p>"
        f"<div class=scroll><table>{parts}</table></div><p class=note>{notes}</p>\n"
    )
