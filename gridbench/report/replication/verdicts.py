"""Setting each published cell beside ours."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

from gridbench.arrays import Floats
from gridbench.indicators.catalog import INDICATORS
from gridbench.report.replication.papers import Protocol, papers, published_cells, stated_for
from gridbench.report.scores import Scores
from gridbench.report.statistics import Summary, summarise
from gridbench.storage.manifest import Manifest, SetupRecord
from gridbench.storage.results import Results

VERDICTS = ("agrees", "better", "worse", "not_comparable")


@dataclass(frozen=True, eq=False)
class Comparison:
    """One published cell, and our runs of it."""

    cell: dict[str, str]
    """The published row."""
    values: Floats
    measured: Summary
    verdict: str
    reason: str
    """Why it is not comparable, if it is not."""
    departs: bool
    """Whether our runs had another budget or population than the paper's."""
    ours: str
    """Our label for the algorithm, with whatever the spec sweeps."""
    as_run: bool
    """Whether our runs had the settings that the authors evidently used, not those they state."""
    reconstruction: bool

    @property
    def sign(self) -> int:
        """The factor that makes a smaller score the better one."""
        return -1 if INDICATORS[self.cell["metric"]].higher_is_better else 1

    @property
    def published(self) -> float | None:
        return float(self.cell["center"]) if self.cell["center"] else None

    @property
    def row(self) -> tuple[str, ...]:
        return _place(self.cell)[0]

    @property
    def competitor(self) -> str:
        return _place(self.cell)[1]

    @property
    def field(self) -> list[str]:
        """All the competitors in this row of the paper."""
        return _fields(self.cell["paper"])[self.row]


def _place(cell: dict[str, str]) -> tuple[tuple[str, ...], str]:
    """The row of a published cell, and who it is within that row: an algorithm, or a div."""
    row = tuple(cell[key] for key in ("paper", "table", "problem", "objectives", "metric"))
    if cell["setting"].startswith("div="):
        return row, cell["setting"]
    return (*row, cell["setting"]), cell["algorithm"]


@cache
def _fields(paper: str) -> dict[tuple[str, ...], list[str]]:
    fields = defaultdict(list)
    for row, competitor in map(_place, published_cells(paper)):
        fields[row].append(competitor)
    return fields


def rows_of(comparisons: list[Comparison]) -> list[list[Comparison]]:
    rows = defaultdict(list)
    for one in comparisons:
        rows[one.row].append(one)
    return list(rows.values())


def judge(published: Summary, measured: Summary, metric: str, statistic: str) -> str:
    """Say whether our score agrees with the published one, or is better or worse.

    It agrees within three standard errors of the difference, or 10% (2% for hypervolume).
    """
    factor = 0.93 if statistic == "median_iqr" else 1
    errors = (factor * (both.spread or 0) / math.sqrt(both.runs) for both in (published, measured))
    share = 0.02 if metric == "hv" else 0.1
    if abs(measured.center - published.center) <= max(
        3 * math.hypot(*errors), share * abs(published.center)
    ):
        return "agrees"
    higher = measured.center > published.center
    return "better" if higher == INDICATORS[metric].higher_is_better else "worse"


def _counterparts(manifest: Manifest, cell: dict[str, str]) -> list[SetupRecord]:
    """Find the study's setups that repeat a published cell."""
    option, _, value = cell["setting"].partition("=")
    labels = {a.label for a in manifest.algorithms if a.name == cell["algorithm"] and not a.source}
    found = []
    for record in manifest.setups:
        problem = manifest.problems[record.problem]
        same_problem = not problem.source and problem.name == cell["problem"]
        if (
            record.algorithm in labels
            and same_problem
            and problem.objectives == int(cell["objectives"])
        ):
            settings = problem.options | manifest.parameters(record)
            if not option or settings.get(option) == float(value):
                found.append(record)
    if not manifest.published or not manifest.published.as_run:
        return found
    # Such a study holds all of a paper's tables, and a sweep's cells are not another table's.
    return [record for record in found if bool(record.setting) == (option == "div")]


def _departure(
    paper: Protocol, cell: dict[str, str], evaluations: int, parameters: dict[str, Any]
) -> str:
    """Say how a setup's budget or population differs from the paper's, if it does."""
    budget, size = stated_for(paper.evaluations, cell), stated_for(paper.population, cell)
    if budget not in (None, evaluations):
        return f"{evaluations:,} evaluations, where the paper has {budget:,}"
    for name in ("population", "archive"):
        if size is not None and parameters.get(name) not in (None, size):
            return f"{name} {parameters[name]}, where the paper has {size}"
    return ""


def compare(results: Results) -> list[Comparison]:
    """Judge the published cells that a study has runs for, if its spec links a paper."""
    return list(_comparisons(results, reading=False))


def compare_reading(results: Results) -> list[Comparison]:
    """Judge a study of another reading by the same rule, whatever its budget and population."""
    return list(_comparisons(results, reading=True))


def _comparisons(results: Results, reading: bool) -> Iterator[Comparison]:
    manifest = results.manifest
    if manifest is None or manifest.published is None or manifest.published.reading != reading:
        return
    link, scores = manifest.published, Scores([results])
    paper = papers()[link.paper]
    protocol = paper.as_run if link.as_run and paper.as_run else paper
    for cell in published_cells(link.paper):
        if link.tables and int(cell["table"]) not in link.tables:
            continue
        for record in _counterparts(manifest, cell):
            problem, metric = manifest.problems[record.problem], cell["metric"]
            setup = manifest.id_of(record)
            values = scores.of(setup, paper.indicators.get(metric, metric))
            if not len(values):
                continue
            measured = summarise(values, cell["statistic"].split("_")[0])
            departure = _departure(protocol, cell, problem.evaluations, manifest.parameters(record))
            reason = ("" if reading else departure) or paper.lost.get(metric, "")
            if cell["status"] in ("suspect", "unreadable"):
                reason = reason or f"the published cell is {cell['status']}"
            verdict = "not_comparable"
            if not reason:
                published = Summary(float(cell["center"]), float(cell["spread"] or 0), paper.runs)
                verdict = judge(published, measured, metric, cell["statistic"])
            ours = str(setup.competitor)
            if "evaluations" in problem.setting.names:
                ours += f" evaluations={problem.evaluations}"
            kind = link.as_run, record.algorithm in scores.reconstructions
            yield Comparison(cell, values, measured, verdict, reason, bool(departure), ours, *kind)
