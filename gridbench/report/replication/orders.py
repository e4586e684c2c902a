"""Whether our scores put the competitors of a row in the paper's order."""

from itertools import combinations
from typing import NamedTuple

from gridbench.report.replication.verdicts import Comparison, rows_of


class Order(NamedTuple):
    tau: float
    """Kendall's tau: 1 for the paper's order, -1 for the reverse."""
    kept: float
    """Of the pairs that the paper puts in an order, the share that we put in the same."""
    best_in_paper: list[str]
    best_here: list[str]


def _best(row: list[Comparison], centers: list[float]) -> list[str]:
    losses = [one.sign * center for one, center in zip(row, centers, strict=True)]
    best = (one for one, loss in zip(row, losses, strict=True) if loss == min(losses))
    return sorted({one.competitor for one in best})


def _share_kept(theirs: list[float], ours: list[float]) -> float:
    pairs = [(a, b) for a, b in combinations(range(len(theirs)), 2) if theirs[a] != theirs[b]]
    return sum((theirs[a] - theirs[b]) * (ours[a] - ours[b]) > 0 for a, b in pairs) / len(pairs)


def orders_of(comparisons: list[Comparison]) -> dict[tuple[str, ...], Order]:
    """Compare the orders in each row in which the paper's scores are not all equal."""
    from scipy.stats import kendalltau

    orders = {}
    for row in rows_of([one for one in comparisons if one.verdict != "not_comparable"]):
        theirs, ours = [one.published or 0 for one in row], [one.measured.center for one in row]
        if len(set(theirs)) > 1:
            tau = float(kendalltau(theirs, ours).statistic) if len(set(ours)) > 1 else 0.0
            orders[row[0].row] = Order(
                tau, _share_kept(theirs, ours), _best(row, theirs), _best(row, ours)
            )
    return orders
