"""Joining the runs and the manifests of several studies."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from gridbench.errors import InputError
from gridbench.setup_id import RUN, SETUP, STATUS, InstanceId, SetupId
from gridbench.spec.table_options import Layout
from gridbench.storage.manifest import (
    AlgorithmRecord,
    Failure,
    Manifest,
    ProblemRecord,
    SetupRecord,
    TuningRecord,
)
from gridbench.storage.results import Results, renamed_rows
from gridbench.study.merging.matching import Member, match, members_of
from gridbench.study.merging.scoring import scored_alike, unlike_definitions, without_indicators

_Record = TypeVar("_Record", AlgorithmRecord, ProblemRecord)
_Matched = Mapping[SetupId, list[Member]]


def _runs(studies: Sequence[Results], matched: _Matched) -> pd.DataFrame:
    """A row for each run. A run that several studies hold counts once, with all their scores."""
    names: dict[Results, dict[Any, Any]] = defaultdict(dict)
    for setup, members in matched.items():
        for member in members:
            names[member.study][member.id.row] = setup.row
    frames = [renamed_rows(study.runs, names[study]) for study in studies]
    runs = pd.concat(frames, ignore_index=True)
    status = [name for name in STATUS if name in runs]
    for name, default in (
        pair for pair in [("feasible", True), ("discarded", 0)] if pair[0] in runs
    ):
        runs[name] = np.concatenate([own.get(name, np.full(len(own), default)) for own in frames])
    scores = [name for name in runs if name not in (*RUN, *STATUS)]
    runs = runs.groupby([*SETUP, "seed"], sort=False, as_index=False).first()
    return runs[[*RUN, *scores, *status]]


def _first_of(records: Sequence[_Record], *fields: str) -> _Record:
    """The first record, completed in these fields by the others."""
    changes: dict[str, Any] = {}
    for name in fields:
        values = [getattr(record, name) for record in records]
        if isinstance(values[0], dict):
            changes[name] = {key: value for own in reversed(values) for key, value in own.items()}
        else:
            changes[name] = next(filter(None, values), values[0])
    return records[0].model_copy(update=changes)


def _setup(members: list[Member], defaults: dict[str, Any], place: dict[str, Any]) -> SetupRecord:
    seeds, caveats = set[int](), Counter[str]()
    for member in members:
        if seeds.isdisjoint(member.manifest.seeds):  # No run is to be counted twice.
            caveats.update(member.record.caveats)
        seeds.update(member.manifest.seeds)
    parameters = members[0].parameters.items()
    changed = {key: v for key, v in parameters if key not in defaults or v != defaults[key]}
    counts = {"planned": len(seeds), "caveats": dict(caveats)}
    return members[0].record.model_copy(update=place | counts | {"parameters": changed})


def _failures(matched: _Matched) -> list[Failure]:
    """The runs that failed in one study and finished in none."""
    members = {(m.study, m.id.row): setup for setup, own in matched.items() for m in own}
    failures = {}
    for study in dict.fromkeys(study for study, _ in members):
        for failure in study.manifest.failures if study.manifest else ():
            setup = members[study, failure.row]
            if not any(failure.seed in member.runs["seed"] for member in matched[setup]):
                failures[setup, failure.seed] = Failure.of(setup, failure.seed, failure.cause)
    return list(failures.values())


def _tuning(matched: _Matched) -> list[TuningRecord]:
    """The studies' records of their races, under the merged labels."""
    parameters: dict[str, dict[str, list[str]]] = defaultdict(dict)
    for setup, members in matched.items():
        for member in members:
            for record in member.manifest.tuning:
                if names := record.parameters.get(member.algorithm.label):
                    parameters[record.note][setup.competitor.algorithm] = names
    return [TuningRecord(parameters=own, note=note) for note, own in parameters.items()]


def _tables(first: Manifest, algorithms: Sequence[str]) -> list[Layout]:
    """The first study's tables. An algorithm that only the others have joins each."""
    added = tuple(label for label in algorithms if all(label != a.label for a in first.algorithms))
    return [
        table.model_copy(update={"algorithms": table.algorithms + added})
        if table.algorithms
        else table
        for table in first.tables
    ]


def _manifest(manifests: Sequence[Manifest], matched: _Matched) -> Manifest:
    problems: dict[InstanceId, list[ProblemRecord]] = defaultdict(list)
    algorithms: dict[str, list[AlgorithmRecord]] = defaultdict(list)
    for setup, members in matched.items():
        problems[setup.instance] += (member.problem for member in members)
        algorithms[setup.competitor.algorithm] += (member.algorithm for member in members)
    position = {instance: index for index, instance in enumerate(problems)}

    def union(name: str) -> list[Any]:
        values = (value for manifest in manifests for value in getattr(manifest, name))
        return list({repr(value): value for value in values}.values())

    changes = {
        "seeds": sorted(union("seeds")),
        "trajectory": next(filter(None, (manifest.trajectory for manifest in manifests)), None),
        "published": None,
        "indicators": list({one.name: one for one in union("indicators")}.values()),
        "tables": _tables(manifests[0], list(algorithms)),
        "algorithms": [
            _first_of(own, "latex", "color").labelled(label) for label, own in algorithms.items()
        ],
        "problems": [
            _first_of(own, "notes", "revisions", "fronts", "indicator_options").named(instance)
            for instance, own in problems.items()
        ],
        "setups": [
            _setup(
                members,
                algorithms[label][0].defaults,
                {"problem": position[instance], "algorithm": label, "setting": setting},
            )
            for (instance, (label, setting)), members in matched.items()
        ],
        "failures": _failures(matched),
        **{name: union(name) for name in ("figures", "recorded", "notes")},
        "tuning": _tuning(matched),
    }
    return manifests[0].model_copy(update=changes)


def _distinct(studies: Sequence[Results]) -> list[Results]:
    """Each study once. Two of one name, in different folders, are named by their paths."""
    unique = {(one.folder.resolve() if one.folder else one.origin): one for one in studies}.values()
    uses = Counter(study.name for study in unique)
    return [one if uses[one.name] == 1 else replace(one, name=str(one.folder)) for one in unique]


def _control_last(matched: _Matched, first: Manifest) -> _Matched:
    """Keep the control in the last column, as journals print it, if the first study has it so."""
    last = first.algorithms[-1].label
    if not any(table.control == last for table in first.tables):
        return matched
    row = {one: k for k, one in enumerate(dict.fromkeys(setup.instance for setup in matched))}
    order = sorted(matched, key=lambda one: (one.competitor.algorithm == last, row[one.instance]))
    return {setup: matched[setup] for setup in order}


def merged(studies: Sequence[Results]) -> Results:
    """The studies as one, in the style of the first."""
    studies = _distinct(studies)
    if len(studies) == 1:
        return studies[0]
    manifests, folders = [], []
    for study in studies:
        if study.manifest is None or study.folder is None:
            raise InputError(
                f"{study.origin or study.folder} has no manifest.json, so its setups cannot be "
                "merged with a study's. `gridbench table` can set its scores beside them"
            )
        manifests.append(study.manifest)
        folders.append(study.folder)
    # Scores that are defined differently must not be taken for a sign of different runs.
    unlike = unlike_definitions(studies)
    defaults: dict[Hashable, dict[str, Any]] = defaultdict(dict)
    for problem in (problem for manifest in manifests for problem in manifest.problems):
        defaults[problem.name, problem.source] |= problem.defaults
    members = [member for study in studies for member in members_of(study, defaults)]
    for member in members:
        for name in unlike:
            member.runs.pop(name, None)
    matched = _control_last(match(members), manifests[0])
    name = "+".join(folder.resolve().name for folder in folders)
    whole = Results(
        name,
        _runs(studies, matched),
        _manifest(manifests, matched),
        folders[0].resolve().parent / name[:200],
        locations={
            setup: [one for member in own for one in member.study.locations[member.id]]
            for setup, own in matched.items()
        },
        is_view=True,
    )
    return scored_alike(without_indicators(whole, unlike), matched)
