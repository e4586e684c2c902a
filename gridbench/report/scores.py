"""A study's scores, grouped by problem instance and by competitor."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from gridbench.arrays import Floats
from gridbench.errors import InputError
from gridbench.indicators.catalog import INDICATORS
from gridbench.readers.scores import SETUP
from gridbench.report.imported import aligned
from gridbench.report.printed_names import algorithm_names
from gridbench.report.statistics import summarise
from gridbench.storage.loading import Results
from gridbench.storage.manifest import Manifest, ProblemRecord

# Without a manifest, these tell a problem's part of a setting from an algorithm's.
_PROBLEM_OPTIONS = {"variables", "evaluations", "i", "cities", "tspcp", "instance", "g_factor"}


class InstanceId(NamedTuple):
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


SetupId = tuple[InstanceId, Competitor]


def _split(problem: str, objectives: int, setting: str, algorithm: str) -> SetupId:
    parts = [part for part in setting.split(";") if part]
    own = [part for part in parts if "=" not in part or part.split("=")[0] in _PROBLEM_OPTIONS]
    rest = [part for part in parts if part not in own]
    return InstanceId(problem, int(objectives), ";".join(own)), Competitor(
        algorithm, ";".join(rest)
    )


class Standing(NamedTuple):
    """Lower is better. Feasibility comes first, so that a few lucky runs win nothing."""

    infeasible: float
    """The share of the runs that found nothing feasible."""
    loss: float


@dataclass
class Effort:
    """What a setup's runs were given, and what they used."""

    planned: int = 0
    """The number of runs; 0 if unknown."""
    population: int | None = None
    """The size really used, where it is not the one asked for."""
    evaluations: list[int] = field(default_factory=list)
    discarded: int = 0


class Scores:
    """One study, or several sources as one. Setups keep the order of the spec or the file."""

    def __init__(self, studies: Sequence[Results], higher: Iterable[str] = ()) -> None:
        ours = [results for results in studies if results.folder]
        outside = aligned([results for results in studies if not results.folder], ours)
        self.values: dict[SetupId, dict[str, Floats]] = {}
        self.rows: dict[tuple[str, int, str, str], SetupId] = {}
        """The setup that the first columns of runs.csv name."""
        self.indicators = list(dict.fromkeys(i for e in studies for i in e.indicators))
        self.problems: dict[InstanceId, ProblemRecord] = {}
        self.efforts: dict[SetupId, Effort] = defaultdict(Effort)
        self.reconstructions: set[str] = set()
        self.origins = {
            source.origin or source.name: set(source.runs["algorithm"]) for source in outside
        }
        """The algorithms in each source of scores that were made elsewhere."""
        self._names = algorithm_names([*ours, *outside])
        self._higher = set(higher)
        self._infeasible: dict[tuple[SetupId, str], int] = defaultdict(int)
        self._seeds: dict[tuple[SetupId, str], set[int]] = defaultdict(set)
        for results in (*ours, *outside):
            self._add(results)
        self._most_runs = max(map(len, self._seeds.values()), default=0)

    def printed(self, competitor: Competitor) -> str:
        """What people read, such as `GrEA div=9`."""
        name = self._names.get(competitor.algorithm, competitor.algorithm)
        return f"{name} {competitor.setting}".strip()

    def higher_is_better(self, indicator: str) -> bool:
        known = INDICATORS.get(indicator)
        return indicator in self._higher or bool(known and known.higher_is_better)

    def expected_runs(self, setup: SetupId) -> int:
        """Scores from elsewhere state no plan, so the fullest setup sets the expectation."""
        return self.efforts[setup].planned or self._most_runs

    def of(self, setup: SetupId, indicator: str) -> Floats:
        """The scores of the runs that have one."""
        return self.values.get(setup, {}).get(indicator, np.empty(0))

    def infeasible(self, setup: SetupId, indicator: str) -> int:
        """How many runs have no score because they found nothing feasible."""
        return self._infeasible.get((setup, indicator), 0)

    def losses(self, setup: SetupId, indicator: str) -> Floats:
        """For tests: scores negated where higher is better, and infinity for infeasible runs."""
        last = np.full(self.infeasible(setup, indicator), np.inf)
        return np.concatenate([self._sign(indicator) * self.of(setup, indicator), last])

    def standing(self, setup: SetupId, indicator: str, statistic: str) -> Standing:
        """What ranks and the best mark go by."""
        values, infeasible = self.of(setup, indicator), self.infeasible(setup, indicator)
        if not len(values):
            return Standing(1, np.inf)
        loss = self._sign(indicator) * summarise(values, statistic).center
        return Standing(infeasible / (infeasible + len(values)), loss)

    def _sign(self, indicator: str) -> int:
        return -1 if self.higher_is_better(indicator) else 1

    def _add_plan(self, manifest: Manifest) -> dict[Any, SetupId]:
        self.reconstructions |= {a.label for a in manifest.algorithms if a.reconstruction}
        setups = {}
        for record in manifest.setups:
            problem = manifest.problems[record.problem]
            instance = InstanceId(problem.label, problem.objectives, problem.setting)
            setup = instance, Competitor(record.algorithm, record.setting)
            setups[manifest.row(record)] = setup
            self.values.setdefault(setup, {})
            self.problems[instance] = problem
            self.efforts[setup].planned += len(manifest.seeds)
            if record.population != manifest.parameters(record)["population"]:
                self.efforts[setup].population = record.population
        return setups

    def _add(self, results: Results) -> None:
        setups = self._add_plan(results.manifest) if results.manifest else {}
        runs = results.runs
        columns = {name: runs[name].to_numpy() for name in runs.columns if name not in SETUP}
        infeasible = ~columns.get("feasible", np.ones(len(runs))).astype(bool)
        discarded = columns.get("discarded", np.zeros(len(runs)))
        groups = runs.groupby(SETUP, sort=False).indices.items()
        for row, rows in sorted(groups, key=lambda group: group[1][0]):
            setup = setups[row] = setups.get(row) or _split(*row)  # type: ignore[misc]
            self.efforts[setup].evaluations += columns["evaluations"][rows].tolist()
            self.efforts[setup].discarded += int(discarded[rows].sum())
            stored = self.values.setdefault(setup, {})
            last = infeasible[rows]
            for name in results.indicators:
                values = columns[name][rows].astype(float)
                scored = ~last & ~np.isnan(values)
                seeds = set(columns["seed"][rows][scored | last].tolist())
                if seeds & self._seeds[setup, name]:
                    cause = f"{setup[1]} on {setup[0]} is in two sources with the same seeds"
                    raise InputError(f"{results.name}: {cause}. Rename the algorithm in one")
                self._seeds[setup, name] |= seeds
                self._infeasible[setup, name] += int(last.sum())
                stored[name] = np.concatenate([self.of(setup, name), values[scored]])
        self.rows |= setups
