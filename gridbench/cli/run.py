"""`gridbench run`."""

import sys
import traceback
from contextlib import suppress
from pathlib import Path
from typing import Any

import click

from gridbench.cli.options import POSITIVE, Count, only_option, quoted
from gridbench.errors import GridbenchError


@click.command()
@click.argument("specs", nargs=-1, required=True, metavar="SPEC...")
@click.option("--out", type=Path, metavar="ROOT", help="Where each study's folder goes.")
@click.option(
    "--jobs", type=POSITIVE, metavar="N", help="Worker processes. Default: all usable cores."
)
@click.option("--runs", type=Count(), help="Only the first N seeds.")
@click.option("--evaluations", type=Count(), help="This budget for every run.")
@only_option
@click.option("--smoke", is_flag=True, help="Only two seeds and a few generations.")
@click.option("--dry-run", is_flag=True, help="Check the specs and list what would run.")
@click.option("--quiet", is_flag=True, help="Print no tables.")
@click.option("--force", is_flag=True, help="Make stored runs again.")
@click.option("--debug", is_flag=True, help="One process, whole tracebacks, and breakpoint().")
@click.option("--scheduler", metavar="ADDRESS", help="Send the runs to this Dask scheduler.")
@click.option(
    "--wait",
    type=click.FloatRange(min=0),
    default=20,
    metavar="SECONDS",
    show_default=True,
    help="How long a cluster may have no workers.",
)
def run(specs: tuple[str, ...], quiet: bool, **options: Any) -> None:
    """Make the runs that each SPEC lacks, then write and print its tables.

    SPEC is a YAML file or the name of a shipped config. A spec that names a Python file runs it.

    Results go in results/. Those cut down by --runs, --evaluations, --only or --smoke go in
    results/scratch/, and so never replace full ones.
    """
    from gridbench.report.tables.model import render_tables
    from gridbench.spec.subset import Subset
    from gridbench.study.flow import RunOptions, run_studies

    subset = Subset(*map(options.pop, ("runs", "evaluations", "only", "smoke")))
    options["skips_missing_data"] = subset.smoke or len(specs) > 1
    chosen, failed, written = RunOptions(subset, **options), False, []
    try:
        for study, summary in run_studies(specs, chosen):
            if study.tables and not quiet:
                click.echo(render_tables(list(study.tables.values()), "text"))
            click.echo(summary, err=True)
            failed |= bool(study.failures)
            if study.folder and not study.scores.empty:
                written.append(study.folder)
    except Exception as error:
        if not chosen.debug:
            raise
        if type(error).__name__ != "BdbQuit":
            traceback.print_exc()
        sys.exit(2 if isinstance(error, GridbenchError) and not error.__cause__ else 1)
    if written and not quiet:
        click.echo(_what_next(written), err=True)
    if failed:
        click.echo("For a failure's whole traceback, repeat the command with --debug.", err=True)
    sys.exit(int(failed))


def _what_next(folders: list[Path]) -> str:
    folder = folders[0] if len(folders) == 1 else folders[0].parent
    with suppress(ValueError):
        folder = folder.relative_to(Path.cwd())
    path, whose = quoted(folder), "Its" if len(folders) == 1 else "Each"
    return (
        f"{whose} folder holds runs.csv, with a row for each run, and tables/. Next:\n"
        f"  gridbench table {path} --format latex\n"
        f"  gridbench plot {path}\n"
        f"  gridbench report {path}"
    )
