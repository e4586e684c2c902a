"""Laying scores out as tables."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np

from gridbench.arrays import Floats
from gridbench.errors import InputError
from gridbench.report.scores import Competitor, Instance, Scores
from gridbench.report.statistics import friedman, holm, rank_sum, summarise
from gridbench.report.tables.cell_format import format_cell
from gridbench.report.tables.model import Entry, Table
from gridbench.report.tables.notes import legend, remarks
from gridbench.spec.layout import DEFAULT_CELL, Layout

_WORSE_MARK = {"asterisk": "*", "dagger": "!"}


@dataclass
class _Slot:
    """A cell of the table, with what its comparison needs."""

    instance: Instance
    competitor: Competitor
    indicator: str
    losses: Floats
    """The scores, negated where higher is better."""
    center: float
    entry: Entry
    standing: str = ""


def tabulate(scores: Scores, layouts: Iterable[Layout], title: str) -> list[Table]:
    """Tables that a trial has left with no cell are skipped."""
    tables = []
    for layout in layouts:
        indicators = [
            name for name in layout.indicators or scores.indicators if name in scores.indicators
        ]
        together = "indicator" in layout.rows + layout.columns
        for chosen in [indicators] if together else [[name] for name in indicators]:
            suffix = chosen[0] if not together and (len(indicators) > 1 or not layout.name) else ""
            name = "_".join(filter(None, [layout.name, suffix])) or "table"
            if slots := list(_slots(scores, layout, chosen)):
                tables.append(_table(scores, layout, slots, name, layout.title or title))
    return tables


def _ordered(present: list[str], wanted: tuple[str, ...]) -> list[str]:
    return [name for name in wanted if name in present] if wanted else list(dict.fromkeys(present))


def _slots(scores: Scores, layout: Layout, indicators: list[str]) -> Iterator[_Slot]:
    problems = _ordered([instance.problem for instance, _ in scores.values], layout.problems)
    algorithms = _ordered([rival.algorithm for _, rival in scores.values], layout.algorithms)
    cells = [c for c in scores.values if c[0].problem in problems and c[1].algorithm in algorithms]
    cells.sort(
        key=lambda cell: (problems.index(cell[0].problem), algorithms.index(cell[1].algorithm))
    )
    for indicator, cell in product(indicators, cells):
        values = scores.of(cell, indicator)
        expected = scores.expected_runs(cell)
        sign = -1 if scores.higher_is_better(indicator) else 1
        if not len(values):
            yield _Slot(*cell, indicator, values, np.nan, Entry("no runs"))
            continue
        summary = summarise(values, layout.statistic)
        example = (
            layout.cell
            if isinstance(layout.cell, str)
            else layout.cell.get(indicator, DEFAULT_CELL)
        )
        count = f" (n={summary.runs})" if summary.runs != expected or summary.runs == 1 else ""
        entry = Entry(format_cell(summary, example) + count)
        yield _Slot(*cell, indicator, sign * values, sign * summary.center, entry)


class _Axes:
    """Which parts of a cell's identity name its row, and which its column."""

    def __init__(self, layout: Layout, slots: list[_Slot]) -> None:
        self.splits_setting = "setting" in layout.rows + layout.columns
        self.columns = list[str](layout.columns)
        unplaced = [
            part for part in ("problem", "algorithm") if part not in layout.rows + layout.columns
        ]
        varying = [part for part in unplaced if len({self.value(part, slot) for slot in slots}) > 1]
        self.rows = [*varying, *layout.rows]
        self.fixed = [str(self.value(part, slots[0])) for part in unplaced if part not in varying]
        instances = {slot.instance for slot in slots}
        self.shows_objectives = len({i[:2] for i in instances}) > len(
            {i.problem for i in instances}
        )
        self.shows_setting = any(instance.setting for instance in instances)

    def value(self, part: str, slot: _Slot) -> Instance | str:
        if part == "algorithm":
            return slot.competitor.algorithm if self.splits_setting else str(slot.competitor)
        return {"problem": slot.instance, "setting": slot.competitor.setting}.get(
            part, slot.indicator
        )  # type: ignore[return-value]

    def key(self, parts: list[str], slot: _Slot) -> tuple[Instance | str, ...]:
        return tuple(self.value(part, slot) for part in parts)

    def keys(self, parts: list[str], slots: list[_Slot]) -> list[tuple[Instance | str, ...]]:
        order = [
            {v: i for i, v in enumerate(dict.fromkeys(self.value(p, s) for s in slots))}
            for p in parts
        ]
        present = {self.key(parts, slot) for slot in slots}
        return sorted(
            present, key=lambda key: [rank[value] for rank, value in zip(order, key, strict=True)]
        )

    def stub(self, key: Iterable[Instance | str]) -> list[str]:
        texts = []
        for value in key:
            if isinstance(value, Instance):
                texts += [value.problem, *[str(value.objectives)] * self.shows_objectives]
                texts += [value.setting] * self.shows_setting
            else:
                texts.append(value)
        return texts

    def stub_headings(self) -> list[str]:
        problem = [
            "problem",
            *["objectives"] * self.shows_objectives,
            *["setting"] * self.shows_setting,
        ]
        return [name for part in self.rows for name in (problem if part == "problem" else [part])]


def _table(scores: Scores, layout: Layout, slots: list[_Slot], name: str, title: str) -> Table:
    axes = _Axes(layout, slots)
    contests: dict[object, list[_Slot]] = defaultdict(list)
    for slot in slots:
        if len(slot.losses):
            contests[axes.key(axes.rows, slot), slot.indicator].append(slot)
    for contest in contests.values():
        _judge(contest, layout)

    columns = axes.keys(axes.columns, slots)
    placed = {
        (axes.key(axes.rows, slot), axes.key(axes.columns, slot)): slot.entry for slot in slots
    }
    rows = [
        (axes.stub(row), [placed.get((row, column), Entry("")) for column in columns])
        for row in axes.keys(axes.rows, slots)
    ]
    indicators = list(dict.fromkeys(slot.indicator for slot in slots))
    cells = list(dict.fromkeys((slot.instance, slot.competitor) for slot in slots))
    runs = max(map(scores.expected_runs, cells))
    summary = "median (IQR)" if layout.statistic == "median" else "mean (standard deviation)"
    directions = [
        f"{i} ({'higher' if scores.higher_is_better(i) else 'lower'} is better)" for i in indicators
    ]
    subject = ", ".join([*axes.fixed, *directions])
    caption = f"{title}: {subject}; {summary} of {runs} run{'s' * (runs > 1)}"
    headings = [tuple(map(str, column)) for column in columns]
    table = Table(name, caption, axes.stub_headings(), headings, rows, marks_best=True)

    by_column = [[slot for slot in slots if axes.key(axes.columns, slot) == key] for key in columns]
    if any(slot.standing for slot in slots):
        for label, standing in (("wins", "+"), ("ties", "="), ("losses", "-")):
            standings = [[slot.standing for slot in column] for column in by_column]
            table.footer.append(
                (label, [str(s.count(standing)) if any(s) else "" for s in standings])
            )
        table.notes.append(legend(layout))
    elif layout.against == "control" and len(columns) > 1:
        table.notes.append(
            f"Nothing is tested: there are no runs of the control, {layout.control}."
        )
    if layout.ranks:
        _add_ranks(table, list(contests.values()), by_column)
    if any("(n=" in slot.entry.text for slot in slots):
        table.notes.append("(n=k): the cell has k runs. One run has no spread.")
    table.notes += remarks(scores, cells, indicators)
    return table


def _judge(contest: list[_Slot], layout: Layout) -> None:
    """Mark the best of a row, unless all tie, and test the others against the reference."""
    best = min(contest, key=lambda slot: slot.center)
    for slot in contest:
        slot.entry.best = slot.center == best.center and any(
            s.center != best.center for s in contest
        )
    controls = [s for s in contest if layout.control in (str(s.competitor), s.competitor.algorithm)]
    if layout.against == "control" and len(controls) > 1:
        example = controls[0].competitor
        raise InputError(
            f"the control {layout.control} has several settings. Name one, such as '{example}'"
        )
    reference = {"best": best, "control": controls[0] if controls else None, "none": None}[
        layout.against
    ]
    if reference is None:
        return
    others = [slot for slot in contest if slot is not reference]
    contrasts = [rank_sum(slot.losses, reference.losses) for slot in others]
    p_values = [contrast.p for contrast in contrasts]
    for slot, contrast, p in zip(
        others, contrasts, holm(p_values) if layout.holm else p_values, strict=True
    ):
        slot.standing = "=" if p >= layout.level else "+" if contrast.lower else "-"
        worse_only = _WORSE_MARK.get(layout.marks)
        slot.entry.mark = worse_only * (slot.standing == "-") if worse_only else slot.standing
    if layout.against == "best" and others:
        best.standing = "+" if all(slot.standing == "-" for slot in others) else "="


def _add_ranks(table: Table, contests: list[list[_Slot]], by_column: list[list[_Slot]]) -> None:
    """Friedman mean ranks for each indicator, over the rows in which every column has runs."""
    column_of = {id(slot): index for index, column in enumerate(by_column) for slot in column}
    indicators = list(dict.fromkeys(contest[0].indicator for contest in contests))
    for indicator in indicators:
        own = [
            {column_of[id(s)]: s.center for s in c} for c in contests if c[0].indicator == indicator
        ]
        columns = sorted({column for row in own for column in row})
        complete = [[row[column] for column in columns] for row in own if len(row) == len(columns)]
        if complete:
            means, p = friedman(np.array(complete))
            texts = {column: f"{mean:.2f}" for column, mean in zip(columns, means, strict=True)}
            label = "mean rank" if len(indicators) == 1 else f"mean rank, {indicator}"
            table.footer.append(
                (label, [texts.get(column, "") for column in range(len(by_column))])
            )
            test = "" if p is None else f"; Friedman test p = {p:.2g}"
            table.notes.append(
                f"Mean rank by {indicator} over {len(complete)} rows, 1 being best{test}."
            )
