"""Names that any process can turn into a problem or an algorithm."""

import dataclasses
import hashlib
import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from gridbench.algorithms.pymoo import adapted
from gridbench.algorithms.registry import find_algorithm
from gridbench.errors import InputError
from gridbench.indicators.catalog import Indicator
from gridbench.indicators.defined import indicator_of
from gridbench.problems.base import Options, Problem
from gridbench.problems.foreign import as_problem
from gridbench.problems.options import options_of
from gridbench.problems.registry import find_problem
from gridbench.search.algorithm import Algorithm
from gridbench.usercode.loading import UserCode, load_member
from gridbench.usercode.sources import Source, read_source


@dataclass(frozen=True)
class Recipe:
    name: str
    """A built-in's canonical name, or a name within `source`."""
    source: UserCode | None = None
    settings: str = "{}"
    """What differs from the defaults, as JSON."""
    content: str = "{}"
    """The same, with what a file holds in place of its path."""

    def with_settings(
        self, settings: dict[str, Any], content: dict[str, Any] | None = None
    ) -> "Recipe":
        given, held = (json.dumps(s, sort_keys=True) for s in (settings, content or settings))
        return dataclasses.replace(self, settings=given, content=held)

    def identity(self, revision: int) -> list[Any]:
        """All that determines what it computes."""
        return [self.name, self.source and self.source.digest, revision, json.loads(self.content)]


def named_recipe(
    name: str,
    folder: Path,
    data_files: Sequence[str],
    find_built_in: Callable[[str], tuple[str, Any]],
    load_id: str = "",
) -> Recipe:
    """The recipe for a built-in's name, or for `file.py:name` within `folder`."""
    if name.endswith(".py"):
        raise InputError(f"name what to use from the file, as in {name}:name")
    source = file_source(name, folder, data_files, load_id)
    return Recipe(name.rpartition(":")[2].strip() if source else find_built_in(name)[0], source)


def file_source(name: str, folder: Path, data_files: Sequence[str], load_id: str) -> Source | None:
    """Read the user's file in a name like `file.py:name`. None for any other name."""
    file = name.rpartition(":")[0]
    if not file.endswith(".py"):
        return None
    return read_source(folder / file, [folder / data for data in data_files], load_id)


def codes_of(
    problem: Recipe | None = None, algorithm: Recipe | None = None, indicator: Recipe | None = None
) -> dict[str, UserCode]:
    """The user's code among these, by its part in a run."""
    recipes = {"problem": problem, "algorithm": algorithm, "indicator": indicator}
    return {part: one.source for part, one in recipes.items() if one and one.source}


def digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:20]


def algorithm_class(recipe: Recipe) -> type[Algorithm]:
    if recipe.source is None:
        return find_algorithm(recipe.name)[1]
    member = adapted(load_member(recipe.source, recipe.name))
    if not (isinstance(member, type) and issubclass(member, Algorithm)):
        raise InputError(f"{recipe.name} must be a subclass of gridbench.Algorithm or Genetic")
    return member


@lru_cache(maxsize=64)
def _own_options(source: UserCode, name: str) -> type[Options]:
    return options_of(as_problem(load_member(source, name), name))


def options_class(recipe: Recipe) -> type[Options]:
    if recipe.source is None:
        return find_problem(recipe.name)[1]
    return _own_options(recipe.source, recipe.name)


@lru_cache(maxsize=64)
def build_indicator(recipe: Recipe) -> Indicator:
    """One of the user's own."""
    assert recipe.source is not None
    member = load_member(recipe.source, recipe.name)
    return indicator_of(member, recipe.name, json.loads(recipe.settings))


@lru_cache(maxsize=256)
def build_algorithm(recipe: Recipe) -> Algorithm:
    return algorithm_class(recipe).parse(json.loads(recipe.settings), recipe.name)


@lru_cache(maxsize=64)
def build_problem(recipe: Recipe) -> Problem:
    return (
        options_class(recipe).parse(json.loads(recipe.settings), recipe.name).problem(recipe.name)
    )
