"""HREA."""

import math
from collections.abc import Iterator

import numpy as np
from pydantic import Field

from gridbench.arrays import Flags, Floats, Ints
from gridbench.compiled.kernel import kernel, signed
from gridbench.compiled.rows import (
    columns_of,
    distance_matrix,
    indices_of,
    scaled_columns,
    squared_distances,
)
from gridbench.operators.dominance import DOMINATED, first_front, front_ranks, relations
from gridbench.operators.nearest import least_of, mean_side, set_distances, table_of, update_rooms
from gridbench.operators.population import Population
from gridbench.operators.selection import merit_tournament
from gridbench.search.genetic import Genetic
from gridbench.search.run import Run


class Hrea(Genetic):
    """Hierarchy ranking, which keeps locally optimal sets beside the global ones.

    Li, Yao, Zhang, Wang and Wang, IEEE TEVC 27(1), 2023.

    The result is an archive that holds dominated solutions on purpose. It follows PlatEMO. A local
    front is kept if multiplying its objectives by 1 - eps makes it non-dominated, which helps only
    where objectives are positive. Distances are in the variables' own units, and a variable with no
    range is left out. Beyond about three variables nearly every solution is alone in its
    neighbourhood and passes for locally optimal, so the archive does not converge: lower `eps`.
    """

    eps: float = Field(0.3, ge=0, le=1, description="How much worse a local front may be.")

    permutations = False
    bytes_per_pair = 8

    def search(self, run: Run) -> Iterator[Population]:
        size = self.population
        population = archive = yield from self._until_feasible(run.sample(size), run)
        children = population[:0]
        while True:
            progress = run.evaluations / run.budget
            population, archive = population + children, archive + children
            population = population[by_local_convergence(population.x, population.f)[:size]]
            archive = archive[good_layers(archive.x, archive.f, self._tolerance(progress))]
            kept, boost = balanced(archive.x, archive.f, size)
            archive = archive[kept]
            yield archive
            if progress >= 0.5 and run.rng.random() < 0.5:
                x, merit = archive.x, harmonic_crowding(archive.x) * boost
            else:
                x, merit = population.x, harmonic_crowding(population.x)
            children = run.evaluate(
                self.vary(x, merit_tournament(merit, size, run._rng_state), run)
            )
            children = children[children.feasible]

    def _tolerance(self, progress: float) -> float:
        """Return a tolerance that falls from 1 to eps over the first half of the run."""
        return 2 * (1 - self.eps) / (2 * min(progress, 0.5) + 1) + 2 * self.eps - 1


def _radius(x: Floats) -> float:
    """Return the paper's V: solutions within this distance are neighbours."""
    return 0.2 * mean_side(x)[0]


def by_local_convergence(x: Floats, f: Floats) -> Ints:
    """Order the rows by the share of their neighbours that dominate them, then by larger room."""
    share, room = _shares_and_rooms(distance_matrix(x), f, _radius(x))
    return np.lexsort((-room, share))


@kernel
def _shares_and_rooms(distances: Floats, f: Floats, radius: float) -> tuple[Floats, Floats]:
    columns, n = columns_of(f), len(f)
    share, standing = np.empty(n), np.empty(n, np.int64)
    for i in range(n):
        relations(f[i], columns, signed(0), standing)
        neighbours = better = 0
        for j in range(n):
            neighbours += distances[i, j] < radius
            better += (distances[i, j] < radius) & (standing[j] == DOMINATED)
        share[i] = better / neighbours
    near = table_of(distances, signed(2))
    update_rooms(near, np.ones(n, np.bool_))
    return share, near.room


def good_layers(x: Floats, f: Floats, tolerance: float) -> Ints:
    """Pick the first front, and then local fronts that are apart from it and nearly as good."""
    front = layer = first_front(f)
    layers, left, radius = [front], np.ones(len(x), np.bool_), _radius(x)
    while len(rest := _apart_from(x, layer, radius, left)):
        layer = rest[first_front(f.take(rest, 0))]
        favoured = np.concatenate((f.take(layer, 0) * (1 - tolerance), f.take(front, 0)))
        passed = front_ranks(favoured, 1)[: len(layer)] == 0
        layers.append(layer[passed])
        if not passed.all():
            break
    return np.concatenate(layers)


@kernel
def _apart_from(x: Floats, layer: Ints, radius: float, left: Flags) -> Ints:
    """Strike from `left` the layer and its neighbours. Return the rows that remain."""
    columns, squares = columns_of(x), np.empty(len(x))
    for member in layer:
        squared_distances(columns, x[member], squares)
        for i in range(len(x)):
            left[i] &= squares[i] >= radius * radius
        left[member] = False
    return indices_of(left)


def balanced(x: Floats, f: Floats, keep: int) -> tuple[Ints, Floats]:
    """Cut the rows to `keep`, sparing the small fronts. Also return each one's boost in mating."""
    if len(x) <= keep:
        return np.arange(len(x)), np.ones(len(x))
    rank = front_ranks(f, len(f))
    sizes = np.bincount(rank)
    shortfall = np.maximum(math.ceil(keep / len(sizes)) - sizes[rank], 0)
    spared, pool = shortfall.nonzero()[0], (shortfall == 0).nonzero()[0]
    thinned = _thin_by_room(distance_matrix(x.take(pool, 0)), keep - len(spared))
    kept = np.concatenate((spared, pool[thinned]))
    return kept, 1.0 + shortfall[kept]


@kernel
def _thin_by_room(distances: Floats, keep: int) -> Ints:
    n = len(distances)
    near, held, vacant = table_of(distances, signed(2)), np.ones(n, np.bool_), np.full(n, np.inf)
    for _ in range(n - keep):
        update_rooms(near, held)
        victim = least_of(near.room, held, 1.0)
        held[victim] = False
        set_distances(near, victim, vacant)
    return indices_of(held)


@kernel
def harmonic_crowding(x: Floats) -> Floats:
    """Return what orders the rows as the harmonic mean of their distances to the others does.

    Each variable is scaled by its range. A row that is repeated gets 0.
    """
    distances, total = distance_matrix(columns_of(scaled_columns(x))), np.zeros(len(x))
    for j in range(len(x)):
        distances[j, j] = np.inf
        for i in range(len(x)):
            total[i] += 1 / distances[j, i]
    for i in range(len(x)):
        total[i] = 1 / total[i]
    return total
