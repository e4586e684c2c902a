"""Files with one point per row, as jMetal, PlatEMO, pymoo and spreadsheets write them."""

import math
import re
from pathlib import Path

import numpy as np

from gridbench.arrays import Floats
from gridbench.errors import InputError
from gridbench.readers.delimited import Row, read_lines, split_rows, to_float


def _delimiter(lines: list[str]) -> str:
    """Judged by the rows that hold only numbers, since a title can hold anything."""
    numeric = [line.strip() for line in lines if re.fullmatch(r"[\s\d\"',;|.eE+\u2212-]*", line)]
    sample = numeric[:200] or lines[-1:]
    for delimiter in ";\t|":
        if any(delimiter in line.strip(delimiter) for line in sample):
            return delimiter
    # With spaces between them, commas within the numbers are decimal marks.
    spaced = all(len(line.split()) > 1 and not re.search(r",\s|\s,", line) for line in sample)
    return " " if spaced or not any("," in line for line in sample) else ","


def _is_data(row: Row) -> bool:
    """Rows above the first such row are a title or a header."""
    numbers = [
        to_float(cell, ",") is not None or to_float(cell) is not None for cell in row.cells if cell
    ]
    return 2 * sum(numbers) >= len(numbers) and any(numbers)


def _wanted_columns(header: list[str], first: list[str], width: int, prefix: str) -> list[int]:
    """Columns named f1, f2, ... if there are such; else all but an unnamed index or margin."""
    if len(header) == len(first) - 1:  # R leaves out the heading of its row names.
        header = ["", *header]
    if len(header) == len(first):
        numbered = (
            re.fullmatch(rf"(?:{prefix})[ _]?(\d+)", name, re.IGNORECASE) for name in header
        )
        named = sorted((int(found[1]), column) for column, found in enumerate(numbered) if found)
        if len(named) >= width:
            return [column for _, column in named]
        if sum(map(bool, header)) == width:
            return [column for column, name in enumerate(header) if name]
    return [column for column, cell in enumerate(first) if cell]


def read_front(path: Path, width: int, what: str = "objectives") -> Floats:
    """The points of a file, which must have `width` columns of `what`."""
    lines = [(n, line.strip(" []")) for n, line in read_lines(path)]
    delimiter = _delimiter([line for _, line in lines])
    rows = list(split_rows(path, lines, delimiter))
    start = next((index for index, row in enumerate(rows) if _is_data(row)), None)
    if start is None:
        raise InputError(f"{path}:{rows[-1].line if rows else 1}: the file holds no points")
    counting = [str(column) for column in range(width)]
    if [cell for cell in rows[start].cells if cell] == counting and delimiter != " ":
        start += _is_pandas_header(path, rows[start:])
    header, rows = rows[start - 1].cells if start else [], rows[start:]
    prefix = "f|obj|objective" if what == "objectives" else "x|var|variable"
    columns = _wanted_columns(header, rows[0].cells, width, prefix)
    if len(columns) != width:
        raise InputError(
            f"{path}:{rows[0].line}: {len(columns)} columns, but the problem has {width} {what}"
        )
    mark = (
        "," if any("," in cell and "." not in cell for row in rows for cell in row.cells) else "."
    )
    filled = len(_trimmed(rows[0].cells))
    points = np.empty((len(rows), width))
    for index, (line, cells) in enumerate(rows):
        if (count := len(_trimmed(cells))) != filled:
            raise InputError(f"{path}:{line}: {count} values, but line {rows[0].line} has {filled}")
        for place, column in enumerate(columns):
            value = to_float(cells[column], mark if "," in cells[column] else ".")
            if value is None or not math.isfinite(value):
                raise InputError(f"{path}:{line}: '{cells[column]}' is not a finite number")
            points[index, place] = value
    return points


def _is_pandas_header(path: Path, rows: list[Row]) -> bool:
    """pandas heads unnamed columns 0, 1, ..., and writes every value below with a point."""
    first, below = rows[0], [cell for row in rows[1:] for cell in row.cells if cell]
    if below and first.cells[0] == "" and rows[1].cells[0] != "":  # Above its index.
        return True
    if not below or any(re.fullmatch(r"-?\d+", cell) for cell in below):
        return False
    if len(_trimmed(first.cells)) > 2 or any(re.fullmatch(r"-?\d+\.0", cell) for cell in below):
        return True
    raise InputError(
        f"{path}:{first.line}: 0 and 1 could be a point or the columns' names. "
        "Write 0.0 and 1.0 for a point, or f1 and f2 for names"
    )


def _trimmed(cells: list[str]) -> list[str]:
    """Without the empty cells that a trailing delimiter leaves."""
    return cells[: max((column + 1 for column, cell in enumerate(cells) if cell), default=0)]
