"""The report: one HTML page that needs no other file and no script."""

from collections.abc import Iterator
from html import escape
from pathlib import Path

from tqdm import tqdm

import gridbench
from gridbench.files import write_files
from gridbench.report.derived import tables_of, title_of
from gridbench.report.figures import svg_backend
from gridbench.report.figures.gallery import Gallery
from gridbench.report.replication.summaries import Replication, reading_tables
from gridbench.report.replication.verdicts import compare
from gridbench.report.settings_tables import protocol_sentence, protocol_tables
from gridbench.report.tables.model import Table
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
.protocol td:last-child { white-space: normal; }
summary { cursor: pointer; color: #005a8e; }
"""


def _html(tables: list[Table]) -> str:
    return "\n".join(table.render("html") for table in tables)


def _folded(summary: str, tables: list[Table], style: str = "") -> str:
    return f'<details class="{style}"><summary>{summary}</summary>{_html(tables)}</details>'


def _section(results: Results) -> Iterator[str]:
    """Fronts are shown for the spec's `figures`, or else its first problem."""
    gallery, manifest = Gallery(results), results.manifest
    if manifest:
        yield f"<p>{protocol_sentence(manifest)}</p>"
        tables = protocol_tables(results, manifest)
        yield _folded("Every budget, population and parameter", tables, "protocol")
    yield _html(tables_of(results))
    featured = manifest.figures or [manifest.problems[0].label] if manifest else []
    # A sweep's curves say what its hundreds of boxes would.
    yield from map(
        svg_backend.as_html, gallery.drawings(problems=featured, boxes=not gallery.sweeps)
    )
    for note in sorted(gallery.notes):
        yield f"<p class=note>Some figures are missing: {escape(note)}.</p>"


def report_page(studies: list[Results]) -> str:
    sections, comparisons = [], []
    for one in tqdm(studies, "Studies", unit="study", ascii=True, leave=False, disable=None):
        comparisons += compare(one)
        title = escape(title_of(one))
        title += f" <small>({escape(one.name)})</small>" * (title_of(one) != one.name)
        sections.append((title, "\n".join(_section(one))))
    replication = Replication(comparisons)
    if totals := [*replication.summary(), *reading_tables(studies)]:
        cells = replication.details()
        folded = _folded("Each published cell beside ours", cells) if cells else ""
        sections.insert(0, ("Replication", _html(totals) + folded))
    links = "".join(f'<a href="#s{n}">{title}</a>' for n, (title, _) in enumerate(sections))
    body = "".join(
        f'<h2 id="s{n}">{title}</h2>\n{part}\n' for n, (title, part) in enumerate(sections)
    )
    return (
        "<!doctype html>\n<html lang=en><meta charset=utf-8>"
        '<meta name=viewport content="width=device-width, initial-scale=1">'
        f"<title>gridbench report</title><style>{_STYLE}</style>\n"
        f"<h1>gridbench report</h1><p class=note>Written by gridbench {gridbench.__version__}.</p>"
        f"<nav>{links * (len(sections) > 1)}</nav>\n{body}</html>\n"
    )


def write_report(studies: list[Results], out: Path | None) -> Path:
    if out is None:
        folders = [results.folder or Path() for results in studies]
        out = (folders[0] if len(folders) == 1 else folders[0].parent) / "report.html"
    write_files({out: report_page(studies)})
    return out
