"""Points in NumPy's and MATLAB's files. Nothing is unpickled, as that can run code."""

import warnings
import zipfile
from dataclasses import replace
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.lib.format import MAGIC_PREFIX, read_array
from numpy.lib.recfunctions import structured_to_unstructured

from gridbench.errors import InputError
from gridbench.messages import warn
from gridbench.names import find
from gridbench.readers import matlab, platemo
from gridbench.readers.delimited import MAX_BYTES, MAX_VALUES
from gridbench.readers.point_file import PointFile, some_of

_ZIP, _PICKLES = b"PK\x03\x04", (b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05")
_NO_PICKLES = "pickled data are never loaded, as that can run code. Save an array of numbers"
_ARRAY_NAMES = {
    "f": ["F", "obj", "objs", "PopObj", "objectives"],
    "x": ["X", "dec", "decs", "PopDec", "variables"],
    "g": ["G", "con", "cons", "PopCon", "CV"],
}


def _array(file: IO[bytes]) -> Any:
    """None for pickled objects."""
    try:
        return read_array(file, allow_pickle=False)
    except ValueError as error:
        if "allow_pickle" in str(error):
            return None
        raise


def _read_numpy(path: Path, zipped: bool) -> dict[str, Any]:
    def check_size(size: int) -> None:
        if size > MAX_BYTES:
            raise InputError(f"{path}: its data are over the limit of {MAX_BYTES:,} bytes")

    try:
        check_size(path.stat().st_size)
        with warnings.catch_warnings(action="ignore"), path.open("rb") as file:
            if not zipped:
                return {"the array": _array(file)}
            archive = zipfile.ZipFile(file)
            check_size(sum(member.file_size for member in archive.infolist()))
            names = [name for name in archive.namelist() if name.endswith(".npy")]
            if not names:
                raise InputError(f"{path}: a workbook or an archive. Save the points as CSV")
            return {name.removesuffix(".npy"): _array(archive.open(name)) for name in names}
    except InputError:
        raise
    except Exception as error:  # The libraries raise all kinds.
        raise InputError(f"{path}: the NumPy file is damaged: {str(error)[:200]}") from None


def _is_numeric(value: Any) -> bool:
    if not isinstance(value, np.ndarray) or not value.size:
        return False
    fields = [value.dtype[name] for name in value.dtype.names or ()] or [value.dtype]
    return all(field.kind in "biuf" for field in fields)


def _only_matrix(path: Path, arrays: dict[str, Any]) -> str:
    numeric = [name for name, value in arrays.items() if _is_numeric(value) and value.size > 1]
    matrices = [name for name in numeric if np.squeeze(arrays[name]).ndim > 1] or numeric
    if len(matrices) == 1:
        if len(arrays) > 1:
            warn(f"{path}: the points are read from {matrices[0]}. For another, name it F")
        return matrices[0]
    if matrices:
        raise InputError(f"{path} holds the arrays {some_of(matrices)}. Name the objectives F")
    pickled = any(value is None for value in arrays.values())
    raise InputError(f"{path}: {_NO_PICKLES if pickled else 'it holds no array of numbers'}")


def _point_file(path: Path, arrays: dict[str, Any]) -> PointFile:
    """Arrays named as objectives, variables and constraints lie side by side."""
    named = {
        letter: name
        for letter, usual in _ARRAY_NAMES.items()
        for name in arrays
        if find(name, usual) and (letter == "f" or _is_numeric(arrays[name]))
    }
    main = named.get("f") or _only_matrix(path, arrays)
    points = arrays[main]
    if points is None:
        raise InputError(f"{path}: {_NO_PICKLES}")
    if not _is_numeric(points) or not 1 <= points.ndim <= 3 or points.size > MAX_VALUES:
        raise InputError(f"{path}: {main} is not a table of up to {MAX_VALUES:,} numbers")
    names = list(points.dtype.names or ())
    points = np.atleast_2d(structured_to_unstructured(points) if names else points)
    size, points = points.shape[-2], points.reshape(-1, points.shape[-1])
    parts = {letter: arrays[name] for letter, name in named.items() if name != main}
    if "f" in named and not names:
        fitting = {
            k: v for k, v in parts.items() if not v.dtype.names and v.size % len(points) == 0
        }
        tables = {"f": points} | {k: v.reshape(len(points), -1) for k, v in fitting.items()}
        names = [f"{k}{j + 1}" for k, table in tables.items() for j in range(table.shape[1])]
        points = np.hstack(list(tables.values()))
    rows = np.arange(len(points))
    return PointFile(path, names or [""] * points.shape[1], points, rows + 1, rows // size)


def read_binary_points(path: Path) -> PointFile | None:
    """None for a file of another kind. The first bytes decide, whatever the name."""
    try:
        if not path.is_file():  # A pipe can be read only once.
            return None
        with path.open("rb") as file:
            start = file.read(32)
    except OSError:
        return None
    if start.startswith(matlab.MAGIC) and b"MAT-file" in start:
        variables = matlab.read_matlab(path)
        if platemo.is_result(variables):
            evaluations, population = platemo.last_population(path)
            return replace(_point_file(path, population), evaluations=evaluations)
        return _point_file(path, variables)
    if start.startswith(_PICKLES):
        raise InputError(f"{path}: {_NO_PICKLES}")
    if start.startswith((MAGIC_PREFIX, _ZIP)) or path.suffix.lower() in (".npy", ".npz"):
        return _point_file(path, _read_numpy(path, start.startswith(_ZIP)))
    return None
