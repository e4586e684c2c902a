"""Opening finished experiments. None of this imports a user's code, or compiles anything."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd

from gridbench.errors import InputError
from gridbench.names import find
from gridbench.readers.scores import RUN, SETUP, STATUS, read_scores
from gridbench.spec.configs import shipped_configs
from gridbench.storage.manifest import Manifest, read_manifest
from gridbench.storage.store import STORE, Snapshot, open_store

RESULTS = Path("results")
SCRATCH = RESULTS / "scratch"
RUNS, TRAJECTORIES = "runs.csv", "trajectories.csv"


@dataclass(frozen=True, eq=False)
class Experiment:
    name: str
    runs: pd.DataFrame
    manifest: Manifest | None = None
    folder: Path | None = None
    """None for scores from elsewhere."""

    @property
    def indicators(self) -> list[str]:
        return [name for name in self.runs.columns if name not in (*RUN, *STATUS)]


def _folders_of(path: Path) -> list[Path]:
    if path.suffix.lower() in (".yaml", ".yml") or (not path.exists() and len(path.parts) == 1):
        stem = path.stem if path.suffix else find(path.name, shipped_configs()) or path.name
        for root in (RESULTS, path.parent / RESULTS):
            if (root / stem / RUNS).is_file():
                return [root / stem]
        trial = f" A trial is in {SCRATCH / stem}." if (SCRATCH / stem / RUNS).is_file() else ""
        raise InputError(
            f"there are no results in {RESULTS / stem}. Make them with `gridbench run`.{trial}"
        )
    if (path / RUNS).is_file():
        return [path]
    folders = sorted(
        runs.parent for runs in path.glob(f"*/{RUNS}") if runs.parent.name != SCRATCH.name
    )
    if not folders:
        cause = (
            "has not finished"
            if (path / STORE).exists()
            else "holds no experiment"
            if path.exists()
            else "does not exist"
        )
        trial = f" Trials are in {path / SCRATCH.name}." if (path / SCRATCH.name).is_dir() else ""
        raise InputError(f"{path} {cause}. Make results with `gridbench run`.{trial}")
    return folders


def open_experiments(paths: Sequence[str | PathLike[str]]) -> list[Experiment]:
    """Each path is an experiment's folder, a folder of them, a spec, or a file of scores."""
    experiments = []
    for path in map(Path, paths or [RESULTS]):
        is_scores = path.is_file() or path.suffix.lower() in (".csv", ".tsv", ".txt")
        if is_scores and path.suffix.lower() not in (".yaml", ".yml"):
            own = read_manifest(path.parent) if path.name == RUNS else None
            name = path.resolve().parent.name if own else path.stem
            experiments.append(
                Experiment(name, read_scores(path), own, path.parent if own else None)
            )
            continue
        for folder in _folders_of(path):
            runs = read_scores(folder / RUNS)
            experiments.append(
                Experiment(folder.resolve().name, runs, read_manifest(folder), folder)
            )
    return experiments


def open_one(path: str | PathLike[str]) -> Experiment:
    experiments = open_experiments([path])
    if len(experiments) > 1:
        names = ", ".join(experiment.name for experiment in experiments)
        raise InputError(f"{path} holds several experiments. Name one of: {names}")
    return experiments[0]


def how_to_get_fronts(experiment: Experiment) -> str:
    return (
        f"the fronts of {experiment.name} are not stored here, as {STORE} is not kept in git. "
        f"Make them again with `gridbench run {experiment.name}`, or with your spec's file"
    )


def stored_fronts(
    experiment: Experiment,
) -> Iterator[tuple[tuple[str, int, str, str], int, Snapshot]]:
    """The setup, seed and result of every run in runs.csv."""
    manifest, folder = experiment.manifest, experiment.folder
    if manifest is None or folder is None:
        raise InputError(f"{experiment.name} holds only scores, and no fronts")
    keys = {manifest.row(setup): setup.key for setup in manifest.setups}
    with open_store(folder) as store:
        for *setup, seed in experiment.runs[[*SETUP, "seed"]].itertuples(index=False):
            run = store.run(keys.get(tuple(setup), ""), seed)
            if run is None:
                raise InputError(how_to_get_fronts(experiment))
            yield tuple(setup), seed, run.snapshots()[-1]


def point_columns(snapshot: Snapshot) -> pd.DataFrame:
    names = [f"f{k + 1}" for k in range(snapshot.f.shape[1])]
    names += [f"x{j + 1}" for j in range(snapshot.x.shape[1])]
    return pd.DataFrame(np.hstack([snapshot.f, snapshot.x]), columns=names)


def load(path: str | PathLike[str]) -> pd.DataFrame:
    """An experiment's runs.csv: one row per run. `path` is its folder or its spec."""
    return open_one(path).runs


def load_fronts(path: str | PathLike[str]) -> pd.DataFrame:
    """Every final solution of an experiment: its run's columns, then f1, f2, ... and x1, x2, ..."""
    frames = []
    for setup, seed, snapshot in stored_fronts(open_one(path)):
        points = point_columns(snapshot)
        run = pd.DataFrame(
            dict(zip([*SETUP, "seed"], (*setup, seed), strict=True)), index=points.index
        )
        frames.append(pd.concat([run, points], axis=1))
    return pd.concat(frames, ignore_index=True)
