"""Opening finished studies. None of this imports a user's code, or compiles anything."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path

import pandas as pd

from gridbench.errors import InputError
from gridbench.names import find
from gridbench.readers import platemo
from gridbench.readers.scores import read_scores
from gridbench.spec.configs import shipped_configs
from gridbench.storage.manifest import read_manifest
from gridbench.storage.results import Results
from gridbench.storage.runs_csv import RUNS, read_runs
from gridbench.storage.schema import STORE

RESULTS = Path("results")
SCRATCH = RESULTS / "scratch"
_JMETAL_SUMMARY = "QualityIndicatorSummary.csv"


def _folder_of_spec(path: Path) -> Path:
    """Find the results of a spec, given its file or the name of a shipped one."""
    stem = path.stem if path.suffix else find(path.name, shipped_configs()) or path.name
    for root in (RESULTS, path.parent / RESULTS):
        if (root / stem / RUNS).is_file():
            return root / stem
    message = f"there are no results in {RESULTS / stem}. Make them with `gridbench run`."
    if (SCRATCH / stem / RUNS).is_file():
        message += f" A shortened run is in {SCRATCH / stem}."
    raise InputError(message)


def _no_results(path: Path) -> InputError:
    if any(path.glob("**/FUN*")):
        return InputError(
            f"{path} holds fronts, but no scores. "
            f"Make them with `gridbench score {path} --indicator NAME > scores.csv`"
        )
    cause = "holds no study" if path.exists() else "does not exist"
    cause = "has not finished" if (path / STORE).exists() else cause
    message = f"{path} {cause}. Make results with `gridbench run`."
    if (path / SCRATCH.name).is_dir():
        message += f" Shortened runs are in {path / SCRATCH.name}."
    return InputError(message)


def _in_folder(folder: Path) -> Results:
    manifest, path = read_manifest(folder), folder / RUNS
    runs = read_runs(path, manifest.written.get(RUNS)) if manifest else read_scores(path)
    return Results.stored_in(folder, runs, manifest)


def _in_file(path: Path) -> Results:
    if path.name == RUNS and read_manifest(path.parent):
        return _in_folder(path.parent)
    read = platemo.read_platemo_scores if path.suffix == ".mat" else read_scores
    return Results(path.stem, read(path), origin=str(path))


def _open(path: Path) -> list[Results]:
    suffix = path.suffix.lower()
    if suffix in (".yaml", ".yml"):
        return [_in_folder(_folder_of_spec(path))]
    if path.is_file() or suffix in (".csv", ".tsv", ".txt", ".mat"):
        return [_in_file(path)]
    if not path.exists() and len(path.parts) == 1 and path != RESULTS:
        return [_in_folder(_folder_of_spec(path))]
    if (path / RUNS).is_file():
        return [_in_folder(path)]
    if folders := sorted({runs.parent for runs in path.glob(f"*/{RUNS}")} - {path / SCRATCH.name}):
        return [_in_folder(folder) for folder in folders]
    if (path / _JMETAL_SUMMARY).is_file():
        return [_in_file(path / _JMETAL_SUMMARY)]
    if platemo.files_in(path):
        return [Results(path.resolve().name, platemo.read_platemo_scores(path), origin=str(path))]
    raise _no_results(path)


def open_results(paths: Sequence[str | PathLike[str]]) -> list[Results]:
    """Open each path: a study's folder, a folder of them, a spec, or another tool's scores."""
    return [results for path in paths or [RESULTS] for results in _open(Path(path))]


def open_single(path: str | PathLike[str]) -> Results:
    studies = open_results([path])
    if len(studies) > 1:
        names = ", ".join(results.name for results in studies)
        raise InputError(f"{path} holds several studies. Name one of: {names}")
    return studies[0]


def load(path: str | PathLike[str]) -> pd.DataFrame:
    """A study's runs.csv: one row per run. `path` is its folder or its spec."""
    return open_single(path).runs
