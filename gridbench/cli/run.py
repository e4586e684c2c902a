"""`gridbench run`."""

import sys
from pathlib import Path
from typing import Any

import click

from gridbench.cli.options import POSITIVE, Count


@click.command()
@click.argument("specs", nargs=-1, required=True, metavar="SPEC...")
@click.option(
    "--out", type=Path, metavar="ROOT", help="Default: results, or results/scratch for a trial."
)
@click.option(
    "--jobs", type=POSITIVE, metavar="N", help="Worker processes. Default: all usable cores."
)
@click.option("--runs", type=Count(), help="Trial: only the first N seeds.")
@click.option("--evaluations", type=Count(), help="Trial: this budget for every run.")
@click.option(
    "--only", multiple=True, metavar="NAME", help="Trial: keep this algorithm or problem."
)
@click.option("--smoke", is_flag=True, help="Trial: two seeds and a few generations.")
@click.option("--dry-run", is_flag=True, help="Check the specs and list what would run.")
@click.option("--force", is_flag=True, help="Make stored runs again.")
@click.option("--scheduler", metavar="ADDRESS", help="Send the runs to this Dask scheduler.")
@click.option(
    "--wait",
    type=click.FloatRange(min=0),
    default=20,
    metavar="SECONDS",
    show_default=True,
    help="How long a cluster may have no workers.",
)
def run(specs: tuple[str, ...], **options: Any) -> None:
    """Make the runs that each SPEC lacks, then write and print its tables.

    SPEC is a YAML file or the name of a shipped config. A spec that names a Python file runs it.
    """
    from gridbench.study import RunOptions, run_specs

    sys.exit(0 if run_specs(specs, RunOptions(**options)) else 1)
