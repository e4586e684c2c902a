"""MOP1 to MOP7 (Liu, Gu and Zhang, 2014), where the ends of the front are far the easiest part."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from pydantic import Field

from gridbench.arrays import Floats
from gridbench.compiled.kernel import formula, inline
from gridbench.compiled.maths import cospi, exp, power, sinpi
from gridbench.compiled.pointers import Formula
from gridbench.problems.base import CompiledProblem, Options, Problem
from gridbench.problems.dtlz import plane, sphere
from gridbench.problems.sampling import (
    circle_front,
    concave_front,
    convex_front,
    curve,
    nondominated_rows,
    simplex_lattice,
    sphere_front,
)
from gridbench.problems.terms import scratch, total, with_scratch


@inline
def _cusps(z: Floats, optimum: float, data: Floats) -> float:
    terms = scratch(data, len(z))
    for j in range(len(z)):
        t = abs(z[j] - optimum)
        terms[j] = power(t, 0.6) - 0.9 * t * t
    return total(terms)


@inline
def _ridges(z: Floats, optimum: float, data: Floats) -> float:
    terms = scratch(data, len(z))
    for j in range(len(z)):
        t = abs(z[j] - optimum)
        terms[j] = t / (1 + exp(5 * t))
    return total(terms)


@formula
def mop1(x: Floats, f: Floats, data: Floats) -> None:
    scale = 1 + data[0] * sinpi(x[0]) * _cusps(x[1:], sinpi(0.5 * x[0]), data)
    f[0], f[1] = scale * x[0], scale * (1 - math.sqrt(x[0]))


@formula
def mop2(x: Floats, f: Floats, data: Floats) -> None:
    scale = 1 + 10 * sinpi(x[0]) * _ridges(x[1:], sinpi(0.5 * x[0]), data)
    f[0], f[1] = scale * x[0], scale * (1 - x[0] ** 2)


@formula
def mop3(x: Floats, f: Floats, data: Floats) -> None:
    sine = sinpi(0.5 * x[0])
    sphere(x, f, 1 + data[0] * sine * _ridges(x[1:], sine, data))


@formula
def mop4(x: Floats, f: Floats, data: Floats) -> None:
    scale = 1 + 10 * sinpi(x[0]) * _ridges(x[1:], sinpi(0.5 * x[0]), data)
    f[0], f[1] = scale * x[0], scale * (1 - math.sqrt(x[0]) * cospi(2 * x[0]) ** 2)


@formula
def mop5(x: Floats, f: Floats, data: Floats) -> None:
    scale = 1 + 2 * abs(cospi(x[0])) * _cusps(x[1:], sinpi(0.5 * x[0]), data)
    f[0], f[1] = scale * x[0], scale * (1 - math.sqrt(x[0]))


@formula
def mop6(x: Floats, f: Floats, data: Floats) -> None:
    plane(x, f, 1 + 2 * sinpi(x[0]) * _cusps(x[2:], x[0] * x[1], data))


@formula
def mop7(x: Floats, f: Floats, data: Floats) -> None:
    sphere(x, f, 1 + 2 * sinpi(x[0]) * _cusps(x[2:], x[0] * x[1], data))


def _mop4_front() -> Floats:
    return nondominated_rows(curve(lambda t: 1 - np.sqrt(t) * cospi(2 * t) ** 2))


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
    def constants(self) -> list[float]:
        return []

    def build(self, name: str) -> Problem:
        function, m, front = _SUITE[name]
        n = self.variable_count(name, default=10, least=m)
        return CompiledProblem(
            name=name,
            lower=np.zeros(n),
            upper=np.ones(n),
            objectives=m,
            formula=function,
            data=with_scratch(self.constants(), n),
            front=front,
        )


class Mop1(Mop):
    half_g: bool = Field(False, description="Halve g, as in MOEA/D-M2M's authors' saved runs.")

    def constants(self) -> list[float]:
        return [1 if self.half_g else 2]


class Mop3(Mop):
    g_factor: float = Field(10, gt=0, description="Weight of g; HEMOA/GD's authors' code has 2.")

    def constants(self) -> list[float]:
        return [self.g_factor]
