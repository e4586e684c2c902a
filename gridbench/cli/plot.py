"""`gridbench plot`."""

import click

from gridbench.cli.options import format_option, paths_argument


@click.command()
@paths_argument
@format_option("png", "pdf", "svg")
@click.option(
    "--kind",
    "kinds",
    multiple=True,
    type=click.Choice(["front", "decision", "grid", "box", "trajectory", "sweep"]),
    help="Only this kind of figure.",
)
@click.option("--only", multiple=True, metavar="NAME", help="Keep this algorithm or problem.")
def plot(paths: tuple[str, ...], form: str, kinds: tuple[str, ...], only: tuple[str, ...]) -> None:
    """Draw each experiment's figures into its figures/ folder."""
    from gridbench.report.figures.saving import write_figures

    write_figures(paths, form, kinds, only)
