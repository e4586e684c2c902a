"""The runs in other tools' files and folders. A file may hold several."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from gridbench.errors import InputError
from gridbench.messages import warn
from gridbench.names import natural_key
from gridbench.readers.columns import LABELS, PROGRESS
from gridbench.readers.file_names import (
    Labels,
    holds_variables,
    jmetal_labels,
    jmetal_partner,
    platemo_labels,
    settings_of,
)
from gridbench.readers.platemo import report_unequal_budgets
from gridbench.readers.point_file import PointFile, some_of
from gridbench.readers.points import read_point_file

_SUFFIXES = {".txt", ".csv", ".tsv", ".dat", ".pf", ".set", ".npy", ".npz", ".mat"}


@dataclass(frozen=True)
class FoundRun:
    file: PointFile
    labels: Labels
    variables: PointFile | None = None
    """The same solutions in jMetal's VAR file."""


def _files_in(folder: Path) -> list[tuple[Path, Labels]]:
    """The runs of a jMetal or PlatEMO tree, or else the folder's own files of points."""
    files = [file for file in folder.rglob("[!.]*") if file.is_file()]
    files.sort(key=lambda file: natural_key(str(file)))
    labelled = {file: jmetal_labels(file) or platemo_labels(file) for file in files}
    taken = {file: labels for file, labels in labelled.items() if labels} or {
        file: Labels()
        for file in files
        if file.parent == folder and (file.suffix.lower() in _SUFFIXES or jmetal_partner(file))
    }
    if not taken:
        raise InputError(
            f"{folder} holds no files of points, and no runs as jMetal "
            "(ALGORITHM/PROBLEM/FUN.0.tsv) or PlatEMO (NSGAII_DTLZ2_M3_D12_1.mat) names them"
        )
    if own := next((jmetal_labels(file) for file in taken if file.parent == folder), None):
        warn(
            f"by the folders' names, {folder} holds runs of {own.algorithm} on {own.problem}. "
            "For others, pass --algorithm and --problem"
        )
    if others := [f for f in files if f not in taken and jmetal_partner(f) not in taken]:
        names = some_of([file.relative_to(folder) for file in others], 3)
        warn(f"{folder}: passed over {names}. To score such a file, name it")
    return list(taken.items())


def _label(cell: object) -> str:
    return str(cell).removesuffix(".0")


def _by_columns(file: PointFile) -> Iterator[tuple[PointFile, Labels]]:
    found = {label: file.matching(pattern) for label, pattern in LABELS.items()}
    telling = [column for columns in found.values() for column in columns]
    groups: dict[tuple[str, ...], list[int]] = {}
    for row, cells in enumerate(file.cells[:, telling].tolist()):
        groups.setdefault(tuple(map(_label, cells)), []).append(row)
    for rows in groups.values():
        told = {
            label: _label(file.cells[rows[0], columns[0]]) if columns else ""
            for label, columns in found.items()
        }
        objectives = int(told["objectives"]) if told["objectives"].isdecimal() else 0
        labels = Labels(
            told["algorithm"], told["problem"], objectives, 0, told["setting"], told["run"]
        )
        yield file.rows(np.array(rows)), labels


def _split(file: PointFile) -> list[tuple[PointFile, Labels]]:
    """By the columns that name a run, or else at the gaps."""
    parts, how = list(_by_columns(file)), "told apart by its columns"
    if len(parts) == 1 and not parts[0][1].run:
        pieces = np.split(np.arange(len(file.lines)), np.flatnonzero(np.diff(file.blocks)) + 1)
        if len(pieces) == len(file.lines):  # Double spacing.
            return parts
        parts = [(file.rows(rows), parts[0][1]) for rows in pieces]
        how = "between blank lines or comments" if file.cells.dtype == object else "one per layer"
    if len(parts) > 1:
        warn(
            f"{file.path} is read as {len(parts)} runs, {how}. "
            "To score all its points as one run, pass --one-run"
        )
    return parts


def _runs_in(path: Path, labels: Labels, partner: Path | None, one_run: bool) -> list[FoundRun]:
    file, variables = read_point_file(path), read_point_file(partner) if partner else None
    if variables and len(variables.lines) != len(file.lines):
        raise InputError(
            f"{partner} has {len(variables.lines)} rows, but {path} has {len(file.lines)}"
        )
    parts = [(file, labels)] if one_run else _split(file)
    for column in file.matching(PROGRESS):
        if any(len(set(part.cells[:, column])) > 1 for part, _ in parts):
            warn(
                f"{path}: a run's rows are scored together, whatever their {file.names[column]}. "
                "For its last population alone, delete the others"
            )
    if len(parts) == 1:
        return [FoundRun(file, labels, variables)]
    return [
        FoundRun(
            part,
            own._replace(
                algorithm=own.algorithm or labels.algorithm,
                problem=own.problem or labels.problem,
                run=own.run or ("1" if own.algorithm or own.problem else str(number)),
            ),
            variables.rows(np.isin(file.lines, part.lines)) if variables else None,
        )
        for number, (part, own) in enumerate(parts, 1)
    ]


def find_runs(paths: Sequence[Path], with_variables: bool, one_run: bool) -> list[FoundRun]:
    files: list[tuple[Path, Labels]] = []
    for path in paths:
        files += _files_in(path) if path.is_dir() else [(path, platemo_labels(path) or Labels())]
    named, runs = {path for path, _ in files}, []
    for path, labels in files:
        partner = jmetal_partner(path)
        if holds_variables(path):
            if partner in named:
                if not with_variables:
                    warn(f"{path} holds the variables of {partner}, and is no run of its own")
                continue
            partner = None
        paired = with_variables and partner and (partner in named or partner.is_file())
        runs += _runs_in(path, labels, partner if paired else None, one_run)
    report_unequal_budgets((run.labels, run.file.evaluations) for run in runs)
    settings = settings_of([run.labels for run in runs])
    return [
        replace(run, labels=run.labels._replace(setting=setting))
        for run, setting in zip(runs, settings, strict=True)
    ]
