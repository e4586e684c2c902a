"""What every file of points becomes, whatever its format: rows, in columns that may have names."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gridbench.arrays import Floats, Ints
from gridbench.errors import InputError
from gridbench.readers.delimited import to_float


def some_of(items: Sequence[object], most: int = 12) -> str:
    return ", ".join(map(str, items[:most])) + ", ..." * (len(items) > most)


@dataclass(frozen=True, eq=False)
class PointFile:
    path: Path
    names: list[str]
    """Of the columns; empty where one has none."""
    cells: NDArray[Any]
    """Strings from a text file, and numbers from an array."""
    lines: Ints
    """Of each row in the file. An array's rows count from 1."""
    blocks: Ints
    """Equal for the rows that no gap in the file separates."""
    mark: str = "."
    """The decimal mark."""
    evaluations: int = 0
    """That the run took, if the file says."""

    def where(self, row: int = 0) -> str:
        return f"{self.path}:{self.lines[row]}"

    def heading(self, column: int) -> str:
        name = self.names[column]
        return name if name and not name.isdigit() else f"column {column + 1}"

    def rows(self, kept: NDArray[Any]) -> "PointFile":
        return replace(
            self, cells=self.cells[kept], lines=self.lines[kept], blocks=self.blocks[kept]
        )

    def matching(self, pattern: str) -> list[int]:
        return [k for k, name in enumerate(self.names) if re.fullmatch(pattern, name, re.I)]

    def number(self, cell: Any) -> float | None:
        return to_float(cell, self.mark) if isinstance(cell, str) else float(cell)

    def numbers(self, columns: list[int]) -> Floats:
        cells = self.cells[:, columns]
        values = self._plain_numbers(cells)
        if values is None:
            read = map(self.number, cells.flat)
            values = np.array([math.nan if value is None else value for value in read])
        values = np.ascontiguousarray(values.reshape(cells.shape))
        for row, column in np.argwhere(~np.isfinite(values))[:1]:
            cell = str(cells[row, column])[:40]
            raise InputError(f"{self.where(row)}: '{cell}' is not a finite number")
        return values

    def _plain_numbers(self, cells: NDArray[Any]) -> Floats | None:
        """The quick way, for the usual file."""
        if cells.dtype == object and (self.mark != "." or "_" in "".join(cells.flat)):
            return None
        try:
            return cells.astype(np.float64)
        except ValueError:
            return None
