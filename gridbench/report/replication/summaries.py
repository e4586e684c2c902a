"""The tables of `gridbench compare`: cells, totals, agreement of orders, and claims."""

from collections import Counter, defaultdict
from collections.abc import Callable

import numpy as np

from gridbench.names import natural_key
from gridbench.report.replication.claims import LEVEL, examine, rows_of
from gridbench.report.replication.papers import papers, published_cells
from gridbench.report.replication.verdicts import VERDICTS, Comparison, compare_reading
from gridbench.report.tables.model import Table, plain_table
from gridbench.report.tables.notes import RECONSTRUCTION
from gridbench.storage.loading import Experiment

_RULE = (
    "agrees: the centres differ by at most the larger of three standard errors of the difference "
    "and 10% of the published value (2% for hypervolume)."
)


def _grouped(comparisons: list[Comparison], *keys: str) -> dict[tuple[str, ...], list[Comparison]]:
    groups = defaultdict(list)
    for one in comparisons:
        groups[tuple(one.cell[key] for key in keys)].append(one)
    return groups


def _pair(center: float | None, spread: float | None) -> str:
    return ("?" if center is None else f"{center:.4g}") + (
        "" if spread is None else f" ({spread:.2g})"
    )


def cell_tables(comparisons: list[Comparison]) -> list[Table]:
    tables = []
    for (paper,), own in _grouped(comparisons, "paper").items():
        keys = ["table", "problem", "objectives", "setting", "algorithm", "metric"]
        rows = [
            [
                *(one.cell[key] for key in keys),
                _pair(one.published, float(one.cell["spread"]) if one.cell["spread"] else None),
                _pair(one.measured.center, one.measured.spread),
                str(one.measured.runs),
                one.verdict,
            ]
            for one in sorted(own, key=lambda one: int(one.cell["table"]))
        ]
        headings = [*keys, "published", "measured", "runs", "verdict"]
        table = plain_table(paper, papers()[paper].citation, headings, rows, stub=len(keys))
        table.notes = _reasons(own)
        tables.append(table)
    return tables


def _reasons(comparisons: list[Comparison]) -> list[str]:
    counts = Counter(one.reason for one in comparisons if one.reason)
    return [f"not_comparable, {n} cell{'s' * (n > 1)}: {reason}." for reason, n in counts.items()]


def _totals(comparisons: list[Comparison], *keys: str) -> Table:
    def row(names: tuple[str, ...], own: list[Comparison]) -> list[str]:
        counts = Counter(one.verdict for one in own)
        return [*names, str(len(own)), *(str(counts[verdict]) for verdict in VERDICTS)]

    rows = [row(names, own) for names, own in _grouped(comparisons, *keys).items()]
    table = plain_table(
        f"by {keys[-1]}", "Verdicts", [*keys, "cells", *VERDICTS], rows, stub=len(keys)
    )
    table.footer = [("total", row((), comparisons))]
    if any(one.cell["algorithm"] == "grrmopso" for one in comparisons):
        table.notes.append(RECONSTRUCTION.format("grrmopso"))
    return table


def _best(row: list[Comparison], center: Callable[[Comparison], float]) -> set[str]:
    least = min(one.sign * center(one) for one in row)
    return {one.competitor for one in row if one.sign * center(one) == least}


def _orders(comparisons: list[Comparison]) -> tuple[Table, Table]:
    from scipy.stats import kendalltau

    by_row, by_table = [], defaultdict(list)
    for row in rows_of([one for one in comparisons if one.verdict != "not_comparable"]):
        theirs, ours = [one.published or 0 for one in row], [one.measured.center for one in row]
        if len(set(theirs)) > 1:
            tau = float(kendalltau(theirs, ours).statistic) if len(set(ours)) > 1 else 0.0
            best = (
                _best(row, lambda one: one.published or 0),
                _best(row, lambda one: one.measured.center),
            )
            by_table[row[0].row[:2]].append((tau, best[0] == best[1]))
            names = [" ".join(sorted(winners)) for winners in best]
            by_row.append([*row[0].row[:2], " ".join(row[0].row[2:]).strip(), f"{tau:.2f}", *names])
    rows = [
        [
            *name,
            str(len(own)),
            f"{np.mean([tau for tau, _ in own]):.2f}",
            str(sum(same for _, same in own)),
        ]
        for name, own in sorted(
            by_table.items(), key=lambda item: (list(papers()).index(item[0][0]), item[0])
        )
    ]
    caption = "Order within a row: Kendall's tau is 1 for the paper's order, -1 for the reverse"
    return (
        plain_table(
            "orders", caption, ["paper", "table", "rows", "mean tau", "same best"], rows, stub=2
        ),
        plain_table(
            "rows",
            caption,
            ["paper", "table", "row", "tau", "best in paper", "best here"],
            by_row,
            stub=3,
        ),
    )


def _claims(comparisons: list[Comparison]) -> Table:
    rows = []
    for (paper,), own in _grouped(comparisons, "paper").items():
        for claim in papers()[paper].claims:
            finding = examine(claim, own)
            # The paper's own count is of all its rows, so it is shown only beside all of them.
            whole = len(own) == len(published_cells(paper))
            stated = str(claim.stated) if whole and claim.stated is not None else ""
            if finding.contests:
                rows.append(
                    [paper, claim.text, str(finding.contests), stated, *map(str, finding[1:])]
                )
    headings = ["paper", "claim", "rows", "stated", "in its table", "here", "significantly"]
    table = plain_table("claims", "In how many rows each claim holds", headings, rows, stub=2)
    table.notes = [
        f"significantly: here, and by a rank-sum test at level {LEVEL} against each rival."
    ]
    return table


def reading_tables(experiments: list[Experiment]) -> list[Table]:
    """How near the specs that try other settings come. Nothing here counts as a replication."""
    counts: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for experiment in experiments:
        for one in sorted(compare_reading(experiment), key=lambda one: natural_key(one.ours)):
            counts[experiment.name, one.ours][one.verdict] += 1
    judged = VERDICTS[:3]
    rows = [
        [*name, *map(str, [sum(own[v] for v in judged), *(own[v] for v in judged)])]
        for name, own in counts.items()
    ]
    caption = "Settings that the papers do not state, against the published cells; no replication"
    headings = ["experiment", "reading", "cells", "near", "better", "worse"]
    table = plain_table("readings", caption, headings, rows, stub=2)
    table.notes = ["near: within the margin of `agrees`."]
    return [table] if rows else []


def detail_tables(comparisons: list[Comparison]) -> list[Table]:
    return [table for table in (*cell_tables(comparisons), _orders(comparisons)[1]) if table.rows]


def summary_tables(comparisons: list[Comparison]) -> list[Table]:
    if not comparisons:
        return []
    by_paper = _totals(comparisons, "paper")
    by_paper.notes = [_RULE, *_reasons(comparisons)]
    short = sum(one.measured.runs < papers()[one.cell["paper"]].runs for one in comparisons)
    if short:
        by_paper.notes.append(
            f"{short} cells have fewer runs than the paper's, and so a wider margin."
        )
    tables = (
        by_paper,
        _totals(comparisons, "paper", "algorithm"),
        _orders(comparisons)[0],
        _claims(comparisons),
    )
    return [table for table in tables if table.rows]
