"""What a figure shows. One back end draws it with matplotlib, and the other as the report's SVG.

Points are in the units of the axes; widths and sizes are in printers' points.
"""

import math
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, Self

import numpy as np

from gridbench.arrays import Floats

BLACK, GREY = "#000000", "#D0D0D0"


@dataclass(frozen=True)
class Appearance:
    """How an algorithm's points and curves look."""

    colour: str = BLACK
    marker: str = "o"
    hollow: bool = False
    dashes: tuple[float, ...] = ()
    """The lengths of a dash and of a gap in turn, in line widths."""
    bold: bool = False

    @property
    def line_width(self) -> float:
        return 1.7 if self.bold else 0.9

    @property
    def marker_scale(self) -> float:
        """Enlarge the markers of thin strokes, so that they are seen as well as the others."""
        return 1.35 if self.marker in "+*" else 1


@dataclass(frozen=True)
class Dots:
    points: Floats
    style: Appearance
    size: float = 3


@dataclass(frozen=True)
class Curve:
    """A line with its style's marker at some points. NaN leaves a gap."""

    points: Floats
    style: Appearance
    marked: list[int]


@dataclass(frozen=True)
class Lines:
    points: Floats
    """Its shape is (lines, points of each, axes)."""
    colour: str
    width: float = 0.8
    opacity: float = 1


@dataclass(frozen=True)
class Areas:
    points: Floats
    """Its shape is (polygons, corners of each, 2)."""
    colour: str
    opacity: float


@dataclass(frozen=True)
class Labels:
    points: Floats
    texts: Sequence[str]
    colours: Sequence[str]
    centred: bool = True
    """If not, each text starts at its point."""
    room: float = math.inf
    """How wide and high a text may be, in units of the axes. If one is larger, none is drawn."""


Mark = Dots | Curve | Lines | Areas | Labels


@dataclass(frozen=True)
class Axis:
    label: str = ""
    log: bool = False
    whole: bool = False
    """Whether only whole numbers get a tick."""
    limits: tuple[float, float] | None = None
    """By default, they lie a little beyond the marks."""
    names: Mapping[float, str] = field(default_factory=dict)
    """Words that take the place of the numbers, by position."""


@dataclass(frozen=True)
class Panel:
    title: str
    marks: Sequence[Mark]
    axes: Sequence[Axis]
    """There are two or three."""
    remark: str = ""
    """What must be read with the marks, even where the title is left out."""
    form: Literal["plot", "rows", "ranks", "map"] = "plot"
    """Rows and ranks are as tall as their names need. Ranks have their horizontal axis on top."""
    right: Axis = field(default_factory=Axis)
    """A label and names on the right side, at positions of the vertical axis."""

    @property
    def has_rows(self) -> bool:
        return self.form in ("rows", "ranks")

    @property
    def is_3d(self) -> bool:
        return len(self.axes) == 3

    @property
    def heading(self) -> str:
        return "\n".join(filter(None, [self.title, self.remark]))

    def limits(self, index: int) -> tuple[float, float]:
        axis = self.axes[index]
        if axis.limits:
            return axis.limits
        values = np.concatenate([[], *(mark.points[..., index].ravel() for mark in self.marks)])
        values = values[np.isfinite(values)]
        if not len(values):
            return 0, 1
        low, high = float(values.min()), float(values.max())
        flat = high - low <= 1e-10 * abs(high)
        if axis.log:
            factor = 2 if flat else min(high**0.05 / low**0.05, 10)
            return low / factor, min(high * factor, sys.float_info.max)
        margin = 0.05 * (abs(high) if flat else high - low)
        margin = margin if margin > 1e-250 else 0.05  # Matplotlib cannot draw less.
        return low - margin, high + margin


@dataclass(frozen=True)
class Drawing:
    """A figure, or several if its panels do not fit a page."""

    name: str
    caption: str
    panels: Sequence[Panel]
    legend: Mapping[str, Appearance] = field(default_factory=dict)
    is_part: bool = False
    """Whether it lacks setups that were picked away."""

    def remarking(self, *sentences: str) -> Self:
        """Add sentences to the caption. Empty ones are skipped."""
        return replace(self, caption=" ".join(filter(None, [self.caption, *sentences])))

    def simplified(self) -> Self:
        """Move the only entry of a legend, and the title of a lone panel, into the caption."""
        subjects, panels, legend = [], self.panels, self.legend
        if len(legend) == 1:
            subjects, legend = list(legend), {}
        if len(panels) == 1 and panels[0].title:
            subjects.append(panels[0].title)
            panels = [replace(panels[0], title="")]
        caption = f"{' on '.join(subjects)}: {self.caption}" if subjects else self.caption
        return replace(self, caption=caption, panels=panels, legend=legend)


def rectangles(lows: Floats, highs: Floats) -> Floats:
    """Return the four corners of each rectangle, for `Areas`, from two opposite ones."""
    is_high = np.array([[0, 0], [1, 0], [1, 1], [0, 1]], bool)
    return np.where(is_high, highs[:, None], lows[:, None])
