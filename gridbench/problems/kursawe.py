"""Kursawe's problem, whose front has no closed form and is found by a grid search."""

import math
from functools import cache

import moocore
import numpy as np

from gridbench.arrays import Floats
from gridbench.compiled.kernel import formula
from gridbench.compiled.maths import exp, power, sin
from gridbench.indicators.distances import nearest_distances
from gridbench.problems.base import CompiledProblem, Options, Problem


@formula
def kursawe(x: Floats, f: Floats, data: Floats) -> None:
    f[0] = f[1] = 0.0
    for j in range(len(x) - 1):
        f[0] -= 10 * exp(-0.2 * math.sqrt(x[j] ** 2 + x[j + 1] ** 2))
    for j in range(len(x)):
        f[1] += power(abs(x[j]), 0.8) + 5 * sin(x[j] ** 3)


def _best_of(x: Floats) -> tuple[Floats, Floats]:
    x = x[x[:, 0] <= x[:, 2]]  # Swapping the outer variables changes neither objective.
    f = Kursawe().build("KUR").evaluate(x)
    kept = moocore.is_nondominated(f)
    return x[kept], f[kept]


def _cube(axis: Floats) -> Floats:
    return np.stack(np.meshgrid(axis, axis, axis), axis=-1).reshape(-1, 3)


@cache
def _coarse() -> tuple[Floats, Floats]:
    """Return the best solutions of a grid of step 0.01, and their objectives: jMetal's front."""
    return _best_of(_cube(np.linspace(-1.2, 0, 121)))


@cache
def _fine_front() -> Floats:
    """Search around the coarse optima in steps of 0.001, for the indicator `er`.

    The gaps in the coarse front are wider than its default tolerance.
    """
    around = _coarse()[0][:, None] + _cube(np.linspace(-0.005, 0.005, 11))
    return _best_of(around.reshape(-1, 3))[1]


class Kursawe(Options):
    has_fixed_variables = True

    def build(self, name: str) -> Problem:
        return CompiledProblem(
            name=name,
            lower=np.full(3, -5.0),
            upper=np.full(3, 5.0),
            objectives=2,
            formula=kursawe,
            front=lambda: _coarse()[1],
            front_distance=lambda points: nearest_distances(points, _fine_front()),
        )
