"""`gridbench plot`."""

import shutil
import textwrap

import click

from gridbench.cli.options import POSITIVE, merge_option, only_option, paths_argument
from gridbench.report.figures.kinds import KINDS


@click.command()
@paths_argument
@click.option(
    "--kind", "kinds", multiple=True, type=click.Choice(KINDS), help="Only this kind of figure."
)
@click.option(
    "--indicator",
    "indicators",
    multiple=True,
    metavar="NAME",
    help="Only this indicator, or this value from run.record.",
)
@only_option
@merge_option
@click.option(
    "--width",
    type=click.Choice(["column", "page"]),
    help="Fit an IEEE column (3.5 in) or page (7.16 in), in 8-point Times.",
)
@click.option("--columns", type=POSITIVE, metavar="N", help="Put this many panels in a row.")
@click.option("--log", is_flag=True, help="Put scores on a logarithmic scale.")
@click.option(
    "--format",
    "form",
    type=click.Choice(["png", "pdf", "svg"], case_sensitive=False),
    help="By default that of --out, or else png.",
)
@click.option("--out", metavar="PATH", help="A file for one figure, or a folder for several.")
def plot(
    paths: tuple[str, ...],
    kinds: tuple[str, ...],
    indicators: tuple[str, ...],
    only: tuple[str, ...],
    merge: bool,
    width: str | None,
    columns: int | None,
    log: bool,
    form: str | None,
    out: str | None,
) -> None:
    """Draw each study's figures into its figures/ folder."""
    from gridbench.study.figures import FigureOptions, write_figures

    options = FigureOptions(kinds, indicators, width, columns, log)
    room = min(shutil.get_terminal_size().columns, 100) - 2
    for path, caption in write_figures(paths, options, only, merge, form, out):
        click.echo(path)
        if caption:
            lines = textwrap.fill(f"caption: {caption}", room, break_on_hyphens=False)
            click.echo(textwrap.indent(lines, "  "), err=True)
