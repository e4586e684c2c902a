"""The `gridbench` command: its arguments, and its exit status."""

import atexit
import gc
import os
import signal
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

import gridbench
from gridbench.errors import GridbenchError

_Command = Callable[..., Any]

_paths = click.argument("paths", nargs=-1, metavar="[PATH]...")
_COUNT = click.IntRange(min=1)


def _format(*formats: str) -> Callable[[_Command], _Command]:
    choice = click.Choice(formats, case_sensitive=False)
    return click.option("--format", "form", type=choice, default=formats[0], show_default=True)


class _Count(click.ParamType[int]):
    """A positive whole number, which may be written 1e5 or 100,000."""

    name = "N"

    def convert(self, value: Any, param: Any, ctx: Any) -> int:
        from gridbench.parameters import read_number

        number = read_number(str(value))
        if not isinstance(number, int) or not 1 <= number <= 10**10:
            self.fail(f"'{value}' is not a whole number from 1 to 1e10")
        return number


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except GridbenchError as error:
            click.echo(str(error), err=True)
            ctx.exit(2)
        except KeyboardInterrupt:
            resume = " Finished runs are stored; the same command resumes."
            click.echo("\nInterrupted." + resume * (ctx.invoked_subcommand == "run"), err=True)
            ctx.exit(130)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(gridbench.__version__, prog_name="gridbench")
def commands() -> None:
    """Run and tabulate experiments in evolutionary multi-objective optimisation.

    Start with `gridbench run dgg_uf`, then `gridbench table`. A PATH is an experiment's folder, a
    folder of them, or a spec; by default, everything in results/ but results/scratch.
    """


@commands.command()
@click.argument("specs", nargs=-1, required=True, metavar="SPEC...")
@click.option(
    "--out", type=Path, metavar="ROOT", help="Default: results, or results/scratch for a trial."
)
@click.option(
    "--jobs", type=_COUNT, metavar="N", help="Worker processes. Default: all usable cores."
)
@click.option("--runs", type=_Count(), help="Trial: only the first N seeds.")
@click.option("--evaluations", type=_Count(), help="Trial: this budget for every run.")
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
    from gridbench.cli.running import RunOptions, run_specs

    sys.exit(0 if run_specs(specs, RunOptions(**options)) else 1)


@commands.command()
@_paths
@_format("text", "csv", "markdown", "latex")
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
def table(
    paths: tuple[str, ...],
    form: str,
    indicators: tuple[str, ...],
    higher: tuple[str, ...],
    **style: Any,
) -> None:
    """Remake and print the tables, from runs.csv.

    A PATH can also be a CSV of scores from elsewhere; all sources then go into one table.
    """
    from gridbench.cli.tables import print_tables

    print_tables(paths, form, indicators, higher, {k: v for k, v in style.items() if v is not None})


@commands.command()
@_paths
@_format("text", "csv", "markdown")
@click.option("--summary", is_flag=True, help="Only the totals and the claims.")
def compare(paths: tuple[str, ...], form: str, summary: bool) -> None:
    """Set each published cell and claim beside ours."""
    from gridbench.cli.tables import print_comparison

    print_comparison(paths, form, summary)


@commands.command()
@_paths
@_format("png", "pdf", "svg")
@click.option(
    "--kind",
    "kinds",
    multiple=True,
    type=click.Choice(["front", "decision", "grid", "box", "trajectory", "sweep"]),
    help="Only this kind of figure.",
)
@click.option("--only", multiple=True, metavar="NAME", help="Keep this algorithm or problem.")
def plot(paths: tuple[str, ...], form: str, kinds: tuple[str, ...], only: tuple[str, ...]) -> None:
    """Draw each experiment's figures into its figures/ folder."""
    from gridbench.cli.figures import write_figures

    write_figures(paths, form, kinds, only)


@commands.command()
@_paths
@click.option("--out", type=Path, metavar="FILE", help="Default: report.html beside the results.")
def report(paths: tuple[str, ...], out: Path | None) -> None:
    """Write one self-contained HTML page of tables, verdicts and figures."""
    from gridbench.cli.figures import write_report

    write_report(paths, out)


@commands.command()
@click.argument("path")
@click.option(
    "--out", type=Path, metavar="FOLDER", help="Default: the experiment's fronts/ folder."
)
@click.option(
    "--all", "everything", is_flag=True, help="Also runs of earlier versions of the spec."
)
def export(path: str, out: Path | None, everything: bool) -> None:
    """Write each stored run's final solutions as a CSV file."""
    from gridbench.cli.fronts import export_fronts

    export_fronts(path, out, everything)


@commands.command()
@click.argument("files", nargs=-1, required=True, type=Path, metavar="FILE...")
@click.option("--problem", required=True, metavar="NAME", help="A problem, or file.py:name.")
@click.option("--objectives", type=int, metavar="M")
@click.option("--indicator", "indicators", multiple=True, required=True, metavar="NAME")
@click.option(
    "--option",
    "options",
    multiple=True,
    metavar="KEY=VALUE",
    help="Of the problem or an indicator: i=3, reference=2,2, points=all.",
)
@click.option("--front", type=Path, metavar="FILE", help="A reference front of your own.")
@click.option(
    "--algorithm",
    metavar="LABEL",
    help="Print a CSV for `gridbench table`, the files being runs 1, 2, ...",
)
def score(files: tuple[Path, ...], **options: Any) -> None:
    """Score files of points, one point per row, and print a CSV."""
    from gridbench.cli.fronts import ScoreOptions, score_files

    score_files(files, ScoreOptions(**options))


@commands.command("list")
@click.argument("kind", required=False, metavar="[algorithms|problems|indicators|configs]")
@click.argument("name", required=False)
def list_(kind: str | None, name: str | None) -> None:
    """Show what can be named in a spec, or all about one NAME."""
    from gridbench.cli.listing import listing

    click.echo(listing(kind, name))


def main() -> None:
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, signal.default_int_handler)
    # Nothing here multiplies large matrices, and idle BLAS threads slow the start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # The libraries' many objects live to the end, so searching them for garbage is lost time.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    commands(prog_name="gridbench")
