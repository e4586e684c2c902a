"""How the particles of a swarm move and remember."""

import numpy as np

from gridbench.arrays import Floats, RngState
from gridbench.compiled.kernel import kernel
from gridbench.compiled.random import below, uniform
from gridbench.compiled.rows import copy_row
from gridbench.operators.dominance import DOMINATED, DOMINATES, relation
from gridbench.operators.variation import clip

# What a velocity component is multiplied by when its particle hits a bound.
CARRY_ON, REBOUND, STOP = 1.0, -1.0, 0.0


@kernel
def accelerate(
    velocity: Floats,
    x: Floats,
    best: Floats,
    leader: Floats,
    coefficients: Floats,
    per_variable: bool,
    rng: RngState,
) -> None:
    """Set v = w v + c1 r1 (best - x) + c2 r2 (leader - x), with a row (w, c1, c2) per particle."""
    for i in range(len(x)):
        inertia, c1, c2 = coefficients[i, 0], coefficients[i, 1], coefficients[i, 2]
        r1 = r2 = 0.0
        for j in range(x.shape[1]):
            if per_variable or j == 0:
                r1, r2 = uniform(rng), uniform(rng)
            pull = c1 * r1 * (best[i, j] - x[i, j]) + c2 * r2 * (leader[i, j] - x[i, j])
            velocity[i, j] = inertia * velocity[i, j] + pull


@kernel
def advance(x: Floats, velocity: Floats, bounds: Floats, at_bound: float) -> Floats:
    """Give the new positions, clipped to the bounds."""
    moved = np.empty(x.shape)
    for i in range(len(x)):
        for j in range(x.shape[1]):
            aim = x[i, j] + velocity[i, j]
            moved[i, j] = clip(aim, bounds, j)
            velocity[i, j] *= at_bound if moved[i, j] != aim else 1.0
    return moved


@kernel
def shrinking_mutation(x: Floats, strength: float, bounds: Floats, rng: RngState) -> None:
    """With probability `strength`, redraw one variable within that share of its range."""
    for i in range(len(x)):
        if uniform(rng) < strength:
            j = below(x.shape[1], rng)
            reach = 0.5 * strength * (bounds[1, j] - bounds[0, j])
            low, high = clip(x[i, j] - reach, bounds, j), clip(x[i, j] + reach, bounds, j)
            x[i, j] = clip(low + uniform(rng) * (high - low), bounds, j)


@kernel
def remember(
    best_x: Floats, best_f: Floats, x: Floats, f: Floats, odds: Floats, rng: RngState
) -> None:
    """Replace each best that its position dominates. If neither dominates, `odds` decide."""
    for i in range(len(x)):
        standing = relation(f[i], best_f[i])
        if standing == DOMINATES or (standing != DOMINATED and uniform(rng) < odds[i]):
            copy_row(x[i], best_x[i])
            copy_row(f[i], best_f[i])
