"""ZDT1 to ZDT4 and ZDT6 (Zitzler, Deb and Thiele, 2000)."""

import math
from collections.abc import Callable

import numpy as np

from gridbench.arrays import Floats
from gridbench.compiled.kernel import formula, inline
from gridbench.compiled.maths import cospi, exp, sinpi
from gridbench.compiled.pointers import Formula
from gridbench.problems.base import CompiledProblem, Options, Problem
from gridbench.problems.sampling import (
    SAMPLES,
    concave_front,
    convex_front,
    curve,
    nondominated_rows,
)
from gridbench.problems.terms import scratch, total, with_scratch


@inline
def _mean_tail(x: Floats) -> float:
    return total(x[1:]) / (len(x) - 1)


@formula
def zdt1(x: Floats, f: Floats, data: Floats) -> None:
    g = 1 + 9 * _mean_tail(x)
    f[0], f[1] = x[0], g * (1 - math.sqrt(x[0] / g))


@formula
def zdt2(x: Floats, f: Floats, data: Floats) -> None:
    g = 1 + 9 * _mean_tail(x)
    f[0], f[1] = x[0], g * (1 - (x[0] / g) ** 2)


@formula
def zdt3(x: Floats, f: Floats, data: Floats) -> None:
    g = 1 + 9 * _mean_tail(x)
    f[0], f[1] = x[0], g * (1 - math.sqrt(x[0] / g)) - x[0] * sinpi(10 * x[0])


@formula
def zdt4(x: Floats, f: Floats, data: Floats) -> None:
    z, terms = x[1:], scratch(data, len(x) - 1)
    for j in range(len(z)):
        terms[j] = 10 + z[j] ** 2 - 10 * cospi(4 * z[j])
    g = 1 + total(terms)
    f[0], f[1] = x[0], g * (1 - math.sqrt(x[0] / g))


@formula
def zdt6(x: Floats, f: Floats, data: Floats) -> None:
    g = 1 + 9 * math.sqrt(math.sqrt(_mean_tail(x)))
    f[0] = 1 - exp(-4 * x[0]) * sinpi(6 * x[0]) ** 6
    f[1] = g * (1 - (f[0] / g) ** 2)


def _zdt3_front() -> Floats:
    return nondominated_rows(curve(lambda t: 1 - np.sqrt(t) - t * sinpi(10 * t)))


# Formula, variables, bounds of all variables but the first, front.
_SUITE: dict[str, tuple[Formula, int, float, float, Callable[[], Floats]]] = {
    "ZDT1": (zdt1, 30, 0, 1, convex_front),
    "ZDT2": (zdt2, 30, 0, 1, concave_front),
    "ZDT3": (zdt3, 30, 0, 1, _zdt3_front),
    "ZDT4": (zdt4, 10, -5, 5, convex_front),
    "ZDT6": (zdt6, 10, 0, 1, lambda: concave_front(np.linspace(0.280775, 1, SAMPLES))),
}


class Zdt(Options):
    def build(self, name: str) -> Problem:
        function, variables, low, high, front = _SUITE[name]
        tail = self.variable_count(name, default=variables, least=2) - 1
        lower, upper = np.array([0.0] + [low] * tail), np.array([1.0] + [high] * tail)
        return CompiledProblem(
            name=name,
            lower=lower,
            upper=upper,
            objectives=2,
            formula=function,
            data=with_scratch([], tail),
            front=front,
        )
