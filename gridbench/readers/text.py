"""Text with one point per row: its delimiter, header, decimal mark and gaps."""

import re
from collections import Counter
from pathlib import Path

import numpy as np

from gridbench.errors import InputError
from gridbench.readers.delimited import (
    Lines,
    Row,
    decimal_mark,
    is_ambiguous,
    is_blank,
    read_lines,
    split_rows,
    to_float,
)
from gridbench.readers.sheet import Sheet, announce

_ONLY_NUMBERS = re.compile(r"[\s\d\"',;|.eE+\u2212-]*")


def _is_number(cell: str) -> bool:
    return to_float(cell) is not None or to_float(cell, ",") is not None


def _filled(cells: list[str]) -> int:
    """How many there are, without the empty ones that a trailing delimiter leaves."""
    count = len(cells)
    while count and not cells[count - 1]:
        count -= 1
    return count


def _delimiter(path: Path, lines: Lines) -> str:
    """The one that makes most sense of the rows of numbers, since a title can hold anything."""
    numeric = [(n, line.strip()) for n, line in lines if _ONLY_NUMBERS.fullmatch(line)]
    sample = numeric[:20] + numeric[-20:] or lines[-20:]
    text = "\n".join(line for _, line in sample)
    possible = [delimiter for delimiter in ";\t|" if delimiter in text]
    if numeric and any(" " in line and "\t" not in line for _, line in numeric):
        possible = [delimiter for delimiter in possible if delimiter != "\t"]
    if re.search(r"[ \t]", text) and not re.search(r",[ \t]|[ \t],", text):
        possible.append(" ")

    def fit(delimiter: str) -> float:
        rows = [list(filter(None, row.cells)) for row in split_rows(path, sample, delimiter)]
        return sum(sum(map(_is_number, cells[:50])) / len(cells[:50]) for cells in rows if cells)

    return max([*possible, ","], key=fit)


def _first_point(path: Path, rows: list[Row]) -> int:
    """The rows above it are a title or a header."""
    usual = Counter(_filled(row.cells) for row in reversed(rows)).most_common(1)
    for index, (_, cells) in enumerate(rows):
        filled = list(filter(None, cells))
        numbers = sum(map(_is_number, filled))
        fits = _filled(cells) <= usual[0][0] <= len(cells)
        if numbers and (numbers == len(filled) or (fits and 2 * numbers >= min(len(filled), 4))):
            return index
    raise InputError(f"{path}:{rows[-1].line if rows else 1}: the file holds no points")


def _is_pandas_header(path: Path, rows: list[Row], delimiter: str) -> bool:
    """pandas heads unnamed columns 0, 1, ..., but many a front starts with the point (0, 1)."""
    (line, cells), below = rows[0], rows[1:]
    counted = list(filter(None, cells))
    if not below or len(counted) < 2 or counted != [str(k) for k in range(len(counted))]:
        return False
    if cells.index("0") and below[0].cells[cells.index("0") - 1 : cells.index("0")] != [""]:
        return True  # Above its index.
    if delimiter == " ":
        return False
    if len(counted) == 2 or any(cell.isdigit() for row in below for cell in row.cells):
        announce(
            f"{path}:{line}: {', '.join(counted)} is read as a point. "
            "If these are the columns' names, start the line with #"
        )
        return False
    announce(
        f"{path}:{line}: 0, 1, ... are read as the columns' names. For a point, write 0.0, 1.0, ..."
    )
    return True


def _names(path: Path, above: list[Row], comment: str, first: Row) -> list[str]:
    """From the row above the first point, or from a comment there such as `# x1 f1 f2`."""
    count = _filled(first.cells)
    names = above[-1].cells if above else []
    if not above and re.search(r"\b[fx]_?[01]\b", comment, re.IGNORECASE):
        names = re.findall(r"[^\s,;|#%\"]+", comment)
    if len(names) == count - 1:  # R leaves out the heading of its row names.
        names = ["", *names]
    is_header = len(names) >= count and _filled(names) <= len(first.cells)
    for line, cells in above:
        if any(re.match(r"[+-]?\.?\d", cell) for cell in cells[:1]) and cells[0] != "0":
            role = "the columns' names" if is_header and line == above[-1].line else "a title"
            announce(f"{path}:{line}: this line is read as {role}, as it is not all numbers")
    return names[: max(count, _filled(names))] if is_header else [""] * count


def _mark(path: Path, rows: list[Row]) -> str:
    cells = [(row.line, cell) for row in rows for cell in row.cells if "," in cell]
    mark = decimal_mark(cell for _, cell in cells)
    if not cells or any("." in cell for _, cell in cells):
        return mark
    dotted = [(row.line, cell) for row in rows for cell in row.cells if "." in cell]
    if mark == ",":
        for line, cell in dotted:
            if to_float(cell) not in (None, to_float(cell, ",")):
                raise InputError(
                    f"{path}:{line}: '{cell}' could have a decimal point or thousands. "
                    "Use one decimal mark, and no mark for thousands"
                )
    elif not dotted and is_ambiguous(cells[0][1]):
        announce(
            f"{path}:{cells[0][0]}: '{cells[0][1]}' is read with a decimal comma. "
            "If it marks thousands, remove it"
        )
        return ","
    return mark


def read_text_sheet(path: Path) -> Sheet:
    lines, comments = read_lines(path)
    lines = [(n, line.strip(" []")) for n, line in lines if not is_blank(line.strip(" []"))]
    delimiter = _delimiter(path, lines)
    rows = list(split_rows(path, lines, delimiter))
    start = _first_point(path, rows)
    start += _is_pandas_header(path, rows[start:], delimiter)
    above, first = rows[:start], rows[start]
    names = _names(path, above, dict(comments).get(first.line - 1, ""), first)
    # Files joined end to end repeat their header.
    rows = [row for row in rows[start:] if not above or row.cells != above[-1].cells]
    width = len(names)
    for line, cells in rows:
        if len(cells) < width or any(cells[width:]):
            count = _filled(cells)
            raise InputError(f"{path}:{line}: {count} values, but line {first.line} has {width}")
    numbers = np.array([row.line for row in rows])
    blocks = numbers - np.arange(len(rows))
    table = np.array([row.cells[:width] for row in rows], dtype=object)
    return Sheet(path, names, table, numbers, blocks, _mark(path, rows))
