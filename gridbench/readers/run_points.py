"""The objectives and variables of a run found in a file."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from gridbench.arrays import Floats, Ints
from gridbench.errors import InputError
from gridbench.messages import warn
from gridbench.readers.columns import NAMED, ColumnRequest, choose_columns, find_columns
from gridbench.readers.file_names import holds_variables, jmetal_partner
from gridbench.readers.point_file import PointFile, some_of
from gridbench.readers.points import filled_rows
from gridbench.readers.runs import FoundRun


@dataclass(frozen=True)
class Solutions:
    """The feasible ones, of which there may be none."""

    f: Floats | None
    x: Floats | None
    lines: Ints
    """Of the rows of `x`."""


def objective_columns(
    file: PointFile, wanted: ColumnRequest, like: Sequence[str] = ()
) -> list[int]:
    """In the order of the names `like`, if they have those names."""
    if holds_variables(file.path) and not (wanted.picked or file.matching(NAMED["objectives"])):
        raise InputError(
            f"{file.path} holds variables, by its name. Name {jmetal_partner(file.path)} as well"
        )
    columns = choose_columns(file, wanted)
    by_name = {file.names[column]: column for column in columns}
    same = len(by_name) == len(like) and set(by_name) == set(like)
    return [by_name[name] for name in like] if same and not wanted.picked else columns


def front_columns(file: PointFile, wanted: ColumnRequest, like: Sequence[str]) -> list[int]:
    """A reference front may be laid out as the runs are, or hold the objectives alone."""
    if any(not word[0].isdigit() for word in wanted.picked) or len(file.names) != wanted.count:
        with suppress(InputError):
            return objective_columns(file, wanted, like)
    return objective_columns(file, replace(wanted, picked=(), has_options=False), like)


def maximised(file: PointFile, columns: list[int], words: Sequence[str]) -> tuple[bool, ...]:
    """For each objective. Numbers count the file's columns, or the objectives if that fails."""
    chosen = find_columns(file, words)
    if not set(chosen) <= set(columns):
        if max(chosen) >= len(columns) or not all(word[0].isdigit() for word in words):
            objectives = some_of([file.heading(column) for column in columns])
            raise InputError(f"--maximize takes columns that are objectives: {objectives}")
        chosen = [columns[place] for place in chosen]
    if any(word[0].isdigit() for word in words) and columns != list(range(len(columns))):
        warn(f"{file.path}: maximising {some_of([file.heading(k) for k in chosen])}")
    return tuple(column in chosen for column in columns)


def _feasible_rows(file: PointFile, taken: list[int]) -> PointFile:
    constraints = [k for k in file.matching(NAMED["constraints"]) if k not in taken]
    feasible = file.numbers(constraints).max(axis=1, initial=0) <= 0
    if not feasible.all():
        warn(
            f"{file.path}: {np.sum(~feasible)} of {len(feasible)} solutions are left out, as a "
            "constraint is above 0. To score them too, save the file without the constraints"
        )
    return file.rows(feasible)


def read_solutions(
    run: FoundRun, objectives: list[int], variables: ColumnRequest | None
) -> Solutions:
    """`objectives` are columns, and empty if only the variables are wanted."""
    source, of_x = run.variables or run.file, []
    if variables:
        unnamed = not (run.variables or variables.picked or source.matching(NAMED["variables"]))
        is_fun = jmetal_partner(source.path) and not holds_variables(source.path)
        if unnamed and (objectives or is_fun):
            raise InputError(
                f"{source.path}: no columns are named as variables. Name the columns x1, x2, ... "
                "and f1, f2, ..., or put the variables in a VAR file beside a FUN file"
            )
        of_x = choose_columns(source, variables)
    own = objectives + ([] if run.variables else of_x)
    if len(set(own)) < len(own):
        raise InputError(f"{source.path}: a column cannot be both an objective and a variable")
    kept = _feasible_rows(filled_rows(run.file, objectives or own) if own else run.file, own)
    source = source.rows(np.isin(run.file.lines, kept.lines))
    return Solutions(
        kept.numbers(objectives) if objectives else None,
        source.numbers(of_x) if of_x else None,
        source.lines,
    )
