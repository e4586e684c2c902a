"""Drawings as matplotlib figures, at the size at which they will be printed."""

import io
import math
import re
import unicodedata
from collections.abc import Iterator
from typing import Any

import matplotlib
import numpy as np
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.ticker import Formatter, Locator, NullLocator

from gridbench.report.figures.layout import EM, LEGEND_HANDLE, POINTS, Page, PageLayout, Placed
from gridbench.report.figures.model import (
    Appearance,
    Areas,
    Axis,
    Curve,
    Dots,
    Drawing,
    Labels,
    Lines,
    Mark,
)
from gridbench.report.figures.text_and_ticks import LINE, TIMES, Typeface, most_lines, numerals

_SETTINGS: Any = {
    "font.size": POINTS,
    **dict.fromkeys(["axes.titlesize", "axes.labelsize", "legend.fontsize"], POINTS),
    **dict.fromkeys(["xtick.labelsize", "ytick.labelsize", "figure.titlesize"], POINTS),
    **dict.fromkeys(["axes.linewidth", "xtick.major.width", "ytick.major.width"], 0.6),
    **dict.fromkeys(["xtick.major.size", "ytick.major.size"], 2.5),
    **dict.fromkeys(["xtick.major.pad", "ytick.major.pad"], 2),
    "axes.labelpad": 2.5,
    **dict.fromkeys(["axes.spines.top", "axes.spines.right", "legend.frameon"], False),
    **dict.fromkeys(["pdf.fonttype", "ps.fonttype"], 42),  # Publishers refuse Type 3 fonts.
    **dict.fromkeys(["pdf.use14corefonts", "text.usetex"], False),
    "axes3d.automargin": False,
    **dict.fromkeys(["figure.autolayout", "figure.constrained_layout.use"], False),
    "grid.color": "#E4E4E4",
    "grid.linewidth": 0.3,
    "mathtext.fontset": "stix",
    "savefig.bbox": None,
    "svg.fonttype": "path",
    "svg.hashsalt": "gridbench",
    "text.hinting": "none",  # Hinting is slow, and changes the widths that the layout measured.
    "text.parse_math": True,
}
_UNDATED = {"png": {}, "pdf": {"CreationDate": None}, "svg": {"Date": None}}
_COMMENT_KEYS = {"png": "Comment", "pdf": "Subject", "svg": "Description"}


class StudyFigure(Figure):
    """A figure that is saved with its own settings, and that a notebook shows without pyplot."""

    caption = ""
    _laid_out_for: list[Any] | None = None

    def _needs_of_room(self) -> list[Any]:
        """List what a user may change that needs other margins."""
        texts = [*self.texts]
        for axes in self.axes:
            texts += [axes.title, axes.xaxis.label, axes.yaxis.label]
        scales = [(a.get_xlim(), a.get_ylim(), a.get_xscale(), a.get_yscale()) for a in self.axes]
        words = [(text.get_text(), text.get_fontsize()) for text in texts]
        return [*self.get_size_inches(), *words, *scales]

    def draw(self, renderer: Any) -> None:
        with matplotlib.rc_context(_SETTINGS):
            super().draw(renderer)

    def savefig(self, *args: Any, **options: Any) -> None:
        if not self.get_layout_engine() and self._needs_of_room() != self._laid_out_for:
            self.set_layout_engine("constrained")
        with matplotlib.rc_context(_SETTINGS):
            super().savefig(*args, **options)

    def _repr_png_(self) -> bytes:
        return file_of(self, "png", dpi=130)


def file_of(figure: StudyFigure, form: str, dpi: int, comment: str = "") -> bytes:
    """Return the bytes of a figure's file, with `comment` among its metadata."""
    file = io.BytesIO()
    metadata = {**_UNDATED[form], _COMMENT_KEYS[form]: comment}
    figure.savefig(file, format=form, dpi=dpi, metadata=metadata)
    return file.getvalue()


def _as_written(text: str, face: Typeface) -> str:
    """Keep matplotlib from reading a user's words as a formula.

    Times has no raised or lowered digits, so there those are set as formulas, with f and x italic.
    """
    text = text.replace("$", r"\$")
    if face != TIMES:
        return text

    def formula(match: re.Match[str]) -> str:
        symbol, lowered, raised = match.groups("")
        digits = unicodedata.normalize("NFKC", lowered + raised)
        return f"${symbol}{'_' if lowered else '^'}{{{digits}}}$"

    return re.sub(r"(?<!\\)(?:(\b[fx])?([₀-₉]+)|([⁻⁰¹²³⁴-⁹]+))", formula, text)


class _Ticks(Locator):
    """Chooses ticks for a fixed room, since ticks that changed with the layout could be clipped."""

    def __init__(self, face: Typeface, whole: bool, room: float, upright: bool) -> None:
        self._face, self._whole, self._room, self._upright = face, whole, room, upright

    def __call__(self) -> list[float]:
        axis: Any = self.axis
        low, high = map(float, axis.get_view_interval())
        scale = Axis(log=axis.get_scale() == "log", whole=self._whole)
        return self._face.ticks(scale, low, high, self._room, self._upright)


class _Numerals(Formatter):
    def __init__(self, face: Typeface) -> None:
        self._face = face

    def __call__(self, x: float, pos: int | None = None) -> str:
        return self.format_ticks([x])[0]

    def format_ticks(self, values: list[float]) -> list[str]:
        axis: Any = self.axis
        texts = numerals(values, axis.get_scale() == "log")
        return [_as_written(text, self._face) for text in texts]


def _pen(style: Appearance, size: float = 3.6) -> dict[str, Any]:
    return {
        "color": style.colour,
        "linestyle": (0, style.dashes) if style.dashes else "-",
        "linewidth": style.line_width,
        "marker": style.marker,
        "markersize": size * style.marker_scale,
        "markeredgewidth": size / 5,
        "markerfacecolor": "white" if style.hollow else style.colour,
    }


def _draw_mark(axes: Any, mark: Mark, placed: Placed, face: Typeface) -> None:
    match mark:
        case Dots(points, style, size):
            axes.plot(*points.T, **_pen(style, size) | {"linestyle": "none"})
        case Curve(points, style, marked):
            axes.plot(*points.T, markevery=marked, zorder=2.1 if style.bold else 2, **_pen(style))
        case Lines(points, colour, width, opacity) if placed.panel.is_3d:
            with_gaps = np.pad(points, [(0, 0), (0, 1), (0, 0)], constant_values=np.nan)
            pen = {"color": colour, "lw": width, "alpha": opacity, "solid_capstyle": "round"}
            axes.plot(*with_gaps.reshape(-1, 3).T, **pen)
        case Lines(points, colour, width, opacity):
            lines = LineCollection(list(points), color=colour, lw=width, alpha=opacity)
            axes.add_collection(lines, autolim=False)
        case Areas(points, colour, opacity):
            # As one path, areas that touch show no seam.
            path = Path.make_compound_path_from_polys(points)
            areas: Any = PolyCollection([], color=colour, lw=0, alpha=opacity)
            areas.set_verts_and_codes([path.vertices], [path.codes])
            axes.add_collection(areas, autolim=False)
        case Labels(points, texts, colours, centred):
            if face.has_room(mark, placed.panel, (placed.width, placed.height)):
                align = {"ha": "center" if centred else "left", "va": "center_baseline"}
                for point, text, colour in zip(points, texts, colours, strict=True):
                    axes.text(*point, _as_written(text, face), color=colour, **align)


def _draw_panel(axes: Any, placed: Placed, face: Typeface) -> None:
    panel = placed.panel
    clearance = placed.above - LINE * most_lines([panel.title]) if panel.form == "ranks" else 0.5
    axes.set_title(_as_written(panel.title, face), y=1, pad=clearance * POINTS)
    for index, (name, scale) in enumerate(zip("xyz", panel.axes, strict=False)):
        if scale.log:
            getattr(axes, f"set_{name}scale")("log")
        getattr(axes, f"set_{name}lim")(panel.limits(index))
        axis, (texts, turned) = getattr(axes, f"{name}axis"), placed.words[index]
        axis.set_minor_locator(NullLocator())
        axis.set_label_text(_as_written(scale.label, face))
        if scale.names:
            names = [_as_written(text, face) for text in texts.values()]
            axis.set_ticks(list(texts), names, rotation=90 if turned else 0)
        else:
            locator = _Ticks(face, scale.whole, placed.rooms[index], index == len(panel.axes) - 1)
            axis.set_major_locator(locator if panel.marks else NullLocator())
            axis.set_major_formatter(_Numerals(face))
    for mark in panel.marks:
        _draw_mark(axes, mark, placed, face)
    if panel.is_3d:
        _tilt(axes)
        _place_3d_labels(axes, placed)
    if panel.form in ("ranks", "map"):
        _draw_right_side(axes, placed, face)
        axes.spines[:].set_visible(False)
        axes.tick_params(axis="y" if panel.form == "ranks" else "both", length=0)
    if panel.form == "ranks":
        axes.spines["top"].set_visible(True)
        axes.xaxis.set(ticks_position="top", label_position="top")


def _draw_right_side(axes: Any, placed: Placed, face: Typeface) -> None:
    right, beside = placed.panel.right, axes.get_yaxis_transform()
    for y, name in right.names.items():
        x = 1 + 0.3 / placed.width
        axes.text(x, y, _as_written(name, face), transform=beside, va="center_baseline")
    if right.label:
        x = 1 + (0.6 + face.widest(right.names.values())) / placed.width
        label = _as_written(right.label, face)
        axes.text(x, 0.5, label, transform=axes.transAxes, rotation=90, va="center", ma="center")


def _tilt(axes: Any) -> None:
    axes.view_init(elev=25, azim=45)
    axes.set_box_aspect((1, 1, 0.85), zoom=0.99)
    axes.patch.set_visible(False)
    for axis, side in ((axes.xaxis, "left"), (axes.yaxis, "right"), (axes.zaxis, "right")):
        axis.set_rotate_label(False)
        axis.pane.set_visible(False)
        axis.set_tick_params(pad=-4 if axis is axes.zaxis else -6)
        for tick in axis.majorTicks:  # Away from the corner at which two axes meet.
            tick.label1.set(ha=side, va="center" if axis is axes.zaxis else "top")
        axis.label.set(ha=side, va="top")
        axis.labelpad = -7


def _place_3d_labels(axes: Any, placed: Placed) -> None:
    """Move the labels that matplotlib would write over the numerals or beyond the figure."""
    places: dict[str, Any] = {"z": (0, 0.86, {})}
    if placed.labels_outside:
        side = min(placed.width, placed.height)  # The plot is a square within its place.
        under = {"va": "top", "ha": "center"}
        places = {
            "x": (0.82, -0.4 / side, under),
            "y": (0.18, -0.4 / side, under),
            "z": (-placed.left / side, 0.55, {"va": "center", "ma": "center", "rotation": 90}),
        }
    for name, (x, y, alignment) in places.items():
        label = getattr(axes, f"{name}axis").label
        label.set_visible(False)
        axes.text2D(x, y, label.get_text(), transform=axes.transAxes, **alignment)


def _figure(layout: PageLayout, page: Page) -> StudyFigure:
    face, size = layout.face, np.array([layout.width, page.height])
    figure = StudyFigure(tuple(size * EM))
    # The grid serves only the layout that takes over once a user has changed the figure.
    grid = figure.add_gridspec(math.ceil(len(page.panels) / layout.columns), layout.columns)
    for index, placed in enumerate(page.panels):
        view = {"projection": "3d", "proj_type": "ortho"} if placed.panel.is_3d else {}
        axes = figure.add_subplot(grid[index], **view)
        box = [placed.x, page.height - placed.y - placed.height, placed.width, placed.height]
        axes.set_position(tuple(box / np.tile(size, 2)))
        axes.set_in_layout(True)
        _draw_panel(axes, placed, face)
    if page.title:
        figure.suptitle(_as_written(page.title, face), y=1 - 0.5 / page.height)
    if layout.legend:
        figure.legend(
            [Line2D([], [], **_pen(style)) for style in layout.drawing.legend.values()],
            [_as_written(name, face) for name in layout.legend],
            loc="outside lower center",
            ncols=layout.legend_columns,
            **{"handlelength": LEGEND_HANDLE, "handletextpad": 0.4, "columnspacing": 1},
            **{"labelspacing": 0.3, "borderpad": 0, "borderaxespad": 0.3},
        )
    for text in figure.findobj(Text):  # This also makes the ticks, while the typeface is set.
        text.set_linespacing(1.15)
    figure.caption, figure._laid_out_for = page.caption, figure._needs_of_room()
    return figure


def figures_for(
    drawing: Drawing, width: str | None, columns: int | None, titled: bool = False
) -> Iterator[StudyFigure]:
    """Make one figure for each page that the panels fill. If `titled`, it shows its caption."""
    layout = PageLayout(drawing, width, columns)
    for page in layout.pages(titled):
        with matplotlib.rc_context(_SETTINGS | {"font.family": list(layout.face.families)}):
            figure = _figure(layout, page)
        yield figure
