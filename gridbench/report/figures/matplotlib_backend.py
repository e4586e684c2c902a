"""Drawings as matplotlib figures, at the size at which they will be printed."""

import io
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import matplotlib
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import Formatter, Locator, NullLocator

from gridbench.names import file_name
from gridbench.report.figures.model import (
    Appearance,
    Areas,
    Axis,
    Curve,
    Dots,
    Drawing,
    Label,
    Lines,
    Mark,
    Panel,
)
from gridbench.report.figures.text_and_ticks import (
    LINE,
    most_lines,
    numerals,
    ticks,
    widest,
    wrapped,
)

WIDTHS = {"column": 3.5, "page": 7.16}
"""IEEE's, in inches."""

_POINTS = 8.1  # IEEEtran's column is 0.4% narrower than IEEE states, and type must stay 8 points.
_EM = _POINTS / 72
_TALLEST = 8.3  # Inches: a page, less a caption.
_MOST_PANELS = 24
_SETTINGS: Any = {
    "font.size": _POINTS,
    **dict.fromkeys(["axes.titlesize", "axes.labelsize", "legend.fontsize"], _POINTS),
    **dict.fromkeys(["xtick.labelsize", "ytick.labelsize", "figure.titlesize"], _POINTS),
    **dict.fromkeys(["axes.linewidth", "xtick.major.width", "ytick.major.width"], 0.6),
    **dict.fromkeys(["xtick.major.size", "ytick.major.size"], 2.5),
    **dict.fromkeys(["xtick.major.pad", "ytick.major.pad", "axes.labelpad"], 2),
    **dict.fromkeys(["axes.spines.top", "axes.spines.right", "legend.frameon"], False),
    **dict.fromkeys(["pdf.fonttype", "ps.fonttype"], 42),  # Publishers refuse Type 3 fonts.
    **dict.fromkeys(["pdf.use14corefonts", "text.usetex"], False),
    "axes.titlepad": 4,
    "grid.linewidth": 0.3,
    "savefig.bbox": None,
    "svg.fonttype": "path",
    "svg.hashsalt": "gridbench",
    "text.parse_math": True,
}
_UNDATED = {"png": {}, "pdf": {"CreationDate": None}, "svg": {"Date": None}}


class StudyFigure(Figure):
    """A figure that is saved with its own settings, and that a notebook shows without pyplot."""

    caption = ""

    def savefig(self, *args: Any, **options: Any) -> None:
        with matplotlib.rc_context(_SETTINGS):
            super().savefig(*args, **options)

    def _repr_png_(self) -> bytes:
        return file_of(self, "png", dpi=130)


def file_of(figure: StudyFigure, form: str, dpi: int) -> bytes:
    file = io.BytesIO()
    figure.savefig(file, format=form, dpi=dpi, metadata=_UNDATED[form])
    return file.getvalue()


def add_title(figure: StudyFigure) -> None:
    """Write the caption above the panels."""
    title = wrapped(figure.caption, 0.9 * figure.get_figwidth() / _EM)
    figure.set_figheight(figure.get_figheight() + (most_lines([title]) * LINE + 1) * _EM)
    with matplotlib.rc_context(_SETTINGS):
        figure.suptitle(_verbatim(title))


def _verbatim(text: str) -> str:
    """So that matplotlib does not read a user's label as a formula."""
    return text.replace("$", r"\$")


class _Ticks(Locator):
    """The room is fixed, since ticks that changed after the layout could be clipped."""

    def __init__(self, whole: bool, room: float, upright: bool) -> None:
        self._whole, self._room, self._upright = whole, room, upright

    def __call__(self) -> list[float]:
        axis: Any = self.axis
        low, high = axis.get_view_interval()
        scale = Axis(log=axis.get_scale() == "log", whole=self._whole)
        return ticks(scale, low, high, self._room, self._upright)


def _numeral_width(panel: Panel, index: int) -> float:
    axis = panel.axes[index]
    return widest(numerals(ticks(axis, *panel.limits(index), room=7, upright=True), axis.log))


class _Numerals(Formatter):
    def __call__(self, x: float, pos: int | None = None) -> str:
        return self.format_ticks([x])[0]

    def format_ticks(self, values: list[float]) -> list[str]:
        axis: Any = self.axis
        return numerals(values, axis.get_scale() == "log")


def _pen(style: Appearance, size: float = 4) -> dict[str, Any]:
    return {
        "color": style.colour,
        "linestyle": (0, style.dashes) if style.dashes else "-",
        "linewidth": 1,
        "marker": style.marker,
        "markersize": size * style.marker_scale,
        "markeredgewidth": size / 5,
        "markerfacecolor": "white" if style.hollow else style.colour,
    }


def _draw_mark(axes: Any, mark: Mark) -> None:
    match mark:
        case Dots(points, style, size):
            axes.plot(*points.T, **_pen(style, size) | {"linestyle": "none"})
        case Curve(points, style, marked):
            axes.plot(*points.T, markevery=marked, **_pen(style))
        case Lines(points, colour, width, opacity):
            lines = LineCollection(list(points), color=colour, lw=width, alpha=opacity)
            axes.add_collection(lines, autolim=False)
        case Areas(points, colour, opacity):
            areas = PolyCollection(list(points), color=colour, lw=0, alpha=opacity)
            axes.add_collection(areas, autolim=False)
        case Label(points, text):
            axes.text(*points, _verbatim(text))


@dataclass(frozen=True)
class _PageLayout:
    """How a drawing's panels share a width. Lengths are in ems."""

    drawing: Drawing
    width: float
    columns: int

    @classmethod
    def of(cls, drawing: Drawing, width: str | None) -> "_PageLayout":
        count, first = len(drawing.panels), drawing.panels[0]
        if width is None:
            columns = math.ceil(count / math.ceil(count / 4))
            return cls(drawing, max(5.2, 2.7 * columns + 0.4) / _EM, columns)
        sheet = cls(drawing, WIDTHS[width] / _EM, 1)
        narrowest = max(
            10.5 if first.rows else 20 if drawing.legend else 15,
            *(2.8 * _numeral_width(panel, 0) + 4 * (not panel.rows) for panel in drawing.panels),
        )
        most = max(1, int((sheet.width - sheet.margin) / narrowest))
        return cls(drawing, sheet.width, math.ceil(count / math.ceil(count / most)))

    def names(self, panel: Panel, right: bool = False) -> dict[float, str]:
        rows, room = panel.right_rows if right else panel.rows, 0.33 if panel.right_rows else 0.45
        return {place: wrapped(name, room * self.width) for place, name in rows.items()}

    @cached_property
    def margin(self) -> float:
        """What the names of the rows take."""
        return widest(name for panel in self.drawing.panels for name in self.names(panel).values())

    @property
    def panel_width(self) -> float:
        return (self.width - self.margin) / self.columns

    def heading(self, panel: Panel) -> str:
        # A heading is centred on the marks, which the vertical axis pushes to the right.
        return wrapped(panel.heading, self.panel_width - (1.5 if panel.rows else 4.5))

    def height(self, panel: Panel) -> float:
        return LINE * most_lines([self.heading(panel)]) + self._plot_height(panel)

    def _plot_height(self, panel: Panel) -> float:
        if panel.rows:
            names = [*self.names(panel).values(), *self.names(panel, right=True).values()]
            low, high = panel.limits(1)
            return 2.6 + abs(high - low) * (LINE * most_lines(names) + 0.1)
        if len(panel.axes) == 3:
            return min(0.9 * self.panel_width, 26)
        one_row = len(self.drawing.panels) <= self.columns
        return min(0.62 * self.panel_width + 2.5, 27 if one_row else 15.5)

    def room(self, panel: Panel, index: int) -> float:
        """About how long an axis will be."""
        if len(panel.axes) == 3:
            return 0.36 * min(self.panel_width, 29)
        if index:
            return self._plot_height(panel) - 3
        beside = widest(self.names(panel, right=True).values())
        beside += 1 if panel.rows else _numeral_width(panel, 1) + 1.5
        return self.panel_width - beside - 0.6 * _numeral_width(panel, 0)

    def legend(self) -> tuple[list[str], int, float]:
        """Its names, columns and height."""
        handle = 4.6
        names = [wrapped(name, 0.95 * self.width - handle) for name in self.drawing.legend]
        if not names:
            return [], 0, 0
        rows = math.ceil(len(names) / max(1, int(0.97 * self.width / (widest(names) + handle))))
        return names, math.ceil(len(names) / rows), rows * (LINE * most_lines(names) + 0.2) + 1

    def panels_per_page(self) -> int:
        room = _TALLEST / _EM - self.legend()[2] - 1.5
        rows = max(1, int(room / max(map(self.height, self.drawing.panels))))
        count = len(self.drawing.panels)
        pages = math.ceil(count / (min(rows, _MOST_PANELS // self.columns) * self.columns))
        return self.columns * math.ceil(count / pages / self.columns)

    def figure(self, panels: Sequence[Panel]) -> StudyFigure:
        rows = [panels[i : i + self.columns] for i in range(0, len(panels), self.columns)]
        heights = [max(map(self.height, row)) for row in rows]
        ratios = [max(map(self._plot_height, row)) for row in rows]
        names, columns, legend_height = self.legend()
        size = self.width * _EM, (sum(heights) + legend_height + 1.5) * _EM
        figure = StudyFigure(size, layout="constrained")
        if len(panels[0].axes) == 3:  # Its numerals reach beyond what the layout measures.
            figure.set_layout_engine("constrained", w_pad=0.8 * _EM)
        places = figure.add_gridspec(len(rows), self.columns, height_ratios=ratios)
        for index, panel in enumerate(panels):
            solid = len(panel.axes) == 3
            axes = figure.add_subplot(places[index], projection="3d" if solid else None)
            left = panels[index - 1] if index % self.columns else None
            below = panels[index + self.columns] if index + self.columns < len(panels) else None
            self._draw(axes, panel, *((None, None) if solid else (left, below)))
        if names:
            figure.legend(
                [Line2D([], [], **_pen(style)) for style in self.drawing.legend.values()],
                map(_verbatim, names),
                loc="outside lower center",
                ncols=columns,
                **{"handlelength": 3, "handletextpad": 0.5, "columnspacing": 1},
                **{"labelspacing": 0.3, "borderpad": 0, "borderaxespad": 0.3},
            )
        return figure

    def _draw(self, axes: Any, panel: Panel, left: Panel | None, below: Panel | None) -> None:
        """Words that a neighbour already has are left out."""
        axes.set_title(_verbatim(self.heading(panel)))
        for mark in panel.marks:
            _draw_mark(axes, mark)
        for artist in (*axes.lines, *axes.collections):
            artist.set_in_layout(False)  # They lie within the axes, and measuring them is slow.
        for index, (name, scale) in enumerate(zip("xyz", panel.axes, strict=False)):
            if scale.log:
                axes.set(**{f"{name}scale": "log"})
            axes.set(**{f"{name}lim": panel.limits(index)})
            axis, neighbour = getattr(axes, f"{name}axis"), left if index else below
            locator = _Ticks(scale.whole, self.room(panel, index), index == len(panel.axes) - 1)
            axis.set_major_locator(locator if panel.marks else NullLocator())
            axis.set_minor_locator(NullLocator())
            axis.set_major_formatter(_Numerals())
            if not (neighbour and neighbour.axes[index].label == scale.label):
                room = self.height(panel) - 4 if index else self.panel_width - 2
                axis.set_label_text(_verbatim(wrapped(scale.label, room)))
        if panel.rows:
            self._name_rows(axes, panel, named=not (left and left.rows == panel.rows))
        if len(panel.axes) == 3:
            _tilt(axes)

    def _name_rows(self, axes: Any, panel: Panel, named: bool) -> None:
        names = self.names(panel)
        axes.set_yticks(list(names), [_verbatim(name) * named for name in names.values()])
        if panel.right_rows:
            names, right = self.names(panel, right=True), axes.secondary_yaxis("right")
            right.set_yticks(list(names), list(map(_verbatim, names.values())))
            for side in (axes, right):
                side.spines[:].set_visible(False)
                side.tick_params(axis="y", length=0)
            axes.spines["top"].set_visible(True)
            axes.xaxis.set(ticks_position="top", label_position="top")


def _tilt(axes: Any) -> None:
    axes.view_init(elev=25, azim=45)
    axes.set_box_aspect(None, zoom=0.95)
    for axis, side in ((axes.xaxis, "left"), (axes.yaxis, "right"), (axes.zaxis, "right")):
        axis.set_rotate_label(False)
        axis.set_pane_color("white")
        axis.set_tick_params(pad=-4 if axis is axes.zaxis else -6)
        for tick in axis.majorTicks:  # Away from the corner at which two axes meet.
            tick.label1.set(ha=side, va="bottom" if axis is axes.zaxis else "top")
        axis.label.set_horizontalalignment(side)
        axis.labelpad = -5
    # The layout makes no room for a label beside the upright axis, so it goes above.
    axes.zaxis.label.set_visible(False)
    axes.text2D(0, 0.84, axes.get_zlabel(), transform=axes.transAxes)


def figures_for(drawing: Drawing, width: str | None) -> Iterator[tuple[str, StudyFigure]]:
    """One figure for each page that the panels fill, under the name of its file."""
    sheet = _PageLayout.of(drawing, width)
    count = sheet.panels_per_page() if width else _MOST_PANELS
    starts = range(0, len(drawing.panels), count)
    for page, start in enumerate(starts, 1):
        with matplotlib.rc_context(_SETTINGS):
            figure = sheet.figure(drawing.panels[start : start + count])
        figure.caption = drawing.caption + f" Part {page} of {len(starts)}." * (len(starts) > 1)
        yield file_name(drawing.name + f"_{page}" * (page > 1)), figure
