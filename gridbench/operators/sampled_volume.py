"""HypE's estimate of each point's share of the hypervolume, on bit sets of samples."""

import numpy as np
from numpy.typing import NDArray

from gridbench.arrays import Floats, Ints, Words
from gridbench.compiled.bitsets import bit, count_shared, word_count
from gridbench.compiled.kernel import kernel, signed, step
from gridbench.compiled.rows import indices_of, share_of, sorted_columns
from gridbench.compiled.sorting import argmin

Draws = NDArray[np.uint32]

_GUIDE_SHIFT = 21
_GUIDE_SIZE = 2 ** (32 - _GUIDE_SHIFT)


@step
def _bucket_samples(draws: Draws, cuts: Words, guide: Draws, buckets: Words) -> None:
    """Put each sample into bucket r, where r is the number of `cuts` at or below it."""
    start = 0
    for passed in range(len(cuts)):
        stop = min(signed(cuts[passed] >> np.uint64(_GUIDE_SHIFT)) + 1, _GUIDE_SIZE)
        guide[start:stop] = passed
        start = stop
    for s in range(len(draws)):
        u = np.uint64(draws[s])
        r = np.uint64(guide[u >> np.uint64(_GUIDE_SHIFT)])
        r += np.uint64(cuts[r] <= u)
        while cuts[r] <= u:
            r += np.uint64(1)
        buckets[r, s >> 6] |= bit(s)


@kernel
def dominated_samples(f: Floats, reference: Floats, draws: Draws) -> Words:
    """Row i is the set of the samples that point i weakly dominates.

    Column s of `draws`, over 2^32, places sample s in the box from the points' minimum to the
    reference point. In each objective a point's samples are a union of buckets.
    """
    (columns, orders), n, words = sorted_columns(f), len(f), word_count(draws.shape[1])
    words += -words % 32  # Empty words cost less than a remainder after the vector loops.
    dominated = np.full((n, words), ~np.uint64(0))
    buckets = np.zeros((n + 1, words + 8), np.uint64)  # Wider, to spread rows over the cache.
    cuts, guide = np.full(n + 1, np.uint64(2**32)), np.empty(_GUIDE_SIZE, np.uint32)
    for k in range(len(columns)):
        column, order = columns[k], orders[k]
        low, top = column[order[0]], reference[k]
        for r in range(n):
            share = share_of(column[order[r]], low, top) if column[order[r]] < top else 1.0
            cuts[r] = np.uint64(np.ceil(share * 2.0**32))
        _bucket_samples(draws[k], cuts, guide, buckets)
        for r in range(n - 1, -1, -1):
            beyond, lower, own = buckets[r + 1], buckets[r], dominated[order[r]]
            for w in range(words):
                own[w] &= beyond[w]
                lower[w] |= beyond[w]
                beyond[w] = 0
        buckets[0, :] = 0
    return dominated


@kernel
def _levels(dominated: Words, deepest: int) -> Words:
    """Row i, for 1 <= i <= deepest, is the set of the samples that exactly i points dominate."""
    n, words = dominated.shape
    digits = 1
    while n >> digits:
        digits += 1
    counter, carry = np.zeros((digits, words), np.uint64), np.empty(words, np.uint64)
    for i in range(n):  # A binary counter per sample, one bit set per digit.
        for w in range(words):
            carry[w] = dominated[i, w]
        for digit in range(digits):
            plane = counter[digit]
            for w in range(words):
                plane[w], carry[w] = plane[w] ^ carry[w], plane[w] & carry[w]
    levels = np.full((deepest + 1, words), ~np.uint64(0))
    for i in range(1, deepest + 1):
        for digit in range(digits):
            flip = np.uint64(0) if (i >> digit) & 1 else ~np.uint64(0)
            for w in range(words):
                levels[i, w] &= counter[digit, w] ^ flip
    return levels


@step
def _credits(k: int, n: int, out: Floats) -> None:
    """What a sample with i dominators earns each of them, when k of n points are to go."""
    chance = 1.0
    for i in range(1, k + 1):
        out[i] = chance / i
        chance *= (k - i) / max(n - i, 1)


@kernel
def shared_fitness(dominated: Words, k: int) -> Floats:
    """Each point's fitness, in samples, if k points are to be removed."""
    levels, credit, fitness = _levels(dominated, k), np.empty(k + 1), np.zeros(len(dominated))
    _credits(k, len(fitness), credit)
    for i in range(1, k + 1):
        for p in range(len(fitness) if count_shared(levels[i], levels[i]) else 0):
            fitness[p] += credit[i] * count_shared(dominated[p], levels[i])
    return fitness


@kernel
def remove_least_fit(dominated: Words, k: int, removals: int) -> Ints:
    """The rows left after the first `removals` of k removals. Of equal fitness the first goes.

    A removal only moves samples to levels that earn more, so old counts give a lower bound, and
    only the points that might be the least fit are counted again.
    """
    n = len(dominated)
    levels, alive, credit = _levels(dominated, k), np.ones(n, np.bool_), np.empty(k + 1)
    counts, bound = np.zeros((k + 1, n)), np.empty(n)
    for done in range(removals):
        depth = k - done
        _credits(depth, n - done, credit)
        for p in range(n):
            bound[p] = 0.0 if alive[p] else np.inf
        for i in range(1, depth + 1):
            for p in range(n):
                bound[p] += credit[i] * counts[i, p]
        victim, least, p = -1, np.inf, argmin(bound)
        while bound[p] < least or (bound[p] == least and p < victim):
            fitness = 0.0
            for i in range(1, depth + 1):  # Once it is out of the running, the rest count as 0.
                counts[i, p] = count_shared(dominated[p], levels[i]) if fitness <= 2 * least else 0
                fitness += credit[i] * counts[i, p]
            if fitness < least or (fitness == least and p < victim):
                victim, least = p, fitness
            bound[p] = np.inf
            p = argmin(bound)
        alive[victim] = False
        lost = dominated[victim]
        for i in range(1, depth):
            level, deeper = levels[i], levels[i + 1]
            for w in range(len(lost)):
                level[w] = (level[w] & ~lost[w]) | (deeper[w] & lost[w])
    return indices_of(alive)
