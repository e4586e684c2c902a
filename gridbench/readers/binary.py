"""Points in NumPy's and MATLAB's files. Nothing is unpickled, as that can run code."""

import math
import warnings
import zipfile
from dataclasses import replace
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy
from numpy.lib.recfunctions import structured_to_unstructured

from gridbench.errors import InputError
from gridbench.messages import warn
from gridbench.names import find
from gridbench.readers import headings, matlab, platemo
from gridbench.readers.limits import MAX_VALUES, check_size
from gridbench.readers.point_file import PointFile, some_of
from gridbench.readers.workbook import is_workbook

_ZIP, _PICKLES = b"PK\x03\x04", (b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05")
_NO_PICKLES = "pickled data are never loaded, as that can run code. Save an array of numbers"
_OBJECTIVES = ["F", "obj", "objs", "PopObj", "ObjV", "objectives"]
_VARIABLES = ["X", "dec", "decs", "PopDec", "Phen", "variables"]


def _array(file: IO[bytes], size: int) -> Any:
    """Read one array from a file of `size` bytes. None if it holds pickled objects."""
    is_first_version = npy.read_magic(file) == (1, 0)
    read_header = npy.read_array_header_1_0 if is_first_version else npy.read_array_header_2_0
    shape, _, dtype = read_header(file)
    if dtype.hasobject:
        return None
    if math.prod(shape) * dtype.itemsize > size:  # NumPy would first ask for that much memory.
        raise ValueError("an array is larger than its data")
    file.seek(0)
    return npy.read_array(file, allow_pickle=False)


def _read_numpy(path: Path, zipped: bool) -> dict[str, Any]:
    try:
        size = path.stat().st_size
        check_size(path, size)
        with warnings.catch_warnings(action="ignore"), path.open("rb") as file:
            if not zipped:
                return {"the array": _array(file, size)}
            archive = zipfile.ZipFile(file)
            check_size(path, sum(member.file_size for member in archive.infolist()))
            members = [one for one in archive.infolist() if one.filename.endswith(".npy")]
            if not members:
                raise InputError(f"{path}: an archive with no arrays. Unpack it first")
            return {
                member.filename.removesuffix(".npy"): _array(archive.open(member), member.file_size)
                for member in members
            }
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
    numeric = [name for name in numeric if not headings.fits(name, headings.MARKS)]
    matrices = [name for name in numeric if np.squeeze(arrays[name]).ndim > 1] or numeric
    if len(matrices) == 1:
        if len(arrays) > 1:
            warn(f"{path}: the points are read from {matrices[0]}. For another, name it F")
        return matrices[0]
    if matrices:
        raise InputError(f"{path} holds the arrays {some_of(matrices)}. Name the objectives F")
    pickled = any(value is None for value in arrays.values())
    raise InputError(f"{path}: {_NO_PICKLES if pickled else 'it holds no array of numbers'}")


def _row_per_point(array: Any, shape: tuple[int, ...]) -> Any:
    """Lay an array out with a row for each point of an array of `shape`. None if it cannot be."""
    if not _is_numeric(array) or array.dtype.names:
        return None
    rows = math.prod(shape[:-1])
    if rows == 1 or array.shape[:1] == (rows,) or array.shape[: len(shape) - 1] == shape[:-1]:
        return array.reshape(rows, -1)
    return array.T if array.ndim == 2 and array.shape[1] == rows else None


def _point_file(path: Path, arrays: dict[str, Any]) -> PointFile:
    """Put the objectives and the variables side by side, and keep the other arrays beside them."""
    of_objectives = [name for name in arrays if find(name, _OBJECTIVES)]
    main = of_objectives[-1] if of_objectives else _only_matrix(path, arrays)
    points = arrays[main]
    if points is None:
        raise InputError(f"{path}: {_NO_PICKLES}")
    if not _is_numeric(points) or not 1 <= points.ndim <= 3 or points.size > MAX_VALUES:
        raise InputError(f"{path}: {main} is not a table of up to {MAX_VALUES:,} numbers")
    names = list(points.dtype.names or ())
    points = np.atleast_2d(structured_to_unstructured(points) if names else points)
    shape, points = points.shape, points.reshape(-1, points.shape[-1])
    rows = np.arange(len(points))
    file = PointFile(path, names or [""] * shape[-1], points, rows + 1, rows // shape[-2])
    beside, x = [], points[:, :0]
    for name in (name for name in arrays if name != main):
        table = _row_per_point(arrays[name], shape)
        if table is not None and find(name, _VARIABLES):
            x = table
        elif table is not None:
            beside.append(replace(file, names=[name] * table.shape[1], cells=table))
        elif headings.fits(name, f"{headings.MARKS}|g") and np.size(arrays[name]):
            warn(
                f"{path}: {name} may mark infeasible solutions, but is ignored, as it does not "
                f"have a row of numbers for each of the {len(points)} points"
            )
    if of_objectives and not names:
        names = [f"f{k + 1}" for k in range(shape[-1])] + [f"x{k + 1}" for k in range(x.shape[1])]
        file = replace(file, names=names, cells=np.hstack([points, x]))
    return replace(file, beside=tuple(beside))


def read_binary_points(path: Path) -> PointFile | None:
    """Read a file of arrays; None for another kind. The first bytes decide, whatever the name."""
    try:
        if not path.is_file() or is_workbook(path):  # A pipe can be read only once.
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
    if start.startswith((npy.MAGIC_PREFIX, _ZIP)) or path.suffix.lower() in (".npy", ".npz"):
        return _point_file(path, _read_numpy(path, start.startswith(_ZIP)))
    return None
