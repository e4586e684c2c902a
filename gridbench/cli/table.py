"""`gridbench table`."""

import re
from pathlib import Path
from typing import Any

import click

from gridbench.cli.options import merge_option, only_option, paths_argument
from gridbench.report.ieee import IEEE_WIDTHS

_FORMATS = {".csv": "csv", ".md": "markdown", ".tex": "latex", ".html": "html"}


def _centimetres(context: click.Context, option: click.Parameter, text: str | None) -> float | None:
    if text is None:
        return None
    if text.lower() in IEEE_WIDTHS:
        return IEEE_WIDTHS[text.lower()]
    number = text.lower().removesuffix("cm")
    if not (re.fullmatch(r"\d+(\.\d+)?", number) and 5 <= float(number) <= 100):
        raise click.BadParameter(f"'{text}' is not column, page, or a width from 5cm to 100cm")
    return float(number)


@click.command()
@paths_argument
@merge_option
@only_option
@click.option(
    "--name", "names", multiple=True, metavar="NAME", help="Only this table, or `settings`."
)
@click.option("--out", type=Path, metavar="FILE", help="Write to this file.")
@click.option(
    "--format",
    "form",
    type=click.Choice(["text", "csv", "markdown", "latex", "html"], case_sensitive=False),
    help="Default: what the ending of --out says, or else text.",
)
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
    "--summary",
    type=click.Choice(["suite", "objectives"]),
    help="In place of the scores, count wins and rank the algorithms in each such group.",
)
@click.option("--cell", metavar="EXAMPLE", help="Write cells like this: 1.67E-1, or 0.167(0.053).")
@click.option("--highlight", type=click.Choice(["bold", "shade"]), help="How the best is marked.")
@click.option("--hide", multiple=True, metavar="PART", help="M, D, setting, counts or notes.")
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
    paths: tuple[str, ...], form: str | None, out: Path | None, width: float | None, **options: Any
) -> None:
    """Print the tables of stored results.

    A folder of several studies gets an overview. A PATH can also hold scores from elsewhere: a CSV
    file, a workbook, jMetal's summary or PlatEMO's Data folder. All then go into one table.
    """
    from gridbench.files import write_files
    from gridbench.report.tables.model import render_tables
    from gridbench.study.tables import TableRequest, requested_tables

    form = form or (_FORMATS.get(out.suffix.lower(), "text") if out else "text")
    if width and form != "latex":
        raise click.UsageError("--width is for --format latex. Text follows the terminal's width")
    if out and out.name in ("runs.csv", "trajectories.csv") and out.exists():
        raise click.UsageError(f"{out} holds a study's scores. Give --out another name")
    picks = {key: options.pop(key) for key in ("only", "merge", "names", "indicators", "higher")}
    style = {key: value for key, value in options.items() if value not in (None, ())}
    tables = requested_tables(paths, TableRequest(**picks, style=style), overview=form == "text")
    text = render_tables(tables, form, width)
    if out:
        write_files({out: text})
    click.echo(out or text, nl=bool(out))
