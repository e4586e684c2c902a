"""Drawings as SVG for the report. It has up to a thousand panels, too many for matplotlib's axes.

Lengths are in points, and the page enlarges them.
"""

import base64
from collections.abc import Iterator
from functools import cache
from html import escape
from itertools import product

import numpy as np
from matplotlib.markers import MarkerStyle

from gridbench.arrays import Floats
from gridbench.report.figures.model import (
    Appearance,
    Areas,
    Curve,
    Dots,
    Drawing,
    Label,
    Lines,
    Mark,
    Panel,
)
from gridbench.report.figures.styles import GREY
from gridbench.report.figures.text_and_ticks import (
    LINE,
    most_lines,
    numerals,
    ticks,
    widest,
    wrapped,
)

_EM, _ZOOM = 8, 1.4
# Where a step along each of three axes leads in the unit square, seen from the front and above.
_TILT, _TILT_ORIGIN = np.array([[-0.5, -0.2], [0.5, -0.2], [0, 0.6]]), np.array([0.5, 0.4])


def _path(lines: Floats, close: str = "") -> str:
    one: str = "M" + "%.1f %.1f " * lines.shape[-2] + close
    return (one * int(lines.size // 2 // lines.shape[-2])) % tuple(lines.ravel().tolist())


def _stroke(path: str, colour: str = "black", width: float = 0.6, more: str = "") -> str:
    return f'<path d="{path}" fill="none" stroke="{colour}" stroke-width="{width}" {more}/>'


def _text(text: str, x: float, y: float, anchor: str = "middle", turn: int = 0) -> str:
    """Its lines are centred on `y`."""
    lines = text.splitlines()
    return "".join(
        f'<text transform="translate({x:.1f} {y:.1f}) rotate({turn})" text-anchor="{anchor}" '
        f'y="{((n - (len(lines) - 1) / 2) * LINE + 0.35) * _EM:.1f}">{escape(line)}</text>'
        for n, line in enumerate(lines)
    )


@cache
def _outline(marker: str, size: float) -> str:
    """The steps of a pen that starts at the marker's centre."""
    shape, steps, pen = MarkerStyle(marker), "", np.zeros(2)
    for part in shape.get_path().to_polygons(shape.get_transform(), closed_only=False):
        corners = np.asarray(part) * [size, -size]
        first, *rest = (f"{x:.2f} {y:.2f}" for x, y in np.diff([pen, *corners], axis=0))
        steps, pen = f"{steps}m{first}l{' '.join(rest)}", corners[-1]
    return steps


def _markers(places: Floats, style: Appearance, size: float) -> str:
    if size < 2:  # The many points of a reference front, of which most coincide.
        distinct = np.unique(np.round(places / size) @ [1, 1j]) * size
        specks = _path(np.stack([distinct.real, distinct.imag], axis=-1)[:, None], "h0")
        return _stroke(specks, style.colour, 1.3 * size, 'stroke-linecap="round"')
    fill = "white" if style.hollow else style.colour
    path = _path(places[:, None], _outline(style.marker, size * style.marker_scale))
    return f'<path d="{path}" fill="{fill}" stroke="{style.colour}" stroke-width="{size / 5}"/>'


def _mark(mark: Mark, places: Floats) -> str:
    match mark:
        case Dots(_, style, size):
            return _markers(places, style, size)
        case Curve(_, style, marked):
            parts = np.split(places, np.flatnonzero(np.isnan(places[:, 1])))
            known = [part[~np.isnan(part[:, 1])] for part in parts]
            dashes = f'stroke-dasharray="{" ".join(map(str, style.dashes)) or "none"}"'
            line = _stroke("".join(_path(p) for p in known if len(p)), style.colour, 1, dashes)
            return line + _markers(places[marked], style, 4)
        case Lines(_, colour, width, opacity):
            return _stroke(_path(places), colour, width, f'opacity="{opacity}"')
        case Areas(_, colour, opacity):
            return f'<path d="{_path(places, "z")}" fill="{colour}" opacity="{opacity:.2f}"/>'
        case Label(_, text):
            return _text(text, places[0], places[1] - 0.35 * _EM, "start")


def _image(parts: str, width: float, height: float, alt: str) -> str:
    svg = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width:.0f} {height:.0f}" '
        f'font-family="DejaVu Sans,Verdana,sans-serif" font-size="{_EM}">{parts}</svg>'
    )
    data = base64.b64encode(svg.encode()).decode()
    size = f"width={_ZOOM * width:.0f} height={_ZOOM * height:.0f}"
    return f'<img alt="{escape(alt)}" {size} src="data:image/svg+xml;base64,{data}">'


class _Frame:
    """A panel's place in its image."""

    def __init__(self, panel: Panel, scale: float) -> None:
        self.panel, self.solid = panel, len(panel.axes) == 3
        self.limits = np.array([panel.limits(index) for index in range(len(panel.axes))])
        self.size = scale * np.array([150.0, 150 if self.solid else 115])
        if panel.rows:
            self.size[1] = np.ptp(self.limits[1]) * (LINE + 0.1) * _EM
        self.ticks = [self._ticks(index) for index in range(len(panel.axes))]
        self.heading = wrapped(panel.heading, self.size[0] / _EM)
        self.above = (most_lines([self.heading]) * LINE + 0.6) * _EM
        names = widest(self.ticks[1].values()) + 1 if panel.rows else 5.5
        left = max(names, widest(self.ticks[-1].values()) + 2.6 * (not panel.rows)) * _EM
        right = max(widest(panel.right_rows.values()) + 1, 2.5) * _EM
        self.corner = np.array([left, self.above + 3 * _EM * bool(panel.right_rows)])
        self.whole = self.size + np.array([left + right, self.above + 3.5 * _EM])

    def _ticks(self, index: int) -> dict[float, str]:
        axis = self.panel.axes[index]
        if index and self.panel.rows:
            return dict(self.panel.rows)
        upright = index == len(self.panel.axes) - 1
        room = self.size[int(upright)] / _EM * (0.5 if self.solid else 1)
        values = ticks(axis, self.limits[index, 0], self.limits[index, 1], room, upright)
        shown = values if self.panel.marks else []
        return dict(zip(shown, numerals(shown, axis.log), strict=True))

    def shares(self, values: Floats, index: int) -> Floats:
        low, high = self.limits[index]
        if self.panel.axes[index].log:
            values, low, high = np.log(values), np.log(low), np.log(high)
        return np.asarray((values - low) / (high - low))

    def at(self, shares: Floats) -> Floats:
        flat = shares @ _TILT + _TILT_ORIGIN if self.solid else shares
        return np.asarray(self.corner + (flat * [1, -1] + [0, 1]) * self.size)

    def place(self, points: Floats) -> Floats:
        shares = [self.shares(points[..., k], k) for k in range(points.shape[-1])]
        return self.at(np.stack(shares, axis=-1))

    def edge(self, index: int, start: list[int], out: Floats, names: dict[float, str]) -> str:
        """The axis that runs from a corner of the panel, with its words on the side `out`."""
        shares = np.tile(np.array(start, dtype=float), (len(names) + 2, 1))
        shares[:, index] = [0, 1, *self.shares(np.array(list(names)), index)]
        ends, places = np.split(self.at(shares), [2])
        anchor = "middle" if not out[0] else "end" if out[0] < 0 else "start"
        words = places + out * [4, 9]
        parts = [
            _text(name, x, y, anchor) for name, (x, y) in zip(names.values(), words, strict=True)
        ]
        if not (index and self.panel.right_rows):
            parts += _stroke(_path(ends) + _path(np.stack([places, places + 2.5 * out], axis=1)))
        x, y = ends.mean(axis=0) + out * [(widest(names.values()) + 1.5) * _EM, 2.6 * _EM]
        return "".join(parts) + _text(self.panel.axes[index].label, x, y, turn=-90 * (not out[1]))

    def parts(self) -> Iterator[str]:
        left, down = np.array([-1.0, 0]), np.array([0, 1.0])
        edges = [([0, 0], down), ([0, 0], left)]
        if self.panel.right_rows:
            edges[0] = [0, 1], -down
            yield self.edge(1, [1, 0], -left, dict(self.panel.right_rows))
        if self.solid:
            edges = [([0, 1, 0], down - left), ([1, 0, 0], down + left), ([1, 0, 0], left)]
            corners = np.array(list(product([0.0, 1], repeat=3)))
            behind = [
                [a, b]
                for a in corners
                for b in corners
                if sorted(b - a) == [0, 0, 1] and not all(b)
            ]
            yield _stroke(_path(self.at(np.array(behind))), GREY)
        for index, (start, out) in enumerate(edges):
            yield self.edge(index, start, out, self.ticks[index])
        yield _text(self.heading, self.corner[0] + self.size[0] / 2, self.above / 2)
        yield from (_mark(mark, self.place(mark.points)) for mark in self.panel.marks)


def as_html(drawing: Drawing) -> str:
    """Each panel is an image, so that they flow to fill any window."""
    frames = [_Frame(panel, 1.7 if len(drawing.panels) == 1 else 1) for panel in drawing.panels]
    images = [
        _image(
            "".join(frame.parts()), frame.whole[0], frame.whole[1], frame.heading or drawing.caption
        )
        for frame in frames
    ]
    line = np.array([[0.0, 4], [14, 4], [28, 4]])
    legend = "".join(
        f"<span>{_image(_mark(Curve(line, style, [1]), line), 28, 8, '')} {escape(name)}</span> "
        for name, style in drawing.legend.items()
    )
    return (
        f"<figure><figcaption>{escape(drawing.caption)}</figcaption>"
        f"{''.join(images)}<p class=legend>{legend}</p></figure>"
    )
