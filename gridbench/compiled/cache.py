"""A disk cache for kernels that stays right where numba's own does not.

numba checks only the caller's file for edits, runs damaged machine code, overlooks its own debug
switches, and fails on an unwritable home. Here each compiled kernel is one file, which is named
after everything that shaped it and starts with a checksum.
"""

import hashlib
import os
import pickle
import re
import sys
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from filelock import FileLock, Timeout
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

_PACKAGE = Path(__file__).parent.parent
_IMPORT = re.compile(rb"^from gridbench\.([\w.]+) import", re.MULTILINE)
_SWITCHES = "BOUNDSCHECK", "DEBUGINFO_DEFAULT", "LOOP_VECTORIZE", "OPT", "SLP_VECTORIZE"

compile_listeners: list[Callable[[], None]] = []
"""Each is called whenever a kernel is not in the cache and is about to be compiled."""

_claims: dict[Path, Any] | None = None


class KernelBusy(BaseException):
    """Another process is compiling this kernel.

    It is a BaseException, so that it is not recorded as a failed run.
    """


@contextmanager
def sharing_compilation() -> Iterator[None]:
    """Claim each kernel while compiling it, and raise `KernelBusy` if it is claimed already."""
    global _claims
    _claims = {}
    try:
        yield
    finally:
        for claim in _claims.values():
            claim.release()
        _claims = None


@cache
def _fingerprint(source: Path) -> str:
    """A hash of a module and of every gridbench module that it imports, however indirectly."""
    text = source.read_bytes()
    digest = hashlib.sha256(text)
    for name in _IMPORT.findall(text):
        imported = _PACKAGE.joinpath(*name.decode().split(".")).with_suffix(".py")
        if imported.exists():
            digest.update(_fingerprint(imported).encode())
    return digest.hexdigest()[:16]


@cache
def _root() -> Path:
    home = os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
    versions = f"numba-{numba.__version__}-{sys.implementation.cache_tag}"
    return Path(os.environ.get("NUMBA_CACHE_DIR") or home, "gridbench", versions)


def _checksum(file: Path, content: bytes) -> bytes:
    return hashlib.sha256(file.name.encode() + content).digest()


def _claim(file: Path) -> None:
    if _claims is None:
        return
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        _claims.setdefault(file, FileLock(file.with_suffix(".claim"))).acquire(timeout=0)
    except Timeout:
        raise KernelBusy from None
    except (OSError, NotImplementedError):  # Without locks, each process compiles for itself.
        pass


class _Uncached(NullCache):
    def load_overload(self, sig: Any, target_context: Any) -> Any:
        for listener in compile_listeners:
            listener()


class _KernelCache(_Uncached):
    def __init__(self, function: Callable[..., Any]) -> None:
        self._folder = _root() / _fingerprint(Path(function.__code__.co_filename))
        self._name = f"{function.__module__.rpartition('.')[2]}.{function.__name__}"
        self._identity = function.__module__, function.__code__.co_firstlineno

    def _file(self, sig: Any, codegen: Any) -> Path:
        switches = [getattr(numba.config, name) for name in _SWITCHES]
        key = repr((self._identity, sig, codegen.magic_tuple(), switches))
        return self._folder / f"{self._name}.{hashlib.sha256(key.encode()).hexdigest()[:16]}.kernel"

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        file = self._file(sig, target_context.codegen())
        with suppress(Exception):  # Whatever keeps it from loading, compiling is the cure.
            stored = file.read_bytes()
            checksum, content = stored[:32], stored[32:]
            if checksum == _checksum(file, content):
                # numba's own cache first imports its whole compiler, which this does not need.
                rtsys.initialize(target_context)
                return CompileResult._rebuild(target_context, *pickle.loads(content))
        super().load_overload(sig, target_context)
        _claim(file)
        return None

    def save_overload(self, sig: Any, compiled: Any) -> None:
        file = self._file(sig, compiled.codegen)
        if not compiled.library.has_dynamic_globals:  # Such as an address in this process.
            content, draft = dumps(compiled._reduce()), file.with_suffix(f".{uuid.uuid4().hex}")
            try:
                file.parent.mkdir(parents=True, exist_ok=True)
                draft.write_bytes(_checksum(file, content) + content)
                draft.replace(file)
            except OSError:  # A cache that cannot be written costs time, not results.
                with suppress(OSError):
                    draft.unlink()
        if _claims and file in _claims:
            _claims.pop(file).release()


def cache_for(function: Callable[..., Any]) -> Any:
    """The cache of one kernel, in a folder that changes with any source that it can call."""
    try:
        return _KernelCache(function)
    except (OSError, RuntimeError):  # No source file, or no home.
        return _Uncached()
