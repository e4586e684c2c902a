"""C-TAEA."""

from collections.abc import Iterator
from typing import Literal

import numpy as np
from pydantic import Field

from gridbench.arrays import Floats, Ints, RngState
from gridbench.compiled.kernel import kernel, signed
from gridbench.compiled.random import below
from gridbench.compiled.rows import indices_of, lower_to, lowest
from gridbench.operators.crowding import in_rank_order
from gridbench.operators.dominance import count_of, first_front, front_ranks, nth_of
from gridbench.operators.niches import attach
from gridbench.operators.population import Population
from gridbench.operators.weights import TCHEBYCHEFF, scalarised_rows
from gridbench.problems.sampling import unit_length
from gridbench.search.genetic import Genetic
from gridbench.search.lattice import OnLattice
from gridbench.search.revealed import Revealed, reveal
from gridbench.search.run import Run


class Ctaea(OnLattice, Genetic):
    """Two archives for constraints: one converges, and one explores where the first is absent.

    Li, Chen, Fu and Yao, IEEE TEVC 23(2), 2019.

    The first archive is the result. The population shrinks to a lattice size, and a zero weight
    counts as 1e-6. As in pymoo, regions are found from the best value ever seen of each objective,
    in raw units; `normalize` divides by the present ranges, as the paper does. As in the paper's
    pseudocode, and not its text, a region's allowance starts afresh in each round of filling the
    second archive. Repeated solutions are a closest pair, which PlatEMO overlooks.
    """

    crossover_eta: float = Field(30, ge=0, description="Distribution index of SBX.")
    mating: Literal["platemo", "paper"] = Field(
        "platemo",
        description="The chance that the second parent is from the first archive. `platemo`: that "
        "archive's own non-dominated share. `paper`, as in pymoo: its non-dominated members' share "
        "of both archives, which is 0 once the second has passed through a constraint.",
    )

    def held(self) -> int:
        return 3 * self.population

    def search(self, run: Run) -> Iterator[Population]:
        weights = self.weights(run.problem, floor=1e-6)
        size, vectors = len(weights), unit_length(weights)
        first = reveal(run.sample(size), run)
        archives, ideal = first + first, lowest(first.f)  # CA, and then DA.
        while True:
            yield archives.population[np.arange(size)]
            parents = restricted_mating(archives, self.mating == "paper", run.rng)
            x = self.vary(archives.population.x, parents, run)
            children = reveal(run.evaluate(x[::2].copy()), run)
            lower_to(ideal, children.f)
            merged = archives + children
            y = self.scaled(merged.f - ideal, over=merged.f)
            region = attach(y, vectors)[0]
            value = scalarised_rows(y, 0 * ideal, 1 / weights.take(region, 0), TCHEBYCHEFF)
            rows = np.concatenate((np.arange(size), np.arange(2 * size, len(merged))))
            own = y.take(rows, 0), merged.violation[rows], region[rows], value[rows]
            converging = rows[convergence_archive(*own, size, run._rng_state)]
            counts = np.bincount(region[converging], minlength=size)
            diverse = size + diversity_archive(y[size:], region[size:], value[size:], counts)
            archives = merged[np.concatenate((converging, diverse))]


def restricted_mating(archives: Revealed, as_printed: bool, rng: np.random.Generator) -> Ints:
    """Pick a pair of parents for each child, from CA and DA joined."""
    size, best = len(archives) // 2, front_ranks(archives.f, 1) == 0
    share_of_ca, share_of_da = best[:size].sum() / len(best), best[size:].sum() / len(best)
    chance = share_of_ca if as_printed else len(first_front(archives.f[:size])) / size
    from_da = rng.random(2 * size) >= chance
    from_da[::2] = share_of_ca <= share_of_da
    a, b = rng.integers(size, size=(2, 2 * size)) + size * from_da
    # With their stand-ins, the feasible dominate the others. The first draw wins all else.
    seen = archives.population.f
    f_a, f_b = seen.take(a, 0), seen.take(b, 0)
    b_wins = (archives.violation[b] == 0) & (f_b <= f_a).all(axis=1) & (f_b < f_a).any(axis=1)
    winners: Ints = np.where(b_wins, b, a)
    return winners


def convergence_archive(
    y: Floats, violation: Floats, region: Ints, value: Floats, size: int, rng: RngState
) -> Ints:
    """Keep the best feasible rows, or all of those and the best others."""
    feasible = np.flatnonzero(violation == 0)
    if len(feasible) < size:
        others, places = violation.nonzero()[0], size - len(feasible)
        trade_off = np.column_stack((violation[others], value[others])).clip(max=1e300)
        best = in_rank_order(front_ranks(trade_off, places), -violation[others])[:places]
        return np.concatenate((feasible, others[best]))
    rank = front_ranks(y.take(feasible, 0), size)
    rows = feasible[rank <= np.sort(rank)[size - 1]]
    kept: Ints = rows[_thin_regions(y.take(rows, 0), region[rows], value[rows], size, rng)]
    return kept


@kernel
def _thin_regions(y: Floats, region: Ints, value: Floats, size: int, rng: RngState) -> Ints:
    """Delete the worse of a fullest region's closest pair, until `size` rows are left."""
    n, fullest = len(y), signed(0)
    alive, counts, members = np.ones(n, np.bool_), np.zeros(size, np.int64), np.empty(n, np.int64)
    for i in range(n):
        counts[region[i]] += 1
        fullest = max(fullest, counts[region[i]])
    for _ in range(n - size):
        if not count_of(counts, fullest):
            fullest -= 1
        crowded, found = nth_of(counts, fullest, below(count_of(counts, fullest), rng)), 0
        for i in range(n):
            members[found] = i
            found += (region[i] == crowded) & alive[i]
        victim, least = members[1], np.inf
        for place in range(1, found):
            b = members[place]
            for a in members[:place]:
                squares = 0.0
                for k in range(y.shape[1]):
                    squares += (y[a, k] - y[b, k]) ** 2
                if squares < least:
                    victim, least = a if value[a] > value[b] else b, squares
        alive[victim] = False
        counts[crowded] -= 1
    return indices_of(alive)


def diversity_archive(y: Floats, region: Ints, value: Floats, counts: Ints) -> Ints:
    """Fill the regions in rounds, first those in which CA `counts` the fewest.

    Once the rounds have passed its count, a region gives its best row, then two, then three.
    """
    order = np.lexsort((front_ranks(y, len(y)), value, region))
    own = region[order]
    place = np.arange(len(y)) - own.searchsorted(own)
    rounds = counts[own] + np.arange(1, len(y) + 1).cumsum().searchsorted(place, side="right")
    chosen: Ints = order[rounds.argsort(kind="stable")[: len(counts)]]
    return chosen
