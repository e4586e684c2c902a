"""A user's own cost matrices for MOTSP."""

from pathlib import Path
from typing import Any

import numpy as np

from gridbench.arrays import Floats
from gridbench.errors import FieldError, InputError
from gridbench.names import natural_key


def _matrices(files: list[Path]) -> dict[str, Floats]:
    # Imported here, so that MOTSP's cached kernels do not depend on the readers.
    from gridbench.readers.matrix import read_matrices

    try:
        return dict(zip(map(str, files), read_matrices(files), strict=True))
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
        matrices = _matrices(_files(Path(source).expanduser(), objectives))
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
