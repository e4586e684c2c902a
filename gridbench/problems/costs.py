"""A user's own cost matrices for MOTSP."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from gridbench.arrays import Floats
from gridbench.errors import FieldError
from gridbench.names import natural_key


def _matrix(file: Path) -> Floats:
    try:
        lines = file.read_text("utf-8-sig").splitlines()
        return np.array([re.findall(r"[^\s,;]+", line) for line in lines if line.strip()], float)
    except OSError as error:
        raise FieldError(f"cannot read {file}: {error.strerror}", "costs") from None
    except ValueError:
        raise FieldError(
            f"{file} must be a square table of numbers, with no header", "costs"
        ) from None


def _files(folder: Path, objectives: int | None) -> list[Path]:
    if not folder.is_dir():
        raise FieldError(f"costs must be a folder, and there is none at {folder}", "costs")
    if (folder / str(objectives)).is_dir():
        folder /= str(objectives)
    files = [
        file
        for file in folder.iterdir()
        if file.suffix.lower() in (".csv", ".tsv", ".txt") and not file.name.startswith(".")
    ]
    if len(files) < 2:
        raise FieldError(
            f"{folder} must hold a .csv, .tsv or .txt file for each of two or more objectives, "
            "or a folder of them named after the number that you give as `objectives`",
            "costs",
        )
    return sorted(files, key=lambda file: natural_key(file.name))


def read_costs(source: str | list[Any], objectives: int | None) -> Floats:
    """Shape (M, n, n), from nested lists or from a folder's files in the order of their names."""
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
