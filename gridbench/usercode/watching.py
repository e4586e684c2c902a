"""Which files a user's code reads and writes, seen through Python's audit events.

What C libraries, other programs and spawned processes open raises no event here. Of a program,
the files on its command line are known.
"""

import hashlib
import json
import os
import re
import sys
import sysconfig
import tempfile
import threading
import time
import traceback
import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cache, lru_cache
from importlib.util import source_from_cache
from pathlib import Path
from typing import Any

_PACKAGE = Path(__file__).parent.parent
_INSTALLED = {
    *(Path(sysconfig.get_path(name)) for name in ("stdlib", "purelib", "platlib", "scripts")),
    *map(Path, ("/dev", "/proc", "/sys", "/etc", "/usr/share", "/usr/lib", "/bin", "/usr/bin")),
    # As after `pip install --target`.
    *(
        marker.parent
        for entry in map(Path, filter(None, sys.path))
        if any(entry.glob("*.dist-info"))
        for marker in entry.absolute().glob("*/__init__.py")
    ),
    _PACKAGE,
}
_LIBRARY_FOLDERS = {"site-packages", "dist-packages", "__pycache__"}
_KERNEL_CACHES = (".kernel", ".nbi", ".nbc")
_COMMAND_AT = {"subprocess.Popen": 1, "os.system": 0, "os.posix_spawn": 1, "os.spawn": 2}
_TAKES_PATH = {"open", "os.listdir", "os.scandir", "sqlite3.connect", "ctypes.dlopen"}
_CLOCK_SLACK = 0.05  # Files are stamped by a coarser clock.
_MOST_SCRATCH = 1000


class SharedFile(BaseException):
    """Another worker writes this file too. No Exception, so that no run fails of it."""


@lru_cache(maxsize=2**16)
def is_users(file: str) -> bool:
    """Whether a path lies outside Python, its installed packages and the system."""
    path = Path(file)
    return not (
        _INSTALLED.intersection((path, *path.parents))
        or _LIBRARY_FOLDERS.intersection(path.parts)
        or path.suffix in _KERNEL_CACHES
    )


def content_digest(path: Path) -> str | None:
    """Of a file's bytes or of the names in a folder. None if there is neither."""
    with suppress(OSError):
        if path.is_dir():
            names = sorted(entry.name for entry in path.iterdir() if entry.name != "__pycache__")
            return hashlib.sha256(repr(names).encode()).hexdigest()[:20]
        if path.is_file():
            with path.open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()[:20]
    return None


def _changed_at(path: Path) -> float:
    try:
        return path.stat().st_mtime
    except OSError:
        return 0


@dataclass
class Inputs:
    """What one user's file has read in this process. A later run may use what an earlier read."""

    digests: dict[Path, str | None] = field(default_factory=dict)
    relative: set[Path] = field(default_factory=set)
    """Those that were named from the working folder."""
    outputs: set[Path] = field(default_factory=set)
    _stamps: dict[Path, float] = field(default_factory=dict)

    def add(self, path: Path, relative: bool) -> None:
        stamp = _changed_at(path)
        if path not in self.outputs and self._stamps.get(path) != stamp:
            self._stamps[path], found = stamp, content_digest(path)
            if self.digests.setdefault(path, found) != found:
                self.digests[path] = "changed while in use"
        if relative:
            self.relative.add(path)


@dataclass
class Watch:
    """One run, or the loading of a file."""

    inputs: Sequence[Inputs]
    """The problem's first, if it is a user's."""
    claims: Path | None
    """The folder where the workers of this machine claim the files that they overwrite."""
    scratch: set[str] = field(default_factory=set)
    """The files that it overwrote, or that a program which it started may have."""
    shared: str | None = None
    started_program: bool = False
    """Whether the code started another program, whose own reads and writes are not seen."""
    _began: float = field(default_factory=lambda: time.time() - _CLOCK_SLACK)
    _process: int = field(default_factory=os.getpid)
    _passed: dict[Path, bool] = field(default_factory=dict)
    """The files on programs' command lines, and whether each path was relative."""

    def saw(self, action: str, path: Path, relative: bool) -> None:
        """`action` is `read`, `write`, `overwrite`, or `pass` for a word of a command."""
        if os.getpid() != self._process:  # A forked child, as in a process pool.
            _tell_parent(action, str(path), relative)
            return
        if action == "pass":
            self.started_program = True
            if is_users(str(path)) and path.is_file():
                self._passed[path] = relative
            return
        fresh = action == "read" and self.started_program and _changed_at(path) > self._began
        if action == "read" and not fresh:
            for inputs in self.inputs[: 1 if len(self.inputs) > 1 and _in_problem() else None]:
                inputs.add(path, relative)
            return
        for inputs in self.inputs:
            inputs.outputs.add(path)
            inputs.digests.pop(path, None)
        if action != "write" and not path.is_dir() and len(self.scratch) < _MOST_SCRATCH:
            self._claim(str(path))

    def _claim(self, path: str) -> None:
        if self.claims and path not in self.scratch:
            claim = self.claims / hashlib.sha256(os.fsencode(path)).hexdigest()[:32]
            try:
                with claim.open("x") as file:
                    file.write(str(self._process))
            except FileExistsError:
                if claim.read_text() != str(self._process):
                    self.shared = path
                    raise SharedFile(path) from None
        self.scratch.add(path)

    def finish(self) -> None:
        if _journal.exists():
            lines = _journal.read_text().splitlines()
            _journal.unlink()
            for action, path, relative in map(json.loads, dict.fromkeys(lines)):
                self.saw(action, Path(path), relative)
        if self.shared:  # The user's code has swallowed the exception.
            raise SharedFile(self.shared)
        for path, relative in self._passed.items():
            if 0 < _changed_at(path) < self._began:  # The others are the program's output.
                self.saw("read", path, relative)
        if self.started_program:
            known = {path for inputs in self.inputs for path in inputs.outputs}
            self.scratch.update(str(f) for f in _changed_here(self._began) if f not in known)


def _changed_here(since: float) -> Iterator[Path]:
    """Files of the working folder, but for this command's log and those with a process's id."""
    for file in Path.cwd().iterdir():
        with suppress(OSError):
            is_log = os.path.samestat(file.stat(), os.fstat(2))
            numbered = re.search(r"\d{3}", file.name)
            if _changed_at(file) > since and file.is_file() and not (is_log or numbered):
                yield file


def _in_problem() -> bool:
    files = (frame.f_code.co_filename for frame, _ in traceback.walk_stack(sys._getframe()))
    return any(file.startswith(str(_PACKAGE / "problems")) for file in files)


_journal = Path(tempfile.gettempdir(), f"gridbench-{uuid.uuid4().hex}")
_watches: dict[int, Watch] = {}  # By thread.
_busy = threading.local()


@cache
def _tell_parent(*event: object) -> None:
    with _journal.open("a") as journal:
        journal.write(json.dumps(event) + "\n")


def _action(flags: int) -> str:
    if flags & os.O_TRUNC:
        return "overwrite"
    return "write" if flags & (os.O_WRONLY | os.O_APPEND | os.O_EXCL) else "read"


def _lists_for_user(caller: str) -> bool:
    """Python's importer lists folders too."""
    helpers = r"\b(glob|pathlib|os)\b"
    return bool(re.search(helpers, caller)) or (is_users(caller) and not caller.startswith("<fr"))


def _hear_command(watch: Watch, command: Any, folder: str) -> None:
    parts = [os.fsdecode(p) for p in (command if isinstance(command, list | tuple) else [command])]
    words = [word for part in parts for word in re.findall(r"""[^\s"'<>|;&=]+""", part)]
    for path in (Path(folder, word) for word in dict.fromkeys(parts + words) if len(word) < 250):
        watch.saw("pass", _absolute(path), not path.is_absolute())


def _absolute(path: str | Path) -> Path:
    return Path(os.path.abspath(path))  # noqa: PTH100 (a link may later be pointed elsewhere)


def _hear(event: str, arguments: tuple[Any, ...]) -> None:
    if not _watches or not (event in _TAKES_PATH or event in _COMMAND_AT or event == "import"):
        return
    # A thread that the user's code started has no watch of its own.
    watch = _watches.get(threading.get_ident()) or next(iter(_watches.values()))
    if event in _COMMAND_AT:
        folder = arguments[2] if event == "subprocess.Popen" else None
        with suppress(OSError, ValueError, TypeError):
            _hear_command(watch, arguments[_COMMAND_AT[event]], os.fsdecode(folder or "."))
        return
    named = arguments[event == "import"]  # Only a compiled module's import names a file.
    if getattr(_busy, "now", False) or not isinstance(named, str | bytes | os.PathLike):
        return
    if event.endswith("dir") and not _lists_for_user(sys._getframe(1).f_code.co_filename):
        return
    named = os.fsdecode(named)
    with suppress(ValueError):
        named = source_from_cache(named) if named.endswith(".pyc") else named
    _busy.now = True
    try:
        path = _absolute(named)
        if is_users(str(path)):
            action = _action(arguments[2]) if event == "open" else "read"
            watch.saw(action, path, not Path(named).is_absolute())
    except (OSError, ValueError):
        pass  # The user's own call reports it.
    finally:
        _busy.now = False


@cache
def _listen() -> None:
    sys.addaudithook(_hear)


@contextmanager
def watching(inputs: Sequence[Inputs], claims: Path | None = None) -> Iterator[Watch]:
    """Add what the block reads to `inputs`. With `claims`, a clash raises `SharedFile`."""
    _listen()
    thread = threading.get_ident()
    outer = _watches.get(thread)  # A problem may run a study of its own.
    watch = _watches[thread] = Watch(inputs, claims)
    try:
        yield watch
    finally:
        del _watches[thread]
        if outer:
            _watches[thread] = outer
        watch.finish()
