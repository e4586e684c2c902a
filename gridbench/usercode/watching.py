"""Which files a user's code reads and writes, seen through Python's audit events.

What C libraries, other programs and spawned processes open raises no event here. Of another
program, only its own file and those on its command line are known.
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
from types import CodeType
from typing import Any, Literal
from urllib.parse import unquote, urlsplit

from gridbench.usercode.command_lines import paths_named

_PACKAGE = Path(__file__).parent.parent
_INSTALLED = {
    *(Path(sysconfig.get_path(name)) for name in ("stdlib", "purelib", "platlib", "scripts")),
    *map(Path, ("/dev", "/proc", "/sys", "/etc", "/usr/share", "/usr/lib", "/bin", "/usr/bin")),
    *(Path(entry) for entry in sys.path if re.search(r"python\d+\.zip$", entry)),
    Path(sys.base_prefix, "DLLs"),  # The compiled part of the standard library on Windows.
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
_KERNEL_CACHE = re.compile(r"[/\\]gridbench[/\\]numba-\d|\.(nbi|nbc)$")  # Ours, and numba's own.
_WINDOWS_DEVICE = "\\\\.\\"  # As in the full name of os.devnull.
_COMMAND_AT = {"subprocess.Popen": 1, "os.system": 0, "os.posix_spawn": 1, "os.spawn": 2}
"""The events that start a program, and which of their arguments is its command line."""
_TAKES_PATH = {"open", "os.listdir", "os.scandir", "sqlite3.connect", "ctypes.dlopen"}
_CLOCK_SLACK = 0.05  # Files are stamped by a coarser clock.
_MOST_CLAIMS = 1000

Action = Literal["read", "list", "write", "overwrite", "start", "pass"]
"""What the code did. It starts a program in a folder, and passes it files on its command line."""


class SharedFile(BaseException):
    """Another worker writes this file too.

    It is a BaseException, so that `perform` does not record it as a failed run.
    """


@lru_cache(maxsize=2**16)
def is_users(file: str) -> bool:
    """Whether a path lies outside Python, its installed packages and the system."""
    path = Path(file)
    return not (
        _INSTALLED.intersection((path, *path.parents))
        or _LIBRARY_FOLDERS.intersection(path.parts)
        or _KERNEL_CACHE.search(file)
        or file.startswith(_WINDOWS_DEVICE)
    )


def content_digest(path: Path) -> str | None:
    """Hash a file's bytes, or the names in a folder. Return None if there is neither."""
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


def _written_since(path: Path, moment: float) -> bool:
    """Whether the file was written after that moment, and not just dated in the future."""
    try:
        status = path.stat()
    except OSError:
        return False
    if status.st_mtime > time.time() + _CLOCK_SLACK:
        return status.st_ctime > moment
    return status.st_mtime > moment


@dataclass
class Inputs:
    """What one user's file has read in this process. A later run may use what an earlier read."""

    digests: dict[Path, str | None] = field(default_factory=dict)
    relative: set[Path] = field(default_factory=set)
    """The files that were named by a path from the working folder."""
    outputs: set[Path] = field(default_factory=set)
    """The files that the code wrote, which are no inputs even if it reads them."""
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
    """Follows the files of one run, or of the loading of a user's file."""

    inputs: Sequence[Inputs]
    """Where reads are recorded: one for each user's file in the run, with the problem's first."""
    claims: Path | None
    """The folder where the workers of this machine claim the files that they overwrite."""
    started_program: bool = False
    """Whether the code started another program, whose own reads and writes are not seen."""
    parent: Path | None = None
    """If this process evaluates for another, the log through which it tells that one."""
    _claimed: set[str] = field(default_factory=set)
    _shared: str | None = None
    """A file that another worker had claimed."""
    _began: float = field(default_factory=lambda: time.time() - _CLOCK_SLACK)
    _process: int = field(default_factory=os.getpid)
    _logged: int = 0
    """How many bytes of the children's log have been taken in."""
    _passed: dict[Path, bool] = field(default_factory=dict)
    """The files on programs' command lines, and whether each path was relative."""
    _folders: set[Path] = field(default_factory=set)
    """The folders that the code listed."""

    def saw(self, action: Action, path: Path, relative: bool) -> None:
        if action == "start":
            self.started_program = True
        elif action == "read" and self.started_program and _written_since(path, self._began):
            action = "overwrite"  # The program's output. A parent would find it already deleted.
        elif action == "read" and path.is_dir():
            action = "list"
        if self.parent or os.getpid() != self._process:  # Or it is a fork, as in a process pool.
            _tell_parent(self.parent or children_log(), action, str(path), relative)
        elif action == "pass":
            self._passed[path] = relative
        elif action in ("read", "list"):
            self._add_input(path, relative)
            if action == "list":
                self._folders.add(path)
        elif action != "start":
            self._add_output(path)
            if action != "write" and not path.is_dir() and len(self._claimed) < _MOST_CLAIMS:
                self._claim(str(path))

    def _add_input(self, path: Path, relative: bool) -> None:
        only_problem = len(self.inputs) > 1 and _in_problem()
        for inputs in self.inputs[:1] if only_problem else self.inputs:
            inputs.add(path, relative)

    def _add_output(self, path: Path) -> None:
        for inputs in self.inputs:
            inputs.outputs.add(path)
            inputs.digests.pop(path, None)

    def _claim(self, path: str) -> None:
        """Reserve a file for this worker. Raise `SharedFile` if another has done so."""
        if self.claims and path not in self._claimed:
            claim = self.claims / hashlib.sha256(os.fsencode(path)).hexdigest()[:32]
            try:
                with claim.open("x") as file:
                    file.write(str(self._process))
            except FileExistsError:
                if claim.read_text() != str(self._process):
                    self._shared = path
                    raise SharedFile(path) from None
        self._claimed.add(path)

    def catch_up(self) -> None:
        """Take in what child processes saw, and sort programs' files into inputs and outputs."""
        if children_log().exists():
            with children_log().open("a+b") as log:  # So that the log counts as no input.
                log.seek(self._logged)
                *lines, _ = log.read().split(b"\n")  # The last may be half written.
            self._logged += sum(len(line) + 1 for line in lines)
            for action, path, relative in map(json.loads, dict.fromkeys(lines)):
                self.saw(action, Path(path), relative)
        passed, self._passed = self._passed, {}
        for path, relative in passed.items():
            if path.is_file() and not _written_since(path, self._began):
                self._add_input(path, relative)
        for folder in [folder for folder in self._folders if not folder.exists()]:
            self._folders.remove(folder)  # It was a temporary one.
            self._add_output(folder)

    def finish(self) -> None:
        """Catch up for the last time. Raise `SharedFile` if the run clashed with another."""
        try:
            self.catch_up()
        finally:
            children_log().unlink(missing_ok=True)
        if self._shared:  # The user's code has swallowed the exception.
            raise SharedFile(self._shared)


def _in_problem() -> bool:
    """Whether the code that is running was called by a problem, and not by an algorithm."""
    files = (frame.f_code.co_filename for frame, _ in traceback.walk_stack(sys._getframe()))
    return any(file.startswith(str(_PACKAGE / "problems")) for file in files)


_children_log = Path(tempfile.gettempdir(), f"gridbench-{uuid.uuid4().hex}")
_watches: dict[int, Watch] = {}  # By thread.
_busy = threading.local()


def children_log() -> Path:
    """The file in which child processes tell this one what they read and write."""
    return _children_log


@cache
def _tell_parent(log: Path, *event: object) -> None:
    with log.open("a") as file:
        file.write(json.dumps(event) + "\n")


def _action(flags: int) -> Action:
    if flags & os.O_TRUNC:
        return "overwrite"
    return "write" if flags & (os.O_WRONLY | os.O_APPEND | os.O_EXCL) else "read"


def _lists_for_user(caller: CodeType) -> bool:
    """Whether the user's code asked for a folder's names. Python's importer lists folders too."""
    file = caller.co_filename
    if re.search(r"\b(glob|pathlib|os)\b", file) or caller.co_name == "copytree":
        return True
    return is_users(file) and not file.startswith("<frozen")


def _hear_command(watch: Watch, event: str, arguments: tuple[Any, ...]) -> None:
    command = arguments[_COMMAND_AT[event]]
    words = list(map(os.fsdecode, command if isinstance(command, list | tuple) else [command]))
    folder, environment = arguments[2:] if event == "subprocess.Popen" else (None, None)
    folder = Path(os.fsdecode(folder or "."))
    if any("gridbench.problems.worker" in word for word in words):  # For a problem's `workers`.
        return
    watch.saw("start", Path(), False)
    for path in dict.fromkeys(paths_named(words, folder, (environment or os.environ).get("PATH"))):
        with suppress(OSError, ValueError):  # The word cannot be a file's name.
            if path.is_file() and is_users(str(_absolute(path))):
                watch.saw("pass", _absolute(path), not path.is_absolute())


def _file_named(event: str, name: str) -> str:
    """The file that a database's URI stands for, or the source of cached bytecode."""
    if event == "sqlite3.connect" and name.startswith("file:"):
        return re.sub(r"^/(?=[A-Za-z]:)", "", unquote(urlsplit(name).path))  # As in /C:/data.
    if name.endswith(".pyc"):
        with suppress(ValueError):
            return source_from_cache(name)
    return name


def _hear_file(watch: Watch, event: str, arguments: tuple[Any, ...]) -> None:
    given = arguments[1 if event == "import" else 0]  # An import names only a compiled module.
    if isinstance(given, str | bytes | os.PathLike):
        name = _file_named(event, os.fsdecode(given))
        if name and is_users(str(path := _absolute(name))):
            action = _action(arguments[2]) if event == "open" else "read"
            watch.saw(action, path, not Path(name).is_absolute())


def _absolute(path: str | Path) -> Path:
    return Path(os.path.abspath(path))  # noqa: PTH100 (a link may later be pointed elsewhere)


def _hear(event: str, arguments: tuple[Any, ...]) -> None:
    """Pass an audit event on to the watch of its thread, if it is about a user's file."""
    if not _watches or not (event in _TAKES_PATH or event in _COMMAND_AT or event == "import"):
        return
    # A thread that the user's code started has no watch of its own.
    watch = _watches.get(threading.get_ident()) or next(iter(_watches.values()))
    if getattr(_busy, "now", False):  # The watch itself has opened a file.
        return
    if event.endswith("dir") and not _lists_for_user(sys._getframe(1).f_code):
        return
    _busy.now = True
    try:
        (_hear_command if event in _COMMAND_AT else _hear_file)(watch, event, arguments)
    except (OSError, ValueError, TypeError):
        pass  # The user's own call reports it.
    finally:
        _busy.now = False


@cache
def _listen() -> None:
    sys.addaudithook(_hear)


@contextmanager
def watching(
    inputs: Sequence[Inputs], claims: Path | None = None, parent: Path | None = None
) -> Iterator[Watch]:
    """Add what the block reads to `inputs`. The arguments are the fields of `Watch`."""
    _listen()
    thread = threading.get_ident()
    outer = _watches.get(thread)  # A problem may run a study of its own.
    watch = _watches[thread] = Watch(inputs, claims, parent=parent)
    try:
        yield watch
    finally:
        del _watches[thread]
        if outer:
            _watches[thread] = outer
        watch.finish()
