"""The flow of `gridbench table`: from paths and options to tables."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from gridbench.errors import GridbenchError, InputError
from gridbench.files import write_files
from gridbench.messages import note
from gridbench.names import find, suggestion
from gridbench.readers.indicator_names import resolve_column
from gridbench.report.derived import derived_files, layouts_of, tables_of, title_of
from gridbench.report.scores import Scores
from gridbench.report.settings_tables import settings_table
from gridbench.report.tables.build import tabulate
from gridbench.report.tables.model import Table, plain_table
from gridbench.spec.table_names import resolve_control
from gridbench.spec.table_options import Layout, Style
from gridbench.storage.results import Results
from gridbench.study.views import open_views, ours_merged, picked

SETTINGS = "settings"


@dataclass(frozen=True)
class TableRequest:
    """What the command line asks for, over what the studies' specs do."""

    only: Sequence[str] = ()
    merge: bool = False
    names: Sequence[str] = ()
    indicators: Sequence[str] = ()
    higher: Sequence[str] = ()
    style: dict[str, Any] = field(default_factory=dict)

    @property
    def restyles(self) -> bool:
        return bool(self.indicators or self.higher or self.style)


def refresh(files: dict[Path, str]) -> None:
    """Bring these files up to date if that is possible. A read-only disk is no error."""
    try:
        write_files(files)
    except GridbenchError as error:
        note(f"note: {error}")


def _layouts(sources: Sequence[Results]) -> list[Layout]:
    """The tables of the study. With scores from elsewhere, one for each indicator, with a test."""
    if all(source.folder for source in sources):
        return layouts_of(sources[0])
    inherited = next((layouts_of(one)[0] for one in sources if one.manifest), Layout())
    shared = inherited.model_dump(include=set(Style.model_fields))
    test = inherited.test or ("control" if inherited.control else "best")
    return [Layout.model_validate(shared | {"test": test})]


def _restyled(sources: Sequence[Results], request: TableRequest, wanted: list[str]) -> list[Table]:
    """The tables of one study, or of several sources as one, for the `wanted` indicators."""
    known = list(dict.fromkeys(name for source in sources for name in source.indicators))
    scores = Scores(sources, [resolve_column(name, known, "column") for name in request.higher])
    style, layouts = request.style, _layouts(sources)
    if "control" in style:
        control = resolve_control(style["control"], scores.traits, owner=sources[0].name)
        style = {"test": "control"} | style | {"control": control}
    if "summary" in style:
        layouts = [layout for layout in layouts if not layout.summary] or layouts
    restyled = [
        Layout.parse(layout.model_dump() | style | {"indicators": chosen}, "gridbench table")
        for layout in layouts
        if (chosen := [name for name in layout.indicators or known if name in wanted])
    ]
    return tabulate(scores, restyled, " and ".join(map(title_of, sources)), sources[0].full_name)


def _as_stored(study: Results) -> list[Table]:
    """The study's own tables. Unless it is a view, the files of its folder are made to match."""
    tables = tables_of(study)
    if study.folder and not study.is_view:
        refresh(derived_files(study, study.folder, tables))
    return tables


def _overview(studies: list[Results]) -> Table:
    rows = [
        [study.name, title_of(study), f"{len(study.runs):,}", str(len(_as_stored(study)))]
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


def _named(name: str, tables: list[Table], studies: Sequence[Results]) -> list[Table]:
    """The tables of this name. A name from a spec stands for each table that its entry makes."""
    for names in ([table.name for table in tables], [table.tag for table in tables]):
        if found := find(name, filter(None, names)):
            return [table for table, its in zip(tables, names, strict=True) if its == found]
    if starting := [table for table in tables if table.name.startswith(f"{name}_")]:
        return starting
    if find(name, [SETTINGS]):
        return [settings_table(study) for study in [s for s in studies if s.manifest] or studies]
    advice = suggestion(name, [*(table.name for table in tables), SETTINGS])
    raise InputError(f"there is no table named '{name}'. {advice}")


def requested_tables(paths: Sequence[str], request: TableRequest, overview: bool) -> list[Table]:
    """Make the tables. With `overview`, a folder of studies gives one that lists them."""
    studies = open_views(paths)
    together = any(study.folder is None for study in studies)
    studies = picked(ours_merged(studies) if together or request.merge else studies, request.only)
    known = [name for study in studies for name in study.indicators]
    wanted = [resolve_column(name, known, "indicator") for name in request.indicators] or known
    if together:
        tables = _restyled(studies, request, wanted)
    elif request.restyles:
        having = (study for study in studies if set(study.indicators) & set(wanted))
        tables = [table for study in having for table in _restyled([study], request, wanted)]
    elif overview and len(paths) < 2 <= len(studies) and not (request.only or request.names):
        return [_overview(studies)]
    else:
        tables = [table for study in studies for table in _as_stored(study)]
    if request.names:
        tables = [table for name in request.names for table in _named(name, tables, studies)]
    if not tables:
        raise InputError("no table of these studies shows that. Leave out --indicator or --only")
    return tables
