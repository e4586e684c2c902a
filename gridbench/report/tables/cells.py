"""A table's cells: what each says, and how it fares against the others of its row."""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from itertools import product

from gridbench.arrays import Floats
from gridbench.errors import InputError
from gridbench.report.scores import Scores, Standing
from gridbench.report.statistics import holm, is_exact, rank_sum, smallest_p, summarise
from gridbench.report.tables.cell_format import cell_parts
from gridbench.report.tables.content import CellText
from gridbench.setup_id import Competitor, InstanceId, SetupId
from gridbench.spec.table_names import is_control
from gridbench.spec.table_options import Layout

WORSE_MARK = {"asterisk": "*", "dagger": "!"}


@dataclass(eq=False)
class Cell:
    """One indicator's scores of one setup."""

    instance: InstanceId
    competitor: Competitor
    indicator: str
    losses: Floats
    standing: Standing
    entry: CellText
    states_runs: bool
    """Whether it ends in `(n=k)`."""
    outcome: str = ""
    """Its result in the test: `+`, `-` or `=`."""
    exact: bool | None = None
    """Whether its p-value is exact; None if it has none."""
    smallest_p: float = 0
    """The lowest p-value that its test could have given, with so many runs."""

    @property
    def setup(self) -> SetupId:
        return SetupId(self.instance, self.competitor)


def cells_of(scores: Scores, layout: Layout, indicators: list[str]) -> Iterator[Cell]:
    """Yield the cells of a table. An indicator that a problem does not ask for gets none."""
    setups = layout.shown({setup: scores.traits[setup] for setup in scores.values})
    problems = places_of(layout.problems or (instance.problem for instance, _ in scores.values))
    algorithms = places_of(layout.algorithms or (rival.algorithm for _, rival in scores.values))
    setups.sort(key=lambda s: (problems[s.instance.problem], algorithms[s.competitor.algorithm]))
    for indicator, setup in product(indicators, setups):
        record = scores.problems.get(setup.instance)
        is_left_out = record and record.revisions and indicator not in record.revisions
        if len(scores.of(setup, indicator)) or not is_left_out:
            yield _cell(scores, layout, setup, indicator)


def places_of(values: Iterable[Hashable]) -> dict[Hashable, int]:
    """Number the distinct values in the order in which they first come."""
    return {value: place for place, value in enumerate(dict.fromkeys(values))}


def _cell(scores: Scores, layout: Layout, setup: SetupId, indicator: str) -> Cell:
    values, infeasible = scores.of(setup, indicator), scores.infeasible(setup, indicator)
    runs, states_runs = len(values), False
    if runs:
        parts = cell_parts(summarise(values, layout.statistic), layout.cell_of(indicator))
    elif infeasible:
        parts = ["infeasible"]
    else:
        parts = ["not scored" if scores.efforts[setup].evaluations else "no runs"]
    if infeasible:
        parts.append(f" ({runs}/{runs + infeasible})")
    elif runs == 1 or runs not in (0, scores.expected_runs(setup)):
        parts.append(f" (n={runs})")
        states_runs = True
    entry = CellText("".join(parts), parts=tuple(part.strip() for part in parts))
    losses = scores.losses(setup, indicator)
    standing = scores.standing(setup, indicator, layout.statistic)
    return Cell(*setup, indicator, losses, standing, entry, states_runs)


def compare_row(row: list[Cell], layout: Layout) -> None:
    """Mark the best of a row, unless all tie, and test the others against it or the control."""
    best = min(row, key=lambda cell: cell.standing)
    if any(cell.standing != best.standing for cell in row):
        for cell in row:
            cell.entry.best = cell.standing == best.standing
    reference = _control(row, layout) if layout.against == "control" else best
    if reference is None or layout.against == "none":
        return
    others = [cell for cell in row if cell is not reference]
    contrasts = [rank_sum(cell.losses, reference.losses) for cell in others]
    p_values = [contrast.p for contrast in contrasts]
    lowest = [smallest_p(len(cell.losses), len(reference.losses)) for cell in others]
    if layout.holm:
        p_values, lowest = holm(p_values), holm(lowest)
    for cell, contrast, p, low in zip(others, contrasts, p_values, lowest, strict=True):
        cell.exact, cell.smallest_p = is_exact(cell.losses, reference.losses), low
        cell.outcome = "=" if p >= layout.level else "+" if contrast.lower else "-"
        if layout.marks == "signs":
            cell.entry.mark = cell.outcome
        elif cell.outcome == "-":
            cell.entry.mark = WORSE_MARK[layout.marks]
    if layout.against == "best" and others:
        best.outcome = "+" if all(cell.outcome == "-" for cell in others) else "="


def _control(row: list[Cell], layout: Layout) -> Cell | None:
    controls = [cell for cell in row if is_control(cell.competitor, layout.control)]
    if len(controls) > 1:
        example = controls[0].competitor
        raise InputError(
            f"the control {layout.control} has several settings. Name one, such as '{example}'"
        )
    return controls[0] if controls else None
