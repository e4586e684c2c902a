"""A finished study, as Python sees it."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from gridbench.report.derived import tables_of
from gridbench.report.settings_tables import settings_table
from gridbench.report.tables.model import Table, render_tables
from gridbench.setup_id import SETUP
from gridbench.storage.loading import open_single
from gridbench.storage.manifest import Failure
from gridbench.storage.results import Results
from gridbench.study.merging.joining import merged
from gridbench.study.solutions import joined, pooled_fronts, stored_solutions
from gridbench.study.views import picked, viewed

if TYPE_CHECKING:
    from gridbench.study.figures import Figures


class Tables(dict[str, Table]):
    """A study's tables by name. `settings`, of budgets and parameters, is made on demand."""

    def __init__(self, tables: list[Table], results: Results) -> None:
        super().__init__({table.name: table for table in tables})
        self._results = results

    def __missing__(self, name: str) -> Table:
        if name != "settings":
            raise KeyError(name)
        return settings_table(self._results)

    def _repr_html_(self) -> str:
        return render_tables(list(self.values()), "html") if self else ""


class Study:
    """What `run_study` and `open_study` return. In a notebook it shows its tables."""

    def __init__(self, results: Results, tables: list[Table] | None = None) -> None:
        self._results, self._tables = results, tables

    @property
    def folder(self) -> Path | None:
        """Where its files are."""
        return self._results.folder

    @property
    def scores(self) -> pd.DataFrame:
        """runs.csv: a row for each run."""
        return self._results.runs.copy()

    def _picked(self, only: str | Sequence[str]) -> Results:
        return picked([self._results], only)[0]

    def fronts(self, *, pooled: bool = False, only: str | Sequence[str] = ()) -> pd.DataFrame:
        """Every run's final solutions, as `load_fronts` gives them.

        With `pooled`, each instance has only the feasible, non-dominated solutions of all its
        runs, and of their histories if those were kept. They are sorted by the column `distance`:
        that to the ideal point, with each objective scaled to its range. So the first is the usual
        compromise.
        """
        if self._results.runs.empty:
            return joined([])
        if not pooled:
            return joined(stored_solutions(self._picked(only), "fronts"))
        fronts = pd.concat(pooled_fronts(self._picked(only)).values(), ignore_index=True)
        return fronts.assign(distance=fronts.pop("distance"))  # It stays the last column.

    def history(self, *, only: str | Sequence[str] = ()) -> pd.DataFrame:
        """Every evaluation of every run, in the order made. The spec needs `history: true`."""
        if self._results.runs.empty:
            return joined([])
        return joined(stored_solutions(self._picked(only), "history"))

    @cached_property
    def failures(self) -> list[Failure]:
        """The unfinished runs, each with its `problem`, `algorithm`, `seed` and `cause`."""
        manifest = self._results.manifest
        if manifest is None or manifest.failures or self._results.runs.empty:
            return manifest.failures if manifest else []
        # Format 1 kept no causes.
        done = set(self._results.runs[[*SETUP, "seed"]].itertuples(index=False, name=None))
        return [
            Failure.of(setup, seed, "unknown")
            for setup in manifest.by_id()
            for seed in manifest.seeds
            if (*setup.row, seed) not in done
        ]

    @cached_property
    def tables(self) -> Tables:
        """The tables by name, which is the indicator's unless the spec gives another."""
        tables = tables_of(self._results) if self._tables is None else self._tables
        return Tables(tables, self._results)

    def plot(
        self,
        kind: str | Sequence[str] | None = None,
        *,
        only: str | Sequence[str] = (),
        indicator: str | Sequence[str] | None = None,
        width: str | None = None,
        columns: int | None = None,
        log: bool = False,
    ) -> "Figures":
        """The figures of `gridbench plot`, by name, as matplotlib's."""
        from gridbench.study.figures import figures_of

        return figures_of(
            self._results,
            kind,
            only=only,
            indicator=indicator,
            width=width,
            columns=columns,
            log=log,
        )

    def __repr__(self) -> str:
        failed = f", {len(self.failures)} failed" if self.failures else ""
        return f"<Study {self._results.name}: {len(self._results.runs)} runs{failed}>"

    def _repr_html_(self) -> str | None:
        return self.tables._repr_html_() or None


def open_study(
    path: str | PathLike[str], *others: str | PathLike[str], only: str | Sequence[str] = ()
) -> Study:
    """Open stored results, from their folder or their spec. No code of the study's is run.

    Several studies are merged into one. `only` picks as `--only` does.
    """
    opened = [(one, open_single(one)) for one in (path, *others)]
    studies = viewed(opened, ())
    (results,) = picked([merged(studies)], only)
    # The folder is made absolute, so that a later `chdir` does no harm.
    return Study(replace(results, folder=results.folder and results.folder.absolute()))
