"""VaEA."""

import numpy as np

from gridbench.arrays import Flags, Floats, Ints
from gridbench.compiled.kernel import kernel, step
from gridbench.compiled.maths import cospi
from gridbench.compiled.rows import columns_of, scaled_columns, squared_distances
from gridbench.operators.angles import directions
from gridbench.operators.dominance import split_fronts
from gridbench.operators.nearest import least_of
from gridbench.operators.population import Population
from gridbench.search.genetic import Genetic
from gridbench.search.run import Run


class Vaea(Genetic):
    """Vector angle-based evolutionary algorithm, for many objectives.

    Xiang, Zhou, Li and Chen, IEEE TEVC 21(1), 2017.

    It needs no reference vectors, so any population size will do. As in PlatEMO, objectives are
    scaled by their ranges over the fronts that are needed, and a member that loses its place to a
    better converged neighbour becomes a candidate again, even if it is from an earlier front. Ties
    go to the first, and an objective with no range counts as 0.
    """

    def survive(self, merged: Population, run: Run) -> Ints:
        return select(merged.f, self.population)


def select(f: Floats, keep: int) -> Ints:
    """Keep whole fronts while they fit, and fill the other places by angle."""
    fitting, last_front = split_fronts(f, keep)
    if not len(last_front):
        return fitting
    rows = np.concatenate((fitting, last_front))
    y = columns_of(scaled_columns(f.take(rows, 0)))
    unit, sums = directions(y), y.sum(axis=1)
    start = np.arange(len(fitting))
    if not len(fitting):  # Start from the nearest to each axis, and from the best converged.
        best = [*unit.argmax(axis=0), *sums.argsort(kind="stable")[: f.shape[1]]]
        start = np.array(list(dict.fromkeys(best))[:keep])
    close = 2 - 2 * cospi(0.5 / (keep + 1))  # The angle pi / (2 (N + 1)), as a squared chord.
    return rows[~_left_out(unit, sums, start, keep, close)]


@kernel
def _left_out(unit: Floats, sums: Floats, start: Ints, keep: int, close: float) -> Flags:
    """Grow the choice `start` to `keep`, and flag the rest. Squared chords stand in for angles."""
    columns, n, chords = columns_of(unit), len(unit), np.empty(len(unit))
    waiting, nearest, gap = np.ones(n, np.bool_), np.zeros(n, np.int64), np.full(n, np.inf)
    for place in range(keep):
        new = start[place] if place < len(start) else least_of(gap, waiting, -1.0)
        squared_distances(columns, unit[new], chords)
        _choose(new, chords, waiting, nearest, gap)  # Maximum vector angle first.
        if place < len(start):
            continue
        rival = least_of(gap, waiting, 1.0)
        member = nearest[rival]
        if gap[rival] < close and sums[rival] < sums[member]:  # Worse elimination.
            waiting[member] = True
            squared_distances(columns, unit[rival], chords)
            _choose(rival, chords, waiting, nearest, gap)
            for i in range(n):
                if waiting[i] and (nearest[i] == member or i == member):
                    squared_distances(columns, unit[i], chords)
                    gap[i] = np.inf
                    for j in range(n):
                        if chords[j] < gap[i] and not waiting[j]:
                            nearest[i], gap[i] = j, chords[j]
    return waiting


@step
def _choose(new: int, chords: Floats, waiting: Flags, nearest: Ints, gap: Floats) -> None:
    """Choose `new`, and update each candidate's nearest chosen member and its gap to it."""
    waiting[new] = False
    for i in range(len(gap)):
        nearer = (chords[i] < gap[i]) | ((chords[i] == gap[i]) & (new < nearest[i]))
        nearest[i], gap[i] = new if nearer else nearest[i], chords[i] if nearer else gap[i]
