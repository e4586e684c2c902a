"""Rows of cells from text, whichever tool or spreadsheet wrote it."""

import csv
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from gridbench.errors import InputError
from gridbench.files import read_text
from gridbench.readers.limits import MAX_BYTES, MAX_LINES, MAX_VALUES
from gridbench.readers.workbook import is_workbook, workbook_text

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
# The minus sign, and the full-width characters of East Asian keyboards.
_PLAIN = {0x2212: ord("-")} | {code + 0xFEE0: code for code in range(0x21, 0x7F)}
_TRUTHS = {"true": True, "yes": True, "false": False, "no": False}

Lines = list[tuple[int, str]]


class Row(NamedTuple):
    line: int
    cells: list[str]


def is_blank(line: str) -> bool:
    """Tell whether a line is empty, a spreadsheet's empty row, or Excel's `sep=` line."""
    return bool(_BLANK.match(line))


def read_lines(path: Path) -> tuple[Lines, Lines]:
    """Read a text file or a workbook as numbered lines: those of content, and the comments."""
    text = workbook_text(path) if is_workbook(path) else read_text(path, MAX_BYTES)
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
    """Split lines into cells. A space as the delimiter means any run of white space."""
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
    """Return a comma if some number can only be read with one, and else a point."""
    with_comma = [cell for cell in cells if "," in cell]
    only_so = (
        to_float(cell, ",") is not None and to_float(cell, ".") is None for cell in with_comma
    )
    return "," if any(only_so) else "."


def is_ambiguous(cell: str) -> bool:
    """Tell whether the comma could be either mark, as in 1,234."""
    return "," in cell and to_float(cell, ",") is not None and to_float(cell, ".") is not None


def to_float(cell: str, mark: str = ".") -> float | None:
    cell = (cell if cell.isascii() else cell.translate(_PLAIN)).removeprefix("'")
    if _GROUPED[mark].fullmatch(cell):
        cell = re.sub(r"[^\d+-]", lambda found: mark if found[0] == mark else "", cell)
    cell = cell.replace(mark, ".")
    return float(cell) if _NUMBER.fullmatch(cell) else None


def to_truth(cell: str) -> bool | None:
    """Read true or false, yes or no, 1 or 0. None for any other text."""
    number = to_float(cell, "," if "," in cell else ".")
    return bool(number) if number in (0, 1) else _TRUTHS.get(cell.casefold())
