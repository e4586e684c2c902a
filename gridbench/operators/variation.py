"""Crossover and mutation, for every kind of variable."""

import math
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from gridbench.arrays import Floats, Ints, RngState
from gridbench.compiled.bitsets import pop_lowest
from gridbench.compiled.kernel import inline, kernel, signed, step, unsigned, wrapper
from gridbench.compiled.maths import log1p, power, rough_log, rough_power
from gridbench.compiled.network import orders_together
from gridbench.compiled.random import below, random_bits, uniform
from gridbench.compiled.rows import columns_of, copy_row, row_hash, squared_distances
from gridbench.operators.discrete import exchange_unordered, round_whole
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


@cache
def mutation_skip(probability: float) -> float:
    if probability <= 0:
        return -math.inf
    return float(1 / log1p(-probability)) if probability < 1 else 0.0


@inline
def clip(value: float, bounds: Floats, j: int) -> float:
    value = value if value > bounds[0, j] else bounds[0, j]
    return value if value < bounds[1, j] else bounds[1, j]


@inline
def _is_short(exponent: float) -> bool:
    return exponent < 32.0 and exponent == int(exponent)


@inline
def _by_squaring(base: float, exponent: float) -> float:
    """Take the power, for an exponent that `_is_short`, as the usual ones are."""
    result = 1.0
    for digit in range(5):
        result *= base if int(exponent) >> digit & 1 else 1.0
        base *= base
    return result


@step
def _raise_all(bases: Floats, exponent: float) -> None:
    if _is_short(exponent):
        for g in range(len(bases)):
            bases[g] = _by_squaring(bases[g], exponent)
    else:
        for g in range(len(bases)):
            bases[g] = power(bases[g], exponent)


@step
def _spreads(u: Floats, nearness: Floats, eta: float) -> None:
    """Turn each `nearness` to a bound, which is 1 over the widest spread, into SBX's spread."""
    _raise_all(nearness, eta + 1)
    root = 1 / (eta + 1)
    for g in range(len(u)):
        scaled = abs(u[g]) * (2.0 - nearness[g])
        inside = scaled <= 1.0
        nearness[g] = rough_power(scaled if inside else 2.0 - scaled, root if inside else -root)


@step
def _sbx_children(genes: Floats, count: int, variation: Variation) -> None:
    """Turn the parents' values into the children's. The sign of u says who gets the lower."""
    first, second, u, lower, upper = genes[0], genes[1], genes[2], genes[3], genes[4]
    down, up, bounded = genes[5], genes[6], variation.crossover == BOUNDED_SBX
    for g in range(count):
        middle, half = 0.5 * first[g] + 0.5 * second[g], 0.5 * abs(first[g] - second[g])
        first[g], second[g] = middle, half
        down[g] = half / max(middle - lower[g], half) if bounded else 0.0
        up[g] = half / max(upper[g] - middle, half)
    _spreads(u[:count], down[:count], variation.crossover_eta)
    if bounded:
        _spreads(u[:count], up[:count], variation.crossover_eta)
    up = up if bounded else down
    for g in range(count):
        low = max(first[g] - second[g] * down[g], lower[g])
        high = min(first[g] + second[g] * up[g], upper[g])
        first[g], second[g] = low if u[g] < 0.0 else high, high if u[g] < 0.0 else low


@step
def _sbx(pairs: Floats, variation: Variation, scratch: Floats, rng: RngState) -> None:
    """Cross each variable with probability 0.5, and exchange it with probability 0.5.

    The chosen genes of all pairs are gathered first, so that their powers are taken in one loop.
    """
    variables, bounds, places = pairs.shape[1], variation.bounds, scratch[7].view(np.uint32)
    # Deb's code leaves very close parents as they are. PlatEMO crosses them too.
    least_gap = 1e-14 if variation.crossover == BOUNDED_SBX else 0.0
    count = unsigned(0)
    for row in range(0, len(pairs), 2):
        if (
            variation.crossover_probability < 1.0
            and uniform(rng) >= variation.crossover_probability
        ):
            continue
        one, other = pairs[row], pairs[row + 1]
        for offset in range(0, variables, 64):
            crossed = random_bits(rng) >> np.uint64(max(offset + 64 - variables, 0))
            if len(variation.kinds):
                crossed = exchange_unordered(one, other, variation.kinds, offset, crossed)
            while crossed:
                position, crossed = pop_lowest(crossed)
                j = unsigned(offset + position)
                a, b = one[j], other[j]
                scratch[0, count], scratch[1, count] = a, b
                scratch[2, count] = (np.int64(random_bits(rng)) >> 11) * 2.0**-52 + 2.0**-53
                scratch[3, count], scratch[4, count] = bounds[0, j], bounds[1, j]
                places[count + count], places[count + count + unsigned(1)] = row, j
                count += unsigned(abs(a - b) > least_gap)
    padded = (signed(count) + 7) & ~7  # Whole vectors: the padding is cheaper than a remainder.
    for g in range(signed(count), padded):
        scratch[0, g] = scratch[3, g] = 0.0
        scratch[1, g] = scratch[2, g] = scratch[4, g] = 1.0
    _sbx_children(scratch, padded, variation)
    for g in range(signed(count)):
        pair, j = places[2 * g], places[2 * g + 1]
        pairs[pair, j], pairs[pair + unsigned(1), j] = scratch[0, g], scratch[1, g]


@kernel
def crossing_scratch(pairs: int, variables: int) -> Floats:
    """Allocate the `scratch` that `cross` needs."""
    return np.empty((8, pairs * variables + 8))


@wrapper
def cross(pairs: Floats, variation: Variation, scratch: Floats, rng: RngState) -> None:
    """Turn each two consecutive rows, the parents, into their two children."""
    if variation.crossover != ORDER_CROSSOVER:
        _sbx(pairs, variation, scratch, rng)
        return
    for row in range(0, len(pairs), 2):
        if uniform(rng) < variation.crossover_probability:
            order_crossover(pairs[row], pairs[row + 1], scratch, rng)


@inline
def _far_side(value: float, u: float, bounds: Floats, j: int) -> float:
    """The share of the range that lies behind the value, for the step that the draw u takes."""
    width = bounds[1, j] - bounds[0, j]
    return float(abs(value - bounds[np.int64(u < 0.5), j]) / width) if width > 0.0 else 0.0


@inline
def _polynomial_step(u: float, pull: float, eta: float) -> float:
    """The mutation's step, as a share of the range. `pull` is `_far_side` to the power eta + 1."""
    tail = 2 * min(u, 1 - u)
    return math.copysign(1 - rough_power(tail + (1 - tail) * pull, 1 / (eta + 1)), u - 0.5)


@inline
def _polynomial(x: Floats, j: int, variation: Variation, rng: RngState) -> None:
    bounds, eta, u = variation.bounds, variation.mutation_eta, uniform(rng)
    far_side = _far_side(x[j], u, bounds, j)
    pull = _by_squaring(far_side, eta + 1) if _is_short(eta + 1) else power(far_side, eta + 1)
    x[j] = clip(x[j] + (bounds[1, j] - bounds[0, j]) * _polynomial_step(u, pull, eta), bounds, j)


@step
def _mutate_whole(x: Floats, j: int, variation: Variation, rng: RngState) -> None:
    low, high, before = variation.bounds[0, j], variation.bounds[1, j], x[j]
    if variation.kinds[j] == BINARY:
        x[j] = low + high - before
    elif variation.kinds[j] == CHOICE:
        x[j] = low + below(int(high - low) + 1, rng)
    else:
        _polynomial(x, j, variation, rng)
        x[j] = np.floor(x[j] + 0.5)
        if x[j] == before and high > low:  # Rounding undoes most steps on a short range.
            rises = before == low or (before < high and uniform(rng) < 0.5)
            x[j] += 1.0 if rises else -1.0


@step
def genes_skipped(skip: float, rng: RngState) -> float:
    """Draw how many genes to pass over, so that those that stay as they are cost nothing."""
    return float(np.floor(rough_log(1.0 - uniform(rng)) * skip))


@step
def mutate(rows: Floats, variation: Variation, rng: RngState) -> None:
    """Polynomial mutation of each chosen gene, or inversion of each chosen tour.

    It ends every kind of variation, so it first rounds the variables that must be whole.
    """
    round_whole(rows, variation.kinds, rng)
    count, variables = rows.shape
    if variation.crossover == ORDER_CROSSOVER:
        variables = 1  # A tour is chosen as a whole.
    gene = genes_skipped(variation.mutation_skip, rng)
    while gene < count * variables:
        row = int((gene + 0.5) / variables)
        j = int(gene) - row * variables
        if variation.crossover == ORDER_CROSSOVER:
            invert(rows[row], rng)
        elif len(variation.kinds) and variation.kinds[j] != REAL:
            _mutate_whole(rows[row], j, variation, rng)
        else:
            _polynomial(rows[row], j, variation, rng)
        gene += 1 + genes_skipped(variation.mutation_skip, rng)


@step
def _draw_gaps(gaps: Floats, skip: float, rng: RngState) -> None:
    """Draw the distance from each mutated gene to the next."""
    for g in range(len(gaps)):
        gaps[g] = 1.0 - uniform(rng)
    for g in range(len(gaps)):
        gaps[g] = 1.0 + np.floor(rough_log(gaps[g]) * skip)


@step
def _mutate_reals(
    x: Floats, places: Ints, variation: Variation, scratch: Floats, rng: RngState
) -> None:
    """Mutate each (row, variable) of `places` as `_polynomial` does, but in one vector loop."""
    count, bounds = len(places), variation.bounds
    u, steps = scratch[0, : (count + 7) & ~7], scratch[1, : (count + 7) & ~7]
    for g in range(count):
        row, j, u[g] = unsigned(places[g, 0]), unsigned(places[g, 1]), uniform(rng)
        steps[g] = _far_side(x[row, j], u[g], bounds, j)
    for g in range(count, len(u)):
        u[g] = steps[g] = 0.5
    _raise_all(steps, variation.mutation_eta + 1)
    for g in range(len(u)):
        steps[g] = _polynomial_step(u[g], steps[g], variation.mutation_eta)
    for g in range(count):
        row, j = unsigned(places[g, 0]), unsigned(places[g, 1])
        x[row, j] = clip(x[row, j] + (bounds[1, j] - bounds[0, j]) * steps[g], bounds, j)


@kernel
def mutate_rows(x: Floats, times: Ints, variation: Variation, rng: RngState) -> None:
    """`mutate` each row so many times. Real genes go in rounds, in which none comes up twice."""
    active, variables = x.shape
    if len(variation.kinds) or variation.crossover == ORDER_CROSSOVER:
        for i in range(len(x)):
            for _ in range(times[i]):
                mutate(x[i : i + 1], variation, rng)
        return
    places, scratch = np.empty((x.size, 2), np.int64), np.empty((2, x.size + 8))
    rows, gaps = np.empty(active, np.int64), np.empty(_BATCH)
    gene, drawn, rounds = genes_skipped(variation.mutation_skip, rng), _BATCH, 0
    while active:
        active = count = 0
        for i in range(len(x)):
            rows[unsigned(active)] = i
            active += times[i] > rounds
        while gene < active * variables:
            place = int((gene + 0.5) * (1 / variables))
            places[count, 0], places[count, 1] = rows[place], int(gene) - place * variables
            if drawn == _BATCH:
                _draw_gaps(gaps, variation.mutation_skip, rng)
                drawn = 0
            gene, drawn, count = gene + gaps[drawn], drawn + 1, count + 1
        _mutate_reals(x, places[:count], variation, scratch, rng)
        gene, rounds = gene - active * variables, rounds + 1


def offspring(x: Floats, parents: Ints, variation: Variation, rng: RngState) -> Floats:
    """One mutated child per parent. Consecutive parents mate, an odd last one with the first."""
    return _offspring(x, parents, variation[:], rng)  # A call types a plain tuple far sooner.


@kernel
def _offspring(x: Floats, parents: Ints, settings: tuple[Any, ...], rng: RngState) -> Floats:
    variation = Variation(*settings)
    count = len(parents)
    children = np.empty((count + count % 2, x.shape[1]))
    for i in range(len(children)):
        copy_row(x[parents[i if i < count else 0]], children[i])
    scratch = crossing_scratch(_BATCH // 2, x.shape[1])
    for start in range(0, len(children), _BATCH):
        cross(children[start : start + _BATCH], variation, scratch, rng)
    mutate_rows(children[:count], np.ones(count, np.int64), variation, rng)
    return children[:count]


@kernel
def mutate_repeats(children: Floats, x: Floats, variation: Variation, rng: RngState) -> None:
    """Mutate each child again, a few times at most, while it equals a row of x or a sibling."""
    hashes = np.empty(len(x) + len(children), np.int64)
    for i in range(len(x)):
        hashes[i] = row_hash(x[i])
    for i in range(len(children)):
        for attempt in range(_MOST_RETRIES + 1):
            hashes[len(x) + i] = row_hash(children[i])
            if attempt == _MOST_RETRIES or not count_of(hashes[: len(x) + i], hashes[len(x) + i]):
                break
            mutate(children[i : i + 1], variation, rng)


@kernel
def group_memberships(x: Floats, neighbours: int) -> Ints:
    """In how many groups each row lies, a group being a row and its nearest other rows."""
    columns, n = columns_of(x), len(x)
    memberships = np.zeros(n, np.int64)
    for start in range(0, n, 256):  # A column for each of these rows' groups.
        centres = columns[:, start : start + 256].copy()
        distances = np.empty((n, centres.shape[1]))
        for i in range(n):
            squared_distances(centres, x[i], distances[i])
        for group in range(centres.shape[1]):
            distances[start + group, group] = -np.inf
        for member in orders_together(distances)[: neighbours + 1].ravel():
            memberships[member] += 1
    return memberships


@step
def differential(
    base: Floats,
    plus: Floats,
    minus: Floats,
    out: Floats,
    scale: float,
    rate: float,
    variation: Variation,
    rng: RngState,
) -> None:
    """Write a child of DE/rand/1/bin, clipped and then mutated, into the one row of `out`."""
    child = out[0]
    for j in range(len(child)):
        child[j] = clip(base[j] + scale * (plus[j] - minus[j]), variation.bounds, j)
    if rate < 1.0:
        forced = below(len(child), rng)
        for j in range(len(child)):
            if j != forced and uniform(rng) >= rate:
                child[j] = base[j]
    mutate(out, variation, rng)
