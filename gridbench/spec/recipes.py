"""Names that any process can turn into a problem or an algorithm."""

import dataclasses
import hashlib
import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from gridbench.algorithms.registry import find_algorithm
from gridbench.errors import InputError
from gridbench.problems.base import Options, Problem
from gridbench.problems.pymoo import from_pymoo
from gridbench.problems.registry import find_problem
from gridbench.search.algorithm import Algorithm
from gridbench.spec.sources import Source, load_member, read_source


@dataclass(frozen=True)
class Recipe:
    name: str
    """A built-in's canonical name, or a name within `source`."""
    source: Source | None = None
    settings: str = "{}"
    """What differs from the defaults, as JSON."""

    def with_settings(self, settings: dict[str, Any]) -> "Recipe":
        return dataclasses.replace(self, settings=json.dumps(settings, sort_keys=True))

    def identity(self, revision: int) -> list[Any]:
        """All that determines what it computes."""
        return [self.name, self.source and self.source.digest, revision, json.loads(self.settings)]


def named_recipe(
    name: str,
    folder: Path,
    data_files: Sequence[str],
    find_built_in: Callable[[str], tuple[str, Any]],
) -> Recipe:
    """For a built-in's name, or for `file.py:name` within `folder`."""
    if name.endswith(".py"):
        raise InputError(f"name what to use from the file, as in {name}:name")
    file, _, member = name.rpartition(":")
    if not file.endswith(".py"):
        return Recipe(find_built_in(name)[0])
    return Recipe(
        member.strip(), read_source(folder / file, [folder / data for data in data_files])
    )


def digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:20]


def algorithm_class(recipe: Recipe) -> type[Algorithm]:
    if recipe.source is None:
        return find_algorithm(recipe.name)[1]
    member = load_member(recipe.source, recipe.name)
    if not (isinstance(member, type) and issubclass(member, Algorithm)):
        raise InputError(f"{recipe.name} must be a subclass of gridbench.Algorithm or Genetic")
    if member.search is Algorithm.search:
        raise InputError(f"{recipe.name} has no method search(self, run)")
    return member


def options_class(recipe: Recipe) -> type[Options]:
    if recipe.source is None:
        return find_problem(recipe.name)[1]
    source = recipe.source

    class Defined(Options):
        def build(self, name: str) -> Problem:
            member = load_member(source, name)
            if hasattr(member, "n_ieq_constr"):
                return from_pymoo(member, name)
            if not isinstance(member, Problem):
                raise InputError(
                    f"{name} is not a problem. Decorate it with @gridbench.define_problem"
                )
            return member

    return Defined


@lru_cache(maxsize=256)
def build_algorithm(recipe: Recipe) -> Algorithm:
    return algorithm_class(recipe).parse(json.loads(recipe.settings), recipe.name)


@lru_cache(maxsize=64)
def build_problem(recipe: Recipe) -> Problem:
    return (
        options_class(recipe).parse(json.loads(recipe.settings), recipe.name).problem(recipe.name)
    )
