"""`gridbench compare`."""

import shlex
from collections.abc import Sequence

import click

from gridbench.errors import InputError
from gridbench.report.replication.cells import COMPARE, compare_csv
from gridbench.report.replication.summaries import Replication, reading_tables
from gridbench.report.replication.verdicts import compare
from gridbench.storage.loading import open_results
from gridbench.study.tables import echo_tables, refresh


def _how_to_see_more(paths: Sequence[str], study: str) -> str:
    command = shlex.join(["gridbench", "compare", *paths])
    return (
        f"\nBy algorithm and by table: {command} --summary\n"
        f"Each cell of some studies: gridbench compare {shlex.quote(study)} ...\n"
        f"Each cell of them all:     {command} --format csv"
    )


def print_comparison(paths: Sequence[str], form: str, summary: bool) -> None:
    studies, comparisons, linked = open_results(paths), [], []
    for results in studies:
        own = compare(results)
        comparisons += own
        if own and results.folder:
            linked.append(results.folder)
            refresh({results.folder / COMPARE: compare_csv(own)})
    replication = Replication(comparisons)
    if comparisons and form == "csv" and not summary:
        click.echo(compare_csv(comparisons), nl=False)
    elif form == "text" and not summary and len(paths) < 2 <= len(linked):
        echo_tables(replication.headline(), form)
        click.echo(_how_to_see_more(paths, str(linked[0])))
    else:
        tables = [] if summary else replication.details()
        tables += [*replication.summary(), *reading_tables(studies)]
        if not tables:
            raise InputError(
                "nothing here repeats a published cell. A spec links its paper with `published:`"
            )
        echo_tables(tables, form)
