"""Square matrices of costs between cities, whose rows and columns may be named."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from gridbench.arrays import Floats
from gridbench.errors import InputError
from gridbench.messages import warn
from gridbench.readers.point_file import PointFile
from gridbench.readers.text import read_text_points


def _with_numbered_header(file: PointFile) -> PointFile:
    """Take the first row as the header if it numbers the cities, as the first column does.

    A symmetric matrix with no number in its corner also has its first row in its first column.
    """
    corner, *labels = file.cells[0].tolist()
    if not labels or file.number(corner) is not None or labels != list(file.cells[1:, 0]):
        return file
    numbers = [int(label) for label in labels if label.isdecimal()]
    if len(numbers) < len(labels) or numbers != sorted(set(numbers)):
        return file
    counts, is_diagonal = numbers == [*range(1, len(labels) + 1)], corner == file.cells[1, 1]
    if is_diagonal and not counts:
        return file
    if is_diagonal or not counts:
        warn(
            f"{file.where()}: the first row and column are read as the cities' numbers. "
            "If they are costs, put 0 in the corner"
        )
    return replace(file.rows(np.arange(1, len(file.lines))), names=[corner, *labels])


def _columns_and_cities(file: PointFile) -> tuple[list[int], list[str]]:
    """Return the columns of costs in the order of the rows, and any names of the cities."""
    rows, width = file.cells.shape
    places = {name: column for column, name in enumerate(file.names) if name}
    for column in range(width if width > rows else 0):
        cities = file.cells[:, column].tolist()
        if len(places.keys() & cities) == rows:
            return [places[city] for city in cities], cities
    if width == rows + 1 and (any(file.names) or not file.holds_numbers(0)):
        return list(range(1, width)), file.cells[:, 0].tolist()
    if width != rows:
        raise InputError(
            f"{file.path} must be a square table, but has {rows} rows of {width} values"
        )
    return list(range(width)), list(places)


def read_matrices(paths: Sequence[Path]) -> list[Floats]:
    """Read a matrix from each file. Those that name the same cities get the first one's order."""
    matrices, first = [], list[str]()
    for path in paths:
        file = _with_numbered_header(read_text_points(path, square=True))
        columns, cities = _columns_and_cities(file)
        file.cells[np.arange(len(columns)), columns] = "0"  # No tour uses the diagonal.
        matrix, first = file.numbers(columns), first or cities
        if len(set(cities)) == len(matrix) and sorted(cities) == sorted(first):
            order = [cities.index(city) for city in first]
            matrix = matrix[np.ix_(order, order)]
        matrices.append(matrix)
    return matrices
