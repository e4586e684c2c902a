"""The runs in other tools' files and folders. A file may hold several."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from gridbench.errors import InputError
from gridbench.messages import warn
from gridbench.names import natural_key
from gridbench.readers.exports import EXPORT_FILE, ExportedRun, exported_run, read_export
from gridbench.readers.file_names import (
    GEATPY_OBJECTIVES,
    Labels,
    constraint_partners,
    holds_variables,
    jmetal_labels,
    jmetal_partner,
    platemo_labels,
    settings_of,
)
from gridbench.readers.headings import LABELS, PROGRESS
from gridbench.readers.platemo import warn_of_platemos_runs
from gridbench.readers.point_file import PointFile, some_of
from gridbench.readers.points import named_constraint_files, read_point_file
from gridbench.readers.workbook import WORKBOOK_SUFFIXES

_SUFFIXES = (".txt", ".csv", ".tsv", ".dat", ".pf", ".set", ".npy", ".npz", ".mat")


@dataclass(frozen=True)
class FoundRun:
    file: PointFile
    labels: Labels
    variables: PointFile | None = None
    """The same solutions in jMetal's VAR file."""
    exported: ExportedRun | None = None
    """What export.json says of the run, if gridbench wrote it."""


def _own_labels(path: Path) -> Labels:
    """Return the labels that a file has when it is named alone."""
    if run := exported_run(path):
        return Labels(run.algorithm, run.problem, run.objectives, 0, run.setting, str(run.seed))
    return platemo_labels(path) or Labels()


def _exported_files(folder: Path, files: list[Path]) -> list[Path]:
    export, present = read_export(folder), set(files)
    listed = [folder / name for name in export.runs] if export else []
    if missing := [file.name for file in listed if file not in present]:
        warn(f"{folder} lacks {some_of(missing, 3)}, which {EXPORT_FILE} lists")
    return [file for file in listed if file in present]


def _plain_files(folder: Path, files: list[Path]) -> list[Path]:
    """List the files of points directly in a folder. Workbooks count only where they are alone."""
    own = [file for file in files if file.parent == folder]
    if folder / GEATPY_OBJECTIVES in own:
        return [folder / GEATPY_OBJECTIVES]
    plain = [file for file in own if file.suffix.lower() in _SUFFIXES or jmetal_partner(file)]
    return plain or [file for file in own if file.suffix.lower() in WORKBOOK_SUFFIXES]


def _files_in(folder: Path, constraints: Sequence[str]) -> list[tuple[Path, Labels]]:
    """List the runs of an export, or of a jMetal or PlatEMO tree, or else a folder's own files."""
    files = [f for f in folder.rglob("[!.]*") if f.is_file() and not f.name.startswith("~$")]
    files.sort(key=lambda file: natural_key(str(file)))
    labelled = {file: jmetal_labels(file) or platemo_labels(file) for file in files}
    taken = (
        {file: _own_labels(file) for file in _exported_files(folder, files)}
        or {file: labels for file, labels in labelled.items() if labels}
        or dict.fromkeys(_plain_files(folder, files), Labels())
    )
    helpers = {folder / EXPORT_FILE}
    for file in taken:
        helpers.update(constraint_partners(file).values())
        helpers.update(named_constraint_files(file, constraints).values())
    taken = {file: labels for file, labels in taken.items() if file not in helpers}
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
    used = helpers.union(taken)
    if others := [f for f in files if f not in used and jmetal_partner(f) not in taken]:
        names = some_of([file.relative_to(folder) for file in others], 3)
        warn(f"{folder}: passed over {names}. To score such a file, name it")
    return list(taken.items())


def _label(cell: object) -> str:
    return str(cell).removesuffix(".0")


def _by_columns(file: PointFile) -> Iterator[tuple[PointFile, Labels]]:
    found = {label: file.matching(pattern) for label, pattern in LABELS.items()}
    labelling = [column for columns in found.values() for column in columns]
    groups: dict[tuple[str, ...], list[int]] = {}
    for row, cells in enumerate(file.cells[:, labelling].tolist()):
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
    """Split a file into runs: by the columns that name a run, or else at the gaps."""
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


def _runs_in(
    file: PointFile, labels: Labels, partner: Path | None, one_run: bool
) -> list[FoundRun]:
    path, variables = file.path, read_point_file(partner) if partner else None
    if file.layout and (exported := exported_run(path)):
        return [FoundRun(file, labels, exported=exported)]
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


def find_runs(
    paths: Sequence[Path], with_variables: bool, one_run: bool, constraints: Sequence[str] = ()
) -> list[FoundRun]:
    """Read the runs in these files and folders. `constraints` are the words of `--constraints`."""
    files: list[tuple[Path, Labels]] = []
    for path in (path for path in paths if path.name != EXPORT_FILE):  # As fronts/* names it.
        files += _files_in(path, constraints) if path.is_dir() else [(path, _own_labels(path))]
    if not files:
        raise InputError(f"{EXPORT_FILE} holds no points. Name its folder")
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
        runs += _runs_in(
            read_point_file(path, constraints), labels, partner if paired else None, one_run
        )
    warn_of_platemos_runs([(run.labels, run.file.evaluations) for run in runs])
    settings = settings_of([run.labels for run in runs])
    return [
        replace(run, labels=run.labels._replace(setting=setting))
        for run, setting in zip(runs, settings, strict=True)
    ]
