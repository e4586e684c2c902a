"""The tables of `gridbench compare`: totals, agreement of orders, and claims."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import cached_property

import numpy as np

from gridbench.messages import counted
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
    "Our score agrees if it is within 10% of the published one (2% for hypervolume), or within "
    "three standard errors of their difference."
)
_AS_RUN = (
    '"As stated" follows the paper\'s text. "As run" has the settings that its authors evidently '
    "used, which were chosen to fit the published tables. Both count the same cells, so do not add "
    "them."
)
_ORDER = "Do our scores put the algorithms of a row in the paper's order?"
_SAME_ORDER = "pairs in order"
_TAU = "tau is Kendall's: 1 for the paper's order, -1 for the reverse."


def _counts(sides: ByProtocol, headings: list[str]) -> list[str]:
    counts = [
        Counter(one.verdict for one in own) | Counter(cells=len(own)) for own in sides.values()
    ]
    return [str(count[heading]) if count else "" for count in counts for heading in headings]


def _counted_apart(sides: ByProtocol) -> list[ByProtocol]:
    """Split the papers on grid methods from the others, so that no total mixes them."""
    groups = grouped(sides, lambda one: papers()[one.cell["paper"]].on_a_grid)
    in_order = (groups[on_a_grid] for on_a_grid in sorted(groups, reverse=True))
    return [{side: own for side, own in group.items() if own} for group in in_order]


def _totals(sides: ByProtocol, keys: list[str], csv_only: list[str]) -> Table:
    headings, groups = ["cells", *VERDICTS], grouped(sides, lambda c: tuple(map(c.cell.get, keys)))
    rows = [[*map(str, names), *_counts(own, headings)] for names, own in groups.items()]
    columns, name = columns_of(keys, sides, headings), f"by {keys[-1]}"
    if not papers()[rows[0][0]].on_a_grid:
        name += ", for methods with no grid"
    table = side_by_side(name, f"Verdicts {name}", columns, rows, len(keys), csv_only)
    assert table.in_ids
    table.footer = [("total", _counts(sides, [h for h in headings if h not in csv_only]))]
    table.in_ids.footer = [("total", _counts(sides, headings))]
    return table


def _by_paper(sides: ByProtocol, with_rule: bool) -> Table:
    table = _totals(sides, ["paper"], csv_only=["cells"])
    every = [one for own in sides.values() for one in own]
    if with_rule:
        table.notes.append(_RULE)
    if AS_RUN in sides:
        table.notes.append(_AS_RUN)
    table.notes += reasons(sides)
    if short := sum(one.measured.runs < papers()[one.cell["paper"]].runs for one in every):
        table.notes.append(
            f"Fewer runs than the paper's widen the margin of {counted(short, 'cell')}."
        )
    rebuilt = dict.fromkeys(one.cell["algorithm"] for one in every if one.reconstruction)
    table.notes += [RECONSTRUCTION.format(in_print(name)) for name in rebuilt]
    return table


def _held(finding: Finding, rows: int) -> list[str]:
    if not finding.contests:
        return ["", ""]
    out_of = "" if finding.contests == rows else f" of {finding.contests}"
    return [f"{finding.here}{out_of}", str(finding.significantly)]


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
            held = (text for finding in findings for text in _held(finding, rows))
            printed.append([in_print(claim.text), *shared, *held])
    caption, tested = "In how many rows each claim holds", f"by a rank-sum test at level {LEVEL}"
    columns = [("", "claim"), ("", "rows"), ("the paper's", "text"), ("the paper's", "table")]
    columns += columns_of([], sides, ["ours", "significant"])
    table = side_by_side("claims", caption, columns, printed, stub=1)
    table.notes = [f"Significance is {tested} against each rival."]
    shared = ["paper", "claim", "rows", "stated", "in its table"]
    columns = columns_of(shared, sides, ["here", "significantly"])
    table.in_ids = side_by_side("claims", caption, columns, in_ids, stub=2).in_ids
    assert table.in_ids
    table.in_ids.notes = [f"significantly: here, and {tested} against each rival."]
    return table


def _agreement(rows: Iterable[Order | None]) -> list[str]:
    orders = list(filter(None, rows))
    if not orders:
        return [""] * 4
    same = sum(order.best_in_paper == order.best_here for order in orders)
    tau, kept = np.mean([(order.tau, order.kept) for order in orders], axis=0)
    return [str(len(orders)), f"{tau:.2f}", f"{kept:.0%}", str(same)]


def _order_table(
    name: str, columns: list[tuple[str, str]], rows: list[list[str]], stub: int
) -> Table:
    """People read a share of pairs, and programs read Kendall's tau."""
    table = side_by_side(name, _ORDER, columns, rows, stub, ["tau", "mean tau"], [_SAME_ORDER])
    assert table.in_ids
    table.in_ids.notes = [_TAU]
    return table


class Replication:
    """The tables for some comparisons. Verdicts as stated and as run are never added up."""

    def __init__(self, comparisons: list[Comparison]) -> None:
        names = list(papers())
        self._sides = sides_of(sorted(comparisons, key=lambda c: names.index(c.cell["paper"])))

    @cached_property
    def _orders(self) -> dict[tuple[str, ...], list[Order | None]]:
        """Each row's order under each protocol."""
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
        headings = ["rows", "mean tau", _SAME_ORDER, "same best"]
        return _order_table(
            "orders", columns_of(["paper", "table"], self._sides, headings), rows, 2
        )

    def _orders_by_row(self) -> Table:
        rows = []
        for row, orders in self._orders.items():
            in_paper = next(filter(None, orders)).best_in_paper
            rows.append([*row[:2], " ".join(row[2:]).strip(), " ".join(in_paper)])
            for order in orders:
                if order:
                    rows[-1] += [f"{order.tau:.2f}", f"{order.kept:.0%}", " ".join(order.best_here)]
                else:
                    rows[-1] += ["", "", ""]
        shared = ["paper", "table", "row", "best in paper"]
        columns = columns_of(shared, self._sides, ["tau", _SAME_ORDER, "best here"])
        return _order_table("rows", columns, rows, stub=3)

    def headline(self) -> list[Table]:
        """Make the verdicts by paper, and the claims."""
        groups = enumerate(_counted_apart(self._sides))
        tables = [*(_by_paper(own, number == 0) for number, own in groups), _claims(self._sides)]
        return [table for table in tables if table.rows]

    def summary(self) -> list[Table]:
        """Make the `headline`, with the verdicts by algorithm and the orders by table."""
        tables: list[Table] = []
        for own in _counted_apart(self._sides):
            by_algorithm = _totals(own, ["paper", "algorithm"], ["cells", "not_comparable"])
            tables += [_by_paper(own, with_rule=not tables), by_algorithm]
        tables += [self._orders_by_table(), _claims(self._sides)]
        return [table for table in tables if table.rows]

    def details(self) -> list[Table]:
        """Make the tables of single cells and single rows."""
        return [t for t in (*cell_tables(self._sides), self._orders_by_row()) if t.rows]


def reading_tables(studies: list[Results]) -> list[Table]:
    """Count how near the studies of other readings come. None counts as a replication."""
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
    table.notes = table.in_ids.notes = [
        "A score is near if it is within the margin in which a replication agrees."
    ]
    return [table] if rows else []
