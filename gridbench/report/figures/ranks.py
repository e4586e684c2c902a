"""The critical-difference diagram.

Demšar, Statistical comparisons of classifiers over multiple data sets, JMLR 7, 2006.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gridbench.arrays import Floats
from gridbench.messages import counted
from gridbench.report.figures.model import BLACK, Axis, Dots, Drawing, Labels, Lines, Mark, Panel
from gridbench.report.figures.series import Series, grouped, objectives_sentence
from gridbench.report.printed_names import indicator_name
from gridbench.report.scores import Scores, Standing
from gridbench.report.statistics import friedman
from gridbench.setup_id import SetupId
from gridbench.spec.table_options import Layout

_BAR_STEP = 0.45
"""The distance between two bars, in rows of text."""


def critical_difference(competitors: int, instances: int, level: float) -> float:
    """Return the gap in mean rank that Nemenyi's test finds significant.

    It rests on a quantile of the range of normal variables, which is found here by bisection:
    scipy.stats has it as `studentized_range`, but takes a second to import.
    """
    from scipy.special import ndtr

    z, step = np.linspace(-8, 8, 321, retstep=True)
    weights = competitors * step * np.exp(-z * z / 2) / math.sqrt(2 * math.pi)
    low, high = 0.0, 16.0
    for _ in range(45):
        q = (low + high) / 2
        share_below = (weights * (ndtr(z) - ndtr(z - q)) ** (competitors - 1)).sum()
        low, high = (q, high) if share_below < 1 - level else (low, q)
    return q * math.sqrt(competitors * (competitors + 1) / (12 * instances))


def alike(ranks: Floats, gap: float) -> list[tuple[int, int]]:
    """Find the longest stretches of sorted ranks that are shorter than the gap, by their ends.

    >>> alike(np.array([1.0, 1.5, 2.2, 4.0]), gap=1)
    [(0, 1), (1, 2)]
    """
    lasts = (np.searchsorted(ranks, ranks + gap) - 1).tolist()
    return [(i, last) for i, last in enumerate(lasts) if i < last and last not in lasts[:i]]


def _panel(series: Sequence[Series], ranks: Floats, gap: float, differ: bool, label: str) -> Panel:
    """Hang each competitor from its rank. The better half is named on the left."""
    count, order = len(series), np.argsort(ranks, kind="stable")
    ranks, half = ranks[order], math.ceil(count / 2)
    groups = alike(ranks, gap if differ else math.inf)
    first_row = _BAR_STEP * len(groups) + 1
    margin = min(0.04 * count, 0.9)
    ends = 1 - margin, count + margin
    names: tuple[dict[float, str], dict[float, str]] = {}, {}
    marks: list[Mark] = []
    for place, (index, rank) in enumerate(zip(order, ranks, strict=True)):
        name, style, side = series[index].name, series[index].style, int(place >= half)
        row = first_row + (count - 1 - place if side else place)
        names[side][row] = f"{name} ({rank:.2f})"
        hook = [[rank, 0], [rank, row], [ends[side], row]]
        marks.append(Lines(np.array([hook]), style.colour, style.line_width))
        marks.append(Dots(np.array([[rank, row]]), style, 4))
    for number, (first, last) in enumerate(groups, 1):
        height, overhang = _BAR_STEP * number, 0.012 * count
        bar = [[ranks[first] - overhang, height], [ranks[last] + overhang, height]]
        marks.append(Lines(np.array([bar]), BLACK, 2))
    foot = first_row + half + 0.9
    marks.append(Labels(np.array([[1, foot - 0.8]]), [f"CD = {gap:.2f}"], [BLACK], centred=False))
    if gap <= count - 1:
        stops = [[[x, foot - 0.2], [x, foot + 0.2]] for x in (1, 1 + gap)]
        marks.append(Lines(np.array([[[1, foot], [1 + gap, foot]], *stops]), BLACK))
    axes = Axis(label, whole=True, limits=ends), Axis(limits=(foot + 0.4, 0), names=names[0])
    return Panel("", marks, axes, form="ranks", right=Axis(names=names[1]))


def _diagram(
    indicator: str, layout: Layout, series: Sequence[Series], standings: list[list[Standing]]
) -> Drawing:
    """Draw the diagram. `standings` has a row for each instance and a column for each series."""
    ranks, p = friedman(standings)
    name, level, instances = indicator_name(indicator), layout.level, len(standings)
    gap = critical_difference(len(series), instances, level)
    differ = p is None or p < level
    test = "" if p is None else f" (Friedman test, p = {p:.2g})"
    caption = f"Mean rank by {layout.statistic} {name} on {instances} instances; 1 is best{test}."
    bars = (
        "A bar joins algorithms that are closer than the critical difference (CD) of Nemenyi's "
        f"test at level {level:g}."
        if differ
        else f"The test finds no difference at level {level:g}, so one bar joins all algorithms. "
        "CD is the critical difference of Nemenyi's test."
    )
    panel = _panel(series, ranks, gap, differ, f"mean rank by {name}")
    return Drawing(f"ranks_{indicator}", caption, [panel]).remarking(bars)


def rank_diagram(
    series: Sequence[Series], scores: Scores, indicator: str, layout: Layout
) -> Drawing | None:
    """Rank as the tables do, over the instances on which every competitor has runs.

    There is no diagram with fewer than two competitors or two such instances.
    """
    run = [one for one in series if len(scores.losses(one.setup, indicator))]
    rivals = {one.setup.competitor: one for one in run}
    instances = grouped(run, lambda one: one.setup.instance)
    complete = [instance for instance, own in instances.items() if len(own) == len(rivals)]
    if min(len(rivals), len(complete)) < 2:
        return None
    standings = [
        [scores.standing(SetupId(instance, one), indicator, layout.statistic) for one in rivals]
        for instance in complete
    ]
    drawing = _diagram(indicator, layout, list(rivals.values()), standings)
    drawing = drawing.remarking(objectives_sentence([instances[one][0] for one in complete]))
    if lacking := len(instances) - len(complete):
        cause = f"Left out: {counted(lacking, 'instance')} on which not all were run."
        drawing = drawing.remarking(cause)
    if any(one.infeasible for one in run):
        panel = replace(drawing.panels[0], remark="infeasible runs rank last")
        rule = "Ranks go first by the share of runs that found a feasible solution."
        drawing = replace(drawing, panels=[panel]).remarking(rule)
    return drawing
