"""A finished table, ready for any format."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import groupby

import pandas as pd

from gridbench.names import resolve
from gridbench.report.tables.content import CellText, TableContent
from gridbench.report.tables.formats import as_csv, as_html, as_markdown, as_titled_csv, csv_rows
from gridbench.report.tables.latex import as_latex
from gridbench.report.tables.shared_notes import with_notes_once
from gridbench.report.tables.text import as_text


@dataclass(repr=False)
class Table(TableContent):
    """A table that can be written in any format. Its own fields hold what people read."""

    in_ids: TableContent | None = field(default=None, kw_only=True)
    """The same table as programs read it, if that differs."""
    in_latex: TableContent | None = field(default=None, kw_only=True)
    """The same table with the algorithms' `latex` names, if any has one."""

    @property
    def frame(self) -> pd.DataFrame:
        """The cells as text, with rows and columns named as in the CSV."""
        table = self.in_ids or self
        headings, *rows = csv_rows(table)[: len(table.rows) + 1]
        stub = len(table.stub)
        frame = pd.DataFrame([row[stub:] for row in rows], columns=headings[stub:])
        names = [pd.Index([row[k] for row in rows], name=headings[k]) for k in range(stub)]
        return frame.set_index(names) if names else frame

    def render(self, form: str = "text", width: float | None = None) -> str:
        """Write the table as `text`, `csv`, `markdown`, `latex` or `html`.

        Text fits `width` characters, by default the terminal's. LaTeX fits `width` centimetres,
        by default those of an IEEE page.
        """
        return render_tables([self], form, width)

    def __repr__(self) -> str:
        return self.render("text")

    def _repr_html_(self) -> str:
        return self.render("html")


def render_tables(tables: Sequence[Table], form: str = "text", width: float | None = None) -> str:
    """Write tables as one text, in which a note that a study's tables share stands once.

    `form` and `width` are as for `Table.render`. Several tables in CSV each get a title line.
    """
    writers: dict[str, Callable[[TableContent], str]] = {
        "text": lambda table: as_text(table, width),
        "csv": as_csv if len(tables) == 1 else as_titled_csv,
        "markdown": as_markdown,
        "latex": lambda table: as_latex(table, width),
        "html": as_html,
    }
    form = resolve(form, writers, "format")
    texts: list[str] = []
    for _, own in groupby(tables, key=lambda table: table.study):
        contents = [{"csv": one.in_ids, "latex": one.in_latex}.get(form) or one for one in own]
        texts += map(writers[form], with_notes_once(contents, form))
    return "\n".join(texts)


def plain_table(
    name: str, caption: str, headings: list[str], rows: list[list[str]], stub: int = 1
) -> Table:
    """Make a table of texts. Its first `stub` columns name a row, and repeat if it is split."""
    body = [(row[:stub], [CellText(text) for text in row[stub:]]) for row in rows]
    return Table(name, caption, headings[:stub], [(heading,) for heading in headings[stub:]], body)
