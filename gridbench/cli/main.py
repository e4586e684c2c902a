"""The `gridbench` command, and its exit status."""

import atexit
import gc
import os
import signal
from typing import Any

import click

import gridbench
from gridbench.cli.compare import compare
from gridbench.cli.export import export
from gridbench.cli.listing import list_
from gridbench.cli.plot import plot
from gridbench.cli.report import report
from gridbench.cli.run import run
from gridbench.cli.score import score
from gridbench.cli.table import table
from gridbench.errors import GridbenchError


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


@click.group(
    cls=_Commands,
    commands=[run, table, compare, plot, report, export, score, list_],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(gridbench.__version__, prog_name="gridbench")
def commands() -> None:
    """Run and tabulate experiments in evolutionary multi-objective optimisation.

    Start with `gridbench run dgg_uf`, then `gridbench table`. A PATH is an experiment's folder, a
    folder of them, or a spec; by default, everything in results/ but results/scratch.
    """


def main() -> None:
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, signal.default_int_handler)
    # Nothing here multiplies large matrices, and idle BLAS threads slow the start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # The libraries' many objects live to the end, so searching them for garbage is lost time.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    commands(prog_name="gridbench")
