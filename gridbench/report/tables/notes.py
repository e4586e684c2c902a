"""What a reader must know to trust a table."""

from collections import defaultdict
from collections.abc import Collection, Iterator

from gridbench.indicators.catalog import INDICATORS
from gridbench.report.scores import Scores
from gridbench.report.tables.cells import WORSE_MARK, Cell
from gridbench.report.tables.labels import Ids
from gridbench.setup_id import Competitor, InstanceId, SetupId
from gridbench.spec.table_options import Layout

RECONSTRUCTION = "{} is a reconstruction, and may differ from its authors' algorithm."

_METHODS = {
    True: "exact, by permutations",
    False: "normal approximation, corrected for ties and continuity",
}


def legend(layout: Layout, cells: list[Cell], words: Ids) -> list[str]:
    """What the marks of significance mean."""
    rivals = (cell.competitor for cell in cells if str(cell.competitor) == layout.control)
    control = words.competitor(next(rivals, Competitor(layout.control or "")))
    methods = sorted({_METHODS[cell.exact] for cell in cells if cell.exact is not None})
    if not methods:
        untested = f"Nothing is tested: there are no runs of the control, {control}."
        return [untested] * (layout.against == "control")
    reference = "the best" if layout.against == "best" else f"the control, {control}"
    correction = ", with Holm's correction for testing several against it" if layout.holm else ""
    better, worse, same = map(words.mark, "+-=")
    marks = (
        f"{words.mark(WORSE_MARK[layout.marks])} significantly worse"
        if layout.marks in WORSE_MARK
        else f"{better} significantly better, {worse} significantly worse, "
        f"{same} no significant difference"
    )
    winning = "; the best wins where all others lose" * (layout.against == "best")
    return [
        f"Two-sided Wilcoxon rank-sum (Mann-Whitney U) test at level {layout.level:g} against "
        f"{reference}{correction}: {marks}. {words.tallies_are}{winning}. "
        f"The p-values: {'; for larger samples, '.join(methods)}."
    ]


def remarks(cells: list[Cell], words: Ids) -> Iterator[str]:
    scores = words.scores
    setups = list(dict.fromkeys(SetupId(cell.instance, cell.competitor) for cell in cells))
    algorithms = list(dict.fromkeys(cell.competitor.algorithm for cell in cells))
    indicators = list(dict.fromkeys(cell.indicator for cell in cells))
    if any("(n=" in cell.entry.text for cell in cells):
        yield "(n=k): the cell has k runs. One run has no spread."
    if any(scores.infeasible(SetupId(c.instance, c.competitor), c.indicator) for c in cells):
        yield (
            "(k/n): k of the n runs found a feasible solution, and only those are summarised. "
            "Tests put the others last; the best and the ranks go first by the share of "
            "feasible runs."
        )
    yield from _on_problems(list(dict.fromkeys(cell.instance for cell in cells)), indicators, words)
    yield from _on_efforts(setups, words)
    yield from _on_origins(algorithms, words)
    for label in algorithms:
        if label in scores.reconstructions:
            yield RECONSTRUCTION.format(words.algorithm(label))
    for name in indicators:
        if name not in INDICATORS and not scores.higher_is_better(name):
            advice = f"if higher is better, add --higher {name}"
            yield f"{name} is no indicator of gridbench's; {advice}."


def _where(some: Collection[InstanceId], everywhere: Collection[InstanceId], words: Ids) -> str:
    """The shortest way to name some of a table's problems."""
    if len(some) == len(everywhere):
        return ""
    objectives, names = {i.objectives for i in some}, dict.fromkeys(i.problem for i in some)
    on_problems = f" on {', '.join(map(words.problem, names))}"
    with_objectives = f" with {', '.join(map(str, sorted(objectives)))} objectives"
    if len(some) == sum(i.problem in names for i in everywhere):
        return on_problems
    if len(some) == sum(i.objectives in objectives for i in everywhere):
        return with_objectives
    if len(some) == sum(i.problem in names and i.objectives in objectives for i in everywhere):
        return on_problems + with_objectives
    return f" on {', '.join(map(words.instance, some))}"


def _on_problems(instances: list[InstanceId], indicators: list[str], words: Ids) -> Iterator[str]:
    subjects = {"problem": "Problem options"} | {name: words.indicator(name) for name in indicators}
    applies: dict[tuple[str, str], list[InstanceId]] = defaultdict(list)
    for instance in instances:
        record = words.scores.problems.get(instance)
        for key, subject in subjects.items():
            if record and key in record.notes:
                applies[subject, record.notes[key]].append(instance)
    for (subject, note), some in applies.items():
        yield f"{subject}{_where(some, instances, words)}: {note}."


def _effort_notes(scores: Scores, setup: SetupId) -> Iterator[str]:
    effort, problem = scores.efforts[setup], scores.problems.get(setup[0])
    if effort.population:
        yield f"the population really used is {effort.population}"
    budget = problem.evaluations if problem else 0
    if short := [used for used in effort.evaluations if 0 < used < budget]:
        used = " to ".join(f"{count:,}" for count in sorted({min(short), max(short)}))
        runs = f"{len(short)} of {len(effort.evaluations)} runs"
        yield f"{runs} stopped short, after {used} of {budget:,} evaluations"


def _on_efforts(setups: list[SetupId], words: Ids) -> Iterator[str]:
    """Competitors of which the same is true, on the same problems, share a note."""
    scores, instances = words.scores, dict.fromkeys(instance for instance, _ in setups)
    applies: dict[tuple[Competitor, str], list[InstanceId]] = defaultdict(list)
    discarding: dict[Competitor, list[InstanceId]] = defaultdict(list)
    for instance, rival in setups:
        for note in _effort_notes(scores, SetupId(instance, rival)):
            applies[rival, note].append(instance)
        if scores.efforts[SetupId(instance, rival)].discarded:
            discarding[rival].append(instance)
    for rival, some in discarding.items():
        efforts = [scores.efforts[SetupId(instance, rival)] for instance in some]
        discarded = sum(effort.discarded for effort in efforts)
        total = sum(sum(effort.evaluations) for effort in efforts)
        share = f"{discarded:,} of {total:,}" if total else f"{discarded:,}"
        applies[rival, f"{share} evaluations, over all runs, failed and were discarded"] = some
    shared: dict[str, list[str]] = defaultdict(list)
    for (rival, note), some in applies.items():
        shared[f"{_where(some, instances, words)}: {note}."].append(words.competitor(rival))
    return (", ".join(names) + note for note, names in shared.items())


def _on_origins(algorithms: list[str], words: Ids) -> Iterator[str]:
    sources = [
        f"{', '.join(map(words.algorithm, own))} from {origin}"
        for origin, labels in words.scores.origins.items()
        if (own := [label for label in algorithms if label in labels])
    ]
    if sources:
        yield (
            f"Scores made elsewhere: {'; '.join(sources)}. Their formula and reference front may "
            "differ from gridbench's, unless they come from gridbench score, which scores any "
            "tool's fronts as it does ours."
        )
