"""`gridbench export`."""

from pathlib import Path
from typing import Any

import click

from gridbench.cli.options import only_option


@click.command()
@click.argument("path")
@click.option("--out", type=Path, metavar="FOLDER", help="Default: the study's fronts/ folder.")
@only_option
@click.option(
    "--pooled", is_flag=True, help="Each problem's best solutions of all runs, in one file."
)
@click.option("--history", is_flag=True, help="Every evaluation, if the spec has `history: true`.")
@click.option("--trajectory", is_flag=True, help="The solutions at each recorded interval.")
@click.option(
    "--all", "everything", is_flag=True, help="Also runs of earlier versions of the spec."
)
def export(
    path: str, out: Path | None, only: tuple[str, ...], everything: bool, **parts: bool
) -> None:
    """Write stored solutions as CSV files: by default, each run's final ones."""
    from gridbench.study import export as flow

    wanted: list[Any] = [part for part, is_wanted in parts.items() if is_wanted]
    for folder in flow.export(path, wanted, out, only, everything):
        click.echo(folder)
