"""UF1 to UF10, of the CEC 2009 competition (Zhang, Zhou, Zhao, Suganthan, Liu and Tiwari).

An objective is a position on the front plus a distance: twice the mean penalty of the offsets
from the Pareto set, over that objective's share of the variables. Index j is the report's j - 1.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from gridbench.arrays import Floats
from gridbench.compiled.kernel import formula, inline, step
from gridbench.compiled.maths import cospi, exp, power, sinpi
from gridbench.compiled.pointers import Formula
from gridbench.problems.base import CompiledProblem, Options, Problem
from gridbench.problems.sampling import (
    concave_front,
    convex_front,
    line_front,
    simplex_lattice,
    sphere_front,
)
from gridbench.problems.terms import returns_slice, scratch, twice_mean, with_scratch


def _phases(variables: int) -> Floats:
    """Tabulate the cosines, then the sines, of each j pi / n, to save each evaluation n sines."""
    turns = np.arange(1, variables + 1) / variables
    return np.append(cospi(turns), sinpi(turns))


@returns_slice
def _offsets(x: Floats, data: Floats, turn: float, amplitude: float) -> Floats:
    """Return each variable less its optimum, which is amplitude * sin(pi turn + its phase)."""
    sine, cosine = amplitude * sinpi(turn), amplitude * cospi(turn)
    y, sines = scratch(data, len(x)), data[len(x) :]
    for j in range(len(x)):
        y[j] = x[j] - (sine * data[j] + cosine * sines[j])
    return y


@inline
def _distances(penalties: Floats, f: Floats) -> None:
    """Write each objective's distance. The variables from the M-th on are dealt out in turn."""
    if len(f) == 2:
        f[0], f[1] = twice_mean(penalties, 2, 2), twice_mean(penalties, 1, 2)
    else:
        for k in range(3):
            f[k] = twice_mean(penalties, 2 if k == 2 else k + 3, 3)


@inline
def _squares(x: Floats, f: Floats, data: Floats, turn: float, amplitude: float) -> None:
    sine, cosine = amplitude * sinpi(turn), amplitude * cospi(turn)
    terms, sines = scratch(data, len(x)), data[len(x) :]
    for j in range(len(x)):
        terms[j] = (x[j] - (sine * data[j] + cosine * sines[j])) ** 2
    _distances(terms, f)


@step
def _ripples(y: Floats, f: Floats, frequency: float) -> None:
    for j in range(len(y)):
        y[j] = frequency * y[j] ** 2 - cospi(2 * frequency * y[j]) + 1
    _distances(y, f)


@step
def _griewank(y: Floats, f: Floats, data: Floats) -> None:
    waves = scratch(data, 2 * len(y))[: len(y)]
    for j in range(len(y)):
        waves[j] = cospi(20 * y[j] / math.sqrt(j + 1))
        y[j] *= y[j]
    _distances(y, f)
    for k in range(2):
        product, share = 1.0, range(2 - k, len(y), 2)
        for j in share:
            product *= waves[j]
        f[k] = 4 * f[k] + 4 * (1 - product) / len(share)


@formula
def uf1(x: Floats, f: Floats, data: Floats) -> None:
    _squares(x, f, data, 6 * x[0], 1.0)
    f[0] += x[0]
    f[1] += 1 - math.sqrt(x[0])


@formula
def uf2(x: Floats, f: Floats, data: Floats) -> None:
    x1, terms, sines = x[0], scratch(data, len(x)), data[len(x) :]
    sine, cosine = sinpi(6 * x1), cospi(6 * x1)
    for j in range(len(x)):
        s, c = sine * data[j] + cosine * sines[j], cosine * data[j] - sine * sines[j]
        fourfold_cosine = 1 - 8 * (s * c) ** 2
        radius = 0.3 * x1**2 * fourfold_cosine + 0.6 * x1
        terms[j] = (x[j] - radius * (s if j & 1 else c)) ** 2
    _distances(terms, f)
    f[0] += x1
    f[1] += 1 - math.sqrt(x1)


@formula
def uf3(x: Floats, f: Floats, data: Floats) -> None:
    y = scratch(data, len(x))
    optimum, ratio = math.sqrt(x[0]), power(x[0], 1.5 / (len(x) - 2))
    y[0] = 0.0
    for j in range(1, len(x)):
        y[j] = x[j] - optimum
        optimum *= ratio
    _griewank(y, f, data)
    f[0] += x[0]
    f[1] += 1 - math.sqrt(x[0])


@formula
def uf4(x: Floats, f: Floats, data: Floats) -> None:
    y = _offsets(x, data, 6 * x[0], 1.0)
    for j in range(len(y)):
        y[j] = abs(y[j]) / (1 + exp(2 * abs(y[j])))
    _distances(y, f)
    f[0] += x[0]
    f[1] += 1 - x[0] ** 2


@formula
def uf5(x: Floats, f: Floats, data: Floats) -> None:
    _ripples(_offsets(x, data, 6 * x[0], 1.0), f, 2.0)
    bump = 0.15 * abs(sinpi(20 * x[0]))
    f[0] += x[0] + bump
    f[1] += 1 - x[0] + bump


@formula
def uf6(x: Floats, f: Floats, data: Floats) -> None:
    _griewank(_offsets(x, data, 6 * x[0], 1.0), f, data)
    bump = max(0.0, 0.7 * sinpi(4 * x[0]))
    f[0] += x[0] + bump
    f[1] += 1 - x[0] + bump


@formula
def uf7(x: Floats, f: Floats, data: Floats) -> None:
    _squares(x, f, data, 6 * x[0], 1.0)
    position = power(x[0], 0.2)
    f[0] += position
    f[1] += 1 - position


@step
def _add_sphere(x: Floats, f: Floats) -> None:
    a, b = 0.5 * x[0], 0.5 * x[1]
    f[0] += cospi(a) * cospi(b)
    f[1] += cospi(a) * sinpi(b)
    f[2] += sinpi(a)


@formula
def uf8(x: Floats, f: Floats, data: Floats) -> None:
    _squares(x, f, data, 2 * x[0], 2 * x[1])
    _add_sphere(x, f)


@formula
def uf9(x: Floats, f: Floats, data: Floats) -> None:
    _squares(x, f, data, 2 * x[0], 2 * x[1])
    bump = max(0.0, 1.1 * (1 - 4 * (2 * x[0] - 1) ** 2))
    f[0] += 0.5 * (bump + 2 * x[0]) * x[1]
    f[1] += 0.5 * (bump - 2 * x[0] + 2) * x[1]
    f[2] += 1 - x[1]


@formula
def uf10(x: Floats, f: Floats, data: Floats) -> None:
    _ripples(_offsets(x, data, 2 * x[0], 2 * x[1]), f, 4.0)
    _add_sphere(x, f)


def _uf6_front() -> Floats:
    f1 = line_front()[:, 0]
    return line_front(f1[~((f1 > 0) & (f1 < 0.25) | (f1 > 0.5) & (f1 < 0.75))])


def _uf9_front() -> Floats:
    w = simplex_lattice(3)
    kept: Floats = w[~(((1 - w[:, 2]) / 4 < w[:, 0]) & (w[:, 0] < (1 - w[:, 2]) * 3 / 4))]
    return kept


# Formula, objectives, bounds of the distance variables, front.
_SUITE: dict[str, tuple[Formula, int, float, float, Callable[[], Floats]]] = {
    "UF1": (uf1, 2, -1, 1, convex_front),
    "UF2": (uf2, 2, -1, 1, convex_front),
    "UF3": (uf3, 2, 0, 1, convex_front),
    "UF4": (uf4, 2, -2, 2, concave_front),
    "UF5": (uf5, 2, -1, 1, partial(line_front, np.linspace(0, 1, 21))),
    "UF6": (uf6, 2, -1, 1, _uf6_front),
    "UF7": (uf7, 2, -1, 1, line_front),
    "UF8": (uf8, 3, -2, 2, partial(sphere_front, 3)),
    "UF9": (uf9, 3, -2, 2, _uf9_front),
    "UF10": (uf10, 3, -2, 2, partial(sphere_front, 3)),
}


class Uf(Options):
    def build(self, name: str) -> Problem:
        function, m, low, high, front = _SUITE[name]
        n = self.variable_count(name, default=30, least=2 * m - 1)
        lower, upper = np.full(n, float(low)), np.full(n, float(high))
        lower[: m - 1], upper[: m - 1] = 0, 1
        return CompiledProblem(
            name=name,
            lower=lower,
            upper=upper,
            objectives=m,
            formula=function,
            data=with_scratch(_phases(n), 2 * n),
            front=front,
        )
