"""MOP1 to MOP7 (Liu, Gu and Zhang, 2014), where the ends of the front are far the easiest part."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from pydantic import Field

from gridbench.arrays import Floats
from gridbench.compiled.kernel import formula, step
from gridbench.compiled.pointers import Formula
from gridbench.problems.base import CompiledProblem, Options, Problem
from gridbench.problems.dtlz import sphere
from gridbench.problems.sampling import (
    circle_front,
    concave_front,
    convex_front,
    curve,
    nondominated_rows,
    simplex_lattice,
    sphere_front,
)


@step
def _cusps(z: Floats, optimum: float) -> float:
    total = 0.0
    for j in range(len(z)):
        t = abs(z[j] - optimum)
        total += t**0.6 - 0.9 * t * t
    return total


@step
def _ridges(z: Floats, optimum: float) -> float:
    total = 0.0
    for j in range(len(z)):
        t = abs(z[j] - optimum)
        total += t / (1 + math.exp(5 * t))
    return total


@formula
def mop1(x: Floats, f: Floats, data: Floats) -> None:
    scale = 1 + 2 * math.sin(math.pi * x[0]) * _cusps(x[1:], math.sin(0.5 * math.pi * x[0]))
    f[0], f[1] = scale * x[0], scale * (1 - math.sqrt(x[0]))


@formula
def mop2(x: Floats, f: Floats, data: Floats) -> None:
    scale = 1 + 10 * math.sin(math.pi * x[0]) * _ridges(x[1:], math.sin(0.5 * math.pi * x[0]))
    f[0], f[1] = scale * x[0], scale * (1 - x[0] ** 2)


@formula
def mop3(x: Floats, f: Floats, g_factor: Floats) -> None:
    sine = math.sin(0.5 * math.pi * x[0])
    sphere(x, f, 1 + g_factor[0] * sine * _ridges(x[1:], sine))


@formula
def mop4(x: Floats, f: Floats, data: Floats) -> None:
    scale = 1 + 10 * math.sin(math.pi * x[0]) * _ridges(x[1:], math.sin(0.5 * math.pi * x[0]))
    f[0], f[1] = scale * x[0], scale * (1 - math.sqrt(x[0]) * math.cos(2 * math.pi * x[0]) ** 2)


@formula
def mop5(x: Floats, f: Floats, data: Floats) -> None:
    scale = 1 + 2 * abs(math.cos(math.pi * x[0])) * _cusps(x[1:], math.sin(0.5 * math.pi * x[0]))
    f[0], f[1] = scale * x[0], scale * (1 - math.sqrt(x[0]))


@formula
def mop6(x: Floats, f: Floats, data: Floats) -> None:
    scale = 1 + 2 * math.sin(math.pi * x[0]) * _cusps(x[2:], x[0] * x[1])
    f[0], f[1], f[2] = scale * x[0] * x[1], scale * x[0] * (1 - x[1]), scale * (1 - x[0])


@formula
def mop7(x: Floats, f: Floats, data: Floats) -> None:
    sphere(x, f, 1 + 2 * math.sin(math.pi * x[0]) * _cusps(x[2:], x[0] * x[1]))


def _mop4_front() -> Floats:
    return nondominated_rows(curve(lambda t: 1 - np.sqrt(t) * np.cos(2 * np.pi * t) ** 2))


# Formula, objectives, front.
_SUITE: dict[str, tuple[Formula, int, Callable[[], Floats]]] = {
    "MOP1": (mop1, 2, convex_front),
    "MOP2": (mop2, 2, concave_front),
    "MOP3": (mop3, 2, circle_front),
    "MOP4": (mop4, 2, _mop4_front),
    "MOP5": (mop5, 2, convex_front),
    "MOP6": (mop6, 3, partial(simplex_lattice, 3)),
    "MOP7": (mop7, 3, partial(sphere_front, 3)),
}


class Mop(Options):
    def constants(self) -> Floats:
        return np.zeros(0)

    def build(self, name: str) -> Problem:
        function, m, front = _SUITE[name]
        n = self.variable_count(name, default=10, least=m)
        return CompiledProblem(
            name=name,
            lower=np.zeros(n),
            upper=np.ones(n),
            objectives=m,
            formula=function,
            data=self.constants(),
            front=front,
        )


class Mop3(Mop):
    g_factor: float = Field(10, gt=0, description="Weight of g; HEMOA/GD's authors' code has 2.")

    def constants(self) -> Floats:
        return np.array([float(self.g_factor)])
