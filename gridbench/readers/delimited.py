"""Rows of cells from text, whichever tool or spreadsheet wrote it."""

import csv
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from gridbench.errors import InputError
from gridbench.files import read_text

MAX_BYTES = 2**28
MAX_LINES = 10**7
MAX_VALUES = 5 * 10**7

_NUMBER = re.compile(
    r"[+-]?((\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?|inf|infinity|nan)", re.IGNORECASE | re.ASCII
)
_SPREADSHEET_ERROR = r"#(DIV/0!|N/A|NAME\?|NULL!|NUM!|REF!|VALUE!)"
_BLANK = re.compile(r"""[\s,;"|]*$|"?sep=.?"?$""")
_COMMENT = re.compile(rf'\s*"?(?!{_SPREADSHEET_ERROR})(#|%|//)')
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}([, ']\d{3})+(\.\d*)?"),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}([. ']\d{3})+(,\d*)?"),
}


Lines = list[tuple[int, str]]


class Row(NamedTuple):
    line: int
    cells: list[str]


def is_blank(line: str) -> bool:
    """Also an empty row of a spreadsheet, and Excel's `sep=` line."""
    return bool(_BLANK.match(line))


def read_lines(path: Path) -> tuple[Lines, Lines]:
    """The numbered lines that are not blank: those of content, and the comments."""
    text = read_text(path, MAX_BYTES)
    values = max(*map(text.count, ",;\t|"), text.count(" ") - 2 * text.count("  "))  # At least.
    if text.count("\n") > MAX_LINES or values > MAX_VALUES:
        raise InputError(
            f"{path}: the file is over the limit of {MAX_LINES:,} lines or {MAX_VALUES:,} values"
        )
    content: Lines = []
    comments: Lines = []
    for number, line in enumerate(text.split("\n"), 1):
        if not is_blank(line):
            (comments if _COMMENT.match(line) else content).append((number, line))
    return content, comments


def split_rows(path: Path, lines: Lines, delimiter: str) -> Iterator[Row]:
    """A space as the delimiter means any run of white space."""
    texts = (" ".join(line.split()) if delimiter == " " else line for _, line in lines)
    reader = csv.reader((f"{text}\n" for text in texts), delimiter=delimiter, skipinitialspace=True)
    start = 0
    try:
        for cells in reader:
            yield Row(lines[start][0], [cell.strip().replace("\n", " ") for cell in cells])
            start = reader.line_num
    except csv.Error as error:
        raise InputError(f"{path}:{lines[start][0]}: {error}") from None


def decimal_mark(cells: Iterator[str]) -> str:
    """A comma if some number can only be read with one, and else a point."""
    with_comma = [cell for cell in cells if "," in cell]
    only_so = (
        to_float(cell, ",") is not None and to_float(cell, ".") is None for cell in with_comma
    )
    return "," if any(only_so) else "."


def is_ambiguous(cell: str) -> bool:
    """Whether the comma could be either mark, as in 1,234."""
    return "," in cell and to_float(cell, ",") is not None and to_float(cell, ".") is not None


def to_float(cell: str, mark: str = ".") -> float | None:
    cell = cell.replace("\u2212", "-").removeprefix("'")
    if _GROUPED[mark].fullmatch(cell):
        cell = re.sub(r"[^\d+-]", lambda found: mark * (found[0] == mark), cell)
    cell = cell.replace(mark, ".")
    return float(cell) if _NUMBER.fullmatch(cell) else None
