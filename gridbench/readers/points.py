"""A file of points in any format, with what the files beside it say of them."""

import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from gridbench.arrays import Floats
from gridbench.errors import InputError
from gridbench.messages import warn
from gridbench.readers import headings
from gridbench.readers.binary import read_binary_points
from gridbench.readers.columns import NO_CONSTRAINTS, ColumnRequest, choose_columns, split_condition
from gridbench.readers.delimited import read_lines, split_rows
from gridbench.readers.exports import EXPORT_FILE, exported_run
from gridbench.readers.feasibility import feasible_rows
from gridbench.readers.file_names import constraint_partners, possible_constraint_files
from gridbench.readers.point_file import Layout, Limit, PointFile, some_of
from gridbench.readers.text import read_text_points


class Points(NamedTuple):
    values: Floats
    lines: list[int]
    """The line of each row in the file. An array's rows count from 1."""


def _read(path: Path) -> PointFile:
    return read_binary_points(path) or read_text_points(path)


def _with_exported_layout(file: PointFile) -> PointFile:
    if not (run := exported_run(file.path)):
        return file
    if not any(file.names) and (comments := read_lines(file.path)[1]):  # As "% loss" looks.
        names = next(split_rows(file.path, comments, ",")).cells
        file = replace(file, names=names) if len(names) == len(file.names) else file
    places = {name: column for column, name in enumerate(file.names)}
    if missing := [name for name in run.objective_columns if name.strip() not in places]:
        warn(
            f"{file.path} lacks the column {some_of(missing)}, so what {EXPORT_FILE} says of its "
            "columns and directions is not used"
        )
        return file
    objectives, variables, constraints = (
        [places[name.strip()] for name in names if name.strip() in places]
        for names in (run.objective_columns, run.variable_columns, run.constraint_columns)
    )
    maximised = [k for k, higher in zip(objectives, run.maximize, strict=True) if higher]
    layout = Layout(objectives, variables, dict.fromkeys(constraints, Limit()), maximised)
    return replace(file, layout=layout)


def _table_beside(file: PointFile, path: Path, name: str) -> PointFile | None:
    """Read a file of constraints, and call all its columns `name`. None if its rows do not fit."""
    table, rows = _read(path), len(file.lines)
    if table.cells.shape == (1, rows):
        table = replace(table, cells=table.cells.T, names=[""], lines=table.lines.repeat(rows))
    if len(table.cells) != rows or table.matching(headings.OBJECTIVE):
        return None
    labels = table.matching(headings.BOOKKEEPING)
    kept = [k for k, own in enumerate(table.names) if own or not any(table.names)]
    kept = [k for k in kept if k not in labels]
    return replace(table, cells=table.cells[:, kept], names=[name] * len(kept), blocks=file.blocks)


def named_constraint_files(path: Path, words: Sequence[str]) -> dict[str, Path]:
    """Return the words of `--constraints` that name a file: beside `path`, or else from here."""
    files = {}
    for name, _ in map(split_condition, words):
        found = list(filter(os.path.isfile, (path.parent / name, Path(name))))
        if found and Path(name).suffix:
            files[name] = found[0]
    return files


def _warn_of_ignored_files(file: PointFile) -> None:
    for path in possible_constraint_files(file.path):
        with suppress(InputError):  # It was not asked for, so it need not be readable.
            if _table_beside(file, path, path.name):
                warn(
                    f"{path} may mark infeasible solutions of {file.path}, but is ignored. "
                    f"`gridbench score` takes it as --constraints {path.name}"
                )


def _with_constraint_files(file: PointFile, words: Sequence[str]) -> PointFile:
    named, tables = named_constraint_files(file.path, words), []
    for name, path in (named or constraint_partners(file.path)).items():
        cause = f"{path} does not have a row of constraints for each row of {file.path}"
        if table := _table_beside(file, path, name):
            tables.append(table)
        elif named:
            raise InputError(cause)
        else:
            warn(f"{cause}, so it is ignored")
    if not tables and not words:
        _warn_of_ignored_files(file)
    return replace(file, beside=(*file.beside, *tables))


def read_point_file(path: Path, constraints: Sequence[str] = ()) -> PointFile:
    """Read a file of any format. `constraints` are the words of `--constraints`."""
    file = _with_exported_layout(_read(path))
    if file.layout or NO_CONSTRAINTS in constraints:
        return file
    return _with_constraint_files(file, constraints)


def filled_rows(file: PointFile, columns: list[int]) -> PointFile:
    """Leave out the rows that are empty in all these columns, as failed evaluations are."""
    empty = (file.cells[:, columns] == "").all(axis=1)
    if empty.any():
        lines = some_of(file.lines[empty].tolist())
        warn(f"{file.path}: rows with no values are left out: line {lines}")
    return file.rows(np.flatnonzero(~empty))


def front_in(file: PointFile, columns: list[int], constraints: Sequence[str] | None) -> Floats:
    """Return the feasible points of a file that holds a reference front."""
    kept = feasible_rows(filled_rows(file, columns), columns, constraints)
    if not len(kept.lines):
        raise InputError(f"{file.where()}: the file holds no points that are feasible")
    return kept.numbers(columns)


def read_points(
    path: Path,
    width: int,
    what: Literal["objectives", "variables"] = "objectives",
    names: Sequence[str] = (),
) -> Points:
    """Read `width` columns of `what` from every row, feasible or not.

    If the file has columns of these `names`, those are taken, in that order.
    """
    file = _with_exported_layout(_read(path))
    columns = choose_columns(file, ColumnRequest(what, width, like=names))
    file = filled_rows(file, columns)
    return Points(file.numbers(columns), file.lines.tolist())


def read_front(path: Path, width: int, names: Sequence[str] = ()) -> Floats:
    """Read the feasible points of a file, as one reference front. See `read_points` for `names`."""
    file = read_point_file(path)
    return front_in(
        file, choose_columns(file, ColumnRequest("objectives", width, like=names)), None
    )
