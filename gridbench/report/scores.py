"""An experiment's scores, grouped by problem and by competitor."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from gridbench.arrays import Floats
from gridbench.errors import InputError
from gridbench.indicators.catalog import INDICATORS
from gridbench.names import find
from gridbench.readers.scores import SETUP
from gridbench.report.display import algorithm_names
from gridbench.storage.loading import Experiment

# Without a manifest, these tell a problem's part of a setting from an algorithm's.
_PROBLEM_OPTIONS = {"variables", "evaluations", "i", "cities", "tspcp", "instance", "g_factor"}


class Instance(NamedTuple):
    problem: str
    objectives: int
    setting: str

    def __str__(self) -> str:
        sizes = [f"M={self.objectives}"] * bool(self.objectives)
        return " ".join(filter(None, [self.problem, *sizes, self.setting]))


class Competitor(NamedTuple):
    algorithm: str
    setting: str

    def __str__(self) -> str:
        return f"{self.algorithm} {self.setting}".strip()


Cell = tuple[Instance, Competitor]


def split_cell(problem: str, objectives: int, setting: str, algorithm: str) -> Cell:
    parts = [part for part in setting.split(";") if part]
    own = [part for part in parts if "=" not in part or part.split("=")[0] in _PROBLEM_OPTIONS]
    rest = [part for part in parts if part not in own]
    return Instance(problem, int(objectives), ";".join(own)), Competitor(algorithm, ";".join(rest))


class Scores:
    """One experiment, or several sources as one. Cells keep the order of the spec or the file."""

    def __init__(self, experiments: Sequence[Experiment], higher: Iterable[str] = ()) -> None:
        self.values: dict[Cell, dict[str, Floats]] = {}
        self.rows: dict[tuple[str, int, str, str], Cell] = {}
        """The cell that the first columns of runs.csv name."""
        self._planned: dict[Cell, int] = {}
        self.indicators = list(dict.fromkeys(i for e in experiments for i in e.indicators))
        self.reconstructions = {"grrmopso"}
        self.problem_notes: dict[Instance, dict[str, str]] = {}
        self.sizes: dict[Cell, int] = {}
        """The population really used, where it is not the one asked for."""
        self._names = algorithm_names(experiments)
        self._higher = set(higher)
        self._seeds: dict[tuple[Cell, str], set[int]] = defaultdict(set)
        for experiment in sorted(experiments, key=lambda experiment: experiment.folder is None):
            self._add(experiment)
        self._most_runs = max((len(seeds) for seeds in self._seeds.values()), default=0)

    def printed(self, competitor: Competitor) -> str:
        """What people read, such as `GrEA div=9`."""
        name = self._names.get(competitor.algorithm, competitor.algorithm)
        return f"{name} {competitor.setting}".strip()

    def higher_is_better(self, indicator: str) -> bool:
        known = INDICATORS.get(indicator)
        return indicator in self._higher or bool(known and known.higher_is_better)

    def expected_runs(self, cell: Cell) -> int:
        """Scores from elsewhere state no plan, so the fullest cell sets the expectation."""
        return self._planned.get(cell) or self._most_runs

    def of(self, cell: Cell, indicator: str) -> Floats:
        return self.values.get(cell, {}).get(indicator, np.empty(0))

    def _add(self, experiment: Experiment) -> None:
        cells: dict[Any, Cell] = {}
        if manifest := experiment.manifest:
            self.reconstructions |= {a.label for a in manifest.algorithms if a.reconstruction}
            for record in manifest.setups:
                problem = manifest.problems[record.problem]
                instance = Instance(problem.label, problem.objectives, problem.setting)
                cell = cells[manifest.row(record)] = (
                    instance,
                    Competitor(record.algorithm, record.setting),
                )
                self.values.setdefault(cell, {})
                self._planned[cell] = len(manifest.seeds)
                self.problem_notes[instance] = problem.notes
                if record.population != manifest.parameters(record)["population"]:
                    self.sizes[cell] = record.population
        runs = self._aligned(experiment.runs) if experiment.folder is None else experiment.runs
        columns = {name: runs[name].to_numpy() for name in ["seed", *experiment.indicators]}
        groups = sorted(
            runs.groupby(SETUP, sort=False).indices.items(), key=lambda group: group[1][0]
        )
        for row, rows in groups:
            cell = cells[row] = cells.get(row) or split_cell(*row)  # type: ignore[misc]
            stored = self.values.setdefault(cell, {})
            for name in experiment.indicators:
                scored = rows[~np.isnan(columns[name][rows])]
                seeds = set(columns["seed"][scored].tolist())
                if seeds & self._seeds[cell, name]:
                    cause = f"{cell[1]} on {cell[0]} is in two sources with the same seeds"
                    raise InputError(f"{experiment.name}: {cause}. Rename the algorithm in one")
                self._seeds[cell, name] |= seeds
                stored[name] = np.concatenate([self.of(cell, name), columns[name][scored]])
        self.rows |= cells

    def _aligned(self, runs: pd.DataFrame) -> pd.DataFrame:
        """Spell problems as the earlier sources do, and take missing objectives from them."""
        objectives: dict[str, set[int]] = defaultdict(set)
        for instance, _ in self.values:
            objectives[instance.problem].add(instance.objectives)
        spelled: dict[str, str] = {}
        for name in runs["problem"].unique():
            same_but_case = (
                known for known in spelled.values() if known.casefold() == name.casefold()
            )
            spelled[name] = find(name, objectives) or next(same_but_case, name)
        runs = runs.assign(problem=runs["problem"].map(spelled))
        for name in objectives.keys() & set(runs["problem"][runs["objectives"] == 0]):
            if len(objectives[name]) > 1:
                raise InputError(
                    f"{name} was run with several numbers of objectives. Add a column objectives"
                )
            unknown = (runs["problem"] == name) & (runs["objectives"] == 0)
            runs.loc[unknown, "objectives"] = min(objectives[name])
        return runs
