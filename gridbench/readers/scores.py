"""CSV files of scores: runs.csv, and other tools', with a row per run or per run and indicator."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from gridbench.errors import InputError
from gridbench.indicators.catalog import INDICATORS
from gridbench.messages import warn
from gridbench.names import find
from gridbench.readers import headings
from gridbench.readers.delimited import (
    Lines,
    Row,
    decimal_mark,
    is_ambiguous,
    read_lines,
    split_rows,
    to_float,
    to_truth,
)
from gridbench.readers.indicator_names import FEASIBLE_SHARE, indicator_column
from gridbench.readers.point_file import some_of
from gridbench.setup_id import RUN, SETUP, STATUS

# For each column that is no score, the headings that can mean it. The first that is there does.
_HEADINGS = {
    **{name: headings.LABELS[name].split("|") for name in SETUP},
    "seed": headings.LABELS["run"].split("|"),
    "evaluations": ["evaluations"],
    "feasible": [headings.FEASIBLE, headings.INFEASIBLE],
    "discarded": ["discarded"],
}
_LONG = [("indicatorname", "indicatorvalue"), ("indicator", "value"), ("metric", "value")]
_WORST_STATUS = {"feasible": "all", "discarded": "max"}
_COUNT = re.compile(r"(\d{1,3}([.,]0*)?)?")
_MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "none", "-"}
_MEAN_AND_DEVIATION = re.compile(r"\d ?(\([\d.,]+(e[+-]?\d+)?\)|\u00b1 ?\d)", re.IGNORECASE)


class _Column(NamedTuple):
    """A column of a file, with all that a message about one of its cells needs."""

    path: Path
    heading: str
    cells: Sequence[str]
    rows: Sequence[Row]

    def error(self, row: int, cause: str) -> InputError:
        return InputError(f"{self.path}:{self.rows[row].line}: {cause}")

    def is_not(self, row: int, kind: str) -> InputError:
        return self.error(row, f"{self.heading} is '{self.cells[row]}', which is not {kind}")


def _roles(header: Sequence[str]) -> dict[int, str]:
    """Find the columns that name a run or give its status, and return their names in runs.csv."""
    roles: dict[int, str] = {}
    for name, patterns in _HEADINGS.items():
        found = ([k for k, cell in enumerate(header) if headings.fits(cell, p)] for p in patterns)
        roles |= dict.fromkeys(next(filter(None, found), ()), name)
    return roles


def _no_comments(path: Path, header: Row, comments: Lines, delimiter: str) -> Lines:
    """Return the comments that are really rows, whose first label starts with # or %.

    That is certain only in runs.csv, which has no comments. Elsewhere they get a warning.
    """
    full = [
        (number, line)
        for number, line in comments
        if number > header.line
        and (cells := next(split_rows(path, [(number, line)], delimiter)).cells) != header.cells
        and len(cells) == len(header.cells)
        and any(map(str.isdigit, cells))
    ]
    if header.cells[: len(RUN)] == RUN:
        return full
    if full:
        warn(
            f"{path}: comments that look like runs are left out: line "
            f"{some_of([number for number, _ in full])}. To keep them, put the column of runs first"
        )
    return []


def _find_header(path: Path) -> tuple[Row, list[Row]]:
    lines, comments = read_lines(path)
    for start in range(min(len(lines), 20)):
        for delimiter in ",;\t| ":
            header = next(split_rows(path, lines[start : start + 1], delimiter))
            if {"algorithm", "problem"} <= set(_roles(header.cells).values()):
                below = lines[start + 1 :] + _no_comments(path, header, comments, delimiter)
                return header, list(split_rows(path, sorted(below), delimiter))
    if summary := next((n for n, line in lines[:20] if _MEAN_AND_DEVIATION.search(line)), None):
        raise InputError(
            f"{path}:{summary}: this is a table of means and deviations, as PlatEMO exports. It "
            "lacks the single runs, which tests and ranks need. Name PlatEMO's Data folder "
            "instead, or a file with a row per run"
        )
    raise InputError(
        f"{path}:{lines[0][0] if lines else 1}: no header with the columns algorithm and problem. "
        "A scores file has those, seed (or run), and a column per indicator"
    )


def _cells(column: int, rows: list[Row]) -> set[str]:
    return {row.cells[column] for row in rows if column < len(row.cells)}


def _names(path: Path, header: Row, rows: list[Row]) -> list[str]:
    """Return each column's name in runs.csv. It is empty for a column that is not read.

    A heading such as m or infeasible has its special meaning only if the cells allow it.
    """
    roles, names = _roles(header.cells), []
    for column, cell in enumerate(header.cells):
        name = roles.get(column) or indicator_column(cell)
        if name == "feasible" and not find(cell, [name]):
            name = cell if None in map(to_truth, _cells(column, rows)) else name
        elif headings.fits(cell, "run") and column not in roles:  # The seed stands beside it.
            name = ""
        elif headings.fits(cell, "m") and "objectives" not in roles.values():
            name = "objectives" if all(map(_COUNT.fullmatch, _cells(column, rows))) else cell
        names.append(name)
    for name in filter(None, names):
        if names.count(name) > 1:
            raise InputError(f"{path}:{header.line}: two columns are named '{name}'")
    if "seed" not in names:
        raise InputError(f"{path}:{header.line}: there is no column seed (or run)")
    return names


def _numbers(name: str, column: _Column, mark: str) -> np.ndarray | None:
    """Read a column of scores. None if it is a column of remarks."""
    cells = column.cells
    try:
        if mark == "." and "_" not in "".join(cells):
            return np.array(cells, dtype=np.float64)
    except ValueError:
        pass
    values = [math.nan if cell.casefold() in _MISSING else to_float(cell, mark) for cell in cells]
    may_be_remarks = name not in INDICATORS or (name == "time" and None in values)
    if may_be_remarks and not any(v is not None and v == v for v in values):
        return None
    if None in values:
        raise column.is_not(values.index(None), "a number")
    if mark == "." and not any("." in cell for cell in cells):
        for row, cell in enumerate(cells):
            if is_ambiguous(cell):
                cause = f"'{cell}' could have a decimal comma or thousands. Use a point"
                raise column.error(row, cause)
    return np.array(values)


def _wholes(column: _Column, mark: str, if_empty: str = "0") -> list[int]:
    """Read whole numbers exactly, as a seed can be too long for a float."""
    wholes = []
    for row, cell in enumerate(column.cells):
        is_plain = cell.isascii() and cell.isdigit() and len(cell) < 20
        value = int(cell) if is_plain else to_float(cell or if_empty, mark)
        if value is None or not 0 <= value < 2**63 or value != int(value):
            raise column.is_not(row, "a whole number")
        wholes.append(int(value))
    return wholes


def _feasible(column: _Column) -> list[bool]:
    spellings = {cell: to_truth(cell) for cell in set(column.cells)}
    truths = [spellings[cell] for cell in column.cells]
    if None in truths:
        raise column.is_not(truths.index(None), "true or false")
    meaning = not headings.fits(column.heading, headings.INFEASIBLE)
    return [truth == meaning for truth in truths]


def _one_spelling(labels: Sequence[str]) -> list[str]:
    """Give labels that differ only in how Unicode encodes their letters the first one's form."""
    first: dict[str, str] = {}
    return [first.setdefault(unicodedata.normalize("NFKC", label), label) for label in labels]


def _widened(long: pd.DataFrame, names: _Column) -> pd.DataFrame:
    """Turn a row per run and indicator, as in jMetal's summary, into a row per run."""
    written, run = list(dict.fromkeys(names.cells)), [*SETUP, "seed"]
    spelled = dict(zip(written, map(indicator_column, _one_spelling(written)), strict=True))
    if taken := [name for name in written if not name or find(name, [*RUN, *STATUS, "run"])]:
        raise names.error(names.cells.index(taken[0]), f"'{taken[0]}' cannot name an indicator")
    long = long.assign(indicator=[spelled[name] for name in names.cells])
    if (repeated := long.duplicated([*run, "indicator"]).to_numpy()).any():
        row = int(repeated.argmax())
        raise names.error(row, f"this run's {names.cells[row]} is listed twice")
    wide = long[RUN].drop_duplicates(run)
    for name, scores in long.groupby("indicator", sort=False):
        column = scores[[*run, "value"]].rename(columns={"value": name})
        wide = wide.merge(column, how="left", on=run)
    if status := {name: how for name, how in _WORST_STATUS.items() if name in long}:
        wide = wide.merge(long.groupby(run, as_index=False).agg(status), how="left", on=run)
    return wide


def _columns(path: Path, header: Row, rows: list[Row]) -> dict[str, _Column]:
    """Split the rows into the columns that are read, under their names in runs.csv."""
    names, width = _names(path, header, rows), len(header.cells)
    if not rows:
        raise InputError(f"{path}:{header.line}: there are no runs below the header")
    least = max(column for column, name in enumerate(names) if name in RUN) + 1
    for line, cells in rows:
        if len(cells) != width:
            if len(cells) < least or any(cells[width:]):
                raise InputError(f"{path}:{line}: {len(cells)} values, but the header has {width}")
            cells[:] = (cells + [""] * width)[:width]
    by_column = zip(
        names, header.cells, zip(*(row.cells for row in rows), strict=True), strict=True
    )
    return {name: _Column(path, heading, cells, rows) for name, heading, cells in by_column if name}


def _labels(columns: dict[str, _Column], mark: str, is_studys: bool) -> dict[str, Any]:
    """Read the columns `RUN`. A study's labels must stay as its manifest has them."""
    blank = columns["seed"]._replace(cells=("",) * len(columns["seed"].cells))
    table: dict[str, Any] = {}
    for name in RUN:
        column = columns.get(name, blank)
        if name in ("problem", "algorithm"):
            if "" in column.cells:
                raise column.error(column.cells.index(""), f"the {name} is empty")
            table[name] = list(column.cells) if is_studys else _one_spelling(column.cells)
        elif name == "setting":
            table[name] = list(column.cells)
        else:
            table[name] = _wholes(column, mark, if_empty="" if name == "seed" else "0")
    return table


def _with_violations(path: Path, frame: pd.DataFrame, names: Iterable[str]) -> pd.DataFrame:
    """Mark the runs whose share of feasible solutions is 0, and warn of other such columns."""
    if "feasible" in frame:
        return frame
    if share := find(FEASIBLE_SHARE, frame.columns):
        return frame.assign(feasible=frame[share] != 0) if (frame[share] == 0).any() else frame
    marks = f"{headings.VERDICT}|{headings.ABOUT_CONSTRAINTS}"
    if alike := [name for name in names if headings.fits(name, marks)]:
        warn(
            f"{path}: {some_of(alike)} may mark infeasible runs, but every run counts as feasible. "
            "To rank such runs last, add a column feasible with true or false"
        )
    return frame


def read_scores(path: Path, repeats: bool = False) -> pd.DataFrame:
    """Read a file of scores into the columns `RUN`, then the indicators, then any of `STATUS`.

    Unknown objectives and evaluations are 0, and a missing score is NaN. A run may have several
    rows only with `repeats`, as in a trajectory.
    """
    header, rows = _find_header(path)
    rows = [row for row in rows if row.cells != header.cells]  # Files joined end to end.
    columns = _columns(path, header, rows)
    scored = {name: column for name, column in columns.items() if name not in (*RUN, *STATUS)}
    long = next((found for pair in _LONG if all(found := [find(n, scored) for n in pair])), None)
    if long:
        scored = {"value": columns[long[1] or ""]}
    mark = decimal_mark(cell for column in scored.values() for cell in column.cells)
    table = _labels(columns, mark, is_studys=header.cells[: len(RUN)] == RUN)
    for name, column in scored.items():
        if (values := _numbers(name, column, mark)) is not None:
            table[name] = values
    if len(table) == len(RUN):
        raise InputError(f"{path}:{header.line}: there is no column of scores")
    if "feasible" in columns:
        table["feasible"] = _feasible(columns["feasible"])
    if "discarded" in columns:
        table["discarded"] = _wholes(columns["discarded"], mark)
    frame = pd.DataFrame(table)
    if long:
        frame = _widened(frame, columns[long[0] or ""])
        if find("executionid", header.cells) and "igd" in frame:
            warn(
                f"{path}: jMetal's IGD can be the root of the summed squares over their number, "
                "far below the mean distance. `gridbench score` on its FUN files gives the mean"
            )
    elif not repeats and (repeated := frame.duplicated([*SETUP, "seed"]).to_numpy()).any():
        cause = "this run is listed twice. Add a column objectives or setting to tell them apart"
        raise InputError(f"{path}:{rows[repeated.argmax()].line}: {cause}")
    return _with_violations(path, frame, dict.fromkeys([*columns, *frame.columns]))
