"""The tables of `gridbench compare`: totals, agreement of orders, and claims."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import cached_property

import numpy as np

from gridbench.names import natural_key
from gridbench.report.replication.cells import cell_tables, reasons
from gridbench.report.replication.claims import LEVEL, Finding, examine
from gridbench.report.replication.orders import Order, orders_of
from gridbench.report.replication.papers import papers, published_cells
from gridbench.report.replication.stated_and_as_run import (
    AS_RUN,
    ByProtocol,
    columns_of,
    grouped,
    in_print,
    side_by_side,
    sides_of,
)
from gridbench.report.replication.verdicts import VERDICTS, Comparison, compare_reading
from gridbench.report.tables.model import Table, plain_table
from gridbench.report.tables.notes import RECONSTRUCTION
from gridbench.storage.results import Results

_RULE = (
    "agrees: the centres differ by at most the larger of three standard errors of the difference "
    "and 10% of the published value (2% for hypervolume). n/c: not comparable."
)
_AS_RUN = (
    "as run: with the settings that the authors evidently used, which were chosen to fit the "
    "published tables. These are the same cells as those as stated, so do not add the two."
)
_ORDER = "Order within a row: Kendall's tau is 1 for the paper's order, -1 for the reverse"


def _counts(sides: ByProtocol, headings: list[str]) -> list[str]:
    counts = [
        Counter(one.verdict for one in own) | Counter(cells=len(own)) for own in sides.values()
    ]
    return [str(count[heading]) if count else "" for count in counts for heading in headings]


def _totals(sides: ByProtocol, keys: list[str], csv_only: list[str]) -> Table:
    headings, groups = ["cells", *VERDICTS], grouped(sides, lambda c: tuple(map(c.cell.get, keys)))
    rows = [[*map(str, names), *_counts(own, headings)] for names, own in groups.items()]
    columns, caption = columns_of(keys, sides, headings), f"Verdicts by {keys[-1]}"
    table = side_by_side(f"by {keys[-1]}", caption, columns, rows, len(keys), csv_only)
    assert table.in_ids
    table.footer = [("total", _counts(sides, [h for h in headings if h not in csv_only]))]
    table.in_ids.footer = [("total", _counts(sides, headings))]
    return table


def _by_paper(sides: ByProtocol) -> Table:
    table = _totals(sides, ["paper"], csv_only=["cells"])
    every = [one for own in sides.values() for one in own]
    table.notes += [_RULE, *[_AS_RUN] * (AS_RUN in sides), *reasons(sides)]
    if short := sum(one.measured.runs < papers()[one.cell["paper"]].runs for one in every):
        table.notes.append(
            f"{short} cells have fewer runs than the paper's, and so a wider margin."
        )
    rebuilt = dict.fromkeys(one.cell["algorithm"] for one in every if one.reconstruction)
    table.notes += [RECONSTRUCTION.format(in_print(name)) for name in rebuilt]
    return table


def _held(finding: Finding, rows: int) -> str:
    out_of = f" of {finding.contests}" * (finding.contests != rows)
    return f"{finding.here}{out_of} ({finding.significantly})" if finding.contests else ""


def _claims(sides: ByProtocol) -> Table:
    in_ids, printed = [], []
    for paper, own in grouped(sides, lambda one: one.cell["paper"]).items():
        # The paper's own count is of all its rows, so it is shown only beside all of them.
        whole = len(published_cells(paper)) in map(len, own.values())
        for claim in papers()[paper].claims:
            findings = [examine(claim, comparisons) for comparisons in own.values()]
            rows, in_paper = max(findings)[:2]
            if not rows:
                continue
            stated = str(claim.stated) if whole and claim.stated is not None else ""
            shared = [str(rows), stated, str(in_paper)]
            counts = (str(n) if found.contests else "" for found in findings for n in found[2:])
            in_ids.append([paper, claim.text, *shared, *counts])
            printed.append([in_print(claim.text), *shared, *(_held(f, rows) for f in findings)])
    shared = ["paper", "claim", "rows", "stated", "in its table"]
    columns = columns_of(shared, sides, ["here", "significantly"])
    caption = "In how many rows each claim holds"
    table = plain_table("claims", caption, ["claim", "rows", "says", "shows", *sides], printed)
    table.in_ids = side_by_side("claims", caption, columns, in_ids, stub=2).in_ids
    assert table.in_ids
    tested = f"by a rank-sum test at level {LEVEL} against each rival"
    table.in_ids.notes = [f"significantly: here, and {tested}."]
    table.notes = [
        "says: the count in the paper's text. shows: that in its table. "
        f"In brackets: the rows in which it also holds {tested}."
    ]
    return table


def _agreement(rows: Iterable[Order | None]) -> list[str]:
    orders = list(filter(None, rows))
    if not orders:
        return ["", "", ""]
    same = sum(order.best_in_paper == order.best_here for order in orders)
    return [str(len(orders)), f"{np.mean([order.tau for order in orders]):.2f}", str(same)]


class Replication:
    """The tables for some comparisons. Verdicts as stated and as run are never added up."""

    def __init__(self, comparisons: list[Comparison]) -> None:
        names = list(papers())
        self._sides = sides_of(sorted(comparisons, key=lambda c: names.index(c.cell["paper"])))

    @cached_property
    def _orders(self) -> dict[tuple[str, ...], list[Order | None]]:
        """By row, the order on each side."""
        sides = [orders_of(own) for own in self._sides.values()]
        rows = dict.fromkeys(row for orders in sides for row in orders)
        return {row: [orders.get(row) for orders in sides] for row in rows}

    def _orders_by_table(self) -> Table:
        tables, rows = defaultdict(list), []
        for row, orders in self._orders.items():
            tables[row[0], row[1]].append(orders)
        for paper, table in sorted(tables, key=lambda name: (list(papers()).index(name[0]), name)):
            sides = zip(*tables[paper, table], strict=True)
            rows.append([paper, table, *(text for side in sides for text in _agreement(side))])
        columns = columns_of(["paper", "table"], self._sides, ["rows", "mean tau", "same best"])
        return side_by_side("orders", _ORDER, columns, rows, stub=2)

    def _orders_by_row(self) -> Table:
        rows = []
        for row, orders in self._orders.items():
            in_paper = next(filter(None, orders)).best_in_paper
            rows.append([*row[:2], " ".join(row[2:]).strip(), " ".join(in_paper)])
            for order in orders:
                rows[-1] += [f"{order.tau:.2f}", " ".join(order.best_here)] if order else ["", ""]
        shared = ["paper", "table", "row", "best in paper"]
        columns = columns_of(shared, self._sides, ["tau", "best here"])
        return side_by_side("rows", _ORDER, columns, rows, stub=3)

    def headline(self) -> list[Table]:
        tables = [_by_paper(self._sides), _claims(self._sides)] if self._sides else []
        return [table for table in tables if table.rows]

    def summary(self) -> list[Table]:
        if not self._sides:
            return []
        by_paper, *claims = self.headline()
        by_algorithm = _totals(self._sides, ["paper", "algorithm"], ["cells", "not_comparable"])
        tables = by_paper, by_algorithm, self._orders_by_table(), *claims
        return [table for table in tables if table.rows]

    def details(self) -> list[Table]:
        return [t for t in (*cell_tables(self._sides), self._orders_by_row()) if t.rows]


def reading_tables(studies: list[Results]) -> list[Table]:
    """How near the specs that try other settings come. Nothing here counts as a replication."""
    counts: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for results in studies:
        for one in sorted(compare_reading(results), key=lambda one: natural_key(one.ours)):
            counts[results.name, one.ours][one.verdict] += 1
    judged = VERDICTS[:3]
    rows = [
        [*name, *map(str, [sum(own[v] for v in judged), *(own[v] for v in judged)])]
        for name, own in counts.items()
    ]
    caption = "Settings that the papers do not state, against the published cells; no replication"
    headings = ["cells", "near", "better", "worse"]
    printed = [[study, in_print(ours), *rest] for study, ours, *rest in rows]
    table = plain_table("readings", caption, ["study", "settings", *headings], printed, stub=2)
    table.in_ids = plain_table("readings", caption, ["results", "reading", *headings], rows, 2)
    table.notes = table.in_ids.notes = ["near: within the margin of `agrees`."]
    return [table] if rows else []
