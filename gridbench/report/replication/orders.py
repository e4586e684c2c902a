"""Whether our scores put the competitors of a row in the paper's order."""

from typing import NamedTuple

from gridbench.report.replication.verdicts import Comparison, rows_of


class Order(NamedTuple):
    tau: float
    """Kendall's: 1 for the paper's order, -1 for the reverse."""
    best_in_paper: list[str]
    best_here: list[str]


def _best(row: list[Comparison], centers: list[float]) -> list[str]:
    losses = [one.sign * center for one, center in zip(row, centers, strict=True)]
    best = (one for one, loss in zip(row, losses, strict=True) if loss == min(losses))
    return sorted({one.competitor for one in best})


def orders_of(comparisons: list[Comparison]) -> dict[tuple[str, ...], Order]:
    """By row, where the paper has an order."""
    from scipy.stats import kendalltau

    orders = {}
    for row in rows_of([one for one in comparisons if one.verdict != "not_comparable"]):
        theirs, ours = [one.published or 0 for one in row], [one.measured.center for one in row]
        if len(set(theirs)) > 1:
            tau = float(kendalltau(theirs, ours).statistic) if len(set(ours)) > 1 else 0.0
            orders[row[0].row] = Order(tau, _best(row, theirs), _best(row, ours))
    return orders
