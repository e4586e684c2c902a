"""What every file of points becomes, whatever its format: rows, in columns that may have names."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gridbench.arrays import Floats, Ints
from gridbench.errors import InputError
from gridbench.readers.delimited import to_float
from gridbench.readers.headings import fits


def some_of(items: Sequence[object], most: int = 12) -> str:
    """List the items for a message, and cut a long list short."""
    listed = ", ".join(map(str, items[:most]))
    return f"{listed}, ..." if len(items) > most else listed


class Limit(NamedTuple):
    """The values that satisfy a constraint."""

    least: float = -math.inf
    most: float = 0.0


class Layout(NamedTuple):
    """What each column holds, where the file's writer has said so."""

    objectives: list[int]
    variables: list[int]
    constraints: dict[int, Limit]
    maximised: list[int] | None = None
    """The objectives where higher is better. None if the writer gives no directions."""


@dataclass(frozen=True, eq=False)
class PointFile:
    path: Path
    names: list[str]
    """The columns' names; empty where one has none."""
    cells: NDArray[Any]
    """Strings from a text file, and numbers from an array."""
    lines: Ints
    """The line of each row in the file. An array's rows count from 1."""
    blocks: Ints
    """A number for each row, equal for the rows that no gap in the file separates."""
    mark: str = "."
    """The decimal mark."""
    evaluations: int = 0
    """The evaluations that the run took, if the file says."""
    layout: Layout | None = None
    comment: Sequence[str] = ()
    """The words of the comment above the first row, which may be the columns' names."""
    beside: tuple["PointFile", ...] = ()
    """Other arrays or files with a row for each of these rows. They may hold constraints."""

    def where(self, row: int = 0) -> str:
        return f"{self.path}:{self.lines[row]}"

    def heading(self, column: int) -> str:
        name = self.names[column]
        return name if name and not name.isdigit() else f"column {column + 1}"

    def rows(self, kept: NDArray[Any]) -> "PointFile":
        return replace(
            self,
            cells=self.cells[kept],
            lines=self.lines[kept],
            blocks=self.blocks[kept],
            beside=tuple(table.rows(kept) for table in self.beside),
        )

    def matching(self, pattern: str) -> list[int]:
        """Find the columns whose names fit a pattern of `headings`."""
        return [k for k, name in enumerate(self.names) if fits(name, pattern)]

    def is_filled(self, column: int) -> bool:
        return any(cell != "" for cell in self.cells[:, column])

    def holds_numbers(self, column: int) -> bool:
        """Tell whether a number is among the column's first filled cells."""
        filled = (cell for cell in self.cells[:, column] if cell != "")
        return any(self.number(cell) is not None for cell in islice(filled, 20))

    def number(self, cell: Any) -> float | None:
        return to_float(cell, self.mark) if isinstance(cell, str) else float(cell)

    def numbers(self, columns: list[int]) -> Floats:
        cells = self.cells[:, columns]
        values = self.plain_numbers(cells)
        if values is None:
            read = map(self.number, cells.flat)
            values = np.array([math.nan if value is None else value for value in read])
        values = np.ascontiguousarray(values.reshape(cells.shape))
        if not np.isfinite(values).all():
            row, column = np.argwhere(~np.isfinite(values))[0]
            cell = str(cells[row, column])[:40]
            raise InputError(f"{self.where(row)}: '{cell}' is not a finite number")
        return values

    def plain_numbers(self, cells: NDArray[Any]) -> Floats | None:
        """Convert cells the quick way, which suits the usual file. None for any other."""
        if cells.dtype == object and (self.mark != "." or "_" in "".join(cells.flat)):
            return None
        try:
            return cells.astype(np.float64)
        except ValueError:
            return None
