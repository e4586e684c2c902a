"""Showing stored runs as a spec now styles and labels them. No user's code is run."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

from gridbench.errors import InputError
from gridbench.messages import note
from gridbench.names import find, fold
from gridbench.setup_id import SetupId
from gridbench.spec.document import in_file
from gridbench.spec.parse import Entry, Spec, read_spec, split_look
from gridbench.spec.plan import make_plan
from gridbench.spec.table_checks import checked_tables
from gridbench.storage.manifest import AlgorithmRecord, Manifest, ProblemRecord
from gridbench.storage.results import Results
from gridbench.study.staleness import out_of_date

_Records = Sequence[AlgorithmRecord] | Sequence[ProblemRecord]


def _new_labels(records: _Records, entries: Sequence[Entry], keep_known: bool) -> dict[str, str]:
    """Pair the stored labels with the entries of the same name, in their order.

    With `keep_known`, a label that the spec still has stays with its runs.
    """
    stored, labels = {record.label: record.name for record in records}, {}
    listed = {(fold(entry.member), entry.label): None for entry in entries}
    for label, name in stored.items():
        unchanged = fold(name), None if label == name else label
        if keep_known and unchanged in listed:
            labels[label] = label
            del listed[unchanged]
    for label, name in stored.items():
        entry = next((entry for entry in listed if entry[0] == fold(name)), None)
        if entry and label not in labels:
            labels[label] = entry[1] or name
            del listed[entry]
    is_one_to_one = len({labels.get(label, label) for label in stored}) == len(stored)
    return labels if is_one_to_one else {}


def _relabelled(
    study: Results, algorithms: Mapping[str, str], problems: Mapping[str, str]
) -> Results:
    names = {}
    for instance, competitor in study.setups.values():
        names[SetupId(instance, competitor)] = SetupId(
            instance._replace(problem=problems.get(instance.problem, instance.problem)),
            competitor._replace(
                algorithm=algorithms.get(competitor.algorithm, competitor.algorithm)
            ),
        )
    return study if all(old == new for old, new in names.items()) else study.renamed(names)


def _readings(spec: Spec, study: Results, manifest: Manifest) -> Iterator[Results]:
    """The study under each way in which the spec's labels may have come from the stored ones."""
    for keep_known in (False, True):
        yield _relabelled(
            study,
            _new_labels(manifest.algorithms, spec.algorithms, keep_known),
            _new_labels(manifest.problems, spec.problems, keep_known),
        )


def _with_looks(spec: Spec, manifest: Manifest) -> list[AlgorithmRecord]:
    entries, records = {entry.shown: entry for entry in spec.algorithms}, []
    for record in manifest.algorithms:
        if label := find(record.label, entries):
            look, _ = split_look(entries[label], record.defaults)
            record = record.model_copy(update=look.model_dump())
        records.append(record)
    return records


def following_spec(path: Path, stored: Results) -> Results:
    """The study with the labels, title and tables that the spec at `path` now gives it."""
    assert stored.manifest is not None
    spec, plan = read_spec(path), cache(lambda: make_plan(path))
    for study in _readings(spec, stored, stored.manifest):
        if not (why_stale := out_of_date(spec, plan, study)):
            break
    else:
        study = stored
        note(
            f"note: the runs in {study.folder} are out of date for {path}: {why_stale}.\n"
            f"Bring them up to date with: gridbench run {path}"
        )
    manifest = study.manifest
    assert manifest is not None
    with in_file(path):
        edits = {
            "title": str(spec.keys.get("title", "")),
            "algorithms": _with_looks(spec, manifest),
        }
    try:
        with in_file(path):
            edits["tables"] = checked_tables(spec, study.traits, study.indicators)
    except InputError:
        if not why_stale:  # Otherwise they may name something that has not been run yet.
            raise
    if study is not stored:
        labels = [problem.label for problem in manifest.problems]
        edits["figures"] = list(
            filter(None, (find(name, labels) for name in spec.texts("figures")))
        )
    edited = manifest.model_copy(update=edits)
    return study if edited == manifest else replace(study, manifest=edited, is_view=True)
