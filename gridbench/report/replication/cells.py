"""Each published cell beside ours, as tables and as CSV."""

import csv
import io
from collections import Counter

from gridbench.messages import counted
from gridbench.report.replication.papers import papers
from gridbench.report.replication.stated_and_as_run import (
    ByProtocol,
    column_id,
    columns_of,
    grouped,
    paired,
    side_by_side,
    sides_of,
)
from gridbench.report.replication.verdicts import Comparison
from gridbench.report.tables.formats import spreadsheet_safe
from gridbench.report.tables.model import Table

COMPARE = "compare.csv"
_PLACE = ["table", "problem", "objectives", "setting", "algorithm", "metric"]
_OURS = ["measured_center", "measured_spread", "runs", "verdict"]


def compare_csv(comparisons: list[Comparison]) -> str:
    """Write a row for each cell. Runs as stated and as run get columns of their own."""
    sides, text = sides_of(comparisons), io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    beside = [column_id(side, heading) for side in list(sides)[1:] for heading in _OURS]
    writer.writerow([*comparisons[0].cell, *_OURS, *beside])
    for cell, pair in paired(sides):
        ours = ((*one.measured, one.verdict) if one else [""] * len(_OURS) for one in pair)
        writer.writerow([*map(spreadsheet_safe, cell.values()), *(v for own in ours for v in own)])
    return text.getvalue()


def _pair(center: float | None, spread: float | None) -> str:
    return ("?" if center is None else f"{center:.4g}") + (
        "" if spread is None else f" ({spread:.2g})"
    )


def _ours(one: Comparison | None) -> list[str]:
    if one is None:
        return ["", "", ""]
    return [_pair(one.measured.center, one.measured.spread), str(one.measured.runs), one.verdict]


def reasons(sides: ByProtocol) -> list[str]:
    """Say why the cells with no verdict have none."""
    counts = Counter((side, one.reason) for side in sides for one in sides[side] if one.reason)
    return [
        f"No verdict on {counted(n, 'cell')} {side}: {reason}."
        for (side, reason), n in counts.items()
    ]


def cell_tables(sides: ByProtocol) -> list[Table]:
    tables = []
    for paper, both in grouped(sides, lambda one: one.cell["paper"]).items():
        own = {side: comparisons for side, comparisons in both.items() if comparisons}
        rows = [
            [
                *(cell[key] for key in _PLACE),
                _pair(*(float(cell[key]) if cell[key] else None for key in ("center", "spread"))),
                *(text for one in pair for text in _ours(one)),
            ]
            for cell, pair in sorted(paired(own), key=lambda both: int(both[0]["table"]))
        ]
        columns = columns_of([*_PLACE, "published"], own, ["measured", "runs", "verdict"])
        # What is empty, or the same in every row, takes no column in print.
        hidden = [key for k, key in enumerate(_PLACE) if not any(row[k] for row in rows)]
        runs = {one.measured.runs for comparisons in own.values() for one in comparisons}
        notes = reasons(own)
        if len(runs) == 1:
            hidden.append("runs")
            notes.insert(0, f"Ours are from {counted(min(runs), 'run')} each.")
        table = side_by_side(paper, papers()[paper].citation, columns, rows, len(_PLACE), hidden)
        table.notes += notes
        tables.append(table)
    return tables
