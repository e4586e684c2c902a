"""Opening finished studies. None of this imports a user's code, or compiles anything."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import pandas as pd

from gridbench.errors import InputError
from gridbench.names import find, natural_key
from gridbench.readers import platemo
from gridbench.readers.scores import RUN, SETUP, STATUS, read_scores
from gridbench.spec.configs import shipped_configs
from gridbench.storage.manifest import Manifest, read_manifest
from gridbench.storage.points import point_columns
from gridbench.storage.store import STORE, Snapshot, open_store

RESULTS = Path("results")
SCRATCH = RESULTS / "scratch"
RUNS, TRAJECTORIES = "runs.csv", "trajectories.csv"
_JMETAL_SUMMARY = "QualityIndicatorSummary.csv"


@dataclass(frozen=True, eq=False)
class Results:
    name: str
    runs: pd.DataFrame
    manifest: Manifest | None = None
    folder: Path | None = None
    """None for scores from elsewhere."""
    origin: str = ""
    """The path of scores from elsewhere, as the user gave it."""

    @property
    def indicators(self) -> list[str]:
        return [name for name in self.runs.columns if name not in (*RUN, *STATUS)]


def _folder_of_spec(path: Path) -> Path:
    """`path` is a spec's file, or the name of a shipped one."""
    stem = path.stem if path.suffix else find(path.name, shipped_configs()) or path.name
    for root in (RESULTS, path.parent / RESULTS):
        if (root / stem / RUNS).is_file():
            return root / stem
    shortened = f" A shortened run is in {SCRATCH / stem}." * (SCRATCH / stem / RUNS).is_file()
    raise InputError(
        f"there are no results in {RESULTS / stem}. Make them with `gridbench run`.{shortened}"
    )


def _no_results(path: Path) -> InputError:
    if any(path.glob("**/FUN*")):
        return InputError(
            f"{path} holds fronts, but no scores. "
            f"Make them with `gridbench score {path} --indicator NAME > scores.csv`"
        )
    cause = "holds no study" if path.exists() else "does not exist"
    cause = "has not finished" if (path / STORE).exists() else cause
    shortened = f" Shortened runs are in {path / SCRATCH.name}." * (path / SCRATCH.name).is_dir()
    return InputError(f"{path} {cause}. Make results with `gridbench run`.{shortened}")


def _in_folder(folder: Path) -> Results:
    runs = read_scores(folder / RUNS)
    return Results(folder.resolve().name, runs, read_manifest(folder), folder)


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
    if not path.exists() and len(path.parts) == 1:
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
    """Each path is a study's folder, a folder of them, a spec, or another tool's scores."""
    return [results for path in paths or [RESULTS] for results in _open(Path(path))]


def open_single(path: str | PathLike[str]) -> Results:
    studies = open_results([path])
    if len(studies) > 1:
        names = ", ".join(results.name for results in studies)
        raise InputError(f"{path} holds several studies. Name one of: {names}")
    return studies[0]


def how_to_get_fronts(results: Results) -> str:
    return (
        f"the fronts of {results.name} are not stored here, as {STORE} is not kept in git. "
        f"Make them again with `gridbench run {results.name}`, or with your spec's file"
    )


def stored_fronts(results: Results) -> Iterator[tuple[tuple[str, int, str, str], int, Snapshot]]:
    """The setup, seed and result of every run in runs.csv."""
    manifest, folder = results.manifest, results.folder
    if manifest is None or folder is None:
        raise InputError(f"{results.name} holds only scores, and no fronts")
    keys = {manifest.row(setup): setup.key for setup in manifest.setups}
    with open_store(folder) as store:
        for *setup, seed in results.runs[[*SETUP, "seed"]].itertuples(index=False):
            run = store.run(keys.get(tuple(setup), ""), seed)
            if run is None:
                raise InputError(how_to_get_fronts(results))
            yield tuple(setup), seed, run.snapshots()[-1]


def load(path: str | PathLike[str]) -> pd.DataFrame:
    """A study's runs.csv: one row per run. `path` is its folder or its spec."""
    return open_single(path).runs


def load_fronts(path: str | PathLike[str]) -> pd.DataFrame:
    """Every final solution of a study: its run's columns, f1, ..., any g1, ..., x1, ..."""
    results, frames = open_single(path), []
    kinds = results.manifest.kinds() if results.manifest else {}
    for setup, seed, snapshot in stored_fronts(results):
        points = point_columns(snapshot, kinds[setup])
        run = pd.DataFrame(
            dict(zip([*SETUP, "seed"], (*setup, seed), strict=True)), index=points.index
        )
        frames.append(pd.concat([run, points], axis=1))
    fronts = pd.concat(frames, ignore_index=True)
    return fronts[[*SETUP, "seed", *sorted(fronts.columns[len(SETUP) + 1 :], key=natural_key)]]
