"""`gridbench table`."""

import re
from typing import Any

import click

from gridbench.cli.options import format_option, paths_argument

_IEEE_WIDTHS = {"column": "8.85", "page": "18.13"}


def _centimetres(context: click.Context, option: click.Parameter, text: str | None) -> float | None:
    if text is None:
        return None
    number = _IEEE_WIDTHS.get(text.lower(), text.lower().removesuffix("cm"))
    if not (re.fullmatch(r"\d+(\.\d+)?", number) and 5 <= float(number) <= 100):
        raise click.BadParameter(f"'{text}' is not column, page, or a width from 5cm to 100cm")
    return float(number)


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
@click.option(
    "--width",
    callback=_centimetres,
    metavar="column|page|CM",
    help="What LaTeX must fit: an IEEE column or page, or a width such as 12.2cm.",
)
def table(
    paths: tuple[str, ...],
    form: str,
    indicators: tuple[str, ...],
    higher: tuple[str, ...],
    width: float | None,
    **style: Any,
) -> None:
    """Remake and print the tables, from runs.csv.

    A folder of several studies gets a summary. A PATH can also hold scores from elsewhere: a CSV,
    jMetal's summary or PlatEMO's Data folder. All sources then go into one table.
    """
    from gridbench.study.tables import TableRequest, print_tables

    if width and form != "latex":
        raise click.UsageError("--width is for --format latex. Text follows the terminal's width")
    given = {key: value for key, value in style.items() if value is not None}
    print_tables(paths, form, TableRequest(indicators, higher, given), width)
