"""What a reader must know about a table's runs in order to trust it."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator

from gridbench.indicators.catalog import INDICATORS
from gridbench.readers.indicator_names import HIGHER_IS_BETTER
from gridbench.report.scores import Scores
from gridbench.report.tables.cells import Cell
from gridbench.report.tables.naming import Names
from gridbench.setup_id import Competitor, InstanceId, SetupId

RECONSTRUCTION = "{} is a reconstruction, and may differ from its authors' algorithm."
_MOST_CLAUSES = 3


def notes_on_runs(cells: list[Cell], names: Names) -> Iterator[str]:
    """Say how the cells' runs were made and scored, wherever that is not as one would assume."""
    scores = names.scores
    algorithms = list(dict.fromkeys(cell.competitor.algorithm for cell in cells))
    indicators = list(dict.fromkeys(cell.indicator for cell in cells))
    yield from _on_problems(list(dict.fromkeys(cell.instance for cell in cells)), indicators, names)
    yield from _on_efforts(list(dict.fromkeys(cell.setup for cell in cells)), names)
    yield from notes_on_tuning(algorithms, names)
    if "time" in indicators:
        yield from _on_time(algorithms, names)
    yield from _on_origins(algorithms, names)
    for label in algorithms:
        if label in scores.reconstructions:
            yield RECONSTRUCTION.format(names.algorithm(label))
    for name in indicators:
        is_known = name in (*INDICATORS, *HIGHER_IS_BETTER, *scores.definitions)
        if not is_known and not scores.higher_is_better(name):
            advice = f"if higher is better, add --higher {name}"
            yield f"{name} is no indicator of gridbench's; {advice}."


def _on_problems(instances: list[InstanceId], indicators: list[str], names: Names) -> Iterator[str]:
    subjects = {"problem": "Problem options"} | {name: names.indicator(name) for name in indicators}
    applies: dict[tuple[str, str], list[InstanceId]] = defaultdict(list)
    for instance in instances:
        record = names.scores.problems.get(instance)
        for key, subject in subjects.items():
            if record and key in record.notes:
                applies[subject, record.notes[key]].append(instance)
    for (subject, note), some in applies.items():
        yield f"{subject}{names.where(some, instances)}: {note}."


def _stopped_short(scores: Scores, setups: list[SetupId]) -> str | None:
    """Say how many runs of these setups left some of their budget, if any did."""
    runs = [
        (used, problem.evaluations)
        for setup in setups
        if (problem := scores.problems.get(setup.instance))
        for used in scores.efforts[setup].evaluations
    ]
    short = [(used, budget) for used, budget in runs if 0 < used < budget]
    if not short:
        return None
    used, budget = (span(numbers) for numbers in zip(*short, strict=True))
    return (
        f"{len(short):,} of {len(runs):,} runs stopped short, after {used} of {budget} evaluations"
    )


def span(numbers: Collection[int]) -> str:
    """Write the lowest and the highest of some numbers, or just one if they are equal."""
    return " to ".join(f"{number:,}" for number in sorted({min(numbers), max(numbers)}))


def _clauses(scores: Scores, setups: list[SetupId]) -> Iterator[tuple[str, list[SetupId]]]:
    """Yield how one competitor's runs departed from the plan, each with the setups concerned."""
    efforts = {setup: scores.efforts[setup] for setup in setups}
    for setup, effort in efforts.items():
        if effort.population:
            yield f"the population really used is {effort.population}", [setup]
    short = {setup: clause for setup in setups if (clause := _stopped_short(scores, [setup]))}
    if len(set(short.values())) > _MOST_CLAUSES:  # As under a time limit.
        yield str(_stopped_short(scores, list(short))), list(short)
    else:
        yield from ((clause, [setup]) for setup, clause in short.items())
    if some := [setup for setup, effort in efforts.items() if effort.discarded]:
        discarded = sum(efforts[setup].discarded for setup in some)
        total = sum(sum(efforts[setup].evaluations) for setup in some)
        share = f"{discarded:,} of {total:,}" if total else f"{discarded:,}"
        yield f"{share} evaluations, over all runs, failed and were discarded", some
    affected: dict[str, Counter[SetupId]] = defaultdict(Counter)
    for setup, effort in efforts.items():
        for caveat, runs in effort.caveats.items():
            affected[caveat][setup] = runs
    for caveat, counts in affected.items():
        total = sum(len(efforts[setup].evaluations) for setup in counts)
        yield f"in {counts.total():,} of {total:,} runs, {caveat}", list(counts)


def _on_efforts(setups: list[SetupId], names: Names) -> Iterator[str]:
    """Say where runs departed from the plan. Competitors of which the same is true share a note."""
    instances = dict.fromkeys(setup.instance for setup in setups)
    by_rival: dict[Competitor, list[SetupId]] = defaultdict(list)
    for setup in setups:
        by_rival[setup.competitor].append(setup)
    applies: dict[tuple[Competitor, str], list[InstanceId]] = defaultdict(list)
    for rival, own in by_rival.items():
        for clause, concerned in _clauses(names.scores, own):
            applies[rival, clause] += [setup.instance for setup in concerned]
    shared: dict[str, list[str]] = defaultdict(list)
    for (rival, clause), some in applies.items():
        shared[f"{names.where(some, instances)}: {clause}."].append(names.competitor(rival))
    return (", ".join(rivals) + note for note, rivals in shared.items())


def notes_on_tuning(algorithms: list[str], names: Names) -> Iterator[str]:
    """Say which of these algorithms were tuned, in what and how, and which were not."""
    untuned = dict.fromkeys(algorithms)
    for record in names.scores.tuning:
        tuned = [label for label in algorithms if record.parameters.get(label)]
        listed = [f"{names.algorithm(one)} ({', '.join(record.parameters[one])})" for one in tuned]
        if tuned:
            yield f"Tuned: {', '.join(listed)}. {record.note}"
        for label in tuned:
            untuned.pop(label, None)
    ours = [label for label in untuned if label in names.scores.algorithms]
    if names.scores.tuning and ours:
        yield f"Not tuned: {', '.join(map(names.algorithm, ours))}."


def _on_time(algorithms: list[str], names: Names) -> Iterator[str]:
    records = [record for label in algorithms if (record := names.scores.algorithms.get(label))]
    python = [names.algorithm(record.label) for record in records if not record.is_compiled]
    if 0 < len(python) < len(records):
        yield (
            f"{', '.join(python)} ran as Python, and gridbench's own algorithms as compiled code. "
            "So the times compare implementations, and not the methods' costs."
        )


def _on_origins(algorithms: list[str], names: Names) -> Iterator[str]:
    sources = [
        f"{', '.join(map(names.algorithm, own))} from {origin}"
        for origin, labels in names.scores.origins.items()
        if (own := [label for label in algorithms if label in labels])
    ]
    if sources:
        yield (
            f"Scores made elsewhere: {'; '.join(sources)}. Their formula and reference front may "
            "differ from gridbench's, unless they come from gridbench score, which scores any "
            "tool's fronts as it does ours."
        )
