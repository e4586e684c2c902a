"""Which columns of a file hold the objectives, and which the variables."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from gridbench.errors import InputError
from gridbench.messages import counted, warn
from gridbench.names import fold
from gridbench.readers import headings
from gridbench.readers.delimited import to_float, to_truth
from gridbench.readers.headings import heading_key
from gridbench.readers.point_file import Limit, PointFile, some_of

NO_CONSTRAINTS = "none"
_NAMED = {"objectives": headings.OBJECTIVE, "variables": headings.VARIABLE}
_CONDITION = re.compile(r"(.*?)\s*(?:(<=|>=|==?)\s*(.*))?$", re.DOTALL)


@dataclass(frozen=True)
class ColumnRequest:
    what: Literal["objectives", "variables"]
    count: int | None = None
    picked: Sequence[str] = ()
    """The user's choice, by name or number."""
    has_options: bool = False
    """Whether advice may name the options of `gridbench score`."""
    like: Sequence[str] = ()
    """What the columns are called elsewhere, in the order that is wanted."""
    constraints: Sequence[str] = ()
    """The words of `--constraints`, which name columns that are something else."""

    @property
    def how_to_pick(self) -> str:
        if self.has_options and self.what == "objectives":
            return "Pick them with --columns, by name or number, or count them with --objectives"
        letter = "f" if self.what == "objectives" else "x"
        return f"Name them {letter}1, {letter}2, ... in a header"


def _listing(file: PointFile) -> str:
    named = [f"{k + 1} {name}" for k, name in enumerate(file.names) if name and not name.isdigit()]
    count = counted(len(file.names), "column")
    return f"{count} ({some_of(named)})" if named else count


def columns_named(file: PointFile, name: str) -> list[int]:
    """Find the columns of exactly this name, or else those whose names are spellings of it."""
    exact, key = [k for k, own in enumerate(file.names) if own == name], heading_key(name)
    return exact or [k for k, own in enumerate(file.names) if key and heading_key(own) == key]


def find_columns(file: PointFile, words: Sequence[str]) -> list[int]:
    """Find the columns that the user picked: by name, by number from 1, or by a range as 7-10."""
    columns: list[int] = []
    for word in words:
        if span := re.fullmatch(r"(\d{1,9})(?:-(\d{1,9}))?", word):
            first, last = int(span[1]), int(span[2] or span[1])
            found = list(range(first - 1, last)) if 1 <= first <= last <= len(file.names) else []
        else:
            found = columns_named(file, word)
            if len(found) > 1:
                raise InputError(f"{file.path}: several columns are named {word}. Use a number")
        if not found:
            raise InputError(
                f"{file.path} has no column '{word}'. It has {_listing(file)}, counted from 1"
            )
        columns += found
    return columns


def split_condition(word: str) -> tuple[str, Limit | None]:
    """Split `stress<=200` into the name and the values that satisfy it.

    >>> split_condition("stress<=200")
    ('stress', Limit(least=-inf, most=200.0))
    """
    name, relation, text = _CONDITION.findall(word)[0]
    if not relation and not re.search("[<>]", name):
        return name, None
    truth = to_truth(text)
    bound = to_float(text) if truth is None else float(truth)
    if not name or bound is None or math.isnan(bound):
        raise InputError(
            f"--constraints cannot read '{word}'. Write a column, alone or with what a feasible "
            "solution has there, in quotes: 'stress<=200', 'margin>=0' or 'ok=true'"
        )
    return name, Limit(
        -math.inf if relation == "<=" else bound, math.inf if relation == ">=" else bound
    )


def are_own_names(names: Sequence[str]) -> bool:
    """Tell whether names say what each column is, as mass does, and not only its place, as f1."""
    numbered = r"(f|obj|objective|values|x|v|var|variable|col|column)?\d+"
    return all(names) and not all(headings.fits(name, numbered) for name in names)


def _as_elsewhere(file: PointFile, wanted: ColumnRequest) -> list[int]:
    """Find the columns that have all the names in `wanted.like`, or else none."""
    if not any(file.names) and len(file.comment) == len(file.names):
        file = replace(file, names=list(file.comment))
    found = [columns_named(file, name) for name in wanted.like if are_own_names(wanted.like)]
    columns = [same[0] for same in found if len(same) == 1]
    return columns if len(set(columns)) == len(wanted.like) else []


def _by_name(file: PointFile, wanted: ColumnRequest) -> list[int]:
    if file.layout:
        named = file.layout.objectives if wanted.what == "objectives" else file.layout.variables
    else:
        named = list(filter(file.is_filled, file.matching(_NAMED[wanted.what])))
        if len({heading_key(file.names[k]) for k in named}) < len(named):
            raise InputError(f"{file.path}: two columns of {wanted.what} have the same name")
        numbers = {k: re.findall(r"\d{1,9}$", heading_key(file.names[k])) for k in named}
        if all(numbers.values()):
            named.sort(key=lambda k: int(numbers[k][0]))
    if len(named) == wanted.count or (len(named) > 1 and wanted.count is None):
        return named
    if len(named) > 1:
        option = "--objectives " if wanted.what == "objectives" else "--option variables="
        advice = f". Pass {option}{len(named)}" if wanted.has_options else ""
        names = some_of([file.heading(k) for k in named])
        raise InputError(
            f"{file.path} has {len(named)} {wanted.what} ({names}), not {wanted.count}{advice}"
        )
    return []


def _counts_rows(file: PointFile, column: int) -> bool:
    values = [file.number(cell) for cell in file.cells[:50, column]]
    return len(values) > 2 and values in ([*range(len(values))], [*range(1, len(values) + 1)])


def _constraint_columns(file: PointFile, wanted: ColumnRequest) -> set[int]:
    names = [split_condition(word)[0] for word in wanted.constraints]
    if NO_CONSTRAINTS in names:
        return set()
    own = [name for name in names if not any(columns_named(table, name) for table in file.beside)]
    return set(find_columns(file, own))


def _wrong_count(file: PointFile, wanted: ColumnRequest, fitting: int) -> InputError:
    found, advice = _listing(file), wanted.how_to_pick
    if fitting < len(file.names):
        found += f", of which {fitting} could be {wanted.what}"
    if len(file.cells) == wanted.count and not any(file.names):
        advice = f"Each point must be a row. {advice}"
    expected = f"{wanted.count or 'at least 2'} {wanted.what} are expected"
    return InputError(f"{file.where()}: {found}, but {expected}. {advice}")


def _by_elimination(file: PointFile, wanted: ColumnRequest) -> list[int]:
    """Take the columns of numbers, without an index and what is named as something else."""
    bookkeeping, marks = set(file.matching(headings.BOOKKEEPING)), file.matching(headings.MARKS)
    explained = bookkeeping | _constraint_columns(file, wanted)
    numeric = [k for k in range(len(file.names)) if k not in explained and file.holds_numbers(k)]
    if any(file.names):
        numeric = [k for k in numeric if file.names[k]]
    opposite = headings.VARIABLE if wanted.what == "objectives" else headings.OBJECTIVE
    others = {*marks, *file.matching(opposite)}
    columns = [k for k in numeric if k not in others]
    unexplained = {k for k, name in enumerate(file.names) if name} - {*explained, *others}
    if wanted.what == "objectives" and len(unexplained) == 1:  # CV must be the second one.
        columns = sorted({*columns, *file.matching("cv")} & {*numeric})
    if wanted.what == "objectives" and not columns:  # R names any columns X1, X2, ...
        columns = [k for k in numeric if k not in marks] or numeric
    if not columns or len(columns) != (wanted.count or max(len(columns), 2)):
        raise _wrong_count(file, wanted, len(columns))
    unused = {k for k, name in enumerate(file.names) if name} - {*columns, *explained, *marks}
    if unused or others & set(columns) or (wanted.count is None and len(columns) > 2):
        taken = some_of([file.heading(k) for k in columns])
        if not any(file.names) and len(columns) == len(file.names):
            taken = f"all {len(columns)} columns of numbers"
        warn(f"{file.path}: the {wanted.what} are taken to be {taken}. {wanted.how_to_pick}")
    if wanted.what == "objectives" and _counts_rows(file, columns[0]):
        start = some_of(file.cells[:5, columns[0]].tolist(), 4)
        warn(
            f"{file.path}: {file.heading(columns[0])} counts {start} like row numbers, "
            f"but is read as one of the objectives. {wanted.how_to_pick}"
        )
    return columns


def _warn_if_named_otherwise(file: PointFile, columns: list[int], wanted: ColumnRequest) -> None:
    names = [file.names[column] for column in columns]
    differ = [*map(fold, names)] != [*map(fold, wanted.like)]
    if differ and are_own_names(names) and are_own_names(wanted.like):
        warn(
            f"{file.path}: its {wanted.what} {some_of(names)} are taken, in that order, to be "
            f"{some_of(wanted.like)}. Give them those names to match them by name"
        )


def choose_columns(file: PointFile, wanted: ColumnRequest) -> list[int]:
    """Choose the columns that the user picked, or else those that the names point to."""
    if wanted.picked:
        columns = _picked(file, wanted)
    else:
        columns = (
            _as_elsewhere(file, wanted) or _by_name(file, wanted) or _by_elimination(file, wanted)
        )
    _warn_if_named_otherwise(file, columns, wanted)
    return columns


def _picked(file: PointFile, wanted: ColumnRequest) -> list[int]:
    columns = find_columns(file, wanted.picked)
    if len(set(columns)) < len(columns):
        raise InputError("--columns names a column twice")
    if len(columns) != (wanted.count or max(len(columns), 2)):
        expected = wanted.count or "at least 2"
        raise InputError(
            f"--columns names {len(columns)}, but {expected} {wanted.what} are expected"
        )
    return columns
