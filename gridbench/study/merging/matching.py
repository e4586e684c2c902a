"""Finding which setups of several studies are the same, and naming those that differ."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from gridbench.arrays import Floats
from gridbench.messages import warn
from gridbench.setup_id import Competitor, InstanceId, Setting, SetupId
from gridbench.storage.manifest import AlgorithmRecord, Manifest, ProblemRecord, SetupRecord
from gridbench.storage.results import Results, rows_by_setup

STUDY = "study"
"""The name, in a setting, for what differs in no value that a spec sets."""


@dataclass(frozen=True, eq=False)
class Member:
    """A setup of one of the studies."""

    study: Results
    manifest: Manifest
    id: SetupId
    record: SetupRecord
    problem: ProblemRecord
    algorithm: AlgorithmRecord
    runs: dict[str, Floats]
    """Its seeds and scores, by column."""

    @property
    def parameters(self) -> dict[str, Any]:
        return self.algorithm.defaults | self.record.parameters

    @property
    def problem_key(self) -> Hashable:
        return self.problem.name, self.problem.source, frozenset(Setting.of(self.problem.values))

    @property
    def algorithm_key(self) -> Hashable:
        changed = frozenset(Setting.of(self.record.parameters))
        return self.algorithm.name, self.algorithm.source, changed


def members_of(study: Results, defaults: Mapping[Hashable, dict[str, Any]]) -> list[Member]:
    """`defaults`, by a problem's name and source, hold options that an earlier release lacked."""
    manifest, rows, members = study.manifest, rows_by_setup(study.runs), []
    assert manifest is not None
    algorithms = {record.label: record for record in manifest.algorithms}
    columns = {name: study.runs[name].to_numpy() for name in ["seed", *study.indicators]}
    problems = []
    for problem in manifest.problems:
        added = defaults[problem.name, problem.source].items()
        options = problem.options | {k: v for k, v in added if k not in problem.options}
        problems.append(problem.model_copy(update={"options": options}))
    for setup, record in manifest.by_id().items():
        runs = {name: values[rows.get(setup.row, [])] for name, values in columns.items()}
        records = record, problems[record.problem], algorithms[record.algorithm]
        members.append(Member(study, manifest, setup, *records, runs))
    return members


def _common_labels(
    members: Sequence[Member],
    labelled: Sequence[tuple[str, Hashable]],
    agree: Callable[[Results, str, str], bool] = lambda *_: True,
) -> dict[tuple[Results, str], str]:
    """Map each study's labels to those that an earlier study gave to the very same things."""
    meanings: dict[Results, dict[str, set[Hashable]]] = defaultdict(lambda: defaultdict(set))
    for member, (label, meaning) in zip(members, labelled, strict=True):
        meanings[member.study][label].add(meaning)
    earlier: dict[str, set[Hashable]] = defaultdict(set)
    labels = {}
    for study, own in meanings.items():
        free = {label: set(meant) for label, meant in earlier.items() if label not in own}
        for label, meant in own.items():
            alike = (other for other in free if label not in earlier and meant <= free[other])
            same = (other for other in alike if agree(study, label, other))
            common = labels[study, label] = next(same, label)
            free.pop(common, None)
            earlier[common] |= meant
    return labels


@dataclass
class _Column:
    """What one label stands for, in one study or in several."""

    code: Hashable
    is_tuned: bool
    setups: dict[InstanceId, set[Hashable]] = field(default_factory=dict)
    unswept: dict[InstanceId, Hashable] = field(default_factory=dict)
    """On each instance, the parameters that no setting shows."""

    def agrees_with(self, other: "_Column") -> bool:
        """Whether it is tuned like the other, and has none but its setups where both were run."""
        shared = self.setups.keys() & other.setups.keys()
        fits = all(self.setups[instance] <= other.setups[instance] for instance in shared)
        return fits and self.is_tuned == other.is_tuned

    def can_join(self, other: "_Column") -> bool:
        """Whether the two can share a label, with a setting to tell apart any that differ."""
        if (self.code, self.is_tuned) != (other.code, other.is_tuned):
            return False
        varies = any(len(set(one.unswept.values())) > 1 for one in (self, other))
        shared = self.unswept.keys() & other.unswept.keys()
        alike = all(self.unswept[instance] == other.unswept[instance] for instance in shared)
        return alike or not (varies or self.is_tuned)


def _algorithm_labels(
    members: Sequence[Member], instances: Mapping[Member, InstanceId]
) -> dict[tuple[Results, str], str]:
    """Map each study's labels to the merged ones. A label with two meanings gains its study."""
    columns: dict[tuple[Results, str], _Column] = {}
    for one in members:
        record, is_tuned = one.algorithm, bool(one.manifest.tuned(one.algorithm.label))
        new = _Column((record.name, record.source), is_tuned)
        column = columns.setdefault((one.study, record.label), new)
        column.setups.setdefault(instances[one], set()).add(one.algorithm_key)
        unswept = Setting.of(one.parameters).without(*one.record.setting.names)
        column.unswept[instances[one]] = frozenset(unswept)

    def agree(study: Results, label: str, other: str) -> bool:
        theirs = (column for (_, its), column in columns.items() if its == other)
        return any(map(columns[study, label].agrees_with, theirs))

    labels = _common_labels(members, [(m.algorithm.label, m.algorithm_key) for m in members], agree)
    first: dict[str, _Column] = {}
    for (study, label), column in columns.items():
        known = first.setdefault(labels[study, label], column)
        if labels[study, label] == label and not column.can_join(known):
            labels[study, label] = f"{label} ({study.name})"
            warn(
                f"{label} is not the same in all the studies: its code, its tuning or its values "
                f"by problem differ. That of {study.name} is named '{labels[study, label]}'"
            )
    return labels


def _same_problem(one: Member, other: Member) -> bool:
    """Whether two problems that are described alike had the same code and data."""
    a, b = one.problem, other.problem
    same_data = all(a.inputs[name] == b.inputs[name] for name in a.inputs.keys() & b.inputs.keys())
    return a.revision == b.revision and same_data


def _same_runs(one: Member, other: Member) -> bool:
    """Whether two setups that are described alike made the same runs, as far as can be told."""
    if one.record.identity and other.record.identity:
        if one.record.identity != other.record.identity:
            return False
    elif (
        one.manifest.trajectory == other.manifest.trajectory and one.record.key != other.record.key
    ):
        return False
    if one.problem.time_limit:  # Such runs never repeat.
        return True
    _, mine, theirs = np.intersect1d(one.runs["seed"], other.runs["seed"], return_indices=True)
    for name in one.runs.keys() & other.runs.keys() - {"seed", "time"}:
        a, b = one.runs[name][mine], other.runs[name][theirs]
        if one.problem.scores_alike(other.problem, name) and (abs(a - b) > 1e-9 * abs(a)).any():
            return False
    return True


def _told_apart(
    members: Sequence[Member], values: Sequence[Mapping[str, Any]], names: set[str]
) -> list[Setting]:
    """A setting for each: the values that differ or are in `names`, and if need be its study."""
    names = names | set(Setting.differing(values)[0].names)
    in_order = [name for name in dict.fromkeys(k for own in values for k in own) if name in names]
    settings = [Setting.of({name: own.get(name) for name in in_order}) for own in values]
    uses = Counter(settings)
    return [
        setting.joined(Setting.of({STUDY: member.study.name}))
        if uses[setting] > 1 or STUDY in names
        else setting
        for member, setting in zip(members, settings, strict=True)
    ]


def _instance_ids(members: Sequence[Member]) -> dict[Member, InstanceId]:
    labels = _common_labels(members, [(one.problem.label, one.problem_key) for one in members])
    groups: dict[tuple[str, int], dict[Hashable, list[list[Member]]]] = defaultdict(dict)
    for member in members:
        group = groups[labels[member.study, member.problem.label], member.problem.objectives]
        _add(member, group.setdefault(member.problem_key, []), _same_problem)
    ids: dict[Member, InstanceId] = {}
    for (label, objectives), group in groups.items():
        variants = [variant for alike in group.values() for variant in alike]
        firsts = [variant[0] for variant in variants]
        named = {
            name for variant in variants for one in variant for name in one.problem.setting.names
        }
        settings = _told_apart(firsts, [one.problem.values for one in firsts], named)
        if found := [name for one in settings for name in one.names if name not in named]:
            what = "its code or its data" if STUDY in found else ", ".join(dict.fromkeys(found))
            warn(f"the studies differ in {what} on {label}, so each way has a row of its own")
        for variant, setting in zip(variants, settings, strict=True):
            ids |= dict.fromkeys(variant, InstanceId(label, objectives, setting))
    return ids


def _add(
    member: Member, variants: list[list[Member]], same: Callable[[Member, Member], bool]
) -> None:
    """Put the member with the first variant that agrees with it, or else start another."""
    for variant in variants:
        one_of_each_study = {other.study: other for other in variant}.values()
        if all(same(member, other) for other in one_of_each_study):
            variant.append(member)
            return
    variants.append([member])


def match(members: Sequence[Member]) -> dict[SetupId, list[Member]]:
    """The members that are one and the same setup, under its id in the merged study."""
    instances = _instance_ids(members)
    labels = _algorithm_labels(members, instances)
    groups: dict[tuple[InstanceId, str], dict[Hashable, list[list[Member]]]] = defaultdict(dict)
    for member in members:
        label = labels[member.study, member.algorithm.label]
        group = groups[instances[member], label]
        _add(member, group.setdefault(member.algorithm_key, []), _same_runs)
    variants = {key: [v for alike in own.values() for v in alike] for key, own in groups.items()}

    def settings_of(own: list[list[Member]], names: set[str]) -> list[Setting]:
        firsts = [variant[0] for variant in own]
        return _told_apart(firsts, [one.parameters for one in firsts], names)

    # What tells a label's setups apart on one instance does so on all, to keep a column whole.
    found: dict[str, set[str]] = defaultdict(set)
    named = {}
    for key, own in variants.items():
        named[key] = {name for v in own for one in v for name in one.record.setting.names}
        found[key[1]] |= {n for s in settings_of(own, named[key]) for n in s.names} - named[key]
    for label in (label for label, names in found.items() if STUDY in names):
        warn(
            f"{label} did not make the same runs in all the studies: something that they depend on "
            "has changed. Its runs are told apart by the name of their study"
        )
    matched: dict[SetupId, list[Member]] = defaultdict(list)
    for (instance, label), own in variants.items():
        settings = settings_of(own, named[instance, label] | found[label])
        for variant, setting in zip(own, settings, strict=True):
            matched[SetupId(instance, Competitor(label, setting))] += variant
    return dict(matched)
