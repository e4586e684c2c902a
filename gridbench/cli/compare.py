"""`gridbench compare`."""

import click

from gridbench.cli.options import format_option, paths_argument


@click.command()
@paths_argument
@format_option("text", "csv", "markdown")
@click.option("--summary", is_flag=True, help="Only the totals and the claims.")
def compare(paths: tuple[str, ...], form: str, summary: bool) -> None:
    """Set each published cell and claim beside ours."""
    from gridbench.report.replication.printing import print_comparison

    print_comparison(paths, form, summary)
