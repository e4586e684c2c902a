"""Whether stored results are still those that a spec would give. No user's code is run."""

from pathlib import Path
from typing import Any

from gridbench.names import find
from gridbench.parameters import read_number
from gridbench.spec.document import Given, Items, Node, Section, Text, in_file
from gridbench.spec.keys import Entry, Spec, read_spec
from gridbench.spec.plan import make_plan
from gridbench.spec.recipes import digest, file_source
from gridbench.spec.sources import Source
from gridbench.spec.user_code import Files
from gridbench.spec.watching import content_digest
from gridbench.storage.loading import Experiment
from gridbench.storage.manifest import Manifest
from gridbench.storage.store import open_store


def _values(node: Node) -> Any:
    """The same however a number or a flag is spelled."""
    if isinstance(node, Section):
        return {key.casefold(): _values(value) for key, value in node.items()}
    if isinstance(node, Items):
        return [_values(item) for item in node]
    return node.casefold() if (number := read_number(node)) is None else number


def _source(entry: Entry, spec: Spec) -> Source | None:
    if isinstance(entry.name, Given):
        return None
    return file_source(entry.name, spec.path.parent, spec.texts("files"), "")


def _files_in(node: Node | None) -> list[Text]:
    if isinstance(node, Section):
        return [name for picked in node.values() for name in _files_in(picked)]
    return [node] if type(node) is Text and not find(node, ["pooled"]) else []


def outline_of(spec: Spec) -> str | None:
    """A digest of what the spec asks for and of the files that it names. None if it names none."""
    entries = [*spec.algorithms, *spec.problems]
    files = [source.digest for entry in entries if (source := _source(entry, spec))]
    for section in (spec.problem_defaults, *(entry.settings for entry in spec.problems)):
        for node in map(section.get_folded, ("front", "initial")):
            files += [str(content_digest(spec.data_folder / name)) for name in _files_in(node)]
    asked = [[_values(entry.name), entry.label, _values(entry.settings)] for entry in entries]
    defaults = _values(spec.algorithm_defaults), _values(spec.problem_defaults)
    return digest([files, asked, defaults]) if files else None


def _data_changed(spec: Spec, manifest: Manifest, folder: Path) -> bool:
    entries = [*spec.algorithms, *spec.problems]
    sources = {source.digest: source for entry in entries if (source := _source(entry, spec))}
    algorithms, files = {record.label: record.source for record in manifest.algorithms}, Files()
    with open_store(folder) as store:
        for setup in manifest.setups:
            problem, algorithm = (
                manifest.problems[setup.problem].source,
                algorithms[setup.algorithm],
            )
            parts = {"problem": problem, "algorithm": algorithm}
            if any(source and source not in sources for source in parts.values()):
                return True
            codes = {part: sources[source] for part, source in parts.items() if source}
            for key, seed, reads in store.versions(setup.key) if codes else ():
                if (
                    key == setup.key
                    and seed in manifest.seeds
                    and not files.unchanged(reads, codes)
                ):
                    return True
    return False


def out_of_date(spec_path: Path, experiment: Experiment) -> str | None:
    """Why the stored results are not what the spec would now give, as a clause; or None."""
    manifest, spec = experiment.manifest, read_spec(spec_path)
    if manifest is None or experiment.folder is None:
        return None
    if spec.data and not spec.data_folder.is_dir():
        return None
    if (spec.seeds, spec.trajectory) != (manifest.seeds, manifest.trajectory):
        return "its seeds or its trajectory have changed"
    with in_file(spec_path):
        outline = outline_of(spec)
    indicators = spec.indicators
    if any(_source(entry, spec) for entry in (*spec.algorithms, *spec.problems)):
        if _data_changed(spec, manifest, experiment.folder):
            return "your code, or a file that it reads, has changed"
    else:
        plan = make_plan(spec_path)
        indicators, stored = plan.indicators, {(manifest.row(s), s.key) for s in manifest.setups}
        if {(setup.row, plan.key(setup)) for setup in plan.setups} != stored:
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
