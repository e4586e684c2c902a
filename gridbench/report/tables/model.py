"""A finished table, ready for any format."""

from dataclasses import dataclass, field

import pandas as pd

from gridbench.names import resolve
from gridbench.report.tables.content import CellText, TableContent
from gridbench.report.tables.formats import as_csv, as_html, as_markdown, csv_rows
from gridbench.report.tables.latex import as_latex
from gridbench.report.tables.text import as_text

__all__ = ["CellText", "Table", "plain_table"]


@dataclass(repr=False)
class Table(TableContent):
    """The fields are what people read."""

    in_ids: TableContent | None = field(default=None, kw_only=True)
    """The same table as programs read it, if that differs."""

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
        """The table as `text`, `csv`, `markdown`, `latex` or `html`.

        Text fits `width` characters, by default the terminal's. LaTeX fits `width` centimetres,
        by default those of an IEEE page.
        """
        writers = {
            "text": lambda: as_text(self, width),
            "csv": lambda: as_csv(self.in_ids or self),
            "markdown": lambda: as_markdown(self),
            "latex": lambda: as_latex(self, width),
            "html": lambda: as_html(self),
        }
        return writers[resolve(form, writers, "format")]()

    def __repr__(self) -> str:
        return self.render("text")

    def _repr_html_(self) -> str:
        return self.render("html")


def plain_table(
    name: str, caption: str, headings: list[str], rows: list[list[str]], stub: int = 1
) -> Table:
    """The first `stub` columns name a row, and are repeated if the table must be split."""
    body = [(row[:stub], [CellText(text) for text in row[stub:]]) for row in rows]
    return Table(name, caption, headings[:stub], [(heading,) for heading in headings[stub:]], body)
