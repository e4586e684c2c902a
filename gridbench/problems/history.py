"""Every evaluation of a run, in the order made."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from gridbench.arrays import Floats
from gridbench.problems.columns import Columns

if TYPE_CHECKING:
    import pandas as pd


class History(NamedTuple):
    """A row for each evaluation, in the user's own signs. A failed one has NaN in `f` and `g`."""

    x: np.ndarray
    f: Floats
    g: Floats
    columns: Columns

    def frame(self) -> "pd.DataFrame":
        """The columns are `evaluation`, from 1, then the objectives, constraints and variables."""
        import pandas as pd

        values = dict(zip(self.columns.in_order, [*self.f.T, *self.g.T, *self.x.T], strict=True))
        return pd.DataFrame({"evaluation": np.arange(1, len(self.x) + 1)} | values)


class HistoryWriter:
    """Collects evaluations in byte arrays, which grow in place and hold no object for a row."""

    def __init__(self) -> None:
        self._x, self._outputs = bytearray(), bytearray()

    def add(self, x: Floats, outputs: Floats) -> None:
        self._x += x.tobytes()
        self._outputs += outputs.tobytes()

    def history(self, columns: Columns, permutation: bool) -> History:
        m, c, n = map(len, columns)
        x: np.ndarray = np.frombuffer(self._x).reshape(-1, n)
        outputs = np.frombuffer(self._outputs).reshape(-1, m + c)
        if permutation:
            x = x.astype(np.int64)
        return History(x, outputs[:, :m], outputs[:, m:], columns)
