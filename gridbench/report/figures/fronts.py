"""What the median runs found: in objective space, in decision space, and on their grids."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from gridbench.arrays import Floats
from gridbench.report.figures.model import (
    Appearance,
    Areas,
    Axis,
    Dots,
    Drawing,
    Lines,
    Mark,
    Panel,
)
from gridbench.report.figures.series import Series, feasible_runs, left_out
from gridbench.report.figures.styles import GREY
from gridbench.report.figures.text_and_ticks import subscripted
from gridbench.storage.manifest import GridRecord

_MOST_GRID_LINES = 100


@dataclass(frozen=True)
class MedianRun:
    series: Series
    x: Floats
    f: Floats
    """Like `x`, it has no rows if no run was feasible."""
    grid: GridRecord | None


def _axes(symbol: str, maximize: Sequence[bool]) -> list[Axis]:
    return [
        Axis(subscripted(symbol, number) + " (max.)" * maximised)
        for number, maximised in enumerate(maximize, 1)
    ]


def _scatter(series: Series, points: Floats, reference: Floats | None) -> Iterator[Mark]:
    if reference is not None:
        yield Dots(reference, Appearance(GREY), 1.2)
    if len(points):
        yield Dots(points, series.style)


def _parallel(series: Series, points: Floats, reference: Floats | None) -> Iterator[Mark]:
    places = np.arange(1.0, points.shape[1] + 1)
    if reference is not None:
        low, high = (np.c_[places, end] for end in (reference.min(axis=0), reference.max(axis=0)))
        yield Areas(np.concatenate([low, high[::-1]])[None], GREY, 0.6)
    if len(points) and len(places) == 1:
        yield Dots(np.c_[np.ones(len(points)), points], series.style)
    elif len(points):
        lines = np.stack(np.broadcast_arrays(places, points), axis=-1)
        yield Lines(lines, series.style.colour, 0.4, 0.6)


def _panel(
    series: Series, points: Floats, reference: Floats | None, symbol: str, maximize: Sequence[bool]
) -> Panel:
    if points.shape[1] in (2, 3):
        marks, axes = _scatter(series, points, reference), _axes(symbol, maximize)
    else:
        marks = _parallel(series, points, reference)
        axes = [Axis("objective" if symbol == "f" else "variable", whole=True), Axis("value")]
    return Panel(series.name, list(marks), axes, feasible_runs([series]))


def _over(reference: Floats | None, what: str) -> str:
    if reference is None:
        return ""
    return f", over {'' if reference.shape[1] in (2, 3) else 'the range of '}the {what} in grey"


def _on_grid(points: Floats, signs: Floats, grid: GridRecord, colour: str) -> Iterator[Mark]:
    """The algorithm sees its objectives minimised, which decides the cell of a point on an edge."""
    # Only this figure needs the compiler.
    from gridbench.grid.coordinates import grid_coordinates, tight_cells

    seen, div = np.ascontiguousarray(points * signs), grid.div
    cells = grid_coordinates(seen, div) if grid.padded else tight_cells(seen, div).T
    padding = grid.padded * np.ptp(seen, axis=0) / (2 * div)
    low, high = signs * (seen.min(axis=0) - padding), signs * (seen.max(axis=0) + padding)
    occupied, counts = np.unique(cells, axis=0, return_counts=True)
    corners = low + (occupied[:, None] + [[0, 0], [1, 0], [1, 1], [0, 1]]) * (high - low) / div
    for count in np.unique(counts):
        yield Areas(corners[counts == count], colour, float(0.1 + 0.4 * count / counts.max()))
    if div <= _MOST_GRID_LINES:
        edges = np.linspace(low, high, div + 1)
        upright = [[[x, low[1]], [x, high[1]]] for x in edges[:, 0]]
        level = [[[low[0], y], [high[0], y]] for y in edges[:, 1]]
        yield Lines(np.array(upright + level), GREY, 0.3)


@dataclass(frozen=True)
class FrontFigures:
    """Of one instance."""

    name: str
    caption: str
    runs: list[MedianRun]
    maximize: list[bool]

    def _drawing(self, kind: str, more: str, panels: list[Panel], runs: list[MedianRun]) -> Drawing:
        drawing = Drawing(f"{kind}_{self.name}", f"{self.caption}{more}.", panels)
        return drawing.remarking(left_out(run.series for run in runs))

    def fronts(self, front: Floats | None) -> Drawing:
        panels = [_panel(run.series, run.f, front, "f", self.maximize) for run in self.runs]
        drawing = self._drawing("front", _over(front, "reference front"), panels, self.runs)
        maximised = [str(number) for number, flag in enumerate(self.maximize, 1) if flag]
        return drawing.remarking(f"Maximised objectives: {', '.join(maximised)}." * bool(maximised))

    def decisions(self, optimum: Floats | None) -> Drawing:
        panels = [_panel(r.series, r.x, optimum, "x", [False] * r.x.shape[1]) for r in self.runs]
        more = ", in decision space" + _over(optimum, "Pareto set")
        return self._drawing("decision", more, panels, self.runs)

    def grids(self) -> Iterator[Drawing]:
        panels, shown, projected = [], [], False
        for run in self.runs:
            if run.grid is None:
                continue
            of_variables = run.grid.space == "variables"
            points, maximize = (run.x, [False] * 2) if of_variables else (run.f, self.maximize[:2])
            if points.shape[1] < 2:
                continue
            marks: list[Mark] = []
            if len(points):
                signs, style = np.where(maximize, -1.0, 1.0), run.series.style
                marks += _on_grid(points[:, :2], signs, run.grid, style.colour)
                marks.append(Dots(points[:, :2], style, 2.2))
            title = run.series.name
            title += f", {run.grid.div} divisions" * (f"div={run.grid.div}" not in title)
            axes = _axes("x" if of_variables else "f", maximize)
            panels.append(Panel(title, marks, axes, feasible_runs([run.series])))
            shown.append(run)
            projected |= points.shape[1] > 2
        if panels:
            more = f", on its grid{', seen along the first two axes' * projected}"
            yield self._drawing("grid", f"{more}; fuller cells are darker", panels, shown)
