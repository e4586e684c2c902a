"""Whether stored results are still those that a spec would give. No user's code is run."""

from collections.abc import Callable, Iterator, Mapping
from pathlib import Path

from gridbench.indicators.catalog import Indicator
from gridbench.names import find, fold
from gridbench.spec.digest import outline_of, sources_of
from gridbench.spec.document import in_file
from gridbench.spec.parse import Entry, Spec
from gridbench.spec.plan import Plan
from gridbench.storage.manifest import Manifest
from gridbench.storage.results import Results
from gridbench.storage.store import open_store
from gridbench.usercode.loading import Files
from gridbench.usercode.sources import Source


def _code_changed(sources: dict[str, Source], manifest: Manifest, folder: Path) -> bool:
    """Whether the user's code, or a file that it read, differs. `sources` are by their digests."""
    algorithms, files = {record.label: record.source for record in manifest.algorithms}, Files()
    with open_store(folder) as store:
        for setup in manifest.setups:
            problem = manifest.problems[setup.problem]
            parts = {"problem": problem.source, "algorithm": algorithms[setup.algorithm]}
            if not {*parts.values()} <= {None, *sources}:
                return True
            codes = {part: sources[source] for part, source in parts.items() if source}
            if not codes:
                continue
            for key, seed, reads, _ in store.versions(setup.key):
                shown = key == setup.key and seed in manifest.seeds
                if shown and not files.unchanged(reads, codes):
                    return True
    return False


def _outlines(spec: Spec, manifest: Manifest, study: Results) -> Iterator[str | None]:
    """The digests that the spec can have had when the study was run."""
    yield outline_of(spec)
    if manifest.format < 3:
        pairs = [(setup, own[0].setup) for setup, own in study.locations.items()]
        stored = {fold(now.competitor.algorithm): then.competitor.algorithm for now, then in pairs}
        stored |= {fold(now.instance.problem): then.instance.problem for now, then in pairs}
        entries = [*spec.algorithms, *spec.problems]
        labels = [stored.get(fold(entry.shown), entry.shown) for entry in entries]
        given = [None if find(a, [e.member]) else a for a, e in zip(labels, entries, strict=True)]
        yield outline_of(spec, dict(enumerate(given)))
        yield outline_of(spec, dict(enumerate(entry.label for entry in entries)))


def _setups_changed(plan: Plan, manifest: Manifest) -> bool:
    """What a race will choose is not known here, so a tuned setup is compared by its id alone."""
    tuned = {race.algorithm.label for race in plan.races}
    stored = {setup: record.key for setup, record in manifest.by_id().items()}
    return {setup.id for setup in plan.setups} != stored.keys() or any(
        stored[setup.id] != key for setup, key in plan.keys.items() if setup.label not in tuned
    )


def _indicators_changed(indicators: Mapping[str, Indicator | Entry], manifest: Manifest) -> bool:
    scored = {record.name: record for record in manifest.indicators}
    return indicators.keys() != scored.keys() or any(
        scored[name].differing(indicator.model_dump(mode="json"))
        or any(
            problem.revisions.get(name) not in (None, indicator.revision_for(problem.objectives))
            for problem in manifest.problems
        )
        for name, indicator in indicators.items()
        if isinstance(indicator, Indicator)
    )


def out_of_date(spec: Spec, plan: Callable[[], Plan], study: Results) -> str | None:
    """Why the stored results are not what the spec would now give, as a clause; or None.

    `plan` is called only if the spec names no Python file.
    """
    manifest = study.manifest
    if manifest is None or study.folder is None or (spec.data and not spec.data_folder.is_dir()):
        return None
    if (spec.seeds, spec.trajectory) != (manifest.seeds, manifest.trajectory):
        return "its seeds or its trajectory have changed"
    with in_file(spec.path):
        outlines = list(_outlines(spec, manifest, study))
    indicators: Mapping[str, Indicator | Entry] = spec.indicators
    if sources := {source.digest: source for source in sources_of(spec)}:
        if _code_changed(sources, manifest, study.folder):
            return "your code, or a file that it reads, has changed"
    else:
        indicators = plan().indicators
        if _setups_changed(plan(), manifest):
            return "its algorithms, problems or settings have changed, or gridbench's code for them"
        scored = {problem.id: problem.indicator_options for problem in manifest.problems}
        if any(plan().own_options(one) != scored[one.id] for one in plan().instances):
            return "its indicators have changed"
    if manifest.outline not in (None, *outlines) or bool(spec.tune) != bool(manifest.tuning):
        return "its settings, or a file that it names, have changed"
    if indicators and _indicators_changed(indicators, manifest):
        return "its indicators have changed, or gridbench's code for them"
    return None
