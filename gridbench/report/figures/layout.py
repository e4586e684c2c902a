"""Where a drawing's panels go on a page. Lengths are in ems.

matplotlib's constrained layout would do part of this, but it is slow, and it neither wraps text nor
starts a new page.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from gridbench.errors import InputError
from gridbench.report.figures.model import Drawing, Panel
from gridbench.report.figures.text_and_ticks import LINE, SANS, TIMES, TickWords, most_lines
from gridbench.report.ieee import INCHES

POINTS = 8.1  # IEEEtran's column is 0.4% narrower than IEEE states, and type must stay 8 points.
EM = POINTS / 72
"""In inches."""
LEGEND_HANDLE = 2.6

_TALLEST = 8.3 / EM  # A page, less a caption.
_MOST_PANELS = 24
_GAP = 0.35  # Around each panel with its words.
_TICK = 0.6  # From an axis to its numerals.
_NARROWEST_PLOT = 3.5


@dataclass
class Placed:
    """A panel with its place. Its words are wrapped, and those of a neighbour are not repeated."""

    panel: Panel
    rooms: list[float]
    """The length of each axis for which its ticks are chosen."""
    words: list[TickWords]
    height: float
    """Like `width`, it is measured between the axes."""
    width: float = 0
    left: float = 0
    right: float = 0
    above: float = 0
    below: float = 0
    """The four margins, which hold the words."""
    x: float = 0
    y: float = 0
    """The upper left corner of the axes, from that of the page."""
    labels_outside: bool = False
    """Whether the labels of three axes lie in the margins."""


class Page(NamedTuple):
    panels: list[Placed]
    title: str
    caption: str
    height: float


class PageLayout:
    """How a drawing's panels share a width, and how they are split over pages."""

    def __init__(self, drawing: Drawing, width: str | None, columns: int | None) -> None:
        self.drawing, self._for_print = drawing, width is not None
        self.face = TIMES if width else SANS
        count = len(drawing.panels)
        if width:
            self.width = INCHES[width] / EM
        else:
            columns = min(columns or _balanced(count, 4), count)
            self.width = max(5.2, 2.7 * columns + 0.4) / EM
        panels = [self._with_wrapped_rows(panel) for panel in drawing.panels]
        names = [name for one in panels if one.has_rows for name in one.axes[1].names.values()]
        shared = self.width - self.face.widest(names)
        self.columns = min(columns or _balanced(count, int(shared / self._narrowest())), count)
        self._share = shared / self.columns
        self._panels = panels
        self.legend, self.legend_columns, self._legend_height = self._fitted_legend()

    def _narrowest(self) -> float:
        """Return the least width in which any of the panels reads well."""
        widths = []
        for panel in self.drawing.panels:
            numerals = self.face.widest(self.face.tick_words(panel, 0, 12).texts.values())
            if panel.has_rows:
                widths.append(max(10.5, 2.8 * numerals))
            elif panel.form == "map" or (panel.is_3d and self._has_long_labels(panel)):
                widths.append(20)
            else:
                widths.append(max(15, min(2.8 * numerals + 4, 30)))
        return max(widths)

    def _has_long_labels(self, panel: Panel) -> bool:
        return self.face.widest(axis.label for axis in panel.axes) > 2

    def _with_wrapped_rows(self, panel: Panel) -> Panel:
        if not panel.has_rows:
            return panel
        room = (0.33 if panel.form == "ranks" else 0.45) * self.width
        left, right = (
            replace(axis, names={y: self.face.wrapped(n, room) for y, n in axis.names.items()})
            for axis in (panel.axes[1], panel.right)
        )
        return replace(panel, axes=[panel.axes[0], left], right=right)

    def _fitted_legend(self) -> tuple[list[str], int, float]:
        """Return the legend's wrapped names, its number of columns and its height."""
        handle = LEGEND_HANDLE + 1.4
        names = [self.face.wrapped(n, 0.95 * self.width - handle) for n in self.drawing.legend]
        for rows in range(1, len(names) + 1):
            columns = np.array_split(np.array(names, object), math.ceil(len(names) / rows))
            if sum(self.face.widest(column) + handle for column in columns) <= self.width:
                return names, len(columns), rows * (LINE * most_lines(names) + 0.2) + 0.6
        return [], 0, 0

    def _plot_height(self, panel: Panel) -> float:
        if panel.has_rows:
            names = [*panel.axes[1].names.values(), *panel.right.names.values()]
            return float(np.ptp(panel.limits(1))) * (LINE * most_lines(names) + 0.1)
        if panel.is_3d:
            return min(self._share - 3, 24)
        one_row = len(self._panels) <= self.columns
        tallest = 20 if one_row else 13
        if panel.form == "map":
            tallest = min(tallest, 2 * len(panel.axes[1].names))
        return max(min(0.82 * (self._share - 4), tallest), 6)

    def _with_3d_words(self, panel: Panel, height: float) -> Placed:
        """Settle the words around three axes. Short labels fit into the corners of the square."""
        face = self.face
        outside = self._has_long_labels(panel)
        height = max(height - 3, 6) if outside else height
        rooms = [0.42 * height, 0.42 * height, 0.5 * height]
        words = [face.tick_words(panel, index, room) for index, room in enumerate(rooms)]
        axes = [
            replace(axis, label=face.wrapped(axis.label, share * height))
            for axis, share in zip(panel.axes, (0.55, 0.55, 1), strict=True)
        ]
        x, y, z = (face.widest(one.texts.values()) for one in words)
        placed = Placed(replace(panel, axes=axes), rooms, words, height, labels_outside=outside)
        placed.left, placed.right = max(y, z), max(x - 0.8, 0)
        placed.below = max(2.6 - 0.14 * height, 0.6)
        if outside:
            placed.left += 0.4 + _label_depth(axes[2].label)
            placed.below = 0.4 + max(_label_depth(axis.label) for axis in axes[:2])
        return placed

    def _with_vertical_words(self, panel: Panel, beside: Panel | None) -> Placed:
        """Settle a panel's height, and the words to its left and right."""
        face, height = self.face, self._plot_height(panel)
        if panel.is_3d:
            return self._with_3d_words(panel, height)
        axis = panel.axes[1]
        words = [face.tick_words(panel, 1, height)]
        if panel.has_rows:
            is_repeated = beside and beside.axes[1].names == axis.names
            words = [TickWords(dict.fromkeys(axis.names, "") if is_repeated else dict(axis.names))]
        label = "" if beside and beside.axes[1].label == axis.label else axis.label
        axis = replace(axis, label=face.wrapped(label, height + 1))
        other = replace(panel.right, label=face.wrapped(panel.right.label, height + 1))
        left = _TICK + face.widest(words[0].texts.values()) + _label_depth(axis.label)
        right = face.widest(other.names.values()) + _label_depth(other.label)
        panel = replace(panel, axes=[panel.axes[0], axis], right=other)
        return Placed(panel, [height], words, height, left=left, right=right + 0.4)

    def _add_horizontal_words(self, placed: Placed, under: Panel | None) -> None:
        """Settle the words above and below a panel, and widen its margins where they jut out."""
        face, panel, width = self.face, placed.panel, placed.width
        if not panel.is_3d:
            axis, room = panel.axes[0], 0.95 * width
            words = face.tick_words(panel, 0, room)
            placed.rooms.insert(0, room)
            placed.words.insert(0, words)
            label = "" if under and under.axes[0].label == axis.label else axis.label
            axis = replace(axis, label=face.wrapped(label, width + 1))
            panel = replace(panel, axes=[axis, panel.axes[1]])
            texts = words.texts.values()
            depth = face.widest(texts) if words.turned else LINE * most_lines(texts) - 0.2
            depth += _TICK + _label_depth(axis.label)
            placed.above, placed.below = (depth, 0) if panel.form == "ranks" else (0.3, depth)
            scale = math.log if axis.log else float
            low, high = map(scale, panel.limits(0))
            for value, text in words.texts.items():
                share = (scale(value) - low) / (high - low)
                half = (LINE if words.turned else face.widest([text])) / 2
                placed.left = max(placed.left, half - share * room)
                placed.right = max(placed.right, half - (1 - share) * room)
        heading = face.wrapped(panel.heading, width + 2 * min(placed.left, placed.right))
        placed.panel = replace(panel, title=heading, remark="")
        placed.above += _label_depth(heading) + 0.2

    def _share_width(self, page: list[Placed]) -> None:
        """Give the plots equal widths, with each column's margins as wide as its widest words."""
        columns = [page[first :: self.columns] for first in range(self.columns)]
        lefts = [max((one.left for one in own), default=page[-1].left) for own in columns]
        rights = [max((one.right for one in own), default=page[-1].right) for own in columns]
        width = (self.width - sum(lefts) - sum(rights)) / self.columns - 2 * _GAP
        if width < _NARROWEST_PLOT and self.columns > 1:
            raise InputError(
                f"{self.drawing.name} has no room for {self.columns} panels in a row. "
                "Ask for fewer columns, or for a greater width"
            )
        x = _GAP
        for own, left, right in zip(columns, lefts, rights, strict=True):
            for one in own:
                one.x, one.width = x + left, max(width, _NARROWEST_PLOT)
            x += left + width + right + 2 * _GAP

    def _placed(self, panels: Sequence[Panel], top: float) -> tuple[list[Placed], float]:
        """Place the panels of one page from `top` down. Return them, and the page's height."""
        page = [
            self._with_vertical_words(panel, panels[index - 1] if index % self.columns else None)
            for index, panel in enumerate(panels)
        ]
        self._share_width(page)
        for index, placed in enumerate(page):
            under = index + self.columns
            self._add_horizontal_words(placed, panels[under] if under < len(panels) else None)
        self._share_width(page)
        for first in range(0, len(page), self.columns):
            row = page[first : first + self.columns]
            top += _GAP + max(one.above for one in row)
            for one in row:
                one.y = top
            top += max(one.height + one.below for one in row) + _GAP
        return page, top + self._legend_height

    def pages(self, titled: bool) -> list[Page]:
        """Split the panels over as few pages as hold them. If `titled`, each shows its caption."""
        count = len(self._panels)
        rows = math.ceil(count / self.columns)
        for most in range(max(1, _MOST_PANELS // self.columns), 0, -1):
            each = self.columns * _balanced(rows, most)
            starts, pages = range(0, count, each), []
            for number, start in enumerate(starts, 1):
                part = f"Part {number} of {len(starts)}." if len(starts) > 1 else ""
                caption = self.drawing.remarking(part).caption
                title = self.face.wrapped(caption, 0.92 * self.width) if titled else ""
                top = LINE * most_lines([title]) + 0.8 if titled else 0
                panels, height = self._placed(self._panels[start : start + each], top)
                pages.append(Page(panels, title, caption, height))
            if not self._for_print or max(page.height for page in pages) <= _TALLEST:
                break
        return pages


def _balanced(count: int, most: int) -> int:
    """Return the size of the fewest groups of at most `most`, made as even as possible.

    >>> _balanced(9, 4), _balanced(10, 4)
    (3, 4)
    """
    return math.ceil(count / math.ceil(count / max(1, most)))


def _label_depth(label: str) -> float:
    return LINE * most_lines([label]) + 0.15 if label else 0
