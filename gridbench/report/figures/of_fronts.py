"""What the median runs found: in objective space, in decision space, and on their grids."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from gridbench.arrays import Floats
from gridbench.report.figures.canvas import COLOURS, REFERENCE_COLOUR, Drawing, panels
from gridbench.storage.store import Snapshot

_MOST_LINES = 100
_TIGHT_GRIDS = ("pesa2", "mopso")


@dataclass(frozen=True)
class MedianRun:
    label: str
    result: Snapshot
    algorithm: str
    """The name that the label stands for."""
    parameters: dict[str, Any]

    @property
    def grids_variables(self) -> bool:
        return self.algorithm.startswith("nsga2-gr")

    @property
    def has_grid(self) -> bool:
        over_bounds = self.parameters.get("extent") == "bounds"
        return isinstance(self.parameters.get("div"), int) and not over_bounds


def _scatter(axes: Any, points: Floats, reference: Floats | None, symbol: str) -> None:
    layered = {"depthshade": False} if points.shape[1] == 3 else {}
    if reference is not None:
        axes.scatter(*reference.T, s=3, color=REFERENCE_COLOUR, linewidths=0, **layered)
    axes.scatter(*points.T, s=10, color=COLOURS[0], linewidths=0, **layered)
    axes.set(
        **{f"{axis}label": f"${symbol}_{k}$" for k, axis in enumerate("xyz"[: points.shape[1]], 1)}
    )
    axes.locator_params(nbins=4)
    if layered:
        axes.view_init(elev=25, azim=45)
        axes.set_box_aspect(None, zoom=0.82)
        axes.tick_params(pad=-1)
        for axis in (axes.xaxis, axes.yaxis, axes.zaxis):
            axis.set_rotate_label(False)
            axis.labelpad = -3


def _parallel(axes: Any, points: Floats, reference: Floats | None, symbol: str) -> None:
    places = np.arange(1, points.shape[1] + 1)
    if reference is not None:
        low, high = reference.min(axis=0), reference.max(axis=0)
        axes.fill_between(places, low, high, color=REFERENCE_COLOUR, alpha=0.6, linewidth=0)
    lines = np.stack(np.broadcast_arrays(places, points), axis=-1)
    axes.add_collection(LineCollection(list(lines), color=COLOURS[0], linewidth=0.5, alpha=0.6))
    axes.autoscale()
    axes.set(xlabel="objective" if symbol == "f" else "variable", ylabel="value")
    axes.locator_params(axis="x", integer=True)


def _draw_points(
    sets: dict[str, Floats], reference: Floats | None, symbol: str, figure: Figure
) -> None:
    width = next(iter(sets.values())).shape[1]
    options: dict[str, Any] = {"projection": "3d", "computed_zorder": False} if width == 3 else {}
    size = (3.0, 3.0 if width == 3 else 2.6)
    for axes, points in zip(
        panels(figure, list(sets), size, **options), sets.values(), strict=True
    ):
        (_scatter if width in (2, 3) else _parallel)(axes, points, reference, symbol)


def _over(reference: Floats | None, what: str) -> str:
    if reference is None:
        return ""
    return f", over the {what}{'' if reference.shape[1] in (2, 3) else ' range'} in grey"


def fronts(name: str, caption: str, runs: list[MedianRun], front: Floats | None) -> Drawing:
    sets = {run.label: run.result.f for run in runs}
    caption += _over(front, "reference front")
    return Drawing(f"front_{name}", caption, partial(_draw_points, sets, front, "f"))


def decisions(name: str, caption: str, runs: list[MedianRun], optimum: Floats | None) -> Drawing:
    sets = {run.label: run.result.x for run in runs}
    caption += ", in decision space" + _over(optimum, "Pareto set")
    return Drawing(f"decision_{name}", caption, partial(_draw_points, sets, optimum, "x"))


def _draw_grids(runs: list[MedianRun], figure: Figure) -> None:
    from gridbench.grid.coordinates import (  # Only this figure compiles.
        grid_coordinates,
        tight_cells,
    )

    titles = [f"{run.label}: {run.parameters['div']} divisions" for run in runs]
    for axes, run in zip(panels(figure, titles, (3.8, 3.6), 3), runs, strict=True):
        div = run.parameters["div"]
        points = np.array((run.result.x if run.grids_variables else run.result.f)[:, :2], order="C")
        tight = run.grids_variables or run.algorithm in _TIGHT_GRIDS
        cells = tight_cells(points, div).T if tight else grid_coordinates(points, div)
        padding = 0 if tight else np.ptp(points, axis=0) / (2 * div)
        low, high = points.min(axis=0) - padding, points.max(axis=0) + padding
        if div <= _MOST_LINES:
            edges = np.linspace(low, high, div + 1)
            axes.vlines(edges[:, 0], low[1], high[1], color=REFERENCE_COLOUR, linewidth=0.4)
            axes.hlines(edges[:, 1], low[0], high[0], color=REFERENCE_COLOUR, linewidth=0.4)
        width = (high - low) / div
        occupied, counts = np.unique(cells, axis=0, return_counts=True)
        for cell, share in zip(occupied, counts / counts.max(), strict=True):
            corner = tuple(low + cell * width)
            shade = (COLOURS[4], 0.15 + 0.85 * share)
            axes.add_patch(Rectangle(corner, width[0], width[1], facecolor=shade))
        _scatter(axes, points, None, "x" if run.grids_variables else "f")


def grids(name: str, caption: str, runs: list[MedianRun]) -> Iterator[Drawing]:
    shown = [r for r in runs if r.has_grid and not (r.grids_variables and r.result.x.shape[1] < 2)]
    if shown:
        projected = ", seen along the first two axes" * (shown[0].result.f.shape[1] > 2)
        caption += f", on its grid{projected}; fuller cells are darker"
        yield Drawing(f"grid_{name}", caption, partial(_draw_grids, shown))
