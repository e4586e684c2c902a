"""Whether stored results are still those that a spec would give. No user's code is run."""

from pathlib import Path

from gridbench.spec.digest import outline_of, sources_of
from gridbench.spec.document import in_file
from gridbench.spec.parse import read_spec
from gridbench.spec.plan import make_plan
from gridbench.storage.manifest import Manifest
from gridbench.storage.results import Results
from gridbench.storage.store import open_store
from gridbench.usercode.loading import Files
from gridbench.usercode.sources import Source


def _code_changed(sources: dict[str, Source], manifest: Manifest, folder: Path) -> bool:
    """`sources` are by their digests."""
    algorithms, files = {record.label: record.source for record in manifest.algorithms}, Files()
    with open_store(folder) as store:
        for setup in manifest.setups:
            problem = manifest.problems[setup.problem]
            parts = {"problem": problem.source, "algorithm": algorithms[setup.algorithm]}
            if not {*parts.values()} <= {None, *sources}:
                return True
            codes = {part: sources[source] for part, source in parts.items() if source}
            for key, seed, reads in store.versions(setup.key) if codes else ():
                shown = key == setup.key and seed in manifest.seeds
                if shown and not files.unchanged(reads, codes):
                    return True
    return False


def out_of_date(spec_path: Path, results: Results) -> str | None:
    """Why the stored results are not what the spec would now give, as a clause; or None."""
    manifest, spec = results.manifest, read_spec(spec_path)
    if manifest is None or results.folder is None:
        return None
    if spec.data and not spec.data_folder.is_dir():
        return None
    if (spec.seeds, spec.trajectory) != (manifest.seeds, manifest.trajectory):
        return "its seeds or its trajectory have changed"
    with in_file(spec_path):
        outline = outline_of(spec)
    indicators = spec.indicators
    if sources := {source.digest: source for source in sources_of(spec)}:
        if _code_changed(sources, manifest, results.folder):
            return "your code, or a file that it reads, has changed"
    else:
        plan = make_plan(spec_path)
        indicators, stored = plan.indicators, {(manifest.id_of(s), s.key) for s in manifest.setups}
        if {(setup.id, plan.key(setup)) for setup in plan.setups} != stored:
            return "its algorithms, problems or settings have changed, or gridbench's code for them"
    if manifest.outline not in (None, outline):
        return "its settings, or a file that it names, have changed"
    scored = {record.name: record.options for record in manifest.indicators}
    if indicators and (
        indicators.keys() != scored.keys()
        or any(kind != type(kind).parse(scored[n], n) for n, kind in indicators.items())
    ):
        return "its indicators have changed"
    return None
