"""Crossover and mutation, of real vectors and of permutations."""

import math
from typing import NamedTuple

import numpy as np

from gridbench.arrays import Floats, Ints, Words
from gridbench.compiled.bitsets import bit, pop_lowest
from gridbench.compiled.kernel import kernel, step
from gridbench.compiled.maths import power
from gridbench.compiled.random import below, random_bits, uniform
from gridbench.compiled.sorting import sort_into
from gridbench.compiled.tables import columns_of, copy_row, squared_distances

CLIPPED_SBX, BOUNDED_SBX, ORDER_CROSSOVER = 0, 1, 2


class Variation(NamedTuple):
    """The settings of a run's operators, as kernels take them."""

    bounds: Floats
    """Row 0 is the lower bound, row 1 the upper."""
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


@step
def clip(value: float, bounds: Floats, j: int) -> float:
    return float(min(max(value, bounds[0, j]), bounds[1, j]))


@step
def _spread(u: float, alpha: float, eta: float) -> float:
    """SBX's spread factor; alpha is 2 when the bounds are ignored."""
    scaled = u * alpha
    # Both halves of the distribution in one form: a branch is mispredicted half the time.
    return float((min(scaled, 1.0) / min(2.0 - scaled, 1.0)) ** (1 / (eta + 1)))


@step
def _sbx(first: Floats, second: Floats, how: Variation, words: Words) -> None:
    """Cross each variable with probability 0.5, and exchange it with probability 0.5."""
    eta = how.crossover_eta
    for offset in range(0, len(first), 64):
        crossed, exchanged = random_bits(words), random_bits(words)
        if len(first) - offset < 64:
            crossed &= bit(len(first) - offset) - np.uint64(1)
        while crossed:
            position, crossed = pop_lowest(crossed)
            j = offset + position
            low, high = min(first[j], second[j]), max(first[j], second[j])
            middle, half, u = 0.5 * (low + high), 0.5 * (high - low), uniform(words)
            if how.crossover == CLIPPED_SBX:
                down = up = _spread(u, 2.0, eta)
            elif high - low > 1e-14:
                alpha_down = 2.0 - _beyond(half / (low - how.bounds[0, j] + half), eta)
                alpha_up = 2.0 - _beyond(half / (how.bounds[1, j] - high + half), eta)
                down = _spread(u, alpha_down, eta)
                up = down if alpha_up == alpha_down else _spread(u, alpha_up, eta)
            else:
                continue
            low, high = clip(middle - down * half, how.bounds, j), clip(middle + up * half, how.bounds, j)
            exchange = (exchanged & bit(position)) != 0
            first[j] = high if exchange else low
            second[j] = low if exchange else high


@step
def _beyond(ratio: float, eta: float) -> float:
    """Twice the chance that an unbounded child would pass the bound. Skips subnormal powers."""
    return power(ratio, eta + 1) if ratio > 1e-12 else 0.0


@step
def order_child(sliced: Floats, rest: Floats, start: int, stop: int, child: Floats) -> None:
    """Keep one parent's slice, and fill the rest in the other's order, both from `stop` on."""
    n = len(child)
    out = stop % n
    in_slice = np.uint64(0)  # A tour of up to 64 cities has its slice in one word.
    for j in range(start, stop):
        in_slice |= bit(int(sliced[j]))
    for j in range(stop, stop + n):
        city = rest[j if j < n else j - n]
        taken = (in_slice & bit(int(city))) != 0
        if n > 64 and taken:
            taken = _holds(sliced[start:stop], city)
        child[out] = city
        out += not taken
        out = out if out < n else 0
    copy_row(sliced[start:stop], child[start:stop])


@step
def _holds(cities: Floats, city: float) -> bool:
    found = 0
    for j in range(len(cities)):
        found += cities[j] == city
    return found > 0


@step
def cross(a: Floats, b: Floats, first: Floats, second: Floats, how: Variation, words: Words) -> None:
    """Write the two children of parents a and b."""
    copy_row(a, first)
    copy_row(b, second)
    if uniform(words) >= how.crossover_probability:
        return
    if how.crossover == ORDER_CROSSOVER:
        one, other = below(len(a), words), below(len(a), words)
        order_child(a, b, min(one, other), max(one, other) + 1, first)
        order_child(b, a, min(one, other), max(one, other) + 1, second)
    else:
        _sbx(first, second, how, words)


@step
def _polynomial(x: Floats, j: int, how: Variation, words: Words) -> None:
    low, high, eta, u = how.bounds[0, j], how.bounds[1, j], how.mutation_eta, uniform(words)
    if high > low:
        downward = u <= 0.5
        tail = 2 * min(u, 1 - u)
        far_side = (high - x[j] if downward else x[j] - low) / (high - low)
        delta = 1 - (tail + (1 - tail) * _beyond(far_side, eta)) ** (1 / (eta + 1))
        x[j] = clip(x[j] + (high - low) * (-delta if downward else delta), how.bounds, j)


@step
def _invert(tour: Floats, j: int, words: Words) -> None:
    other = below(len(tour) - 1, words)
    other += other >= j
    left, right = min(j, other), max(j, other)
    while left < right:
        tour[left], tour[right] = tour[right], tour[left]
        left, right = left + 1, right - 1


@step
def genes_skipped(skip: float, words: Words) -> float:
    """A geometric draw, so that genes that stay as they are cost nothing."""
    return float(np.floor(math.log(1.0 - uniform(words)) * skip))


@step
def mutate(x: Floats, how: Variation, words: Words) -> None:
    """Polynomial mutation of each chosen gene; in a tour, inversion from it to another."""
    gene = genes_skipped(how.mutation_skip, words)
    while gene < len(x):
        if how.crossover == ORDER_CROSSOVER:
            _invert(x, int(gene), words)
        else:
            _polynomial(x, int(gene), how, words)
        gene += 1 + genes_skipped(how.mutation_skip, words)


@kernel
def offspring(x: Floats, parents: Ints, how: Variation, words: Words) -> Floats:
    """One mutated child per parent. Consecutive parents mate, an odd last one with the first."""
    count = len(parents)
    children = np.empty((count + 1, x.shape[1]))
    for i in range(0, count, 2):
        a, b = parents[i], parents[(i + 1) % count]
        if min(a, b) < 0 or max(a, b) >= len(x):
            raise IndexError("a parent is not a row of x")
        cross(x[a], x[b], children[i], children[i + 1], how, words)
        mutate(children[i], how, words)
        mutate(children[i + 1], how, words)
    return children[:count]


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
            mutate(x[i], how, words)


@step
def differential(
    base: Floats, plus: Floats, minus: Floats, child: Floats, scale: float, rate: float,
    how: Variation, words: Words,
) -> None:
    """DE/rand/1/bin, clipped and then mutated."""
    for j in range(len(child)):
        child[j] = clip(base[j] + scale * (plus[j] - minus[j]), how.bounds, j)
    if rate < 1.0:
        forced = below(len(child), words)
        for j in range(len(child)):
            if j != forced and uniform(words) >= rate:
                child[j] = base[j]
    mutate(child, how, words)
