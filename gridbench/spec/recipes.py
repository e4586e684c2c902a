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
from gridbench.problems.base import Options, Problem
from gridbench.problems.pymoo import from_pymoo, is_pymoo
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
    study: str = "",
) -> Recipe:
    """For a built-in's name, or for `file.py:name` within `folder`."""
    if name.endswith(".py"):
        raise InputError(f"name what to use from the file, as in {name}:name")
    source = file_source(name, folder, data_files, study)
    return Recipe(name.rpartition(":")[2].strip() if source else find_built_in(name)[0], source)


def file_source(name: str, folder: Path, data_files: Sequence[str], study: str) -> Source | None:
    """None unless the name is like `file.py:name`."""
    file = name.rpartition(":")[0]
    if not file.endswith(".py"):
        return None
    return read_source(folder / file, [folder / data for data in data_files], study)


def codes_of(problem: Recipe, algorithm: Recipe | None = None) -> dict[str, UserCode]:
    """The user's code in a run, by its part."""
    codes = {"problem": problem.source, "algorithm": algorithm and algorithm.source}
    return {part: code for part, code in codes.items() if code}


def digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:20]


def algorithm_class(recipe: Recipe) -> type[Algorithm]:
    if recipe.source is None:
        return find_algorithm(recipe.name)[1]
    member = adapted(load_member(recipe.source, recipe.name))
    if not (isinstance(member, type) and issubclass(member, Algorithm)):
        raise InputError(f"{recipe.name} must be a subclass of gridbench.Algorithm or Genetic")
    return member


def options_class(recipe: Recipe) -> type[Options]:
    if recipe.source is None:
        return find_problem(recipe.name)[1]
    source = recipe.source

    class Defined(Options):
        def build(self, name: str) -> Problem:
            member = load_member(source, name)
            if is_pymoo(member):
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
