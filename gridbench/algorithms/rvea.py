"""RVEA."""

import numpy as np
from pydantic import Field

from gridbench.arrays import Floats, Ints, as_floats
from gridbench.compiled.kernel import kernel
from gridbench.compiled.maths import arctan, power
from gridbench.compiled.rows import columns_of, lower_to, lowest, squared_distances
from gridbench.compiled.sorting import extremes
from gridbench.operators.niches import attach, translated
from gridbench.operators.population import Population
from gridbench.operators.ranges import feasible_ranges
from gridbench.problems.base import Problem
from gridbench.problems.constraints import violations
from gridbench.problems.sampling import unit_length
from gridbench.search.genetic import Genetic
from gridbench.search.lattice import OnLattice
from gridbench.search.run import Run, once_per_run


class ReferenceVectors:
    """The unit vectors that guide a run, as last adapted to the objectives' ranges."""

    def __init__(self, weights: Floats, normalize: bool, first: Floats) -> None:
        self.weights, self.normalize = weights, normalize
        self.stage = 0
        """How many periods of the run had passed at the last adaptation."""
        self.infeasible = self.infeasible_kept = first[:0]
        """The true objectives of this generation's infeasible candidates, and survivors."""
        self._fit(feasible_ranges(first) if normalize else np.ones(first.shape[1]))

    def translate(self, f: Floats) -> Floats:
        """Measure from the best value of each objective among all the candidates."""
        origin = lowest(f)
        lower_to(origin, self.infeasible)
        return translated(f, origin, self.units)

    def adapt(self, survivors: Floats, stage: int) -> None:
        if stage > self.stage:
            self.stage = stage
            self._fit(feasible_ranges(np.concatenate((survivors, self.infeasible_kept))))

    def _fit(self, ranges: Floats) -> None:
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

    With constraints, a vector whose members are all infeasible keeps the least violating, as in
    the paper's constrained form. Those members mate and count in the ranges, as in PlatEMO.
    """

    crossover_eta: float = Field(30, ge=0, description="Distribution index of SBX.")
    alpha: float = Field(2, ge=0, description="How late the penalty on angles grows.")
    adaptation: float = Field(
        0.1, ge=1e-9, le=1, description="Share of the run between adaptations, the paper's fr."
    )

    def survive(self, merged: Population, run: Run) -> Ints:
        f, progress = merged.f, run.evaluations / run.budget
        guide = self._reference_vectors_for(run, f)
        y, alpha = guide.translate(f), float(self.alpha)
        kept = least_penalised(y, guide.vectors, guide.gamma, progress, alpha)  # Algorithm 2
        guide.adapt(f.take(kept, 0), self._stage_of(run))  # Algorithm 3
        return kept

    def _stage_of(self, run: Run) -> int:
        return int(run.evaluations / run.budget / self.adaptation)

    @once_per_run
    def _reference_vectors_for(self, run: Run, first: Floats) -> ReferenceVectors:
        return ReferenceVectors(self.weights(run.problem, floor=0.0), self.normalize, first)

    # The constrained form. It lies around `mate` and `survive`, so that a subclass's own steps see
    # only feasible solutions, as they do on any other host.

    def _keeps_infeasible(self, problem: Problem) -> bool:
        return self.sees_infeasible or problem.constraints > 0

    def _corrections(self, problem: Problem) -> int:
        return super()._corrections(problem) + (problem.constraints > 0)

    def _parents_in(self, population: Population, run: Run) -> Ints:
        """Draw parents from everyone, and let `mate` choose anew those that are feasible."""
        if not run.problem.constraints or self.sees_infeasible:
            return super()._parents_in(population, run)
        feasible = population.feasible
        if not feasible.any():
            return run.rng.integers(len(population), size=self.size(run.problem))
        chosen = feasible.nonzero()[0][super()._parents_in(population[feasible], run)]
        drawn = run.rng.integers(len(population), size=len(chosen))
        return np.where(feasible[drawn], chosen, drawn)

    def _survivors(self, merged: Population, run: Run) -> Population:
        if not run.problem.constraints or self.sees_infeasible:
            return super()._survivors(merged, run)
        feasible, violators = merged[merged.feasible], merged[~merged.feasible]
        true_f, g = map(as_floats, run.outputs(violators))
        violation, size = violations(true_f, g), self.size(run.problem)
        valid = (violation < np.inf).nonzero()[0]
        if not len(feasible) + len(valid):  # Every evaluation so far has failed.
            return merged[:size]
        f = np.concatenate((feasible.f, true_f[valid]))
        guide = self._reference_vectors_for(run, f)
        guide.infeasible = f[len(feasible) :]
        kept = valid[least_violating(guide.translate(f), guide.vectors, violation[valid])]
        guide.infeasible_kept = true_f[kept]
        if len(feasible):
            feasible = super()._survivors(feasible, run)
        else:
            guide.adapt(feasible.f, self._stage_of(run))
        return feasible + violators[kept[: size - len(feasible)]]


@kernel
def least_violating(y: Floats, vectors: Floats, violation: Floats) -> Ints:
    """For each vector whose members are all infeasible, the first with the least violation.

    The last rows of `y` are the infeasible ones, and the result counts from the first of those.
    """
    niche, first = attach(y, vectors)[0], len(y) - len(violation)
    best, least = np.zeros(len(vectors), np.int64), np.full(len(vectors), np.inf)
    for i in range(len(y)):
        own = violation[i - first] if i >= first else 0.0
        if own < least[niche[i]]:
            best[niche[i]], least[niche[i]] = i - first, own
    count = 0
    for j in range(len(best)):
        best[count] = best[j]
        count += 0.0 < least[j] < np.inf
    return best[:count]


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
