"""Opening the studies that a command names, merged and picked as it asks."""

from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path

from gridbench.errors import InputError
from gridbench.report.printed_names import algorithm_name
from gridbench.setup_id import SetupId
from gridbench.spec.selection import Selection, Traits
from gridbench.storage.loading import RESULTS, open_results
from gridbench.storage.results import Results
from gridbench.study.merging.joining import merged

Paths = Sequence[str | PathLike[str]]


def _traits(results: Results) -> dict[SetupId, Traits]:
    """Scores from elsewhere store no printed names, so those are looked up."""
    if results.manifest:
        return results.traits
    return {
        setup: traits._replace(algorithm=(*traits.algorithm, algorithm_name(traits.algorithm[0])))
        for setup, traits in results.traits.items()
    }


def picked(studies: Sequence[Results], only: str | Sequence[str]) -> list[Results]:
    """What `only` keeps of each study. A study of which it keeps nothing is left out."""
    picks = (only,) if isinstance(only, str) else tuple(map(str, only))
    if not picks:
        return list(studies)
    traits = [_traits(study) for study in studies]
    owner = studies[0].name if len(studies) == 1 else "this set of studies"
    selection = Selection.of(picks, [one for own in traits for one in own.values()], owner)
    views = []
    for study, own in zip(studies, traits, strict=True):
        view = study.renamed({setup: setup for setup in own if selection.keeps(own[setup])})
        if not view.runs.empty:
            views.append(replace(view, picks=study.picks + picks, whole=study.whole or study))
    if not views:
        raise InputError(f"{owner} has no runs that fit all of: {', '.join(picks)}")
    return views


def _as_its_spec_says(path: str | PathLike[str], study: Results) -> Results:
    spec = Path(path)
    if not (study.manifest and spec.is_file() and spec.suffix.lower() in (".yaml", ".yml")):
        return study
    from gridbench.study.edited import following_spec  # Reading a spec imports numba.

    return following_spec(spec, study)


def ours_merged(studies: Sequence[Results]) -> list[Results]:
    """Merge the studies. Scores from elsewhere have no manifest to merge by, and stay apart."""
    ours, others = (
        [one for one in studies if one.folder],
        [one for one in studies if not one.folder],
    )
    return [merged(ours), *others] if ours else others


def viewed(
    opened: Sequence[tuple[str | PathLike[str], Results]],
    only: str | Sequence[str],
    merge: bool = False,
) -> list[Results]:
    """The studies, each with the path that named it, merged and then picked."""
    studies = [_as_its_spec_says(path, study) for path, study in opened]
    return picked(ours_merged(studies) if merge else studies, only)


def open_views(paths: Paths, only: Sequence[str] = (), merge: bool = False) -> list[Results]:
    """The studies under `paths`. One that is named by its spec takes that spec's present style."""
    opened = [(path, study) for path in paths or [RESULTS] for study in open_results([path])]
    return viewed(opened, only, merge)
