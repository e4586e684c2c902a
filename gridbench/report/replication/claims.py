"""Testing what the papers say about their tables, on their numbers and on ours."""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

from gridbench.report.replication.papers import Claim
from gridbench.report.replication.verdicts import Comparison, rows_of
from gridbench.report.statistics import rank_sum

LEVEL = 0.05

Contest = tuple[list[Comparison], list[Comparison]]
"""The claimed winners and their rivals."""


class Finding(NamedTuple):
    """How many contests a claim is about, and in how many of them it holds."""

    contests: int
    in_paper: int
    here: int
    significantly: int


def _concerns(claim: Claim, cell: dict[str, str]) -> bool:
    return (
        int(cell["table"]) in (claim.tables or [int(cell["table"])])
        and cell["problem"] in (claim.problems or [cell["problem"]])
        and claim.metric in (None, cell["metric"])
        and claim.objectives in (None, int(cell["objectives"]))
    )


def _contests(claim: Claim, comparisons: list[Comparison]) -> Iterator[Contest]:
    """Yield a claim's contests, where all who take part ran as the paper's protocol says."""
    for row in rows_of(
        [one for one in comparisons if _concerns(claim, one.cell) and not one.departs]
    ):
        ours = {one.competitor: one for one in row}
        rivals = claim.rivals or [name for name in row[0].field if name not in claim.winners]
        pairs = [([later], [earlier]) for earlier, later in pairwise(claim.chain)]
        for winners, losers in pairs or [(claim.winners, rivals)]:
            if ours.keys() >= {*winners, *losers}:
                yield [ours[name] for name in winners], [ours[name] for name in losers]


def examine(claim: Claim, comparisons: list[Comparison]) -> Finding:
    """Count where a claim holds: in the paper's table, in ours, and significantly in ours."""
    direction = -1 if claim.worst else 1

    def by_published(a: Comparison, b: Comparison) -> bool:
        if a.published is None or b.published is None:
            return a.published is not None
        return direction * a.sign * (a.published - b.published) < 0

    def by_measured(a: Comparison, b: Comparison) -> bool:
        return direction * a.sign * (a.measured.center - b.measured.center) < 0

    def significantly(a: Comparison, b: Comparison) -> bool:
        contrast = rank_sum(direction * a.sign * a.values, direction * a.sign * b.values)
        return by_measured(a, b) and contrast.lower and contrast.p < LEVEL

    def count(beats: Callable[[Comparison, Comparison], bool]) -> int:
        return sum(
            any(all(beats(a, b) for b in rivals) for a in winners) for winners, rivals in contests
        )

    contests = list(_contests(claim, comparisons))
    return Finding(len(contests), count(by_published), count(by_measured), count(significantly))
