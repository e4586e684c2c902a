"""The race: successive halving, with more candidates sampled near the leaders if there are many.

All candidates are run on the same *blocks*, a block being one problem and one seed, and are ranked
within each. After each round the worse half drops out, and the rest get more blocks.
"""

import math
import random
from collections.abc import Generator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from gridbench.arrays import Floats
from gridbench.spec.races import Candidate

_STAGES = (0.4, 0.3, 0.3)
"""The shares of the budget, where not all candidates can be tried."""
_LEADERS = 3
_RUNS_PER_SAMPLE = 3
_MOST_FIRST_BLOCKS = 3


class Round(NamedTuple):
    """Asks for the losses of these candidates, a row each, on the first so many blocks."""

    candidates: list[Candidate]
    blocks: int


Rounds = Generator[Round, Floats, list[Candidate]]
"""It ends with the candidates in order, the winner first."""


class Halving:
    """One race. It asks for losses round by round, and knows nothing of how runs are made."""

    def __init__(
        self,
        sizes: Sequence[int],
        ordered: Sequence[bool],
        problems: int,
        budget: int,
        seed: int = 0,
    ) -> None:
        """`sizes` counts each parameter's values, and `ordered` says if near ones act alike."""
        self._sizes, self._ordered, self._problems, self._budget = sizes, ordered, problems, budget
        # Only its `random()` is used, as only that is the same in every version of Python.
        self._rng = random.Random(seed)
        self.runs: dict[Candidate, int] = {}
        """The number of blocks that each candidate was run on."""
        self.mean_ranks: dict[Candidate, float] = {}
        """Among those that were left in its last round."""

    @property
    def spent(self) -> int:
        return sum(self.runs.values())

    def rounds(self, default: Candidate | None) -> Rounds:
        leaders = [] if default is None else [default]  # It comes first, and so wins a tie.
        if math.prod(self._sizes) <= max(self._budget // 2, min(self._budget, 8)):
            everyone = dict.fromkeys([*leaders, *product(*map(range, self._sizes))])
            return (yield from self._halve(list(everyone), self._budget))
        shares = _STAGES if self._budget >= 30 else (1.0,)
        for stage in range(len(shares)):
            budget = round(self._budget * sum(shares[: stage + 1])) - self.spent
            count = max(2, budget // (_RUNS_PER_SAMPLE * min(self._problems, 2))) - (
                not stage
            ) * len(leaders)
            leaders = leaders[:_LEADERS]
            newcomers = self._sample(count, leaders, stage)
            leaders = yield from self._halve(leaders + newcomers, budget)
        return leaders

    def _sample(self, count: int, leaders: list[Candidate], stage: int) -> list[Candidate]:
        """Untried candidates: from anywhere at first, and then ever nearer to the leaders."""
        found: dict[Candidate, None] = {}
        for _ in range(50 * count):
            leader = leaders[int(len(leaders) * self._rng.random() ** 2)] if stage else None
            candidate = tuple(self._draw(k, leader, stage) for k in range(len(self._sizes)))
            if len(found) < count and candidate not in self.runs and candidate not in leaders:
                found[candidate] = None
        return list(found)

    def _draw(self, parameter: int, leader: Candidate | None, stage: int) -> int:
        size, draw = self._sizes[parameter], self._rng.random
        if leader is None or not self._ordered[parameter]:
            return int(size * draw()) if leader is None or draw() < 0.3 else leader[parameter]
        reach = max(1.5, size * 0.4 / stage)
        return min(max(round(leader[parameter] + reach * (draw() - draw())), 0), size - 1)

    def _halve(self, alive: list[Candidate], budget: int) -> Rounds:
        end, blocks, dropped = self.spent + budget, 0, list[Candidate]()

        def cost(count: int) -> int:
            return sum(max(0, count - self.runs.get(candidate, 0)) for candidate in alive)

        while len(alive) > 1 and cost(blocks + 1) <= (left := end - self.spent):
            share, first = left / math.ceil(math.log2(len(alive))), blocks == 0
            blocks += 1
            # A first cut on one of several problems would choose for that problem alone.
            while (
                first
                and blocks < min(self._problems, _MOST_FIRST_BLOCKS)
                and cost(blocks + 1) <= left / 2
            ):
                blocks += 1
            while cost(blocks + 1) <= share:
                blocks += 1
            losses = yield Round(alive, blocks)
            ranks = _mean_ranks(losses, self._problems)
            for candidate, rank in zip(alive, ranks, strict=True):
                self.runs[candidate] = max(blocks, self.runs.get(candidate, 0))
                self.mean_ranks[candidate] = rank
            alive = sorted(alive, key=self.mean_ranks.__getitem__)
            kept = math.ceil(len(alive) / 2)
            alive, dropped = alive[:kept], alive[kept:] + dropped
        return alive + dropped


def _mean_ranks(losses: Floats, problems: int) -> list[float]:
    """Each row's mean rank in the columns, from 1. Ties share theirs. Problems weigh alike."""
    from scipy.stats import rankdata  # Slow to import.

    ranks = rankdata(losses, axis=0)
    means = [ranks[:, k::problems].mean(axis=1) for k in range(min(problems, ranks.shape[1]))]
    return [round(float(mean), 9) for mean in np.mean(means, axis=0)]
