"""The report: one HTML page that needs no other file and no script."""

from collections.abc import Iterator
from html import escape
from pathlib import Path

from tqdm import tqdm

import gridbench
from gridbench.files import write_files
from gridbench.names import file_name
from gridbench.report.derived import tables_of, title_of
from gridbench.report.figures import svg_backend
from gridbench.report.figures.selection import Drawings
from gridbench.report.replication.summaries import Replication, reading_tables
from gridbench.report.replication.verdicts import compare
from gridbench.report.settings_tables import protocol_sentence, settings_table
from gridbench.report.tables.model import Table, render_tables
from gridbench.storage.manifest import MANIFEST
from gridbench.storage.results import Results

_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #1a1a1a; background: white;
       max-width: 78rem; margin: 2rem auto; padding: 0 1rem; }
h2 { margin-top: 3rem; border-bottom: 1px solid #ccc; }
h2 small { font-weight: normal; color: #555; }
nav { columns: 24rem; } nav a { display: block; } a { color: #005a8e; }
.scroll { overflow-x: auto; }
table { border-collapse: collapse; border-block: 2px solid; font-size: 13px;
        font-variant-numeric: tabular-nums; }
th, td { padding: .15rem .6rem; text-align: left; white-space: nowrap; }
thead { border-bottom: 1px solid; } tfoot tr:first-child { border-top: 1px solid; }
tbody tr:nth-child(even) { background: #f3f3f3; }
.caption { margin: 1.5rem 0 .4rem; } .note { font-size: 13px; color: #555; margin-top: .4rem; }
figure { margin: 2rem 0; } figcaption { margin-bottom: .5rem; }
img { max-width: 100%; height: auto; vertical-align: bottom; }
.legend { font-size: 13px; margin: 0; } .legend img { vertical-align: middle; }
.legend span { display: inline-block; margin-right: 1rem; }
.settings td:last-child { white-space: normal; }
summary { cursor: pointer; color: #005a8e; }
"""

_REPLICATION = (
    "<p>Some studies above repeat an experiment of a published paper. "
    "These tables compare their results with the numbers that the paper prints.</p>"
)


def _folded(summary: str, tables: list[Table], style: str = "") -> str:
    content = render_tables(tables, "html")
    return f'<details class="{style}"><summary>{summary}</summary>{content}</details>'


def _section(results: Results) -> Iterator[str]:
    """Write a study's tables, its settings and its figures."""
    if results.manifest:
        yield f"<p>{protocol_sentence(results.manifest)}</p>"
        settings = [settings_table(results)]
        yield _folded("Every budget, population and parameter", settings, "settings")
    yield render_tables(tables_of(results), "html")
    drawings = Drawings(results)
    yield from map(svg_backend.as_html, drawings.for_report())
    for note in sorted(drawings.notes):
        yield f"<p class=note>Some figures are missing: {escape(note)}.</p>"


def report_page(studies: list[Results]) -> str:
    """Write a section for each study, and last how they compare with any papers they repeat."""
    sections = []
    for one in tqdm(studies, "Studies", unit="study", ascii=True, leave=False, disable=None):
        title = escape(title_of(one))
        details = [] if title_of(one) == one.name else [one.name]
        if one.picks:
            details.append(f"only {', '.join(one.picks)}")
        if details:
            title += f" <small>({escape('; '.join(details))})</small>"
        sections.append((title, "\n".join(_section(one))))
    # A paper's claims are about all of its algorithms and problems.
    whole = [one for one in studies if not one.picks]
    replication = Replication([comparison for one in whole for comparison in compare(one)])
    if totals := [*replication.summary(), *reading_tables(whole)]:
        cells = replication.details()
        folded = _folded("Each published cell beside ours", cells) if cells else ""
        content = _REPLICATION + "\n".join(table.render("html") for table in totals) + folded
        sections.append(("Replication", content))
    links = "".join(f'<a href="#s{n}">{title}</a>' for n, (title, _) in enumerate(sections))
    contents = f"<nav>{links}</nav>" if len(sections) > 1 else ""
    body = "".join(
        f'<h2 id="s{n}">{title}</h2>\n{part}\n' for n, (title, part) in enumerate(sections)
    )
    return (
        "<!doctype html>\n<html lang=en><meta charset=utf-8>"
        '<meta name=viewport content="width=device-width, initial-scale=1">'
        f"<title>gridbench report</title><style>{_STYLE}</style>\n"
        f"<h1>gridbench report</h1><p class=note>Written by gridbench {gridbench.__version__}.</p>"
        f"{contents}\n{body}</html>\n"
    )


def _default_path(studies: list[Results]) -> Path:
    """Name the page beside the results. A part of them, or a restyling, gets a name of its own."""
    folder = studies[0].folder or Path()
    if len(studies) > 1:
        folder = folder.parent
    if picks := studies[0].picks:
        return folder / f"report_{file_name('_'.join(picks))}.html"
    if any(one.is_view and one.folder and (one.folder / MANIFEST).exists() for one in studies):
        return folder / "report_restyled.html"
    return folder / "report.html"


def write_report(studies: list[Results], out: Path | None) -> Path:
    """Write the page to `out`, or else beside the results, and return its path."""
    out = out or _default_path(studies)
    write_files({out: report_page(studies)})
    return out
