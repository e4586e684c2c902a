"""What a reader must know to trust a table."""

from collections import defaultdict
from collections.abc import Iterable

from gridbench.indicators.catalog import INDICATORS
from gridbench.report.scores import Cell, Instance, Scores
from gridbench.spec.layout import Layout

RECONSTRUCTION = "{} is a reconstruction: its paper's method section is lost."


def legend(layout: Layout) -> str:
    reference = "the row's best" if layout.against == "best" else f"the control, {layout.control}"
    correction = ", with Holm's correction within each row" if layout.holm else ""
    marks = {
        "signs": "+ significantly better, - significantly worse, = no significant difference",
        "asterisk": "* significantly worse",
        "dagger": "! (a dagger) significantly worse",
    }
    tally = "Wins, ties and losses count the column's outcomes in that test"
    tally += "; the best wins a row if all others lose it." if layout.against == "best" else "."
    return (
        f"Two-sided Wilcoxon rank-sum (Mann-Whitney U) test at level {layout.level:g} against "
        f"{reference}{correction}: {marks[layout.marks]}. {tally}"
    )


def _where(some: Iterable[Instance], everywhere: set[Instance]) -> str:
    """The shortest way to name some of a table's problems."""
    some = list(some)
    if set(some) == everywhere:
        return ""
    objectives, names = {i.objectives for i in some}, dict.fromkeys(i.problem for i in some)
    if set(some) == {i for i in everywhere if i.problem in names}:
        return f" on {', '.join(names)}"
    if set(some) == {i for i in everywhere if i.objectives in objectives}:
        return f" with {', '.join(map(str, sorted(objectives)))} objectives"
    return f" on {', '.join(map(str, some))}"


def remarks(scores: Scores, cells: list[Cell], indicators: list[str]) -> list[str]:
    instances = list(dict.fromkeys(instance for instance, _ in cells))
    applies: dict[tuple[str, str], dict[Instance, None]] = defaultdict(dict)
    for instance in instances:
        notes = scores.problem_notes.get(instance, {})
        for subject in (subject for subject in ("problem", *indicators) if subject in notes):
            applies["Problem options" if subject == "problem" else subject, notes[subject]][
                instance
            ] = None
    for cell in (cell for cell in cells if cell in scores.sizes):
        applies[str(cell[1]), f"the population really used is {scores.sizes[cell]}"][cell[0]] = None
    lines = [
        f"{subject}{_where(some, set(instances))}: {note}."
        for (subject, note), some in applies.items()
    ]
    algorithms = dict.fromkeys(competitor.algorithm for _, competitor in cells)
    lines += [RECONSTRUCTION.format(name) for name in algorithms if name in scores.reconstructions]
    for name in indicators:
        if name not in INDICATORS and not scores.higher_is_better(name):
            lines.append(
                f"{name} is no indicator of gridbench's; if higher is better, add --higher {name}."
            )
    return lines
