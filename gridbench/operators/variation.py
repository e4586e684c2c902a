"""Crossover and mutation, for every kind of variable."""

import math
from typing import NamedTuple

import numpy as np

from gridbench.arrays import Floats, Ints, Words
from gridbench.compiled.bitsets import pop_lowest
from gridbench.compiled.kernel import inline, kernel, signed, step, unsigned
from gridbench.compiled.maths import power, scalar_power
from gridbench.compiled.random import below, random_bits, uniform
from gridbench.compiled.rows import columns_of, copy_row, row_hash, squared_distances
from gridbench.compiled.sorting import sort_into
from gridbench.operators.discrete import round_whole
from gridbench.operators.dominance import count_of
from gridbench.operators.tours import invert, order_crossover
from gridbench.problems.variables import BINARY, CHOICE, REAL

CLIPPED_SBX, BOUNDED_SBX, ORDER_CROSSOVER = 0, 1, 2
_MOST_RETRIES = 10
_BATCH = 32  # Parents crossed at once: enough to vectorise, few enough for the fastest cache.


class Variation(NamedTuple):
    """The settings of a run's operators, as kernels take them."""

    bounds: Floats
    """Row 0 is the lower bound, row 1 the upper."""
    kinds: Ints
    """Empty if the variables are all real, or a permutation."""
    crossover: int
    crossover_probability: float
    crossover_eta: float
    mutation_eta: float
    mutation_skip: float
    """1 / log(1 - p), which turns a uniform draw into the distance to the next mutated gene."""


def mutation_skip(probability: float) -> float:
    if probability <= 0:
        return -math.inf
    return 1 / math.log1p(-probability) if probability < 1 else 0.0


@inline
def clip(value: float, bounds: Floats, j: int) -> float:
    value = value if value > bounds[0, j] else bounds[0, j]
    return value if value < bounds[1, j] else bounds[1, j]


@inline
def _scaled_draw(u: float, half: float, room: float, eta: float) -> float:
    """u alpha, for parents 2 `half` apart, the nearer one `room` from a bound."""
    return u * (2.0 - power(half / (half + room), eta + 1))


@inline
def _spread(scaled: float, eta: float) -> float:
    root = power(min(scaled, 2.0 - scaled), 1 / (eta + 1))
    return root if scaled <= 1.0 else 1.0 / root


@step
def _sbx_children(genes: Floats, count: int, eta: float) -> None:
    """Turn the rooms below and above each pair of parent values into the children's offsets."""
    half, u, below_low, above_high = genes[0], genes[1], genes[2], genes[3]
    padded = (count + 7) & ~7  # Whole vectors: the padding is cheaper than a remainder.
    for g in range(padded):
        below_low[g] = _scaled_draw(u[g], half[g], below_low[g], eta)
        above_high[g] = _scaled_draw(u[g], half[g], above_high[g], eta)
    for g in range(padded):  # A loop of its own, so that no power waits for another.
        below_low[g] = half[g] * _spread(below_low[g], eta)
        above_high[g] = half[g] * _spread(above_high[g], eta)


@step
def _sbx(pairs: Floats, how: Variation, scratch: Floats, words: Words) -> None:
    """Cross each variable with probability 0.5, and exchange it with probability 0.5.

    The chosen genes of all pairs are gathered first, so that their powers are taken in one loop.
    """
    variables, bounds, bounded = pairs.shape[1], how.bounds, how.crossover == BOUNDED_SBX
    count, kinds = signed(0), how.kinds
    for row in range(0, len(pairs), 2):
        if uniform(words) >= how.crossover_probability:
            continue
        for offset in range(0, variables, 64):
            crossed = random_bits(words) >> np.uint64(max(offset + 64 - variables, 0))
            while crossed:
                position, crossed = pop_lowest(crossed)
                j, g = unsigned(offset + position), unsigned(count)
                a, b = pairs[row, j], pairs[row + 1, j]
                if len(kinds) and kinds[j] >= BINARY:  # No order, so nothing lies between.
                    pairs[row, j], pairs[row + 1, j] = b, a
                    continue
                low, high = a if a < b else b, a if a > b else b
                scratch[0, g], scratch[1, g] = 0.5 * (high - low), uniform(words)
                scratch[2, g] = low - bounds[0, j] if bounded else np.inf
                scratch[3, g] = bounds[1, j] - high if bounded else np.inf
                scratch[4, g], scratch[5, g] = row, j
                count += high - low > 1e-14
    for g in range(count, count + 7):
        scratch[0, g] = scratch[1, g] = scratch[2, g] = scratch[3, g] = 1.0
    _sbx_children(scratch, count, how.crossover_eta)
    coins = np.uint64(0)
    for g in range(count):
        coins = coins >> np.uint64(1) if g & 63 else random_bits(words)
        row, j, swap = int(scratch[4, g]), int(scratch[5, g]), np.int64(coins & np.uint64(1))
        middle = 0.5 * (pairs[row, j] + pairs[row + 1, j])
        pairs[row + swap, j] = clip(middle - scratch[2, g], bounds, j)
        pairs[row + 1 - swap, j] = clip(middle + scratch[3, g], bounds, j)


@kernel
def crossing_room(pairs: int, variables: int) -> Floats:
    """The `scratch` that `cross` needs."""
    return np.empty((6, pairs * variables + 8))


@step
def cross(pairs: Floats, how: Variation, scratch: Floats, words: Words) -> None:
    """Turn each two consecutive rows, the parents, into their two children."""
    if how.crossover != ORDER_CROSSOVER:
        _sbx(pairs, how, scratch, words)
        return
    for row in range(0, len(pairs), 2):
        if uniform(words) < how.crossover_probability:
            order_crossover(pairs[row], pairs[row + 1], scratch, words)


@inline
def _polynomial(x: Floats, j: int, how: Variation, words: Words) -> None:
    low, high, eta, u = how.bounds[0, j], how.bounds[1, j], how.mutation_eta, uniform(words)
    if high > low:
        tail = 2 * min(u, 1 - u)
        far_side = abs(x[j] - how.bounds[np.int64(u < 0.5), j]) / (high - low)
        delta = 1 - (tail + (1 - tail) * scalar_power(far_side, eta + 1)) ** (1 / (eta + 1))
        x[j] = clip(x[j] + (high - low) * math.copysign(delta, u - 0.5), how.bounds, j)


@step
def _mutate_whole(x: Floats, j: int, how: Variation, words: Words) -> None:
    low, high, before = how.bounds[0, j], how.bounds[1, j], x[j]
    if how.kinds[j] == BINARY:
        x[j] = low + high - before
    elif how.kinds[j] == CHOICE:
        x[j] = low + below(int(high - low) + 1, words)
    else:
        _polynomial(x, j, how, words)
        x[j] = np.floor(x[j] + 0.5)
        if x[j] == before and high > low:  # Rounding undoes most steps on a short range.
            rises = before == low or (before < high and uniform(words) < 0.5)
            x[j] += 1.0 if rises else -1.0


@step
def genes_skipped(skip: float, words: Words) -> float:
    """A geometric draw, so that genes that stay as they are cost nothing."""
    return float(np.floor(math.log(1.0 - uniform(words)) * skip))


@step
def mutate(rows: Floats, how: Variation, words: Words) -> None:
    """Polynomial mutation of each chosen gene, or inversion of each chosen tour.

    It ends every kind of variation, so it first rounds the variables that must be whole.
    """
    round_whole(rows, how.kinds, words)
    count, variables = rows.shape
    if how.crossover == ORDER_CROSSOVER:
        variables = 1  # A tour is chosen as a whole.
    gene = genes_skipped(how.mutation_skip, words)
    while gene < count * variables:
        row = int((gene + 0.5) / variables)
        j = int(gene) - row * variables
        if how.crossover == ORDER_CROSSOVER:
            invert(rows[row], words)
        elif len(how.kinds) and how.kinds[j] != REAL:
            _mutate_whole(rows[row], j, how, words)
        else:
            _polynomial(rows[row], j, how, words)
        gene += 1 + genes_skipped(how.mutation_skip, words)


@kernel
def offspring(x: Floats, parents: Ints, how: Variation, words: Words) -> Floats:
    """One mutated child per parent. Consecutive parents mate, an odd last one with the first."""
    count = len(parents)
    children = np.empty((count + count % 2, x.shape[1]))
    for i in range(len(children)):
        copy_row(x[parents[i if i < count else 0]], children[i])
    scratch = crossing_room(_BATCH // 2, x.shape[1])
    for start in range(0, len(children), _BATCH):
        cross(children[start : start + _BATCH], how, scratch, words)
    mutate(children[:count], how, words)
    return children[:count]


@kernel
def mutate_repeats(children: Floats, x: Floats, how: Variation, words: Words) -> None:
    """Mutate each child again, a few times at most, while it equals a row of x or a sibling."""
    hashes = np.empty(len(x) + len(children), np.int64)
    for i in range(len(x)):
        hashes[i] = row_hash(x[i])
    for i in range(len(children)):
        for attempt in range(_MOST_RETRIES + 1):
            hashes[len(x) + i] = row_hash(children[i])
            if attempt == _MOST_RETRIES or not count_of(hashes[: len(x) + i], hashes[len(x) + i]):
                break
            mutate(children[i : i + 1], how, words)


@kernel
def group_memberships(x: Floats, neighbours: int) -> Ints:
    """In how many groups each row lies, a group being a row and its nearest other rows."""
    columns, n = columns_of(x), len(x)
    memberships, distances = np.zeros(n, np.int64), np.empty(n)
    order, spare = np.empty(n, np.int64), np.empty(3 * n, np.int64)
    for i in range(n):
        squared_distances(columns, x[i], distances)
        distances[i] = -np.inf
        sort_into(distances, order, spare)
        for place in range(min(neighbours + 1, n)):
            memberships[order[place]] += 1
    return memberships


@kernel
def mutate_rows(x: Floats, times: Ints, how: Variation, words: Words) -> None:
    for i in range(len(x)):
        for _ in range(times[i]):
            mutate(x[i : i + 1], how, words)


@step
def differential(
    base: Floats,
    plus: Floats,
    minus: Floats,
    out: Floats,
    scale: float,
    rate: float,
    how: Variation,
    words: Words,
) -> None:
    """DE/rand/1/bin, clipped and then mutated, into the one row of `out`."""
    child = out[0]
    for j in range(len(child)):
        child[j] = clip(base[j] + scale * (plus[j] - minus[j]), how.bounds, j)
    if rate < 1.0:
        forced = below(len(child), words)
        for j in range(len(child)):
            if j != forced and uniform(words) >= rate:
                child[j] = base[j]
    mutate(out, how, words)


@kernel
def differential_rows(
    base: Floats,
    plus: Floats,
    minus: Floats,
    scale: float,
    rate: float,
    how: Variation,
    words: Words,
) -> Floats:
    children = np.empty(base.shape)
    for i in range(len(base)):
        differential(base[i], plus[i], minus[i], children[i : i + 1], scale, rate, how, words)
    return children
