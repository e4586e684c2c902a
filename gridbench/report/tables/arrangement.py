"""Placing a table's cells in rows and columns, and comparing those of each row."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

from gridbench.report.statistics import friedman
from gridbench.report.tables.cells import Cell, compare_row, places_of
from gridbench.setup_id import Competitor
from gridbench.spec.table_names import is_control
from gridbench.spec.table_options import Layout

Key = tuple[Any, ...]
"""What names a row or a column: a value for each of its parts, such as a problem and a setting."""


class Ranking(NamedTuple):
    """The columns' mean ranks by one indicator."""

    means: dict[Key, float]
    p: float | None
    """Of Friedman's test."""
    ranked: int
    """The number of rows that the means are taken over."""
    left_out: int
    """The number of rows in which some column has no runs."""


class Arrangement:
    """A table's cells, placed and compared, but not yet put into words."""

    def __init__(self, layout: Layout, cells: list[Cell]) -> None:
        self.layout, self.cells = layout, cells
        placed = layout.rows + layout.columns
        self._splits_setting = "setting" in placed
        unplaced = [part for part in ("problem", "algorithm") if part not in placed]
        varying = [part for part in unplaced if len(self._keys([part])) > 1]
        self.fixed = {p: self._key([p], cells[0])[0] for p in unplaced if p not in varying}
        """The problem or the algorithm, if all cells share it and the layout does not place it."""
        self.row_parts = [*varying, *layout.rows]
        self.rows, self.columns = self._keys(self.row_parts), self._keys(layout.columns)
        self.at = {(self._key(self.row_parts, c), self._key(layout.columns, c)): c for c in cells}
        self.compared: dict[str, dict[Key, dict[Key, Cell]]] = defaultdict(dict)
        """The cells that have runs, by indicator, row and column."""
        for (row, column), cell in self.at.items():
            if len(cell.losses):
                self.compared[cell.indicator].setdefault(row, {})[column] = cell
        for rows in self.compared.values():
            for by_column in rows.values():
                compare_row(list(by_column.values()), layout)

    def _key(self, parts: Sequence[str], cell: Cell) -> Key:
        rival = cell.competitor
        values = {
            "problem": cell.instance,
            "algorithm": Competitor(rival.algorithm) if self._splits_setting else rival,
            "setting": rival.setting,
            "indicator": cell.indicator,
        }
        return tuple(values[part] for part in parts)

    def _keys(self, parts: Sequence[str]) -> list[Key]:
        """List the keys, sorted by each part in turn. Values keep the order that they come in."""
        keys = list(dict.fromkeys(self._key(parts, cell) for cell in self.cells))
        orders = [places_of(values) for values in zip(*keys, strict=True)]
        return sorted(keys, key=lambda key: list(map(dict.get, orders, key)))

    def controls(self) -> dict[int, int]:
        """Map the number of each tested column to that of the column which holds its control."""
        number = places_of(self.columns)
        controls: dict[int, int] = {}
        for rows in self.compared.values():
            for row in rows.values():
                tested = [number[column] for column, cell in row.items() if cell.outcome]
                for column, cell in row.items():
                    if not cell.outcome and is_control(cell.competitor, self.layout.control):
                        controls |= dict.fromkeys(tested, number[column])
        return controls

    def outcomes(self, rows: Sequence[Key]) -> list[list[str]]:
        """List each column's outcomes in the tests of these rows."""
        return [
            [self.at[row, column].outcome for row in rows if (row, column) in self.at]
            for column in self.columns
        ]

    def ranking(self, indicator: str, rows: Sequence[Key]) -> Ranking:
        """Rank the columns that have runs in these rows, over the rows in which they all do."""
        compared = [own for row in rows if (own := self.compared[indicator].get(row))]
        columns = [key for key in self.columns if any(key in row for row in compared)]
        complete = [row for row in compared if len(row) == len(columns)]
        if not complete:
            return Ranking({}, None, 0, len(compared))
        means, p = friedman([[row[key].standing for key in columns] for row in complete])
        by_column = dict(zip(columns, means.tolist(), strict=True))
        return Ranking(by_column, p, len(complete), len(compared) - len(complete))
