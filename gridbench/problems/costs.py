"""A user's own cost matrices for MOTSP.

The readers are imported where they are used, so that the kernel cache does not depend on them.
"""

from pathlib import Path
from typing import Any

import numpy as np

from gridbench.arrays import Floats
from gridbench.errors import FieldError, InputError
from gridbench.names import natural_key


def _has_numbered_labels(cells: Any) -> bool:
    """Tell whether the first row and column number the cities, beside a corner with no number."""
    from gridbench.readers.delimited import to_float

    if min(cells.shape) < 2 or to_float(cells[0, 0]) is not None:
        return False
    labels: list[str] = cells[0, 1:].tolist()
    # A symmetric matrix with an empty diagonal also has its first row in its first column.
    is_diagonal = cells[1, 1] == cells[0, 0] and labels != [str(k + 1) for k in range(len(labels))]
    return labels == list(cells[1:, 0]) and not is_diagonal


def _matrix(path: Path) -> Floats:
    """Read a matrix as any table of numbers is read, and drop the names of its cities."""
    from gridbench.readers.text import read_text_points

    try:
        file = read_text_points(path, square=True)
        has_labels = any(file.names) or not file.holds_numbers(0)
        if _has_numbered_labels(file.cells):
            file, has_labels = file.rows(np.arange(1, len(file.lines))), True
        rows, width = file.cells.shape
        first = 1 if width == rows + 1 and has_labels else 0
        if width - first != rows:
            raise InputError(
                f"{path} must be a square table, but has {rows} rows of {width} values"
            )
        np.fill_diagonal(file.cells[:, first:], "0")  # No tour uses it, so it may hold anything.
        return file.numbers(list(range(first, width)))
    except InputError as error:
        raise FieldError(str(error), "costs") from None


def _files(folder: Path, objectives: int | None) -> list[Path]:
    if not folder.is_dir():
        raise FieldError(f"costs must be a folder, and there is none at {folder}", "costs")
    if (folder / str(objectives)).is_dir():
        folder /= str(objectives)
    shown = [file for file in folder.iterdir() if not file.name.startswith((".", "~$"))]
    files = [file for file in shown if file.suffix.lower() in (".csv", ".tsv", ".txt")]
    books = [file for file in shown if file.suffix.lower() == ".xlsx"]
    if len(files) < 2:  # Beside two or more text files, a workbook is likely to be their source.
        files += books
    if len(files) < 2:
        raise FieldError(
            f"{folder} must hold a .csv, .tsv, .txt or .xlsx file for each of two or more "
            "objectives, or a folder of them named after the number that you give as "
            "`objectives`",
            "costs",
        )
    return sorted(files, key=lambda file: natural_key(file.name))


def read_costs(source: str | list[Any], objectives: int | None) -> Floats:
    """Read matrices of shape (M, n, n): nested lists, or a folder's files in the order of names."""
    if isinstance(source, str):
        files = _files(Path(source).expanduser(), objectives)
        matrices = {str(file): _matrix(file) for file in files}
    else:
        try:
            matrices = {f"costs[{k}]": np.array(rows, float) for k, rows in enumerate(source)}
        except (TypeError, ValueError):
            matrices = {}
    if len(matrices) < 2:
        raise FieldError("costs must be a folder, or two or more tables of numbers", "costs")
    cities = max(len(np.atleast_1d(next(iter(matrices.values())))), 3)
    for name, matrix in matrices.items():
        if matrix.shape != (cities, cities):
            raise FieldError(f"{name} has shape {matrix.shape}, not {(cities, cities)}", "costs")
        np.fill_diagonal(matrix, 0)  # No tour uses it, and some files put infinity there.
        if not np.isfinite(matrix).all():
            raise FieldError(f"{name} holds NaN or infinity", "costs")
    return np.array(list(matrices.values()))
