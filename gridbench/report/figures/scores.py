"""Box plots, trajectories and sweeps. They need only the files that are kept in git."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from gridbench.arrays import Floats
from gridbench.report.figures.model import Areas, Axis, Curve, Dots, Drawing, Lines, Mark, Panel
from gridbench.report.figures.series import Series, feasible_runs, grouped, left_out
from gridbench.report.printed_names import indicator_name
from gridbench.report.statistics import summarise
from gridbench.setup_id import SETUP

_MOST_ROWS = 48
_MOST_MARKERS = 12
_SPREADS = {"mean": "mean and standard deviation", "median": "median and quartiles"}
_Samples = list[tuple[float, Floats]]
"""For each point of a curve, its place and the scores of its runs."""


def _box(series: Series, scores: Floats, row: int) -> list[Mark]:
    """Tukey's: the whiskers reach the last scores within 1.5 box lengths of the box."""
    low, median, high = np.percentile(scores, [25, 50, 75])
    near = (scores >= low - 1.5 * (high - low)) & (scores <= high + 1.5 * (high - low))
    first, last = scores[near].min(initial=low), scores[near].max(initial=high)
    top, bottom, colour = row - 0.32, row + 0.32, series.style.colour
    corners = np.array([[low, top], [high, top], [high, bottom], [low, bottom]])
    sides = np.stack([corners, np.roll(corners, 1, axis=0)], axis=1)
    whiskers = [[[first, row], [low, row]], [[high, row], [last, row]]]
    marks: list[Mark] = [
        Areas(corners[None], colour, 0.25),
        Lines(np.concatenate([sides, whiskers]), colour),
        Lines(np.array([[[median, top], [median, bottom]]]), "#000000", 1.1),
    ]
    outliers = np.column_stack([scores[~near], np.full((~near).sum(), row)])
    return marks + [Dots(outliers, series.style, 2.5)] * bool(len(outliers))


def _spread(scores: Floats, statistic: str) -> tuple[float, float, float]:
    """The centre, and the ends of its band."""
    if not len(scores):
        return np.nan, np.nan, np.nan
    if statistic == "median":
        return tuple(np.percentile(scores, [50, 25, 75]))
    mean, deviation, _ = summarise(scores, statistic)[:3]
    reach = deviation or 0
    return mean, max(mean - reach, scores.min()), min(mean + reach, scores.max())


def _marked(known: list[int], turn: float) -> list[int]:
    """Curves take turns along the axis, so that the markers of like curves stay apart."""
    if len(known) <= _MOST_MARKERS:
        return known
    stride = len(known) // 5
    return known[int(turn * stride) :: stride]


@dataclass(frozen=True)
class ScoreFigures:
    indicator: str
    statistic: str
    log: bool
    notes: set[str] = field(default_factory=set)

    @property
    def _name(self) -> str:
        return indicator_name(self.indicator)

    def _axis(self, title: str, marks: Sequence[Mark], index: int, centers: Floats) -> Axis:
        """Logarithmic if asked for, or if the centres span a factor of 100."""
        drawn = np.concatenate([[], *(mark.points[..., index].ravel() for mark in marks)])
        positive = not (drawn <= 0).any()
        if self.log and not positive:
            self.notes.add(f"{self._name} on {title} is not all above 0, so its axis stays linear")
        wide = len(centers) and 100 * centers.min() < centers.max()
        return Axis(self._name, log=bool(marks and positive and (self.log or wide)))

    def _worth_drawing(self, series: Sequence[Series]) -> bool:
        """Whether there is a score to show, or the lack of feasible runs."""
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
            drawing = Drawing(f"box_{self.indicator}", caption, panels)
            yield drawing.remarking(left_out(series, self.indicator))

    def _boxes(self, title: str, series: list[Series], rows: dict[str, int]) -> Panel:
        scored = {one: s for one in series if len(s := one.finite(self.indicator))}
        marks = [mark for one, s in scored.items() for mark in _box(one, s, rows[one.name])]
        across = self._axis(title, marks, 0, np.concatenate([[], *scored.values()]))
        axes = across, Axis(limits=(len(rows) - 0.4, -0.6))
        return Panel(title, marks, axes, feasible_runs(series), {r: n for n, r in rows.items()})

    def trajectories(self, series: Sequence[Series], steps: pd.DataFrame) -> Iterator[Drawing]:
        """A point needs all runs that end feasible, or else it would average the lucky ones."""
        rows_of = steps.groupby(SETUP, sort=False).indices
        step = steps.groupby([*SETUP, "seed"]).cumcount().to_numpy()
        seed, spent, score = (steps[c].to_numpy() for c in ("seed", "evaluations", self.indicator))
        infeasible = np.zeros(len(steps), bool)
        if "feasible" in steps:
            infeasible = ~steps["feasible"].to_numpy(bool)

        def samples(one: Series) -> _Samples:
            rows = np.asarray(rows_of.get(one.row, []), dtype=int)
            rows = rows[np.isin(seed[rows], one.feasible["seed"])]
            points = (rows[step[rows] == number] for number in np.unique(step[rows]))
            return [
                (spent[at].mean(), score[at][np.isfinite(score[at]) & ~infeasible[at].any()])
                for at in points
            ]

        late = "A curve starts once all of its runs are feasible." * bool(infeasible.any())
        for drawing in self._curves("trajectory", series, Axis("evaluations"), samples):
            yield drawing.remarking(late)

    def sweep(self, key: str, places: dict[Series, float]) -> Iterator[Drawing]:
        """Setups that differ only in `key` have the same title and name."""

        def samples(one: Series) -> _Samples:
            return [(places[one], one.finite(self.indicator))]

        across = Axis(key, whole=all(place % 1 == 0 for place in places.values()))
        return self._curves(f"sweep_{key}", list(places), across, samples)

    def _curves(
        self,
        name: str,
        series: Sequence[Series],
        across: Axis,
        samples: Callable[[Series], _Samples],
    ) -> Iterator[Drawing]:
        panels = [
            self._curves_of(title, own, across, samples)
            for title, own in grouped(series, lambda one: one.title).items()
            if self._worth_drawing(own)
        ]
        if panels:
            caption = (
                f"{self._name} against {across.label}: {_SPREADS[self.statistic]} of the runs."
            )
            legend = {one.name: one.style for one in series}
            drawing = Drawing(f"{name}_{self.indicator}", caption, panels, legend)
            yield drawing.remarking(left_out(series, self.indicator))

    def _curves_of(
        self, title: str, series: list[Series], across: Axis, samples: Callable[[Series], _Samples]
    ) -> Panel:
        groups = grouped(series, lambda one: one.name).values()
        bands: list[Mark] = []
        curves: list[Mark] = []
        for turn, own in enumerate(groups):
            points = [(x, *_spread(s, self.statistic)) for one in own for x, s in samples(one)]
            table, style = np.array(sorted(points)).reshape(-1, 4), own[0].style
            known = np.flatnonzero(~np.isnan(table[:, 1]))
            if not len(known):
                continue
            curves.append(Curve(table[:, :2], style, _marked(known.tolist(), turn / len(groups))))
            for part in np.split(known, 1 + np.flatnonzero(np.diff(known) > 1)):
                outline = np.concatenate([table[part][:, [0, 2]], table[part[::-1]][:, [0, 3]]])
                bands.append(Areas(outline[None], style.colour, min(0.15, 0.6 / len(groups))))
        centers = np.concatenate([[], *(curve.points[:, 1] for curve in curves)])
        upward = self._axis(title, bands + curves, 1, centers[~np.isnan(centers)])
        return Panel(title, bands + curves, (across, upward), feasible_runs(series))
