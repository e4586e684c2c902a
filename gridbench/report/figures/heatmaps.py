"""An indicator over two swept settings, as a table of coloured cells."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import matplotlib
import numpy as np
from matplotlib.colors import to_hex

from gridbench.arrays import Floats
from gridbench.names import natural_key
from gridbench.parameters import read_number
from gridbench.report.figures.model import (
    BLACK,
    Areas,
    Axis,
    Drawing,
    Labels,
    Lines,
    Mark,
    Panel,
    rectangles,
)
from gridbench.report.figures.series import Series, drawing_of, feasible_runs, grouped, left_out
from gridbench.report.figures.text_and_ticks import SANS, numerals, rounded
from gridbench.report.printed_names import indicator_name
from gridbench.report.scores import Scores
from gridbench.report.statistics import summarise

_SHADES = 32
_OUTLINE = "#D7191C"


def _values(series: Sequence[Series], key: str) -> list[str]:
    """List the values that a setting takes, numbers first and in rising order."""

    def order(text: str) -> tuple[float, tuple[str | float, ...]]:
        number = read_number(text)
        return np.inf if number is None else number, natural_key(text)

    return sorted({one.setup.setting.get(key) or "" for one in series}, key=order)


def maps_of(series: Sequence[Series], keys: tuple[str, str]) -> list[list[Series]]:
    """Group series that share a title and a name, and keep the groups that cross both settings."""
    maps = []
    for own in grouped(series, lambda one: (one.title, one.name)).values():
        counts = [len(_values(own, key)) for key in keys]
        if min(counts) > 1 and len(own) > max(counts):
            maps.append(own)
    return maps


@dataclass(frozen=True)
class Heatmaps:
    """The heat maps of one indicator. Each panel has its own scale of colours."""

    indicator: str
    statistic: str
    log: bool
    scores: Scores

    def _colour(self, share: float) -> tuple[str, str]:
        """Return the colour for a share of the scale, and that of text on it. Light is better."""
        merit = share if self.scores.higher_is_better(self.indicator) else 1 - share
        return to_hex(matplotlib.colormaps["viridis"](merit)), BLACK if merit > 0.55 else "#FFFFFF"

    def _panel(self, series: list[Series], keys: tuple[str, str], title: str) -> Panel:
        values = [_values(series, key) for key in keys]
        scored = [one for one in series if len(one.finite(self.indicator))]
        centers = np.array(
            [summarise(one.finite(self.indicator), self.statistic).center for one in scored]
        )
        places = np.transpose(
            [
                [own.index(one.setup.setting.get(key) or "") for one in scored]
                for key, own in zip(keys, values, strict=True)
            ]
        )
        low, high = float(centers.min()), float(centers.max())
        log = low > 0 and (self.log or 100 * low < high)
        scale = np.log if log else np.asarray
        span = scale(high) - scale(low)

        def share(scores: Floats) -> Floats:
            return np.asarray((scale(scores) - scale(low)) / span if span else scores * 0 + 0.5)

        # The scale is a bar of all the shades, to the right of the cells.
        columns, rows = map(len, values)
        left, right = columns * 1.04 - 0.5, columns * 1.1 - 0.5
        heights = np.linspace(-0.5, rows - 0.5, _SHADES + 1)
        shades = np.minimum(share(centers) * _SHADES, _SHADES - 1).astype(int)
        colours = [self._colour(shade / (_SHADES - 1)) for shade in range(_SHADES)]
        marks: list[Mark] = []
        for shade, (colour, _) in enumerate(colours):
            lows = np.vstack([places[shades == shade] - 0.5, [left, heights[shade]]])
            # Each piece of the bar reaches under the next, so that no seam shows.
            top = heights[min(shade + 2, _SHADES)]
            marks.append(
                Areas(rectangles(lows, np.vstack([lows[:-1] + 1, [right, top]])), colour, 1)
            )
        ticks = SANS.ticks(Axis(log=log), low, high, 7, upright=True) if span else [low]
        names = dict(zip(share(np.array(ticks)) * rows - 0.5, numerals(ticks, log), strict=True))

        standings = [self.scores.standing(s.setup, self.indicator, self.statistic) for s in scored]
        if len(set(standings)) > 1:
            best = places[[standing == min(standings) for standing in standings]]
            outline = rectangles(best - 0.5, best + 0.5)[:, [0, 1, 2, 3, 0, 1]]
            marks.append(Lines(outline, _OUTLINE, 1.2))
        marks.append(Labels(places, rounded(centers), [colours[s][1] for s in shades], room=1))
        axes = [
            Axis(key, limits=(-0.5 - 0.01 * len(own), end), names=dict(enumerate(own)))
            for key, own, end in zip(keys, values, (right, rows * 1.01 - 0.5), strict=True)
        ]
        bar = Axis(indicator_name(self.indicator), names=names)
        return Panel(title, marks, axes, feasible_runs(series), "map", bar)

    def drawings(self, keys: tuple[str, str], maps: list[list[Series]]) -> Iterator[Drawing]:
        maps = [own for own in maps if any(len(one.finite(self.indicator)) for one in own)]
        if not maps:
            return
        series, names = [one for own in maps for one in own], {own[0].name for own in maps}
        # The setting with more values lies across the page.
        across, up = sorted(keys, key=lambda key: -len(_values(series, key)))
        keys = across, up
        panels = [
            self._panel(
                own, keys, f"{own[0].name}, {own[0].title}" if len(names) > 1 else own[0].title
            )
            for own in maps
        ]
        owner = f" of {names.pop()}" if len(names) == 1 else ""
        caption = (
            f"{self.statistic.capitalize()} {indicator_name(self.indicator)}{owner} against "
            f"{keys[0]} and {keys[1]}. Lighter is better, and the best cell is outlined."
        )
        name = f"heatmap_{keys[0]}_{keys[1]}_{self.indicator}"
        yield drawing_of(name, caption, panels, series).remarking(left_out(series, self.indicator))
