"""`gridbench compare`."""

from pathlib import Path

import click

from gridbench.cli.options import format_option, paths_argument, quoted


@click.command()
@paths_argument
@format_option("text", "csv", "markdown")
@click.option("--summary", is_flag=True, help="Totals by paper, algorithm and table; claims.")
def compare(paths: tuple[str, ...], form: str, summary: bool) -> None:
    """Set each published cell and claim beside ours.

    A cell has a verdict under the settings that its paper states and, beside it, one under those
    that its authors evidently ran. A folder of several studies gives only the totals and claims.
    """
    from gridbench.study.compare import comparison_text

    text, example = comparison_text(paths, form, summary)
    click.echo(text, nl=False)
    if example:
        command = " ".join(["gridbench compare", *(quoted(Path(path)) for path in paths)])
        click.echo(
            f"\nBy algorithm and by table: {command} --summary\n"
            f"Each cell of some studies: gridbench compare {quoted(example)} ...\n"
            f"Each cell of them all:     {command} --format csv"
        )
