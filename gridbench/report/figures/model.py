"""What a figure shows. `canvas` draws it with matplotlib, and `sketch` for the report.

Points are in the units of the axes; widths and sizes are in printers' points.
"""

import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from gridbench.arrays import Floats


@dataclass(frozen=True)
class Appearance:
    colour: str = "#000000"
    marker: str = "o"
    hollow: bool = False
    dashes: tuple[float, ...] = ()
    """On and off in turn, in line widths."""

    @property
    def marker_scale(self) -> float:
        """Spindly markers must be larger to be seen as well."""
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
    """(lines, points of each, 2)."""
    colour: str
    width: float = 0.8
    opacity: float = 1


@dataclass(frozen=True)
class Areas:
    points: Floats
    """(polygons, corners of each, 2)."""
    colour: str
    opacity: float


@dataclass(frozen=True)
class Label:
    points: Floats
    """Where the left end of its baseline lies."""
    text: str


Mark = Dots | Curve | Lines | Areas | Label


@dataclass(frozen=True)
class Axis:
    label: str = ""
    log: bool = False
    whole: bool = False
    """Whether only whole numbers get a tick."""
    limits: tuple[float, float] | None = None
    """By default, a little beyond the marks."""


@dataclass(frozen=True)
class Panel:
    title: str
    marks: Sequence[Mark]
    axes: Sequence[Axis]
    """Two or three."""
    remark: str = ""
    """What must be read with the marks, even where the title is left out."""
    rows: Mapping[float, str] = field(default_factory=dict)
    """Names that take the place of the vertical axis, by height."""
    right_rows: Mapping[float, str] = field(default_factory=dict)
    """Names on the right. The horizontal axis then lies on top, as in a diagram of ranks."""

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

    def remarking(self, *sentences: str) -> Self:
        return replace(self, caption=" ".join(filter(None, [self.caption, *sentences])))

    def untitled(self) -> Self:
        """The title of a lone panel would be the figure's, so it goes to the caption."""
        if len(self.panels) > 1 or not (title := self.panels[0].title):
            return self
        lone = replace(self.panels[0], title="")
        return replace(self, caption=f"{title}: {self.caption}", panels=[lone])
