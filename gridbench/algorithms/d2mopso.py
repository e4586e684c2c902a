"""D2MOPSO."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from gridbench.arrays import Floats, Ints
from gridbench.compiled.kernel import kernel
from gridbench.compiled.rows import columns_of, sorted_columns, squared_distances
from gridbench.operators.crowding import thin_by_crowding
from gridbench.operators.dominance import admit, merged_archive, ranks_of_sorted
from gridbench.operators.flight import REBOUND
from gridbench.operators.population import Population
from gridbench.operators.weights import scalarise, scalarised_rows, spread_weights
from gridbench.problems.sampling import unit_length
from gridbench.search.archives import Archiving
from gridbench.search.normalizing import Normalizing
from gridbench.search.run import Run
from gridbench.search.swarm import Swarm

_THETA = 5.0


class D2mopso(Normalizing, Archiving):
    """Particle swarm based on both decomposition and dominance.

    Al Moubayed, Petrovski and McCall, Evolutionary Computation 22(1), 2014.

    This is a reconstruction: it could not be checked against that paper's text or its authors'
    code, and the settings of the GrRMOPSO paper are lost. These are our choices: PBI with theta 5
    on raw objectives, with no sigmoid; a fixed set of far-apart weights; a rebound at a bound; and
    of the most crowded leaders the one nearest the others in objective space goes. The result is
    every non-dominated point found, thinned to the archive size by crowding distance.
    """

    display_name = "D\u00b2MOPSO"

    reconstruction = True
    bytes_per_pair = 16

    def search(self, run: Run) -> Iterator[Population]:
        swarm = Swarm(run, self.population)
        ideal, first = swarm.position.f.min(axis=0), swarm.position.f
        weights = unit_length(spread_weights(run.problem.objectives, self.population))
        values = _pbi_table(self.scaled(first), self.scaled(ideal, over=first), weights)
        weights = weights[_assign(values.T.copy())]
        leaders = found = swarm.position[:0]
        while True:
            merged = found + swarm.position
            found = merged[merged_archive(merged.f, len(found))]
            yield found
            merged = leaders + swarm.position
            scaled = partial(self.scaled, over=found.f)
            leaders = merged[
                insert_leaders(merged.x, scaled(merged.f), len(leaders), self.capacity)
            ]
            chosen = _pbi_table(scaled(leaders.f), scaled(ideal), weights).argmin(axis=1)
            coefficients = run.rng.uniform((0.1, 1.5, 1.5), (0.5, 2, 2), (self.population, 3))
            swarm.accelerate(leaders.x[chosen], coefficients)
            swarm.move_to(swarm.advanced(REBOUND))
            ideal = np.minimum(ideal, swarm.position.f.min(axis=0))
            new, old = (
                scalarised_rows(scaled(both.f), scaled(ideal), weights, _THETA)
                for both in (swarm.position, swarm.best)
            )
            swarm.replace_best(new < old)

    def output(self, population: Population) -> Population:
        return population[thin_by_crowding(population.f, self.capacity)]


@kernel
def _pbi_table(f: Floats, ideal: Floats, weights: Floats) -> Floats:
    """A row per weight and a column per point."""
    values = np.empty((len(weights), len(f)))
    for w in range(len(weights)):
        for i in range(len(f)):
            values[w, i] = scalarise(f[i], ideal, weights[w], _THETA)
    return values


def _assign(values: Floats) -> list[int]:
    """Each particle, a row, in turn takes its best free weight, a column."""
    free = list(range(values.shape[1]))
    return [free.pop(row[free].argmin()) for row in values]


@kernel
def insert_leaders(x: Floats, f: Floats, settled: int, capacity: int) -> Ints:
    """Offer the rows from `settled` on, one at a time, to the archive of the rows before."""
    variables, objectives, n = columns_of(x), columns_of(f), len(f)
    distances, sums = np.empty((n, 2, n)), np.zeros((2, n))
    members, count, summed = np.arange(n), settled, np.zeros(n, np.int64)
    for newcomer in range(settled, n):
        count = admit(f, members, count, newcomer)
        if count > capacity:
            change = -summed
            for place in range(count):
                change[members[place]] += 1
            for i in range(n):  # Only those who came or went since the last time alter the sums.
                if change[i] > 0:
                    squared_distances(variables, x[i], distances[i, 0])
                    squared_distances(objectives, f[i], distances[i, 1])
                if change[i]:
                    summed[i] += change[i]
                    for space in range(2):
                        for j in range(n):
                            sums[space, j] += change[i] * np.sqrt(distances[i, space, j])
            nearness = np.empty((count, 2))
            for place in range(count):
                nearness[place, 0], nearness[place, 1] = (
                    -sums[0, members[place]],
                    -sums[1, members[place]],
                )
            columns, orders = sorted_columns(nearness)
            rank, victim = ranks_of_sorted(columns, orders, count), 0
            for place in range(count):
                if (rank[place], nearness[place, 1]) > (rank[victim], nearness[victim, 1]):
                    victim = place
            count -= 1
            for place in range(victim, count):
                members[place] = members[place + 1]
    return members[:count]
