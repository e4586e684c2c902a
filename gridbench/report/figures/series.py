"""A setup's runs, with the names and the style that figures give them."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from gridbench.arrays import Floats
from gridbench.messages import counted
from gridbench.report.figures.model import Appearance
from gridbench.setup_id import Competitor, InstanceId

_Key = TypeVar("_Key", bound=Hashable)


@dataclass(frozen=True, eq=False)
class Series:
    row: tuple[str, int, str, str]
    """The first columns of runs.csv."""
    instance: InstanceId
    competitor: Competitor
    title: str
    """The instance, as it is printed."""
    name: str
    """The competitor, as it is printed."""
    style: Appearance
    feasible: dict[str, NDArray[Any]]
    """The seeds and the scores of the runs that found a feasible solution, by column."""
    seeds: list[int]
    """Of all runs."""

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
    """A panel's remark on those that lost runs."""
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
    """A caption's sentences on the runs that are not drawn."""
    series = list(series)
    infeasible = sum(one.infeasible for one in series)
    unscored = indicator and sum(len(s.feasible["seed"]) - len(s.finite(indicator)) for s in series)
    causes = {"that found nothing feasible": infeasible, "with no finite score": unscored}
    parts = [f"{counted(count, 'run')} {cause}" for cause, count in causes.items() if count]
    return f"Left out: {' and '.join(parts)}." if parts else ""
