"""One set of points from a file of any format: a reference front, or initial solutions."""

from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from gridbench.arrays import Floats
from gridbench.errors import InputError
from gridbench.messages import warn
from gridbench.readers.binary import read_binary_points
from gridbench.readers.columns import ColumnRequest, choose_columns
from gridbench.readers.point_file import PointFile, some_of
from gridbench.readers.text import read_text_points


class Points(NamedTuple):
    values: Floats
    lines: list[int]
    """Of each row in the file. An array's rows count from 1."""


def read_point_file(path: Path) -> PointFile:
    return read_binary_points(path) or read_text_points(path)


def filled_rows(file: PointFile, columns: list[int]) -> PointFile:
    """Without the rows that are empty in all these columns, as those of failed evaluations are."""
    empty = (file.cells[:, columns] == "").all(axis=1)
    if empty.all():
        raise InputError(f"{file.where()}: the file holds no points")
    if empty.any():
        lines = some_of(file.lines[empty].tolist())
        warn(f"{file.path}: rows with no values are left out: line {lines}")
    return file.rows(np.flatnonzero(~empty))


def read_points(
    path: Path, width: int, what: Literal["objectives", "variables"] = "objectives"
) -> Points:
    """All the rows of a file, which must have `width` columns of `what`."""
    file = read_point_file(path)
    columns = choose_columns(file, ColumnRequest(what, width))
    file = filled_rows(file, columns)
    return Points(file.numbers(columns), file.lines.tolist())


def read_front(path: Path, width: int) -> Floats:
    return read_points(path, width).values
