"""Setting stored studies beside the papers that they repeat."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from gridbench.errors import InputError
from gridbench.report.replication.cells import COMPARE, compare_csv
from gridbench.report.replication.summaries import Replication, reading_tables
from gridbench.report.replication.verdicts import compare
from gridbench.report.tables.model import render_tables
from gridbench.storage.loading import open_results
from gridbench.study.tables import refresh


class ComparisonText(NamedTuple):
    text: str
    example: Path | None = None
    """If the text gives only the totals of many studies, the folder of one of them."""


def comparison_text(paths: Sequence[str], form: str, summary: bool) -> ComparisonText:
    """Write the comparison of the studies under `paths`, and refresh each one's compare.csv."""
    studies, comparisons, linked = open_results(paths), [], []
    for results in studies:
        own = compare(results)
        comparisons += own
        if own and results.folder:
            linked.append(results.folder)
            if not results.is_view:
                refresh({results.folder / COMPARE: compare_csv(own)})
    replication = Replication(comparisons)
    if comparisons and form == "csv" and not summary:
        return ComparisonText(compare_csv(comparisons))
    if form == "text" and not summary and len(paths) < 2 <= len(linked):
        return ComparisonText(render_tables(replication.headline()), linked[0])
    tables = [] if summary else replication.details()
    tables += [*replication.summary(), *reading_tables(studies)]
    if not tables:
        raise InputError(
            "nothing here repeats a published cell. A spec links its paper with `published:`"
        )
    return ComparisonText(render_tables(tables, form))
