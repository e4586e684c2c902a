"""Writing a table as text, CSV, Markdown, LaTeX or HTML. Labels stay text in each."""

from __future__ import annotations

import csv
import html
import io
import re
from collections.abc import Callable
from itertools import groupby
from typing import TYPE_CHECKING

from gridbench.names import fools_spreadsheets

if TYPE_CHECKING:
    from gridbench.report.tables.model import Entry, Table

_LATEX = {
    **{char: f"\\{char}" for char in "&%$#_{}"},
    **{char: f"{{{char}}}" for char in "[]*"},  # They would be arguments of the row end before.
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
}


def _grid(
    table: Table, label: Callable[[str], str], entry: Callable[[Entry], str]
) -> list[list[str]]:
    """The heading, the rows and the footer, as cells of text."""
    padding = [""] * (len(table.stub) - 1)
    heading = [*table.stub, *(" ".join(filter(None, column)) for column in table.columns)]
    return [
        list(map(label, heading)),
        *([*map(label, stub), *map(entry, entries)] for stub, entries in table.rows),
        *(list(map(label, [name, *padding, *texts])) for name, texts in table.footer),
    ]


def marked(text: str, mark: str) -> str:
    return f"{text} {mark}" if mark in ("+", "-", "=") else text + mark


def _best_note(table: Table, how: str) -> list[str]:
    return [f"The best of each row is {how}."] if table.marks_best else []


def as_text(table: Table) -> str:
    def entry(cell: Entry) -> str:
        return marked(
            f"[{cell.text}]" if cell.best else f" {cell.text}" if table.marks_best else cell.text,
            cell.mark,
        )

    grid = _grid(table, str, entry)
    widths = [max(map(len, column)) for column in zip(*grid, strict=True)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in grid]
    rule, body = "-" * max(map(len, lines)), len(table.rows) + 1
    footer = [rule, *lines[body:]] if table.footer else []
    notes = [*_best_note(table, "in [brackets]"), *table.notes]
    return "\n".join(
        [
            f"{table.name}. {table.caption}",
            rule,
            lines[0],
            rule,
            *lines[1:body],
            *footer,
            rule,
            *notes,
            "",
        ]
    )


def spreadsheet_safe(text: str) -> str:
    return f"'{text}" if fools_spreadsheets(text) else text


def as_csv(table: Table) -> str:
    """Cells stay as the papers print them, so the best of a row is named in a last column."""
    grid = _grid(table, str, lambda cell: marked(cell.text, cell.mark))
    if table.marks_best:
        headings = grid[0][len(table.stub) :]
        best = [
            "; ".join(h for h, cell in zip(headings, row, strict=True) if cell.best)
            for _, row in table.rows
        ]
        for row, names in zip(grid, ["best", *best, *[""] * len(table.footer)], strict=True):
            row.append(names)
    grid += [["note", note, *[""] * (len(grid[0]) - 2)] for note in table.notes]
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(spreadsheet_safe, row) for row in grid)
    return text.getvalue()


def _markdown(text: str) -> str:
    text = re.sub(
        r"[\\`*\[\]|~$]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", " ".join(text.splitlines())
    )
    return html.escape(text, quote=False)


def _with_dagger(note: str, dagger: str) -> str:
    return note.replace("! (a dagger)", dagger)


def as_markdown(table: Table) -> str:
    def entry(cell: Entry) -> str:
        text = f"**{_markdown(cell.text)}**" if cell.best else _markdown(cell.text)
        return marked(text, {"*": r"\*", "!": "&dagger;"}.get(cell.mark, cell.mark))

    heading, *rows = _grid(table, _markdown, entry)
    lines = [f"| {' | '.join(row)} |" for row in (heading, ["---"] * len(heading), *rows)]
    notes = " ".join(
        _with_dagger(_markdown(n), "&dagger;") for n in [*_best_note(table, "bold"), *table.notes]
    )
    return (
        "\n".join(
            [f"**{_markdown(table.name)}.** {_markdown(table.caption)}", "", *lines, "", notes]
        ).rstrip()
        + "\n"
    )


def _latex(text: str) -> str:
    return "".join(_LATEX.get(char, char) for char in " ".join(text.splitlines()))


def _latex_headings(table: Table) -> list[str]:
    """A line for each level of the columns, the outer ones spanning."""
    lines, stub = [], len(table.stub)
    for level in range(1, len(table.columns[0])):
        spans, rules, start = [], [], stub + 1
        for outer, members in groupby(table.columns, key=lambda column: column[:level]):
            width = len(list(members))
            spans.append(rf"\multicolumn{{{width}}}{{c}}{{{_latex(outer[-1])}}}")
            rules.append(rf"\cmidrule(lr){{{start}-{start + width - 1}}}")
            start += width
        lines += [" & ".join([""] * stub + spans) + r" \\", " ".join(rules)]
    innermost = [*table.stub, *(column[-1] for column in table.columns)]
    return [*lines, " & ".join(map(_latex, innermost)) + r" \\"]


def as_latex(table: Table) -> str:
    def entry(cell: Entry) -> str:
        text = rf"\textbf{{{_latex(cell.text)}}}" if cell.best else _latex(cell.text)
        marks = {"": "", "*": "$^{*}$", "!": r"$^{\dagger}$"}
        return text + marks.get(cell.mark, f"~${cell.mark}$")

    rows = [" & ".join(row) + r" \\" for row in _grid(table, _latex, entry)[1:]]
    body, footer = rows[: len(table.rows)], rows[len(table.rows) :]
    notes = [*_best_note(table, "bold"), *table.notes]
    lines = [
        r"% Needs \usepackage{booktabs}. With graphicx, a table wider than the text shrinks.",
        r"\begin{table}[htbp]",
        r"\centering\small",
        rf"\caption{{{_latex(table.caption)}.}}\smallskip",
        rf"\sbox0{{\begin{{tabular}}{{{'l' * (len(table.stub) + len(table.columns))}}}",
        r"\toprule",
        *_latex_headings(table),
        r"\midrule",
        *body,
        *([r"\midrule", *footer] if footer else []),
        r"\bottomrule",
        r"\end{tabular}}",
        r"\ifdim\wd0>\linewidth\ifdefined\resizebox\sbox0{\resizebox{\linewidth}{!}{\usebox0}}\fi\fi",
        r"\usebox0\par\smallskip",
        r"\parbox{\linewidth}{\footnotesize "
        + _with_dagger(_latex(" ".join(notes)), r"$\dagger$")
        + "}",
        r"\end{table}",
    ]
    return "\n".join([*lines, ""])


def as_html(table: Table) -> str:
    def entry(cell: Entry) -> str:
        text = f"<b>{html.escape(cell.text)}</b>" if cell.best else html.escape(cell.text)
        return marked(text, "&dagger;" if cell.mark == "!" else cell.mark)

    def section(name: str, tag: str, rows: list[list[str]]) -> str:
        cells = ("".join(f"<{tag}>{cell}</{tag}>" for cell in row) for row in rows)
        return f"<{name}>{''.join(f'<tr>{row}</tr>' for row in cells)}</{name}>"

    grid, body = _grid(table, html.escape, entry), len(table.rows) + 1
    parts = (
        section("thead", "th", grid[:1])
        + section("tbody", "td", grid[1:body])
        + section("tfoot", "td", grid[body:])
    )
    notes = _with_dagger(
        html.escape(" ".join([*_best_note(table, "bold"), *table.notes])), "&dagger;"
    )
    return (
        f"<p class=caption><b>{html.escape(table.name)}.</b> {html.escape(table.caption)}</p>"
        f"<div class=scroll><table>{parts}</table></div><p class=note>{notes}</p>\n"
    )


FORMATS = {"text": as_text, "csv": as_csv, "markdown": as_markdown, "latex": as_latex}
