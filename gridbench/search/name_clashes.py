"""Letting a user's subclass give its own meaning to a name that gridbench uses too.

A field `size` would hide the method `size`, which users need not know of, and which older programs
may call or override. So where a subclass takes such a name for something else, the name keeps both
meanings: gridbench's code finds the inherited one, and all other code finds the user's.
"""

import inspect
import re
import sys
import warnings
from types import CodeType, FunctionType
from typing import Any

from pydantic import BaseModel, Field

_FIELD = ...  # In place of a user's member: the value lies in the instance.


def is_built_in(member: Any) -> bool:
    """Whether a class or a function is gridbench's own, and so needs no checking."""
    return str(getattr(member, "__module__", "")).startswith("gridbench.")


class TwoMeanings:
    """A class attribute whose value depends on whether gridbench or a user's code asks for it."""

    def __init__(self, name: str, users: Any = _FIELD) -> None:
        self.name, self.users = name, users

    def __get__(self, instance: Any, kind: type) -> Any:
        asker = sys._getframe(1).f_globals.get("__name__", "")
        member = _inherited(kind, self.name) if asker.startswith("gridbench.") else self.users
        if member is not _FIELD:
            return member.__get__(instance, kind) if hasattr(member, "__get__") else member
        if instance is None:  # As for any field. pydantic would take a value for the default.
            raise AttributeError(self.name)
        return vars(instance)[self.name]

    def __set__(self, instance: Any, value: Any) -> None:
        """Refuse. Having this method puts the attribute before the instance's own values."""
        raise AttributeError(f"{self.name} is frozen")


def prepare_fields(kind: type) -> None:
    """Keep pydantic from warning of a clash, or from taking the inherited member as a default."""
    for name, annotation in inspect.get_annotations(kind).items():
        if _is_taken(kind, name) and "ClassVar" not in str(annotation):
            shadows = f'Field name "{name}" in "{kind.__qualname__}" shadows'
            warnings.filterwarnings("ignore", re.escape(shadows))
            if name not in vars(kind):
                setattr(kind, name, Field())


def separate_meanings(kind: type[BaseModel]) -> None:
    """Give `TwoMeanings` to each of a class's own fields and members that clashes."""
    for name, member in list(vars(kind).items()):
        if _is_taken(kind, name) and not _overrides(kind, name, member):
            setattr(kind, name, TwoMeanings(name, member))
    for name, field in kind.model_fields.items():
        # A field of a setting's own type, such as `permutations: bool = True`, is that setting.
        if _is_taken(kind, name) and field.annotation is not type(_inherited(kind, name)):
            setattr(kind, name, TwoMeanings(name))


def _is_taken(kind: type, name: str) -> bool:
    public = not name.startswith(("_", "model_"))
    return public and any(is_built_in(base) and name in vars(base) for base in kind.__mro__)


def _inherited(kind: type, name: str, skip: int = 0) -> Any:
    members = (vars(base)[name] for base in kind.__mro__[skip:] if name in vars(base))
    return next(member for member in members if not isinstance(member, TwoMeanings))


def _overrides(kind: type, name: str, member: Any) -> bool:
    """Whether a member is meant to replace the inherited one. In doubt, it is."""
    inherited = _inherited(kind, name, skip=1)
    if name in ("search", "mate", "vary", "survive"):
        return True
    if not isinstance(inherited, FunctionType | classmethod):
        return not isinstance(member, FunctionType)
    if not isinstance(member, FunctionType):
        return callable(member) or isinstance(member, classmethod | staticmethod)
    function = inherited.__func__ if isinstance(inherited, classmethod) else inherited
    expected = list(inspect.signature(function).parameters)
    signature = inspect.signature(member)
    try:
        signature.bind(*expected)
    except TypeError:
        return False
    # A helper may take as many arguments by chance, as `select(front, places)` does on NSGA-II.
    unlike = "run" in expected and not set(expected[1:]) & set(signature.parameters)
    others = (v for v in vars(kind).values() if isinstance(v, FunctionType) and v is not member)
    return not (unlike and any(_mentions(other.__code__, name) for other in others))


def _mentions(code: CodeType, name: str) -> bool:
    inner = (constant for constant in code.co_consts if isinstance(constant, CodeType))
    return name in code.co_names or any(_mentions(one, name) for one in inner)
