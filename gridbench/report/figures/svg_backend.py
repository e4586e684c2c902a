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
    BLACK,
    GREY,
    Appearance,
    Areas,
    Curve,
    Dots,
    Drawing,
    Labels,
    Lines,
    Mark,
    Panel,
)
from gridbench.report.figures.text_and_ticks import LINE, SANS, TickWords, most_lines

_EM, _ZOOM = 8, 1.4
# Where a step along each of three axes leads in the unit square, seen from the front and above.
_TILT, _TILT_ORIGIN = np.array([[-0.5, -0.2], [0.5, -0.2], [0, 0.6]]), np.array([0.5, 0.4])


def _path(lines: Floats, close: str = "") -> str:
    one: str = "M" + "%.1f %.1f " * lines.shape[-2] + close
    return (one * int(lines.size // 2 // lines.shape[-2])) % tuple(lines.ravel().tolist())


def _stroke(path: str, colour: str = BLACK, width: float = 0.6, more: str = "") -> str:
    return f'<path d="{path}" fill="none" stroke="{colour}" stroke-width="{width}" {more}/>'


def _text(text: str, x: float, y: float, anchor: str = "middle", turn: int = 0) -> str:
    """Write a text, with its lines centred on `y`."""
    lines = text.splitlines()
    return "".join(
        f'<text transform="translate({x:.1f} {y:.1f}) rotate({turn})" text-anchor="{anchor}" '
        f'y="{((n - (len(lines) - 1) / 2) * LINE + 0.35) * _EM:.1f}">{escape(line)}</text>'
        for n, line in enumerate(lines)
    )


@cache
def _outline(marker: str, size: float) -> str:
    """Return the steps of a pen that starts at the marker's centre and draws it."""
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
            path = "".join(_path(part) for part in known if len(part))
            line = _stroke(path, style.colour, style.line_width, dashes)
            return line + _markers(places[marked], style, 4)
        case Lines(_, colour, width, opacity):
            return _stroke(_path(places), colour, width, f'opacity="{opacity}"')
        case Areas(_, colour, opacity):
            return f'<path d="{_path(places, "z")}" fill="{colour}" opacity="{opacity:.2f}"/>'
        case Labels(_, texts, colours, centred):
            anchor = "middle" if centred else "start"
            return "".join(
                f'<g fill="{colour}">{_text(text, x, y, anchor)}</g>'
                for text, colour, (x, y) in zip(texts, colours, places, strict=True)
            )


def _image(parts: str, width: float, height: float, alt: str) -> str:
    svg = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width:.0f} {height:.0f}" '
        f'font-family="DejaVu Sans,Verdana,sans-serif" font-size="{_EM}">{parts}</svg>'
    )
    data = base64.b64encode(svg.encode()).decode()
    size = f"width={_ZOOM * width:.0f} height={_ZOOM * height:.0f}"
    return f'<img alt="{escape(alt)}" {size} src="data:image/svg+xml;base64,{data}">'


def _depth(words: TickWords, upright: bool) -> float:
    """Return how far an axis's numerals or names reach out from it, in ems."""
    texts = words.texts.values()
    return SANS.widest(texts) if upright or words.turned else LINE * max(most_lines(texts), 1)


class _Frame:
    """A panel's place in its image."""

    def __init__(self, panel: Panel, scale: float) -> None:
        self.panel = panel
        self.limits = np.array([panel.limits(index) for index in range(len(panel.axes))])
        self.size = scale * np.array([150.0, 150 if panel.is_3d else 115])
        if panel.has_rows:
            self.size[1] = np.ptp(self.limits[1]) * (LINE + 0.1) * _EM
        rooms = [self.size[0] / 2] * 3 if panel.is_3d else self.size
        self.words = [SANS.tick_words(panel, k, room / _EM) for k, room in enumerate(rooms)]
        self.heading = SANS.wrapped(panel.heading, self.size[0] / _EM)
        self.above = (most_lines([self.heading]) * LINE + 0.6) * _EM
        left = _depth(self.words[-1], upright=True)
        left = left + 1 if panel.has_rows else max(5.5, left + 2.6)
        right = max(
            SANS.widest(panel.right.names.values()) + (2.6 if panel.right.label else 1), 2.5
        )
        below = _depth(self.words[0], upright=False) + 2.5
        self.corner = np.array([left * _EM, self.above + (3 * _EM if panel.form == "ranks" else 0)])
        self.whole = self.size + np.array([(left + right) * _EM, self.above + below * _EM])

    def shares(self, values: Floats, index: int) -> Floats:
        low, high = self.limits[index]
        if self.panel.axes[index].log:
            values, low, high = np.log(values), np.log(low), np.log(high)
        return np.asarray((values - low) / (high - low))

    def at(self, shares: Floats) -> Floats:
        flat = shares @ _TILT + _TILT_ORIGIN if self.panel.is_3d else shares
        return np.asarray(self.corner + (flat * [1, -1] + [0, 1]) * self.size)

    def place(self, points: Floats) -> Floats:
        shares = [self.shares(points[..., k], k) for k in range(points.shape[-1])]
        return self.at(np.stack(shares, axis=-1))

    def edge(self, index: int, start: list[int], out: Floats, words: TickWords, label: str) -> str:
        """Draw the axis that runs from a corner of the panel, with its words on the side `out`."""
        names, depth = words.texts, _depth(words, upright=not out[1])
        shares = np.tile(np.array(start, dtype=float), (len(names) + 2, 1))
        shares[:, index] = [0, 1, *self.shares(np.array(list(names)), index)]
        ends, places = np.split(self.at(shares), [2])
        anchor = "end" if words.turned or out[0] < 0 else "start" if out[0] else "middle"
        starts = places + out * [4, 4 if words.turned else 4 + depth * _EM / 2]
        parts = [
            _text(name, x, y, anchor, turn=-90 if words.turned else 0)
            for name, (x, y) in zip(names.values(), starts, strict=True)
        ]
        if self.panel.form != "map" and not (index and self.panel.form == "ranks"):
            parts += _stroke(_path(ends) + _path(np.stack([places, places + 2.5 * out], axis=1)))
        x, y = ends.mean(axis=0) + out * [SANS.widest(names.values()) + 1.5, depth + 1.35] * _EM
        return "".join(parts) + _text(label, x, y, turn=0 if out[1] else -90)

    def parts(self) -> Iterator[str]:
        panel, left, down = self.panel, np.array([-1.0, 0]), np.array([0, 1.0])
        edges = [([0, 1], -down) if panel.form == "ranks" else ([0, 0], down), ([0, 0], left)]
        if panel.right.names:
            yield self.edge(1, [1, 0], -left, TickWords(dict(panel.right.names)), panel.right.label)
        if self.panel.is_3d:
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
            yield self.edge(index, start, out, self.words[index], panel.axes[index].label)
        yield _text(self.heading, self.corner[0] + self.size[0] / 2, self.above / 2)
        for mark in sorted(panel.marks, key=lambda one: isinstance(one, Curve) and one.style.bold):
            if not isinstance(mark, Labels) or SANS.has_room(mark, panel, list(self.size / _EM)):
                yield _mark(mark, self.place(mark.points))


def as_html(drawing: Drawing) -> str:
    """Return a drawing as HTML. Each panel is an image, so that they flow to fill any window."""
    is_large = len(drawing.panels) == 1 or drawing.panels[0].form == "map"
    frames = [_Frame(panel, 1.7 if is_large else 1) for panel in drawing.panels]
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
