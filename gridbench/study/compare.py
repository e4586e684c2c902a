"""Setting stored studies beside the papers that they repeat."""

import shlex
from collections.abc import Sequence

from gridbench.errors import InputError
from gridbench.report.replication.cells import COMPARE, compare_csv
from gridbench.report.replication.summaries import Replication, reading_tables
from gridbench.report.replication.verdicts import compare
from gridbench.report.tables.model import render_tables
from gridbench.storage.loading import open_results
from gridbench.study.tables import refresh


def _how_to_see_more(paths: Sequence[str], study: str) -> str:
    command = shlex.join(["gridbench", "compare", *paths])
    return (
        f"\nBy algorithm and by table: {command} --summary\n"
        f"Each cell of some studies: gridbench compare {shlex.quote(study)} ...\n"
        f"Each cell of them all:     {command} --format csv\n"
    )


def comparison_text(paths: Sequence[str], form: str, summary: bool) -> str:
    """Write the comparison of the studies under `paths`, and refresh each one's compare.csv."""
    studies, comparisons, linked = open_results(paths), [], []
    for results in studies:
        own = compare(results)
        comparisons += own
        if own and results.folder:
            linked.append(results.folder)
            refresh({results.folder / COMPARE: compare_csv(own)})
    replication = Replication(comparisons)
    if comparisons and form == "csv" and not summary:
        return compare_csv(comparisons)
    if form == "text" and not summary and len(paths) < 2 <= len(linked):
        return render_tables(replication.headline()) + _how_to_see_more(paths, str(linked[0]))
    tables = [] if summary else replication.details()
    tables += [*replication.summary(), *reading_tables(studies)]
    if not tables:
        raise InputError(
            "nothing here repeats a published cell. A spec links its paper with `published:`"
        )
    return render_tables(tables, form)
