"""`gridbench table`."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click

from gridbench.errors import GridbenchError, InputError
from gridbench.files import write_files
from gridbench.names import find, resolve
from gridbench.report.derived import derived_files, layouts_of, tables_of, title_of
from gridbench.report.scores import Scores
from gridbench.report.tables.build import tabulate
from gridbench.report.tables.model import Table, plain_table
from gridbench.setup_id import Competitor
from gridbench.spec.table_options import Layout, Style
from gridbench.storage.loading import open_results
from gridbench.storage.results import Results
from gridbench.study.edited import following_spec


@dataclass(frozen=True)
class TableRequest:
    """What the command line asks for, over what the studies' specs do."""

    indicators: Sequence[str]
    higher: Sequence[str]
    style: dict[str, Any]

    def __bool__(self) -> bool:
        return bool(self.indicators or self.higher or self.style)


def refresh(files: dict[Path, str]) -> None:
    """Results on a read-only disk can still be printed."""
    try:
        write_files(files)
    except GridbenchError as error:
        click.echo(f"note: {error}", err=True)


def echo_tables(tables: list[Table], form: str, width: float | None = None) -> None:
    for number, table in enumerate(tables):
        title = ""
        if form == "csv" and len(tables) > 1:  # One table alone stays a plain CSV file.
            words = f"{table.name}. {(table.in_ids or table).caption}".replace(",", ";").split()
            title = f"# {' '.join(words)}\n"
        click.echo("\n" * bool(number) + title + table.render(form, width), nl=False)


def _control(name: str, scores: Scores) -> str:
    """By its label, or as it is printed."""
    rivals = [one for _, rival in scores.values for one in (Competitor(rival.algorithm), rival)]
    labels = [str(rival) for rival in rivals]
    printed = {scores.printed(rival): str(rival) for rival in rivals}
    if not find(name, labels) and (found := find(name, printed)):
        return printed[found]
    return resolve(name, labels, "algorithm")


def _restyled(sources: Sequence[Results], request: TableRequest) -> list[Table]:
    """The tables of one study, or of several sources as one."""
    known = list(dict.fromkeys(name for source in sources for name in source.indicators))
    scores = Scores(sources, [resolve(name, known, "column") for name in request.higher])
    wanted = [resolve(name, known, "indicator") for name in request.indicators] or known
    style = request.style
    if "control" in style:
        style = {"test": "control"} | style | {"control": _control(style["control"], scores)}
    layouts = layouts_of(sources[0])
    if any(source.folder is None for source in sources):
        inherited = next((layouts_of(s)[0] for s in sources if s.manifest), Layout())
        shared = inherited.model_dump(include=set(Style.model_fields))
        test = inherited.test or ("control" if inherited.control else "best")
        layouts = [Layout.model_validate(shared | {"test": test})]
    restyled = [
        Layout.parse(layout.model_dump() | style | {"indicators": chosen}, "gridbench table")
        for layout in layouts
        if (chosen := [name for name in layout.indicators or known if name in wanted])
    ]
    return tabulate(scores, restyled, " and ".join(map(title_of, sources)), sources[0].name)


def _with_indicators(studies: list[Results], names: Sequence[str]) -> list[tuple[Any, ...]]:
    """Each study that has some of these indicators, and those that it has."""
    known = [name for study in studies for name in study.indicators]
    wanted = [resolve(name, known, "indicator") for name in names]
    found = [(study, [name for name in wanted if name in study.indicators]) for study in studies]
    return [(study, own) for study, own in found if own or not wanted]


def _remade(study: Results) -> list[Table]:
    tables = tables_of(study)
    if study.folder:
        refresh(derived_files(study, study.folder, tables))
    return tables


def _summary(studies: list[Results]) -> Table:
    rows = [
        [study.name, title_of(study), f"{len(study.runs):,}", str(len(_remade(study)))]
        for study in studies
    ]
    headings = ["Study", "Title", "Runs", "Tables"]
    table = plain_table("studies", f"{len(studies)} studies", headings, rows)
    first = studies[0].folder or Path()
    table.notes = [
        f"To see one study's tables: gridbench table {first}",
        f"To see them all: gridbench table {first.parent / '*'}",
    ]
    return table


def print_tables(
    paths: Sequence[str], form: str, request: TableRequest, width: float | None
) -> None:
    opened = [(path, one) for path in paths for one in open_results([path])]
    stored = [one for _, one in opened] or open_results([])
    sources = [following_spec(Path(path), one) for path, one in opened] or stored
    if any(source.folder is None for source in sources):
        tables = _restyled(sources, request)
    elif request:
        tables = [
            table
            for study, own in _with_indicators(sources, request.indicators)
            for table in _restyled([study], TableRequest(own, request.higher, request.style))
        ]
    elif form == "text" and len(paths) < 2 <= len(sources):
        tables = [_summary(sources)]
    else:
        # The files follow the last run, and not a spec that was edited since.
        tables = [
            table
            for study, edited in zip(stored, sources, strict=True)
            for table in (_remade(study) if edited is study else tables_of(edited))
        ]
    if not tables:
        raise InputError("no table of these studies shows that. Leave out --indicator")
    echo_tables(tables, form, width)
