"""Which columns of a file hold the objectives, and which the variables."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from gridbench.errors import InputError
from gridbench.messages import warn
from gridbench.names import natural_key
from gridbench.readers.point_file import PointFile, some_of

NAMED = {
    "objectives": r"(f|obj|objective)[ _]?\d+|values[ _].+",  # The last are Optuna's.
    "variables": r"(x|var|variable)[ _]?\d+|params[ _].+",
    "constraints": r"g\d+",
}
LABELS = {
    "algorithm": "algorithm|alg|algo|method",
    "problem": "problem",
    "objectives": "objectives",
    "setting": "setting",
    "run": r"run|seed|set|run[ _]?id|execution[ _]?id|replicate",
}
PROGRESS = "evaluations|nfe|generation|gen|iteration"
_BOOKKEEPING = "|".join([*LABELS.values(), PROGRESS, r"id|index|number|Unnamed: \d+"])


@dataclass(frozen=True)
class ColumnRequest:
    what: Literal["objectives", "variables"]
    count: int | None = None
    picked: Sequence[str] = ()
    """The user's choice, by name or number."""
    has_options: bool = False
    """Whether advice may name the options of `gridbench score`."""

    @property
    def how_to_pick(self) -> str:
        if self.has_options and self.what == "objectives":
            return "Pick them with --columns, by name or number, or count them with --objectives"
        letter = "f" if self.what == "objectives" else "x"
        return f"Name them {letter}1, {letter}2, ... in a header"


def _listing(file: PointFile) -> str:
    named = [f"{k + 1} {name}" for k, name in enumerate(file.names) if name and not name.isdigit()]
    count = f"{len(file.names)} column" + "s" * (len(file.names) > 1)
    return count + (f" ({some_of(named)})" if named else "")


def find_columns(file: PointFile, words: Sequence[str]) -> list[int]:
    """Each word is a name, a number counted from 1, or a range such as 7-10."""
    columns: list[int] = []
    for word in words:
        if span := re.fullmatch(r"(\d{1,9})(?:-(\d{1,9}))?", word):
            first, last = int(span[1]), int(span[2] or span[1])
            found = list(range(first - 1, last)) if 1 <= first <= last <= len(file.names) else []
        else:
            exact = [k for k, name in enumerate(file.names) if name == word]
            found = exact or file.matching(re.escape(word))
            if len(found) > 1:
                raise InputError(f"{file.path}: several columns are named {word}. Use a number")
        if not found:
            raise InputError(
                f"{file.path} has no column '{word}'. It has {_listing(file)}, counted from 1"
            )
        columns += found
    return columns


def _by_name(file: PointFile, wanted: ColumnRequest) -> list[int]:
    named = [k for k in file.matching(NAMED[wanted.what]) if any(file.cells[:, k] != "")]
    if len({file.names[k] for k in named}) < len(named):
        raise InputError(f"{file.path}: two columns of {wanted.what} have the same name")
    if all(file.names[k][-1].isdigit() for k in named):
        named.sort(key=lambda k: natural_key(file.names[k])[-2])
    if len(named) == wanted.count or (len(named) > 1 and wanted.count is None):
        return named
    if len(named) > 1:
        option = "--objectives " if wanted.what == "objectives" else "--option variables="
        advice = f". Pass {option}{len(named)}" * wanted.has_options
        names = some_of([file.names[k] for k in named])
        raise InputError(
            f"{file.path} has {len(named)} {wanted.what} ({names}), not {wanted.count}{advice}"
        )
    return []


def _counts_rows(file: PointFile, column: int) -> bool:
    values = [file.number(cell) for cell in file.cells[:50, column]]
    return len(values) > 2 and values in ([*range(len(values))], [*range(1, len(values) + 1)])


def _by_elimination(file: PointFile, wanted: ColumnRequest) -> list[int]:
    """The columns of numbers, without an index and what is named as something else."""
    numeric = [
        k
        for k, cells in enumerate(file.cells[:20].T)
        if any(file.number(cell) is not None for cell in cells)
    ]
    if any(file.names):
        numeric = [k for k in numeric if file.names[k] and k not in file.matching(_BOOKKEEPING)]
    others = [k for what, name in NAMED.items() if what != wanted.what for k in file.matching(name)]
    columns = [k for k in numeric if k not in others]
    if wanted.what == "objectives" and not columns:
        columns = numeric  # R names any columns X1, X2, ...
    if not columns or len(columns) != (wanted.count or max(len(columns), 2)):
        fitting = f", of which {len(columns)} could be {wanted.what}"
        is_turned = len(file.cells) == wanted.count and not any(file.names)
        raise InputError(
            f"{file.where()}: {_listing(file)}{fitting * (len(columns) < len(file.names))}, "
            f"but {wanted.count or 'at least 2'} {wanted.what} are expected. "
            f"{'Each point must be a row. ' * is_turned}{wanted.how_to_pick}"
        )
    unused = [k for k, name in enumerate(file.names) if name and k not in columns]
    unexplained = set(unused) - set(file.matching(_BOOKKEEPING))
    if unexplained or set(columns) & set(others) or (wanted.count is None and len(columns) > 2):
        named = some_of([file.heading(k) for k in columns])
        taken = named if any(file.names) else f"all {len(columns)} columns of numbers"
        warn(f"{file.path}: the {wanted.what} are taken to be {taken}. {wanted.how_to_pick}")
    if wanted.what == "objectives" and _counts_rows(file, columns[0]):
        start = some_of(file.cells[:5, columns[0]].tolist(), 4)
        warn(
            f"{file.path}: {file.heading(columns[0])} counts {start} like row numbers, "
            f"but is read as one of the objectives. {wanted.how_to_pick}"
        )
    return columns


def choose_columns(file: PointFile, wanted: ColumnRequest) -> list[int]:
    if not wanted.picked:
        return _by_name(file, wanted) or _by_elimination(file, wanted)
    columns = find_columns(file, wanted.picked)
    if len(set(columns)) < len(columns):
        raise InputError("--columns names a column twice")
    if len(columns) != (wanted.count or max(len(columns), 2)):
        expected = wanted.count or "at least 2"
        raise InputError(
            f"--columns names {len(columns)}, but {expected} {wanted.what} are expected"
        )
    return columns
