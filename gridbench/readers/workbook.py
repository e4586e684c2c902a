"""Excel workbooks, as the text that the other readers take."""

import csv
import io
import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from gridbench.errors import InputError
from gridbench.messages import warn
from gridbench.readers.limits import MAX_VALUES, check_size

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm")
_OTHER_SUFFIXES = (".xls", ".xlsb", ".ods")
_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def is_workbook(path: Path) -> bool:
    """Tell by its content whether a file is a workbook. Tools often name plain text .xls."""
    try:
        if not path.is_file():  # A pipe can be read only once.
            return False
        with path.open("rb") as file:
            if file.read(4) not in _STARTS:
                return False
            if path.suffix.lower() in (*WORKBOOK_SUFFIXES, *_OTHER_SUFFIXES):
                return True
            return "xl/workbook.xml" in zipfile.ZipFile(file).namelist()
    except Exception:  # The reader of its real kind will name the damage.
        return False


def _text(value: object) -> str:
    """Write a cell on one line, with plain spaces."""
    return "" if value is None else " ".join(str(value).split())


def _rows(path: Path, values: Any, formulas: Any) -> Iterator[list[str]]:
    """Read a sheet from its two views, which hold the formulas' values and their text."""
    values.reset_dimensions()  # Some programs state a wrong size.
    formulas.reset_dimensions()
    width = 0
    for number, (row, written) in enumerate(zip(values.rows, formulas.rows, strict=True), 1):
        for cell, formula in zip(row, written, strict=True):
            if formula.data_type == "f" and cell.value is None and cell.data_type != "str":
                raise InputError(
                    f"{path}: the formula in {formula.coordinate} has no stored value. "
                    "Open the workbook in a spreadsheet program, and save it"
                )
        cells = [_text(cell.value) for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        width = max(width, len(cells))
        if number * width > MAX_VALUES:
            raise InputError(f"{path}: the sheet is over the limit of {MAX_VALUES:,} values")
        yield cells


def _filled_sheets(path: Path) -> dict[str, list[list[str]]]:
    """Read the visible sheets that hold a digit, which leaves out most sheets of notes."""
    try:
        from openpyxl import load_workbook  # type: ignore[import-untyped, unused-ignore]
    except ImportError:
        raise InputError(
            f"{path}: reading a workbook needs the extra `excel`. "
            "Install it with `pip install openpyxl`, or save the sheet as CSV"
        ) from None
    with path.open("rb") as file, warnings.catch_warnings(action="ignore"):
        check_size(path, sum(member.file_size for member in zipfile.ZipFile(file).infolist()))
        books = [load_workbook(file, read_only=True, data_only=only) for only in (True, False)]
        sheets = {
            values.title: list(_rows(path, values, books[1][values.title]))
            for values in books[0].worksheets
            if values.sheet_state == "visible"
        }
    return {name: rows for name, rows in sheets.items() if _rows_with_digits(rows)}


def _rows_with_digits(rows: list[list[str]]) -> int:
    return sum(any(cell.lstrip("'+-.\u2212")[:1].isdigit() for cell in row) for row in rows)


def workbook_text(path: Path) -> str:
    """Return the first sheet with numbers as delimited text, whose lines are the sheet's rows."""
    if path.suffix.lower() in _OTHER_SUFFIXES:
        raise InputError(f"{path}: this kind of workbook is not read. Save it as .xlsx or CSV")
    try:
        sheets = _filled_sheets(path)
    except InputError:
        raise
    except Exception as error:  # The library raises all kinds.
        cause = str(error)[:200]
        raise InputError(f"{path}: the workbook is damaged or has a password: {cause}") from None
    if not sheets:
        raise InputError(f"{path}: no sheet of the workbook holds numbers")
    first, *others = sheets
    if others:
        warn(
            f"{path}: only the sheet '{first}' is read, and not {', '.join(map(repr, others))}. "
            "Save each of those as a file of its own"
        )
    text, width = io.StringIO(), max(map(len, sheets[first]))
    writer = csv.writer(text, delimiter=";", lineterminator="\n")
    writer.writerows(row + [""] * (width - len(row)) for row in sheets[first])
    return text.getvalue()
