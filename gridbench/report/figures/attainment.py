"""Attainment surfaces: which objective vectors a given share of the runs reach.

Fonseca and Fleming, On the performance assessment and comparison of stochastic multiobjective
optimizers, PPSN IV, 1996.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import moocore
import numpy as np

from gridbench.arrays import Floats
from gridbench.report.figures.fronts import over_region, reference_marks
from gridbench.report.figures.model import Areas, Curve, Drawing, Mark, Panel
from gridbench.report.figures.scores import marked
from gridbench.report.figures.series import Series, drawing_of, feasible_runs, left_out
from gridbench.report.figures.space import Space

_MOST_BANDS = 4


class InstanceRuns(NamedTuple):
    fronts: Mapping[Series, list[Floats]]
    """The final objectives of each feasible run."""
    space: Space
    reference: Floats | None
    region: Floats | None


def surfaces_of(fronts: list[Floats]) -> list[Floats]:
    """Return the corners of what one run, at least half of the runs, and all of them reach."""
    runs = np.repeat(np.arange(len(fronts)), list(map(len, fronts)))
    points = np.concatenate(fronts)
    # Half a run below the share, so that rounding cannot ask for one run more.
    shares = [100 * (n - 0.5) / len(fronts) for n in (1, (len(fronts) + 1) // 2, len(fronts))]
    surfaces = (moocore.eaf(points, runs, percentiles=[share])[:, :2] for share in shares)
    return [corners[np.argsort(corners[:, 0])] for corners in surfaces]


def _staircase(corners: Floats, far: Floats) -> Floats:
    """Join the corners by steps, and continue both ends as far as the worst values drawn."""
    x, y = np.r_[corners[:, 0].repeat(2), far[0]], np.r_[far[1], corners[:, 1].repeat(2)]
    return np.column_stack([x, y])


def _panel(instance: InstanceRuns, banded: bool) -> Panel:
    signs, series = instance.space.signs, list(instance.fronts)
    surfaces = {
        one: surfaces_of([f * signs for f in fronts])
        for one, fronts in instance.fronts.items()
        if fronts
    }
    behind = reference_marks(instance.reference, instance.space, instance.region is not None)
    drawn = [corners for own in surfaces.values() for corners in (own if banded else own[1:2])]
    drawn += [mark.points * signs for mark in behind]
    bands: list[Mark] = []
    curves: list[Mark] = []
    for turn, (one, own) in enumerate(surfaces.items()):
        far = np.concatenate(drawn).max(axis=0)
        best, median, worst = (_staircase(corners, far) * signs for corners in own)
        if banded:
            bands.append(Areas(np.concatenate([best, worst[::-1]])[None], one.style.colour, 0.18))
        corners = list(range(1, len(median), 2))
        curves.append(Curve(median, one.style, marked(corners, turn / len(surfaces))))
    panel = Panel(series[0].title, behind + bands + curves, instance.space.axes)
    return over_region(replace(panel, remark=feasible_runs(series)), instance.region)


def attainment(instances: Sequence[InstanceRuns]) -> Drawing:
    """Draw a panel for each instance, with each competitor's median attainment surface."""
    series = [one for instance in instances for one in instance.fronts]
    legend = {one.name: one.style for one in series}
    banded = len(legend) <= _MOST_BANDS
    sentences = [
        "Median attainment surfaces: at least half of the runs reach each point of a line."
    ]
    if banded:
        sentences.append("A band spans from what one run reaches to what all runs reach.")
    if any(instance.reference is not None for instance in instances):
        sentences.append("The reference front is grey.")
    if any(instance.region is not None for instance in instances):
        sentences.append("The feasible region is shaded.")
    panels = [_panel(instance, banded) for instance in instances]
    drawing = drawing_of("attainment", " ".join(sentences), panels, series, legend)
    return drawing.remarking(left_out(series))
