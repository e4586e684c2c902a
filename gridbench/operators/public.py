"""The operators that a user's algorithm calls: they check their input, as kernels do not."""

from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from gridbench.arrays import Floats, Ints, as_count, as_floats, as_number, as_points
from gridbench.compiled.random import kernel_state_of
from gridbench.errors import InputError
from gridbench.operators.checked_kernels import (
    are_weights,
    differential_if_valid,
    mutate_if_valid,
    scalarised_if_valid,
)
from gridbench.operators.checking import as_indices, as_table, check_tables, plain_indices
from gridbench.operators.crowding import objective_crowding, thin_by_crowding
from gridbench.operators.dominance import first_front, front_ranks, merged_archive
from gridbench.operators.ranges import feasible_ranges
from gridbench.operators.selection import fill_by_fronts, ranked_tournament
from gridbench.operators.variation import mutation_skip
from gridbench.operators.weights import TCHEBYCHEFF
from gridbench.problems.base import MAX_OBJECTIVES, Problem
from gridbench.problems.sampling import simplex_lattice, unit_length
from gridbench.problems.variables import kind_codes


def _as_ranks(rank: ArrayLike | None, count: int) -> Ints:
    if rank is None:
        return np.zeros(count, np.int64)
    if (plain := plain_indices(rank, count)) is not None and len(plain) == count:
        return plain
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
        picked = plain_indices(chosen, len(front), distinct=True)
        if picked is None:
            with suppress(IndexError, TypeError, ValueError):  # Slices and negative indices serve.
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


def tchebycheff(f: ArrayLike, weights: ArrayLike, ideal: ArrayLike) -> Floats:
    """For each row, the largest of weight x (f - ideal). A weight of 0 counts as 1e-4.

    >>> tchebycheff([2, 4], [[0.5, 0.5], [1, 0]], ideal=[0, 0]).tolist()
    [2.0, 2.0]
    """
    f, weights, ideal = as_table(f, "f"), as_table(weights, "weights"), as_table(ideal, "ideal")
    values = scalarised_if_valid(f, weights, ideal, TCHEBYCHEFF)
    return values if len(values) else _refuse_to_scalarise(f, weights, ideal)


def pbi(f: ArrayLike, weights: ArrayLike, ideal: ArrayLike, theta: float = 5) -> Floats:
    """For each row, the distance from the ideal along the weight, plus `theta` times that across.

    >>> pbi([2, 4], [1, 0], ideal=[0, 0]).tolist()
    [22.0]
    """
    penalty = as_number(theta, "theta", 0, np.inf)
    f, weights, ideal = as_table(f, "f"), as_table(weights, "weights"), as_table(ideal, "ideal")
    if are_weights(weights):
        values = scalarised_if_valid(f, unit_length(weights), ideal, penalty)
        if len(values):
            return values
    _refuse_to_scalarise(f, weights, ideal)


def _refuse_to_scalarise(*tables: Floats) -> NoReturn:
    check_tables("f, weights and ideal", *tables)
    raise InputError("weights must not be negative, nor all 0")


def _space_of(problem: Problem) -> tuple[Floats, Ints]:
    """The bounds and the kinds of the variables, as kernels take them."""
    space = _arrays_of(problem) if isinstance(problem, Problem) else None
    if space is None:
        raise InputError("this operator takes run.problem, which must not be a permutation")
    return space


@lru_cache(maxsize=4)
def _arrays_of(problem: Problem) -> tuple[Floats, Ints] | None:
    if problem.permutation:
        return None
    return np.array([problem.lower, problem.upper]), kind_codes(problem.kinds)


def _refuse_to_vary(problem: Problem, what: str, *tables: Floats) -> NoReturn:
    check_tables(what, *tables)
    raise InputError(f"solutions must have {problem.variables} variables, within the bounds")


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
    base, plus, minus = as_table(base, "base"), as_table(plus, "plus"), as_table(minus, "minus")
    scale, rate = as_number(scale, "scale", 0, 10), as_number(rate, "rate", 0, 1)
    (bounds, kinds), state = _space_of(problem), kernel_state_of(rng)
    children = differential_if_valid(base, plus, minus, scale, rate, bounds, kinds, state)
    if not len(children):
        _refuse_to_vary(problem, "base, plus and minus", base, plus, minus)
    return children


def polynomial_mutation(
    x: ArrayLike,
    problem: Problem,
    rng: np.random.Generator,
    probability: float | None = None,
    eta: float = 20,
) -> Floats:
    """Mutated copies of the rows. The `probability` is per variable, by default 1 / variables."""
    rows, (bounds, kinds) = as_table(x, "x").copy(), _space_of(problem)
    if probability is None:
        skip = mutation_skip(1 / bounds.shape[1])
    else:
        skip = mutation_skip(as_number(probability, "probability", 0, 1))
    eta = as_number(eta, "eta", 0, np.inf)
    if not mutate_if_valid(rows, eta, skip, bounds, kinds, kernel_state_of(rng)):
        _refuse_to_vary(problem, "x", rows)
    return rows
