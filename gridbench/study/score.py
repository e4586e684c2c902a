"""Scoring the runs in other tools' files."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

import moocore
import numpy as np

from gridbench.arrays import Floats
from gridbench.errors import InputError
from gridbench.indicators.catalog import INDICATORS, Hv, Indicator, Reference
from gridbench.messages import warn
from gridbench.names import find, resolve
from gridbench.problems.base import Options, Problem
from gridbench.problems.registry import PROBLEMS, find_problem
from gridbench.readers.columns import ColumnRequest
from gridbench.readers.point_file import PointFile, some_of
from gridbench.readers.points import filled_rows, read_point_file
from gridbench.readers.run_points import (
    Solutions,
    front_columns,
    maximised,
    objective_columns,
    read_solutions,
)
from gridbench.readers.runs import FoundRun, find_runs
from gridbench.spec.recipes import Recipe, named_recipe, options_class
from gridbench.spec.references import check_indicator, needs_front, reference_of

_UNNAMED = "the unnamed problem"


@dataclass(frozen=True)
class Request:
    indicators: dict[str, Indicator]
    problem: str | None
    problem_options: dict[str, Any]
    front: str | None
    columns: Sequence[str]
    maximize: Sequence[str]
    one_run: bool

    @property
    def pools(self) -> bool:
        return bool(find(self.front or "", ["pooled"]))

    @property
    def needs_variables(self) -> bool:
        return any(one.needs == "pareto_set" for one in self.indicators.values())

    @property
    def needs_objectives(self) -> bool:
        return any(
            one.needs != "pareto_set" or one.points != "all" for one in self.indicators.values()
        )


@dataclass(frozen=True)
class ScoredRun:
    found: FoundRun
    problem: str
    objectives: int
    scores: list[float]
    """Empty if no solution is feasible."""
    methods: dict[str, str]
    """What a reader must know about how the scores were found."""


class _RunsOfProblem(NamedTuple):
    """Runs that share a problem, and so a reference."""

    problem: Problem
    signs: Floats
    solutions: list[Solutions]
    front: Floats | None
    """From the user's file."""


def split_options(
    names: Sequence[str], options: dict[str, Any]
) -> tuple[dict[str, Indicator], dict[str, Any]]:
    """The indicators with the options that they take, and the options left for the problem."""
    indicators, taken = {}, set[str]()
    for name in (resolve(name, INDICATORS, "indicator") for name in names):
        kind = INDICATORS[name]
        if kind.needs == "seconds":
            raise InputError(f"{name} is no score of points. `gridbench table` shows stored times")
        own = {key: value for key, value in options.items() if find(key, kind.model_fields)}
        indicators[name] = kind.parse(own, name, "option")
        taken |= own.keys()
    return indicators, {key: value for key, value in options.items() if key not in taken}


def _of_problem(runs: list[FoundRun], name: str) -> list[FoundRun]:
    """Of a folder with several problems, only the runs on the one asked for."""
    others = [p for p in dict.fromkeys(r.labels.problem for r in runs) if p and not find(p, [name])]
    kept = [run for run in runs if run.labels.problem not in others]
    if not others:
        return runs
    if not kept and len(others) == 1:
        warn(f"the runs are named as {others[0]}'s, but are scored as {name}'s")
        return runs
    if not kept:
        raise InputError(f"no run is on {name}. They are on {some_of(others)}")
    warn(f"the runs on {some_of(others)} are left out. To score them too, drop --problem")
    return kept


def _known_problem(run: FoundRun, recipe: Recipe | None, request: Request) -> Problem | None:
    """The one asked for, or else the built-in one that the run's labels name."""
    labels, sizes = run.labels, {}
    if recipe is None:
        if not (name := find(labels.problem, PROBLEMS)):
            return None
        recipe = Recipe(name)
        if request.needs_objectives:
            columns = objective_columns(
                run.file, ColumnRequest("objectives", None, request.columns, True)
            )
            sizes["objectives"] = len(columns)
    if labels.objectives:
        sizes["objectives"] = labels.objectives
    if labels.variables and request.needs_variables:
        sizes["variables"] = labels.variables
    options = options_class(recipe).parse(sizes | request.problem_options, recipe.name, "option")
    return options.problem(recipe.name)


def _stated_objectives(request: Request) -> int | None:
    """By the options alone, where no problem is known."""
    for key in request.problem_options.keys() - {"objectives"}:
        raise InputError(
            f"{', '.join(request.indicators)} has no option '{key}'. For a problem's, add --problem"
        )
    count = Options.parse(request.problem_options, "score", "option").objectives
    for indicator in request.indicators.values():
        if isinstance(indicator, Hv) and isinstance(indicator.reference, tuple):
            count = count or len(indicator.reference)
    return count


def _read_instance(
    runs: list[FoundRun], problem: Problem | None, request: Request, front_file: PointFile | None
) -> _RunsOfProblem:
    count = problem.objectives if problem else _stated_objectives(request)
    wanted = ColumnRequest("objectives", count, request.columns, has_options=True)
    if front_file and not count and not request.columns:
        wanted = replace(wanted, count=len(front_columns(front_file, wanted, ())))
    columns: list[list[int]] = [[] for _ in runs]
    headings, flags = list[str](), set[tuple[bool, ...]]()
    for index, run in enumerate(runs if request.needs_objectives else ()):
        columns[index] = objective_columns(run.file, wanted, headings)
        headings = headings or [run.file.names[column] for column in columns[index]]
        wanted = replace(wanted, count=len(headings))
        if request.maximize:
            flags.add(maximised(run.file, columns[index], request.maximize))
    if len(flags) > 1:
        raise InputError("--maximize means different objectives in different files. Add --columns")
    if problem is None:  # One that knows nothing of its optimum stands in.
        name, bounds = runs[0].labels.problem or _UNNAMED, np.zeros(1)
        problem = Problem(name=name, lower=bounds, upper=bounds, objectives=wanted.count or 2)
    variables, front = None, None
    if request.needs_variables and problem.reference_set() is not None:
        picked = () if request.needs_objectives else request.columns
        variables = ColumnRequest("variables", problem.variables, picked, has_options=True)
    if front_file:
        of_front = front_columns(front_file, wanted, headings)
        front = filled_rows(front_file, of_front).numbers(of_front)
    solutions = [read_solutions(*pair, variables) for pair in zip(runs, columns, strict=True)]
    signs = np.where(flags.pop(), -1.0, 1.0) if flags else problem.signs
    return _RunsOfProblem(problem, signs, solutions, front)


def _pooled(solutions: list[Solutions], signs: Floats) -> Floats:
    f = np.vstack([one.f for one in solutions if one.f is not None])
    if not len(f):
        raise InputError("no run has a feasible solution, so there is no front to pool")
    return np.unique(f[moocore.is_nondominated(f * signs)], axis=0)


def _reference(instance: _RunsOfProblem, request: Request) -> Reference:
    problem, signs, solutions, front = instance
    if request.pools and request.needs_objectives:
        front = _pooled(solutions, signs)
    reference = reference_of(problem, front, signs)
    ways_out = "Give one with --front FILE, or --front pooled for the best points of all runs."
    for name, indicator in request.indicators.items():
        check_indicator(name, indicator, problem, reference.front is not None, ways_out)
        if front is None and needs_front(indicator, problem) and (signs != problem.signs).any():
            cause = f"{problem.name}'s does not fit --maximize"
            raise InputError(f"{name} needs a reference front, and {cause}. {ways_out}")
    return replace(reference, most_points=max(len(one.lines) for one in solutions))


def _methods(request: Request, objectives: int, reference: Reference) -> dict[str, str]:
    methods = {name: one.method(objectives, reference) for name, one in request.indicators.items()}
    if request.pools and reference.front is not None:
        methods["reference front"] = f"the {len(reference.front)} non-dominated points of all runs"
    return {subject: method for subject, method in methods.items() if method}


def _report_bounds(run: FoundRun, solutions: Solutions, problem: Problem) -> None:
    if solutions.x is not None:
        outside = ((solutions.x < problem.lower) | (solutions.x > problem.upper)).any(axis=1)
        if outside.any():
            warn(
                f"{(run.variables or run.file).path}: variables lie outside the bounds of "
                f"{problem.name}, on line {some_of(solutions.lines[outside].tolist())}"
            )


def _score(indicator: Indicator, solutions: Solutions, reference: Reference) -> float:
    if solutions.f is not None:
        return indicator.score(solutions.x, solutions.f, reference)
    assert solutions.x is not None
    return indicator.of(solutions.x, reference)


def _score_instance(
    runs: list[FoundRun], recipe: Recipe | None, request: Request, front_file: PointFile | None
) -> Iterator[ScoredRun]:
    known = _known_problem(runs[0], recipe, request)
    instance = _read_instance(runs, known, request, front_file)
    problem, reference = instance.problem, _reference(instance, request)
    methods = _methods(request, problem.objectives, reference)
    if known and not recipe:
        methods["problems"] = "gridbench's own of the same names, with their default options"
    name, indicators = known.name if known else runs[0].labels.problem, request.indicators.values()
    for run, solutions in zip(runs, instance.solutions, strict=True):
        _report_bounds(run, solutions, problem)
        scores = [_score(one, solutions, reference) for one in indicators if len(solutions.lines)]
        yield ScoredRun(run, name, problem.objectives, scores, methods)


def score_paths(paths: Sequence[Path], request: Request) -> list[ScoredRun]:
    """In the order in which the runs are found."""
    recipe = named_recipe(request.problem, Path(), [], find_problem) if request.problem else None
    front_file = (
        read_point_file(Path(request.front)) if request.front and not request.pools else None
    )
    runs = find_runs(paths, request.needs_variables, request.one_run)
    runs = _of_problem(runs, recipe.name) if recipe else runs
    instances: dict[tuple[str, int, int], list[FoundRun]] = {}
    for run in runs:
        problem = recipe.name if recipe else run.labels.problem
        instances.setdefault((problem, run.labels.objectives, run.labels.variables), []).append(run)
    problems = sorted({problem for problem, _, _ in instances if problem})
    if front_file and len(problems) > 1:
        raise InputError(f"one front cannot serve {some_of(problems)}. Choose one with --problem")
    scored = {
        id(one.found): one
        for same in instances.values()
        for one in _score_instance(same, recipe, request, front_file)
    }
    return [scored[id(run)] for run in runs]
