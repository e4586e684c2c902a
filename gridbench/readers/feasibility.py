"""Which of a file's solutions are feasible. Every reader of points goes by this one rule."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from gridbench.arrays import Flags, Floats
from gridbench.errors import InputError
from gridbench.messages import warn
from gridbench.readers import headings
from gridbench.readers.columns import NO_CONSTRAINTS, columns_named, find_columns, split_condition
from gridbench.readers.delimited import to_float, to_truth
from gridbench.readers.point_file import Limit, PointFile, some_of

_Limits = dict[tuple[PointFile, int], Limit]
"""The limit of each constraint, under its table and its column."""


def _usual_limit(name: str) -> Limit:
    return Limit(1, math.inf) if headings.fits(name, headings.FEASIBLE) else Limit()


def _cell_values(table: PointFile, cell: Any) -> list[float | None]:
    """Read a number, true or false, or a list of numbers as Optuna writes its constraints."""
    if (number := table.number(cell)) is not None:
        return [number]
    if (truth := to_truth(cell)) is not None:
        return [float(truth)]
    is_list = cell.startswith(("(", "["))
    return [to_float(item) for item in re.findall(r"[^\s,()\[\]]+", cell)] if is_list else []


def _extremes(table: PointFile, column: int) -> tuple[Floats, Floats]:
    """Return each row's least and greatest value, which differ only where a cell holds a list."""
    plain = table.plain_numbers(table.cells[:, column])
    if plain is not None and not np.isnan(plain).any():
        return plain, plain
    pairs = []
    for row, cell in enumerate(table.cells[:, column]):
        read = _cell_values(table, cell)
        values = [value for value in read if value is not None and not math.isnan(value)]
        if not values or len(values) < len(read):
            raise InputError(
                f"{table.where(row)}: {table.heading(column)} is '{str(cell)[:40]}', which does "
                "not tell whether the solution is feasible. Give a number, or true or false. "
                "`gridbench score` ignores the column with --constraints none"
            )
        pairs.append((min(values), max(values)))
    least, most = np.array(pairs).T
    return least, most


def _free_columns(file: PointFile, taken: Sequence[int]) -> Iterator[tuple[PointFile, int]]:
    """List the named, filled columns of the file and of the tables beside it, but for `taken`."""
    used = set(taken)
    for table in (file, *file.beside):
        for column, name in enumerate(table.names):
            if name and (table is not file or column not in used) and table.is_filled(column):
                yield table, column


def _recognised(file: PointFile, taken: Sequence[int]) -> _Limits:
    if file.layout:
        return {(file, k): limit for k, limit in file.layout.constraints.items() if k not in taken}
    return {
        (table, column): _usual_limit(table.names[column])
        for table, column in _free_columns(file, taken)
        # An array or a file named G holds constraints. A column may be DTLZ's distance g.
        if headings.fits(
            table.names[column], headings.MARKS if table is file else f"{headings.MARKS}|g"
        )
    }


def _named(file: PointFile, words: Sequence[str]) -> _Limits:
    limits: _Limits = {}
    for name, given in map(split_condition, words):
        places = [(table, k) for table in file.beside for k in columns_named(table, name)]
        for table, column in places or [(file, k) for k in find_columns(file, [name])]:
            first, heading = str(table.cells[0, column]), table.heading(column)
            is_flag = first.isalpha() and to_truth(first) is not None
            if is_flag and not given and not headings.fits(heading, headings.MARKS):
                raise InputError(
                    f"{table.path}: say which value of {heading} is feasible, "
                    f"as in --constraints {name}=true"
                )
            limit = given or _usual_limit(heading)
            other = limits.get((table, column), limit)  # A column may have a bound on each side.
            limits[table, column] = Limit(
                max(limit.least, other.least), min(limit.most, other.most)
            )
    return limits


def _warn_of_look_alikes(file: PointFile, taken: Sequence[int], advice: str) -> None:
    alike = [
        table.names[column]
        for table, column in _free_columns(file, taken)
        if headings.fits(table.names[column], headings.LIKE_A_CONSTRAINT)
    ]
    last = len(file.names) - 1
    if not any(file.names) and last not in taken:  # Where Borg puts a violation.
        zeros = [file.number(cell) == 0 for cell in file.cells[:, last]]
        if any(zeros) and not all(zeros):
            alike.append(file.heading(last))
    if alike and not file.layout:
        names = some_of(list(dict.fromkeys(alike)))
        warn(f"{file.path}: {names} may mark infeasible solutions, but is ignored. {advice}")


def _warn_of_empty_marks(file: PointFile) -> None:
    if file.layout:
        return
    empty = [file.names[k] for k in file.matching(headings.MARKS) if not file.is_filled(k)]
    if empty:
        warn(f"{file.path}: {some_of(empty)} holds no values, so it marks no solution infeasible")


def _satisfied(table: PointFile, column: int, limit: Limit, advice: str | None) -> Flags:
    least, most = _extremes(table, column)
    is_total = headings.fits(table.names[column], headings.VIOLATION)
    if advice and is_total and limit == Limit() and least.min() < 0 and most.max() <= 0:
        warn(
            f"{table.path}: the negative values of {table.heading(column)} are read as satisfied, "
            f"though jMetal and Deb's code mean a violation by them. {advice}"
        )
    return (least >= limit.least) & (most <= limit.most)


def feasible_rows(
    file: PointFile, taken: Sequence[int], named: Sequence[str] | None = None
) -> PointFile:
    """Leave out the solutions that violate a constraint, and say so.

    `taken` are the columns of objectives and variables. `named` are the words of
    `--constraints`, or None where the user has no such option.
    """
    if not len(file.lines) or NO_CONSTRAINTS in (named or ()):
        return file
    advice = "In a column g1 or CV, a value above 0 marks a violation"
    if named is not None:
        advice = "To say what is feasible, pass --constraints, as in 'NAME<=0' or 'NAME>=0'"
    _warn_of_empty_marks(file)
    given = _named(file, named or ())
    limits = _recognised(file, taken) | given
    if not given and not any(
        headings.fits(table.names[k], headings.VERDICT) for table, k in limits
    ):
        _warn_of_look_alikes(file, taken, advice)
    feasible, causes = np.ones(len(file.lines), bool), []
    for (table, column), limit in limits.items():
        satisfied = _satisfied(table, column, limit, None if (table, column) in given else advice)
        feasible &= satisfied
        if not satisfied.all():
            causes.append(table.heading(column))
    if causes:
        way_out = "" if named is None else ". To score them too, pass --constraints none"
        warn(
            f"{file.path}: {np.sum(~feasible)} of {len(feasible)} solutions are left out, as they "
            f"are infeasible by {some_of(list(dict.fromkeys(causes)))}{way_out}"
        )
    return file.rows(feasible)
