"""Selection by region, as PESA-II and MOPSO do it, on a grid that spans the set exactly."""

import numpy as np

from gridbench.arrays import Floats, Ints, RngState
from gridbench.compiled.kernel import kernel
from gridbench.compiled.random import below, uniform
from gridbench.compiled.rows import indices_of
from gridbench.grid.coordinates import cell_labels, cell_members, tight_cells
from gridbench.operators.dominance import count_of, nth_of


@kernel
def _regions(f: Floats, div: int) -> tuple[Ints, Ints, Ints]:
    return cell_members(cell_labels(tight_cells(f, div)))


@kernel
def region_tournament(f: Floats, div: int, draws: int, rng: RngState) -> Ints:
    """Draw parents: each time the emptier of two occupied cells, then a random member of it."""
    members, start, count = _regions(f, div)
    chosen = np.empty(draws, np.int64)
    for i in range(draws):
        a, b = below(len(count), rng), below(len(count), rng)
        cell = b if count[b] < count[a] else a
        chosen[i] = members[start[cell] + below(count[cell], rng)]
    return chosen


@kernel
def region_roulette(f: Floats, div: int, draws: int, rng: RngState) -> Ints:
    """Each draw takes an occupied cell with weight 1 / count, then a random member of it."""
    members, start, count = _regions(f, div)
    wheel, total = np.empty(len(count)), 0.0
    for cell in range(len(count)):
        total += 1 / count[cell]
        wheel[cell] = total
    chosen = np.empty(draws, np.int64)
    for i in range(draws):
        spin, cell = uniform(rng) * total, 0
        for passed in range(len(wheel) - 1):
            cell += wheel[passed] <= spin
        chosen[i] = members[start[cell] + below(count[cell], rng)]
    return chosen


@kernel
def thin_fullest_regions(f: Floats, keep: int, div: int, rng: RngState) -> Ints:
    """Grid once, then delete a random member of a random fullest cell until `keep` remain."""
    members, start, count = _regions(f, div)
    alive = np.empty(len(f), np.bool_)
    for i in range(len(f)):
        alive[i] = True
    fullest, ties = len(f) + 1, 0
    for _ in range(len(f) - keep):
        if not ties:
            fullest = 0
            for cell in range(len(count)):
                fullest = max(fullest, count[cell])
            ties = count_of(count, fullest)
        cell = nth_of(count, fullest, below(ties, rng))
        place = start[cell] + below(fullest, rng)
        alive[members[place]] = False
        members[place] = members[start[cell] + fullest - 1]
        count[cell] -= 1
        ties -= 1
    return indices_of(alive)
