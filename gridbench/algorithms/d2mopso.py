"""D2MOPSO."""

from collections.abc import Iterator
from functools import partial

import moocore
import numpy as np

from gridbench.arrays import Floats, Ints
from gridbench.compiled.kernel import kernel, step, unsigned
from gridbench.compiled.rows import columns_of, lower_to, sorted_columns, squared_distances
from gridbench.operators.crowding import thin_by_crowding
from gridbench.operators.dominance import admit, ranks_of_sorted
from gridbench.operators.flight import REBOUND
from gridbench.operators.population import Population
from gridbench.operators.weights import scalarised_rows, spread_directions
from gridbench.problems.base import Problem
from gridbench.problems.constraints import INFEASIBLE
from gridbench.search.archives import Archiving
from gridbench.search.normalizing import Normalizing
from gridbench.search.run import Run
from gridbench.search.swarm import Swarm

_THETA = 5.0
_LEAST, _MOST = np.array([[0.1, 1.5, 1.5], [0.5, 2, 2]])  # Inertia and the two pulls.
_MOST_UNSIFTED = 100  # Generations. Sifting many at once is far cheaper.


class D2mopso(Normalizing, Archiving):
    """Particle swarm based on both decomposition and dominance.

    Al Moubayed, Petrovski and McCall, Evolutionary Computation 22(1), 2014.

    This is a reconstruction: it could not be checked against that paper's text or its authors'
    code, and the settings of the GrRMOPSO paper are lost. These are our choices: PBI with theta 5
    on raw objectives, with no sigmoid; a fixed set of far-apart weights; a rebound at a bound; and
    of the most crowded leaders the one nearest the others in objective space goes. The result is
    every non-dominated point found, thinned to the archive size by crowding distance.
    """

    reconstruction = True
    bytes_per_pair = 16

    def search(self, run: Run) -> Iterator[Population]:
        swarm = Swarm(run, self.population)
        ideal, first = swarm.position.f.min(axis=0), swarm.position.f
        weights = spread_directions(run.problem.objectives, self.population)
        values = _pbi_table(self._in_units(first, first), self._in_units(ideal, first), weights)
        weights = weights[_assign(values.T.copy())]
        leaders, found = swarm.position[:0], []
        while True:
            found.append(swarm.position)
            if run._watched or self.normalize or len(found) > _MOST_UNSIFTED:
                found = [_sifted(found)]
            yield found[0]
            merged = leaders + swarm.position
            scaled = partial(self._in_units, over=found[0].f)
            leaders = merged[
                insert_leaders(merged.x, scaled(merged.f), len(leaders), self.capacity)
            ]
            chosen = _pbi_table(scaled(leaders.f), scaled(ideal), weights).argmin(axis=1)
            coefficients = _LEAST + (_MOST - _LEAST) * run.rng.random((self.population, 3))
            swarm.accelerate(leaders.x[chosen], coefficients)
            swarm.move_to(swarm.advanced(REBOUND))
            lower_to(ideal, swarm.position.f)
            new, old = (
                scalarised_rows(scaled(both.f), scaled(ideal), weights, _THETA)
                for both in (swarm.position, swarm.best)
            )
            swarm.replace_best(new < old)

    def output(self, population: Population) -> Population:
        return population[thin_by_crowding(population.f, self.capacity)]

    def _in_units(self, f: Floats, over: Floats) -> Floats:
        """Scale the objectives, but not the stand-ins of infeasible rows, which have no units."""
        return np.where(f < INFEASIBLE, self.scaled(f, over), f) if self.normalize else f

    def _corrections(self, problem: Problem) -> int:
        return super()._corrections(problem) + (self.normalize and problem.can_be_infeasible)


def _sifted(batches: list[Population]) -> Population:
    """The distinct non-dominated solutions, in the order of their finding."""
    x, f = np.vstack([batch.x for batch in batches]), np.vstack([batch.f for batch in batches])
    return Population(x, f)[moocore.is_nondominated(f)]


@kernel
def _pbi_table(f: Floats, ideal: Floats, weights: Floats) -> Floats:
    """Tabulate PBI, with a row per weight and a column per point."""
    y, n = columns_of(f), len(f)
    values, across = np.zeros((len(weights), n)), np.zeros(n)
    for w in range(len(weights)):
        along = values[w]
        for k in range(len(y)):
            weight, least = weights[w, k], ideal[k]
            for i in range(n):
                along[i] += weight * (y[k, i] - least)
        for k in range(len(y)):
            weight, least = weights[w, k], ideal[k]
            for i in range(n):
                across[i] += (y[k, i] - least - along[i] * weight) ** 2
        for i in range(n):
            along[i], across[i] = along[i] + _THETA * np.sqrt(across[i]), 0.0
    return values


def _assign(values: Floats) -> list[int]:
    """Give each particle (a row) in turn its best free weight (a column)."""
    free = list(range(values.shape[1]))
    return [free.pop(row[free].argmin()) for row in values]


@kernel
def insert_leaders(x: Floats, f: Floats, settled: int, capacity: int) -> Ints:
    """Offer the rows from `settled` on, one at a time, to the archive of the rows before."""
    variables, objectives, n = columns_of(x), columns_of(f), len(f)
    distances, sums = np.empty((n, 2, n)), np.zeros((2, n))
    members, count = np.arange(n), settled
    summed, present = np.zeros(n, np.bool_), np.zeros(n, np.bool_)
    for newcomer in range(settled, n):
        count = admit(f, members, count, newcomer)
        if count <= capacity:
            continue
        for place in range(count):
            present[unsigned(members[place])] = True
        for i in range(newcomer + 1):  # Only those who came or went since last time alter the sums.
            if present[i] and not summed[i]:
                _distances(variables, x[i], distances[i, 0])
                _distances(objectives, f[i], distances[i, 1])
            if present[i] != summed[i]:
                sign = 1.0 if present[i] else -1.0
                for space in range(2):
                    for j in range(n):
                        sums[space, j] += sign * distances[i, space, j]
            summed[i], present[i] = present[i], False
        count -= 1
        for place in range(_most_crowded(sums, members[: count + 1]), count):
            members[place] = members[place + 1]
    return members[:count]


@step
def _distances(columns: Floats, point: Floats, out: Floats) -> None:
    squared_distances(columns, point, out)
    for i in range(len(out)):
        out[i] = np.sqrt(out[i])


@kernel
def _most_crowded(sums: Floats, members: Ints) -> int:
    """Find who leaves: of the last front by summed distances, the nearest in objective space."""
    nearness = np.empty((len(members), 2))
    for place in range(len(members)):
        member = unsigned(members[place])
        nearness[place, 0], nearness[place, 1] = -sums[0, member], -sums[1, member]
    columns, orders = sorted_columns(nearness)
    rank, victim = ranks_of_sorted(columns, orders, len(members)), 0
    for place in range(len(members)):
        if (rank[place], nearness[place, 1]) > (rank[victim], nearness[victim, 1]):
            victim = place
    return victim
