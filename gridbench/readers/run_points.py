"""The objectives and variables of a run found in a file."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from gridbench.arrays import Floats, Ints
from gridbench.errors import InputError
from gridbench.messages import warn
from gridbench.readers import headings
from gridbench.readers.columns import (
    NO_CONSTRAINTS,
    ColumnRequest,
    choose_columns,
    columns_named,
    find_columns,
    split_condition,
)
from gridbench.readers.feasibility import feasible_rows
from gridbench.readers.file_names import holds_variables, jmetal_partner
from gridbench.readers.point_file import PointFile, some_of
from gridbench.readers.points import filled_rows, front_in
from gridbench.readers.runs import FoundRun


@dataclass(frozen=True)
class Solutions:
    """A run's feasible solutions, of which there may be none."""

    f: Floats | None
    x: Floats | None
    lines: Ints
    """The line of each row of `x` in its file."""


NO_SOLUTIONS = Solutions(None, None, np.empty(0, np.int64))


def has_only_failures(file: PointFile, picked: Sequence[str]) -> bool:
    """Tell whether no row holds an objective's value, as when every evaluation failed."""
    if picked:
        columns = find_columns(file, picked)
    else:
        columns = file.layout.objectives if file.layout else file.matching(headings.OBJECTIVE)
    if columns:
        return not any(map(file.is_filled, columns))
    others = file.matching(f"{headings.BOOKKEEPING}|{headings.VARIABLE}|{headings.MARKS}")
    columns = [k for k, name in enumerate(file.names) if name and k not in others]
    return not all(map(file.is_filled, columns)) and not any(map(file.holds_numbers, columns))


def objective_columns(file: PointFile, wanted: ColumnRequest) -> list[int]:
    if holds_variables(file.path) and not (wanted.picked or file.matching(headings.OBJECTIVE)):
        raise InputError(
            f"{file.path} holds variables, by its name. Name {jmetal_partner(file.path)} as well"
        )
    return choose_columns(file, wanted)


def front_columns(file: PointFile, wanted: ColumnRequest) -> list[int]:
    """Choose the columns of a front, which is laid out as the runs are or holds only objectives."""
    wanted = replace(wanted, constraints=_constraints_in(file, wanted))
    if any(not word[0].isdigit() for word in wanted.picked) or len(file.names) != wanted.count:
        with suppress(InputError):
            return objective_columns(file, wanted)
    return objective_columns(file, replace(wanted, picked=(), has_options=False))


def _constraints_in(front: PointFile, wanted: ColumnRequest) -> list[str]:
    """Keep the words of `--constraints` that a front has a column for. It need have none."""

    def applies(name: str) -> bool:
        if name[0].isdigit():
            return len(front.names) != (wanted.count or len(front.names))
        return name == NO_CONSTRAINTS or any(columns_named(t, name) for t in (front, *front.beside))

    return [word for word in wanted.constraints if applies(split_condition(word)[0])]


def read_reference_front(file: PointFile, wanted: ColumnRequest) -> Floats:
    return front_in(file, front_columns(file, wanted), _constraints_in(file, wanted))


def maximised(file: PointFile, columns: list[int], words: Sequence[str]) -> tuple[bool, ...] | None:
    """Tell for each objective whether it is maximised: by `--maximize`, or else by an export.

    A number counts the file's columns, or the objectives if that fails. None if nothing says.
    """
    if not words:
        known = file.layout.maximised if file.layout else None
        return None if known is None else tuple(column in known for column in columns)
    chosen = find_columns(file, words)
    if not set(chosen) <= set(columns):
        if max(chosen) >= len(columns) or not all(word[0].isdigit() for word in words):
            objectives = some_of([file.heading(column) for column in columns])
            raise InputError(f"--maximize takes columns that are objectives: {objectives}")
        chosen = [columns[place] for place in chosen]
    if any(word[0].isdigit() for word in words) and columns != list(range(len(columns))):
        warn(f"{file.path}: maximising {some_of([file.heading(k) for k in chosen])}")
    return tuple(column in chosen for column in columns)


def read_solutions(
    run: FoundRun,
    objectives: list[int],
    variables: ColumnRequest | None,
    constraints: Sequence[str],
) -> Solutions:
    """Read a run's feasible solutions. `objectives` is empty if only the variables are wanted."""
    source, of_x = run.variables or run.file, []
    if variables:
        is_named = variables.picked or source.layout or source.matching(headings.VARIABLE)
        is_fun = jmetal_partner(source.path) and not holds_variables(source.path)
        if not (run.variables or is_named) and (objectives or is_fun):
            raise InputError(
                f"{source.path}: no columns are named as variables. Name the columns x1, x2, ... "
                "and f1, f2, ..., or put the variables in a VAR file beside a FUN file"
            )
        of_x = choose_columns(source, variables)
    own = objectives + ([] if run.variables else of_x)
    if len(set(own)) < len(own):
        raise InputError(f"{source.path}: a column cannot be both an objective and a variable")
    filled = filled_rows(run.file, objectives or own) if own else run.file
    kept = feasible_rows(filled, own, constraints)
    source = source.rows(np.isin(run.file.lines, kept.lines))
    return Solutions(
        kept.numbers(objectives) if objectives else None,
        source.numbers(of_x) if of_x else None,
        source.lines,
    )
