"""Text with one point per row: its delimiter, header, decimal mark and gaps."""

import math
import re
from collections import Counter
from itertools import accumulate, chain
from pathlib import Path

import numpy as np

from gridbench.errors import InputError
from gridbench.messages import warn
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
from gridbench.readers.headings import MARKS, fits
from gridbench.readers.point_file import Layout, Limit, PointFile
from gridbench.readers.workbook import is_workbook

_ONLY_NUMBERS = re.compile(r"[\s\d\"',;|.eE+\u2212-]*")
_UNIT = re.compile(r"[^\w#]+|[\[(].*[\])]")
_SUMMARY = re.compile("total|sum|mean|average", re.IGNORECASE)
_TYPICAL_NAME = re.compile(r"\b([fgx]_?[01]|obj_?1|cv\s*$)\b", re.IGNORECASE)
_WORD = re.compile(r'[^\s,;|#%"]+')
_DEBS_HEADING = re.compile(
    r"# of objectives = (\d+), # of constraints = (\d+), # of real_var = (\d+)"
)


def _is_number(cell: str) -> bool:
    return to_float(cell) is not None or to_float(cell, ",") is not None


def _unbracketed(line: str) -> str:
    """Drop the brackets around a row that NumPy or Python printed, but not those of a unit."""
    line = line.strip(" ")
    return line.strip(" []") if line.startswith("[") or "[" not in line else line


def _filled(cells: list[str]) -> int:
    """Count the cells, without the empty ones that a trailing delimiter leaves."""
    count = len(cells)
    while count and not cells[count - 1]:
        count -= 1
    return count


def _delimiter(path: Path, lines: Lines) -> str:
    """Choose the delimiter that best suits the rows of numbers. A title can hold anything."""
    numeric = [(n, line.strip()) for n, line in lines if _ONLY_NUMBERS.fullmatch(line)]
    sample = [(n, line[:2000]) for n, line in numeric[:20] + numeric[-20:] or lines[-20:]]
    text = "\n".join(line for _, line in sample)
    possible = [delimiter for delimiter in ";\t|" if delimiter in text]
    if numeric and any(" " in line and "\t" not in line for _, line in numeric):
        possible = [delimiter for delimiter in possible if delimiter != "\t"]
    if re.search(r"[ \t]", text) and not re.search(r",[ \t]|[ \t],", text):
        possible.append(" ")

    def fit(delimiter: str) -> float:
        rows = [list(filter(None, row.cells)) for row in split_rows(path, sample, delimiter)]
        return sum(sum(map(_is_number, cells)) / len(cells) for cells in rows if cells)

    return max([*possible, ","], key=fit)


def _is_header_of(above: list[str], cells: list[str], last: list[str]) -> bool:
    """Tell whether `cells` are a point with one bad value, right below the columns' names."""
    unlike = sum(_is_number(a) != _is_number(b) for a, b in zip(cells, last, strict=False))
    return unlike <= 1 and _filled(above) == _filled(cells) and not any(map(_is_number, above))


def _first_point(path: Path, rows: list[Row]) -> int:
    """Find the first row of numbers. The rows above it are a title or a header."""
    usual = Counter((_filled(cells), len(cells)) for _, cells in reversed(rows)).most_common(1)
    for index, (_, cells) in enumerate(rows):
        filled = list(filter(None, cells))
        numbers = sum(map(_is_number, filled))
        least, most = usual[0][0]
        is_as_wide = least <= len(cells) and _filled(cells) <= most
        if numbers and (
            numbers == len(filled) or (is_as_wide and 2 * numbers >= min(len(filled), 4))
        ):
            return index
        above = rows[index - 1].cells if index else []
        if numbers and is_as_wide and _is_header_of(above, cells, rows[-1].cells):
            return index
    raise InputError(f"{path}:{rows[-1].line if rows else 1}: the file holds no points")


def _is_pandas_header(path: Path, rows: list[Row], delimiter: str, square: bool) -> bool:
    """Tell whether the first row is 0, 1, ..., as pandas heads columns that have no names.

    That is a guess, since many a front starts with the point (0, 1).
    """
    (line, cells), below = rows[0], rows[1:]
    counted = list(filter(None, cells))
    if not below or len(counted) < 2 or counted != [str(k) for k in range(len(counted))]:
        return False
    if square:
        return len(below) == len(counted)
    if cells.index("0") and below[0].cells[cells.index("0") - 1 : cells.index("0")] != [""]:
        return True  # Above its index.
    if delimiter == " ":
        return False
    if len(counted) == 2 or any(cell.isdigit() for row in below for cell in row.cells):
        warn(
            f"{path}:{line}: {', '.join(counted)} is read as a point. "
            "If these are the columns' names, start the line with #"
        )
        return False
    warn(
        f"{path}:{line}: 0, 1, ... are read as the columns' names. For a point, write 0.0, 1.0, ..."
    )
    return True


def _header(path: Path, above: list[Row], first: Row) -> Row | None:
    """Find the last row above the first point that has a name for each column."""
    count, fitting = _filled(first.cells), []
    has_row_names = first.cells[0].isdigit() or not _is_number(first.cells[0])
    for line, cells in above:
        if has_row_names and 1 < len(cells) == count - 1:  # R leaves out their heading.
            cells = ["", *cells]
        is_wide = len(cells) >= count and _filled(cells) <= len(first.cells)
        least = min(count if cells[0] else count - 1, 2)  # pandas leaves its index unnamed.
        if is_wide and sum(map(bool, cells)) >= least:
            fitting.append(Row(line, cells[: max(count, _filled(cells))]))
    # A row of units may follow the names.
    named = [row for row in fitting if not any(map(_UNIT.fullmatch, row.cells))] or fitting
    header = named[-1] if named else None
    for line, cells in above:
        numeric = [bool(re.match(r"[+-]?\.?\d", cell)) for cell in cells]
        if (numeric[0] or sum(numeric) > 1) and not "".join(cells).isdigit():
            role = "the columns' names" if header and line == header.line else "a title"
            warn(f"{path}:{line}: this line is read as {role}, as it is not all numbers")
    return header


def _names_in(comment: str, count: int) -> list[str]:
    """Read the columns' names from a comment, where NumPy's savetxt puts them: `# x1 f1 f2`."""
    names = _WORD.findall(comment)
    # "# feasible points" is a remark, so a word like that counts only in a list with commas.
    has_mark = re.search("[,;]", comment) and any(fits(name, MARKS) for name in names)
    is_header = len(names) == count and (_TYPICAL_NAME.search(comment) or (count > 2 and has_mark))
    return names if is_header else [""] * count


def _debs_layout(comments: Lines, width: int) -> Layout | None:
    """Read the heading that Deb's NSGA-II in C writes. There a negative constraint is violated."""
    found = next(filter(None, (_DEBS_HEADING.search(line) for _, line in comments)), None)
    if not found:
        return None
    objectives, constraints, variables = accumulate(map(int, found.groups()))
    if variables > width:
        return None
    return Layout(
        objectives=list(range(objectives)),
        variables=list(range(constraints, variables)),
        constraints=dict.fromkeys(range(objectives, constraints), Limit(0, math.inf)),
    )


def _warn_of_thousands_points(path: Path, rows: list[Row]) -> None:
    """Warn of 3.000 among whole numbers. Where semicolons separate, a point often groups digits."""
    dotted = ((row.line, cell) for row in rows for cell in row.cells if "." in cell)
    first = next(dotted, None)
    if not first or not any(cell.isdigit() for row in rows for cell in row.cells):
        return
    if all(re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", cell) for _, cell in chain([first], dotted)):
        warn(
            f"{path}:{first[0]}: '{first[1]}' is read with a decimal point. "
            "If it marks thousands, remove it"
        )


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
        warn(
            f"{path}:{cells[0][0]}: '{cells[0][1]}' is read with a decimal comma. "
            "If it marks thousands, remove it"
        )
        return ","
    return mark


def read_text_points(path: Path, square: bool = False) -> PointFile:
    """Read a text file or a workbook. `square` says that it has as many rows as columns."""
    lines, comments = read_lines(path)
    lines = [(n, bare) for n, line in lines if not is_blank(bare := _unbracketed(line))]
    delimiter = _delimiter(path, lines)
    rows = list(split_rows(path, lines, delimiter))
    start = _first_point(path, rows)
    if _is_pandas_header(path, rows[start:], delimiter, square):
        start += 1
    above, first = rows[:start], rows[start]
    header, comment = _header(path, above, first), dict(comments).get(first.line - 1, "")
    names = header.cells if header else _names_in(comment, _filled(first.cells))
    # Files joined end to end repeat their header, which then counts as a gap.
    repeats = {row.line for row in rows[start:] if header and row.cells[: len(names)] == names}
    rows = [row for row in rows[start:] if row.line not in repeats]
    if len(rows) > 1 and _SUMMARY.fullmatch(rows[-1].cells[0]):
        line, cells = rows.pop()
        warn(f"{path}:{line}: the row '{cells[0]}' is left out. To keep it, rename it")
    width = len(names)
    for line, cells in rows:
        if len(cells) < width or any(cells[width:]):
            count = _filled(cells)
            raise InputError(f"{path}:{line}: {count} values, but line {first.line} has {width}")
    numbers = np.array([row.line for row in rows])
    blocks = numbers - np.searchsorted([n for n, _ in lines if n not in repeats], numbers)
    table = np.array([row.cells[:width] for row in rows], dtype=object)
    mark, layout = _mark(path, rows), _debs_layout(comments, width)
    if delimiter == ";" and mark == "." and not is_workbook(path):
        _warn_of_thousands_points(path, rows)
    return PointFile(
        path, names, table, numbers, blocks, mark, layout=layout, comment=_WORD.findall(comment)
    )
