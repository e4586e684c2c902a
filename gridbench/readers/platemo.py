"""PlatEMO's files: `result` has a row per saved population, and `metric` the scores so far."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from gridbench.arrays import Floats
from gridbench.errors import InputError
from gridbench.messages import warn
from gridbench.names import find, natural_key
from gridbench.readers.file_names import Labels, platemo_labels, settings_of
from gridbench.readers.indicator_names import FEASIBLE_SHARE, indicator_column
from gridbench.readers.matlab import read_matlab
from gridbench.setup_id import RUN, SETUP

_INDICATORS = {"HV": "hv_normalized", "IGDp": "igd_plus", "runtime": "time"}
_ROUNDED = (
    "rounds a step to four decimals, which makes it far easier. Ours does with `rounded: true`"
)
_SCALED = "scales each objective by 2, and ours by 10 unless it has `scale: 2`"
_OTHER_DEFINITIONS = {
    "WFG1": _ROUNDED,
    "MAF10": _ROUNDED,
    "SDTLZ1": _SCALED,
    "SDTLZ2": _SCALED,
    "C1-DTLZ3": "has a factor of 10 in g, where ours has DTLZ3's 100",
}
PROBLEM_OPTIONS: dict[str, dict[str, Any]] = {"SDTLZ1": {"scale": 2}, "SDTLZ2": {"scale": 2}}
"""The options that give a built-in problem the front of PlatEMO's problem of that name."""


def is_result(variables: dict[str, Any]) -> bool:
    result = variables.get("result")
    return isinstance(result, np.ndarray) and result.dtype == object and result.shape[1:] == (2,)


def _last_saved(variables: dict[str, Any]) -> tuple[int, Any]:
    """Return the last evaluation count and population. A run that stopped early has empty rows."""
    evaluations, population = [row for row in variables["result"] if np.size(row[0])][-1]
    return int(np.ravel(evaluations)[0]), population


def last_population(path: Path) -> tuple[int, dict[str, Floats]]:
    """Read a run's evaluation count, and the arrays of its last population."""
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
            _INDICATORS.get(name) or indicator_column(name): float(series[-1])
            for name, series in values.items()
            if len(series)
        }
    except (AttributeError, LookupError, TypeError, ValueError):
        raise InputError(f"{path}: it has no result and metric as PlatEMO saves them") from None


def _is_feasible(stored: dict[str, float]) -> bool:
    """Tell whether a run found a feasible solution. If not, PlatEMO stores NaN as every score."""
    if FEASIBLE_SHARE in stored:
        return stored[FEASIBLE_SHARE] > 0
    scores = [value for name, value in stored.items() if name not in ("evaluations", "time")]
    return not scores or not all(map(math.isnan, scores))


def warn_of_platemos_runs(runs: Sequence[tuple[Labels, int]]) -> None:
    """Warn of problems that PlatEMO defines otherwise, and of runs with unequal budgets.

    Its file names leave the budget out, so a folder can mix the runs of several studies.
    """
    for problem in dict.fromkeys(labels.problem for labels, _ in runs if labels.is_platemos):
        if name := find(problem, _OTHER_DEFINITIONS):
            warn(
                f"mind what you compare these runs on {problem} with: "
                f"PlatEMO's {problem} {_OTHER_DEFINITIONS[name]}"
            )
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
    """Read the scores that PlatEMO itself stored in a file or a folder, as runs.csv has them."""
    files, runs = files_in(path), []
    for file in files:
        if not (labels := platemo_labels(file)):
            raise InputError(f"{file} is not named as PlatEMO does: NSGAII_DTLZ2_M3_D12_1.mat")
        runs.append(labels)
    stored = [_stored_scores(file) for file in files]
    frame = pd.DataFrame(
        dict(zip(RUN, (*run[1:3], setting, run.algorithm, int(run.run), 0), strict=True)) | own
        for own, run, setting in zip(stored, runs, settings_of(runs), strict=True)
    )
    if (repeated := frame.duplicated([*SETUP, "seed"]).to_numpy()).any():
        file = files[repeated.argmax()]
        raise InputError(f"{file}: this run is in {path} twice. Name one folder of runs")
    scores, feasible = frame.drop(columns=RUN), np.array([_is_feasible(own) for own in stored])
    advice = f"`gridbench score {path} --indicator NAME` scores every run"
    if scores.columns.empty:
        raise InputError(f"{path}: PlatEMO stored no scores. {advice}")
    if list(scores) == ["time"]:
        warn(f"{path}: PlatEMO stored only run times. {advice}")
    elif partial := [name for name in scores.columns if scores[name][feasible].isna().any()]:
        warn(f"{path}: only some runs have {', '.join(partial)}. {advice}")
    if "dm" in scores:
        warn(f"{path}: PlatEMO's DM has another grid than gridbench's dm. {advice}")
    warn_of_platemos_runs(list(zip(runs, frame["evaluations"], strict=True)))
    frame = frame[[*RUN, *sorted(scores, key=lambda name: name == "time")]]
    return frame if feasible.all() else frame.assign(feasible=feasible)
