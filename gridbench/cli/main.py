"""The `gridbench` command, and its exit status."""

import atexit
import gc
import io
import os
import signal
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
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
from gridbench.errors import GridbenchError, GridbenchWarning


def _tell(message: str) -> None:
    from gridbench.messages import note

    note(message)


@contextmanager
def _plain_warnings() -> Iterator[None]:
    said, show_other = set[str](), warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *rest: Any, **named: Any) -> None:
        if not issubclass(category, GridbenchWarning):
            show_other(message, category, *rest, **named)
        elif str(message) not in said:
            said.add(str(message))
            _tell(f"warning: {message}")

    with warnings.catch_warnings(action="always", category=GridbenchWarning):
        warnings.showwarning = show
        yield


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            with _plain_warnings():
                return super().invoke(ctx)
        except GridbenchError as error:
            _tell(str(error))
            ctx.exit(2)
        except KeyboardInterrupt:
            message = "\nInterrupted."
            if ctx.invoked_subcommand == "run":
                message += " What was done is stored, and the same command resumes."
            click.echo(message, err=True)
            ctx.exit(130)


@click.group(
    cls=_Commands,
    commands=[run, table, compare, plot, report, export, score, list_],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(gridbench.__version__, prog_name="gridbench")
def commands() -> None:
    """Run and tabulate experiments in evolutionary multi-objective optimisation.

    Start with `gridbench run dgg_uf`, then `gridbench table`. A PATH is a study's folder, a
    folder of them, or a spec; by default, everything in results/ but results/scratch.
    """


def main() -> None:
    # Windows would encode a redirected table in its code page, which lacks most letters.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors=sys.stdout.errors)
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, signal.default_int_handler)
    # Nothing here multiplies large matrices, and idle BLAS threads slow the start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # The libraries' many objects live to the end, so searching them for garbage is lost time.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    commands(prog_name="gridbench")
