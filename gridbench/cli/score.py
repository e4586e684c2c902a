"""`gridbench score`."""

import csv
import sys
from pathlib import Path

import click


def _words(values: tuple[str, ...]) -> list[str]:
    return [word.strip() for value in values for word in value.split(",") if word.strip()]


def _options(pairs: tuple[str, ...]) -> dict[str, object]:
    options: dict[str, object] = {}
    for key, equals, value in (pair.partition("=") for pair in pairs):
        if not equals:
            raise click.UsageError(f"--option takes KEY=VALUE, not '{key}'")
        options[key] = value.strip("[]() ").split(",") if "," in value else value
    return options


@click.command()
@click.argument("paths", nargs=-1, required=True, type=Path, metavar="PATH...")
@click.option(
    "--indicator",
    "indicators",
    multiple=True,
    required=True,
    metavar="NAME",
    help="A built-in indicator, or file.py:name.",
)
@click.option("--problem", metavar="NAME", help="A problem, or file.py:name.")
@click.option("--objectives", type=click.IntRange(2), metavar="M", help="The number of objectives.")
@click.option(
    "--front",
    metavar="FILE|pooled",
    help="A reference front of your own, or the best points of all the runs.",
)
@click.option(
    "--option",
    "options",
    multiple=True,
    metavar="KEY=VALUE",
    help="An option of the problem or an indicator: i=3, reference=2,2, points=all.",
)
@click.option(
    "--columns",
    multiple=True,
    metavar="NAMES",
    help="The objectives' columns, by name or number: mass,cost or 3,4 or 7-10.",
)
@click.option("--maximize", multiple=True, metavar="NAMES", help="The objectives to maximise.")
@click.option(
    "--constraints",
    multiple=True,
    metavar="NAMES",
    help="Columns, arrays or a file in which a value above 0 is infeasible; or what is feasible, "
    "as 'stress<=200' or 'ok=true'; or none.",
)
@click.option("--one-run", is_flag=True, help="Score all the points of a file together.")
@click.option("--algorithm", metavar="LABEL", help="Name the runs, for `gridbench table`.")
def score(
    paths: tuple[Path, ...],
    indicators: tuple[str, ...],
    problem: str | None,
    objectives: int | None,
    front: str | None,
    options: tuple[str, ...],
    columns: tuple[str, ...],
    maximize: tuple[str, ...],
    constraints: tuple[str, ...],
    one_run: bool,
    algorithm: str | None,
) -> None:
    """Score other tools' results, and print a CSV with a row per run.

    A PATH is a file with one point per row (text, .xlsx, .npy, .npz or .mat), or a folder of them,
    or a folder that jMetal, PlatEMO, geatpy or `gridbench export` wrote.
    """
    from gridbench.study.score import score_files
    from gridbench.study.score_request import ScoreRequest

    size = {"objectives": objectives} if objectives else {}
    request = ScoreRequest(
        paths=paths,
        indicators=_words(indicators),
        problem=problem,
        options=size | _options(options),
        front=front,
        columns=_words(columns),
        maximize=_words(maximize),
        constraints=_words(constraints),
        one_run=one_run,
        algorithm=algorithm,
    )
    csv.writer(sys.stdout, lineterminator="\n").writerows(score_files(request))
