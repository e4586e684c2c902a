"""Scoring other tools' files of points."""

import csv
import sys
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

import click

from gridbench.errors import InputError
from gridbench.indicators.catalog import INDICATORS
from gridbench.names import find, resolve
from gridbench.problems.registry import find_problem
from gridbench.readers.points import read_front
from gridbench.report.tables.formats import spreadsheet_safe
from gridbench.spec.recipes import named_recipe, options_class
from gridbench.spec.references import check_indicator, reference_of


@dataclass(frozen=True)
class ScoreOptions:
    problem: str
    objectives: int | None
    indicators: tuple[str, ...]
    options: tuple[str, ...]
    front: Path | None
    algorithm: str | None


def _settings(pairs: tuple[str, ...]) -> dict[str, Any]:
    settings: dict[str, Any] = {}
    for key, equals, value in (pair.partition("=") for pair in pairs):
        if not equals:
            raise InputError(f"--option takes KEY=VALUE, not '{key}'")
        settings[key] = value.split(",") if "," in value else value
    return settings


def score_files(files: tuple[Path, ...], options: ScoreOptions) -> None:
    # `--indicator igd hv` leaves hv among the files.
    trailing = [file for file in files if not file.exists() and find(str(file), INDICATORS)]
    files = tuple(file for file in files if file not in trailing)
    names = [
        part for name in (*options.indicators, *map(str, trailing)) for part in name.split(",")
    ]
    kinds = {
        name: INDICATORS[name] for name in (resolve(n, INDICATORS, "indicator") for n in names)
    }
    settings = _settings(options.options)
    indicators = {
        name: kind.parse(
            {k: v for k, v in settings.items() if find(k, kind.model_fields)}, name, "option"
        )
        for name, kind in kinds.items()
    }
    rest = {
        k: v
        for k, v in settings.items()
        if not any(find(k, kind.model_fields) for kind in kinds.values())
    }
    recipe = named_recipe(options.problem, Path(), [], find_problem)
    problem = (
        options_class(recipe)
        .parse({"objectives": options.objectives} | rest, recipe.name, "option")
        .problem(recipe.name)
    )
    reference = reference_of(
        problem, read_front(options.front, problem.objectives) if options.front else None
    )
    for name, indicator in indicators.items():
        check_indicator(
            name, indicator, problem, reference.front is not None, "Give one with --front FILE."
        )
        if method := indicator.method(problem.objectives, reference):
            click.echo(f"{name}: {method}.", err=True)

    read = lru_cache(maxsize=2)(read_front)  # Several indicators score the same columns.
    rows: list[list[Any]] = []
    for run, file in enumerate(files, 1):
        scores = [
            indicator.of(read(file, problem.variables, "variables"), reference)
            if indicator.needs == "pareto_set"
            else indicator.score(None, read(file, problem.objectives), reference)
            for indicator in indicators.values()
        ]
        labels = (
            [options.algorithm, recipe.name, problem.objectives, run]
            if options.algorithm
            else [str(file)]
        )
        rows.append([*(spreadsheet_safe(str(label)) for label in labels), *scores])
    if not rows:
        raise InputError("name at least one file to score")
    headings = ["algorithm", "problem", "objectives", "run"] if options.algorithm else ["file"]
    csv.writer(sys.stdout, lineterminator="\n").writerows([[*headings, *indicators], *rows])
