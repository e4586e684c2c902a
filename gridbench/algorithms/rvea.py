"""RVEA."""

from dataclasses import dataclass

import numpy as np
from pydantic import Field

from gridbench.arrays import Floats, Ints
from gridbench.compiled.kernel import kernel
from gridbench.compiled.maths import arctan, power
from gridbench.compiled.rows import columns_of, squared_distances
from gridbench.compiled.sorting import extremes
from gridbench.operators.niches import attach, translated
from gridbench.operators.population import Population
from gridbench.operators.ranges import feasible_ranges
from gridbench.problems.sampling import unit_length
from gridbench.search.genetic import Genetic
from gridbench.search.lattice import OnLattice
from gridbench.search.run import Run, once_per_run


@dataclass
class ReferenceVectors:
    """The unit vectors that guide a run, as last adapted to the objectives' ranges."""

    weights: Floats
    normalize: bool
    stage: int = 0
    """How many periods of adaptation had passed at that time."""

    def adapt(self, ranges: Floats) -> None:
        ones = np.ones(len(ranges))
        stretch = ones if self.normalize else np.maximum(ranges / ranges.max(), 1e-100)
        self.units = ranges if self.normalize else ones
        self.vectors = unit_length(self.weights * stretch)
        self.gamma = nearest_angles(self.vectors)


class Rvea(OnLattice, Genetic):
    """Reference vector guided evolutionary algorithm, for many objectives.

    Cheng, Jin, Olhofer and Sendhoff, IEEE TEVC 20(5), 2016, Algorithms 1 to 3.

    A vector with no member keeps nobody, so the result may be smaller than the population, and
    it may hold dominated points. As in PlatEMO, progress is the share of the budget that is spent,
    and the vectors are first adapted after one period. The paper stretches the vectors to the
    survivors' ranges; `normalize` divides the objectives by those ranges instead, from the start.
    """

    display_name = "RVEA"

    crossover_eta: float = Field(30, ge=0, description="Distribution index of SBX.")
    alpha: float = Field(2, ge=0, description="How late the penalty on angles grows.")
    adaptation: float = Field(
        0.1, ge=1e-9, le=1, description="Share of the run between adaptations, the paper's fr."
    )

    def survive(self, merged: Population, run: Run) -> Ints:
        f, progress = merged.f, run.evaluations / run.budget
        guide = self._reference_vectors(run, f)
        y = translated(f, f.min(axis=0), guide.units)
        alpha = float(self.alpha)
        kept = least_penalised(y, guide.vectors, guide.gamma, progress, alpha)  # Algorithm 2
        if (stage := int(progress / self.adaptation)) > guide.stage:
            guide.adapt(feasible_ranges(f[kept]))  # Algorithm 3
            guide.stage = stage
        return kept

    @once_per_run
    def _reference_vectors(self, run: Run, first: Floats) -> ReferenceVectors:
        guide = ReferenceVectors(self.weights(run.problem, floor=0.0), self.normalize)
        guide.adapt(feasible_ranges(first) if self.normalize else np.ones(first.shape[1]))
        return guide


@kernel
def nearest_angles(vectors: Floats) -> Floats:
    columns, n = columns_of(vectors), len(vectors)
    angles, chords = np.empty(n), np.empty(n)
    for j in range(n):
        squared_distances(columns, vectors[j], chords)
        chords[j] = np.inf
        squared = extremes(chords)[0]
        angles[j] = max(2.0 * arctan(np.sqrt(squared / (4.0 - squared))), 1e-12)
    return angles


@kernel
def least_penalised(
    y: Floats, vectors: Floats, gaps: Floats, progress: float, alpha: float
) -> Ints:
    """For each vector that has members, the first with the least angle-penalised distance."""
    niche, along, across = attach(y, vectors)
    weight = y.shape[1] * power(progress, alpha)
    best, least = np.zeros(len(vectors), np.int64), np.empty(len(vectors))
    for i in range(len(y)):
        j, angle = niche[i], arctan(across[i] / along[i]) if along[i] > 0.0 else 0.0
        value = (1.0 + weight * angle / gaps[j]) * np.sqrt(along[i] ** 2 + across[i] ** 2)
        if not best[j] or value < least[j]:
            best[j], least[j] = i + 1, value
    count = 0
    for j in range(len(best)):
        if best[j]:
            best[count] = best[j] - 1
            count += 1
    return best[:count]
