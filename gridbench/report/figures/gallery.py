"""Choosing the figures that a study has."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from gridbench.messages import counted
from gridbench.names import find, resolve
from gridbench.parameters import read_number
from gridbench.report.derived import layouts_of
from gridbench.report.figures import ranks
from gridbench.report.figures.fronts import FrontFigures, MedianRun
from gridbench.report.figures.model import Drawing
from gridbench.report.figures.scores import ScoreFigures
from gridbench.report.figures.series import Series, grouped
from gridbench.report.figures.styles import styles_of
from gridbench.report.imported import aligned
from gridbench.report.printed_names import indicator_name, problem_name
from gridbench.report.scores import Scores
from gridbench.report.tables.notes import RECONSTRUCTION
from gridbench.setup_id import SETUP, Competitor, InstanceId, Setting, SetupId
from gridbench.storage.manifest import SetupRecord
from gridbench.storage.results import Results, StoredRuns

FRONT_KINDS = ("front", "decision", "grid")
KINDS = (*FRONT_KINDS, "box", "trajectory", "sweep", "ranks")

_MOST_FRONTS = 12
_MOST_RANKED = 20
_Only = dict[str, list[str]]
"""The names to keep, under `algorithm` and `problem`."""


def _spread(series: list[Series]) -> list[Series]:
    """Every algorithm, but of a long sweep only some evenly spaced settings."""
    if len(series) <= _MOST_FRONTS:
        return series
    groups = grouped(series, lambda one: one.competitor.algorithm).values()
    swept = sum(len(own) > 1 for own in groups) or 1
    each = max(2, (_MOST_FRONTS - len(groups)) // swept + 1)
    return [
        own[int(index)]
        for own in groups
        for index in np.unique(np.linspace(0, len(own) - 1, each).round())
    ]


class Gallery:
    def __init__(self, results: Results, only: _Only | None = None, log: bool = False) -> None:
        self.results = results if results.folder else aligned([results], [])[0]
        self._log = log
        self.notes: set[str] = set()
        """What could not be drawn as asked, and why."""
        self._scores, self._layout = Scores([results]), layouts_of(results)[0]
        instances = {instance for instance, _ in self._scores.rows.values()}
        self._shows_objectives = len({instance.objectives for instance in instances}) > 1
        self._all = self.series = list(self._series())
        for column, names in (only or {}).items():
            place = SETUP.index(column)
            present = dict.fromkeys(str(one.row[place]) for one in self._all)
            kept = {find(name, present) for name in names}
            self.series = [one for one in self.series if not names or one.row[place] in kept]

    def _title(self, instance: InstanceId) -> str:
        objectives = instance.objectives * self._shows_objectives
        return str(InstanceId(problem_name(instance.problem), objectives, instance.setting))

    def _series(self) -> Iterator[Series]:
        """The setups that have runs, in the spec's order."""
        runs = self.results.runs
        styles = styles_of(competitor for _, competitor in self._scores.rows.values())
        columns = {name: runs[name].to_numpy() for name in ["seed", *self.results.indicators]}
        feasible = (
            runs["feasible"].to_numpy(bool) if "feasible" in runs else np.ones(len(runs), bool)
        )
        rows_of = runs.groupby(SETUP, sort=False).indices
        for row, (instance, competitor) in self._scores.rows.items():
            if row in rows_of:
                rows = rows_of[row]
                own = {name: values[rows[feasible[rows]]] for name, values in columns.items()}
                seeds = columns["seed"][rows].tolist()
                title, name = self._title(instance), self._scores.printed(competitor)
                yield Series(row, instance, competitor, title, name, styles[competitor], own, seeds)

    def drawings(
        self, kinds: Sequence[str] = (), problems: Sequence[str] = (), boxes: bool = True
    ) -> Iterator[Drawing]:
        """Without `kinds`, those that suit. `problems` are the only ones whose fronts are drawn."""
        shown = {one.competitor.algorithm for one in self.series} & self._scores.reconstructions
        names = [self._scores.printed(Competitor(label)) for label in sorted(shown)]
        for source in (self._of_fronts(kinds, problems), self._of_scores(kinds, boxes)):
            for drawing in source:
                yield drawing.untitled().remarking(*map(RECONSTRUCTION.format, names))

    def _of_scores(self, asked: Sequence[str], boxes: bool) -> Iterator[Drawing]:
        kinds = asked or KINDS
        steps = self.results.trajectories() if "trajectory" in kinds else None
        sweeps = self.sweeps if "sweep" in kinds else {}
        for indicator in self.results.indicators:
            figures = ScoreFigures(indicator, self._layout.statistic, self._log, self.notes)
            if "box" in kinds and boxes:
                yield from figures.boxes(self.series)
            if steps is not None and indicator in steps and indicator != "time":
                yield from figures.trajectories(self.series, steps)
            for key, places in sweeps.items():
                yield from figures.sweep(key, places)
            if "ranks" in kinds:
                yield from self._ranks(indicator, bool(asked))

    @cached_property
    def sweeps(self) -> dict[str, dict[Series, float]]:
        """Each numeric setting that takes several values, with its value in each setup."""
        settings, sweeps = (
            {one: dict(SetupId(one.instance, one.competitor).setting) for one in self._all},
            {},
        )
        for key in dict.fromkeys(key for parts in settings.values() for key in parts):
            places = {one: read_number(settings[one].get(key, "")) for one in self.series}
            if len(set(places.values()) - {None}) < 2:
                continue
            curves = {
                one: Competitor(
                    one.competitor.algorithm,
                    Setting(pair for pair in parts.items() if pair[0] != key),
                )
                for one, parts in settings.items()
            }
            styles, swept = styles_of(curves.values()), {}
            for one, place in places.items():
                if place is not None:
                    title, curve = (
                        self._title(one.instance._replace(setting=Setting())),
                        curves[one],
                    )
                    name = self._scores.printed(curve)
                    swept[replace(one, title=title, name=name, style=styles[curve])] = float(place)
            sweeps[key] = swept
        return sweeps

    def _ranks(self, indicator: str, asked: bool) -> Iterator[Drawing]:
        """As in the tables: over the instances on which every competitor has runs."""
        statistic = self._layout.statistic
        run = [
            s
            for s in self.series
            if len(self._scores.losses(SetupId(s.instance, s.competitor), indicator))
        ]
        rivals = {one.competitor: one for one in run}
        instances = grouped(run, lambda one: one.instance)
        complete = [instance for instance, own in instances.items() if len(own) == len(rivals)]
        if min(len(rivals), len(complete)) < 2:
            if asked:
                self.notes.add(
                    f"{self.results.name} has no ranks: they need two or more algorithms, and "
                    "two or more instances on which all of them were run"
                )
        elif asked or len(rivals) <= _MOST_RANKED:
            losses = []
            for instance in complete:
                keys = [
                    self._scores.standing(SetupId(instance, r), indicator, statistic)
                    for r in rivals
                ]
                losses.append([sorted(keys).index(key) for key in keys])
            drawing = ranks.diagram(
                f"ranks_{indicator}",
                indicator_name(indicator),
                statistic,
                list(rivals.values()),
                np.array(losses, dtype=float),
                self._layout.level,
            )
            if lacking := len(instances) - len(complete):
                cause = f"Left out: {counted(lacking, 'instance')} on which not all were run."
                drawing = drawing.remarking(cause)
            if any(one.infeasible for one in run):
                panel = replace(drawing.panels[0], remark="infeasible runs rank last")
                rule = "Ranks go first by the share of runs that found a feasible solution."
                drawing = replace(drawing, panels=[panel]).remarking(rule)
            yield drawing

    def _of_fronts(self, asked: Sequence[str], problems: Sequence[str]) -> Iterator[Drawing]:
        manifest, folder, kinds = self.results.manifest, self.results.folder, asked or KINDS
        if manifest is None or folder is None or not set(kinds) & set(FRONT_KINDS):
            return
        records = {setup.row: record for setup, record in manifest.by_id().items()}
        series = [s for s in self.series if not problems or s.instance.problem in problems]
        with self.results.stored() as store:
            for instance, own in grouped(series, lambda one: one.instance).items():
                some, indicator = _spread(own), self._first_indicator(own)
                found = [self._median(store, one, records.get(one.row), indicator) for one in some]
                runs = [run for run in found if run]
                if len(runs) < len(some):
                    self.notes.add(self.results.how_to_get_fronts())
                    return
                problem = manifest.problems[records[own[0].row].problem]
                front, optimum = (store.sample(k, instance) for k in ("front", "set"))
                name = str(instance).replace(" M=", "_M").replace(" ", "_").replace(";", "_")
                caption = f"The run with the median {indicator_name(indicator)} on {own[0].title}"
                caption += f" ({len(some)} of {len(own)} setups)" * (len(some) < len(own))
                figures = FrontFigures(name, caption, runs, problem.maximize)
                if "front" in kinds:
                    yield figures.fronts(front)
                if "decision" in kinds and (asked or optimum is not None):
                    yield figures.decisions(optimum)
                if "grid" in kinds and (asked or problem.objectives == 2):
                    yield from figures.grids()

    def _first_indicator(self, series: list[Series]) -> str:
        """Of those that say how good these runs are."""

        def unfit(name: str) -> tuple[bool, bool]:
            return not any(len(one.finite(name)) for one in series), name == "time"

        return min(self.results.indicators, key=unfit)

    def _median(
        self, store: StoredRuns, series: Series, record: SetupRecord | None, indicator: str
    ) -> MedianRun | None:
        """The median of the feasible runs. None if it is not stored."""
        seeds = series.feasible["seed"]
        ordered = seeds[np.lexsort([seeds, series.feasible[indicator]])].tolist()
        # With none feasible, any run serves to tell the number of variables.
        seed = ordered[(len(ordered) - 1) // 2] if ordered else series.seeds[0]
        run = record and store.run(SetupId(series.instance, series.competitor), seed)
        if not (record and run):
            return None
        result, rows = run.snapshots()[-1], slice(None if ordered else 0)
        return MedianRun(series, result.x[rows], result.f[rows], record.grid)


def galleries(studies: Sequence[Results], only: Sequence[str], log: bool) -> list[Gallery]:
    """Of the studies that have one of the algorithms in `only`, and one of its problems."""
    known = {
        column: [label for results in studies for label in results.runs[column].unique()]
        for column in ("algorithm", "problem")
    }
    for name in only:
        resolve(name, dict.fromkeys(known["algorithm"] + known["problem"]), "algorithm or problem")
    wanted = {column: [name for name in only if find(name, known[column])] for column in known}
    return [gallery for one in studies if (gallery := Gallery(one, wanted, log)).series]
