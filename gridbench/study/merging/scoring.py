"""Making sure that merged studies were scored alike, and scoring them again on pooled fronts."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from gridbench.errors import InputError
from gridbench.indicators.catalog import INDICATORS
from gridbench.messages import note, warn
from gridbench.setup_id import InstanceId, SetupId
from gridbench.storage.manifest import POOLED_FRONT, IndicatorRecord, ProblemRecord
from gridbench.storage.results import Results, rows_by_setup
from gridbench.study.merging.matching import Member


def without_indicators(study: Results, causes: Mapping[str, str]) -> Results:
    """The study without these indicators, each with a warning that gives its cause."""
    if not causes:
        return study
    if set(study.indicators) <= causes.keys():
        raise InputError("the studies cannot be merged: " + ". ".join(causes.values()))
    for name, cause in causes.items():
        warn(f"{name} is left out: {cause}")
    assert study.manifest is not None
    kept = [record for record in study.manifest.indicators if record.name not in causes]
    manifest = study.manifest.model_copy(update={"indicators": kept})
    return replace(study, runs=study.runs.drop(columns=list(causes)), manifest=manifest)


def unlike_definitions(studies: Sequence[Results]) -> dict[str, str]:
    """The indicators that the studies define differently, each with a sentence on how."""
    first: dict[str, tuple[Results, IndicatorRecord]] = {}
    causes = {}
    for study in studies:
        for record in study.manifest.indicators if study.manifest else ():
            origin, known = first.setdefault(record.name, (study, record))
            differing = known.differing(record.options)
            if differing or known.source != record.source:
                what = f"the option {', '.join(differing)}" if differing else "its code"
                causes[record.name] = (
                    f"{origin.name} and {study.name} define {record.name} differently, in {what}. "
                    "Make the specs agree and run them, which only scores the stored runs again"
                )
    return causes


def _unlike_scores(members: Sequence[Member]) -> Iterator[tuple[str, Member, Member]]:
    """Each indicator that two studies computed differently on the instance of these members."""
    first: dict[str, Member] = {}
    for member in {one.study: one for one in members}.values():
        for name in member.problem.revisions:
            known = first.setdefault(name, member)
            if known is not member and not known.problem.scores_alike(member.problem, name):
                yield name, known, member


def _rescored(study: Results, problems: Mapping[InstanceId, ProblemRecord]) -> Results | None:
    """Score these instances on the pool of all their runs. None if some are not stored."""
    # Imported here, as they import numba, which merging otherwise does without.
    from gridbench.indicators.pooling import pooled_front
    from gridbench.problems.base import Problem
    from gridbench.spec.references import reference_of

    assert study.manifest is not None
    options = {record.name: record.options for record in study.manifest.indicators}
    runs, seeds = study.runs.copy(), study.runs["seed"].tolist()
    places: dict[InstanceId, list[tuple[SetupId, int]]] = defaultdict(list)
    for row, positions in rows_by_setup(runs).items():
        places[study.setups[row].instance] += ((study.setups[row], at) for at in positions)
    with study.stored() as stored:
        for instance, record in problems.items():
            found = {at: stored.run(setup, seeds[at]) for setup, at in places[instance]}
            if not all(found.values()):
                return None
            finals = {at: run.snapshots()[-1] for at, run in found.items() if run}
            finals = {at: final for at, final in finals.items() if final.feasible}
            if not finals:
                continue
            # A problem that knows nothing of its optimum stands in, so that no user's code is run.
            bounds, flags = np.zeros(1), tuple(record.maximize)
            problem = Problem(
                name=record.name, lower=bounds, upper=bounds, objectives=len(flags), maximize=flags
            )
            front = pooled_front([final.f for final in finals.values()], problem.signs)
            reference = reference_of(problem, front)
            for name in (name for name in record.fronts if name in INDICATORS and name in runs):
                indicator = INDICATORS[name].parse(
                    record.indicator_options.get(name, options[name]), name
                )
                scores = [indicator.score(one.x, one.f, reference) for one in finals.values()]
                runs.loc[list(finals), name] = scores
                method = indicator.method(len(flags), reference)
                record.notes[name] = f"{POOLED_FRONT}; {method}" if method else POOLED_FRONT
    locations = {
        setup: [one._replace(has_trajectory=False) for one in own]
        if setup.instance in problems
        else own
        for setup, own in study.locations.items()
    }
    return replace(study, runs=runs, locations=locations)


def scored_alike(merged: Results, matched: Mapping[SetupId, list[Member]]) -> Results:
    """Score the study again on pooled fronts, and drop the scores that cannot be compared."""
    assert merged.manifest is not None
    by_instance: dict[InstanceId, list[Member]] = defaultdict(list)
    for setup, members in matched.items():
        by_instance[setup.instance] += members
    records = {record.id: record for record in merged.manifest.problems}
    causes, to_pool = dict[str, str](), dict[str, list[InstanceId]]()
    for instance, members in by_instance.items():
        for name, one, other in _unlike_scores(members):
            if name not in merged.indicators:
                continue
            same_options = one.problem.indicator_options == other.problem.indicator_options
            if name in INDICATORS and same_options and all(m.problem.pooled for m in members):
                to_pool.setdefault(name, []).append(instance)
                continue
            if name not in INDICATORS and one.problem.pooled and other.problem.pooled:
                causes[name] = (
                    f"each study scored {name} against a front pooled from its own runs, and a "
                    "merge runs none of your code. List all the algorithms in one spec, which "
                    "reuses their runs"
                )
                continue
            same_front = one.problem.fronts.get(name) == other.problem.fronts.get(name)
            what = "options, or versions of its method" if same_front else "reference fronts"
            causes[name] = (
                f"{one.study.name} and {other.study.name} scored {name} on {instance} with "
                f"different {what}. Make the specs agree, and run them again"
            )
    if to_pool:
        pools = {instance: records[instance] for own in to_pool.values() for instance in own}
        if rescored := _rescored(merged, pools):
            note(
                f"{', '.join(to_pool)}: scored again, on fronts pooled from all the studies' runs. "
                "Those problems' trajectories are left out."
            )
            return without_indicators(rescored, causes)
        for name, own in to_pool.items():
            causes[name] = (
                f"each study scored {name} on {own[0]} against a front pooled from its own runs, "
                f"so it needs rescoring, but {merged.how_to_get_fronts()}"
            )
    return without_indicators(merged, causes)
