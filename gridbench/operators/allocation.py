"""Dynamic resource allocation: more children for the subproblems that are still improving.

Zhang, Liu and Li, CEC 2009.
"""

import numpy as np

from gridbench.arrays import Floats, Ints, RngState
from gridbench.compiled.kernel import kernel
from gridbench.compiled.random import below
from gridbench.operators.subproblems import Subproblems


@kernel
def _schedule(axes: Ints, utility: Floats, rng: RngState) -> Ints:
    chosen = np.empty(max(len(utility) // 5, len(axes) + 1), np.int64)
    for place in range(len(chosen)):
        winner = axes[place] if place < len(axes) else below(len(utility), rng)
        for _ in range(0 if place < len(axes) else 9):
            rival = below(len(utility), rng)
            winner = rival if utility[rival] > utility[winner] else winner
        chosen[place] = winner
    return chosen


class Allocation:
    """Picks a fifth of the subproblems each round: the axes, and winners of 10-way tournaments."""

    def __init__(self, subproblems: Subproblems, axes: Ints, period: int, relative: bool) -> None:
        self._subproblems, self._axes = subproblems, axes
        self._period, self._relative = period, relative
        self._earlier = subproblems.f.copy()
        self._rounds = 0
        self.utility = np.ones(len(subproblems.f))

    def next_round(self, rng: RngState) -> Ints:
        if self._rounds and self._rounds % self._period == 0:
            self._update()
        self._rounds += 1
        return _schedule(self._axes, self.utility, rng)

    def _update(self) -> None:
        """Update the utilities, valuing the earlier and present members under the present ideal."""
        s = self._subproblems
        with np.errstate(all="ignore"):
            units = s.units[0] if len(s.units) else 1.0
            old = ((self._earlier - s.ideal) / units * s.weights).max(axis=1)
            gain = np.maximum(np.nan_to_num((old - s.values) / (old if self._relative else 1)), 0)
            faded = (0.95 + 0.05 * gain / 0.001) * self.utility
        self.utility = np.where(gain > 0.001, 1.0, faded)
        self._earlier = s.f.copy()
