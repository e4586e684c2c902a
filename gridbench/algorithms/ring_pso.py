"""MO_Ring_PSO_SCD."""

from collections.abc import Iterator

import numpy as np
from pydantic import Field

from gridbench.arrays import Floats, Ints
from gridbench.compiled.kernel import kernel, unsigned
from gridbench.compiled.network import orders_together
from gridbench.compiled.rows import columns_of, take_rows
from gridbench.operators.crowding import TWICE_THE_GAP, crowding, regrouped_by_rank
from gridbench.operators.dominance import first_front, ranks_of_sorted
from gridbench.operators.population import Population
from gridbench.search.algorithm import Algorithm
from gridbench.search.run import Run
from gridbench.search.swarm import Swarm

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
        return (3 * _PERSONAL + _NEIGHBOURHOOD) * self.population

    def search(self, run: Run) -> Iterator[Population]:
        lower, upper = run._bounds
        limit = (upper - lower) / 2
        swarm = Swarm(run, self.population)
        swarm.velocity = limit * run.rng.uniform(-1, 1, swarm.velocity.shape)
        # An archive is a row of indices into `known`. All are equally full, and best first.
        known, ring = swarm.position, np.arange(self.population)[:, None]
        personal = neighbourhood = ring
        beside = (ring + np.array([-1, 0, 1])) % self.population
        while True:
            offered = personal.take(beside, 0).reshape(self.population, -1)
            neighbourhood = _best_of_each(known, neighbourhood, offered, _NEIGHBOURHOOD)
            if len(known) > self.held():
                used, rows = np.unique(np.hstack([personal, neighbourhood]), return_inverse=True)
                known, (personal, neighbourhood) = known[used], np.hsplit(rows, [personal.shape[1]])
            yield known[neighbourhood.ravel()] if run._watched else known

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
            personal = _best_of_each(known, personal, arrivals, _PERSONAL)

    def output(self, population: Population) -> Population:
        order = by_special_crowding(population.x, population.f, np.arange(len(population))[None])[0]
        best = population[order[: self.population]]
        return best[first_front(best.f)]


def _best_of_each(known: Population, archives: Ints, offered: Ints, keep: int) -> Ints:
    return by_special_crowding(known.x, known.f, np.concatenate((archives, offered), 1))[:, :keep]


@kernel
def by_special_crowding(x: Floats, f: Floats, groups: Ints) -> Ints:
    """Each row of indices in `groups` by front, then by descending special crowding distance.

    All particles' archives are sorted in one call, since each alone is too small to pay for it.
    """
    (count, size), n = groups.shape, groups.size
    rows = groups.T.copy().reshape(n)  # Every group's first member, then every second, and so on.
    variables, objectives = columns_of(take_rows(x, rows)), columns_of(take_rows(f, rows))
    by_variable, by_objective = _within_groups(variables, count), _within_groups(objectives, count)
    front = _fronts_in_groups(objectives, by_objective, count)
    in_x = crowding(variables, by_variable, front, TWICE_THE_GAP, TWICE_THE_GAP, 1.0)
    in_f = crowding(objectives, by_objective, front, 1.0, 0.0, 1.0)
    totals, key = np.zeros((n, 3)), np.empty((1, n))
    for i in range(n):
        in_x[i] /= x.shape[1]
        in_f[i] /= f.shape[1]
        totals[front[i], 0] += 1
        totals[front[i], 1] += in_x[i]
        totals[front[i], 2] += in_f[i]
    for i in range(n):
        members, sum_x, sum_f = totals[front[i], 0], totals[front[i], 1], totals[front[i], 2]
        sparse = (in_x[i] > sum_x / members) | (in_f[i] > sum_f / members)
        key[0, i] = -max(in_x[i], in_f[i]) if sparse else -min(in_x[i], in_f[i])
    order = regrouped_by_rank(front, _within_groups(key, count)[0])
    for place in range(n):
        order[place] = rows[order[place]]
    return order.reshape(count, size)


@kernel
def _within_groups(columns: Floats, count: int) -> Ints:
    """For each column an order in which each of the `count` interleaved groups ascends."""
    orders = np.empty(columns.shape, np.int64)
    for k in range(len(columns)):
        members = orders_together(columns[k].reshape(-1, count))
        for place in range(len(members)):
            row = orders[k, place * count :]
            for group in range(count):
                row[group] = members[place, group] * count + group
    return orders


@kernel
def _fronts_in_groups(columns: Floats, orders: Ints, count: int) -> Ints:
    """The fronts of all groups, numbered one group after another."""
    front, first, size = np.empty(columns.shape[1], np.int64), 0, columns.shape[1] // count
    own, own_orders = np.empty((len(columns), size)), np.empty((len(columns), size), np.int64)
    for group in range(count):
        for k in range(len(columns)):
            for i in range(size):
                own[k, i] = columns[k, unsigned(i * count + group)]
                own_orders[k, i] = np.uint32(orders[k, i * count + group]) // np.uint32(count)
        rank, last = ranks_of_sorted(own, own_orders, size), first
        for i in range(size):
            front[i * count + group] = first + rank[i]
            last = max(last, first + rank[i])
        first = last + 1
    return front
