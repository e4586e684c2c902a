"""Making a study's tables from its scores."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any

from gridbench.messages import counted
from gridbench.report.scores import Scores
from gridbench.report.tables.arrangement import Arrangement, Key
from gridbench.report.tables.cells import cells_of
from gridbench.report.tables.content import CellText, Row, TableContent
from gridbench.report.tables.groups import group_of
from gridbench.report.tables.legend import notes_on_cells, notes_on_ranks, notes_on_test
from gridbench.report.tables.model import Table
from gridbench.report.tables.naming import Names, table_in_all_names
from gridbench.report.tables.notes import notes_on_runs
from gridbench.spec.table_options import Layout


def tabulate(scores: Scores, layouts: Iterable[Layout], title: str, study: str = "") -> list[Table]:
    """Make the tables that `layouts` describe, but for those that are left with no cell."""
    tables = []
    for layout in layouts:
        indicators = [
            name for name in layout.indicators or scores.indicators if name in scores.indicators
        ]
        together = "indicator" in layout.rows + layout.columns
        for chosen in [indicators] if together else [[name] for name in indicators]:
            suffix = chosen[0] if not together and (len(indicators) > 1 or not layout.name) else ""
            name = "_".join(filter(None, [layout.name, suffix])) or "table"
            if layout.summary and not layout.name:
                name += f"_by_{layout.summary}"
            if cells := list(cells_of(scores, layout, chosen)):
                arranged = Arrangement(layout, cells)
                write = partial(_content, arranged, name, layout.title or title, study)
                tables.append(table_in_all_names(scores, write))
    return tables


def _content(
    arranged: Arrangement, name: str, title: str, study: str, names: Names
) -> TableContent:
    layout = arranged.layout
    columns = [
        tuple(_named(*pair, names) for pair in zip(layout.columns, key, strict=True))
        for key in arranged.columns
    ]
    stub, rows = _summary(arranged, names) if layout.summary else _scores(arranged, names)
    caption = f"{title}: {_subject(arranged, title, names)}; {_measure(arranged, names)}"
    table = TableContent(name, caption, stub, columns, rows, best_of="row")
    table.study, table.tag, table.controls = study, layout.name, arranged.controls()
    table.is_shaded = layout.highlight == "shade"
    if not layout.summary:
        totals = _totals(arranged, arranged.rows, names)
        table.footer = [(label, [entry.text for entry in entries]) for label, entries in totals]
    if "notes" in layout.hide:
        table.best_note = "hidden"
    else:
        table.notes = [
            *notes_on_test(arranged, names),
            *notes_on_ranks(arranged, names),
            *notes_on_cells(arranged, names),
            *notes_on_runs(arranged.cells, names),
        ]
    table.notes += dict.fromkeys(names.scores.notes)
    return table


def _named(part: str, value: Any, names: Names) -> str:
    namers: dict[str, Callable[[Any], str]] = {
        "problem": names.instance,
        "algorithm": names.competitor,
        "indicator": names.indicator,
    }
    return namers[part](value) if part in namers else str(value)


def _scores(arranged: Arrangement, names: Names) -> tuple[list[str], list[Row]]:
    """Return the stub's headings and the rows of a table that shows every cell."""
    stub: list[tuple[str, list[str]]] = []
    for part, values in zip(arranged.row_parts, zip(*arranged.rows, strict=True), strict=True):
        if part == "problem":
            stub += names.instance_columns(values, arranged.layout.hide).items()
        else:
            stub.append((names.heading(part), [_named(part, value, names) for value in values]))
    rows = []
    for number, row in enumerate(arranged.rows):
        cells = [arranged.at.get((row, column)) for column in arranged.columns]
        entries = [cell.entry if cell else CellText("") for cell in cells]
        rows.append(([texts[number] for _, texts in stub], entries))
    return [heading for heading, _ in stub], rows


def _summary(arranged: Arrangement, names: Names) -> tuple[list[str], list[Row]]:
    """Return the stub's headings and the rows of a table that shows each group's totals."""
    summary = arranged.layout.summary or ""
    instances = {row: cell.instance for (row, _), cell in arranged.at.items()}
    by_group = defaultdict(list)
    for row in arranged.rows:
        by_group[group_of(instances[row], summary, names.scores)].append(row)
    groups = list(by_group.items())
    if summary == "objectives":
        groups.sort(key=lambda group: (len(group[0]), group[0]))
    if len(groups) > 1:
        groups.append(("all", arranged.rows))
    rows = [
        ([names.suite(group), label], entries)
        for group, own in groups
        for label, entries in _totals(arranged, own, names)
    ]
    return [names.heading(summary), names.heading("measure")], rows


def _totals(
    arranged: Arrangement, rows: Sequence[Key], names: Names
) -> Iterator[tuple[str, list[CellText]]]:
    """Yield the counts of the tests' outcomes over these rows, and then the mean ranks."""
    layout, outcomes = arranged.layout, arranged.outcomes(rows)
    if any(map(any, outcomes)) and "counts" not in layout.hide:
        for label, texts in names.counts(outcomes):
            yield label, list(map(CellText, texts))
    if not (layout.ranks or layout.summary):
        return
    for indicator in arranged.compared:
        means = arranged.ranking(indicator, rows).means
        if not means:
            continue
        label = names.heading("mean rank")
        if len(arranged.compared) > 1:
            label += f", {names.indicator(indicator)}"
        low, high = min(means.values()), max(means.values())
        entries = {key: CellText(f"{mean:.2f}", mean == low < high) for key, mean in means.items()}
        yield label, [entries.get(key, CellText("")) for key in arranged.columns]


def _subject(arranged: Arrangement, title: str, names: Names) -> str:
    """Name the indicators, and any problem or algorithm that neither table nor title names."""
    fixed = [_named(part, value, names) for part, value in arranged.fixed.items()]
    unsaid = [name for name in fixed if not re.search(rf"\b{re.escape(name)}\b", title)]
    by_direction = defaultdict(list)
    for name in dict.fromkeys(cell.indicator for cell in arranged.cells):
        better = "higher" if names.scores.higher_is_better(name) else "lower"
        by_direction[better].append(names.indicator(name))
    directions = [
        f"{' and '.join(own)} ({better} is better)" for better, own in by_direction.items()
    ]
    return ", ".join([*unsaid, *directions]).replace(") (", ", ")


def _measure(arranged: Arrangement, names: Names) -> str:
    """Say what the numbers are, as in `mean (standard deviation) of 30 runs`."""
    layout = arranged.layout
    runs = counted(max(names.scores.expected_runs(cell.setup) for cell in arranged.cells), "run")
    if layout.summary:
        group = "suite" if layout.summary == "suite" else "number of objectives"
        return f"summary by {group}, from the {layout.statistic} of {runs}"
    if not any(layout.shows_spread(indicator) for indicator in arranged.compared or [""]):
        return f"{layout.statistic} of {runs}"
    spread = "IQR" if layout.statistic == "median" else "standard deviation"
    return f"{layout.statistic} ({spread}) of {runs}"
