"""Choosing the figures that a study has."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import combinations

import numpy as np
import pandas as pd

from gridbench.arrays import Floats
from gridbench.parameters import read_number
from gridbench.report.derived import layouts_of
from gridbench.report.figures.attainment import InstanceRuns, attainment
from gridbench.report.figures.fronts import FrontFigures, MedianRun
from gridbench.report.figures.heatmaps import Heatmaps, maps_of
from gridbench.report.figures.kinds import FRONT_KINDS, NEEDS, SCORE_KINDS
from gridbench.report.figures.model import Appearance, Drawing
from gridbench.report.figures.ranks import rank_diagram
from gridbench.report.figures.scores import ScoreFigures
from gridbench.report.figures.series import Series, grouped
from gridbench.report.figures.space import Space
from gridbench.report.figures.styles import styles_of
from gridbench.report.imported import aligned
from gridbench.report.printed_names import indicator_name, problem_name
from gridbench.report.scores import Scores
from gridbench.report.tables.notes import RECONSTRUCTION
from gridbench.setup_id import NO_SETTING, Competitor, InstanceId, SetupId
from gridbench.storage.manifest import GridRecord
from gridbench.storage.results import Results, StoredRuns, rows_by_setup

_MOST_FRONTS = 12
_MOST_RANKED = 20


def _thinned(series: list[Series]) -> list[Series]:
    """Keep every algorithm, but of a long sweep only some evenly spaced settings."""
    if len(series) <= _MOST_FRONTS:
        return series
    groups = grouped(series, lambda one: one.setup.competitor.algorithm).values()
    swept = sum(len(own) > 1 for own in groups) or 1
    each = max(2, (_MOST_FRONTS - len(groups)) // swept + 1)
    return [
        own[int(index)]
        for own in groups
        for index in np.unique(np.linspace(0, len(own) - 1, each).round())
    ]


def _as_scored(results: Results) -> Results:
    """Spell the names in another tool's file as `Scores` does."""
    return results if results.folder else aligned([results], [])[0]


def recorded_in(results: Results) -> list[str]:
    return results.manifest.recorded if results.manifest else []


class Drawings:
    """The drawings of one study, or of what was picked of it."""

    def __init__(self, results: Results, indicators: Sequence[str] = (), log: bool = False) -> None:
        """Prepare to draw these indicators and recorded values, or by default all of them."""
        self._results, self._log = _as_scored(results), log
        self._whole = _as_scored(results.whole) if results.whole else self._results
        self._indicators = [i for i in indicators or results.indicators if i in results.indicators]
        self._recorded = [r for r in recorded_in(results) if not indicators or r in indicators]
        self._scores, self._layout = Scores([results]), layouts_of(results)[0]
        self._is_part = len(self._whole.runs) > len(results.runs)
        self._objectives = {one.instance.objectives for one in self._whole.setups.values()}
        self.notes: set[str] = set()
        """What could not be drawn as asked, and why."""
        self._series = list(self._read_series())

    def _shows_objectives(self, instance: InstanceId) -> bool:
        """Tell whether a title must give M. Older studies do not say which problems take any."""
        problem = self._scores.problems.get(instance)
        is_open = bool(problem and problem.scalable) or len(self._objectives) > 1
        return instance.objectives > 2 or (is_open and instance.objectives > 0)

    def _title(self, instance: InstanceId) -> str:
        objectives = instance.objectives if self._shows_objectives(instance) else 0
        return str(InstanceId(problem_name(instance.problem), objectives, instance.setting))

    def _styles(self, competitors: Iterable[Competitor]) -> dict[Competitor, Appearance]:
        manifest = self._whole.manifest
        colours = {one.label: one.color for one in manifest.algorithms} if manifest else {}
        controls = (layout.control for layout in layouts_of(self._whole))
        return styles_of(competitors, colours, next(filter(None, controls), None))

    @cached_property
    def _all_setups(self) -> list[SetupId]:
        """The setups of the whole study, with those that were picked away."""
        return [*self._whole.setups.values(), *self._scores.rows.values()]

    def _read_series(self) -> Iterator[Series]:
        """Yield the setups that have runs, in the spec's order."""
        runs, styles = self._results.runs, self._styles(one.competitor for one in self._all_setups)
        columns = {name: runs[name].to_numpy() for name in ["seed", *self._results.indicators]}
        feasible = np.ones(len(runs), bool)
        if "feasible" in runs:
            feasible = runs["feasible"].to_numpy(bool)
        rows_of = rows_by_setup(runs)
        for row, setup in self._scores.rows.items():
            if row in rows_of:
                rows = rows_of[row]
                yield Series(
                    setup,
                    self._title(setup.instance),
                    self._scores.printed(setup.competitor),
                    styles[setup.competitor],
                    {name: values[rows[feasible[rows]]] for name, values in columns.items()},
                    columns["seed"][rows].tolist(),
                    self._shows_objectives(setup.instance),
                )

    def asked_for(self, kinds: Sequence[str]) -> Iterator[Drawing]:
        """Yield the drawings of these kinds. A kind that the study cannot have gets a note."""
        for kind in dict.fromkeys(kinds):
            notes_before = len(self.notes)
            drawings = list(self._of_kinds([kind], self._series, asked=True))
            has_reason = len(self.notes) > notes_before or (kind not in NEEDS)
            if not drawings and not has_reason:
                self.notes.add(f"{self._results.name} has no {kind} figure: {NEEDS[kind]}")
            yield from drawings

    def usual(self, kinds: Sequence[str] = (*FRONT_KINDS, *SCORE_KINDS)) -> Iterator[Drawing]:
        """Yield those drawings of these kinds that suit the study."""
        return self._of_kinds(kinds, self._series, asked=False)

    def for_report(self) -> Iterator[Drawing]:
        """Yield the usual drawings, with the fronts of the spec's `figures` or first problem."""
        manifest = self._results.manifest
        problems = (manifest.figures or [manifest.problems[0].label]) if manifest else []
        featured = [one for one in self._series if one.setup.instance.problem in problems]
        # A sweep's curves say what its hundreds of boxes would.
        kinds = [kind for kind in SCORE_KINDS if kind != "box" or not self._sweeps]
        return self._of_kinds([*FRONT_KINDS, *kinds], featured, asked=False)

    def _of_kinds(
        self, kinds: Sequence[str], with_fronts: list[Series], asked: bool
    ) -> Iterator[Drawing]:
        shown = {one.setup.competitor.algorithm for one in self._series}
        labels = sorted(shown & self._scores.reconstructions)
        caveats = [RECONSTRUCTION.format(self._scores.printed(Competitor(one))) for one in labels]
        for drawing in self._of_solutions(kinds, with_fronts, asked):
            yield drawing.simplified().remarking(*caveats)
        for drawing in self._of_scores(kinds, asked):
            yield replace(drawing, is_part=self._is_part).simplified().remarking(*caveats)

    def _of_scores(self, kinds: Sequence[str], asked: bool) -> Iterator[Drawing]:
        series, statistic = self._series, self._layout.statistic
        steps = self._results.trajectories() if "trajectory" in kinds else None
        steps = pd.DataFrame() if steps is None else steps
        sweeps = self._sweeps if "sweep" in kinds else {}
        maps = self._heatmaps(asked) if "heatmap" in kinds else {}
        few = len({one.setup.competitor for one in series}) <= _MOST_RANKED
        ranked = "ranks" in kinds and (asked or few)
        for indicator in self._indicators:
            figures = ScoreFigures(indicator, statistic, self._log, self.notes)
            if "box" in kinds:
                yield from figures.boxes(series)
            if indicator in steps and indicator != "time":
                yield from figures.trajectories(series, steps)
            for key, places in sweeps.items():
                yield from figures.sweep(key, places)
            heatmaps = Heatmaps(indicator, statistic, self._log, self._scores)
            for keys, own in maps.items():
                yield from heatmaps.drawings(keys, own)
            if ranked and (diagram := rank_diagram(series, self._scores, indicator, self._layout)):
                yield diagram
        for name in self._recorded:
            if name in steps:
                figures = ScoreFigures(name, statistic, self._log, self.notes, is_score=False)
                yield from figures.recorded(series, steps)

    def _varied(self) -> list[str]:
        """List the names of the settings that take several values."""
        pairs = dict.fromkeys(pair for one in self._series for pair in one.setup.setting)
        return [name for name, count in Counter(name for name, _ in pairs).items() if count > 1]

    @cached_property
    def _sweeps(self) -> dict[str, dict[Series, float]]:
        """Map each numeric setting that takes several values to its value in each setup."""
        sweeps = {}
        for key in self._varied():
            places = {one: read_number(one.setup.setting.get(key) or "") for one in self._series}
            if len(set(places.values()) - {None}) < 2:
                continue
            curves = {
                setup: Competitor(setup.competitor.algorithm, setup.setting.without(key))
                for setup in self._all_setups
            }
            drawn = [curve for setup, curve in curves.items() if key in setup.setting.names]
            # Several curves of a lone algorithm get a colour each, and not that algorithm's.
            is_lone = len({curve.algorithm for curve in drawn}) == 1 < len(set(drawn))
            styles, swept = self._styles(drawn if is_lone else curves.values()), {}
            for one, place in places.items():
                if place is not None:
                    title = self._title(one.setup.instance._replace(setting=NO_SETTING))
                    name, style = self._scores.printed(curves[one.setup]), styles[curves[one.setup]]
                    swept[replace(one, title=title, name=name, style=style)] = float(place)
            sweeps[key] = swept
        return sweeps

    def _heatmaps(self, asked: bool) -> dict[tuple[str, str], list[list[Series]]]:
        """Find the pairs of settings that are swept together, with the series of each panel.

        A problem's options count only on request, and where no two parameters are swept.
        """
        found = {}
        for keys in combinations(self._varied(), 2):
            renamed = []
            for one in self._series:
                if set(keys) <= set(one.setup.setting.names):
                    instance, rival = one.setup
                    title = self._title(instance._replace(setting=instance.setting.without(*keys)))
                    rival = rival._replace(setting=rival.setting.without(*keys))
                    name = self._scores.printed(rival)
                    renamed.append(replace(one, title=title, name=name))
            if maps := maps_of(renamed, keys):
                found[keys] = maps
        parameters = {name for one in self._series for name in one.setup.competitor.setting.names}
        of_parameters = {keys: maps for keys, maps in found.items() if set(keys) <= parameters}
        return of_parameters or (found if asked else {})

    def _of_solutions(
        self, kinds: Sequence[str], series: list[Series], asked: bool
    ) -> Iterator[Drawing]:
        if set(kinds) <= set(SCORE_KINDS):
            return
        if self._results.manifest is None:
            if asked:
                self.notes.add(self._results.how_to_get_fronts())
            return
        instances = grouped(series, lambda one: one.setup.instance)
        grids = {setup: record.grid for setup, record in self._results.manifest.by_id().items()}
        planned = Counter(setup.instance for setup in self._whole.setups.values())
        kept = Counter(setup.instance for setup in self._results.setups.values())
        with self._results.stored() as store:
            if "attainment" in kinds:
                yield from self._attainment(store, instances)
            if not set(kinds) & set(FRONT_KINDS):
                return
            for instance, own in instances.items():
                for drawing in self._median_runs(store, own, grids, kinds, asked):
                    yield replace(drawing, is_part=kept[instance] < planned[instance])

    def _median_runs(
        self,
        store: StoredRuns,
        series: list[Series],
        grids: dict[SetupId, GridRecord | None],
        kinds: Sequence[str],
        asked: bool,
    ) -> Iterator[Drawing]:
        """Yield the drawings of one instance's solutions."""
        some, indicator = _thinned(series), self._first_indicator(series)
        found = (_median_run(store, one, grids.get(one.setup), indicator) for one in some)
        runs, instance = [run for run in found if run], series[0].setup.instance
        if len(runs) < len(some):
            self.notes.add(self._results.how_to_get_fronts())
            return
        name = str(instance).replace(" M=", "_M").replace(" ", "_").replace(";", "_")
        caption = f"The run with the median {indicator_name(indicator)} on {series[0].title}"
        if len(some) < len(series):
            caption += f" ({len(some)} of {len(series)} setups)"
        figures = FrontFigures(name, caption, runs, self._scores.problems[instance])
        if "front" in kinds:
            yield figures.fronts(store.sample("front", instance), store.sample("region", instance))
        optimum = store.sample("set", instance)
        if "decision" in kinds and (asked or optimum is not None):
            yield figures.decisions(optimum)
        if "grid" in kinds and (asked or instance.objectives == 2):
            yield from figures.grids()

    def _first_indicator(self, series: list[Series]) -> str:
        """Return the first indicator that says how good these runs are."""

        def unfit(name: str) -> tuple[bool, bool]:
            return not any(len(one.finite(name)) for one in series), name == "time"

        return min(self._indicators or self._results.indicators, key=unfit)

    def _attainment(
        self, store: StoredRuns, instances: dict[InstanceId, list[Series]]
    ) -> Iterator[Drawing]:
        panels = []
        for instance, series in instances.items():
            if instance.objectives != 2:
                continue
            fronts: dict[Series, list[Floats]] = {}
            for one in _thinned(series):
                runs = [store.run(one.setup, seed) for seed in one.feasible["seed"].tolist()]
                if not all(runs):
                    self.notes.add(self._results.how_to_get_fronts())
                    return
                fronts[one] = [run.snapshots()[-1].f for run in runs if run]
            space = Space.of_objectives(self._scores.problems[instance])
            front, region = store.sample("front", instance), store.sample("region", instance)
            panels.append(InstanceRuns(fronts, space, front, region))
        if panels:
            yield replace(attainment(panels), is_part=self._is_part)


def _median_run(
    store: StoredRuns, series: Series, grid: GridRecord | None, indicator: str
) -> MedianRun | None:
    """Return the median of the feasible runs, or None if it is not stored."""
    seeds = series.feasible["seed"]
    ordered = seeds[np.lexsort([seeds, series.feasible[indicator]])].tolist()
    # With none feasible, any run serves to tell the number of variables.
    run = store.run(series.setup, ordered[(len(ordered) - 1) // 2] if ordered else series.seeds[0])
    if run is None:
        return None
    result, rows = run.snapshots()[-1], slice(None if ordered else 0)
    return MedianRun(series, result.x[rows], result.f[rows], grid)
