"""HypE's estimate of each point's share of the hypervolume, on bit sets of samples."""

import numpy as np

from gridbench.arrays import Floats, Ints, Words
from gridbench.compiled.bitsets import bit, count_shared, word_count
from gridbench.compiled.kernel import kernel, step
from gridbench.compiled.sorting import extremes, stable_order
from gridbench.compiled.tables import columns_of, indices_of

_GUIDE = 2048


@step
def _bucket_samples(draws: Floats, cuts: Floats, guide: Ints, buckets: Words) -> None:
    """Put each sample into bucket r, where r is the number of `cuts` at or below it."""
    passed = 0
    for cell in range(_GUIDE):
        while cuts[passed] * _GUIDE <= cell:
            passed += 1
        guide[cell] = passed
    for s in range(len(draws)):
        u = draws[s]
        r = np.uint64(guide[np.uint64(np.int64(u * _GUIDE))])
        r += np.uint64(cuts[r] <= u)
        while cuts[r] <= u:
            r += np.uint64(1)
        buckets[r, s >> 6] |= bit(s)


@kernel
def dominated_samples(f: Floats, reference: Floats, draws: Floats) -> Words:
    """Row i is the set of the samples that point i weakly dominates.

    Column s of `draws`, in [0, 1), places sample s in the box from the points' minimum to the
    reference point. In each objective a point's samples are a union of buckets.
    """
    columns, n, words = columns_of(f), len(f), word_count(draws.shape[1])
    dominated, buckets = np.full((n, words), ~np.uint64(0)), np.empty((n + 1, words), np.uint64)
    cuts, guide, beyond = np.empty(n + 1), np.empty(_GUIDE, np.int64), np.empty(words, np.uint64)
    for k in range(len(columns)):
        order, low = stable_order(columns[k]), extremes(columns[k])[0]
        side = 0.5 * reference[k] - 0.5 * low
        for r in range(n):
            cuts[r] = (0.5 * columns[k, order[r]] - 0.5 * low) / side if side > 0.0 else np.inf
        cuts[n] = np.inf
        buckets[:] = 0
        _bucket_samples(draws[k], cuts, guide, buckets)
        beyond[:] = 0
        for r in range(n - 1, -1, -1):
            bucket, own = buckets[r + 1], dominated[order[r]]
            for w in range(words):
                beyond[w] |= bucket[w]
                own[w] &= beyond[w]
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
def _fitness(samples: Words, levels: Words, k: int, n: int, enough: float) -> float:
    """The credit for a point's samples when k of n points go. Stops early once past `enough`."""
    total, chance = 0.0, 1.0
    for i in range(1, k + 1):
        total += chance / i * count_shared(samples, levels[i])
        if total > enough:
            break
        chance *= (k - i) / max(n - i, 1)
    return total


@kernel
def shared_fitness(dominated: Words, k: int) -> Floats:
    """Each point's fitness, in samples, if k points are to be removed."""
    levels, fitness = _levels(dominated, k), np.empty(len(dominated))
    for i in range(len(fitness)):
        fitness[i] = _fitness(dominated[i], levels, k, len(fitness), np.inf)
    return fitness


@kernel
def remove_least_fit(dominated: Words, k: int, removals: int) -> Ints:
    """The rows left after the first `removals` of k removals. Of equal fitness the first goes."""
    n = len(dominated)
    levels, alive = _levels(dominated, k), np.ones(n, np.bool_)
    for done in range(removals):
        victim, least = -1, np.inf
        for i in range(n):
            if alive[i]:
                fitness = _fitness(dominated[i], levels, k - done, n - done, least)
                if fitness < least:
                    victim, least = i, fitness
                if least == 0.0:
                    break
        alive[victim] = False
        lost = dominated[victim]
        for i in range(1, k - done):
            level, deeper = levels[i], levels[i + 1]
            for w in range(len(lost)):
                level[w] = (level[w] & ~lost[w]) | (deeper[w] & lost[w])
    return indices_of(alive)
