"""A digest of all that a live object computes with: its code, and every value within its reach.

A pickle will not do, since it holds addresses, line numbers and the order of sets.
"""

import copyreg
import dis
import hashlib
import sys
from collections.abc import Iterator
from functools import cached_property, lru_cache
from types import CodeType, FunctionType, MappingProxyType, ModuleType
from typing import Any

import numpy as np
from numba.core.dispatcher import Dispatcher
from pydantic import BaseModel

from gridbench.problems.base import Problem
from gridbench.search.algorithm import ADDED_LATER
from gridbench.usercode.watching import is_users

CachedFunction: Any = type(lru_cache(print))

_PLAIN = (type(None), type(...), bool, int, float, complex, str, bytes, range)
_MADE_AT_RUN_TIME = 1 << 9  # Py_TPFLAGS_HEAPTYPE
_LOOKS_UP_BY_NAME = {"globals", "eval", "exec", "get_ipython", "__main__"}
_CODE_PARTS = (
    *("co_code", "co_consts", "co_names", "co_varnames", "co_freevars", "co_cellvars"),
    *("co_argcount", "co_posonlyargcount", "co_kwonlyargcount", "co_exceptiontable"),
)
_BOOKKEEPING = (
    *("__dict__", "__weakref__", "__module__", "__firstlineno__", "__signature__", "_abc_"),
    *("__slotnames__", "__pydantic_", "__dataclass_", "__abstractmethods__", "__annotat"),
)
_SETTINGS_ADDED_LATER = {"sees_infeasible"}
"""Settings that the base classes gained later. Leaving them out keeps older stored runs."""


class UnsureError(Exception):
    """The object reaches something whose changes cannot be seen."""


def is_users_module(module: object) -> bool:
    """Whether a module is written in Python, and is not installed."""
    members = vars(module) if type(module) is ModuleType else {}
    if members.get("__name__") == "__main__":
        return True
    if isinstance(file := members.get("__file__"), str):
        return file.endswith(".py") and is_users(file)
    try:
        return any(map(is_users, members.get("__path__", ())))  # A folder with no __init__.py.
    except KeyError:  # Its parent is no longer loaded.
        return True


def installed_name(value: Any) -> str | None:
    """The name under which every process finds this function or class in an installed package."""
    module, name = getattr(value, "__module__", None), getattr(value, "__qualname__", None)
    if not (isinstance(module, str) and isinstance(name, str)):
        return None
    found: Any = sys.modules.get(module)
    if found is None or is_users_module(found):
        return None
    for part in name.split("."):
        found = getattr(found, part, None)
    return f"{module}:{name}" if found is value else None


def uncached(problem: Problem) -> dict[str, Any]:
    """List a problem's attributes, without those that it computes and keeps, as its front."""
    cached = (k for k in vars(problem) if isinstance(getattr(type(problem), k, 0), cached_property))
    return {key: vars(problem)[key] for key in sorted(vars(problem).keys() - cached)}


def _global_names(code: CodeType) -> Iterator[str]:
    for step in dis.get_instructions(code):
        if step.opname in ("LOAD_GLOBAL", "LOAD_NAME", "IMPORT_NAME"):
            yield step.argval
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _global_names(constant)


def _function_parts(function: FunctionType) -> list[Any]:
    names = sorted(set(_global_names(function.__code__)))
    if is_users(function.__code__.co_filename) and (odd := _LOOKS_UP_BY_NAME.intersection(names)):
        raise UnsureError(f"{function.__name__} uses {min(odd)}")
    used = {name: function.__globals__[name] for name in names if name in function.__globals__}
    closure = [cell.cell_contents for cell in function.__closure__ or ()]
    defaults = function.__defaults__, function.__kwdefaults__
    return [function.__code__, used, closure, defaults, vars(function)]


def _class_parts(kind: type) -> list[Any]:
    members = {k: v for k, v in vars(kind).items() if not k.startswith(_BOOKKEEPING)}
    if "__class_vars__" in members:  # pydantic lists inherited settings there too.
        members["__class_vars__"] = members["__class_vars__"] - _SETTINGS_ADDED_LATER
    fields = kind.model_fields if issubclass(kind, BaseModel) else {}
    declared = [
        (name, repr(field.annotation), field.default, field.default_factory, field.metadata)
        for name, field in fields.items()
        if field.json_schema_extra != ADDED_LATER
    ]
    return [kind.__name__, kind.__bases__, members, declared]


class Fingerprint:
    """Walks through a value and computes its `digest`, or raises `UnsureError`."""

    def __init__(self, value: Any) -> None:
        self.definitions: list[Any] = []
        """The user's own modules, classes and functions that the value reaches."""
        self._seen: dict[int, tuple[int, Any]] = {}
        self._hash = hashlib.sha256(sys.implementation.cache_tag.encode())
        try:
            self._add(value)
        except UnsureError:
            raise
        except Exception as error:  # A user's object can refuse to be taken apart in any way.
            raise UnsureError(error) from None
        self.digest = self._hash.hexdigest()[:20]

    def _add(self, value: Any) -> None:
        kind = type(value)
        if kind in _PLAIN:
            self._hash.update(repr(value).encode() + b",")
        elif kind is np.ndarray and not value.dtype.hasobject:
            self._add((repr(value.dtype), value.shape, hashlib.sha256(value.tobytes()).digest()))
        elif kind is not tuple and id(value) in self._seen:
            self._hash.update(f"@{self._seen[id(value)][0]},".encode())
        else:
            if kind is not tuple:  # Whether equal tuples are one object is the compiler's whim.
                self._seen[id(value)] = len(self._seen), value  # Held, to keep its id taken.
            self._hash.update(f"{kind.__name__}(".encode())
            for part in self._parts(value):
                self._add(part)
            self._hash.update(b")")

    def _parts(self, value: Any) -> Any:
        kind = type(value)
        if kind in (list, tuple):
            return value
        if kind in (dict, MappingProxyType):
            return list(value.items())
        if kind in (set, frozenset):
            return sorted(value, key=lambda member: Fingerprint(member).digest)
        if kind is CodeType:
            return [getattr(value, part) for part in _CODE_PARTS]
        if isinstance(value, ModuleType):
            if not is_users_module(value):
                return [value.__name__]
            self.definitions.append(value)
            return [item for item in vars(value).items() if not item[0].startswith("__")]
        if name := installed_name(value):
            return [name]
        if isinstance(value, type | FunctionType | Dispatcher | CachedFunction):
            return self._definition_parts(value)
        if isinstance(value, staticmethod | classmethod):
            return [value.__func__]
        if isinstance(value, property | cached_property):
            return [getattr(value, part, None) for part in ("fget", "fset", "func")]
        if isinstance(value, Problem):
            return [kind, uncached(value)]
        reducer = copyreg.dispatch_table.get(kind)
        reduced = reducer(value) if reducer else value.__reduce_ex__(4)
        if isinstance(reduced, str):
            return [kind, reduced]
        return [list(part) if isinstance(part, Iterator) else part for part in reduced]

    def _definition_parts(self, value: Any) -> list[Any]:
        if is_users_module(sys.modules.get(value.__module__)):
            self.definitions.append(value)
        if isinstance(value, type) and not value.__flags__ & _MADE_AT_RUN_TIME:
            return [value.__qualname__]  # Such as the type of None, which no module names.
        if isinstance(value, type):
            return _class_parts(value)
        if isinstance(value, FunctionType):
            return _function_parts(value)
        return [value.__wrapped__, getattr(value, "targetoptions", None)]
