"""The variables of a MATLAB file."""

import math
import struct
import warnings
import zlib
from pathlib import Path
from typing import Any

from gridbench.errors import InputError
from gridbench.readers.limits import MAX_BYTES, check_size

MAGIC = b"MATLAB "

_HEADER_BYTES = 128
_VERSION_AT, _HDF5_VERSION = 124, 0x200  # MATLAB calls this format v7.3.
_MATRIX, _COMPRESSED = 14, 15
_VALUE_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
_CHAR, _SPARSE, _FUNCTION, _OPAQUE = 4, 5, 16, 17
_COMPLEX = 0x800


def _elements(data: memoryview, order: str) -> list[tuple[int, memoryview]]:
    elements, at = [], 0
    while at < len(data):
        kind, size = struct.unpack_from(f"{order}II", data, at)
        padding = 0 if kind == _COMPRESSED else -size % 8
        start, following = at + 8, at + 8 + size + padding
        if kind >> 16:  # Up to four bytes lie within their tag.
            kind, size, start, following = kind & 0xFFFF, kind >> 16, at + 4, at + 8
        if start + size > min(following, len(data)):
            raise ValueError("it is cut short")
        elements.append((kind, data[start : start + size]))
        at = following
    return elements


def _check_matrix(kind: int, body: memoryview, order: str) -> None:
    """Check an array's types and sizes, since SciPy's reader crashes on a wrong one."""
    if kind != _MATRIX:
        raise ValueError("it holds data of no known type")
    if not (parts := _elements(body, order)):
        return
    flags = struct.unpack_from(f"{order}I", parts[0][1])[0]
    category, inner = flags & 0xFF, [part for part in parts if part[0] not in _VALUE_TYPES]
    if category not in (_SPARSE, _OPAQUE):
        shape = struct.unpack(f"{order}{len(parts[1][1]) // 4}I", parts[1][1])
        if math.prod(shape) > len(body):
            raise ValueError("an array is larger than its data")
    if _CHAR <= category < _FUNCTION:
        expected = 4 + 2 * (category == _SPARSE) + bool(flags & _COMPLEX)
        if inner or len(parts) != expected:
            raise ValueError("an array's parts do not fit")
    for part in inner:
        _check_matrix(*part, order)


def _check(path: Path, data: memoryview, order: str) -> None:
    unpacked = 0
    for kind, body in _elements(data, order):
        if kind == _COMPRESSED:
            inflater = zlib.decompressobj()
            inflated = inflater.decompress(body, MAX_BYTES - unpacked + 1)
            unpacked += len(inflated)
            check_size(path, unpacked)
            if not inflater.eof:
                raise ValueError("it is cut short")
            kind, body = _elements(memoryview(inflated), order)[0]
        _check_matrix(kind, body, order)


def _with_objects(path: Path) -> dict[str, Any]:
    try:
        from matio import load_from_mat
    except ImportError:
        raise InputError(
            f"{path}: MATLAB's objects, as PlatEMO saves them, and its v7.3 files need the "
            "package mat-io. Install it with `pip install mat-io`"
        ) from None
    return dict(load_from_mat(path))


def read_matlab(path: Path, objects: bool = False) -> dict[str, Any]:
    """Read a file's variables. Without `objects` SciPy is enough, and leaves those undecoded."""
    from scipy.io import loadmat

    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
        if len(data) > MAX_BYTES:
            raise InputError(f"{path}: the file is over the limit of {MAX_BYTES:,} bytes")
        order = "<" if data[_HEADER_BYTES - 2 : _HEADER_BYTES] == b"IM" else ">"
        is_hdf5 = data[_VERSION_AT : _VERSION_AT + 2] == struct.pack(f"{order}H", _HDF5_VERSION)
        if not is_hdf5:
            _check(path, memoryview(data)[_HEADER_BYTES:], order)
        with warnings.catch_warnings(action="ignore"):
            variables = _with_objects(path) if objects or is_hdf5 else loadmat(path)
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"{path}: {error.strerror or 'the MATLAB file is damaged'}") from None
    except Exception as error:  # The libraries raise all kinds.
        raise InputError(f"{path}: the MATLAB file is damaged: {error}") from None
    return {name: value for name, value in variables.items() if not name.startswith("__")}
