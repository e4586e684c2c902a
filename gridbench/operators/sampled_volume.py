"""HypE's estimate of each point's share of the hypervolume, on bit sets of samples."""

import numpy as np
from numpy.typing import NDArray

from gridbench.arrays import Floats, Ints, RngState, Words
from gridbench.compiled.bitsets import bit, count_shared, pop_lowest, word_count
from gridbench.compiled.kernel import inline, kernel, signed, step, unsigned
from gridbench.compiled.random import below
from gridbench.compiled.rows import indices_of, share_of, sorted_columns
from gridbench.compiled.sorting import argmin

SIDE = 2**31
"""Samples have whole coordinates below this."""

Counts = NDArray[np.int32]
Halves = NDArray[np.uint32]

_ALL = ~np.uint64(0)
_MASKS = np.uint32(1) << np.arange(32, dtype=np.uint32)
_HORIZON, _FEW = 22, 2500  # These alter only the speed.


def sorted_samples(coordinates: Ints) -> Words:
    """For each axis (a row), the samples in order, as coordinate * 2^32 + the sample's number.

    A second lap follows, one `SIDE` further, and then an end mark.
    """
    axes, count = coordinates.shape
    lap = np.sort(coordinates << 32 | np.arange(count)).astype(np.uint64)
    return np.hstack([lap, lap + np.uint64(SIDE << 32), np.full((axes, 1), _ALL)])


@step
def _first_at(axis: Words, start: int, coordinate: int) -> int:
    """The first place on an axis, from `start` on, at or beyond the coordinate."""
    wanted, width = np.uint64(coordinate) << np.uint64(32), len(axis) - start
    while width > 1:
        start += (width >> 1) * (axis[unsigned(start + (width >> 1) - 1)] < wanted)
        width -= width >> 1
    return start


@step
def _coordinate(value: float, low: float, reference: float) -> int:
    share = max(share_of(value, low, reference), 0.0) if value < reference else 1.0
    return int(np.ceil(share * SIDE))


@kernel
def dominated_samples(
    f: Floats, low: Floats, reference: Floats, samples: Words, rng: RngState
) -> Words:
    """Row i is the set of the samples that point i weakly dominates, less those that all do.

    `sorted_samples` fill the box from `low` to `reference`: each axis starts at a random origin
    and goes once round. Walking up an axis, each point loses the samples passed so far.
    """
    (columns, orders), origins = sorted_columns(f), np.empty((len(samples), 2), np.int64)
    numbers = np.zeros(samples.shape[1] // 2, np.uint32)
    for k in range(len(samples)):
        axis, origin = samples[k], below(SIDE, rng)
        highest = origin + _coordinate(columns[k, orders[k, -1]], low[k], reference[k])
        origins[k, 0], origins[k, 1] = origin, _first_at(axis, signed(0), origin)
        for place in range(origins[k, 1], _first_at(axis, origins[k, 1], highest)):
            numbers[np.uint32(axis[unsigned(place)])] = 1
    count = 0
    for s in range(len(numbers)):  # The samples that are ever passed are numbered anew.
        numbers[s], count = count, count + numbers[s]
    dominated = np.empty((len(f), word_count(count) + -word_count(count) % 8), np.uint64)
    ahead = np.empty(dominated.shape[1], np.uint64)
    for k in range(len(samples)):
        for w in range(len(ahead)):
            ahead[w] = _ALL if 64 * w + 64 <= count else bit(max(count - 64 * w, 0)) - np.uint64(1)
        axis, origin, place = samples[k], origins[k, 0], unsigned(origins[k, 1])
        for i in orders[k]:
            stop = np.uint64(origin + _coordinate(columns[k, i], low[k], reference[k]))
            while axis[place] < stop << np.uint64(32):
                sample = signed(numbers[np.uint32(axis[place])])
                ahead[unsigned(sample >> 6)] ^= bit(sample)
                place += unsigned(1)
            for w in range(len(ahead)):
                dominated[i, w] = dominated[i, w] & ahead[w] if k else ahead[w]
    return dominated


@kernel
def _dominator_counts(dominated: Words) -> Counts:
    """How many points dominate each sample."""
    n, words = dominated.shape
    digits = 1
    while n >> digits:
        digits += 1
    counter, carry = np.zeros((digits, words), np.uint64), np.zeros(words, np.uint64)
    for i in range(0, n, 2):  # A binary counter per sample, one bit set per digit.
        a, b, ones = dominated[i], dominated[min(i + 1, n - 1)], counter[0]
        present = _ALL if i + 1 < n else np.uint64(0)
        for w in range(words):
            odd = a[w] ^ (b[w] & present)
            ones[w], carry[w] = ones[w] ^ odd, (ones[w] & odd) | (a[w] & ~odd)
        for digit in range(1, digits):
            plane = counter[digit]
            for w in range(words if (i + 2) >> digit else 0):
                plane[w], carry[w] = plane[w] ^ carry[w], plane[w] & carry[w]
    counts = np.zeros((2 * words, 32), np.int32)
    for digit in range(digits):
        plane, value = counter[digit].view(np.uint32), np.int32(1 << digit)
        for half in range(len(plane)):
            word = plane[half]
            for b in range(32):
                counts[half, b] |= value if np.uint32(word & _MASKS[b]) else np.int32(0)
    return counts.reshape(-1)


@kernel
def _by_sample(dominated: Words) -> Halves:
    """The transpose, in half words, so that a loop over one sample's points vectorises."""
    n, words = dominated.shape
    halves = np.empty((2 * words, n + -n % 32), np.uint32)  # Padding is cheaper than a remainder.
    column = np.zeros(halves.shape[1], np.uint64)
    for w in range(words):
        for p in range(n):
            column[p] = dominated[p, w]
        for p in range(len(column)):
            halves[2 * w, p], halves[2 * w + 1, p] = column[p], column[p] >> np.uint64(32)
    return halves


@inline
def _count_sample(halves: Halves, sample: int, tally: Halves, level: int) -> None:
    half, mask = unsigned(sample >> 5), np.uint32(bit(sample & 31))
    for p in range(halves.shape[1]):
        tally[unsigned(level), p] += np.uint32(np.uint32(halves[half, p] & mask) != 0)


@kernel
def _up_to(counts: Counts, deepest: int) -> Words:
    """The set of the samples with 1 to `deepest` dominators."""
    found = np.empty(len(counts) >> 6, np.uint64)
    for w in range(len(found)):
        word, own = np.uint64(0), counts[64 * w : 64 * w + 64]
        for b in range(len(own)):
            word |= np.uint64((own[b] > 0) & (own[b] <= deepest)) << np.uint64(b)
        found[w] = word
    return found


@kernel
def _tally(halves: Halves, counts: Counts, deepest: int) -> Halves:
    """Entry (i, p) is how many of point p's samples have at most i dominators, up to `deepest`."""
    tally, wanted = np.zeros((deepest + 1, halves.shape[1]), np.uint32), _up_to(counts, deepest)
    for w in range(len(wanted)):
        waiting = wanted[w]
        while waiting:
            b, waiting = pop_lowest(waiting)
            _count_sample(halves, 64 * w + b, tally, counts[unsigned(64 * w + b)])
    for i in range(deepest):
        level, deeper = tally[i], tally[i + 1]
        for p in range(len(level)):
            deeper[p] += level[p]
    return tally


@step
def _credits(k: int, n: int, out: Floats) -> None:
    """What a sample with i dominators earns each of them, when k of n points are to go."""
    chance = 1.0
    for i in range(1, k + 2):
        out[i] = chance / i
        chance *= (k - i) / max(n - i, 1)


@step
def _add_earnings(tally: Halves, credit: Floats, fitness: Floats) -> None:
    """Sum the fitness: each level of the tally earns the fall in credit from it to the next."""
    for i in range(1, len(tally)):
        fall = credit[i] - credit[i + 1]
        for p in range(len(fitness)):
            fitness[p] += fall * np.int32(tally[i, p])


@kernel
def shared_fitness(dominated: Words) -> Floats:
    """Each point's fitness in mating, in samples: as if all the points were to go."""
    n = len(dominated)
    credit, fitness = np.empty(n + 2), np.zeros(n)
    _credits(n, n, credit)
    _add_earnings(_tally(_by_sample(dominated), _dominator_counts(dominated), n), credit, fitness)
    return fitness


@step
def _lead(a: Words, b: Words, counts: Counts, credit: Floats, net: Ints) -> float:
    """How much more the samples `a` earn than `b`. It is quick when few differ."""
    depth, any_differ = len(credit) - 1, np.uint64(0)
    for w in range(len(a)):
        any_differ |= a[w] ^ b[w]
    if not any_differ:
        return 0.0
    for i in range(depth + 1):
        net[i] = 0
    for w in range(len(a)):
        differing = a[w] ^ b[w]
        while differing:
            position, differing = pop_lowest(differing)
            net[min(counts[64 * w + position], depth)] += 1 if a[w] & bit(position) else -1
    lead = 0.0
    for i in range(1, depth):
        lead += credit[i] * net[i]
    return lead


@kernel
def remove_least_fit(dominated: Words, k: int, removals: int, swaps: bool) -> Ints:
    """The rows left after the first `removals` of k removals. Of equal fitness the first goes.

    With `swaps`, the last row then takes its place in the list.

    Nearly all fitness comes from samples with few dominators. Only those are kept in a tally,
    which gives a lower bound; the others are consulted when it is too close to call.
    """
    n, counts, halves = len(dominated), _dominator_counts(dominated), _by_sample(dominated)
    earning = _up_to(counts, k)
    horizon = min(k, _HORIZON) if count_shared(earning, earning) > _FEW else k
    tally, alive = _tally(halves, counts, horizon), np.ones(n, np.bool_)
    credit, net, bound = np.empty(k + 2), np.empty(k + 2, np.int64), np.empty(n)
    listed, place = np.arange(n), np.arange(n)
    for depth in range(k, k - removals, -1):
        _credits(depth, n - k + depth, credit)
        horizon = min(horizon, depth)
        for p in range(n):
            bound[p] = 0.0 if alive[p] else np.inf
        _add_earnings(tally[: horizon + 1], credit, bound)
        victim = likeliest = argmin(bound)
        doubt = credit[horizon + 1] * count_shared(dominated[victim], earning)
        for p in range(n if doubt or swaps else 0):
            if bound[p] <= bound[likeliest] + doubt and p != likeliest:
                lead = 0.0
                if doubt:
                    lead = _lead(dominated[p], dominated[victim], counts, credit[: depth + 2], net)
                victim = p if lead < 0.0 or (lead == 0.0 and place[p] < place[victim]) else victim
        alive[victim] = False
        if swaps:
            last = listed[n - k + depth - 1]
            listed[place[victim]], place[last] = last, place[victim]
        for w in range(len(earning)):
            lost = dominated[victim, w] & earning[w]
            while lost:
                b, lost = pop_lowest(lost)
                sample = unsigned(64 * w + b)
                earning[w] &= ~(np.uint64(counts[sample] > depth) << np.uint64(b))  # For good.
                counts[sample] -= 1
                if counts[sample] <= horizon:
                    _count_sample(halves, 64 * w + b, tally, counts[sample])
    return listed[: n - removals] if swaps else indices_of(alive)
