"""Choosing the figures that an experiment has."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from gridbench.names import find
from gridbench.readers.scores import SETUP, read_scores
from gridbench.report.figures import of_fronts, of_scores
from gridbench.report.figures.canvas import Drawing
from gridbench.report.publish import layouts_of
from gridbench.report.scores import Scores
from gridbench.report.tables.notes import RECONSTRUCTION
from gridbench.storage.loading import TRAJECTORIES, Experiment, how_to_get_fronts
from gridbench.storage.store import open_store, sample_name

FRONT_KINDS = ("front", "decision", "grid")
KINDS = (*FRONT_KINDS, "box", "trajectory", "sweep")

_MOST_PANELS = 12


@dataclass
class Gallery:
    experiment: Experiment
    only: Sequence[str] = ()
    """Names of the algorithms and problems to keep."""
    notes: set[str] = field(default_factory=set)
    """What could not be drawn, and how to get it."""

    def __post_init__(self) -> None:
        self._scores = Scores([self.experiment])
        self._runs = self._labelled(self.experiment.runs)

    def _labelled(self, runs: pd.DataFrame) -> pd.DataFrame:
        """The runs to show, in the spec's order, each with its panel and series."""
        cells = pd.DataFrame(
            [
                (*row, str(instance), str(rival))
                for row, (instance, rival) in self._scores.rows.items()
            ],
            columns=[*SETUP, "panel", "series"],
        )
        for column in ("algorithm", "problem"):
            present = self.experiment.runs[column].unique()
            if wanted := [found for name in self.only if (found := find(name, present))]:
                cells = cells[cells[column].isin(wanted)]
        return cells.merge(runs, on=SETUP)

    def drawings(self, kinds: Sequence[str], problems: Sequence[str] = ()) -> Iterator[Drawing]:
        """`problems`, if given, are the only ones whose fronts are drawn."""
        shown = self._scores.reconstructions & set(self._runs["algorithm"])
        remark = "".join(f". {RECONSTRUCTION.format(name)[:-1]}" for name in sorted(shown))
        for drawing in (*self._of_fronts(kinds, problems), *self._of_scores(kinds)):
            yield replace(drawing, caption=drawing.caption + remark)

    def _of_scores(self, kinds: Sequence[str]) -> Iterator[Drawing]:
        folder, statistic = self.experiment.folder, layouts_of(self.experiment)[0].statistic
        steps = None
        if "trajectory" in kinds and folder and (folder / TRAJECTORIES).is_file():
            steps = self._labelled(read_scores(folder / TRAJECTORIES, repeats=True))
        for indicator in self.experiment.indicators:
            if "box" in kinds:
                yield from of_scores.boxes(self._runs, indicator)
            if steps is not None and indicator in steps:
                yield from of_scores.trajectories(steps, indicator, statistic)
            if "sweep" in kinds:
                yield from of_scores.sweeps(self._runs, indicator, statistic)

    def _of_fronts(self, kinds: Sequence[str], problems: Sequence[str]) -> Iterator[Drawing]:
        manifest, folder = self.experiment.manifest, self.experiment.folder
        if manifest is None or folder is None or not set(kinds) & set(FRONT_KINDS):
            return
        indicator = self.experiment.indicators[0]
        records = {manifest.row(cell): cell for cell in manifest.setups}
        names = {algorithm.label: algorithm.name for algorithm in manifest.algorithms}
        runs = self._runs[self._runs["problem"].isin(problems)] if problems else self._runs
        with open_store(folder) as store:
            for title, own in runs.groupby("panel", sort=False):
                cells = list(own.groupby("series", sort=False))
                spread = np.unique(np.linspace(0, len(cells) - 1, _MOST_PANELS).round()).astype(int)
                medians = []
                for label, cell in (cells[index] for index in spread):
                    middle = cell.sort_values([indicator, "seed"]).iloc[(len(cell) - 1) // 2]
                    record = records.get(tuple(middle[SETUP]))
                    run = record and store.run(record.key, int(middle["seed"]))
                    if not (record and run):
                        self.notes.add(how_to_get_fronts(self.experiment))
                        return
                    medians.append(
                        of_fronts.MedianRun(
                            str(label),
                            run.snapshots()[-1],
                            names[record.algorithm],
                            manifest.parameters(record),
                        )
                    )
                    problem = manifest.problems[record.problem]
                front, optimum = (
                    store.sample(
                        sample_name(kind, problem.label, problem.objectives, problem.setting)
                    )
                    for kind in ("front", "set")
                )
                name = str(title).replace(" M=", "_M").replace(" ", "_").replace(";", "_")
                some = f" ({len(spread)} of {len(cells)} cells)" * (len(spread) < len(cells))
                caption = f"{title}{some}: the run with the median {indicator}"
                if "front" in kinds:
                    yield of_fronts.fronts(name, caption, medians, front)
                if "decision" in kinds and (optimum is not None or len(kinds) == 1):
                    yield of_fronts.decisions(name, caption, medians, optimum)
                if "grid" in kinds and (problem.objectives == 2 or len(kinds) == 1):
                    yield from of_fronts.grids(name, caption, medians)
