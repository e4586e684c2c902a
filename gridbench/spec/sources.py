"""Users' Python files: which files a name such as `beam.py:beam` stands on, and loading them."""

import ast
import atexit
import hashlib
import importlib
import shutil
import sys
import tempfile
import threading
import traceback
from collections.abc import Iterator
from contextlib import redirect_stdout
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from types import ModuleType
from typing import Any

from gridbench.errors import GridbenchError, InputError
from gridbench.names import suggestion

_modules: dict[str, ModuleType] = {}
_neighbours: dict[str, str] = {}  # The digest of the source that each was imported for.
_loading = threading.Lock()


@dataclass(frozen=True)
class Source:
    """A file, the neighbours that it imports and the data that the spec lists, by value.

    A run uses exactly these bytes, even on a machine that lacks the files or after an edit.
    """

    folder: str
    files: tuple[tuple[str, bytes], ...]
    """Paths within the folder, and contents. The file itself comes first."""

    @cached_property
    def digest(self) -> str:
        # Line ends differ between checkouts, and change nothing.
        contents = [data.replace(b"\r\n", b"\n") for _, data in self.files]
        return hashlib.sha256(repr(contents).encode()).hexdigest()[:20]


def _imported_files(folder: Path, file: Path, code: bytes) -> Iterator[Path]:
    try:
        tree = ast.parse(code)
    except (SyntaxError, ValueError):
        return  # Loading it reports the mistake.
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            start, names = folder, [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            start = file.parents[min(node.level, len(file.parents)) - 1] if node.level else folder
            names = [f"{node.module or ''}.{alias.name}" for alias in node.names]
        else:
            continue
        for name in (name for name in names if name.split(".")[0] != "gridbench"):
            path = start
            for part in filter(None, name.split(".")):
                path /= part
                yield from (path.with_suffix(".py"), path / "__init__.py")


def read_source(file: Path, data_files: list[Path]) -> Source:
    file = file.resolve()
    folder, found = file.parent, dict[Path, bytes]()
    waiting = [file, *(path.resolve() for path in data_files)]
    for path in waiting:
        if not path.is_relative_to(folder):
            raise InputError(f"{path.name} must lie in the folder of {file.name}, or below it")
        if path not in found:
            try:
                found[path] = path.read_bytes()
            except OSError as error:
                raise InputError(f"cannot read {path}: {error.strerror}") from None
            imported = _imported_files(folder, path, found[path]) if path.suffix == ".py" else ()
            waiting += (p for p in imported if p.is_file() and p.is_relative_to(folder))
    files = tuple((path.relative_to(folder).as_posix(), data) for path, data in found.items())
    return Source(str(folder), files)


def _unpacked(source: Source) -> Path:
    """The user's own folder if it holds these very bytes, or else a private copy."""
    folder = Path(source.folder)
    try:
        if all((folder / name).read_bytes() == data for name, data in source.files):
            return folder
    except OSError:
        pass
    folder = Path(tempfile.mkdtemp(prefix="gridbench-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    for name, data in source.files:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)
    return folder


def _execute(source: Source) -> ModuleType:
    folder, (main, code) = _unpacked(source), source.files[0]
    # A long-lived worker may hold an older neighbour of the same name.
    for package in {name.split("/")[0].removesuffix(".py") for name, _ in source.files[1:]}:
        if _neighbours.get(package, source.digest) != source.digest:
            for loaded in [name for name in sys.modules if name.split(".")[0] == package]:
                del sys.modules[loaded]
        _neighbours[package] = source.digest
    sys.path[:] = [str(folder), *(entry for entry in sys.path if entry != str(folder))]
    sys.dont_write_bytecode = True  # Bytecode is checked by the second, and can miss a quick edit.
    importlib.invalidate_caches()
    module = ModuleType(f"user_{source.digest}")
    module.__file__ = str(folder / main)
    sys.modules[module.__name__] = module
    with redirect_stdout(sys.stderr):
        exec(compile(code, module.__file__, "exec"), module.__dict__)
    return module


def load_member(source: Source, name: str) -> Any:
    """Run the file, once per process, and return what it defines under `name`."""
    main = source.files[0][0]
    with _loading:
        if source.digest not in _modules:
            try:
                _modules[source.digest] = _execute(source)
            except (Exception, SystemExit) as error:
                raise InputError(f"{main} failed to load: {describe(error)}") from None
    members = vars(_modules[source.digest])
    if name not in members:
        public = [member for member in members if not member.startswith("_")]
        raise InputError(f"{main} defines no '{name}'. {suggestion(name, public)}")
    return members[name]


def describe(error: BaseException) -> str:
    """The cause in one line, with the last line of the user's code that it passed through."""
    cause = str(error) if isinstance(error, GridbenchError) else f"{type(error).__name__}: {error}"
    folders = {Path(module.__file__ or "").parent for module in _user_modules()}
    frames = traceback.extract_tb(error.__traceback__)
    own = [frame for frame in frames if _is_users(Path(frame.filename), folders)]
    if own:
        return f"{cause} ({own[-1].filename}:{own[-1].lineno}: {own[-1].line})"
    return cause


def _user_modules() -> list[ModuleType]:
    return [module for name, module in list(sys.modules.items()) if name.startswith("user_")]


def _is_users(file: Path, folders: set[Path]) -> bool:
    installed = file.is_relative_to(Path(__file__).parent.parent) or "site-packages" in file.parts
    return not installed and any(file.is_relative_to(folder) for folder in folders)
