"""`gridbench plot` and `gridbench report`."""

from collections.abc import Sequence
from pathlib import Path

import click

from gridbench.errors import InputError
from gridbench.files import write_files
from gridbench.names import file_name, find, resolve
from gridbench.report.figures.gallery import KINDS, Gallery
from gridbench.report.page import report_page
from gridbench.storage.loading import Experiment, open_experiments


def _has_all(experiment: Experiment, wanted: dict[str, list[str]]) -> bool:
    """Whether it has one of the wanted algorithms, and one of the wanted problems."""
    return all(
        any(find(name, experiment.runs[column].unique()) for name in names)
        for column, names in wanted.items()
        if names
    )


def write_figures(
    paths: Sequence[str], form: str, kinds: Sequence[str], only: Sequence[str]
) -> None:
    experiments, written = open_experiments(paths), 0
    known = {
        column: [name for experiment in experiments for name in experiment.runs[column].unique()]
        for column in ("algorithm", "problem")
    }
    for name in only:
        resolve(name, known["algorithm"] + known["problem"], "algorithm or problem")
    wanted = {column: [name for name in only if find(name, known[column])] for column in known}
    for experiment in (one for one in experiments if _has_all(one, wanted)):
        gallery = Gallery(experiment, only)
        folder = (
            experiment.folder / "figures"
            if experiment.folder
            else Path(f"{experiment.name}_figures")
        )
        for drawing in gallery.drawings(list(dict.fromkeys(kinds)) or KINDS):
            path = folder / f"{file_name(drawing.name)}.{form}"
            write_files({path: drawing.render(form)})
            click.echo(path)
            written += 1
        for note in gallery.notes:
            click.echo(f"note: {note}.", err=True)
    if not written:
        raise InputError(
            "there is nothing to draw. A trajectory needs `trajectory:` in the spec, a sweep "
            "a list of numbers, a grid an algorithm with div, and a front the stored runs"
        )


def write_report(paths: Sequence[str], out: Path | None) -> None:
    experiments = open_experiments(paths)
    if out is None:
        folders = [experiment.folder or Path() for experiment in experiments]
        out = (folders[0] if len(folders) == 1 else folders[0].parent) / "report.html"
    write_files({out: report_page(experiments)})
    click.echo(out)
