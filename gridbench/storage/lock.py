"""One command at a time in a study's folder."""

import errno
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from filelock import BaseFileLock, FileLock, SoftFileLock, Timeout

from gridbench.errors import GridbenchError
from gridbench.storage.manifest import MANIFEST, read_manifest
from gridbench.storage.runs_csv import RUNS
from gridbench.storage.schema import STORE

_NO_LOCKS = (errno.ENOLCK, errno.EOPNOTSUPP, errno.ENOSYS)
_PATIENCE = 0.3
"""Seconds to wait for a lock, which another study holds for an instant in `is_busy`."""


def _acquired(folder: Path) -> BaseFileLock:
    lock: BaseFileLock = FileLock(folder / ".lock", timeout=_PATIENCE)
    try:
        lock.acquire()
    except (OSError, NotImplementedError) as error:
        if isinstance(error, OSError) and error.errno not in _NO_LOCKS:
            raise
        # Some network disks have no locks. There a file stands for one, and outlives a crash.
        lock = SoftFileLock(folder / ".running", timeout=0)
        lock.acquire()
    return lock


def _is_locked(file: BinaryIO) -> bool:
    """Try the lock that `FileLock` takes on this system. Closing the file gives it back."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
            msvcrt.locking(file.fileno(), msvcrt.LK_UNLCK, 1)  # Windows may be slow to do it.
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return True
    return False


def is_busy(folder: Path) -> bool:
    """Whether a command is running in the folder. Unlike taking its lock, this writes nothing."""
    with suppress(OSError), (folder / ".lock").open("rb") as file:
        if _is_locked(file):
            return True
    return (folder / ".running").exists()


@contextmanager
def claim(folder: Path) -> Iterator[None]:
    """Hold the folder against other commands, if it is ours to write in."""
    if (folder / RUNS).exists() and not ((folder / MANIFEST).exists() or (folder / STORE).exists()):
        raise GridbenchError(
            f"{folder} holds a runs.csv that gridbench did not write. Use another --out"
        )
    read_manifest(folder)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock = _acquired(folder)
    except Timeout as held:
        message = f"another gridbench is already running {folder}. Wait for it, or use --out"
        if held.lock_file.endswith(".running"):
            message += f". If none is, delete {held.lock_file}"
        raise GridbenchError(message) from None
    except OSError as error:
        raise GridbenchError(f"cannot write in {folder}: {error.strerror}") from None
    try:
        yield
    finally:
        lock.release()
