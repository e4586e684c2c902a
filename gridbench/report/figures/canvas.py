"""What all figures share: panels, colours, and the bytes of a finished file."""

import io
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import matplotlib
from matplotlib.figure import Figure

# Okabe and Ito's colours, which stay apart under colour blindness. Markers and dashes repeat them.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
REFERENCE_COLOUR = "#BBBBBB"
_MARKERS, _DASHES = "os^Dv<P>X", ("-", "--", "-.", ":")

_STYLE: Any = {
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.limits": (-4, 6),
    "legend.frameon": False,
    "pdf.fonttype": 42,  # Publishers refuse Type 3 fonts.
    "svg.hashsalt": "gridbench",
}
_UNDATED = {"png": {}, "pdf": {"CreationDate": None}, "svg": {"Date": None}}


class StudyFigure(Figure):
    """A figure that keeps its style when saved, and shows itself in a notebook without pyplot."""

    caption = ""

    def savefig(self, *args: Any, **options: Any) -> None:
        with matplotlib.rc_context(_STYLE):
            super().savefig(*args, **options)

    def render(self, form: str, dpi: int = 150) -> bytes:
        file = io.BytesIO()
        self.savefig(file, format=form, dpi=dpi, metadata=_UNDATED[form])
        return file.getvalue()

    def _repr_png_(self) -> bytes:
        return self.render("png", dpi=110)


@dataclass(frozen=True)
class Drawing:
    """A figure that has not been drawn yet."""

    name: str
    caption: str
    draw: Callable[[Figure], None]

    def figure(self) -> StudyFigure:
        with matplotlib.rc_context(_STYLE):
            figure = StudyFigure(layout="constrained")
            figure.caption = self.caption
            self.draw(figure)
        return figure

    def render(self, form: str, dpi: int = 150) -> bytes:
        return self.figure().render(form, dpi)


def verbatim(label: object) -> str:
    """So that matplotlib does not read a user's label as a formula."""
    return str(label).replace("$", r"\$")


def panels(
    figure: Figure,
    titles: list[str],
    size: tuple[float, float] = (3.0, 2.6),
    most_columns: int = 4,
    **options: Any,
) -> list[Any]:
    """A titled panel for each title, in rows that are about equally full."""
    rows = math.ceil(len(titles) / most_columns)
    columns = math.ceil(len(titles) / rows)
    scale = 1.7 if len(titles) == 1 else 1
    figure.set_size_inches(scale * size[0] * columns + 0.4, scale * size[1] * rows + 0.6)
    return [
        figure.add_subplot(rows, columns, number, title=verbatim(title), **options)
        for number, title in enumerate(titles, 1)
    ]


def line_style(series: int) -> dict[str, Any]:
    return {
        "color": COLOURS[series % len(COLOURS)],
        "marker": _MARKERS[series % len(_MARKERS)],
        "linestyle": _DASHES[series % len(_DASHES)],
        "markersize": 3.5,
        "linewidth": 1.2,
    }


def add_legend(figure: Figure) -> None:
    """One legend below all panels."""
    lines = {str(line.get_label()): line for axes in figure.axes for line in axes.get_lines()}
    columns = max(1, min(len(lines), int(figure.get_figwidth() / 1.7)))
    figure.set_figheight(figure.get_figheight() + 0.22 * math.ceil(len(lines) / columns))
    figure.legend(lines.values(), lines.keys(), loc="outside lower center", ncols=columns)
