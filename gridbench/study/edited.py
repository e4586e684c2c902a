"""Tabulating stored runs by a spec that may have been edited since. No user's code is run."""

from dataclasses import replace
from pathlib import Path

from gridbench.errors import InputError
from gridbench.messages import note
from gridbench.storage.results import Results


def following_spec(path: Path, study: Results) -> Results:
    """The study with the title and tables of `path`, if that is a spec; else the study itself."""
    manifest = study.manifest
    if not (manifest and path.is_file() and path.suffix.lower() in (".yaml", ".yml")):
        return study
    # Reading a spec imports numba, which a folder's tables do without.
    from gridbench.spec.document import in_file
    from gridbench.spec.parse import read_spec
    from gridbench.spec.table_checks import checked_tables
    from gridbench.study.staleness import out_of_date

    spec, why_stale = read_spec(path), out_of_date(path, study)
    if why_stale:
        note(
            f"note: the runs in {study.folder} are out of date for {path}: {why_stale}.\n"
            f"Bring them up to date with: gridbench run {path}"
        )
    try:
        with in_file(path):
            layouts = checked_tables(spec, study.traits, study.indicators)
    except InputError:
        if not why_stale:
            raise
        layouts = manifest.tables  # The new ones name something that has not been run yet.
    edits = {"title": str(spec.keys.get("title", "")), "tables": layouts}
    edited = manifest.model_copy(update=edits)
    return study if edited == manifest else replace(study, manifest=edited)
