"""The report: one HTML page that needs no other file and no script."""

import base64
from collections.abc import Iterator
from html import escape

from tqdm import tqdm

import gridbench
from gridbench.report.figures.canvas import Drawing
from gridbench.report.figures.gallery import KINDS, Gallery
from gridbench.report.publish import tables_of, title_of
from gridbench.report.replication.summaries import detail_tables, reading_tables, summary_tables
from gridbench.report.replication.verdicts import Comparison, compare
from gridbench.report.tables.formats import as_html
from gridbench.storage.loading import Experiment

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
img { display: block; max-width: 100%; margin: 1.5rem 0; }
summary { cursor: pointer; color: #005a8e; }
"""


def _image(drawing: Drawing) -> str:
    data = base64.b64encode(drawing.render("png", dpi=100)).decode()
    return f'<img alt="{escape(drawing.caption)}" src="data:image/png;base64,{data}">'


def _section(experiment: Experiment, comparisons: list[Comparison]) -> Iterator[str]:
    """Fronts are shown for the spec's `figures`, or else its first problem."""
    yield from map(as_html, tables_of(experiment))
    if cells := detail_tables(comparisons):
        yield "<details><summary>Each published cell beside ours</summary>"
        yield from map(as_html, cells)
        yield "</details>"
    gallery, manifest = Gallery(experiment), experiment.manifest
    featured = manifest.figures or [manifest.problems[0].label] if manifest else []
    swept = any(gallery.drawings(["sweep"]))
    kinds = [kind for kind in KINDS if not (swept and kind == "box")]
    yield from map(_image, gallery.drawings(kinds, featured))
    for note in gallery.notes:
        yield f"<p class=note>Some figures are missing: {escape(note)}.</p>"


def report_page(experiments: list[Experiment]) -> str:
    sections, comparisons = [], []
    for one in tqdm(experiments, unit="experiment", ascii=True, leave=False, disable=None):
        own = compare(one)
        comparisons += own
        title = f"{escape(title_of(one))} <small>({escape(one.name)})</small>"
        sections.append((title, "\n".join(_section(one, own))))
    if totals := [*summary_tables(comparisons), *reading_tables(experiments)]:
        sections.insert(0, ("Replication", "\n".join(map(as_html, totals))))
    links = "".join(f'<a href="#s{n}">{title}</a>' for n, (title, _) in enumerate(sections))
    body = "".join(
        f'<h2 id="s{n}">{title}</h2>\n{part}\n' for n, (title, part) in enumerate(sections)
    )
    return (
        "<!doctype html>\n<html lang=en><meta charset=utf-8>"
        '<meta name=viewport content="width=device-width, initial-scale=1">'
        f"<title>gridbench report</title><style>{_STYLE}</style>\n"
        f"<h1>gridbench report</h1><p class=note>Written by gridbench {gridbench.__version__}.</p>"
        f"<nav>{links}</nav>\n{body}</html>\n"
    )
