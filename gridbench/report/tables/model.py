"""A finished table, ready for any format."""

from dataclasses import dataclass, field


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


def plain_table(
    name: str, caption: str, headings: list[str], rows: list[list[str]], stub: int = 1
) -> Table:
    body = [(row[:stub], [Entry(text) for text in row[stub:]]) for row in rows]
    return Table(name, caption, headings[:stub], [(heading,) for heading in headings[stub:]], body)
