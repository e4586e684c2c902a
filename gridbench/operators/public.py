"""The operators that a user's algorithm calls: they check their input, as kernels do not."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from gridbench.arrays import Floats, Ints, as_count, as_floats, as_indices, as_number, as_points
from gridbench.compiled.random import kernel_state_of
from gridbench.errors import InputError
from gridbench.operators.crowding import objective_crowding, thin_by_crowding
from gridbench.operators.dominance import first_front, front_ranks, merged_archive
from gridbench.operators.ranges import feasible_ranges
from gridbench.operators.selection import fill_by_fronts, ranked_tournament
from gridbench.operators.variation import (
    CLIPPED_SBX,
    Variation,
    differential_rows,
    mutate_rows,
    mutation_skip,
)
from gridbench.operators.weights import TCHEBYCHEFF, scalarised_rows
from gridbench.problems.base import MAX_OBJECTIVES, Problem
from gridbench.problems.sampling import simplex_lattice, unit_length
from gridbench.problems.variables import kind_codes


def _as_ranks(rank: ArrayLike | None, count: int) -> Ints:
    if rank is None:
        return np.zeros(count, np.int64)
    if np.shape(rank) != (count,):
        raise InputError(f"rank must hold {count} values, one per point")
    return np.unique(np.asarray(rank), return_inverse=True)[1].astype(np.int64)


def nondominated(f: ArrayLike) -> Ints:
    """The indices of the rows that no other row dominates.

    >>> nondominated([[0, 2], [1, 1], [2, 2]]).tolist()
    [0, 1]
    """
    return first_front(as_points(f, "f"))


def nondominated_ranks(f: ArrayLike) -> Ints:
    """Each row's front, 0 being the best.

    >>> nondominated_ranks([[0, 2], [1, 1], [2, 2]]).tolist()
    [0, 0, 1]
    """
    points = as_points(f, "f")
    return front_ranks(points, len(points))


def crowding_distance(f: ArrayLike, rank: ArrayLike | None = None) -> Floats:
    """NSGA-II's crowding distance, within each rank if `rank` is given.

    >>> crowding_distance([[0, 2], [1, 1], [2, 0]]).tolist()
    [inf, 2.0, inf]
    """
    points = as_points(f, "f")
    return objective_crowding(points, _as_ranks(rank, len(points)))


def ranges(f: ArrayLike) -> Floats:
    """Each objective's range over the feasible rows, to divide by: it is never 0.

    An objective that does not vary gives its own magnitude, or else 1. With no feasible row, all
    give 1.

    >>> ranges([[0, 10], [2, 40], [2.0**400, 2.0**400]]).tolist()
    [2.0, 30.0]
    """
    return feasible_ranges(as_points(f, "f"))


def tournament(
    merit: ArrayLike, count: int, rng: np.random.Generator, rank: ArrayLike | None = None
) -> Ints:
    """The winners of `count` binary tournaments: the lower rank wins, then the higher merit."""
    merits = as_floats(merit)
    if merits.ndim != 1 or not len(merits):
        raise InputError("merit must hold one value per solution")
    ranks = _as_ranks(rank, len(merits))
    return ranked_tournament(ranks, merits, as_count(count, "count", least=0), kernel_state_of(rng))


def survivors(f: ArrayLike, keep: int, choose: Callable[[Floats, int], Any]) -> Ints:
    """Whole fronts while they fit; `choose(front, places)` picks the rest. In list order.

    >>> survivors([[0, 2], [1, 1], [2, 2], [3, 1.5]], 3, lambda front, places: [1]).tolist()
    [0, 1, 3]
    """
    return fill_by_fronts(as_points(f, "f"), as_count(keep, "keep", least=0), _checking(choose))


def bounded_archive(
    f: ArrayLike, capacity: int, choose: Callable[[Floats, int], Any] | None = None
) -> Ints:
    """The indices of at most `capacity` distinct non-dominated rows. In list order.

    Of too many, `choose(front, capacity)` picks; by default the most crowded go, one at a time.

    >>> bounded_archive([[0, 4], [1, 3], [1, 3], [3, 3], [4, 0]], capacity=2).tolist()
    [0, 4]
    """
    points, capacity = as_points(f, "f"), as_count(capacity, "capacity", least=1)
    kept = merged_archive(points, 0)
    if len(kept) > capacity:
        kept = kept[(_checking(choose) if choose else thin_by_crowding)(points[kept], capacity)]
    return np.sort(kept)


def _checking(choose: Callable[[Floats, int], Any]) -> Callable[[Floats, int], Ints]:
    def checked(front: Floats, places: int) -> Ints:
        chosen = choose(front, places)
        with suppress(IndexError, TypeError, ValueError):  # Slices and negative indices serve too.
            chosen = chosen if chosen is None else np.arange(len(front))[chosen]
        picked = as_indices(chosen, len(front), "choose", least=0, distinct=True)
        if len(picked) != places:
            raise InputError(f"choose picked {len(picked)} solutions for {places} places")
        return picked

    return checked


def weight_vectors(objectives: int, count: int) -> Floats:
    """At most `count` evenly spread weights that each add up to 1: the largest lattice that fits.

    >>> weight_vectors(2, 3).tolist()
    [[0.0, 1.0], [0.5, 0.5], [1.0, 0.0]]
    """
    m = as_count(objectives, "objectives", least=2, most=MAX_OBJECTIVES)
    return simplex_lattice(m, as_count(count, "count", least=m, most=10**6), floor=0.0).copy()


def _rows(what: str, *tables: ArrayLike) -> list[Floats]:
    """The tables at one shape, a single row standing for as many as the others have."""
    rows = [as_points(np.atleast_2d(table), what) for table in tables]
    count, width = max(map(len, rows)), rows[0].shape[1]
    if any(len(one) not in (1, count) or one.shape[1] != width for one in rows):
        shapes = ", ".join(str(one.shape) for one in rows)
        raise InputError(f"{what} must be equally wide, with one row or equally many: {shapes}")
    return [one if len(one) == count else one.repeat(count, axis=0) for one in rows]


def _scalarised(f: ArrayLike, weights: ArrayLike, ideal: ArrayLike, penalty: float) -> Floats:
    f, weights, ideal = _rows("f, weights and ideal", f, weights, ideal)
    if weights.min() < 0 or not weights.any(axis=1).all():
        raise InputError("weights must not be negative, nor all 0")
    weights = np.maximum(weights, 1e-4) if penalty == TCHEBYCHEFF else unit_length(weights)
    return scalarised_rows(f - ideal, np.zeros(f.shape[1]), weights, penalty)


def tchebycheff(f: ArrayLike, weights: ArrayLike, ideal: ArrayLike) -> Floats:
    """For each row, the largest of weight x (f - ideal). A weight of 0 counts as 1e-4.

    >>> tchebycheff([2, 4], [[0.5, 0.5], [1, 0]], ideal=[0, 0]).tolist()
    [2.0, 2.0]
    """
    return _scalarised(f, weights, ideal, TCHEBYCHEFF)


def pbi(f: ArrayLike, weights: ArrayLike, ideal: ArrayLike, theta: float = 5) -> Floats:
    """For each row, the distance from the ideal along the weight, plus `theta` times that across.

    >>> pbi([2, 4], [1, 0], ideal=[0, 0]).tolist()
    [22.0]
    """
    return _scalarised(f, weights, ideal, as_number(theta, "theta", 0, np.inf))


def _variation(problem: Problem, x: Floats, probability: float, eta: float) -> Variation:
    if not isinstance(problem, Problem) or problem.permutation:
        raise InputError("this operator takes run.problem, which must not be a permutation")
    if x.shape[1] != problem.variables or not problem.within_bounds(x).all():
        raise InputError(f"solutions must have {problem.variables} variables, within the bounds")
    bounds, skip = np.array([problem.lower, problem.upper]), mutation_skip(probability)
    return Variation(bounds, kind_codes(problem.kinds), CLIPPED_SBX, 0.0, 0.0, eta, skip)


def differential_variation(
    base: ArrayLike,
    plus: ArrayLike,
    minus: ArrayLike,
    problem: Problem,
    rng: np.random.Generator,
    scale: float = 0.5,
    rate: float = 1,
) -> Floats:
    """Differential evolution: for each row, base + scale (plus - minus), clipped to the bounds.

    Each variable but one keeps the base's value with chance 1 - `rate`.
    """
    base, plus, minus = _rows("base, plus and minus", base, plus, minus)
    settings = as_number(scale, "scale", 0, 10), as_number(rate, "rate", 0, 1)
    variation = _variation(problem, base, 0, 0.0)
    return differential_rows(base, plus, minus, *settings, variation, kernel_state_of(rng))


def polynomial_mutation(
    x: ArrayLike,
    problem: Problem,
    rng: np.random.Generator,
    probability: float | None = None,
    eta: float = 20,
) -> Floats:
    """Mutated copies of the rows. The `probability` is per variable, by default 1 / variables."""
    rows = _rows("x", x)[0].copy()
    chance = (
        1 / rows.shape[1] if probability is None else as_number(probability, "probability", 0, 1)
    )
    variation = _variation(problem, rows, chance, as_number(eta, "eta", 0, np.inf))
    mutate_rows(rows, np.ones(len(rows), np.int64), variation, kernel_state_of(rng))
    return rows
