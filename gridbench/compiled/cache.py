"""A disk cache for kernels that stays right where numba's own does not.

numba checks only the caller's file for edits, takes no lock when it saves, and fails on a
damaged index or an unwritable home.
"""

import hashlib
import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from filelock import FileLock, Timeout
from llvmlite import binding
from numba.core.caching import FunctionCache, NullCache
from numba.core.runtime import rtsys

_PACKAGE = Path(__file__).parent.parent
_IMPORT = re.compile(rb"^from gridbench\.([\w.]+) import", re.MULTILINE)

compile_listeners: list[Callable[[], None]] = []
"""Each is called whenever a kernel is not in the cache and is about to be compiled."""

_claims: dict[Path, Any] | None = None


class KernelBusy(BaseException):
    """Another process is compiling this kernel. No Exception, so that no run fails of it."""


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
    machine = numba.__version__ + binding.get_host_cpu_name()
    return Path(os.environ.get("NUMBA_CACHE_DIR") or home, "gridbench", machine)


class _Uncached(NullCache):
    def load_overload(self, sig: Any, target_context: Any) -> None:
        for listener in compile_listeners:
            listener()


class _SafeCache(FunctionCache):
    @property
    def _claim(self) -> Path:
        return Path(self.cache_path, f".{self._impl.filename_base}.claim")

    def _take_claim(self) -> None:
        if _claims is not None:
            try:
                _claims.setdefault(self._claim, FileLock(self._claim)).acquire(timeout=0)
            except Timeout:
                raise KernelBusy from None
            except OSError:
                pass

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            # numba's own method first imports its whole compiler, which cached code does not need.
            rtsys.initialize(target_context)
            loaded = self._load_overload(sig, target_context)
        except Exception:  # A damaged file can fail to unpickle in any way.
            loaded = None
            with suppress(OSError):
                self.flush()
        if loaded is None:
            _Uncached().load_overload(sig, target_context)
            self._take_claim()
        return loaded

    def save_overload(self, sig: Any, data: Any) -> None:
        # A cache that cannot be written costs time, not results.
        with suppress(OSError, EOFError), FileLock(Path(self.cache_path, ".lock"), timeout=30):
            super().save_overload(sig, data)
        if _claims and self._claim in _claims:
            _claims.pop(self._claim).release()


def cache_for(function: Callable[..., Any]) -> Any:
    """The cache of one kernel, in a folder that changes with any source that it can call."""
    users_folder = numba.config.CACHE_DIR
    try:
        folder = _root() / _fingerprint(Path(function.__code__.co_filename))
        numba.config.CACHE_DIR = str(folder)
        found = _SafeCache(function)
    except (OSError, RuntimeError):
        return _Uncached()
    finally:
        numba.config.CACHE_DIR = users_folder
    # numba falls back to folders of its own, which know nothing of the fingerprint.
    return found if Path(found.cache_path).is_relative_to(folder) else _Uncached()
