"""Summaries of a cell's runs, and the tests between cells."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from gridbench.arrays import Floats


class Summary(NamedTuple):
    center: float
    spread: float | None
    """None for one run, and for infinite scores."""
    runs: int


def summarise(values: Floats, statistic: str) -> Summary:
    """Return the mean and sample standard deviation, or the median and interquartile range."""
    values = np.sort(values)  # So that the order of the runs cannot move the last digit.
    finite = len(values) > 1 and bool(np.isfinite(values).all())
    if statistic == "median":
        quartiles = np.percentile(values, [25, 75]) if finite else None
        spread = None if quartiles is None else float(quartiles[1] - quartiles[0])
        return Summary(float(np.median(values)), spread, len(values))
    if not finite:  # The sum of one run, or with an infinite one, is also the mean.
        return Summary(sum(values.tolist()), None, len(values))
    if values[0] == values[-1]:
        return Summary(float(values[0]), 0.0, len(values))
    scale = 2.0 ** (math.frexp(np.abs(values).max())[1] - 1)  # Squares of huge scores overflow.
    scaled = values / scale
    return Summary(float(scaled.mean() * scale), float(scaled.std(ddof=1) * scale), len(values))


class Contrast(NamedTuple):
    p: float
    lower: bool
    """Whether the first sample tends to the lower values."""


def is_exact(a: Floats, b: Floats) -> bool:
    """Tell whether `rank_sum` counts permutations for these samples."""
    return min(len(a), len(b)) <= 8 and max(len(a), len(b)) <= 200


def rank_sum(a: Floats, b: Floats) -> Contrast:
    """Make the two-sided Wilcoxon rank-sum, or Mann-Whitney U, test.

    Small samples get the exact p-value, with ties or without. Others get the normal
    approximation, corrected for ties and for continuity.

    >>> rank_sum(np.zeros(3), np.ones(3))
    Contrast(p=0.1, lower=True)
    """
    if min(a.min(), b.min()) == max(a.max(), b.max()):
        return Contrast(1.0, False)
    if is_exact(a, b):
        return _by_permutations(a, b)
    from scipy.stats import mannwhitneyu  # Slow to import, and many tables have no test.

    result = mannwhitneyu(a, b, method="asymptotic")
    return Contrast(float(result.pvalue), bool(result.statistic < len(a) * len(b) / 2))


@cache
def smallest_p(runs: int, other_runs: int) -> float:
    """Return the lowest p-value that `rank_sum` can give for samples of these sizes.

    >>> smallest_p(3, 3)
    0.1
    """
    return rank_sum(np.zeros(runs), np.ones(other_runs)).p


def _by_permutations(a: Floats, b: Floats) -> Contrast:
    """Find the exact p-value by counting permutations.

    SciPy lists each one where samples are tied, which takes seconds for one test.
    """
    _, places, ties = np.unique(np.concatenate([a, b]), return_inverse=True, return_counts=True)
    ranks = (2 * ties.cumsum() - ties + 1)[places]  # Doubled, so that shared ranks are whole.
    smaller = min(ranks[: len(a)], ranks[len(a) :], key=len)
    # ways[k, s] counts the choices of k runs whose ranks sum to s.
    ways = np.zeros((len(smaller) + 1, len(smaller) * ranks.max() + 1))
    ways[0, 0] = 1
    for rank in ranks:
        ways[1:, rank:] = ways[1:, rank:] + ways[:-1, :-rank]
    sums, seen = ways[-1], smaller.sum()
    tail = min(sums[: seen + 1].sum(), sums[seen:].sum()) / sums.sum()
    return Contrast(min(1.0, float(2 * tail)), bool(ranks[: len(a)].mean() < ranks.mean()))


def holm(p_values: Sequence[float]) -> list[float]:
    """Adjust the p-values of several tests by Holm's step-down method.

    >>> holm([0.01, 0.04, 0.03])
    [0.03, 0.06, 0.06]
    """
    p = np.asarray(p_values, dtype=float)
    order, adjusted = np.argsort(p, kind="stable"), np.empty(len(p))
    adjusted[order] = np.maximum.accumulate(p[order] * np.arange(len(p), 0, -1))
    return [float(value) for value in np.minimum(adjusted, 1)]


def friedman(losses: Sequence[Sequence[Any]] | Floats) -> tuple[Floats, float | None]:
    """Return each column's mean rank over the rows, and the p-value of Friedman's test.

    A loss is anything that can be sorted. The lowest of a row has rank 1, and equal ones share
    their ranks. There is no p-value for one row, for two columns, or if all tie.

    >>> friedman([[(0, 9.0), (1, 2.0)], [(0, 5.0), (0, 5.0)]])
    (array([1.25, 1.75]), None)
    """
    from scipy.special import chdtrc  # scipy.stats takes a second to import.

    ranks = np.empty((len(losses), len(losses[0])))
    for number, row in enumerate(losses):
        ordered = sorted(row)
        ranks[number] = [(bisect_left(ordered, x) + bisect_right(ordered, x) + 1) / 2 for x in row]
    rows, columns = ranks.shape
    if rows < 2 or columns < 3 or not np.ptp(ranks):
        return ranks.mean(axis=0), None
    centred = ranks - (columns + 1) / 2  # This form of the statistic corrects for ties.
    statistic = (columns - 1) * (centred.sum(axis=0) ** 2).sum() / (centred**2).sum()
    return ranks.mean(axis=0), float(chdtrc(columns - 1, statistic))
