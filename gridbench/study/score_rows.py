"""The CSV that `gridbench score` prints."""

from collections import Counter
from typing import Any

from gridbench.errors import InputError
from gridbench.messages import warn
from gridbench.readers.file_names import jmetal_labels
from gridbench.readers.point_file import some_of
from gridbench.report.tables.formats import spreadsheet_safe
from gridbench.study.score import ScoredRun


def _numbered(setups: list[tuple[Any, ...]], own: list[str]) -> list[str]:
    """The runs' own numbers if these tell them apart, and else 1, 2, ... within each setup."""
    if all(map(str.isdigit, own)) and len(set(zip(setups, own, strict=True))) == len(own):
        return own
    seen, numbers = Counter[tuple[Any, ...]](), []
    for setup in setups:
        seen[setup] += 1
        numbers.append(str(seen[setup]))
    return numbers


def _for_tables(runs: list[ScoredRun], algorithm: str | None) -> dict[str, list[Any]]:
    labels = [run.found.labels for run in runs]
    if algorithm and len(own := {label.algorithm for label in labels} - {""}) > 1:
        raise InputError(
            f"the runs are of {some_of(sorted(own))}. Drop --algorithm to keep them apart"
        )
    folders = {jmetal.algorithm for run in runs if (jmetal := jmetal_labels(run.found.file.path))}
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
        if any(told := [getattr(run.found.labels, name) for run in runs]):
            columns[name] = [label or "1" for label in told] if name == "run" else told
    return columns


def method_notes(runs: list[ScoredRun]) -> list[str]:
    """Each names its problem, unless it holds for all the runs."""
    ways = Counter(pair for run in runs for pair in run.methods.items())
    notes = (
        f"{subject}: {method}."
        if ways[subject, method] == len(runs)
        else f"{subject} on {run.problem}, M={run.objectives}: {method}."
        for run in runs
        for subject, method in run.methods.items()
    )
    return list(dict.fromkeys(notes))


def score_rows(runs: list[ScoredRun], indicators: list[str], algorithm: str | None) -> list[Any]:
    """With a header. Where every run's algorithm is known, `gridbench table` takes them."""
    named = algorithm or all(run.found.labels.algorithm for run in runs)
    labels = _for_tables(runs, algorithm) if named else _by_file(runs)
    columns: dict[str, list[Any]] = {
        name: [spreadsheet_safe(str(label)) for label in column] for name, column in labels.items()
    }
    for index, name in enumerate(indicators):
        columns[name] = [run.scores[index] if run.scores else "" for run in runs]
    if not all(run.scores for run in runs):
        columns["feasible"] = ["true" if run.scores else "false" for run in runs]
    return [list(columns), *zip(*columns.values(), strict=True)]
