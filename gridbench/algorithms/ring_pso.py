"""MO_Ring_PSO_SCD."""

from collections.abc import Iterator

import numpy as np
from pydantic import Field

from gridbench.algorithms.base import Algorithm
from gridbench.algorithms.run import Run
from gridbench.algorithms.swarm import Swarm
from gridbench.arrays import Floats, Ints
from gridbench.compiled.kernel import kernel
from gridbench.compiled.tables import sorted_columns, take_rows
from gridbench.operators.crowding import TWICE_THE_GAP, crowding, in_rank_order
from gridbench.operators.dominance import first_front, ranks_of_sorted
from gridbench.operators.population import Population

_PERSONAL, _NEIGHBOURHOOD = 5, 15


class RingPso(Algorithm):
    """Particle swarm with a ring topology and special crowding distance, for multimodal problems.

    Yue, Qu and Liang, IEEE TEVC 22(5), 2018.

    This follows the authors' MATLAB code: personal archives of 5 and neighbourhood archives of
    15, with repeats kept; inertia that multiplies only the velocity; speed limited to half the
    range; and a particle that leaves the box put back at random in the nearest quarter. The
    result is the first front of the best `population` members of the neighbourhood archives.
    """

    inertia: float = Field(0.7298, ge=0, le=1, description="Weight of the previous velocity.")
    acceleration: float = Field(2.05, ge=0, le=10, description="Both coefficients, C1 and C2.")

    def held(self) -> int:
        return (_PERSONAL + _NEIGHBOURHOOD + 1) * self.population

    def search(self, run: Run) -> Iterator[Population]:
        lower, upper = run.bounds
        limit = (upper - lower) / 2
        swarm = Swarm(run, self.population)
        swarm.velocity = limit * run.rng.uniform(-1, 1, swarm.velocity.shape)
        # An archive is a row of indices into `known`. All are equally full, and best first.
        known, ring = swarm.position, np.arange(self.population)[:, None]
        personal = neighbourhood = ring
        while True:
            beside = np.roll(personal, 1, axis=0), personal, np.roll(personal, -1, axis=0)
            candidates = np.hstack([neighbourhood, *beside])
            neighbourhood = _best_of_each(known.x, known.f, candidates, _NEIGHBOURHOOD)
            known = known[np.concatenate([personal.ravel(), neighbourhood.ravel()])]
            rows = np.arange(len(known))
            personal = rows[: personal.size].reshape(personal.shape)
            neighbourhood = rows[personal.size :].reshape(neighbourhood.shape)
            yield known[personal.size :]

            swarm.best = known[personal[:, 0]]
            pull = self.acceleration
            swarm.accelerate(known.x[neighbourhood[:, 0]], (self.inertia, pull, pull))
            swarm.limit_speed()
            x = swarm.position.x + swarm.velocity
            inset = 0.5 * limit * run.rng.random(x.shape)
            swarm.move_to(np.where(x < lower, lower + inset, np.where(x > upper, upper - inset, x)))
            # If the budget ends in mid-move, those that stayed behind offer their best again.
            arrivals = np.where(ring < len(swarm.position), len(known) + ring, personal[:, :1])
            known += swarm.position
            personal = _best_of_each(known.x, known.f, np.hstack([personal, arrivals]), _PERSONAL)

    def output(self, population: Population) -> Population:
        best = population[by_special_crowding(population.x, population.f)[: self.population]]
        return best[first_front(best.f)]


@kernel
def by_special_crowding(x: Floats, f: Floats) -> Ints:
    """The indices by front, then by descending special crowding distance."""
    n = len(f)
    (variables, by_variable), (objectives, by_objective) = sorted_columns(x), sorted_columns(f)
    rank = ranks_of_sorted(objectives, by_objective, n)
    in_x = crowding(variables, by_variable, rank, TWICE_THE_GAP, TWICE_THE_GAP, 1.0)
    in_f = crowding(objectives, by_objective, rank, 1.0, 0.0, 1.0)
    totals, key = np.zeros((n, 3)), np.empty(n)
    for i in range(n):
        in_x[i] /= x.shape[1]
        in_f[i] /= f.shape[1]
        totals[rank[i], 0] += 1
        totals[rank[i], 1] += in_x[i]
        totals[rank[i], 2] += in_f[i]
    for i in range(n):
        count, sum_x, sum_f = totals[rank[i], 0], totals[rank[i], 1], totals[rank[i], 2]
        sparse = in_x[i] > sum_x / count or in_f[i] > sum_f / count
        key[i] = -max(in_x[i], in_f[i]) if sparse else -min(in_x[i], in_f[i])
    return in_rank_order(rank, key)


@kernel
def _best_of_each(x: Floats, f: Floats, candidates: Ints, keep: int) -> Ints:
    best = np.empty((len(candidates), min(keep, candidates.shape[1])), np.int64)
    for i in range(len(best)):
        order = by_special_crowding(take_rows(x, candidates[i]), take_rows(f, candidates[i]))
        for place in range(best.shape[1]):
            best[i, place] = candidates[i, order[place]]
    return best
