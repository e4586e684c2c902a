"""UF1 to UF10, of the CEC 2009 competition (Zhang, Zhou, Zhao, Suganthan, Liu and Tiwari).

An objective is a position on the front plus a distance: twice the mean penalty of the offsets
from the Pareto set, over that objective's share of the variables. Index j is the report's j - 1.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from gridbench.arrays import Floats
from gridbench.compiled.kernel import formula, step
from gridbench.compiled.pointers import Formula
from gridbench.problems.base import CompiledProblem, Options, Problem
from gridbench.problems.sampling import (
    concave_front,
    convex_front,
    curve,
    simplex_lattice,
    sphere_front,
)

_PI = math.pi


def _phases(variables: int) -> Floats:
    """The cosine and sine of each j pi / n, so that an evaluation needs one sine and not n."""
    angles = np.arange(1, variables + 1) * _PI / variables
    return np.column_stack([np.cos(angles), np.sin(angles)]).ravel()


@step
def _advanced(sine: float, cosine: float, phases: Floats, j: int) -> float:
    """The sine of an angle plus variable j's phase."""
    return float(sine * phases[2 * j] + cosine * phases[2 * j + 1])


@step
def _share(x: Floats, f: Floats, k: int) -> range:
    """The variables that objective k's distance is taken over."""
    m = len(f)
    return range(k if k >= m - 1 else k + m, len(x), m)


@step
def _weight(x: Floats, f: Floats, k: int) -> float:
    return 2.0 / len(_share(x, f, k))


@step
def _squares(x: Floats, f: Floats, phases: Floats, angle: float, amplitude: float) -> None:
    sine, cosine = amplitude * math.sin(angle), amplitude * math.cos(angle)
    for k in range(len(f)):
        total = 0.0
        for j in _share(x, f, k):
            total += (x[j] - _advanced(sine, cosine, phases, j)) ** 2
        f[k] = total * _weight(x, f, k)


@step
def _ripples(x: Floats, f: Floats, phases: Floats, angle: float, amplitude: float, a: int) -> None:
    sine, cosine = amplitude * math.sin(angle), amplitude * math.cos(angle)
    for k in range(len(f)):
        total = 0.0
        for j in _share(x, f, k):
            y = x[j] - _advanced(sine, cosine, phases, j)
            total += a * y * y - math.cos(2 * a * _PI * y) + 1
        f[k] = total * _weight(x, f, k)


@formula
def uf1(x: Floats, f: Floats, phases: Floats) -> None:
    _squares(x, f, phases, 6 * _PI * x[0], 1.0)
    f[0] += x[0]
    f[1] += 1 - math.sqrt(x[0])


@formula
def uf2(x: Floats, f: Floats, phases: Floats) -> None:
    sine, cosine = math.sin(6 * _PI * x[0]), math.cos(6 * _PI * x[0])
    for k in range(2):
        total = 0.0
        for j in _share(x, f, k):
            s, c = _advanced(sine, cosine, phases, j), _advanced(cosine, -sine, phases, j)
            fourfold_cosine = 1 - 8 * (s * c) ** 2
            radius = 0.3 * x[0] ** 2 * fourfold_cosine + 0.6 * x[0]
            total += (x[j] - radius * (s if k else c)) ** 2
        f[k] = total * _weight(x, f, k)
    f[0] += x[0]
    f[1] += 1 - math.sqrt(x[0])


@formula
def uf3(x: Floats, f: Floats, phases: Floats) -> None:
    ratio = x[0] ** (3 / (len(x) - 2))  # Between the powers of x[0] that one share uses.
    for k in range(2):
        total, product = 0.0, 1.0
        optimum = math.sqrt(x[0] if k else x[0] * ratio)
        for j in _share(x, f, k):
            y = x[j] - optimum
            total += y * y
            product *= math.cos(20 * _PI * y / math.sqrt(j + 1))
            optimum *= ratio
        f[k] = (4 * total - 2 * product + 2) * _weight(x, f, k)
    f[0] += x[0]
    f[1] += 1 - math.sqrt(x[0])


@formula
def uf4(x: Floats, f: Floats, phases: Floats) -> None:
    sine, cosine = math.sin(6 * _PI * x[0]), math.cos(6 * _PI * x[0])
    for k in range(2):
        total = 0.0
        for j in _share(x, f, k):
            y = abs(x[j] - _advanced(sine, cosine, phases, j))
            total += y / (1 + math.exp(2 * y))
        f[k] = total * _weight(x, f, k)
    f[0] += x[0]
    f[1] += 1 - x[0] ** 2


@formula
def uf5(x: Floats, f: Floats, phases: Floats) -> None:
    _ripples(x, f, phases, 6 * _PI * x[0], 1.0, 2)
    bump = 0.15 * abs(math.sin(20 * _PI * x[0]))
    f[0] += x[0] + bump
    f[1] += 1 - x[0] + bump


@formula
def uf6(x: Floats, f: Floats, phases: Floats) -> None:
    sine, cosine = math.sin(6 * _PI * x[0]), math.cos(6 * _PI * x[0])
    for k in range(2):
        total, product = 0.0, 1.0
        for j in _share(x, f, k):
            y = x[j] - _advanced(sine, cosine, phases, j)
            total += y * y
            product *= math.cos(20 * _PI * y / math.sqrt(j + 1))
        f[k] = (4 * total - 2 * product + 2) * _weight(x, f, k)
    bump = max(0.0, 0.7 * math.sin(4 * _PI * x[0]))
    f[0] += x[0] + bump
    f[1] += 1 - x[0] + bump


@formula
def uf7(x: Floats, f: Floats, phases: Floats) -> None:
    _squares(x, f, phases, 6 * _PI * x[0], 1.0)
    f[0] += x[0] ** 0.2
    f[1] += 1 - x[0] ** 0.2


@step
def _add_sphere(x: Floats, f: Floats) -> None:
    a, b = 0.5 * _PI * x[0], 0.5 * _PI * x[1]
    f[0] += math.cos(a) * math.cos(b)
    f[1] += math.cos(a) * math.sin(b)
    f[2] += math.sin(a)


@formula
def uf8(x: Floats, f: Floats, phases: Floats) -> None:
    _squares(x, f, phases, 2 * _PI * x[0], 2 * x[1])
    _add_sphere(x, f)


@formula
def uf9(x: Floats, f: Floats, phases: Floats) -> None:
    _squares(x, f, phases, 2 * _PI * x[0], 2 * x[1])
    bump = max(0.0, 1.1 * (1 - 4 * (2 * x[0] - 1) ** 2))
    f[0] += 0.5 * (bump + 2 * x[0]) * x[1]
    f[1] += 0.5 * (bump - 2 * x[0] + 2) * x[1]
    f[2] += 1 - x[1]


@formula
def uf10(x: Floats, f: Floats, phases: Floats) -> None:
    _ripples(x, f, phases, 2 * _PI * x[0], 2 * x[1], 4)
    _add_sphere(x, f)


def _line(f1: Floats | None = None) -> Floats:
    return curve(lambda t: 1 - t, f1)


def _uf6_front() -> Floats:
    f1 = _line()[:, 0]
    return _line(f1[~((f1 > 0) & (f1 < 0.25) | (f1 > 0.5) & (f1 < 0.75))])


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
    "UF5": (uf5, 2, -1, 1, partial(_line, np.linspace(0, 1, 21))),
    "UF6": (uf6, 2, -1, 1, _uf6_front),
    "UF7": (uf7, 2, -1, 1, _line),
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
            data=_phases(n),
            front=front,
        )
