"""AGE-MOEA."""

import numpy as np

from gridbench.algorithms.nsga2 import Nsga2, Selection, crowded_selection
from gridbench.arrays import Floats, Ints
from gridbench.compiled.kernel import kernel, step
from gridbench.compiled.maths import log, power
from gridbench.compiled.rows import columns_of
from gridbench.compiled.sorting import argmin
from gridbench.operators.dominance import front_ranks
from gridbench.operators.hyperplane import intercepts, reach
from gridbench.operators.niches import translated
from gridbench.operators.population import Population
from gridbench.search.normalizing import Normalizing
from gridbench.search.run import Run


class AgeMoea(Normalizing, Nsga2):
    """Adaptive geometry estimation: NSGA-II with distances that suit the front's curvature.

    Panichella, GECCO 2019.

    As in pymoo, no point is the extreme of two axes, and the exponent p of the distances is at
    most 20, and 1 if its estimate fails or is 0.1 or less. With no valid plane through the
    extremes, the first front's ranges are the scale. Later fronts get the first one's shift and
    scale, where pymoo and PlatEMO subtract the unscaled ideal from scaled values. Extremes are
    sought in the objectives' own units, as in the paper; `normalize` seeks them in the first
    front's ranges.
    """

    def select(self, merged: Population, run: Run) -> Selection:
        rank = front_ranks(merged.f, self.population)
        scores = survival_scores(merged.f, rank, self.population, self.normalize)
        return crowded_selection(rank, scores, self.population)


def survival_scores(f: Floats, rank: Ints, keep: int, normalize: bool) -> Floats:
    """Score each point; larger is better within a front. Of the first, only `keep` are scored."""
    first, ones = (rank == 0).nonzero()[0], np.ones(f.shape[1])
    ideal = f.take(first, 0).min(axis=0)
    y = translated(f, ideal, ones)
    scale, corners = reach(y, rank, ones), first[:0]
    if len(first) >= len(ones):
        corners = _corners(translated(f.take(first, 0), ideal, scale if normalize else ones))
        scale = intercepts(y.take(first[corners], 0), scale)
    y = translated(f, ideal, scale)
    front = y.take(first, 0)
    p = _curvature(front, corners)
    scores = _proximities(y, p)
    scores[first] = _spread(front, corners, scores[first], p, keep) if len(corners) else 0.0
    return scores


@kernel
def _corners(y: Floats) -> Ints:
    """Find for each axis the nearest point that is not yet taken."""
    n, m = y.shape
    corners, offsets = np.empty(m, np.int64), np.empty(n)
    for axis in range(m):
        for i in range(n):
            offset = 0.0
            for k in range(m):
                offset += y[i, k] ** 2 if k != axis else 0.0
            offsets[i] = offset if offset < 1e300 else 1e300
        for earlier in range(axis):
            offsets[corners[earlier]] = np.inf
        corners[axis] = argmin(offsets)
    return corners


@kernel
def _curvature(y: Floats, corners: Ints) -> float:
    """The p for which the point nearest to the diagonal has a p-norm of about 1."""
    n, m = y.shape
    means, offsets = np.zeros(n), np.zeros(n)
    for i in range(n):
        for k in range(m):
            means[i] += y[i, k] / m
        for k in range(m):
            offsets[i] += (y[i, k] - means[i]) ** 2
    for corner in corners:
        offsets[corner] = np.inf
    p = -log(float(m)) / log(means[argmin(offsets)])
    return float(min(p, 20.0)) if n > m and p > 0.1 else 1.0


@step
def _norms(gaps: Floats, count: int, m: int, p: float) -> None:
    """Turn the first `count` runs of m values into their p-norms, at the start of `gaps`."""
    for g in range(count * m):
        gaps[g] = power(abs(gaps[g]), p)
    for i in range(count):
        total = 0.0
        for k in range(m):
            total += gaps[i * m + k]
        gaps[i] = total
    for i in range(count):
        gaps[i] = power(gaps[i], 1.0 / p)


@kernel
def _proximities(y: Floats, p: float) -> Floats:
    n, m = y.shape
    norms = np.empty(n * m)
    for i in range(n):
        for k in range(m):
            norms[i * m + k] = y[i, k]
    _norms(norms, n, m, p)
    for i in range(n):
        norms[i] = 1.0 / max(norms[i], 1e-100) if norms[i] < np.inf else 0.0
    return norms[:n]


@step
def _bound_distances(columns: Floats, point: Floats, p: float, sums: Floats, out: Floats) -> None:
    """Bound each p-distance from `point` from below, by the 1- and 2-norms: they need no power."""
    m = float(len(point))
    of_sum, of_root = power(m, min(1.0 / p - 1.0, 0.0)), power(m, min(1.0 / p - 0.5, 0.0))
    for i in range(len(out)):
        sums[i] = out[i] = 0.0
    for k in range(len(point)):
        own = point[k]
        for i in range(len(out)):
            sums[i] += abs(columns[k, i] - own)
            out[i] += (columns[k, i] - own) ** 2
    for i in range(len(out)):
        out[i] = 0.999999 * max(of_sum * sums[i], of_root * np.sqrt(out[i]))


@kernel
def _spread(y: Floats, corners: Ints, proximity: Floats, p: float, keep: int) -> Floats:
    """After the corners, choose time after time the point that scores most, and fix its score.

    That is its proximity times the sum of its distances to the two nearest chosen points.
    """
    columns, (n, m) = columns_of(y), y.shape
    scores, loss, nearest, second = np.empty(n), np.zeros(n), np.empty(n), np.empty(n)
    gaps, bounds, close = np.empty(n * m), np.empty(n), np.empty(n, np.int64)
    for i in range(n):
        scores[i], nearest[i], second[i] = -1.0, 1e200, 1e200
    for turn in range(min(max(keep, m), n)):
        chosen = corners[turn] if turn < m else argmin(loss)
        scores[chosen] = np.inf if turn < m else -loss[chosen]
        loss[chosen], second[chosen] = np.inf, -1.0
        _bound_distances(columns, y[chosen], p, gaps, bounds)
        count = 0
        for i in range(n):
            close[count] = i
            count += bounds[i] < second[i]
        for place in range(count):
            for k in range(m):
                gaps[place * m + k] = y[close[place], k] - y[chosen, k]
        _norms(gaps, count, m, p)
        for place in range(count):
            i, distance = close[place], gaps[place]
            second[i] = min(second[i], max(nearest[i], distance))
            nearest[i] = min(nearest[i], distance)
            loss[i] = -(nearest[i] + second[i]) * proximity[i]
    return scores
