"""A run's solutions as named columns."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from gridbench.storage.store import Snapshot


def point_columns(snapshot: Snapshot, kinds: Sequence[str] = ("real",)) -> pd.DataFrame:
    """f1, f2, ..., then any g1, g2, ..., then x1, x2, ..., which are integers unless real."""
    real = np.broadcast_to(np.array(kinds) == "real", snapshot.x.shape[1])
    columns = {f"f{k}": values for k, values in enumerate(snapshot.f.T, 1)}
    columns |= {f"g{k}": values for k, values in enumerate(snapshot.g.T, 1)}
    for j, values in enumerate(snapshot.x.T):
        columns[f"x{j + 1}"] = values if real[j] else values.astype(np.int64)
    return pd.DataFrame(columns)
