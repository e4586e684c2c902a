"""The options of a user's problem: `failures`, and its function's keywords that have defaults."""

import dataclasses
import inspect
from contextlib import suppress
from typing import Any, Literal, get_origin

from pydantic import Field, create_model

from gridbench.names import find
from gridbench.problems.base import Options, Problem
from gridbench.problems.function import PythonProblem, keywords_of

_ENTRY_KEYS = (
    *("name", "label", "evaluations", "front", "initial", "algorithms", "indicators"),
    *("objectives", "variables", "failures", "history", "workers", "time_limit"),
)
"""What a problem's entry in a spec takes already."""

_Number = int | float
_TYPES: dict[type, Any] = {
    **{bool: bool, int: _Number, float: float, str: str},
    type(None): _Number | str | None,
}
"""What an option takes, by the type of its default. A load of 100 may well be swept to 150.5."""


class FunctionOptions(Options):
    """The options of any problem that is written in Python."""

    failures: Literal["raise", "discard"] | None = Field(
        None, description="Whether a failed evaluation fails the run, or is discarded."
    )

    def problem(self, name: str) -> Problem:
        problem = super().problem(name)
        if self.failures and isinstance(problem, PythonProblem):
            return dataclasses.replace(problem, failures=self.failures)
        return problem


def _type_of(keyword: inspect.Parameter) -> Any:
    """The values that a keyword takes as an option, or None if a spec could not write them."""
    default, declared = keyword.default, keyword.annotation
    if type(default) in (list, tuple) and all(type(item) in (int, float) for item in default):
        return tuple[_Number, ...] if isinstance(default, tuple) else list[_Number]
    if type(default) not in _TYPES:
        return None
    if declared in ("int", "float"):  # As under `from __future__ import annotations`.
        declared = int if declared == "int" else float
    if get_origin(declared) is Literal or declared in (bool, int, float, str):
        return declared if default is not None else declared | None
    return _TYPES[type(default)]


def _option_fields(problem: Problem) -> dict[str, Any]:
    if not isinstance(problem, PythonProblem):
        return {}
    keywords = keywords_of(problem.function)
    with suppress(TypeError, ValueError, StopIteration):  # The first is x, default or not.
        keywords.pop(next(iter(inspect.signature(problem.function).parameters)), None)
    fields = {}
    for name, keyword in keywords.items():
        is_taken = find(name, _ENTRY_KEYS) or hasattr(FunctionOptions, name) or name == "Config"
        if not (is_taken or name.startswith("_")) and (kind := _type_of(keyword)):
            fields[name] = kind, (problem.options or {}).get(name, keyword.default)
    return fields


def options_of(problem: Problem) -> type[Options]:
    """The class of a user's problem's options. Its `build` gives the problem with their values."""
    fields = _option_fields(problem)

    class Defined(FunctionOptions):
        def build(self, name: str) -> Problem:
            changed = {key: getattr(self, key) for key in self.changed() if key in fields}
            return _with_options(problem, changed) if changed else problem

    made: type[Options] = create_model("Defined", __base__=Defined, **fields)
    return made


def _with_options(problem: Problem, options: dict[str, Any]) -> Problem:
    assert isinstance(problem, PythonProblem)
    return dataclasses.replace(problem, options=(problem.options or {}) | options)
