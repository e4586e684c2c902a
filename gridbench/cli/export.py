"""`gridbench export`."""

from pathlib import Path

import click


@click.command()
@click.argument("path")
@click.option("--out", type=Path, metavar="FOLDER", help="Default: the study's fronts/ folder.")
@click.option(
    "--all", "everything", is_flag=True, help="Also runs of earlier versions of the spec."
)
def export(path: str, out: Path | None, everything: bool) -> None:
    """Write each stored run's final solutions as a CSV file."""
    from gridbench.study.export import export_fronts

    export_fronts(path, out, everything)
