"""A run's solutions as named columns."""

from collections.abc import Iterator, Sequence
from os import PathLike

import numpy as np
import pandas as pd

from gridbench.errors import InputError
from gridbench.names import natural_key
from gridbench.setup_id import SETUP, SetupId
from gridbench.storage.loading import open_single
from gridbench.storage.results import Results
from gridbench.storage.store import Snapshot


def point_columns(snapshot: Snapshot, kinds: Sequence[str] = ("real",)) -> pd.DataFrame:
    """f1, f2, ..., then any g1, g2, ..., then x1, x2, ..., which are integers unless real."""
    real = np.broadcast_to(np.array(kinds) == "real", snapshot.x.shape[1])
    columns = {f"f{k}": values for k, values in enumerate(snapshot.f.T, 1)}
    columns |= {f"g{k}": values for k, values in enumerate(snapshot.g.T, 1)}
    for j, values in enumerate(snapshot.x.T):
        columns[f"x{j + 1}"] = values if real[j] else values.astype(np.int64)
    return pd.DataFrame(columns)


def stored_fronts(results: Results) -> Iterator[tuple[SetupId, int, Snapshot]]:
    """The setup, seed and result of every run in runs.csv."""
    with results.stored() as stored:
        for *row, seed in results.runs[[*SETUP, "seed"]].itertuples(index=False):
            setup = results.setups[tuple(row)]
            run = stored.run(setup, seed)
            if run is None:
                raise InputError(results.how_to_get_fronts())
            yield setup, seed, run.snapshots()[-1]


def load_fronts(path: str | PathLike[str]) -> pd.DataFrame:
    """Every final solution of a study: its run's columns, f1, ..., any g1, ..., x1, ..."""
    results, frames = open_single(path), []
    kinds = {one.id: one.kinds for one in results.manifest.problems} if results.manifest else {}
    for setup, seed, snapshot in stored_fronts(results):
        points = point_columns(snapshot, kinds[setup.instance])
        run = pd.DataFrame(
            dict(zip([*SETUP, "seed"], (*setup.row, seed), strict=True)), index=points.index
        )
        frames.append(pd.concat([run, points], axis=1))
    fronts = pd.concat(frames, ignore_index=True)
    return fronts[[*SETUP, "seed", *sorted(fronts.columns[len(SETUP) + 1 :], key=natural_key)]]
