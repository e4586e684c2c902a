"""The CSV that `gridbench score` prints."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

from gridbench.errors import InputError
from gridbench.messages import warn
from gridbench.readers.file_names import jmetal_labels
from gridbench.readers.point_file import some_of
from gridbench.readers.runs import FoundRun
from gridbench.report.tables.formats import spreadsheet_safe


@dataclass(frozen=True)
class ScoredRun:
    found: FoundRun
    problem: str
    objectives: int
    scores: list[float]
    """Empty if no solution is feasible."""
    methods: dict[str, str]
    """What a reader must know about how the scores were found."""


def _numbered(setups: list[tuple[Any, ...]], own: list[str]) -> list[str]:
    """Keep the runs' own numbers if these tell them apart, or else count within each setup."""
    if all(map(str.isdigit, own)) and len(set(zip(setups, own, strict=True))) == len(own):
        return own
    seen, numbers = Counter[tuple[Any, ...]](), []
    for setup in setups:
        seen[setup] += 1
        numbers.append(str(seen[setup]))
    return numbers


def _for_tables(runs: list[ScoredRun], algorithm: str | None) -> dict[str, list[Any]]:
    labels = [run.found.labels for run in runs]
    own = {run.found.labels.algorithm for run in runs if not run.found.exported} - {""}
    if algorithm and len(own) > 1:
        raise InputError(
            f"the runs are of {some_of(sorted(own))}. Drop --algorithm to keep them apart"
        )
    folders = {jmetal.algorithm for run in runs if (jmetal := jmetal_labels(run.found.file.path))}
    folders |= {run.found.exported.algorithm for run in runs if run.found.exported}
    if algorithm and len(folders) > 1:
        warn(
            f"files of {some_of(sorted(folders))} are all labelled {algorithm}. "
            "To keep them apart, name the folder that holds them, and drop --algorithm"
        )
    columns: dict[str, list[Any]] = {
        "algorithm": [algorithm or label.algorithm for label in labels],
        "problem": [run.problem or "unnamed" for run in runs],
        "objectives": [run.objectives for run in runs],
    }
    if any(label.setting for label in labels):
        columns["setting"] = [label.setting for label in labels]
    setups = list(zip(*columns.values(), strict=True))
    return columns | {"run": _numbered(setups, [label.run for label in labels])}


def _by_file(runs: list[ScoredRun]) -> dict[str, list[Any]]:
    columns = {"file": [str(run.found.file.path) for run in runs]}
    for name in ("algorithm", "problem", "setting", "run"):
        told = [getattr(run.found.labels, name) for run in runs]
        if any(label for label, run in zip(told, runs, strict=True) if not run.found.exported):
            columns[name] = [label or "1" for label in told] if name == "run" else told
    return columns


def method_notes(runs: list[ScoredRun]) -> list[str]:
    """Say how the scores were found. A note names its problem, unless it holds for all runs."""
    ways = Counter(pair for run in runs for pair in run.methods.items())
    notes = (
        f"{subject}: {method}."
        if ways[subject, method] == len(runs)
        else f"{subject} on {run.problem}, M={run.objectives}: {method}."
        for run in runs
        for subject, method in run.methods.items()
    )
    return list(dict.fromkeys(notes))


def _as_text(columns: dict[str, list[Any]]) -> dict[str, list[Any]]:
    return {name: [spreadsheet_safe(str(v)) for v in column] for name, column in columns.items()}


def score_rows(runs: list[ScoredRun], indicators: list[str], algorithm: str | None) -> list[Any]:
    """Lay out a header and a row per run. `gridbench table` takes them if every run is labelled.

    The labels that an export gives come last, so that its files have the columns of any others.
    """
    exported = any(run.found.exported for run in runs)
    labelled = all(run.found.labels.algorithm for run in runs)
    by_setup = algorithm or (labelled and not exported)
    columns = _as_text(_for_tables(runs, algorithm) if by_setup else _by_file(runs))
    for index, name in enumerate(indicators):
        columns[name] = [run.scores[index] if run.scores else "" for run in runs]
    if not all(run.scores for run in runs):
        columns["feasible"] = ["true" if run.scores else "false" for run in runs]
    if exported and not by_setup:
        columns |= _as_text(_for_tables(runs, None))
    return [list(columns), *zip(*columns.values(), strict=True)]
