"""Scoring the runs in other tools' files."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import moocore
import numpy as np

from gridbench.arrays import Floats
from gridbench.errors import InputError
from gridbench.indicators.catalog import INDICATORS, Hv, Indicator, Reference
from gridbench.names import find, resolve
from gridbench.problems.base import Problem
from gridbench.problems.registry import PROBLEMS, find_problem
from gridbench.readers.columns import Wanted
from gridbench.readers.points import filled_rows, read_sheet
from gridbench.readers.runs import FoundRun, find_runs
from gridbench.readers.sheet import announce, some_of
from gridbench.readers.solutions import (
    Solutions,
    front_columns,
    maximised,
    objective_columns,
    read_solutions,
)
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
    scores: list[float] | None
    """None if no solution is feasible."""
    methods: list[str]
    """What a reader must know about how the scores were found."""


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
        announce(f"the runs are named as {others[0]}'s, but are scored as {name}'s")
        return runs
    if not kept:
        raise InputError(f"no run is on {name}. They are on {some_of(others)}")
    announce(f"the runs on {some_of(others)} are left out. To score them too, drop --problem")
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
                run.sheet, Wanted("objectives", None, request.columns, True)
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
    options = dict(request.problem_options)
    count = options.pop("objectives", None)
    for key in options:
        raise InputError(
            f"{', '.join(request.indicators)} has no option '{key}'. For a problem's, add --problem"
        )
    for indicator in request.indicators.values():
        if isinstance(indicator, Hv) and isinstance(indicator.reference, tuple):
            count = count or len(indicator.reference)
    return int(count) if count else None


def _pooled(solutions: list[Solutions], signs: Floats) -> Floats:
    f = np.vstack([one.f for one in solutions if one.f is not None])
    if not len(f):
        raise InputError("no run has a feasible solution, so there is no front to pool")
    return np.unique(f[moocore.is_nondominated(f * signs)], axis=0)


def _check(
    request: Request, problem: Problem, own: bool, reference: Reference, signs: Floats
) -> None:
    ways_out = "Give one with --front FILE, or --front pooled for the best points of all runs."
    for name, indicator in request.indicators.items():
        check_indicator(name, indicator, problem, reference.front is not None, ways_out)
        if own and needs_front(indicator, problem) and (signs != problem.signs).any():
            raise InputError(
                f"{name} needs a reference front, and {problem.name}'s does not fit --maximize. "
                + ways_out
            )


def _report_bounds(run: FoundRun, solutions: Solutions, problem: Problem) -> None:
    if solutions.x is not None:
        outside = ((solutions.x < problem.lower) | (solutions.x > problem.upper)).any(axis=1)
        if outside.any():
            announce(
                f"{(run.variables or run.sheet).path}: variables lie outside the bounds of "
                f"{problem.name}, on line {some_of(solutions.lines[outside].tolist())}"
            )


def _score(indicator: Indicator, solutions: Solutions, reference: Reference) -> float:
    if solutions.f is not None:
        return indicator.score(solutions.x, solutions.f, reference)
    assert solutions.x is not None
    return indicator.of(solutions.x, reference)


def _score_instance(
    runs: list[FoundRun], recipe: Recipe | None, request: Request
) -> list[ScoredRun]:
    """Runs that share a problem, and so a reference."""
    first, problem = runs[0], _known_problem(runs[0], recipe, request)
    name = problem.name if problem else first.labels.problem
    count = problem.objectives if problem else _stated_objectives(request)
    is_pooled = bool(request.front and find(request.front, ["pooled"]))
    front_sheet = read_sheet(Path(request.front)) if request.front and not is_pooled else None
    wanted = Wanted("objectives", count, request.columns, has_options=True)
    if front_sheet and not count and not request.columns:
        wanted = replace(wanted, count=len(front_columns(front_sheet, wanted, ())))
    columns: list[list[int]] = [[] for _ in runs]
    headings, flags = list[str](), set[tuple[bool, ...]]()
    for index, run in enumerate(runs if request.needs_objectives else ()):
        columns[index] = objective_columns(run.sheet, wanted, headings)
        headings = headings or [run.sheet.names[column] for column in columns[index]]
        wanted = replace(wanted, count=len(headings))
        if request.maximize:
            flags.add(maximised(run.sheet, columns[index], request.maximize))
    if len(flags) > 1:
        raise InputError("--maximize means different objectives in different files. Add --columns")
    # With no problem, one that knows nothing of its optimum stands in.
    problem = problem or Problem(
        name=name or _UNNAMED, lower=np.zeros(1), upper=np.ones(1), objectives=wanted.count or 2
    )
    signs = np.where(flags.pop(), -1.0, 1.0) if flags else problem.signs
    variables = None
    if request.needs_variables and problem.reference_set() is not None:
        picked = () if request.needs_objectives else request.columns
        variables = Wanted("variables", problem.variables, picked, has_options=True)
    solutions = [read_solutions(*pair, variables) for pair in zip(runs, columns, strict=True)]

    front, methods = None, []
    if not recipe and find(name, PROBLEMS):
        methods.append("A problem that the runs name is taken to be gridbench's of that name")
    if front_sheet:
        of_front = front_columns(front_sheet, wanted, headings)
        front = filled_rows(front_sheet, of_front).numbers(of_front)
    elif is_pooled and request.needs_objectives:
        front = _pooled(solutions, signs)
        methods.append(f"reference front: the {len(front)} non-dominated points of all runs")
    reference = reference_of(problem, front, signs)
    _check(request, problem, front is None, reference, signs)
    for label, indicator in request.indicators.items():
        if method := indicator.method(problem.objectives, reference):
            methods.append(f"{label}: {method}")

    scored = []
    for run, one in zip(runs, solutions, strict=True):
        _report_bounds(run, one, problem)
        indicators = request.indicators.values()
        scores = [_score(each, one, reference) for each in indicators] if len(one.lines) else None
        scored.append(ScoredRun(run, name, problem.objectives, scores, methods))
    return scored


def score_paths(paths: Sequence[Path], request: Request) -> list[ScoredRun]:
    """In the order in which the runs are found."""
    recipe = named_recipe(request.problem, Path(), [], find_problem) if request.problem else None
    runs = find_runs(paths, request.needs_variables, request.one_run)
    runs = _of_problem(runs, recipe.name) if recipe else runs
    instances: dict[tuple[str, int, int], list[FoundRun]] = {}
    for run in runs:
        problem = recipe.name if recipe else run.labels.problem
        instances.setdefault((problem, *run.labels[2:4]), []).append(run)
    problems = Counter(problem for problem, _, _ in instances if problem)
    if len(problems) > 1 and request.front and not find(request.front, ["pooled"]):
        raise InputError(
            f"one front cannot serve {some_of(list(problems))}. Choose one with --problem"
        )
    scored = {
        id(one.found): one
        for same in instances.values()
        for one in _score_instance(same, recipe, request)
    }
    return [scored[id(run)] for run in runs]
