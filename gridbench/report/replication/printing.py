"""`gridbench compare`."""

from collections.abc import Sequence

import click

from gridbench.errors import InputError
from gridbench.report.replication.summaries import detail_tables, reading_tables, summary_tables
from gridbench.report.replication.verdicts import COMPARE, compare, compare_csv
from gridbench.report.tables.printing import echo_tables, refresh
from gridbench.storage.loading import open_experiments


def print_comparison(paths: Sequence[str], form: str, summary: bool) -> None:
    experiments, comparisons = open_experiments(paths), []
    for experiment in experiments:
        own = compare(experiment)
        comparisons += own
        if own and experiment.folder:
            refresh({experiment.folder / COMPARE: compare_csv(own)})
    if comparisons and form == "csv" and not summary:
        click.echo(compare_csv(comparisons), nl=False)
        return
    tables = [] if summary else detail_tables(comparisons)
    tables += [*summary_tables(comparisons), *reading_tables(experiments)]
    if not tables:
        raise InputError(
            "nothing here repeats a published cell. A spec links its paper with `published:`"
        )
    echo_tables(tables, form)
