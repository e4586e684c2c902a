"""Box plots, trajectories and sweeps. They need only the files that are kept in git."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from gridbench.arrays import Flags, Floats
from gridbench.report.figures.model import (
    BLACK,
    Areas,
    Axis,
    Curve,
    Dots,
    Drawing,
    Lines,
    Mark,
    Panel,
)
from gridbench.report.figures.series import Series, drawing_of, feasible_runs, grouped, left_out
from gridbench.report.printed_names import indicator_name
from gridbench.report.statistics import summarise
from gridbench.storage.results import rows_by_setup

_EVALUATIONS = Axis("evaluations")
_MOST_ROWS = 48
_MOST_MARKERS = 12
_SPREADS = {"mean": "mean and standard deviation", "median": "median and quartiles"}
_Samples = list[tuple[float, Floats]]
"""For each point of a curve, its place and the scores of its runs."""


def _box(series: Series, scores: Floats, row: int) -> list[Mark]:
    """Draw Tukey's box, whose whiskers reach the last scores within 1.5 box lengths of it."""
    low, median, high = np.percentile(scores, [25, 50, 75])
    near = (scores >= low - 1.5 * (high - low)) & (scores <= high + 1.5 * (high - low))
    first, last = scores[near].min(initial=low), scores[near].max(initial=high)
    top, bottom, colour = row - 0.32, row + 0.32, series.style.colour
    corners = np.array([[low, top], [high, top], [high, bottom], [low, bottom]])
    sides = np.stack([corners, np.roll(corners, 1, axis=0)], axis=1)
    whiskers = [[[first, row], [low, row]], [[high, row], [last, row]]]
    marks: list[Mark] = [
        Areas(corners[None], colour, 0.25),
        Lines(np.concatenate([sides, whiskers]), colour, min(series.style.line_width, 1.3)),
        Lines(np.array([[[median, top], [median, bottom]]]), BLACK, 1.1),
    ]
    outliers = np.column_stack([scores[~near], np.full((~near).sum(), row)])
    return [*marks, Dots(outliers, series.style, 2.5)] if len(outliers) else marks


def _spread(scores: Floats, statistic: str) -> tuple[float, float, float]:
    """Return the mean or median, and the two ends of the band around it."""
    if not len(scores):
        return np.nan, np.nan, np.nan
    if statistic == "median":
        return tuple(np.percentile(scores, [50, 25, 75]))
    mean, deviation, _ = summarise(scores, statistic)[:3]
    reach = deviation or 0
    return mean, max(mean - reach, scores.min()), min(mean + reach, scores.max())


def marked(known: list[int], turn: float) -> list[int]:
    """Choose the points that get a marker. Curves take turns, so that their markers stay apart."""
    if len(known) <= _MOST_MARKERS:
        return known
    stride = len(known) // 5
    return known[int(turn * stride) :: stride]


def _along_steps(
    steps: pd.DataFrame, column: str, seeds: Mapping[Series, ArrayLike], unusable: Flags
) -> dict[Series, _Samples]:
    """Gather the values of the runs with these seeds at each step of their trajectories.

    A step has none if any of its rows is `unusable`. A run that has ended keeps its last value.
    """
    rows_of = rows_by_setup(steps)
    seed, spent, values = (steps[name].to_numpy() for name in ("seed", "evaluations", column))
    values = values.astype(float)
    samples: dict[Series, _Samples] = {}
    for one, wanted in seeds.items():
        rows = rows_of.get(one.setup.row, np.empty(0, int))
        runs = [rows[seed[rows] == number] for number in np.intersect1d(seed[rows], wanted)]
        longest = max(map(len, runs), default=0)
        by_step = np.transpose([np.pad(run, (0, longest - len(run)), "edge") for run in runs])
        samples[one] = [
            (spent[at].mean(), values[at][np.isfinite(values[at]) & ~unusable[at].any()])
            for at in by_step
        ]
    return samples


@dataclass(frozen=True)
class ScoreFigures:
    """The figures of one indicator, or of one value that algorithms have recorded."""

    indicator: str
    statistic: str
    log: bool
    notes: set[str] = field(default_factory=set)
    is_score: bool = True
    """A recorded value is not, and is put on a logarithmic axis only on request."""

    @property
    def _name(self) -> str:
        return indicator_name(self.indicator)

    def _axis(self, title: str, marks: Sequence[Mark], index: int, centers: Floats) -> Axis:
        """Make the scores' axis, logarithmic on request or if they span a factor of 100."""
        drawn = np.concatenate([[], *(mark.points[..., index].ravel() for mark in marks)])
        positive = not (drawn <= 0).any()
        if self.log and not positive:
            self.notes.add(f"{self._name} on {title} is not all above 0, so its axis stays linear")
        wide = self.is_score and len(centers) and 100 * centers.min() < centers.max()
        return Axis(self._name, log=bool(marks and positive and (self.log or wide)))

    def _worth_drawing(self, series: Sequence[Series]) -> bool:
        """Tell whether there is a score to show, or the lack of feasible runs."""
        return any(
            len(one.finite(self.indicator)) or not len(one.feasible["seed"]) for one in series
        )

    def boxes(self, series: Sequence[Series]) -> Iterator[Drawing]:
        names, panels = list(dict.fromkeys(one.name for one in series)), []
        for start in range(0, len(names), _MOST_ROWS):
            rows = {name: row for row, name in enumerate(names[start : start + _MOST_ROWS])}
            shown = [one for one in series if one.name in rows]
            for title, own in grouped(shown, lambda one: one.title).items():
                if self._worth_drawing(own):
                    panels.append(self._boxes(title, own, rows))
        if panels:
            caption = (
                f"{self._name} of the runs. A box spans the quartiles around the median, and "
                "its whiskers reach the last runs within 1.5 box lengths."
            )
            drawing = drawing_of(f"box_{self.indicator}", caption, panels, series)
            yield drawing.remarking(left_out(series, self.indicator))

    def _boxes(self, title: str, series: list[Series], rows: dict[str, int]) -> Panel:
        scored = {one: s for one in series if len(s := one.finite(self.indicator))}
        marks = [mark for one, s in scored.items() for mark in _box(one, s, rows[one.name])]
        across = self._axis(title, marks, 0, np.concatenate([[], *scored.values()]))
        names = Axis(limits=(len(rows) - 0.4, -0.6), names={r: n for n, r in rows.items()})
        return Panel(title, marks, (across, names), feasible_runs(series), "rows")

    def trajectories(self, series: Sequence[Series], steps: pd.DataFrame) -> Iterator[Drawing]:
        """Draw the indicator against evaluations.

        A point needs all the runs that end feasible, or else it would average the lucky ones.
        """
        infeasible = np.zeros(len(steps), bool)
        if "feasible" in steps:
            infeasible = ~steps["feasible"].to_numpy(bool)
        seeds = {one: one.feasible["seed"] for one in series}
        samples = _along_steps(steps, self.indicator, seeds, infeasible)
        # Of merged studies, some may have no trajectories.
        samples = {one: own for one, own in samples.items() if own or not len(seeds[one])}
        late = "A curve starts once all of its runs are feasible." if infeasible.any() else ""
        for drawing in self._curves("trajectory", _EVALUATIONS, self._shown(samples), True):
            yield drawing.remarking(left_out(series, self.indicator), late)

    def recorded(self, series: Sequence[Series], steps: pd.DataFrame) -> Iterator[Drawing]:
        """Draw a value from `run.record`. It is no score, so infeasible runs count like others."""
        seeds = {one: one.seeds for one in series}
        samples = _along_steps(steps, self.indicator, seeds, np.zeros(len(steps), bool))
        known = {one: own for one, own in samples.items() if any(len(s) for _, s in own)}
        return self._curves("trajectory", _EVALUATIONS, known, False)

    def sweep(self, key: str, places: dict[Series, float]) -> Iterator[Drawing]:
        """Draw the indicator against a setting. The series of one curve share a title and name."""
        samples = {one: [(place, one.finite(self.indicator))] for one, place in places.items()}
        across = Axis(key, whole=all(place % 1 == 0 for place in places.values()))
        for drawing in self._curves(f"sweep_{key}", across, self._shown(samples), True):
            yield drawing.remarking(left_out(places, self.indicator))

    def _shown(self, samples: dict[Series, _Samples]) -> dict[Series, _Samples]:
        """Drop the instances that have nothing to draw."""
        panels = filter(self._worth_drawing, grouped(samples, lambda one: one.title).values())
        return {one: samples[one] for own in panels for one in own}

    def _curves(
        self, name: str, across: Axis, samples: dict[Series, _Samples], counts_feasible: bool
    ) -> Iterator[Drawing]:
        panels = []
        for title, own in grouped(samples, lambda one: one.title).items():
            marks, upward = self._curves_of(title, own, samples)
            remark = feasible_runs(own) if counts_feasible else ""
            panels.append(Panel(title, marks, (across, upward), remark))
        if panels:
            caption = (
                f"{self._name} against {across.label}: {_SPREADS[self.statistic]} of the runs."
            )
            legend = {one.name: one.style for one in samples}
            yield drawing_of(f"{name}_{self.indicator}", caption, panels, list(samples), legend)

    def _curves_of(
        self, title: str, series: list[Series], samples: dict[Series, _Samples]
    ) -> tuple[list[Mark], Axis]:
        groups = grouped(series, lambda one: one.name).values()
        bands: list[Mark] = []
        curves: list[Mark] = []
        for turn, own in enumerate(groups):
            points = [(x, *_spread(s, self.statistic)) for one in own for x, s in samples[one]]
            table, style = np.array(sorted(points)).reshape(-1, 4), own[0].style
            known = np.flatnonzero(~np.isnan(table[:, 1]))
            if not len(known):
                continue
            curves.append(Curve(table[:, :2], style, marked(known.tolist(), turn / len(groups))))
            for part in np.split(known, 1 + np.flatnonzero(np.diff(known) > 1)):
                outline = np.concatenate([table[part][:, [0, 2]], table[part[::-1]][:, [0, 3]]])
                bands.append(Areas(outline[None], style.colour, min(0.15, 0.6 / len(groups))))
        centers = np.concatenate([[], *(curve.points[:, 1] for curve in curves)])
        upward = self._axis(title, bands + curves, 1, centers[~np.isnan(centers)])
        return bands + curves, upward
