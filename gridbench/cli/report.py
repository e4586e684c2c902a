"""`gridbench report`."""

from pathlib import Path

import click

from gridbench.cli.options import paths_argument


@click.command()
@paths_argument
@click.option("--out", type=Path, metavar="FILE", help="Default: report.html beside the results.")
def report(paths: tuple[str, ...], out: Path | None) -> None:
    """Write one self-contained HTML page of tables, verdicts and figures."""
    from gridbench.report.page import write_report
    from gridbench.storage.loading import open_results

    click.echo(write_report(open_results(paths), out))
