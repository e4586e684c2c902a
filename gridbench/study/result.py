"""A finished study, as Python sees it."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from gridbench.report.derived import tables_of
from gridbench.report.tables.model import Table
from gridbench.setup_id import SETUP
from gridbench.storage.loading import open_single
from gridbench.storage.manifest import Failure
from gridbench.storage.results import Results
from gridbench.study.solutions import load_fronts

if TYPE_CHECKING:
    from gridbench.report.figures import Figures


class Tables(dict[str, Table]):
    def _repr_html_(self) -> str:
        return "\n".join(table.render("html") for table in self.values())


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

    def fronts(self) -> pd.DataFrame:
        """Every final solution, as `load_fronts` gives them."""
        if self._results.runs.empty:
            return pd.DataFrame(columns=[*SETUP, "seed"])
        return load_fronts(self.folder or self._results.name)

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
        """By name, which is the indicator's unless the spec gives another."""
        tables = tables_of(self._results) if self._tables is None else self._tables
        return Tables({table.name: table for table in tables})

    def plot(
        self,
        kind: str | Sequence[str] | None = None,
        *,
        only: str | Sequence[str] = (),
        width: str | None = None,
        log: bool = False,
    ) -> "Figures":
        """The figures of `gridbench plot`, by name, as matplotlib's."""
        from gridbench.report.figures import figures_of

        return figures_of(self._results, kind=kind, only=only, width=width, log=log)

    def __repr__(self) -> str:
        failed = f", {len(self.failures)} failed" * bool(self.failures)
        return f"<Study {self._results.name}: {len(self._results.runs)} runs{failed}>"

    def _repr_html_(self) -> str | None:
        return self.tables._repr_html_() or None


def open_study(path: str | PathLike[str]) -> Study:
    """Stored results, from their folder or their spec. No code of the study's is run."""
    results = open_single(path)
    return Study(anchored(results))


def anchored(results: Results) -> Results:
    """It still finds its files after a notebook changes folder."""
    return replace(results, folder=results.folder and results.folder.absolute())
