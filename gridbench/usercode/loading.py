"""Loading a user's code, and running it as a script would: with its own modules, path and folder.

One process serves many files, whose helpers may share a name, and a notebook holds old versions.
So while a file's code runs, `sys.modules` holds no user's module but its own.
"""

import atexit
import importlib
import os
import shutil
import sys
import tempfile
import threading
import traceback
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext, redirect_stdout, suppress
from dataclasses import dataclass, field, replace
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType
from typing import Any

from gridbench.errors import GridbenchError, InputError
from gridbench.names import suggestion
from gridbench.usercode.captured import Captured, unpack
from gridbench.usercode.fingerprint import is_users_module
from gridbench.usercode.sources import Source
from gridbench.usercode.watching import Inputs, Watch, content_digest, is_users, watching

UserCode = Source | Captured
Reads = dict[str, str | None]
"""The digest of each file that a run depends on. A name is an anchor, a colon and a path. The
anchor is `here` for the working folder, or else the part of the run, such as `problem`, in whose
folder the path starts."""


@dataclass
class _Loaded:
    """A user's file or object in this process, with the surroundings that it set up."""

    folder: Path
    value: Any = None
    """A file's module, or the captured object."""
    modules: dict[str, ModuleType] = field(default_factory=dict)
    path: list[str] = field(default_factory=list)
    working_folder: Path | None = None
    """The folder that it changed to while loading, if any."""
    inputs: Inputs = field(default_factory=Inputs)


_loaded: dict[UserCode, _Loaded] = {}
_installed: set[str] = {"__main__", "__mp_main__"}
_loading = threading.RLock()


def _take_users_modules() -> dict[str, ModuleType]:
    unknown = sys.modules.keys() - _installed
    users = {name for name in unknown if is_users_module(sys.modules[name])}
    _installed.update(unknown - users)
    return {name: sys.modules.pop(name) for name in users}


@contextmanager
def _surroundings(codes: Sequence[_Loaded]) -> Iterator[None]:
    """Put these codes' modules, import path and working folder in place for the block.

    Afterwards the caller has its own modules and folder back, and may still import the rest.
    """
    folder, writes_bytecode, others = Path.cwd(), sys.dont_write_bytecode, _take_users_modules()
    sys.dont_write_bytecode = True  # Bytecode is checked by the second, and can miss a quick edit.
    for code in reversed(codes):
        sys.modules.update(code.modules)
        sys.path[:] = [*code.path, *(entry for entry in sys.path if entry not in code.path)]
        if code.working_folder:
            os.chdir(code.working_folder)
    try:
        yield
    finally:
        own = _take_users_modules()
        for name, module in own.items():
            if not any(code.modules.get(name) is module for code in codes):
                file = Path(vars(module).get("__file__") or "")
                readers = (code for code in codes if file in code.inputs.digests)
                next(readers, codes[0]).modules[name] = module
        ours = {id(module) for code in _loaded.values() for module in code.modules.values()}
        callers = {name: module for name, module in others.items() if id(module) not in ours}
        sys.modules.update(others | own | callers)
        sys.dont_write_bytecode = writes_bytecode
        os.chdir(folder)


def _unpacked(source: Source) -> Path:
    """Return the user's own folder if it holds these very bytes, or else a private copy."""
    folder = Path(source.folder)
    with suppress(OSError):
        if all((folder / name).read_bytes() == data for name, data in source.files):
            return folder
    folder = Path(tempfile.mkdtemp(prefix="gridbench-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    for name, data in source.files:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)
    return folder


def _execute(source: Source, folder: Path) -> ModuleType:
    """Run the file under the name that `import` gives it, as numba and process pools expect."""
    file = folder / source.files[0][0]
    taken = file.stem in sys.modules or file.stem in sys.stdlib_module_names or "." in file.stem
    earlier_name = f"user_{source.digest}"  # Caches written under the first release hold this.
    spec = spec_from_file_location(earlier_name if taken else file.stem, file)
    assert spec is not None
    module = sys.modules[spec.name] = sys.modules[earlier_name] = module_from_spec(spec)
    importlib.invalidate_caches()
    with redirect_stdout(sys.stderr):
        exec(compile(source.files[0][1], file, "exec"), vars(module))
    return module


def refuse_study_on_import() -> None:
    """Refuse to start a study while a user's file loads, which would repeat without end."""
    if any(frame.f_code is _load.__code__ for frame, _ in traceback.walk_stack(sys._getframe())):
        raise InputError(
            "it starts a study when it is loaded. Put the problem or algorithm itself in the "
            'spec\'s dict, or call run_study under `if __name__ == "__main__":`'
        )


def _load(code: UserCode) -> _Loaded:
    with _loading:
        if code not in _loaded:
            folder, path = Path.cwd(), set(sys.path)
            loaded = _Loaded(_unpacked(code) if isinstance(code, Source) else Path(code.folder))
            if isinstance(code, Source):
                loaded.path = [str(loaded.folder)]
            with _surroundings([loaded]), watching([loaded.inputs]):
                first = sys.path[:]
                loaded.value = (
                    _execute(code, loaded.folder) if isinstance(code, Source) else unpack(code)
                )
                added = [e for e in sys.path if e not in path or sys.path.count(e) > first.count(e)]
                loaded.path = list(dict.fromkeys(loaded.path + added))
                loaded.working_folder = None if Path.cwd() == folder else Path.cwd()
            _loaded[code] = loaded
        return _loaded[code]


def load_member(code: UserCode, name: str) -> Any:
    """Return the captured object, or what the file defines under `name`.

    A file runs once in each process and study.
    """
    if isinstance(code, Captured):
        return _load(code).value if code.member is None else code.member
    main = code.files[0][0]
    try:
        members = vars(_load(code).value)
    except (Exception, SystemExit) as error:
        raise InputError(f"{main} failed to load: {describe(error)}") from error
    if name not in members:
        public = [member for member in members if not member.startswith("_")]
        raise InputError(f"{main} defines no '{name}'. {suggestion(name, public)}")
    return members[name]


def fresh_copy(code: UserCode) -> UserCode:
    """The same code, to be loaded a second time, so that using it disturbs no state of the runs."""
    return replace(code, load_id=f"{code.load_id} again")


def _loaded_here(codes: Mapping[str, UserCode]) -> dict[str, UserCode]:
    """Pick the codes that this module loaded. The caller's own objects keep its surroundings."""
    return {anchor: code for anchor, code in codes.items() if code in _loaded}


@contextmanager
def running(codes: Mapping[str, UserCode], claims: Path | None) -> Iterator[Watch]:
    """Watch a run of these loaded codes, in their surroundings. The `problem` comes first."""
    loaded = [_loaded[code] for code in _loaded_here(codes).values()]
    if not loaded:
        yield Watch([], None)
        return
    with _surroundings(loaded), watching([code.inputs for code in loaded], claims) as watch:
        yield watch


@contextmanager
def running_for(parent: Path, code: UserCode) -> Iterator[None]:
    """Run a problem's loaded code in a process that evaluates for another process's run.

    `parent` is that process's `children_log()`, through which it learns what is read here.
    """
    loaded = [_loaded[code]] if code in _loaded else []
    with _surroundings(loaded) if loaded else nullcontext(), watching([], parent=parent):
        yield


def reads_of(codes: Mapping[str, UserCode]) -> Reads:
    """List what these codes have read so far, beyond the files that are in their digests."""
    reads, codes = {}, _loaded_here(codes)
    sources = [code for code in codes.values() if isinstance(code, Source)]
    own = {_loaded[source].folder / name for source in sources for name, _ in source.files}
    for anchor, code in codes.items():
        loaded = _loaded[code]
        for path, digest in loaded.inputs.digests.items():
            here = path in loaded.inputs.relative and not loaded.working_folder
            name = str(path)
            with suppress(ValueError):  # It is on another drive.
                name = Path(os.path.relpath(path, "." if here else loaded.folder)).as_posix()
            if path not in own:
                reads[f"{'here' if here else anchor}:{name}"] = digest
    return dict(sorted(reads.items()))


class Files:
    """Compares the files that runs read with the files as they are now, reading each once."""

    def __init__(self) -> None:
        self._digests: dict[Path, str | None] = {}

    def unchanged(self, reads: Reads, codes: Mapping[str, UserCode]) -> bool:
        for name, digest in reads.items():
            anchor, _, relative = name.partition(":")
            path = Path(codes[anchor].folder if anchor in codes else ".", relative)
            if path not in self._digests:
                self._digests[path] = content_digest(path)
            if self._digests[path] != digest:
                return False
        return True


def describe(error: BaseException) -> str:
    """Describe an error in one line, with the last line of the user's code on its way."""
    cause = str(error) if isinstance(error, GridbenchError) else f"{type(error).__name__}: {error}"
    frames = traceback.extract_tb(error.__traceback__)
    own = [frame for frame in frames if is_users(frame.filename) and frame.filename[0] != "<"]
    own = [frame for frame in own if not frame.filename.endswith(".pyx")]
    if own:
        line = f": {own[-1].line}" if own[-1].line else ""
        cause += f" ({own[-1].filename}:{own[-1].lineno}{line})"
    return ". ".join([cause, *getattr(error, "__notes__", ())])
