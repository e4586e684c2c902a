"""`gridbench report`."""

from pathlib import Path

import click

from gridbench.cli.options import merge_option, only_option, paths_argument


@click.command()
@paths_argument
@merge_option
@only_option
@click.option("--out", type=Path, metavar="FILE", help="Default: report.html beside the results.")
def report(paths: tuple[str, ...], merge: bool, only: tuple[str, ...], out: Path | None) -> None:
    """Write one self-contained HTML page of tables, figures and settings."""
    from gridbench.report.page import write_report
    from gridbench.study.views import open_views

    click.echo(write_report(open_views(paths, only, merge), out))
