"""`gridbench table`."""

from typing import Any

import click

from gridbench.cli.options import format_option, paths_argument


@click.command()
@paths_argument
@format_option("text", "csv", "markdown", "latex")
@click.option(
    "--indicator", "indicators", multiple=True, metavar="NAME", help="Only this indicator."
)
@click.option(
    "--statistic", type=click.Choice(["mean", "median"]), help="Mean (std) or median (IQR)."
)
@click.option(
    "--test", type=click.Choice(["none", "best", "control"]), help="What to test against."
)
@click.option("--control", metavar="ALGORITHM", help="Test the others against this algorithm.")
@click.option("--holm", is_flag=True, default=None, help="Apply Holm's correction within each row.")
@click.option("--ranks", is_flag=True, default=None, help="Add Friedman mean ranks.")
@click.option(
    "--higher", multiple=True, metavar="COLUMN", help="A column of yours where higher is better."
)
def table(
    paths: tuple[str, ...],
    form: str,
    indicators: tuple[str, ...],
    higher: tuple[str, ...],
    **style: Any,
) -> None:
    """Remake and print the tables, from runs.csv.

    A PATH can also be a CSV of scores from elsewhere; all sources then go into one table.
    """
    from gridbench.report.tables.printing import print_tables

    print_tables(paths, form, indicators, higher, {k: v for k, v in style.items() if v is not None})
