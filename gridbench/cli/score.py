"""`gridbench score`."""

from pathlib import Path
from typing import Any

import click


@click.command()
@click.argument("files", nargs=-1, required=True, type=Path, metavar="FILE...")
@click.option("--problem", required=True, metavar="NAME", help="A problem, or file.py:name.")
@click.option("--objectives", type=int, metavar="M")
@click.option("--indicator", "indicators", multiple=True, required=True, metavar="NAME")
@click.option(
    "--option",
    "options",
    multiple=True,
    metavar="KEY=VALUE",
    help="Of the problem or an indicator: i=3, reference=2,2, points=all.",
)
@click.option("--front", type=Path, metavar="FILE", help="A reference front of your own.")
@click.option(
    "--algorithm",
    metavar="LABEL",
    help="Print a CSV for `gridbench table`, the files being runs 1, 2, ...",
)
def score(files: tuple[Path, ...], **options: Any) -> None:
    """Score files of points, one point per row, and print a CSV."""
    from gridbench.report.scoring import ScoreOptions, score_files

    score_files(files, ScoreOptions(**options))
