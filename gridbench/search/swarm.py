"""The particles that the swarm algorithms share."""

import math

import numpy as np
from numpy.typing import ArrayLike

from gridbench.arrays import Floats
from gridbench.operators.discrete import made_whole
from gridbench.operators.flight import accelerate, advance, remember, shrinking_mutation
from gridbench.search.run import Run


class Swarm:
    """Positions, personal bests, and velocities that start at zero.

    A variable that must be whole is rounded after each move, a choice as if it had an order.
    """

    def __init__(self, run: Run, size: int) -> None:
        self.run = run
        self.position = run.sample(size)
        self.best = self.position.copy()
        self.velocity = np.zeros_like(self.position.x)

    def accelerate(
        self, leaders: Floats, coefficients: ArrayLike, per_variable: bool = True
    ) -> None:
        """Update the velocities.

        `coefficients` is (inertia, pull of the best, pull of the leader), or such a row for each.
        """
        rows = np.empty((len(leaders), 3))
        rows[:] = coefficients
        x = self.position.x
        accelerate(self.velocity, x, self.best.x, leaders, rows, per_variable, self.run._rng_state)

    def limit_speed(self) -> None:
        """Limit each velocity to half of its variable's range."""
        limit = (self.run._bounds[1] - self.run._bounds[0]) / 2
        self.velocity = np.minimum(np.maximum(self.velocity, -limit), limit)

    def advanced(self, at_bound: float) -> Floats:
        return advance(self.position.x, self.velocity, self.run._bounds, at_bound)

    def mutate_early(self, x: Floats, share: float) -> None:
        """Mutate as Coello et al.'s C code does, ever less, and not after `share` of the run."""
        progress = self.run.evaluations / self.run.budget
        if progress < share:
            left = 1 - progress / share
            shrinking_mutation(x, left * math.sqrt(left), self.run._bounds, self.run._rng_state)

    def move_to(self, x: Floats) -> None:
        self.position = self.run.evaluate(made_whole(x, self.run._kinds, self.run._rng_state))
        if len(self.position) < len(x):  # The budget ran out, and this is the last move.
            self.best = self.best[: len(self.position)]

    def remember(self, odds: ArrayLike) -> None:
        """Update the personal bests by dominance. Otherwise a position wins with chance `odds`."""
        chances = np.full(len(self.best), odds, dtype=np.float64)
        position = self.position
        remember(self.best.x, self.best.f, position.x, position.f, chances, self.run._rng_state)

    def replace_best(self, better: np.ndarray) -> None:
        np.copyto(self.best.x, self.position.x, where=better[:, None])
        np.copyto(self.best.f, self.position.f, where=better[:, None])
