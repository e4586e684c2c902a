"""Fitting the names in other tools' scores to ours, without mixing their runs with ours."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from gridbench.errors import InputError
from gridbench.indicators.catalog import INDICATORS
from gridbench.messages import warn
from gridbench.names import find, fold
from gridbench.readers.indicator_names import JMETALS
from gridbench.report.printed_names import ELSEWHERE, algorithm_names
from gridbench.storage.results import Results


def aligned(outside: Sequence[Results], ours: Sequence[Results]) -> list[Results]:
    """Return the outside sources, with one spelling of each problem, algorithm and indicator."""
    objectives: dict[str, set[int]] = defaultdict(set)
    for results in ours:
        _learn_objectives(results.runs, objectives)
    frames = []
    indicators = {name for source in (*ours, *outside) for name in source.indicators}
    for source in outside:
        runs = _with_known_problems(source.runs, objectives)
        frames.append(_with_our_indicators(source.name, runs, indicators))
        _learn_objectives(frames[-1], objectives)
    labels = _labels(pd.concat(frames), algorithm_names(ours)) if frames else {}
    return [
        replace(source, runs=runs.assign(algorithm=runs["algorithm"].map(labels)))
        for source, runs in zip(outside, frames, strict=True)
    ]


def _with_our_indicators(source: str, runs: pd.DataFrame, present: set[str]) -> pd.DataFrame:
    """Put jMetal's scores under the equal built-in indicator, where another source has that one."""
    objectives = runs["objectives"]
    equal_where = {"SPREAD": objectives == 2, "GSPREAD": objectives > 2}
    own = set(runs.columns)
    for theirs, name in JMETALS.items():
        equal = equal_where.get(theirs, objectives >= 0)
        if theirs in own and name in present - own and equal.any():
            warn(
                f"{source}: {theirs} is shown as {name}. jMetal in Java scales the objectives by "
                "the reference front first, as our option `normalize` does"
            )
            runs = runs.assign(**{name: runs[theirs].where(equal, runs.get(name, np.nan))})
            runs[theirs] = runs[theirs].mask(equal)
            if runs[theirs].isna().all():
                runs = runs.drop(columns=theirs)
    for theirs in runs.columns:
        if theirs not in INDICATORS and (ours := find(theirs, present & INDICATORS.keys())):
            warn(
                f"{source}: {theirs} is kept apart from {ours}, as it may be defined otherwise "
                f"(PlatEMO's Spread is). If it is the same, name the column {ours}"
            )
            runs = runs.rename(columns={theirs: theirs + ELSEWHERE})
    return runs


def _spelled_as_known(name: str, known: Iterable[str]) -> str | None:
    """Find the problem that a name is a spelling of. F1-1 is none of F11, nor P* of P."""
    marks = re.compile(r"\d+|[*'\u2032]")
    return find(name, [other for other in known if marks.findall(other) == marks.findall(name)])


def _learn_objectives(runs: pd.DataFrame, objectives: dict[str, set[int]]) -> None:
    for problem, count in runs[["problem", "objectives"]].drop_duplicates().to_numpy():
        objectives[problem].add(count)


def _with_known_problems(runs: pd.DataFrame, objectives: dict[str, set[int]]) -> pd.DataFrame:
    """Spell problems as the earlier sources do, and take missing objectives from them."""
    by_case: dict[str, str] = {}
    spelled = {
        name: _spelled_as_known(name, objectives) or by_case.setdefault(name.casefold(), name)
        for name in runs["problem"].unique()
    }
    runs = runs.assign(problem=runs["problem"].map(spelled))
    for name, count in runs[["problem", "objectives"]].drop_duplicates().to_numpy():
        known = objectives.get(name, set())
        if count and count not in known:
            _check_objectives(name, count)
        elif not count and len(known) > 1:
            raise InputError(
                f"{name} was run with several numbers of objectives. Add a column objectives"
            )
        elif not count and known:
            unknown = (runs["problem"] == name) & (runs["objectives"] == 0)
            runs.loc[unknown, "objectives"] = min(known)
    return runs


def _check_objectives(problem: str, claimed: int) -> None:
    from gridbench.problems.registry import PROBLEMS, get_problem  # Slow: it imports numba.

    name = find(problem, PROBLEMS)
    if name and not PROBLEMS[name].scales(name):
        real = get_problem(name).objectives
        if claimed != real:
            warn(f"{name} has {real} objectives, but the scores from elsewhere say {claimed}")


def _labels(runs: pd.DataFrame, ours: dict[str, str]) -> dict[str, str]:
    """Label each algorithm. Spellings of one name are joined, unless they list the same run."""
    identity = ["problem", "objectives", "setting", "seed"]
    first_spellings: dict[str, str] = {}
    listed: dict[str, set[tuple[object, ...]]] = defaultdict(set)
    labels = {}
    for label, own in runs.groupby("algorithm", sort=False):
        label, own_runs = str(label), set(own[identity].itertuples(index=False, name=None))
        joined = first_spellings.setdefault(fold(label), label)
        if own_runs & listed[joined]:
            warn(f"'{joined}' and '{label}' are kept apart, since they have the same run numbers")
            joined = label
        elif joined != label:
            warn(f"'{joined}' and '{label}' are taken as one algorithm. If not, rename one")
        listed[joined] |= own_runs
        clashes = find(joined, [*ours, *ours.values()])
        labels[label] = joined + ELSEWHERE if clashes else joined
        if clashes and joined == label:
            warn(f"gridbench ran {clashes} too, so the outside runs are named '{labels[label]}'")
    return labels
