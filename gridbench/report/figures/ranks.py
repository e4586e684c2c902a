"""The critical-difference diagram.

Demšar, Statistical comparisons of classifiers over multiple data sets, JMLR 7, 2006.
"""

import math
from collections.abc import Sequence
from functools import cache

import numpy as np

from gridbench.arrays import Floats
from gridbench.report.figures.model import Axis, Dots, Drawing, Label, Lines, Mark, Panel
from gridbench.report.figures.series import Series
from gridbench.report.statistics import friedman

_BLACK = "#000000"
_BAR_STEP = 0.45
"""In rows of text."""


@cache
def critical_difference(competitors: int, instances: int, level: float) -> float:
    """The gap in mean rank that Nemenyi's test finds significant."""
    from scipy.stats import studentized_range

    q = studentized_range.ppf(1 - level, competitors, math.inf) / math.sqrt(2)
    return float(q * math.sqrt(competitors * (competitors + 1) / (6 * instances)))


def alike(ranks: Floats, gap: float) -> list[tuple[int, int]]:
    """The first and last of each longest stretch of sorted ranks that is shorter than the gap.

    >>> alike(np.array([1.0, 1.5, 2.2, 4.0]), gap=1)
    [(0, 1), (1, 2)]
    """
    lasts = (np.searchsorted(ranks, ranks + gap) - 1).tolist()
    return [(i, last) for i, last in enumerate(lasts) if i < last and last not in lasts[:i]]


def _panel(series: Sequence[Series], ranks: Floats, gap: float, differ: bool, label: str) -> Panel:
    """The better half is named on the left, and the worse on the right."""
    count, order = len(series), np.argsort(ranks, kind="stable")
    ranks, half = ranks[order], math.ceil(count / 2)
    groups = alike(ranks, gap if differ else math.inf)
    first_row = _BAR_STEP * len(groups) + 1
    margin = min(0.04 * count, 0.9)
    ends = 1 - margin, count + margin
    names: tuple[dict[float, str], dict[float, str]] = {}, {}
    marks: list[Mark] = []
    for place, (index, rank) in enumerate(zip(order, ranks, strict=True)):
        one, side = series[index], int(place >= half)
        row = first_row + (count - 1 - place if side else place)
        names[side][row] = f"{one.name} ({rank:.2f})"
        marks.append(
            Lines(np.array([[[rank, 0], [rank, row], [ends[side], row]]]), one.style.colour)
        )
        marks.append(Dots(np.array([[rank, row]]), one.style, 4))
    for number, (first, last) in enumerate(groups, 1):
        height, overhang = _BAR_STEP * number, 0.012 * count
        bar = [[ranks[first] - overhang, height], [ranks[last] + overhang, height]]
        marks.append(Lines(np.array([bar]), _BLACK, 2))
    foot = first_row + half + 0.9
    marks.append(Label(np.array([1, foot - 0.5]), f"CD = {gap:.2f}"))
    if gap <= count - 1:
        stops = [[[x, foot - 0.2], [x, foot + 0.2]] for x in (1, 1 + gap)]
        marks.append(Lines(np.array([[[1, foot], [1 + gap, foot]], *stops]), _BLACK))
    axes = Axis(label, whole=True, limits=ends), Axis(limits=(foot + 0.4, 0))
    return Panel("", marks, axes, rows=names[0], right_rows=names[1])


def diagram(
    name: str,
    indicator: str,
    statistic: str,
    series: Sequence[Series],
    losses: Floats,
    level: float,
) -> Drawing:
    """`losses` has a row for each instance and a column for each of `series`."""
    ranks, p = friedman(losses)
    gap = critical_difference(len(series), len(losses), level)
    differ = p is None or p < level
    test = "" if p is None else f" (Friedman test, p = {p:.2g})"
    caption = f"Mean rank by {statistic} {indicator} on {len(losses)} instances; 1 is best{test}."
    bars = (
        "A bar joins algorithms that are closer than the critical difference (CD) of Nemenyi's "
        f"test at level {level:g}."
        if differ
        else f"The test finds no difference at level {level:g}, so one bar joins all algorithms. "
        "CD is the critical difference of Nemenyi's test."
    )
    panel = _panel(series, ranks, gap, differ, f"mean rank by {indicator}")
    return Drawing(name, caption, [panel]).remarking(bars)
