"""A study's scores, grouped by problem instance and by competitor."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from gridbench.arrays import Floats
from gridbench.errors import InputError
from gridbench.indicators.catalog import INDICATORS
from gridbench.readers.indicator_names import HIGHER_IS_BETTER
from gridbench.report.imported import aligned
from gridbench.report.printed_names import algorithm_names
from gridbench.report.statistics import summarise
from gridbench.setup_id import SETUP, Competitor, InstanceId, SetupId, SetupRow
from gridbench.spec.selection import Traits, traits_of
from gridbench.storage.manifest import (
    AlgorithmRecord,
    IndicatorRecord,
    Manifest,
    ProblemRecord,
    TuningRecord,
)
from gridbench.storage.results import Results, rows_by_setup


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
    caveats: dict[str, int] = field(default_factory=dict)
    """What a table must say of some of the runs, and of how many."""


class Scores:
    """The scores of one study, merged or not, and of any files from elsewhere.

    Setups keep the order of the spec or the file.
    """

    def __init__(self, studies: Sequence[Results], higher: Iterable[str] = ()) -> None:
        ours = [results for results in studies if results.folder]
        outside = aligned([results for results in studies if not results.folder], ours)
        self.values: dict[SetupId, dict[str, Floats]] = {}
        self.rows: dict[SetupRow, SetupId] = {}
        """The setup that the first columns of runs.csv name."""
        self.indicators = list(dict.fromkeys(i for e in studies for i in e.indicators))
        self.problems: dict[InstanceId, ProblemRecord] = {}
        self.algorithms: dict[str, AlgorithmRecord] = {}
        self.definitions: dict[str, IndicatorRecord] = {}
        """Like `problems` and `algorithms`, it lacks what comes from elsewhere."""
        self.traits: dict[SetupId, Traits] = {}
        """What each setup can be picked by."""
        self.tuning: list[TuningRecord] = []
        self.notes: list[str] = []
        """Sentences that every table must carry."""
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
        self._most_planned = max((one.planned for one in self.efforts.values()), default=0)
        self._most_runs = max(map(len, self._seeds.values()), default=0)

    def printed(self, competitor: Competitor) -> str:
        """What people read, such as `GrEA div=9`."""
        name = self._names.get(competitor.algorithm, competitor.algorithm)
        return f"{name} {competitor.setting}".strip()

    def higher_is_better(self, indicator: str) -> bool:
        known = self.definitions.get(indicator) or INDICATORS.get(indicator)
        own = known.higher_is_better if known else HIGHER_IS_BETTER.get(indicator, False)
        return indicator in self._higher or own

    def expected_runs(self, setup: SetupId) -> int:
        """The most runs that were planned, since a caption gives one number for merged studies.

        Scores from elsewhere state no plan, so there the fullest setup sets the expectation.
        """
        return self._most_planned if self.efforts[setup].planned else self._most_runs

    def of(self, setup: SetupId, indicator: str) -> Floats:
        """The scores of the runs that have one."""
        return self.values.get(setup, {}).get(indicator, np.empty(0))

    def infeasible(self, setup: SetupId, indicator: str) -> int:
        """How many runs have no score because they found nothing feasible."""
        return self._infeasible.get((setup, indicator), 0)

    def losses(self, setup: SetupId, indicator: str) -> Floats:
        """The values that tests compare: lower is better, and an infeasible run is infinite."""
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

    def _add_plan(self, manifest: Manifest) -> None:
        self.algorithms |= {record.label: record for record in manifest.algorithms}
        self.definitions |= {record.name: record for record in manifest.indicators}
        self.reconstructions |= {a.label for a in manifest.algorithms if a.reconstruction}
        self.tuning += manifest.tuning
        self.notes += manifest.notes
        for setup, record in manifest.by_id().items():
            self.values.setdefault(setup, {})
            self.problems[setup.instance] = manifest.problems[record.problem]
            self.efforts[setup].planned = record.planned or len(manifest.seeds)
            self.efforts[setup].caveats = record.caveats
            if record.population != manifest.parameters(record)["population"]:
                self.efforts[setup].population = record.population

    def _placed(self, setup: SetupId, budget: int, source: Results) -> SetupId:
        """Where scores from elsewhere go: in the row with their budget, and never among others."""
        instance = setup.instance
        for known, record in self.problems.items():
            alike = known._replace(setting=known.setting.without("evaluations")) == instance
            if alike and record.evaluations == budget:
                setup = setup._replace(instance=known)
        earlier = max(self.efforts[setup].evaluations, default=0)
        if earlier and budget and not 0.99 < earlier / budget < 1.01:
            raise InputError(
                f"{source.name}: {setup.competitor} on {instance} has {budget:,} evaluations here "
                f"and {earlier:,} in another source. Rename the algorithm in one"
            )
        return setup

    def _add(self, results: Results) -> None:
        if results.manifest:
            self._add_plan(results.manifest)
        self.rows |= results.setups
        runs = results.runs
        columns = {name: runs[name].to_numpy() for name in runs.columns if name not in SETUP}
        infeasible = ~columns.get("feasible", np.ones(len(runs))).astype(bool)
        discarded = columns.get("discarded", np.zeros(len(runs)))
        self.traits |= results.traits if results.manifest else {}
        for row, rows in rows_by_setup(runs).items():
            setup = results.setups[row]
            if not results.manifest:
                setup = self._placed(setup, int(columns["evaluations"][rows].max()), results)
                self.rows[row] = setup
            self.traits.setdefault(setup, traits_of(setup, [self.printed(Competitor(row[3]))]))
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
