"""Problems and algorithms that a notebook or a script holds as objects, packed for workers."""

import copy
import importlib
import pickle
import sys
import uuid
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from pkgutil import resolve_name
from types import ModuleType
from typing import Any

from numba.core.dispatcher import Dispatcher

from gridbench.errors import InputError
from gridbench.problems.base import Problem
from gridbench.problems.pickling import Pickler, pickled
from gridbench.problems.pymoo import is_pymoo
from gridbench.usercode.fingerprint import (
    CachedFunction,
    Fingerprint,
    UnsureError,
    installed_name,
    uncached,
)
from gridbench.usercode.watching import content_digest


@dataclass(frozen=True)
class Captured:
    """An object as it was when its study began. It stands where a `Source` does for a file."""

    digest: str
    folder: str
    load_id: str
    packed: bytes | None = field(compare=False, repr=False)
    """The object as a pickle, or None if it runs in this process only."""
    obstacle: str | None = None
    """Why it could not be pickled or hashed, if so."""
    member: Any = field(default=None, compare=False, repr=False)
    """The object itself, in the process that made it."""

    def __reduce__(self) -> tuple[Any, ...]:
        return Captured, (self.digest, self.folder, self.load_id, self.packed)


def _cached(function: Any, parameters: dict[str, Any]) -> Any:
    return lru_cache(**parameters)(function)


class _Pickler(Pickler):
    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, Dispatcher) and (name := installed_name(value)):
            return resolve_name, (name,)  # A copy would be compiled again.
        if isinstance(value, CachedFunction) and not installed_name(value):
            return _cached, (value.__wrapped__, value.cache_parameters())
        return super().reducer_override(value)


def _packed(member: Any, definitions: list[Any]) -> bytes:
    """Pickle an object with the user's modules, which may differ in memory from their files."""
    modules = {found for found in definitions if isinstance(found, ModuleType)}
    named = {}
    for found in [found for found in definitions if not isinstance(found, ModuleType)]:
        modules.add(home := sys.modules[found.__module__])
        name = found.__name__
        if vars(home).get(name) is found:
            named[found.__module__, name] = found
    script = getattr(sys.modules["__main__"], "__file__", None)
    return pickled((member, named, script, sys.path), modules, _Pickler)


def capture(member: Any, data_files: list[Path], load_id: str, stays_here: bool) -> Captured:
    """Hash and pickle an object, unless it `stays_here` in this process.

    The runs of one that stays are never reused: it may have changed itself, or hold what it read
    from a file long ago.
    """
    folder, obstacle = str(Path.cwd()), None
    for file in data_files:
        if not file.is_file():
            raise InputError(f"cannot read {file}: there is no such file")
    if isinstance(member, Problem):
        attributes, member = uncached(member), object.__new__(type(member))
        vars(member).update(attributes)  # A front that it holds may be of earlier values.
    elif is_pymoo(member):
        member = copy.copy(member)  # Asking for its front would change it, and so its next digest.
    if not stays_here:
        try:
            fingerprint = Fingerprint((member, [content_digest(file) for file in data_files]))
            packed = _packed(member, fingerprint.definitions)
            return Captured(fingerprint.digest, folder, load_id, packed, None, member)
        except (UnsureError, pickle.PicklingError, TypeError, ValueError, AttributeError) as error:
            obstacle = str(error)
    return Captured(uuid.uuid4().hex[:20], folder, load_id, None, obstacle, member)


def unpack(captured: Captured) -> Any:
    """Rebuild the object in a worker.

    Its functions get their names back, since a process pool looks them up by name.
    """
    member, named, script, path = pickle.loads(captured.packed or b"")
    sys.path += [entry for entry in path if entry not in sys.path]
    for (module, name), definition in named.items():
        try:
            importlib.import_module(module)
        except Exception:  # Its file is on another machine, or was spoilt after it was imported.
            sys.modules[module] = ModuleType(module)
        setattr(sys.modules[module], name, definition)
    if script:  # A spawned pool imports the script.
        vars(sys.modules["__main__"]).update(__file__=script, __spec__=None)
    return member
