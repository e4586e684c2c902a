"""Summaries of a cell's runs, and the tests between cells."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gridbench.arrays import Floats


class Summary(NamedTuple):
    center: float
    spread: float | None
    """None for one run, and for infinite scores."""
    runs: int


def summarise(values: Floats, statistic: str) -> Summary:
    """Mean and sample standard deviation, or median and interquartile range."""
    values = np.sort(values)  # So that the order of the runs cannot move the last digit.
    finite = len(values) > 1 and bool(np.isfinite(values).all())
    if statistic == "median":
        quartiles = np.percentile(values, [25, 75]) if finite else None
        spread = None if quartiles is None else float(quartiles[1] - quartiles[0])
        return Summary(float(np.median(values)), spread, len(values))
    if not finite or values[0] == values[-1]:
        return Summary(
            sum(values.tolist()) if not finite else float(values[0]),
            0.0 if finite else None,
            len(values),
        )
    scale = 2.0 ** (math.frexp(np.abs(values).max())[1] - 1)  # Squares of huge scores overflow.
    scaled = values / scale
    return Summary(float(scaled.mean() * scale), float(scaled.std(ddof=1) * scale), len(values))


class Contrast(NamedTuple):
    p: float
    lower: bool
    """Whether the first sample tends to the lower values."""


def rank_sum(a: Floats, b: Floats) -> Contrast:
    """The two-sided Wilcoxon rank-sum, or Mann-Whitney U, test."""
    from scipy.stats import mannwhitneyu  # Slow to import, and many tables have no test.

    if min(a.min(), b.min()) == max(a.max(), b.max()):
        return Contrast(1.0, False)
    result = mannwhitneyu(a, b, alternative="two-sided")
    return Contrast(float(result.pvalue), bool(result.statistic < len(a) * len(b) / 2))


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm's step-down adjustment.

    >>> holm([0.01, 0.04, 0.03])
    [0.03, 0.06, 0.06]
    """
    p = np.asarray(p_values, dtype=float)
    order, adjusted = np.argsort(p, kind="stable"), np.empty(len(p))
    adjusted[order] = np.maximum.accumulate(p[order] * np.arange(len(p), 0, -1))
    return [float(value) for value in np.minimum(adjusted, 1)]


def friedman(losses: Floats) -> tuple[Floats, float | None]:
    """Each column's mean rank over the rows, 1 being the lowest loss, and the test's p-value."""
    from scipy.stats import friedmanchisquare, rankdata

    ranks = rankdata(losses, axis=1)
    testable = losses.shape[0] > 1 and losses.shape[1] > 2 and np.ptp(ranks) > 0
    return ranks.mean(axis=0), float(friedmanchisquare(*ranks.T).pvalue) if testable else None
