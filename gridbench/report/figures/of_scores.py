"""Box plots, trajectories and sweeps. They need only the files that are kept in git."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from gridbench.parameters import read_number
from gridbench.report.figures.canvas import (
    COLOURS,
    Drawing,
    add_legend,
    line_style,
    panels,
    verbatim,
)

_PANELS_PER_FIGURE = 24
_SPREADS = {"mean": "mean and standard deviation", "median": "median and quartiles"}

# Each frame here has a row per run, with the columns of runs.csv and two more: `panel` names the
# problem, and `series` the competitor.


def _pages(name: str, runs: pd.DataFrame, indicator: str) -> Iterator[tuple[str, pd.DataFrame]]:
    runs = runs[np.isfinite(runs[indicator])]
    titles = runs["panel"].unique()
    for page, start in enumerate(range(0, len(titles), _PANELS_PER_FIGURE), 1):
        shown = runs[runs["panel"].isin(titles[start : start + _PANELS_PER_FIGURE])]
        yield f"{name}_{indicator}" + f"_{page}" * (page > 1), shown


def _scale(values: Any) -> str:
    return "log" if 0 < 100 * values.min() < values.max() else "linear"


def _draw_boxes(runs: pd.DataFrame, indicator: str, figure: Figure) -> None:
    groups, series = runs.groupby("panel", sort=False), list(runs["series"].unique())
    size = 2.6 + 0.05 * max(map(len, series)), 0.9 + 0.18 * len(series)
    for axes, (_, own) in zip(
        panels(figure, list(runs["panel"].unique()), size), groups, strict=True
    ):
        scores = {name: rows[indicator] for name, rows in own.groupby("series", sort=False)}
        axes.boxplot(
            list(scores.values()),
            tick_labels=list(map(verbatim, scores)),
            orientation="horizontal",
            widths=0.6,
            medianprops={"color": COLOURS[1], "linewidth": 1.5},
            flierprops={"markersize": 2.5},
        )
        axes.set(xscale=_scale(own[indicator]), xlabel=verbatim(indicator))
        axes.invert_yaxis()
        if axes.get_xscale() == "linear":
            axes.locator_params(axis="x", nbins=4)
        axes.minorticks_off()


def boxes(runs: pd.DataFrame, indicator: str) -> Iterator[Drawing]:
    for name, page in _pages("box", runs, indicator):
        yield Drawing(name, f"{indicator} of all runs", partial(_draw_boxes, page, indicator))


def _draw_curves(
    runs: pd.DataFrame, indicator: str, across: str, statistic: str, figure: Figure
) -> None:
    """The runs that share a `step` make one point, at their mean `x`."""
    groups, series = runs.groupby("panel", sort=False), list(runs["series"].unique())
    for axes, (_, own) in zip(panels(figure, list(runs["panel"].unique())), groups, strict=True):
        centers = []
        for name, rows in own.groupby("series", sort=False):
            steps, style = rows.groupby("step"), line_style(series.index(name))
            x, scores = steps["x"].mean(), steps[indicator]
            if statistic == "median":
                center, low, high = (scores.quantile(share) for share in (0.5, 0.25, 0.75))
            else:
                center = scores.mean()
                low = (center - scores.std()).clip(lower=scores.min())
                high = (center + scores.std()).clip(upper=scores.max())
            axes.plot(x, center, label=verbatim(f" {name}"), markevery=1 + len(x) // 25, **style)
            axes.fill_between(x, low, high, color=style["color"], alpha=0.15, linewidth=0)
            centers += list(center)
        axes.set(xlabel=verbatim(across), ylabel=verbatim(indicator))
        axes.set_yscale(_scale(np.array(centers)))
        axes.locator_params(axis="x", nbins=5, integer=bool((own["x"] % 1 == 0).all()))
    add_legend(figure)


def _curves(
    name: str, runs: pd.DataFrame, indicator: str, across: str, statistic: str
) -> Iterator[Drawing]:
    caption = f"{indicator} against {across}: {_SPREADS[statistic]}"
    for file, page in _pages(name, runs, indicator):
        yield Drawing(file, caption, partial(_draw_curves, page, indicator, across, statistic))


def trajectories(steps: pd.DataFrame, indicator: str, statistic: str) -> Iterator[Drawing]:
    numbered = steps.assign(
        step=steps.groupby(["panel", "series", "seed"]).cumcount(), x=steps["evaluations"]
    )
    return _curves("trajectory", numbered, indicator, "evaluations", statistic)


def sweeps(runs: pd.DataFrame, indicator: str, statistic: str) -> Iterator[Drawing]:
    """A figure for each numeric setting that takes several values."""
    settings = {
        setting: dict(part.partition("=")[::2] for part in setting.split(";") if part)
        for setting in runs["setting"].unique()
    }
    for key in dict.fromkeys(key for parts in settings.values() for key in parts):
        x = runs["setting"].map({s: read_number(p.get(key, "")) for s, p in settings.items()})
        if x.nunique() < 2:
            continue
        rest = {
            setting: "".join(f" {k}={value}" for k, value in parts.items() if k != key)
            for setting, parts in settings.items()
        }
        objectives = runs["objectives"].map(lambda count: f" M={count}" if count else "")
        swept = runs.assign(
            panel=runs["problem"] + objectives,
            series=runs["algorithm"] + runs["setting"].map(rest),
            step=x,
            x=x.astype(float),
        )
        yield from _curves(f"sweep_{key}", swept[x.notna()], indicator, key, statistic)
