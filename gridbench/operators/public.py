"""The operators that a user's algorithm calls: they check their input, as kernels do not."""

import numpy as np
from numpy.typing import ArrayLike

from gridbench.arrays import Floats, Ints, as_count, as_floats, as_points
from gridbench.compiled.random import Random
from gridbench.errors import InputError
from gridbench.operators.crowding import objective_crowding
from gridbench.operators.dominance import first_front, front_ranks
from gridbench.operators.selection import ranked_tournament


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


def tournament(merit: ArrayLike, count: int, rng: Random, rank: ArrayLike | None = None) -> Ints:
    """The winners of `count` binary tournaments: the lower rank wins, then the higher merit."""
    merits = as_floats(merit)
    if merits.ndim != 1 or not len(merits):
        raise InputError("merit must hold one value per solution")
    ranks = _as_ranks(rank, len(merits))
    return ranked_tournament(ranks, merits, as_count(count, "count", least=0), rng.words)
