"""Sorting other tools' runs by problem instance, and reading the solutions of each."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from gridbench.arrays import Floats
from gridbench.errors import InputError
from gridbench.indicators.catalog import Hv
from gridbench.messages import warn
from gridbench.names import find, fold
from gridbench.problems.base import MAX_OBJECTIVES, Options, Problem
from gridbench.problems.registry import PROBLEMS
from gridbench.readers import platemo
from gridbench.readers.columns import ColumnRequest, are_own_names
from gridbench.readers.point_file import PointFile, some_of
from gridbench.readers.run_points import (
    NO_SOLUTIONS,
    Solutions,
    front_columns,
    has_only_failures,
    maximised,
    objective_columns,
    read_reference_front,
    read_solutions,
)
from gridbench.readers.runs import FoundRun
from gridbench.spec.recipes import Recipe, options_class
from gridbench.study.score_request import Measures, ScoreRequest


class RunsOfInstance(NamedTuple):
    """The solutions of runs that share a problem, and so a reference."""

    problem: Problem
    signs: Floats
    solutions: list[Solutions]
    front: Floats | None
    """The reference front in the user's file."""


def runs_on(runs: list[FoundRun], name: str) -> list[FoundRun]:
    """Keep the runs on the problem that was asked for, where a folder holds several."""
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


def by_instance(runs: list[FoundRun], problem: str, pools: bool) -> list[list[FoundRun]]:
    """Group the runs by problem, size and setting. The best labelled run of a group comes first.

    Runs whose labels say less join the one group that they fit, where they must share something
    with it: a pooled front, or an export's directions.
    """
    groups: dict[tuple[Any, ...], list[FoundRun]] = {}
    for run in runs:
        labels, setting = run.labels, run.exported.problem_setting if run.exported else ""
        key = (fold(problem or labels.problem), labels.objectives, labels.variables, setting)
        groups.setdefault(key, []).append(run)
    for key in sorted(groups, key=lambda key: sum(map(bool, key)), reverse=True):
        fuller = [
            other
            for other in groups
            if other != key
            and all(not own or own == its for own, its in zip(key, other, strict=True))
        ]
        if len(fuller) == 1 and (pools or groups[fuller[0]][0].exported):
            groups[fuller[0]] += groups.pop(key)
        elif fuller and pools:
            path = groups[key][0].file.path
            warn(f"{path} fits several instances, so it is pooled with none of them")
    return list(groups.values())


def _options_by_origin(run: FoundRun, name: str) -> dict[str, Any]:
    """Return the options that the built-in problem `name` had where the run was made."""
    if not find(run.labels.problem, [name]):
        return {}
    if run.exported:
        return run.exported.built_in_options or {}
    return platemo.PROBLEM_OPTIONS.get(name, {}) if run.labels.is_platemos else {}


def known_problem(
    runs: list[FoundRun], recipe: Recipe | None, request: ScoreRequest, measures: Measures
) -> tuple[Problem | None, dict[str, Any]]:
    """Build the problem that was asked for, or else the built-in one that the labels name.

    The options that it took from the runs' origin are returned with it.
    """
    first, sizes = runs[0], dict[str, Any]()
    if recipe is None:
        name = find(first.labels.problem, PROBLEMS)
        if not name or (first.exported and first.exported.built_in_options is None):
            return None, {}
        recipe = Recipe(name)
        if measures.need_objectives and not first.labels.objectives:
            file = (_with_points(runs, request) or runs)[0].file
            sizes["objectives"] = len(objective_columns(file, _objectives_request(request, None)))
    if first.labels.objectives:
        sizes["objectives"] = first.labels.objectives
    if first.labels.variables and measures.need_variables:
        sizes["variables"] = first.labels.variables
    given = measures.problem_options
    theirs = {} if recipe.source else _options_by_origin(first, recipe.name)
    theirs = {key: value for key, value in theirs.items() if not find(key, given)}
    options = options_class(recipe).parse(theirs | sizes | given, recipe.name, "option")
    return options.problem(recipe.name), theirs


def _objectives_request(request: ScoreRequest, count: int | None) -> ColumnRequest:
    return ColumnRequest(
        "objectives", count, request.columns, has_options=True, constraints=request.constraints
    )


def _with_points(runs: list[FoundRun], request: ScoreRequest) -> list[FoundRun]:
    """Leave out the runs in which every evaluation failed."""
    return [run for run in runs if not has_only_failures(run.file, request.columns)]


def _stated_objectives(measures: Measures) -> int | None:
    """Return the number of objectives that the options alone give, where no problem is known."""
    if unknown := sorted(measures.problem_options.keys() - {"objectives"}):
        names = ", ".join(measures.indicators)
        raise InputError(f"{names} has no option '{unknown[0]}'. For a problem's, add --problem")
    count = Options.parse(measures.problem_options, "score", "option").objectives
    for indicator in measures.indicators.values():
        if isinstance(indicator, Hv) and isinstance(indicator.reference, tuple):
            count = count or len(indicator.reference)
    return count


def _objectives_of(
    runs: Sequence[FoundRun], wanted: ColumnRequest
) -> tuple[list[list[int]], ColumnRequest]:
    """Choose each run's columns. The first file that names them sets their order for the rest."""
    chosen = []
    for run in runs:
        chosen.append(columns := objective_columns(run.file, wanted))
        if len(columns) > MAX_OBJECTIVES:
            raise InputError(
                f"{run.file.path} has {len(columns)} columns of objectives, but the limit is "
                f"{MAX_OBJECTIVES}. Each point must be a row. {wanted.how_to_pick}"
            )
        names = [run.file.names[column] for column in columns]
        like = wanted.like or (names if are_own_names(names) else ())
        wanted = replace(wanted, count=len(columns), like=like)
    return chosen, wanted


def _signs(
    runs: Sequence[FoundRun], columns: list[list[int]], maximize: Sequence[str]
) -> Floats | None:
    """Return -1 for each maximised objective and 1 for the others, if anything says which."""
    flags = {maximised(run.file, own, maximize) for run, own in zip(runs, columns, strict=False)}
    known = [one for one in flags if one is not None]
    if len(known) > 1 and maximize:
        raise InputError("--maximize means different objectives in different files. Add --columns")
    if len(known) > 1:
        raise InputError("the exports maximise different objectives. Score them one at a time")
    return np.where(known[0], -1.0, 1.0) if known else None


def read_instance(
    runs: list[FoundRun],
    problem: Problem | None,
    request: ScoreRequest,
    measures: Measures,
    front_file: PointFile | None,
) -> RunsOfInstance:
    """Read the runs' feasible solutions and the user's front, with their columns in one order."""
    count = problem.objectives if problem else _stated_objectives(measures)
    wanted = _objectives_request(request, count)
    if front_file and not count and not request.columns:
        wanted = replace(wanted, count=len(front_columns(front_file, wanted)))
    filled, columns = runs, list[list[int]]()
    if measures.need_objectives:
        filled = _with_points(runs, request)
        columns, wanted = _objectives_of(filled, wanted)
    if problem is None:  # One that knows nothing of its optimum stands in.
        name, bounds = runs[0].labels.problem or "the unnamed problem", np.zeros(1)
        problem = Problem(name=name, lower=bounds, upper=bounds, objectives=wanted.count or 2)
    variables = None
    if measures.need_variables and problem.reference_set() is not None:
        picked = () if measures.need_objectives else request.columns
        variables = replace(
            wanted, what="variables", count=problem.variables, picked=picked, like=()
        )
    read = {
        id(run): read_solutions(run, own, variables, request.constraints)
        for run, own in zip(filled, columns or [[]] * len(filled), strict=True)
    }
    for run in runs:
        if id(run) not in read:
            warn(f"{run.file.where()}: the run that starts here has no values, and so no scores")
    signs = _signs(filled, columns, request.maximize)
    return RunsOfInstance(
        problem,
        problem.signs if signs is None else signs,
        [read.get(id(run), NO_SOLUTIONS) for run in runs],
        read_reference_front(front_file, wanted) if front_file else None,
    )
