"""A study's stored solutions as frames: final ones, pooled ones, trajectories and histories."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from os import PathLike
from typing import Literal, NamedTuple

import moocore
import numpy as np
import pandas as pd

from gridbench.arrays import Floats
from gridbench.errors import InputError
from gridbench.messages import warn
from gridbench.problems.columns import Columns, numbered_columns
from gridbench.setup_id import SETUP, InstanceId, SetupId
from gridbench.storage.loading import open_single
from gridbench.storage.manifest import ProblemRecord
from gridbench.storage.results import Results
from gridbench.storage.stored_run import Snapshot

Kind = Literal["fronts", "trajectory", "history", "everything"]
"""`everything` is a run's history if that was kept, and else its final solutions."""


class Solutions(NamedTuple):
    """Some solutions of one run, in the user's own signs."""

    setup: SetupId
    seed: int
    problem: ProblemRecord
    values: Floats
    """A row for each: its objectives, its constraints and its variables."""
    counts: dict[str, np.ndarray]
    """The column that says when each came up, if there is one."""

    @property
    def columns(self) -> Columns:
        m, c, named = self.problem.objectives, self.problem.constraints, self.problem.columns
        return named if named.objectives else numbered_columns(m, c, self.values.shape[1] - m - c)

    def frame(self) -> pd.DataFrame:
        """The solutions under their columns' names. Variables are integers unless real."""
        names = self.columns
        columns: dict[str, np.ndarray] = dict(zip(names.in_order, self.values.T, strict=True))
        real = np.broadcast_to(np.array(self.problem.kinds) == "real", len(names.variables))
        for name in np.array(names.variables, object)[~real]:
            columns[name] = columns[name].astype(np.int64)
        return pd.DataFrame(self.counts | columns)


def rows_of(snapshot: Snapshot) -> Floats:
    return np.hstack([snapshot.f, snapshot.g, snapshot.x])


def stored_solutions(results: Results, kind: Kind) -> Iterator[Solutions]:
    """The solutions of each run, in the order of runs.csv."""
    if results.manifest is None:
        raise InputError(results.how_to_get_fronts())
    if kind == "trajectory" and not results.manifest.trajectory:
        raise InputError(
            f"{results.name} has no trajectory. Add `trajectory: INTERVAL` to its spec"
        )
    problems = {record.id: record for record in results.manifest.problems}
    with results.stored() as stored:
        for *row, seed in results.runs[[*SETUP, "seed"]].itertuples(index=False):
            setup = results.setups[tuple(row)]
            if (run := stored.run(setup, seed)) is None:
                raise InputError(results.how_to_get_fronts())
            steps, counts = run.snapshots(), {}
            values = rows_of(steps[-1])
            history = stored.history(setup, seed) if kind in ("history", "everything") else b""
            if history:
                values = np.frombuffer(history, "<f8").reshape(-1, values.shape[1])
                counts = {"evaluation": np.arange(1, len(values) + 1)}
            elif kind == "history":
                raise InputError(
                    f"{results.name} kept no history. Add `history: true` to its spec, and run it"
                )
            elif kind == "trajectory":
                values, sizes = np.vstack(list(map(rows_of, steps))), [len(one.f) for one in steps]
                counts = {"evaluations": np.repeat([one.evaluations for one in steps], sizes)}
            yield Solutions(setup, seed, problems[setup.instance], values, counts)


def joined(runs: Iterable[Solutions]) -> pd.DataFrame:
    """One frame: each run's columns, then all objectives, all constraints and all variables."""
    frames, counts, parts = [], dict[str, None](), [dict[str, None]() for _ in range(3)]
    for run in runs:
        frame, names = run.frame(), run.columns
        own = dict(zip([*SETUP, "seed"], (*run.setup.row, run.seed), strict=True))
        frames.append(pd.concat([pd.DataFrame(own, index=frame.index), frame], axis=1))
        counts |= dict.fromkeys(run.counts)
        for part, own_names in zip(parts, names, strict=True):
            part |= dict.fromkeys(own_names)
    if not frames:
        return pd.DataFrame(columns=[*SETUP, "seed"])
    order = dict.fromkeys([*SETUP, "seed", *counts, *(name for part in parts for name in part)])
    return pd.concat(frames, ignore_index=True)[list(order)]


def _losses(run: Solutions) -> Floats:
    return run.values[:, : run.problem.objectives] * np.where(run.problem.maximize, -1.0, 1.0)


def _best_of(run: Solutions) -> Solutions:
    """Keep the run's feasible, non-dominated solutions."""
    m, c = run.problem.objectives, run.problem.constraints
    feasible = ~np.isnan(run.values[:, 0]) & (run.values[:, m : m + c] <= 0).all(axis=1)
    run = run._replace(values=run.values[feasible], counts={})
    if not feasible.any():
        return run
    return run._replace(values=run.values[moocore.is_nondominated(_losses(run), keep_weakly=True)])


def pooled_fronts(results: Results) -> dict[InstanceId, pd.DataFrame]:
    """For each instance, the best solutions of all its runs, with the usual compromise first.

    That is the one nearest to the ideal point, with each objective scaled to its range.
    """
    runs: dict[InstanceId, list[Solutions]] = defaultdict(list)
    for run in stored_solutions(results, "everything"):
        runs[run.setup.instance].append(_best_of(run))
    fronts = {}
    for instance, own in runs.items():
        losses, values = np.vstack(list(map(_losses, own))), np.vstack([one.values for one in own])
        if not len(losses):
            warn(f"no run on {instance} found a feasible solution, so its pooled front is empty")
            fronts[instance] = joined(own[:1]).assign(distance=0.0)
            continue
        rows = np.flatnonzero(moocore.is_nondominated(losses, keep_weakly=True))
        rows = rows[np.sort(np.unique(values[rows], axis=0, return_index=True)[1])]  # Each once.
        best, ranges = losses[rows], np.ptp(losses[rows], axis=0)
        scaled = (best - best.min(axis=0)) / np.where(ranges > 0, ranges, 1)
        front = joined(own).iloc[rows].assign(distance=np.sqrt((scaled * scaled).sum(axis=1)))
        fronts[instance] = front.sort_values("distance", kind="stable", ignore_index=True)
    return fronts


def load_fronts(path: str | PathLike[str]) -> pd.DataFrame:
    """Every final solution of a study: its run's columns, f1, ..., any g1, ..., x1, ..."""
    return joined(stored_solutions(open_single(path), "fronts"))
