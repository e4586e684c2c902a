"""What the median runs found: in objective space, in decision space, and on their grids."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from gridbench.arrays import Floats, Ints
from gridbench.report.figures.model import (
    GREY,
    Appearance,
    Areas,
    Dots,
    Drawing,
    Lines,
    Mark,
    Panel,
    rectangles,
)
from gridbench.report.figures.parallel import parallel_plots
from gridbench.report.figures.series import Series, feasible_runs, left_out
from gridbench.report.figures.space import Space
from gridbench.report.figures.wireframe import wireframe
from gridbench.storage.manifest import GridRecord, ProblemRecord

_MOST_GRID_LINES = 100
_DARK_GREY, _PALE_GREY = "#A0A0A0", "#EAEAEA"


@dataclass(frozen=True)
class MedianRun:
    series: Series
    x: Floats
    f: Floats
    """Like `x`, it has no rows if no run was feasible."""
    grid: GridRecord | None

    @property
    def style(self) -> Appearance:
        """Return its style, with filled markers: they print better, and no rival is beside it."""
        return replace(self.series.style, hollow=False)


def over_region(panel: Panel, region: Floats | None) -> Panel:
    """Shade the part of the feasible region that lies within the panel's axes.

    Each row of `region` is a rectangle: its lower corner, then its upper one.
    """
    if region is None or not panel.marks:
        return panel
    limits = [panel.limits(0), panel.limits(1)]
    low, high = np.transpose(limits)
    lows, highs = np.maximum(region[:, :2], low), np.minimum(region[:, 2:], high)
    within = (lows < highs).all(axis=1)
    if not within.any():
        return panel
    shade = Areas(rectangles(lows[within], highs[within]), _PALE_GREY, 1)
    axes = [replace(axis, limits=own) for axis, own in zip(panel.axes, limits, strict=True)]
    return replace(panel, marks=[shade, *panel.marks], axes=axes)


def reference_marks(reference: Floats | None, space: Space, shaded: bool = False) -> list[Mark]:
    """Draw a reference front or set of two or three dimensions. On shade it is darker."""
    if reference is None:
        return []
    marks: list[Mark] = []
    if space.symbol == "f" and reference.shape[1] == 3:
        segments, reference = wireframe(reference, space.signs)
        if len(segments):
            marks.append(Lines(segments, _DARK_GREY, 0.35))
    if len(reference):
        marks.append(Dots(reference, Appearance(_DARK_GREY if shaded else GREY), 1.2))
    return marks


def occupied_cells(points: Floats, grid: GridRecord) -> tuple[Floats, Ints, Ints]:
    """Return a grid's edges along each axis, its occupied cells and their numbers of points.

    The algorithms' own kernels give the same cells, but loading them would take a second.
    """
    padding = np.ptp(points, axis=0) / (2 * grid.div) if grid.padded else 0
    edges = np.linspace(points.min(axis=0) - padding, points.max(axis=0) + padding, grid.div + 1)
    cells = [np.searchsorted(edges[1:-1, k], points[:, k], "right") for k in range(2)]
    occupied, counts = np.unique(np.transpose(cells), axis=0, return_counts=True)
    return edges, occupied, counts


def _on_grid(points: Floats, signs: Floats, grid: GridRecord, colour: str) -> Iterator[Mark]:
    # The algorithm sees its objectives minimised, which decides the cell of a point on an edge.
    edges, cells, counts = occupied_cells(points * signs, grid)
    edges = edges * signs
    corners = rectangles(edges[cells, [0, 1]], edges[cells + 1, [0, 1]])
    for count in np.unique(counts):
        yield Areas(corners[counts == count], colour, float(0.1 + 0.4 * count / counts.max()))
    if grid.div <= _MOST_GRID_LINES:
        upright = [[[x, edges[0, 1]], [x, edges[-1, 1]]] for x in edges[:, 0]]
        level = [[[edges[0, 0], y], [edges[-1, 0], y]] for y in edges[:, 1]]
        yield Lines(np.array(upright + level), GREY, 0.3)


@dataclass(frozen=True)
class FrontFigures:
    """The figures of one instance, with a panel for each run."""

    name: str
    caption: str
    runs: list[MedianRun]
    problem: ProblemRecord

    @property
    def _objectives(self) -> Space:
        return Space.of_objectives(self.problem)

    @property
    def _variables(self) -> Space:
        return Space("x", [False] * self.runs[0].x.shape[1], self.problem.columns.variables)

    def _drawing(self, kind: str, more: str, panels: list[Panel], runs: list[MedianRun]) -> Drawing:
        drawing = Drawing(f"{kind}_{self.name}", f"{self.caption}{more}.", panels)
        return drawing.remarking(left_out(run.series for run in runs))

    def _solutions(
        self, space: Space, reference: Floats | None, region: Floats | None = None
    ) -> tuple[list[Panel], str]:
        """Return a panel for each run, and a sentence on any scaling."""
        sets = [run.f if space.symbol == "f" else run.x for run in self.runs]
        styles = [run.style for run in self.runs]
        plots: Sequence[list[Mark]]
        if len(space.maximize) in (2, 3):
            behind = reference_marks(reference, space, shaded=region is not None)
            axes, scaling, size = space.axes, "", 2.6 if len(space.maximize) == 2 else 2.2
            plots = [
                [*behind, Dots(points, style, size)] if len(points) else behind
                for points, style in zip(sets, styles, strict=True)
            ]
        else:
            plots, axes, scaling = parallel_plots(sets, styles, reference, space)
        panels = [
            over_region(Panel(run.series.name, marks, axes, feasible_runs([run.series])), region)
            for run, marks in zip(self.runs, plots, strict=True)
        ]
        return panels, scaling

    def fronts(self, front: Floats | None, region: Floats | None) -> Drawing:
        panels, scaling = self._solutions(self._objectives, front, region)
        drawing = self._drawing("front", _over(front, "reference front"), panels, self.runs)
        shade = "" if region is None else "The feasible region is shaded."
        return drawing.remarking(shade, scaling, self._objectives.maximised_sentence)

    def decisions(self, optimum: Floats | None) -> Drawing:
        panels, scaling = self._solutions(self._variables, optimum)
        more = ", in decision space" + _over(optimum, "Pareto set")
        return self._drawing("decision", more, panels, self.runs).remarking(scaling)

    def grids(self) -> Iterator[Drawing]:
        panels, shown, projected = [], [], False
        for run in self.runs:
            if run.grid is None:
                continue
            of_variables = run.grid.space == "variables"
            points, space = (run.x, self._variables) if of_variables else (run.f, self._objectives)
            if points.shape[1] < 2:
                continue
            marks: list[Mark] = []
            if len(points):
                style = run.style
                marks += _on_grid(points[:, :2], space.signs[:2], run.grid, style.colour)
                marks.append(Dots(points[:, :2], style, 2.2))
            title = run.series.name
            if run.series.setup.competitor.setting.get("div") != str(run.grid.div):
                title += f", {run.grid.div} divisions"
            panels.append(Panel(title, marks, space.axes[:2], feasible_runs([run.series])))
            shown.append(run)
            projected |= points.shape[1] > 2
        if panels:
            view = ", seen along the first two axes" if projected else ""
            more = f", on its grid{view}; fuller cells are darker"
            yield self._drawing("grid", more, panels, shown)


def _over(reference: Floats | None, what: str) -> str:
    """Write a caption's clause on the reference front or set, if there is one."""
    if reference is None:
        return ""
    return f", over {'' if reference.shape[1] in (2, 3) else 'the range of '}the {what} in grey"
