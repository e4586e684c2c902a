"""Users' Python files: which files a name such as `beam.py:beam` stands on."""

import ast
import hashlib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from gridbench.errors import InputError


@dataclass(frozen=True)
class Source:
    """A file, the neighbours that it imports and the data that the spec lists, by value.

    A run uses exactly these bytes, even on a machine that lacks the files or after an edit.
    """

    folder: str
    files: tuple[tuple[str, bytes], ...]
    """Paths within the folder, and contents. The file itself comes first."""
    load_id: str
    """It differs from one study to the next, so that a lasting process loads the file afresh."""

    @cached_property
    def digest(self) -> str:
        # Line ends differ between checkouts, and change nothing.
        contents = [data.replace(b"\r\n", b"\n") for _, data in self.files]
        return hashlib.sha256(repr(contents).encode()).hexdigest()[:20]


def _imported_files(folder: Path, file: Path, code: bytes) -> Iterator[Path]:
    """Yield each file that an import in `code` could mean, whether or not it exists."""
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


def _seen_from(folder: Path, data_file: Path) -> Path:
    """The file's path within `folder`, though it may be a link to a file that lies elsewhere."""
    for parent in data_file.absolute().parents:
        within = data_file.absolute().relative_to(parent)
        if ".." not in within.parts and parent.resolve() == folder:
            return folder / within
    return data_file.resolve()


def read_source(file: Path, data_files: list[Path], load_id: str) -> Source:
    """Read a user's file, the neighbours that it imports, and the data files of its spec."""
    file = file.resolve()
    folder, found = file.parent, dict[Path, bytes]()
    waiting = [file, *(_seen_from(folder, path) for path in data_files)]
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
    return Source(str(folder), files, load_id)
