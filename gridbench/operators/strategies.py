"""Differential evolution in which each member has one child, and then meets it."""

import numpy as np

from gridbench.arrays import Floats, Ints, RngState
from gridbench.compiled.kernel import kernel
from gridbench.compiled.random import below, uniform
from gridbench.compiled.rows import indices_of
from gridbench.operators.discrete import round_whole
from gridbench.operators.dominance import DOMINATED, DOMINATES, EQUAL, count_of, relation
from gridbench.operators.variation import clip

RAND_1, CURRENT_TO_RAND_1, RAND_2, RAND_TO_BEST_2 = range(4)


@kernel
def trial_vectors(
    x: Floats,
    strategies: Ints,
    scales: Floats,
    rates: Floats,
    best: int,
    bounds: Floats,
    kinds: Ints,
    rng: RngState,
) -> Floats:
    """Make one child of each row, by its own strategy, F and CR, with binomial crossover.

    The other members that a strategy uses differ from one another and from the parent, so there
    must be enough. A variable that leaves its range is clipped.
    """
    children, picks = np.empty(x.shape), np.zeros(6, np.int64)
    for i in range(len(x)):
        strategy, scale, picks[0] = strategies[i], scales[i], i
        for place in range(1, 6 if strategy >= RAND_2 else 4):
            picks[place] = below(len(x), rng)
            while count_of(picks[:place], picks[place]):
                picks[place] = below(len(x), rng)
        own, a, b, c, d, e = picks[0], picks[1], picks[2], picks[3], picks[4], picks[5]
        forced = below(x.shape[1], rng)
        for j in range(x.shape[1]):
            value = x[a, j]
            if strategy == CURRENT_TO_RAND_1:
                value = x[own, j] + scale * (value - x[own, j])
            elif strategy == RAND_TO_BEST_2:
                value += scale * (x[best, j] - value)
            value += scale * (x[b, j] - x[c, j])
            if strategy >= RAND_2:
                value += scale * (x[d, j] - x[e, j])
            crossed = (uniform(rng) < rates[i]) | (j == forced)
            children[i, j] = clip(value, bounds, j) if crossed else x[own, j]
    round_whole(children, kinds, rng)
    return children


@kernel
def after_duels(f: Floats, parents: int, child_wins_ties: bool) -> Ints:
    """Drop whichever of a parent and its child is dominated. The children follow the parents."""
    stays = np.ones(len(f), np.bool_)
    for i in range(len(f) - parents):
        standing = relation(f[parents + i], f[i])
        if standing == EQUAL:
            standing = DOMINATES if child_wins_ties else DOMINATED
        stays[i], stays[parents + i] = standing != DOMINATES, standing != DOMINATED
    return indices_of(stays)
