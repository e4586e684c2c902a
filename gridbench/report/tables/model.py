"""A finished table, ready for any format."""

from dataclasses import dataclass, field

import pandas as pd

from gridbench.names import resolve
from gridbench.report.tables.formats import FORMATS, as_html, marked


@dataclass
class Entry:
    text: str
    best: bool = False
    mark: str = ""
    """Significance: `+`, `-` or `=`; or `*` or `!` (a dagger) for significantly worse."""


@dataclass
class Table:
    name: str
    caption: str
    stub: list[str]
    """The headings of the columns that name a row."""
    columns: list[tuple[str, ...]]
    """Each other column's heading, from the outer level to the inner."""
    rows: list[tuple[list[str], list[Entry]]]
    footer: list[tuple[str, list[str]]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    marks_best: bool = False

    @property
    def frame(self) -> pd.DataFrame:
        """The cells as text, with rows and columns named as in the CSV."""
        columns = [" ".join(filter(None, column)) for column in self.columns]
        rows = [[*stub, *(marked(e.text, e.mark) for e in entries)] for stub, entries in self.rows]
        return pd.DataFrame(rows, columns=[*self.stub, *columns]).set_index(self.stub)

    def render(self, form: str = "text") -> str:
        """The table as `text`, `csv`, `markdown`, `latex` or `html`."""
        writers = FORMATS | {"html": as_html}
        return writers[resolve(form, writers, "format")](self)

    def _repr_html_(self) -> str:
        return self.render("html")


def plain_table(
    name: str, caption: str, headings: list[str], rows: list[list[str]], stub: int = 1
) -> Table:
    body = [(row[:stub], [Entry(text) for text in row[stub:]]) for row in rows]
    return Table(name, caption, headings[:stub], [(heading,) for heading in headings[stub:]], body)
