"""A spec given as a dict, turned into what `document` makes of a file."""

import os
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from gridbench.algorithms.registry import ALGORITHMS, find_algorithm
from gridbench.errors import InputError
from gridbench.names import find
from gridbench.problems.base import Problem
from gridbench.search.algorithm import Algorithm, is_built_in
from gridbench.spec.document import (
    MAX_DEPTH,
    MAX_VALUES,
    Items,
    Node,
    ObjectNode,
    Section,
    Text,
    at,
)

_HOLD_ARRAYS = ("front", "initial", "costs")
_HOLD_CODE = ("name", "algorithm", "algorithms", "problem", "problems", "indicator", "indicators")


def _given(name: str, value: Any) -> ObjectNode:
    node = at(0, ObjectNode(name))
    node.value = value
    return node


def _name_of(value: Any) -> Text:
    if isinstance(value, type) and issubclass(value, Algorithm) and is_built_in(value):
        for name in (name for name in ALGORITHMS if find_algorithm(name)[1] is value):
            return at(0, Text(name))
    own = value.name if isinstance(value, Problem) else getattr(value, "__name__", None)
    return _given(str(own or type(value).__name__), value)


def _holds_numbers(value: Any) -> bool:
    is_list = isinstance(value, list | tuple) and not any(isinstance(v, str) for v in value)
    return is_list or isinstance(value, np.ndarray | pd.DataFrame)


class _Converter:
    def __init__(self) -> None:
        self.values = 0

    def convert(self, value: Any, key: str, depth: int) -> Node:
        self.values += 1
        if self.values > MAX_VALUES or depth > MAX_DEPTH:
            limits = f"{MAX_VALUES:,} values, nested {MAX_DEPTH} deep"
            raise InputError(f"the spec is over the limit of {limits}")
        if find(key, _HOLD_ARRAYS) and _holds_numbers(value):
            return _given("given", value)
        if isinstance(value, np.ndarray | np.generic):
            value = value.tolist()
        if isinstance(value, Algorithm):
            value = {"name": value}
        if isinstance(value, Mapping):
            return self._section(value, depth)
        if isinstance(value, range) and value.step == 1 and value and value.start >= 0:
            value = f"{value.start}..{value[-1]}"
        if isinstance(value, list | tuple | range):
            if not value:
                raise InputError(f"the list of {key} is empty")
            return at(0, Items(self.convert(item, key, depth + 1) for item in value))
        if isinstance(value, set | frozenset):
            raise InputError(f"{key} is a set, which has no order. Give a list")
        if isinstance(value, str | int | float | os.PathLike):
            return at(
                0, Text(str(value).lower() if isinstance(value, bool) else str(value).strip())
            )
        if value is None:
            raise InputError(f"the list of {key} holds None")
        if not find(key, _HOLD_CODE):
            raise InputError(f"{key} takes numbers, text, lists and dicts, not {value!r:.60}")
        return _name_of(value)

    def _section(self, mapping: Mapping[Any, Any], depth: int) -> Section:
        if isinstance(configured := mapping.get("name"), Algorithm):
            mapping = {**configured.changed(), **mapping, "name": type(configured)}
        members = {
            at(0, Text(key)): self.convert(value, str(key), depth + 1)
            for key, value in mapping.items()
            if value is not None
        }
        return at(0, Section(members))


def as_document(mapping: Mapping[str, Any]) -> Section:
    """Turn a dict into nodes, which are on no line. A value of None counts as left out."""
    document = _Converter().convert(mapping, "", 0)
    assert isinstance(document, Section)
    return document
