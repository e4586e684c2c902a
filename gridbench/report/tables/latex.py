"""Writing a table for a paper: in 8-point type, split to fit the page and never shrunk."""

import math
import re
import unicodedata
from collections.abc import Iterator
from functools import cache
from itertools import groupby, pairwise
from typing import NamedTuple

from gridbench.names import file_name
from gridbench.report.tables.content import CellText, TableContent
from gridbench.report.tables.fitting import (
    ColumnGroup,
    Metrics,
    fitted,
    footer_rows,
    heading_rows,
    wrapped,
)

# In points, for IEEEtran. Its pages are 672 high at the least; the rest is for errors of estimate.
_COLUMN, _PAGE, _HEIGHT = 252, 516, 660
_TYPE, _LINE, _RULE, _PADDING = 8, 9, 5.5, 3
_CENTIMETRE = 72.27 / 2.54

# In ems, the widest of each group in Times, bold or not. Other characters count as one em.
_WIDTHS = {
    **dict.fromkeys("ABCDGHKNOQRUVXYw<>≈\N{MINUS SIGN}", 0.78),
    **dict.fromkeys("EFLPSTZ", 0.67),
    **dict.fromkeys("+=", 0.57),
    **dict.fromkeys("0123456789Jabcdeghknopqsuvxyz_*†", 0.5),
    **dict.fromkeys("Ifrt()[]-/", 0.34),
    **dict.fromkeys(" .,:;ijl", 0.27),
}

_ESCAPES = {
    **{char: f"\\{char}" for char in "&%$#_{}"},
    **{char: f"{{{char}}}" for char in "[]*"},  # They would be arguments of the row end before.
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    "\N{MINUS SIGN}": "$-$",
    "≈": r"$\approx$",
    "†": r"$\dagger$",
    "ε": r"$\varepsilon$",
    **{
        char: f"$\\{unicodedata.name(char).split()[-1].lower().replace('lamda', 'lambda')}$"
        for char in "αβγδζηθικλμνξπρστυφχψω"
    },
    **{
        char: f"$\\{unicodedata.name(char).split()[-1].title().replace('Lamda', 'Lambda')}$"
        for char in "ΓΔΘΛΞΠΣΦΨΩ"
    },
    "²": "$^2$",
}
_MARKS = {"+": r"\,$+$", "-": r"\,$-$", "=": r"\,$\approx$", "*": "$^{*}$", "!": r"$^{\dagger}$"}


class _Block(NamedTuple):
    """What stays together on a page."""

    lines: list[str]
    height: float


@cache
def _measure(text: str) -> float:
    return _TYPE * sum(_WIDTHS.get(char, 1) for char in text)


def _escaped(text: str) -> str:
    text = "".join(_ESCAPES.get(char, char) for char in " ".join(text.split()))
    return re.sub("-(?=-)", "-{}", text).replace("+/$-$", "$+$/$-$")


def _cell(content: str | CellText, width: float) -> tuple[str, int]:
    """With its number of lines. An entry is a score, and stays on one."""
    if isinstance(content, CellText):
        text = _escaped(content.text)
        return (rf"\textbf{{{text}}}" if content.best else text) + _MARKS.get(content.mark, ""), 1
    lines = list(map(_escaped, wrapped(content, width + 0.01, _measure)))
    if len(lines) == 1:
        return lines[0], 1
    return r"\begin{tabular}[t]{@{}l@{}}" + r"\\".join(lines) + r"\end{tabular}", len(lines)


def _row(contents: list[str] | list[str | CellText], panel: ColumnGroup) -> _Block:
    cells, lines = zip(*map(_cell, contents, panel.widths), strict=True)
    return _Block([" & ".join(cells) + r" \\"], _LINE * max(lines))


def _joined(*blocks: _Block | str) -> _Block:
    """A string is a rule."""
    parts = [_Block([part], _RULE) if isinstance(part, str) else part for part in blocks]
    return _Block([line for part in parts for line in part.lines], sum(p.height for p in parts))


def _head(table: TableContent, panel: ColumnGroup) -> _Block:
    *outer, inner = heading_rows(table, panel)
    stub, spanning = len(table.stub), list[_Block | str]()
    for row in outer:
        starts = [k for k, text in enumerate(row) if text or k == stub]
        cells, rules, height = [""] * stub, "", 1
        for start, end in pairwise([*starts, len(row)]):
            text, lines = _cell(row[start], sum(panel.widths[start:end]))
            cells.append(rf"\multicolumn{{{end - start}}}{{c}}{{{text}}}")
            rules += rf"\cmidrule(lr){{{start + 1}-{end}}}"
            height = max(height, lines)
        spanning += [_Block([" & ".join(cells) + r" \\"], _LINE * height), rules]
    opening = _Block([rf"\begin{{tabular}}{{@{{}}{'l' * len(inner)}@{{}}}}"], 0)
    return _joined(opening, r"\toprule", *spanning, _row(inner, panel))


def _tabulars(table: TableContent, panel: ColumnGroup, room: float) -> Iterator[_Block]:
    """A panel, cut between problems where it is too tall, and within one only if it must be."""
    head = _head(table, panel)
    end = _Block([r"\bottomrule", r"\end{tabular}\par\medskip"], 2 * _RULE)
    totals = [_row(texts, panel) for texts in footer_rows(table, panel)]
    foot = _joined(r"\midrule", *totals, end) if totals else end
    room -= foot.height
    groups = [list(rows) for _, rows in groupby(table.rows, key=lambda row: row[0][:1])]
    grouped = bool(table.stub) and len(groups) < len(table.rows)
    page = head
    for group in groups:
        height = _LINE * len(group) + _RULE
        for number, (names, entries) in enumerate(group):
            own = [entries[k] if table.best_of else entries[k].text for k in panel.columns]
            row = _row([*names, *own], panel)
            needed = row.height if number or head.height + height > room else height
            if page is not head and page.height + max(needed, row.height + _RULE) > room:
                yield _joined(page, end)
                page = head
            if page is head or (grouped and not number):
                page = _joined(page, r"\midrule", row)
            else:
                page = _joined(page, _row(["", *names[1:], *own], panel) if grouped else row)
    yield _joined(page, foot)


def _notes(table: TableContent, width: float, room: float) -> Iterator[_Block]:
    """One paragraph, or several if it is longer than a page."""
    lines = wrapped(" ".join(table.all_notes("bold")), width, _measure)
    most = max(1, int(room / _LINE))
    for start in range(0, len(lines) if lines[0] else 0, most):
        own = list(map(_escaped, lines[start : start + most]))
        yield _Block([rf"\parbox{{{width:.0f}pt}}{{\raggedright", *own, r"}\par"], _LINE * len(own))


def as_latex(table: TableContent, width: float | None = None) -> str:
    """`width` is in centimetres. A table too wide for one IEEE column spans both."""
    gap = 2 * _PADDING
    metrics = Metrics(
        width * _CENTIMETRE if width else _PAGE,
        gap,
        _measure,
        lambda entry: _measure(entry.text) + _TYPE * bool(entry.mark),
    )
    table, panels = fitted(table, metrics)
    widest = max(sum(panel.widths) + gap * (len(panel.widths) - 1) for panel in panels)
    span = math.floor(min(metrics.width, max(widest, 0.95 * _COLUMN)))
    # The caption is in small capitals, under a line with the table's number.
    room = _HEIGHT - _LINE * (2 + len(wrapped(table.caption, 0.75 * span, _measure)))
    blocks = [block for panel in panels for block in _tabulars(table, panel, room)]
    floats = blocks[:1]
    for block in [*blocks[1:], *_notes(table, span, room)]:
        if floats[-1].height + block.height > room:
            floats.append(block)
        else:
            floats[-1] = _joined(floats[-1], block)

    kind, caption = "table*" if widest > _COLUMN else "table", _escaped(table.caption)
    label = ":".join(map(file_name, filter(None, ["tab", table.study, table.name])))
    lines = [r"% Needs \usepackage{booktabs}."]
    for number, content in enumerate(floats):
        lines += [
            rf"\begin{{{kind}}}[!tp]",
            rf"\addtocounter{{table}}{{-1}}\caption[]{{{caption} (continued)}}"
            if number
            else rf"\caption{{{caption}}}\label{{{label}}}",
            rf"\centering\fontsize{{{_TYPE}}}{{{_LINE}}}\selectfont"
            rf"\setlength{{\tabcolsep}}{{{_PADDING}pt}}",
            *content.lines,
            rf"\end{{{kind}}}",
        ]
    return "\n".join([*lines, ""])
