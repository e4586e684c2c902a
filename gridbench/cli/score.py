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
@click.option("--indicator", "indicators", multiple=True, required=True, metavar="NAME")
@click.option("--problem", metavar="NAME", help="A problem, or file.py:name.")
@click.option("--objectives", type=click.IntRange(2), metavar="M", help="How many there are.")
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
    help="Of the problem or an indicator: i=3, reference=2,2, points=all.",
)
@click.option(
    "--columns",
    multiple=True,
    metavar="NAMES",
    help="The objectives' columns, by name or number: mass,cost or 3,4 or 7-10.",
)
@click.option("--maximize", multiple=True, metavar="NAMES", help="Those where higher is better.")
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
    one_run: bool,
    algorithm: str | None,
) -> None:
    """Score other tools' results, and print a CSV with a row per run.

    A PATH is a file with one point per row (text, .npy, .npz or .mat), or a folder of them, or a
    folder that jMetal or PlatEMO wrote.
    """
    from gridbench.indicators.catalog import INDICATORS
    from gridbench.names import find
    from gridbench.study.score import Request, score_paths, split_options
    from gridbench.study.score_rows import method_notes, score_rows

    # `--indicator igd hv` leaves hv among the paths.
    trailing = [str(path) for path in paths if not path.exists() and find(str(path), INDICATORS)]
    files = [path for path in paths if str(path) not in trailing]
    if not files or not _words(indicators):
        raise click.UsageError("name at least one file or folder, and one indicator")
    chosen, rest = split_options([*_words(indicators), *trailing], _options(options))
    rest = ({"objectives": objectives} if objectives else {}) | rest
    request = Request(chosen, problem, rest, front, _words(columns), _words(maximize), one_run)
    runs = score_paths(files, request)
    rows = score_rows(runs, list(chosen), algorithm)
    for note in method_notes(runs):
        click.echo(note, err=True)
    csv.writer(sys.stdout, lineterminator="\n").writerows(rows)
