"""The flow of `gridbench score`: find other tools' runs, score them, and lay out the rows."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from gridbench.errors import GridbenchError, InputError
from gridbench.indicators.catalog import Reference, flat_front_warning
from gridbench.indicators.pooling import pooled_front
from gridbench.messages import counted, note, warn
from gridbench.problems.base import Problem
from gridbench.problems.registry import find_problem
from gridbench.readers.point_file import PointFile, some_of
from gridbench.readers.points import read_point_file
from gridbench.readers.run_points import Solutions
from gridbench.readers.runs import FoundRun, find_runs
from gridbench.setup_id import Setting
from gridbench.spec.recipes import Recipe, named_recipe
from gridbench.spec.references import check_indicator, needs_front, reference_of
from gridbench.study.score_instances import (
    RunsOfInstance,
    by_instance,
    known_problem,
    read_instance,
    runs_on,
)
from gridbench.study.score_request import Measures, ScoreRequest, measures_of, names_an_indicator
from gridbench.study.score_rows import ScoredRun, method_notes, score_rows
from gridbench.usercode.loading import describe, running


def _reference(instance: RunsOfInstance, request: ScoreRequest, measures: Measures) -> Reference:
    problem, signs, solutions, front = instance
    if request.pools and measures.need_objectives:
        front = pooled_front((one.f for one in solutions if one.f is not None), signs)
        if front is None:
            raise InputError(f"no run on {problem.name} has a feasible solution to pool")
    reference = reference_of(problem, front, signs)
    if request.pools and (flat := flat_front_warning(problem.name, reference)):
        warn(flat)
    ways_out = "Give one with --front FILE, or --front pooled for the best points of all runs."
    for name, indicator in measures.indicators.items():
        check_indicator(name, indicator, problem, reference.front is not None, ways_out)
        if front is None and needs_front(indicator, problem) and (signs != problem.signs).any():
            cause = f"{problem.name}'s does not fit --maximize"
            raise InputError(f"{name} needs a reference front, and {cause}. {ways_out}")
    return replace(reference, most_points=max(len(one.lines) for one in solutions))


def _methods(
    request: ScoreRequest, measures: Measures, objectives: int, reference: Reference
) -> dict[str, str]:
    methods = {name: one.method(objectives, reference) for name, one in measures.indicators.items()}
    for name in measures.sources:
        if measures.indicators[name].higher_is_better:
            methods[name] = f"higher is better, so give `gridbench table` --higher {name}"
    if request.pools and reference.front is not None:
        points = counted(len(reference.front), "non-dominated point")
        methods["reference front"] = f"the {points} of all runs"
    if reference.signs is not None and not request.maximize:
        higher = [k + 1 for k, sign in enumerate(reference.signs) if sign < 0]
        methods["maximised"] = f"objective {some_of(higher)}"
    return {subject: method for subject, method in methods.items() if method}


def _warn_if_out_of_bounds(run: FoundRun, solutions: Solutions, problem: Problem) -> None:
    if solutions.x is not None:
        outside = ((solutions.x < problem.lower) | (solutions.x > problem.upper)).any(axis=1)
        if outside.any():
            warn(
                f"{(run.variables or run.file).path}: variables lie outside the bounds of "
                f"{problem.name}, on line {some_of(solutions.lines[outside].tolist())}"
            )


def _score(
    name: str, measures: Measures, run: FoundRun, solutions: Solutions, reference: Reference
) -> float:
    indicator = measures.indicators[name]
    if solutions.f is None:
        assert solutions.x is not None
        return indicator.of(solutions.x, reference)
    if name not in measures.sources:
        return indicator.score(solutions.x, solutions.f, reference)
    try:
        with running({"indicator": measures.sources[name]}, None):
            return indicator.score(solutions.x, solutions.f, reference)
    except (Exception, SystemExit) as error:
        raise GridbenchError(f"{name} failed on {run.file.path}: {describe(error)}") from error


def _score_instance(
    runs: list[FoundRun],
    recipe: Recipe | None,
    request: ScoreRequest,
    measures: Measures,
    front_file: PointFile | None,
) -> Iterator[ScoredRun]:
    known, their_options = known_problem(runs, recipe, request, measures)
    instance = read_instance(runs, known, request, measures, front_file)
    problem, reference = instance.problem, _reference(instance, request, measures)
    methods = _methods(request, measures, problem.objectives, reference)
    if known and runs[0].exported:
        methods["problems"] = "gridbench's own, with the options of the study"
    elif their_options:
        methods["problems"] = f"gridbench's own, with {Setting.of(their_options)} as in PlatEMO"
    elif known and not recipe:
        methods["problems"] = "gridbench's own of the same names, with their default options"
    name = known.name if known else runs[0].labels.problem
    for run, solutions in zip(runs, instance.solutions, strict=True):
        _warn_if_out_of_bounds(run, solutions, problem)
        scored = measures.indicators if len(solutions.lines) else ()
        scores = [_score(one, measures, run, solutions, reference) for one in scored]
        yield ScoredRun(run, name, problem.objectives, scores, methods)


def _scored_runs(paths: list[Path], request: ScoreRequest, measures: Measures) -> list[ScoredRun]:
    """Score every run under `paths`, and return them in the order in which they were found."""
    recipe = named_recipe(request.problem, Path(), [], find_problem) if request.problem else None
    front_file = None
    if request.front and not request.pools:
        front_file = read_point_file(Path(request.front))
    runs = find_runs(paths, measures.need_variables, request.one_run, request.constraints)
    runs = runs_on(runs, recipe.name) if recipe else runs
    problems = sorted({run.labels.problem for run in runs} - {""})
    if front_file and not recipe and len(problems) > 1:
        raise InputError(f"one front cannot serve {some_of(problems)}. Choose one with --problem")
    scored = {
        id(one.found): one
        for same in by_instance(runs, recipe.name if recipe else "", request.pools)
        for one in _score_instance(same, recipe, request, measures, front_file)
    }
    return [scored[id(run)] for run in runs]


def score_files(request: ScoreRequest) -> list[Any]:
    """Score the runs in files, note how, and return the rows of the CSV with their header."""
    trailing = [path for path in request.paths if names_an_indicator(path)]
    paths = [path for path in request.paths if path not in trailing]
    if not paths or not request.indicators:
        raise InputError("name at least one file or folder, and one indicator")
    measures = measures_of([*request.indicators, *map(str, trailing)], request.options)
    runs = _scored_runs(paths, request, measures)
    rows = score_rows(runs, list(measures.indicators), request.algorithm)
    for method in method_notes(runs):
        note(method)
    return rows
