"""A table's cells: what each says, and how it fares against the others of its row."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np

from gridbench.arrays import Floats
from gridbench.errors import InputError
from gridbench.report.scores import Scores, Standing
from gridbench.report.statistics import friedman, holm, is_exact, rank_sum, summarise
from gridbench.report.tables.cell_format import format_cell
from gridbench.report.tables.content import CellText
from gridbench.setup_id import Competitor, InstanceId, SetupId
from gridbench.spec.table_options import DEFAULT_CELL, Layout

WORSE_MARK = {"asterisk": "*", "dagger": "!"}


@dataclass(eq=False)
class Cell:
    instance: InstanceId
    competitor: Competitor
    indicator: str
    losses: Floats
    standing: Standing
    entry: CellText
    outcome: str = ""
    """In the test: `+`, `-` or `=`."""
    exact: bool | None = None
    """Whether its p-value is exact; None if it has none."""


def cells_of(scores: Scores, layout: Layout, indicators: list[str]) -> Iterator[Cell]:
    problems = _places([instance.problem for instance, _ in scores.values], layout.problems)
    algorithms = _places([rival.algorithm for _, rival in scores.values], layout.algorithms)
    setups = layout.shown({setup: scores.traits[setup] for setup in scores.values})
    setups.sort(key=lambda setup: (problems[setup[0].problem], algorithms[setup[1].algorithm]))
    for indicator, setup in product(indicators, setups):
        standing = scores.standing(setup, indicator, layout.statistic)
        entry = CellText(_text(scores, layout, setup, indicator))
        yield Cell(*setup, indicator, scores.losses(setup, indicator), standing, entry)


def _places(present: list[str], wanted: tuple[str, ...]) -> dict[str, int]:
    return {name: place for place, name in enumerate(dict.fromkeys(wanted or present))}


def _text(scores: Scores, layout: Layout, setup: SetupId, indicator: str) -> str:
    values, infeasible = scores.of(setup, indicator), scores.infeasible(setup, indicator)
    runs = len(values)
    if not runs:
        return f"infeasible (0/{infeasible})" if infeasible else "no runs"
    example = (
        layout.cell if isinstance(layout.cell, str) else layout.cell.get(indicator, DEFAULT_CELL)
    )
    text = format_cell(summarise(values, layout.statistic), example)
    if infeasible:
        return f"{text} ({runs}/{runs + infeasible})"
    return f"{text} (n={runs})" if runs != scores.expected_runs(setup) or runs == 1 else text


def judge(contest: list[Cell], layout: Layout) -> None:
    """Mark the best of a row, unless all tie, and test the others against the reference."""
    best = min(contest, key=lambda cell: cell.standing)
    if any(cell.standing != best.standing for cell in contest):
        for cell in contest:
            cell.entry.best = cell.standing == best.standing
    reference = _control(contest, layout) if layout.against == "control" else best
    if reference is None or layout.against == "none":
        return
    others = [cell for cell in contest if cell is not reference]
    contrasts = [rank_sum(cell.losses, reference.losses) for cell in others]
    p_values = [contrast.p for contrast in contrasts]
    for cell, contrast, p in zip(
        others, contrasts, holm(p_values) if layout.holm else p_values, strict=True
    ):
        cell.exact = is_exact(cell.losses, reference.losses)
        cell.outcome = "=" if p >= layout.level else "+" if contrast.lower else "-"
        worse_only = WORSE_MARK.get(layout.marks)
        cell.entry.mark = worse_only * (cell.outcome == "-") if worse_only else cell.outcome
    if layout.against == "best" and others:
        best.outcome = "+" if all(cell.outcome == "-" for cell in others) else "="


def _control(contest: list[Cell], layout: Layout) -> Cell | None:
    controls = [c for c in contest if layout.control in (str(c.competitor), c.competitor.algorithm)]
    if len(controls) > 1:
        example = controls[0].competitor
        raise InputError(
            f"the control {layout.control} has several settings. Name one, such as '{example}'"
        )
    return controls[0] if controls else None


def mean_ranks(contests: list[list[Cell]]) -> tuple[Floats, float | None]:
    """Friedman's ranks and p-value, for contests that have the same columns in the same order."""
    standings = sorted({cell.standing for contest in contests for cell in contest})
    place = {standing: number for number, standing in enumerate(standings)}
    return friedman(np.array([[place[cell.standing] for cell in contest] for contest in contests]))
