"""PlatEMO's files: `result` has a row per saved population, and `metric` the scores so far."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from gridbench.arrays import Floats
from gridbench.errors import InputError
from gridbench.messages import warn
from gridbench.names import natural_key
from gridbench.readers.file_names import Labels, platemo_labels, settings_of
from gridbench.readers.matlab import read_matlab
from gridbench.readers.scores import RUN, SETUP, column_name

_INDICATORS = {"HV": "hv_normalized", "IGDp": "igd_plus", "runtime": "time"}


def is_result(variables: dict[str, Any]) -> bool:
    result = variables.get("result")
    return isinstance(result, np.ndarray) and result.dtype == object and result.shape[1:] == (2,)


def _last_saved(variables: dict[str, Any]) -> tuple[int, Any]:
    """The evaluations, and the population. A run that stopped early leaves empty rows."""
    evaluations, population = [row for row in variables["result"] if np.size(row[0])][-1]
    return int(np.ravel(evaluations)[0]), population


def last_population(path: Path) -> tuple[int, dict[str, Floats]]:
    """The evaluations that it took, and its arrays."""
    variables = read_matlab(path, objects=True)
    try:
        evaluations, population = _last_saved(variables)
        members = [member.properties for member in np.ravel(population)]
        return evaluations, {
            name: np.array([np.ravel(member[name]) for member in members], dtype=np.float64)
            for name in ("obj", "dec", "con")
        }
    except (AttributeError, LookupError, TypeError, ValueError):
        raise InputError(f"{path}: result holds no population as PlatEMO saves it") from None


def _stored_scores(path: Path) -> dict[str, float]:
    variables = read_matlab(path)
    try:
        metric = variables["metric"]
        values = {name: np.ravel(metric[name].flat[0]) for name in metric.dtype.names or ()}
        return {"evaluations": _last_saved(variables)[0]} | {
            _INDICATORS.get(name) or column_name(name): float(series[-1])
            for name, series in values.items()
            if len(series)
        }
    except (AttributeError, LookupError, TypeError, ValueError):
        raise InputError(f"{path}: it has no result and metric as PlatEMO saves them") from None


def report_unequal_budgets(runs: Iterable[tuple[Labels, int]]) -> None:
    """PlatEMO's names leave the budget out, so a folder can mix the runs of several studies."""
    budgets: dict[Labels, list[int]] = {}
    for labels, evaluations in runs:
        budgets.setdefault(labels._replace(run=""), []).append(evaluations)
    for setup, used in budgets.items():
        if setup.algorithm and max(used) > 1.1 * min(used):  # A last generation may overshoot.
            warn(
                f"the runs of {setup.algorithm} on {setup.problem} have unequal budgets, "
                f"from {min(used):,} to {max(used):,} evaluations"
            )


def files_in(path: Path) -> list[Path]:
    found = [path] if path.suffix == ".mat" else path.rglob("*_M*_*.mat")
    return sorted((f for f in found if f.name[0] != "."), key=lambda file: natural_key(str(file)))


def read_platemo_scores(path: Path) -> pd.DataFrame:
    """The scores that PlatEMO itself stored in a file or a folder, in the form of runs.csv."""
    files, runs = files_in(path), []
    for file in files:
        if not (labels := platemo_labels(file)):
            raise InputError(f"{file} is not named as PlatEMO does: NSGAII_DTLZ2_M3_D12_1.mat")
        runs.append(labels)
    rows = [
        dict(zip(RUN, (*run[1:3], setting, run.algorithm, int(run.run), 0), strict=True))
        | _stored_scores(file)
        for file, run, setting in zip(files, runs, settings_of(runs), strict=True)
    ]
    frame = pd.DataFrame(rows)
    for row in np.flatnonzero(frame.duplicated([*SETUP, "seed"]))[:1]:
        raise InputError(f"{files[row]}: this run is in {path} twice. Name one folder of runs")
    scores = frame.drop(columns=RUN)
    advice = f"`gridbench score {path} --indicator NAME` scores every run"
    if scores.columns.empty:
        raise InputError(f"{path}: PlatEMO stored no scores. {advice}")
    if list(scores) == ["time"]:
        warn(f"{path}: PlatEMO stored only run times. {advice}")
    elif partial := [name for name in scores.columns if scores[name].isna().any()]:
        warn(f"{path}: only some runs have {', '.join(partial)}. {advice}")
    report_unequal_budgets(zip(runs, frame["evaluations"], strict=True))
    return frame[[*RUN, *sorted(scores, key=lambda name: name == "time")]]
