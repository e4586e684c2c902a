"""`gridbench plot`."""

import shutil
import textwrap

import click

from gridbench.cli.options import format_option, paths_argument


@click.command()
@paths_argument
@format_option("png", "pdf", "svg")
@click.option(
    "--kind",
    "kinds",
    multiple=True,
    type=click.Choice(["front", "decision", "grid", "box", "trajectory", "sweep", "ranks"]),
    help="Only this kind of figure.",
)
@click.option("--only", multiple=True, metavar="NAME", help="Keep this algorithm or problem.")
@click.option(
    "--width",
    type=click.Choice(["column", "page"]),
    help="Fit an IEEE column (3.5 in) or page (7.16 in), in 8-point type.",
)
@click.option("--log", is_flag=True, help="Put scores on a logarithmic axis.")
def plot(
    paths: tuple[str, ...],
    form: str,
    kinds: tuple[str, ...],
    only: tuple[str, ...],
    width: str | None,
    log: bool,
) -> None:
    """Draw each study's figures into its figures/ folder."""
    from gridbench.report.figures.saving import write_figures
    from gridbench.storage.loading import open_results

    def tell(note: str) -> None:
        click.echo(f"note: {note}.", err=True)

    columns = min(shutil.get_terminal_size().columns, 100)
    for path, caption in write_figures(open_results(paths), form, kinds, only, width, log, tell):
        click.echo(path)
        if caption:
            lines = textwrap.fill(f"caption: {caption}", columns - 2, break_on_hyphens=False)
            click.echo(textwrap.indent(lines, "  "), err=True)
