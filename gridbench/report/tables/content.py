"""What a table holds, and the views of it that the formats share."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Literal

MARKS = {"": "", "+": "+", "-": "\N{MINUS SIGN}", "=": "≈", "*": "*", "!": "†"}
"""As CSV writes each mark of significance, and as people read it."""


def placeholder(number: int) -> str:
    """Return a character of Unicode's private area, to stand in a text for a piece of LaTeX."""
    return chr(0xF0000 + number)


@dataclass
class CellText:
    text: str
    best: bool = False
    mark: str = ""
    """Significance: `+`, `-` or `=`; or `*` or `!` (a dagger) for significantly worse."""
    parts: tuple[str, ...] = ()
    """The text as it may be set on several lines: the mean, its spread, and any count of runs."""

    @property
    def gap(self) -> str:
        """What stands between the text and its mark."""
        return " " if self.mark in ("+", "-", "=") else ""


Row = tuple[list[str], list[CellText]]
"""The texts that name a row, and its cells."""


@dataclass(repr=False)
class TableContent:
    name: str
    caption: str
    stub: list[str]
    """The headings of the columns that name a row."""
    columns: list[tuple[str, ...]]
    """Each other column's heading, from the outer level to the inner."""
    rows: list[Row]
    footer: list[tuple[str, list[str]]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    best_of: Literal["row", "column"] | None = None
    """Where cells are compared, if they are."""
    study: str = ""
    """The study's name, which keeps its LaTeX labels apart from another's."""
    tag: str = ""
    """The name that a spec gave the table, which stands before the caption outside LaTeX."""
    is_shaded: bool = False
    """Whether the best cells are shaded, in the formats that can, and not bold."""
    best_note: Literal["here", "elsewhere", "hidden"] = "here"
    """Where the reader is told how the best cells are marked."""
    controls: dict[int, int] = field(default_factory=dict)
    """The number of the control's column, by that of each column which is tested against it."""
    raw_latex: dict[str, str] = field(default_factory=dict)
    """The LaTeX, to be used as written, for each `placeholder` in the texts."""

    @property
    def title(self) -> str:
        return f"{self.tag}. {self.caption}" if self.tag else self.caption

    @property
    def headings(self) -> list[str]:
        return [" ".join(filter(None, column)) for column in self.columns]

    @property
    def marks_best(self) -> bool:
        return any(entry.best for _, entries in self.rows for entry in entries)

    def all_notes(self, best_is: str) -> list[str]:
        """Return the notes, after one that says how this format marks the best cells."""
        if self.marks_best and self.best_note == "here":
            return [f"The best of each {self.best_of} is {best_is}.", *self.notes]
        return self.notes

    def sections(self) -> list[list[Row]]:
        """Group the rows by their first name, such as the problem. An empty one repeats it."""
        sections: list[list[Row]] = []
        for names, entries in self.rows:
            if not (sections and names and names[0] in ("", sections[-1][0][0][0])):
                sections.append([])
            sections[-1].append((names, entries))
        return sections

    def footer_stub(self, name: str) -> list[str]:
        return [name, *[""] * len(self.stub)][: len(self.stub)]

    def cells(
        self, label: Callable[[str], str], entry: Callable[[CellText], str]
    ) -> list[list[str]]:
        """Write the headings, the rows and the footer: names by `label`, and cells by `entry`."""
        return [
            list(map(label, [*self.stub, *self.headings])),
            *([*map(label, stub), *map(entry, entries)] for stub, entries in self.rows),
            *(list(map(label, [*self.footer_stub(name), *texts])) for name, texts in self.footer),
        ]

    def turned(self) -> "TableContent":
        """Return the table with its rows and columns swapped."""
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
            best_note="hidden" if self.best_note == "hidden" else "here",
            controls={},
        )
