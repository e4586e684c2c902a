"""Laying scores out as tables."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from gridbench.report.scores import Scores
from gridbench.report.tables.cells import Cell, cells_of, judge, mean_ranks
from gridbench.report.tables.content import CellText, TableContent
from gridbench.report.tables.labels import Ids, Printed
from gridbench.report.tables.model import Table
from gridbench.report.tables.notes import legend, remarks
from gridbench.setup_id import Competitor, SetupId
from gridbench.spec.table_options import Layout

_Key = tuple[Any, ...]
"""What names a row or a column: a value for each of its parts."""


def tabulate(scores: Scores, layouts: Iterable[Layout], title: str, study: str = "") -> list[Table]:
    """Tables that a partial run has left with no cell are skipped."""
    tables = []
    for layout in layouts:
        indicators = [
            name for name in layout.indicators or scores.indicators if name in scores.indicators
        ]
        together = "indicator" in layout.rows + layout.columns
        for chosen in [indicators] if together else [[name] for name in indicators]:
            suffix = chosen[0] if not together and (len(indicators) > 1 or not layout.name) else ""
            name = "_".join(filter(None, [layout.name, suffix])) or "table"
            if cells := list(cells_of(scores, layout, chosen)):
                arranged = _Arrangement(layout, cells)
                printed, in_ids = (
                    arranged.table(name, layout.title or title, words(scores))
                    for words in (Printed, Ids)
                )
                printed.study, printed.tag = study, layout.name
                tables.append(Table(**vars(printed), in_ids=in_ids))
    return tables


class _Arrangement:
    """A table's cells, placed and judged, but not yet put into words."""

    def __init__(self, layout: Layout, cells: list[Cell]) -> None:
        self.layout, self.cells = layout, cells
        placed = layout.rows + layout.columns
        self.splits_setting = "setting" in placed
        unplaced = [part for part in ("problem", "algorithm") if part not in placed]
        varying = [part for part in unplaced if len(self._keys([part])) > 1]
        self.fixed = [part for part in unplaced if part not in varying]
        self.row_parts = [*varying, *layout.rows]
        self.rows, self.columns = self._keys(self.row_parts), self._keys(layout.columns)
        self.at = {(self._key(self.row_parts, c), self._key(layout.columns, c)): c for c in cells}
        self.contests: dict[str, dict[_Key, dict[_Key, Cell]]] = defaultdict(dict)
        """The cells that have runs, by indicator, row and column."""
        for (row, column), cell in self.at.items():
            if len(cell.losses):
                self.contests[cell.indicator].setdefault(row, {})[column] = cell
        for rows in self.contests.values():
            for contest in rows.values():
                judge(list(contest.values()), layout)

    def _key(self, parts: Sequence[str], cell: Cell) -> _Key:
        rival = cell.competitor
        values = {
            "problem": cell.instance,
            "algorithm": Competitor(rival.algorithm) if self.splits_setting else rival,
            "setting": rival.setting,
            "indicator": cell.indicator,
        }
        return tuple(values[part] for part in parts)

    def _keys(self, parts: Sequence[str]) -> list[_Key]:
        """Sorted by each part in turn, whose values keep the order in which they first come."""
        keys = list(dict.fromkeys(self._key(parts, cell) for cell in self.cells))
        orders = [
            {value: place for place, value in enumerate(dict.fromkeys(values))}
            for values in zip(*keys, strict=True)
        ]
        return sorted(keys, key=lambda key: list(map(dict.get, orders, key)))

    def table(self, name: str, title: str, words: Ids) -> TableContent:
        stub = list(self._stub(words))
        columns = [
            tuple(_named(*pair, words) for pair in zip(self.layout.columns, key, strict=True))
            for key in self.columns
        ]
        rows = [
            ([texts[number] for _, texts in stub], [self._entry(row, c) for c in self.columns])
            for number, row in enumerate(self.rows)
        ]
        headings = [heading for heading, _ in stub]
        table = TableContent(
            name, self._caption(title, words), headings, columns, rows, best_of="row"
        )
        if any(cell.outcome for cell in self.cells):
            outcomes = [
                [self.at[row, column].outcome for row in self.rows if (row, column) in self.at]
                for column in self.columns
            ]
            table.footer += words.tallies(outcomes)
        if len(self.columns) > 1:
            table.notes += legend(self.layout, self.cells, words)
        if self.layout.ranks:
            self._add_ranks(table, words)
        table.notes += remarks(self.cells, words)
        return table

    def _entry(self, row: _Key, column: _Key) -> CellText:
        return self.at[row, column].entry if (row, column) in self.at else CellText("")

    def _stub(self, words: Ids) -> Iterator[tuple[str, list[str]]]:
        for part, values in zip(self.row_parts, zip(*self.rows, strict=True), strict=True):
            if part == "problem":
                yield from words.instance_columns(values).items()
            else:
                yield words.heading(part), [_named(part, value, words) for value in values]

    def _caption(self, title: str, words: Ids) -> str:
        scores = words.scores
        fixed = [_named(part, self._key([part], self.cells[0])[0], words) for part in self.fixed]
        unsaid = [name for name in fixed if not re.search(rf"\b{re.escape(name)}\b", title)]
        by_direction = defaultdict(list)
        for name in dict.fromkeys(cell.indicator for cell in self.cells):
            better = "higher" if scores.higher_is_better(name) else "lower"
            by_direction[better].append(words.indicator(name))
        directions = [
            f"{' and '.join(names)} ({better} is better)" for better, names in by_direction.items()
        ]
        median = self.layout.statistic == "median"
        summary = "median (IQR)" if median else "mean (standard deviation)"
        runs = max(
            scores.expected_runs(SetupId(cell.instance, cell.competitor)) for cell in self.cells
        )
        subject = ", ".join([*unsaid, *directions]).replace(") (", ", ")
        return f"{title}: {subject}; {summary} of {runs} run{'s' * (runs > 1)}"

    def _add_ranks(self, table: TableContent, words: Ids) -> None:
        """For each indicator, over the rows in which every column has runs."""
        for indicator, rows in self.contests.items():
            columns = [key for key in self.columns if any(key in row for row in rows.values())]
            complete = [row for row in rows.values() if len(row) == len(columns)]
            if not complete:
                continue
            means, p = mean_ranks([[row[key] for key in columns] for row in complete])
            texts = {key: f"{mean:.2f}" for key, mean in zip(columns, means, strict=True)}
            name = words.indicator(indicator)
            label = words.heading("mean rank") + f", {name}" * (len(self.contests) > 1)
            table.footer.append((label, [texts.get(key, "") for key in self.columns]))
            test = "" if p is None else f"; Friedman test p = {p:.2g}"
            count = f"{len(complete)} comparison{'s' * (len(complete) > 1)}"
            table.notes.append(f"Mean rank by {name} over {count}, 1 being best{test}.")


def _named(part: str, value: Any, words: Ids) -> str:
    namers: dict[str, Callable[[Any], str]] = {
        "problem": words.instance,
        "algorithm": words.competitor,
        "indicator": words.indicator,
    }
    return namers[part](value) if part in namers else str(value)
