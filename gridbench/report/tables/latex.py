"""Writing a table for a paper. It is made to fit the page by its type and its lines, not scaled."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise, zip_longest
from typing import NamedTuple

from gridbench.messages import warn
from gridbench.names import file_name
from gridbench.report.ieee import POINTS, POINTS_PER_CENTIMETRE
from gridbench.report.tables.content import CellText, Row, TableContent
from gridbench.report.tables.fitting import (
    ColumnGroup,
    Metrics,
    column_groups,
    fitted,
    footer_rows,
    heading_rows,
    wrapped,
)
from gridbench.report.tables.latex_text import as_printed, escaped, width_in_ems

# In points. IEEEtran's pages are 672 high at the least; the rest is for errors of estimate.
_HEIGHT, _RULE, _ROW_GAP, _CAPTION_TYPE = 660, 5.5, 2, 8
_MARKS = {"+": r"\,$+$", "-": r"\,$-$", "=": r"\,$\approx$", "*": "$^{*}$", "!": r"$^{\dagger}$"}
# How much wider than Times LaTeX's own font is at these sizes, and how much more so in bold.
_MODERN, _MODERN_BOLD = 1.15, 1.14
_SHADE = r"\cellcolor[gray]{0.82}"


class _Type(NamedTuple):
    """How tightly a table is set. Lengths are in points."""

    size: int
    padding: float
    """On each side of a cell."""
    is_stacked: bool
    """Whether a cell's spread has a line of its own."""

    @property
    def line(self) -> int:
        return self.size + 1


_TYPES = [
    _Type(8, 3, False),
    *(_Type(7, padding, False) for padding in (3, 2)),
    *(_Type(7, padding, True) for padding in (6, 4, 3, 2, 1.5)),
]
"""From the most readable to the narrowest."""


class _Block(NamedTuple):
    """What stays together on a page."""

    lines: list[str]
    height: float


def _joined(*blocks: _Block | str) -> _Block:
    """Put blocks one below the other. A string is a rule."""
    parts = [_Block([part], _RULE) if isinstance(part, str) else part for part in blocks]
    return _Block([line for part in parts for line in part.lines], sum(p.height for p in parts))


class _Setter:
    """Sets one table in one type."""

    def __init__(self, table: TableContent, type_: _Type, width: float) -> None:
        self.table, self.type = table, type_
        self.unknown: dict[str, None] = {}
        """The characters that pdflatex cannot print."""
        self._printed = {ord(char): as_printed(raw) for char, raw in table.raw_latex.items()}
        # IEEE's pages are set in Times. Any other may be in Computer Modern.
        self._is_times = any(abs(width - points) < 3 for points in POINTS.values())
        self._em = type_.size * (1 if self._is_times else _MODERN)
        # Shading needs the padding of the last column, which is otherwise trimmed.
        self._end = type_.padding if table.is_shaded else 0
        self.metrics = Metrics(
            width - self._end, 2 * type_.padding, self.measure, self._measure_score, True
        )

    def measure(self, text: str) -> float:
        return self._em * width_in_ems(text.translate(self._printed))

    def width_of(self, group: ColumnGroup) -> float:
        return sum(group.widths) + self.metrics.gap * (len(group.widths) - 1) + self._end

    def escaped(self, text: str) -> str:
        return escaped(text, self.table.raw_latex, self.unknown)

    def _parts(self, entry: CellText) -> Sequence[str]:
        return entry.parts if self.type.is_stacked and entry.parts else [entry.text]

    def _measure_score(self, entry: CellText) -> float:
        is_wider = entry.best and not (self._is_times or self.table.is_shaded)
        stretch = _MODERN_BOLD if is_wider else 1
        *others, last = (stretch * self.measure(part) for part in self._parts(entry))
        return max([*others, last + self._em if entry.mark else last])

    def _cell(self, content: str | CellText, width: float) -> list[str]:
        """Return a cell's lines. Text is wrapped, and a score's mark follows its last line."""
        if isinstance(content, str):
            return list(map(self.escaped, wrapped(content, width + 0.01, self.measure)))
        lines = list(map(self.escaped, self._parts(content)))
        if content.best:
            lines = [_SHADE + s if self.table.is_shaded else rf"\textbf{{{s}}}" for s in lines]
        return [*lines[:-1], lines[-1] + _MARKS.get(content.mark, "")]

    def _lines(self, cells: list[list[str]]) -> _Block:
        lines = [" & ".join(line) + r" \\" for line in zip_longest(*cells, fillvalue="")]
        # The row end before would take a leading [ or * of raw LaTeX for its own argument.
        lines = [f"{{}}{line}" if line[0] in "[*" else line for line in lines]
        return _Block(lines, self.type.line * len(lines))

    def _row(self, contents: Sequence[str | CellText], group: ColumnGroup) -> _Block:
        return self._lines(list(map(self._cell, contents, group.widths)))

    def _body_row(self, row: Row, group: ColumnGroup, repeats_name: bool) -> _Block:
        """Set a row. Its first name is left out if it only repeats the one above."""
        names, entries = row
        own = [entries[k] if self.table.best_of else entries[k].text for k in group.columns]
        return self._row(["", *names[1:], *own] if repeats_name else [*names, *own], group)

    def _footer_row(self, texts: list[str], group: ColumnGroup) -> _Block:
        """Set a row of totals, whose name may run on under the empty columns of the stub."""
        cells = list(map(self._cell, texts, group.widths))
        stub = group.widths[: len(self.table.stub)]
        if len(cells[0]) > 1 and self.measure(texts[0]) <= sum(stub):
            cells[0] = [rf"\rlap{{{self.escaped(texts[0])}}}"]
        return self._lines(cells)

    def _head(self, group: ColumnGroup) -> _Block:
        *outer, inner = heading_rows(self.table, group)
        stub, spanning = len(self.table.stub), list[_Block | str]()
        for row in outer:
            starts = [k for k, text in enumerate(row) if text or k == stub]
            spans = list(pairwise([*starts, len(row)]))
            texts = [self._cell(row[start], sum(group.widths[start:end])) for start, end in spans]
            for line in zip_longest(*texts, fillvalue=""):
                cells = [
                    [rf"\multicolumn{{{end - start}}}{{c}}{{{text}}}"]
                    for (start, end), text in zip(spans, line, strict=True)
                ]
                spanning.append(self._lines([[""]] * stub + cells))
            spanning.append("".join(rf"\cmidrule(lr){{{a + 1}-{b}}}" for a, b in spans))
        columns = "@{}" + "l" * len(inner) + ("" if self._end else "@{}")
        opening = _Block([rf"\begin{{tabular}}{{{columns}}}"], 0)
        return _joined(opening, r"\toprule", *spanning, self._row(inner, group))

    def tabulars(self, group: ColumnGroup, room: float) -> Iterator[_Block]:
        """Set some columns. If too tall they are cut between problems, or within one if need be."""
        table, head = self.table, self._head(group)
        end = _Block([r"\bottomrule", r"\end{tabular}\par\medskip"], 2 * _RULE)
        totals = [self._footer_row(texts, group) for texts in footer_rows(table, group)]
        foot = _joined(r"\midrule", *totals, end) if totals else end
        gap = _Block([], 0)
        if self.type.is_stacked:
            gap = _Block([rf"\addlinespace[{_ROW_GAP}pt]"], _ROW_GAP)
        room -= foot.height
        sections = table.sections()
        has_rules = any(names[0] for section in sections for names, _ in section[1:])
        page = head
        for section in sections:
            rows = [self._body_row(row, group, row is not section[0]) for row in section]
            # A section that fits on a page is kept together.
            whole = sum(row.height + gap.height for row in rows)
            for number, row in enumerate(rows):
                needed = whole if number == 0 and head.height + whole < room else row.height
                if page is not head and page.height + _RULE + needed > room:
                    yield _joined(page, end)
                    page = head
                    row = self._body_row(section[number], group, repeats_name=False)
                is_ruled = page is head or (has_rules and number == 0)
                page = _joined(page, r"\midrule" if is_ruled else gap, row)
        yield _joined(page, foot)

    def notes(self, width: float, room: float) -> Iterator[_Block]:
        """Set the notes as one paragraph, or as several if they are longer than a page."""
        text = " ".join(self.table.all_notes("shaded" if self.table.is_shaded else "bold"))
        lines = wrapped(text, width, self.measure) if text else []
        most = max(1, int(room / self.type.line))
        for start in range(0, len(lines), most):
            own = list(map(self.escaped, lines[start : start + most]))
            box = [rf"\parbox{{{width:.0f}pt}}{{\raggedright", *own, r"}\par"]
            yield _Block(box, self.type.line * len(own))


def _best_fit(table: TableContent, width: float) -> tuple[_Setter, list[ColumnGroup]]:
    """Choose the most readable type that splits the table no more than the narrowest does."""
    types = _TYPES if table.best_of else _TYPES[:1]
    table, fewest = fitted(table, _Setter(table, types[-1], width).metrics)
    for type_ in types:
        setter = _Setter(table, type_, width)
        groups = column_groups(table, setter.metrics)
        fits = all(setter.width_of(group) <= width for group in groups)
        if fits and len(groups) <= len(fewest):
            break
    return setter, groups


def latex_label(table: TableContent) -> str:
    return ":".join(map(file_name, filter(None, ["tab", table.study, table.name])))


def as_latex(table: TableContent, width: float | None = None) -> str:
    """Write a table to fit `width` centimetres. One too wide for an IEEE column spans both."""
    available = round(width * POINTS_PER_CENTIMETRE, 2) if width else POINTS["page"]
    setter, groups = _best_fit(table, available)
    widest = max(map(setter.width_of, groups))
    span = math.floor(min(available, max(widest, 0.95 * POINTS["column"])))
    # The caption is in small capitals, under a line with the table's number.
    caption_lines = wrapped(table.caption, 0.75 * span / _CAPTION_TYPE, width_in_ems)
    room = _HEIGHT - (_CAPTION_TYPE + 1) * (2 + len(caption_lines))
    blocks = [block for group in groups for block in setter.tabulars(group, room)]
    floats = blocks[:1]
    for block in [*blocks[1:], *setter.notes(span, room)]:
        if floats[-1].height + block.height > room:
            floats.append(block)
        else:
            floats[-1] = _joined(floats[-1], block)

    kind = "table*" if widest > POINTS["column"] else "table"
    caption, type_ = setter.escaped(table.caption), setter.type
    packages = "booktabs,colortbl" if table.is_shaded else "booktabs"
    lines = [rf"% Needs \usepackage{{{packages}}}."]
    for number, content in enumerate(floats):
        lines += [
            rf"\begin{{{kind}}}[!tp]",
            rf"\addtocounter{{table}}{{-1}}\caption[]{{{caption} (continued)}}"
            if number
            else rf"\caption{{{caption}}}\label{{{latex_label(table)}}}",
            rf"\centering\fontsize{{{type_.size}}}{{{type_.line}}}\selectfont"
            rf"\setlength{{\tabcolsep}}{{{type_.padding:g}pt}}",
            *content.lines,
            rf"\end{{{kind}}}",
        ]
    if setter.unknown:
        characters = ", ".join(f"{char} (U+{ord(char):04X})" for char in setter.unknown)
        warn(
            f"the table {table.name} holds {characters}, which pdflatex cannot print. Change that "
            "text, give the algorithm a `latex:` name, or use XeLaTeX with a font that has it."
        )
    return "\n".join([*lines, ""])
