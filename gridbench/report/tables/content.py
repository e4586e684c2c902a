"""What a table holds, and the views of it that the formats share."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Literal

MARKS = {"": "", "+": "+", "-": "\N{MINUS SIGN}", "=": "≈", "*": "*", "!": "†"}
"""As CSV writes each mark of significance, and as people read it."""


@dataclass
class CellText:
    text: str
    best: bool = False
    mark: str = ""
    """Significance: `+`, `-` or `=`; or `*` or `!` (a dagger) for significantly worse."""

    @property
    def gap(self) -> str:
        """What stands between the text and its mark."""
        return " " if self.mark in ("+", "-", "=") else ""


@dataclass(repr=False)
class TableContent:
    name: str
    caption: str
    stub: list[str]
    """The headings of the columns that name a row."""
    columns: list[tuple[str, ...]]
    """Each other column's heading, from the outer level to the inner."""
    rows: list[tuple[list[str], list[CellText]]]
    footer: list[tuple[str, list[str]]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    best_of: Literal["row", "column"] | None = None
    """Where cells compete, if they do."""
    study: str = ""
    """The study's name, which keeps its LaTeX labels apart from another's."""
    tag: str = ""
    """The name that a spec gave the table, which stands before the caption outside LaTeX."""

    @property
    def title(self) -> str:
        return f"{self.tag}. {self.caption}" if self.tag else self.caption

    @property
    def headings(self) -> list[str]:
        return [" ".join(filter(None, column)) for column in self.columns]

    def all_notes(self, best_is: str) -> list[str]:
        marked = any(entry.best for _, entries in self.rows for entry in entries)
        return [f"The best of each {self.best_of} is {best_is}."] * marked + self.notes

    def footer_stub(self, name: str) -> list[str]:
        return [name, *[""] * len(self.stub)][: len(self.stub)]

    def cells(
        self, label: Callable[[str], str], entry: Callable[[CellText], str]
    ) -> list[list[str]]:
        """One row of headings, the rows and the footer, as written by the two functions."""
        return [
            list(map(label, [*self.stub, *self.headings])),
            *([*map(label, stub), *map(entry, entries)] for stub, entries in self.rows),
            *(list(map(label, [*self.footer_stub(name), *texts])) for name, texts in self.footer),
        ]

    def turned(self) -> "TableContent":
        """With rows for columns."""
        names = [
            tuple(
                f"{heading}={part}" if part.isdigit() else part
                for heading, part in zip(self.stub, stub, strict=True)
            )
            for stub, _ in self.rows
        ]
        columns = [(name[0], " ".join(filter(None, name[1:]))) for name in names]
        columns += [("", name) for name, _ in self.footer]
        lines = [entries for _, entries in self.rows]
        lines += [list(map(CellText, texts)) for _, texts in self.footer]
        if not any(inner for _, inner in columns[: len(names)]):
            columns = [("", "".join(column)) for column in columns]
        depth = 1 + any(outer for outer, _ in columns)
        return replace(
            self,
            stub=[""],
            columns=[column[-depth:] for column in columns],
            rows=[([name], [line[k] for line in lines]) for k, name in enumerate(self.headings)],
            footer=[],
            best_of="column",
        )
