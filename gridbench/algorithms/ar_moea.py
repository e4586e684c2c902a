"""AR-MOEA."""

from dataclasses import dataclass

import numpy as np

from gridbench.arrays import Flags, Floats, Ints
from gridbench.compiled.kernel import kernel, step
from gridbench.compiled.rows import columns_of, indices_of, lower_to, lowest, squared_distances
from gridbench.compiled.sorting import argmin
from gridbench.operators.angles import add_widest_angles, directions
from gridbench.operators.dominance import merged_archive
from gridbench.operators.population import Population
from gridbench.operators.ranges import feasible_ranges
from gridbench.operators.selection import fill_by_fronts, merit_tournament
from gridbench.problems.base import Problem
from gridbench.problems.sampling import simplex_lattice
from gridbench.search.genetic import Genetic
from gridbench.search.normalizing import Normalizing
from gridbench.search.run import Run, once_per_run


@dataclass
class Reference:
    """The reference points, and what they are adapted from."""

    lattice: Floats
    archive: Floats
    """Distinct non-dominated objective vectors."""
    ideal: Floats
    units: Floats
    points: Floats

    def translated(self, f: Floats) -> Floats:
        y: Floats = ((f - self.ideal) / self.units).clip(1e-6, 1e100)
        return y

    def adapt(self, population: Floats, children: Floats, normalize: bool) -> None:
        """Offer the children to the archive, and fit the points to it."""
        found = np.concatenate((self.archive, children))
        self.archive = found.take(merged_archive(found, len(self.archive)), 0)
        lower_to(self.ideal, children)
        ranges = feasible_ranges(np.vstack((population, self.ideal)))
        if normalize:
            self.units = ranges
        if len(self.archive) < 2:
            self.points = self.lattice
            return
        vectors = (self.lattice * (ranges / self.units)).clip(1e-6, 1e100)
        kept, self.points = adapted(self.translated(self.archive), vectors)
        self.archive = self.archive.take(kept, 0)


class ArMoea(Normalizing, Genetic):
    """Indicator-based selection with adaptive reference points, for fronts of any shape.

    Tian, Cheng, Zhang, Cheng and Jin, IEEE TEVC 22(4), 2018.

    A member's fitness is the IGD-NS of the others. The reference points start as the largest
    lattice that fits into the population, which keeps its own size. As in PlatEMO, the archive
    holds up to three times as many points as the lattice, no value lies nearer to the ideal than
    1e-6, and the points are moved only once before a front is cut. An objective with no range
    counts by its size, and ties go to the first.
    """

    bytes_per_pair = 8

    def check(self, problem: Problem) -> None:
        self.require_population(problem.objectives, "one reference point per objective")

    def mate(self, population: Population, run: Run) -> Ints:
        reference = self._reference_for(run, population.f)
        distances = distances_to(reference.translated(population.f), reference.points)
        return merit_tournament(
            thin(distances, len(population))[1], self.population, run._rng_state
        )

    def survive(self, merged: Population, run: Run) -> Ints:
        reference = self._reference_for(run, merged.f)
        reference.adapt(merged.f[: self.population], merged.f[self.population :], self.normalize)

        def choose(front: Floats, places: int) -> Ints:
            return thin(distances_to(reference.translated(front), reference.points), places)[0]

        return fill_by_fronts(merged.f, self.population, choose)

    @once_per_run
    def _reference_for(self, run: Run, first: Floats) -> Reference:
        lattice = simplex_lattice(first.shape[1], self.population)
        reference = Reference(lattice, first[:0], lowest(first), np.ones(first.shape[1]), lattice)
        reference.adapt(first, first, self.normalize)
        return reference


def adapted(archive: Floats, vectors: Floats) -> tuple[Ints, Floats]:
    """Return the rows that stay in the archive, and the new reference points."""
    distances = distances_to(archive, vectors)
    contributing = np.bincount(distances.argmin(axis=1)).nonzero()[0]
    valid = np.bincount(distances[:, contributing].argmin(axis=0)).nonzero()[0]
    kept = np.sort(add_widest_angles(archive, contributing, 3 * len(vectors)))
    points = np.concatenate((vectors.take(valid, 0), archive.take(kept, 0)))
    return kept, points.take(add_widest_angles(points, np.arange(len(valid)), len(vectors)), 0)


@kernel
def distances_to(y: Floats, points: Floats) -> Floats:
    """Measure from each reference point (a row) to each member (a column).

    A point first slides along its line, to the projection of the member nearest to that line.
    """
    columns, unit = columns_of(y), directions(points)
    distances, along = np.empty((len(points), len(y))), np.empty(len(y))
    for r in range(len(points)):
        row, point = distances[r], unit[r]
        for i in range(len(y)):
            along[i] = row[i] = 0.0
        for k in range(len(point)):
            for i in range(len(y)):
                along[i] += point[k] * columns[k, i]
        for k in range(len(point)):
            for i in range(len(y)):
                row[i] += (columns[k, i] - along[i] * point[k]) ** 2
        length = along[argmin(row)]
        for k in range(len(point)):
            point[k] *= length
        squared_distances(columns, point, row)
        for i in range(len(y)):
            row[i] = np.sqrt(row[i])
    return distances


@kernel
def thin(distances: Floats, keep: int) -> tuple[Ints, Floats]:
    """Delete the member of least fitness until `keep` are left. Return them, and the last fitness.

    The fitness is what IGD-NS would rise by without the member. Each reference point's two nearest
    members are kept up to date, and nothing else is needed to find it.
    """
    points, n = distances.shape
    alive, own, fitness = np.ones(n, np.bool_), np.full(n, np.inf), np.empty(n)
    nearest, links = np.empty((points, 2), np.int64), np.empty(n + points, np.int64)
    for r in range(points):
        _find_two_nearest(distances[r], alive, nearest[r])
        for i in range(n):
            own[i] = min(own[i], distances[r, i])
    for left in range(n, keep - 1, -1):
        _measure(distances, nearest, own, fitness, links[:n], links[n:])
        if left > keep:
            victim = argmin(fitness)
            alive[victim], own[victim] = False, -np.inf  # Its fitness is infinite from now on.
            for r in range(points):
                if nearest[r, 0] == victim or nearest[r, 1] == victim:
                    _find_two_nearest(distances[r], alive, nearest[r])
    return indices_of(alive), fitness


@step
def _find_two_nearest(row: Floats, alive: Flags, found: Ints) -> None:
    first, second, least, next_least = 0, 0, np.inf, np.inf
    for i in range(len(row)):
        if row[i] < next_least and alive[i]:
            if row[i] < least:
                first, second, least, next_least = i, first, row[i], least
            else:
                second, next_least = i, row[i]
    found[0], found[1] = first, second if next_least < np.inf else first


@step
def _measure(
    distances: Floats, nearest: Ints, own: Floats, fitness: Floats, latest: Ints, earlier: Ints
) -> None:
    """Fill `fitness`. `own` holds each member's distance to its nearest reference point."""
    for i in range(len(own)):
        fitness[i], latest[i] = -own[i], -1
    for r in range(len(nearest)):  # Chain the points that each contributing member is nearest to.
        member = nearest[r, 0]
        fitness[member], earlier[r], latest[member] = 0.0, latest[member], r
    for r in range(len(nearest)):
        member, heir = nearest[r, 0], nearest[r, 1]
        fitness[member] += distances[r, heir] - distances[r, member]
        if latest[heir] < 0:  # The heir would begin to contribute, which is counted only once.
            other = earlier[r]
            while other >= 0 and nearest[other, 1] != heir:
                other = earlier[other]
            if other < 0:
                fitness[member] -= own[heir]
