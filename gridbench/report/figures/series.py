"""A setup's runs, with the names and the style that figures give them."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from gridbench.arrays import Floats
from gridbench.messages import counted
from gridbench.report.figures.model import Appearance, Drawing, Panel
from gridbench.setup_id import SetupId

_Key = TypeVar("_Key", bound=Hashable)


@dataclass(frozen=True, eq=False)
class Series:
    """The runs of one setup."""

    setup: SetupId
    title: str
    """The instance, as it is printed."""
    name: str
    """The competitor, as it is printed."""
    style: Appearance
    feasible: dict[str, NDArray[Any]]
    """The seeds and the scores of the runs that found a feasible solution, by column."""
    seeds: list[int]
    """The seeds of all runs."""
    shows_objectives: bool
    """Whether a reader must be told the problem's number of objectives."""

    @property
    def infeasible(self) -> int:
        return len(self.seeds) - len(self.feasible["seed"])

    def finite(self, indicator: str) -> Floats:
        scores: Floats = self.feasible[indicator]
        return scores[np.isfinite(scores)]


def grouped(series: Iterable[Series], key: Callable[[Series], _Key]) -> dict[_Key, list[Series]]:
    groups = defaultdict(list)
    for one in series:
        groups[key(one)].append(one)
    return groups


def feasible_runs(series: Iterable[Series]) -> str:
    """Write a panel's remark on the competitors with runs that found nothing feasible."""
    feasible, runs = Counter[str](), Counter[str]()
    for one in series:
        feasible[one.name] += len(one.feasible["seed"])
        runs[one.name] += len(one.seeds)
    counts = {
        name: f"{feasible[name]}/{runs[name]}" for name in runs if feasible[name] < runs[name]
    }
    if not feasible.total():
        return "no feasible run"
    if not counts:
        return ""
    if len(runs) == 1:
        return f"feasible runs: {counts.popitem()[1]}"
    return "feasible runs:\n" + ", ".join(f"{name} ({count})" for name, count in counts.items())


def left_out(series: Iterable[Series], indicator: str | None = None) -> str:
    """Write a caption's sentence on the runs that are not drawn, if there are any."""
    series = list(series)
    infeasible = sum(one.infeasible for one in series)
    unscored = 0
    if indicator:
        unscored = sum(len(one.feasible["seed"]) - len(one.finite(indicator)) for one in series)
    causes = {"that found nothing feasible": infeasible, "with no finite score": unscored}
    parts = [f"{counted(count, 'run')} {cause}" for cause, count in causes.items() if count]
    return f"Left out: {' and '.join(parts)}." if parts else ""


def objectives_sentence(series: Sequence[Series]) -> str:
    """Write a caption's sentence on the numbers of objectives, if a reader must be told them."""
    if not any(one.shows_objectives for one in series):
        return ""
    *fewer, most = map(str, sorted({one.setup.instance.objectives for one in series} - {0}))
    counts = f"{', '.join(fewer)} or {most}" if fewer else most
    return f"The problems have M={counts} objectives."


def drawing_of(
    name: str,
    caption: str,
    panels: Sequence[Panel],
    series: Sequence[Series],
    legend: Mapping[str, Appearance] | None = None,
) -> Drawing:
    """Join panels that are titled by their instances. The title of a lone one gives M already."""
    drawing = Drawing(name, caption, panels, legend or {})
    return drawing.remarking(objectives_sentence(series)) if len(panels) > 1 else drawing
