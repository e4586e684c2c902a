"""CSV files of scores: runs.csv, and other tools', with a row per run or per run and indicator."""

import csv
import io
import math
import unicodedata
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from gridbench.errors import InputError
from gridbench.indicators.catalog import INDICATORS
from gridbench.messages import warn
from gridbench.names import find, natural_key
from gridbench.readers.delimited import (
    Lines,
    Row,
    decimal_mark,
    is_ambiguous,
    read_lines,
    split_rows,
    to_float,
)
from gridbench.readers.point_file import some_of

SETUP = ["problem", "objectives", "setting", "algorithm"]
RUN = [*SETUP, "seed", "evaluations"]
STATUS = ["feasible", "discarded"]
"""Columns after the indicators, in the studies that need them. They are no scores."""

_SYNONYMS = {"run": "seed", "m": "objectives", "hypervolume": "hv", "executionid": "seed"}
_LONG = [("indicatorname", "indicatorvalue"), ("indicator", "value"), ("metric", "value")]
_MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "none", "-"}
_TRUTHS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def runs_csv(indicators: Iterable[str], rows: Iterable[Sequence[Any]]) -> str:
    """Sorted, and at full precision. Each row starts with the columns of `RUN`."""
    order = {}

    def key(row: Sequence[Any]) -> tuple[Any, ...]:
        cell = tuple(row[:4])
        if cell not in order:
            order[cell] = (
                natural_key(row[0]),
                row[1],
                natural_key(row[2]),
                natural_key(row[3]),
                cell,
            )
        return order[cell], row[4], row[5]

    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow([*RUN, *indicators])
    writer.writerows(map(_cell, row) for row in sorted(rows, key=key))
    return text.getvalue()


def _cell(value: Any) -> Any:
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    return value if value == value else ""  # NaN is a missing score.


def runs_frame(indicators: Iterable[str], rows: Sequence[Sequence[Any]]) -> pd.DataFrame:
    return pd.DataFrame(rows, columns=[*RUN, *indicators])


def column_name(heading: str) -> str:
    name = find(heading, [*RUN, *STATUS, *INDICATORS, *_SYNONYMS]) if heading else None
    return _SYNONYMS.get(name, name) if name else heading


def _no_comments(path: Path, header: Row, comments: Lines, delimiter: str) -> Lines:
    """A row whose first label starts with # or % looks like a comment. runs.csv has none."""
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
            if {"algorithm", "problem"} <= set(map(column_name, header.cells)):
                below = lines[start + 1 :] + _no_comments(path, header, comments, delimiter)
                return header, list(split_rows(path, sorted(below), delimiter))
    raise InputError(
        f"{path}:{lines[0][0] if lines else 1}: no header with the columns algorithm and problem. "
        "A scores file has those, seed (or run), and a column per indicator"
    )


def _names(path: Path, header: Row) -> list[str]:
    names = [column_name(cell) for cell in header.cells]
    if {"seed", "run"} <= {cell.casefold() for cell in header.cells}:
        names = [
            "" if cell.casefold() == "run" else n
            for n, cell in zip(names, header.cells, strict=True)
        ]
    for name in filter(None, names):
        if names.count(name) > 1:
            raise InputError(f"{path}:{header.line}: two columns are named '{name}'")
    if "seed" not in names:
        raise InputError(f"{path}:{header.line}: there is no column seed (or run)")
    return names


def _numbers(
    path: Path, name: str, cells: Sequence[str], rows: list[Row], mark: str
) -> np.ndarray | None:
    """None for a column of remarks."""
    try:
        if mark == "." and "_" not in "".join(cells):
            return np.array(cells, dtype=np.float64)
    except ValueError:
        pass
    values = [math.nan if cell.casefold() in _MISSING else to_float(cell, mark) for cell in cells]
    may_be_remarks = name not in INDICATORS or (name == "time" and None in values)
    if may_be_remarks and not any(v is not None and v == v for v in values):
        return None
    for row, cell, value in zip(rows, cells, values, strict=True):
        if value is None:
            raise InputError(f"{path}:{row.line}: {name} is '{cell}', which is not a number")
        if (
            mark == "."
            and name not in RUN
            and is_ambiguous(cell)
            and not any("." in c for c in cells)
        ):
            raise InputError(
                f"{path}:{row.line}: '{cell}' could have a decimal comma or thousands. Use a point"
            )
    return np.array(values)


def _whole(path: Path, name: str, cells: Sequence[str], rows: list[Row], mark: str) -> list[int]:
    """Exact, as a seed can be too long for a float."""
    wholes = []
    for row, cell in zip(rows, cells, strict=True):
        value = (
            int(cell)
            if cell.isascii() and cell.isdigit() and len(cell) < 20
            else to_float(cell or "0" * (name != "seed"), mark)
        )
        if value is None or not 0 <= value < 2**63 or value != int(value):
            raise InputError(f"{path}:{row.line}: {name} is '{cell}', which is not a whole number")
        wholes.append(int(value))
    return wholes


def _truths(path: Path, name: str, cells: Sequence[str], rows: list[Row]) -> list[bool]:
    for row, cell in zip(rows, cells, strict=True):
        if cell.casefold() not in _TRUTHS:
            raise InputError(f"{path}:{row.line}: {name} is '{cell}', which is not true or false")
    return [_TRUTHS[cell.casefold()] for cell in cells]


def _one_spelling(labels: Sequence[str]) -> list[str]:
    """Labels that differ only in how Unicode encodes their letters take the first one's form."""
    first: dict[str, str] = {}
    return [first.setdefault(unicodedata.normalize("NFKC", label), label) for label in labels]


def _widened(path: Path, long: pd.DataFrame, names: Sequence[str], rows: list[Row]) -> pd.DataFrame:
    """From a row per run and indicator, as in jMetal's summary, to a row per run."""
    spelled = {name: column_name(name) for name in set(names)}
    long = long.assign(indicator=[spelled[name] for name in names])
    for row in np.flatnonzero(long["indicator"].isin(["", *RUN, *STATUS]))[:1]:
        raise InputError(f"{path}:{rows[row].line}: '{names[row]}' cannot name an indicator")
    for row in np.flatnonzero(long.duplicated([*SETUP, "seed", "indicator"]))[:1]:
        raise InputError(f"{path}:{rows[row].line}: this run's {names[row]} is listed twice")
    wide = long[RUN].drop_duplicates([*SETUP, "seed"])
    for name, scores in long.groupby("indicator", sort=False):
        column = scores[[*SETUP, "seed", "value"]].rename(columns={"value": name})
        wide = wide.merge(column, how="left", on=[*SETUP, "seed"])
    return wide


def read_scores(path: Path, repeats: bool = False) -> pd.DataFrame:
    """The columns of `RUN`, then the indicators. Unknown objectives and evaluations are 0.

    A missing score is NaN. A run may have several rows only with `repeats`, as in a trajectory.
    """
    header, rows = _find_header(path)
    names, width = _names(path, header), len(header.cells)
    rows = [row for row in rows if row.cells != header.cells]  # Files joined end to end.
    if not rows:
        raise InputError(f"{path}:{header.line}: there are no runs below the header")
    least = max(column for column, name in enumerate(names) if name in RUN) + 1
    for line, cells in rows:
        if len(cells) != width:
            if len(cells) < least or any(cells[width:]):
                raise InputError(f"{path}:{line}: {len(cells)} values, but the header has {width}")
            cells[:] = (cells + [""] * width)[:width]
    columns = dict(zip(names, zip(*(row.cells for row in rows), strict=True), strict=True))
    columns.pop("", None)
    long = next((found for pair in _LONG if all(found := [find(n, columns) for n in pair])), None)
    if long:
        indicators, scores = (columns[name or ""] for name in long)
        columns = {name: columns[name] for name in RUN if name in columns} | {"value": scores}
    scored = [name for name in columns if name not in (*RUN, *STATUS)]
    mark = decimal_mark(cell for name in scored for cell in columns[name])
    blank = ("",) * len(rows)
    table: dict[str, Any] = {}
    for name in RUN:
        column = columns.get(name, blank)
        if name in ("problem", "algorithm") and "" in column:
            raise InputError(f"{path}:{rows[column.index('')].line}: the {name} is empty")
        is_text = name in ("problem", "setting", "algorithm")
        table[name] = list(column) if is_text else _whole(path, name, column, rows, mark)
    if header.cells[: len(RUN)] != RUN:  # A study's labels must stay as its manifest has them.
        table |= {name: _one_spelling(table[name]) for name in ("problem", "algorithm")}
    for name in scored:
        if (values := _numbers(path, name, columns[name], rows, mark)) is not None:
            table[name] = values
    if len(table) == len(RUN):
        raise InputError(f"{path}:{header.line}: there is no column of scores")
    if "feasible" in columns:
        table["feasible"] = _truths(path, "feasible", columns["feasible"], rows)
    if "discarded" in columns:
        table["discarded"] = _whole(path, "discarded", columns["discarded"], rows, mark)
    frame = pd.DataFrame(table)
    if long:
        if find("executionid", header.cells) and "igd" in map(column_name, set(indicators)):
            warn(
                f"{path}: jMetal's IGD can be the root of the summed squares over their number, "
                "far below the mean distance. `gridbench score` on its FUN files gives the mean"
            )
        return _widened(path, frame, indicators, rows)
    repeated = frame.duplicated([*SETUP, "seed"]).to_numpy()
    if repeated.any() and not repeats:
        cause = "this run is listed twice. Add a column objectives or setting to tell them apart"
        raise InputError(f"{path}:{rows[repeated.argmax()].line}: {cause}")
    return frame
