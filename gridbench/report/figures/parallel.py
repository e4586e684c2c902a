"""Parallel coordinates: a line for each solution, through its value in each objective."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from gridbench.arrays import Floats
from gridbench.report.figures.model import (
    BLACK,
    GREY,
    Appearance,
    Areas,
    Axis,
    Dots,
    Labels,
    Lines,
    Mark,
)
from gridbench.report.figures.space import Space
from gridbench.report.figures.text_and_ticks import rounded

_WIDELY = 25
"""A range this many times shorter than its axis looks flat."""


def _ends(sets: Sequence[Floats]) -> Floats:
    """Return the least and the greatest value of each column, as two rows."""
    points = np.concatenate(sets)
    return np.array([points.min(axis=0), points.max(axis=0)])


def _scaled(points: Floats, ends: Floats) -> Floats:
    """Map the two ends of each column to 0 and 1. A constant column lies halfway."""
    spans = ends[1] - ends[0]
    return np.where(spans > 0, (points - ends[0]) / np.where(spans > 0, spans, 1), 0.5)


def _looks_flat(sets: Sequence[Floats], least: float = 0) -> bool:
    """Tell whether one axis for all columns would flatten one of them, in most of the panels."""
    flattened = []
    for points in sets:
        spans = np.ptp(points, axis=0)
        shortest = max(spans[spans > 0].min(initial=np.inf), least)
        flattened.append(bool(np.ptp(points) > _WIDELY * shortest))
    return 2 * sum(flattened) >= len(sets) > 0


def _suits_better(reference: Floats, drawn: Sequence[Floats]) -> bool:
    """Tell whether to scale by the reference, since far-off solutions would flatten the others."""
    scaled = [_scaled(points, _ends([reference])) for points in drawn]
    return bool(np.ptp(np.concatenate(scaled)) > 3) and not _looks_flat(scaled)


def _ranges(space: Space, ends: Floats) -> str:
    """Write each column's range for a caption. Columns with the same range share it."""
    names = defaultdict(list)
    for name, pair in zip(space.names, ends.T, strict=True):
        names[" to ".join(rounded(pair))].append(name)
    return "; ".join(f"{', '.join(own)} from {span}" for span, own in names.items())


def _marks(points: Floats, style: Appearance, reference: Floats | None) -> list[Mark]:
    places = np.arange(1.0, points.shape[1] + 1)
    marks: list[Mark] = []
    if reference is not None:
        low, high = (np.c_[places, end] for end in _ends([reference]))
        marks.append(Areas(np.concatenate([low, high[::-1]])[None], GREY, 0.6))
    if len(points) and len(places) == 1:
        marks.append(Dots(np.c_[np.ones(len(points)), points], style))
    elif len(points):
        lines = np.stack(np.broadcast_arrays(places, points), axis=-1)
        marks.append(Lines(lines, style.colour, 0.4, 0.6))
    return marks


def parallel_plots(
    sets: Sequence[Floats], styles: Sequence[Appearance], reference: Floats | None, space: Space
) -> tuple[list[list[Mark]], list[Axis], str]:
    """Return the marks of each set's panel, their axes, and a sentence on any scaling.

    Where ranges differ widely, each column gets a scale of its own, which all panels share.
    """
    noun, count = "objective" if space.symbol == "f" else "variable", len(space.maximize)
    across, upward, sentence = Axis(noun, whole=True), Axis("value"), ""
    if space.own_names:
        names = {float(place): axis.label for place, axis in enumerate(space.axes, 1)}
        across = Axis(limits=(0.5, count + 0.5), names=names)
    behind = [] if reference is None else [reference]
    drawn = [np.concatenate([points, *behind]) for points in sets if len(points)]
    numbers: list[Mark] = []
    # A variable that has converged has a short range, and yet no other unit.
    if _looks_flat(drawn, least=0 if space.symbol == "f" else 1):
        ends, upward, basis = _ends(drawn), Axis("scaled value"), "the reference front"
        if reference is not None and _suits_better(reference, drawn):
            ends = _ends(behind)
        else:
            basis = "all panels"
            places = np.array([[x, y] for y in (-0.07, 1.07) for x in range(1, count + 1)])
            texts = [text for pair in np.transpose(list(map(rounded, ends.T))) for text in pair]
            numbers = [Labels(places, list(map(str, texts)), [BLACK] * len(texts), room=1)]
            across = Axis(across.label, whole=True, limits=(0.5, count + 0.5), names=across.names)
            upward = Axis(upward.label, limits=(-0.15, 1.15))
        sentence = f"Each {noun} is scaled to its range in {basis}: {_ranges(space, ends)}."
        sets = [_scaled(points, ends) for points in sets]
        reference = None if reference is None else _scaled(reference, ends)
    plots = [
        _marks(points, style, reference) + (numbers if len(points) else [])
        for points, style in zip(sets, styles, strict=True)
    ]
    return plots, [across, upward], sentence
