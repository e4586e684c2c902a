"""`gridbench table`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from gridbench.errors import GridbenchError
from gridbench.files import write_files
from gridbench.names import resolve
from gridbench.report.publish import derived_files, layouts_of, tables_of, title_of
from gridbench.report.scores import Scores
from gridbench.report.tables.build import tabulate
from gridbench.report.tables.formats import FORMATS
from gridbench.report.tables.model import Table
from gridbench.spec.layout import Layout, Style
from gridbench.storage.loading import Experiment, open_experiments


def refresh(files: dict[Path, str]) -> None:
    """Results on a read-only disk can still be printed."""
    try:
        write_files(files)
    except GridbenchError as error:
        click.echo(f"note: {error}", err=True)


def echo_tables(tables: list[Table], form: str) -> None:
    for number, table in enumerate(tables):
        titled = form == "csv" and len(tables) > 1  # One table alone stays a plain CSV file.
        title = (
            f"# {' '.join(f'{table.name}. {table.caption}'.replace(',', ';').split())}\n"
            if titled
            else ""
        )
        click.echo("\n" * bool(number) + title + FORMATS[form](table), nl=False)


def _restyled(
    sources: Sequence[Experiment],
    indicators: Sequence[str],
    higher: Sequence[str],
    style: dict[str, Any],
) -> list[Table]:
    known = list(dict.fromkeys(name for source in sources for name in source.indicators))
    scores = Scores(sources, [resolve(name, known, "column") for name in higher])
    wanted = [resolve(name, known, "indicator") for name in indicators]
    if "control" in style:
        names = dict.fromkeys(
            name for _, rival in scores.values for name in (rival.algorithm, str(rival))
        )
        style = (
            {"test": "control"} | style | {"control": resolve(style["control"], names, "algorithm")}
        )
    layouts = layouts_of(sources[0])
    if any(source.folder is None for source in sources):
        inherited = next((layouts_of(s)[0] for s in sources if s.manifest), Layout())
        shared = inherited.model_dump(include=set(Style.model_fields))
        test = inherited.test or ("control" if inherited.control else "best")
        layouts = [Layout.model_validate(shared | {"test": test})]
    restyled = []
    for layout in layouts:
        chosen = [name for name in layout.indicators or known if name in (wanted or known)]
        if chosen:
            restyled.append(
                Layout.parse(
                    layout.model_dump() | style | {"indicators": chosen}, "gridbench table"
                )
            )
    return tabulate(scores, restyled, " and ".join(map(title_of, sources)))


def print_tables(
    paths: Sequence[str],
    form: str,
    indicators: Sequence[str],
    higher: Sequence[str],
    style: dict[str, Any],
) -> None:
    experiments, tables = open_experiments(paths), []
    if any(experiment.folder is None for experiment in experiments):
        tables = _restyled(experiments, indicators, higher, style)
    elif indicators or higher or style:
        tables = [
            table for one in experiments for table in _restyled([one], indicators, higher, style)
        ]
    else:
        for experiment in experiments:
            own = tables_of(experiment)
            tables += own
            if experiment.folder:
                refresh(derived_files(experiment, experiment.folder, own))
    echo_tables(tables, form)
