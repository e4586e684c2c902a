"""One command at a time in a study's folder."""

import errno
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import BaseFileLock, FileLock, SoftFileLock, Timeout

from gridbench.errors import GridbenchError
from gridbench.storage.manifest import MANIFEST, read_manifest
from gridbench.storage.runs_csv import RUNS
from gridbench.storage.store import STORE

_NO_LOCKS = (errno.ENOLCK, errno.EOPNOTSUPP, errno.ENOSYS)


def _acquired(folder: Path) -> BaseFileLock:
    lock: BaseFileLock = FileLock(folder / ".lock", timeout=0)
    try:
        lock.acquire()
    except (OSError, NotImplementedError) as error:
        if isinstance(error, OSError) and error.errno not in _NO_LOCKS:
            raise
        # Some network disks have no locks. There a file stands for one, and outlives a crash.
        lock = SoftFileLock(folder / ".running", timeout=0)
        lock.acquire()
    return lock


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
