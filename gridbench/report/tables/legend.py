"""The notes that explain a table's marks, ranks and cells."""

from collections.abc import Iterator
from itertools import count

from gridbench.messages import counted
from gridbench.report.statistics import smallest_p
from gridbench.report.tables.arrangement import Arrangement
from gridbench.report.tables.cells import WORSE_MARK
from gridbench.report.tables.naming import Names
from gridbench.setup_id import Competitor

_METHODS = {
    True: "exact, by permutations",
    False: "normal approximation, corrected for ties and continuity",
}


def notes_on_test(arranged: Arrangement, names: Names) -> Iterator[str]:
    """Say what the marks of significance mean, and where the test could not give any."""
    layout, cells = arranged.layout, arranged.cells
    if len(arranged.columns) < 2 or (layout.summary and "counts" in layout.hide):
        return
    rivals = (cell.competitor for cell in cells if str(cell.competitor) == layout.control)
    control = names.competitor(next(rivals, Competitor(layout.control or "")))
    methods = sorted({_METHODS[cell.exact] for cell in cells if cell.exact is not None})
    if not methods:
        if layout.against == "control":
            yield f"Nothing is tested: there are no runs of the control, {control}."
        return
    reference = "the best" if layout.against == "best" else f"the control, {control}"
    if layout.holm:
        reference += ", with Holm's correction for testing several against it"
    better, worse, same = map(names.mark, "+-=")
    meaning = f"{better} significantly better, {worse} significantly worse, "
    meaning += f"{same} no significant difference"
    if layout.marks in WORSE_MARK and not layout.summary:
        meaning = f"{names.mark(WORSE_MARK[layout.marks])} significantly worse"
    if "counts" not in layout.hide:
        meaning += f". {names.counts_legend}"
        if layout.against == "best":
            meaning += "; the best wins where all others lose"
    yield (
        f"Two-sided Wilcoxon rank-sum (Mann-Whitney U) test at level {layout.level:g} against "
        f"{reference}: {meaning}. The p-values: {'; for larger samples, '.join(methods)}."
    )
    yield from _on_too_few_runs(arranged)
    instances = dict.fromkeys(cell.instance for cell in cells if len(cell.losses))
    tested = {cell.instance for cell in cells if cell.outcome}
    if untested := [instance for instance in instances if instance not in tested]:
        lacking = "the control, or of any other" if layout.against == "control" else "any rival"
        yield f"Nothing is tested{names.where(untested, instances)}, for lack of runs of {lacking}."


def _on_too_few_runs(arranged: Arrangement) -> Iterator[str]:
    layout = arranged.layout
    tested = [cell for cell in arranged.cells if cell.exact is not None]
    futile = [cell.smallest_p for cell in tested if cell.smallest_p >= layout.level]
    if not futile:
        return
    rows = (row for by_row in arranged.compared.values() for row in by_row.values())
    tests_in_a_row = max(map(len, rows)) - 1 if layout.holm else 1
    enough = next(n for n in count(2) if tests_in_a_row * smallest_p(n, n) < layout.level)
    which = "the test" if len(futile) == len(tested) else f"{len(futile)} of {len(tested)} tests"
    corrected = "corrected " if layout.holm else ""
    yield (
        f"Too few runs: {which} cannot reach the level {layout.level:g}, however the scores "
        f"differ, since no {corrected}p-value can be below {min(futile):.2g}. "
        f"That takes at least {enough} runs of each algorithm."
    )


def notes_on_ranks(arranged: Arrangement, names: Names) -> Iterator[str]:
    """Say which rows the mean ranks are taken over, and what Friedman's test makes of them."""
    if not (arranged.layout.ranks or arranged.layout.summary):
        return
    for indicator in arranged.compared:
        ranking, name = arranged.ranking(indicator, arranged.rows), names.indicator(indicator)
        if not ranking.ranked:
            yield f"There is no overall mean rank by {name}: no problem has runs in every column."
            continue
        note = f"Mean rank by {name} over {counted(ranking.ranked, 'comparison')}, 1 being best"
        if ranking.p is not None:
            note += f"; Friedman test p = {ranking.p:.2g}"
        if ranking.left_out:
            note += f". It leaves out {ranking.left_out} in which some column has no runs"
        yield f"{note}."


def notes_on_cells(arranged: Arrangement, names: Names) -> Iterator[str]:
    """Explain the cells that lack some of their runs, or all."""
    cells, shows_cells = arranged.cells, not arranged.layout.summary
    if shows_cells and any(cell.states_runs for cell in cells):
        yield "(n=k): the cell has k runs. One run has no spread."
    if any(names.scores.infeasible(cell.setup, cell.indicator) for cell in cells):
        if shows_cells:
            yield (
                "(k/n): k of the n runs found a feasible solution, and only those are summarised. "
                "Tests put the others last; the best and the ranks go first by the share of "
                "feasible runs."
            )
        else:
            yield "Tests put infeasible runs last; ranks go first by the share of feasible runs."
    totals = {sum(map(bool, own)) for own in arranged.outcomes(arranged.rows)} - {0}
    if len(totals) > 1 and "counts" not in arranged.layout.hide:
        yield "Not every column has runs on every problem, so the counts are of different totals."
