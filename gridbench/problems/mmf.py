"""MMF1 to MMF9, MMF1z and MMF1e of the CEC 2019 competition, as its organisers code them.

Each has several Pareto sets that map onto one front. The reference samples are the competition's.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from gridbench.arrays import Floats
from gridbench.compiled.kernel import formula, step
from gridbench.compiled.maths import cospi, exp, sin, sinpi
from gridbench.compiled.pointers import Formula
from gridbench.problems.base import CompiledProblem, Options, Problem
from gridbench.problems.sampling import circle_front, concave_front, convex_front, curve

_PI = math.pi


@step
def _wave(x1: float, x2: float, frequency: float, f: Floats) -> None:
    f[0] = abs(x1 - 2)
    f[1] = 1 - math.sqrt(f[0]) + 2 * (x2 + sinpi(frequency * f[0])) ** 2


@step
def _root(x1: float, x2: float, f: Floats) -> None:
    y = x2 - math.sqrt(x1)
    f[0] = x1
    f[1] = 1 - math.sqrt(x1) + 2 * (4 * y * y - 2 * cospi(20 * y / math.sqrt(2)) + 2)


@formula
def mmf1(x: Floats, f: Floats, data: Floats) -> None:
    _wave(x[0], x[1], 6.0, f)


@formula
def mmf1z(x: Floats, f: Floats, data: Floats) -> None:
    _wave(x[0], x[1], 6.0 if x[0] < 2 else 2.0, f)


@formula
def mmf1e(x: Floats, f: Floats, data: Floats) -> None:
    f[0], amplitude = abs(x[0] - 2), 1.0 if x[0] < 2 else exp(x[0])
    f[1] = 1 - math.sqrt(f[0]) + 2 * (x[1] + amplitude * sinpi(6 * f[0])) ** 2


@formula
def mmf2(x: Floats, f: Floats, data: Floats) -> None:
    _root(x[0], x[1] - (x[1] > 1), f)


@formula
def mmf3(x: Floats, f: Floats, data: Floats) -> None:
    upper_set = x[1] >= 1 or (x[1] > 0.5 and x[0] <= 0.25)
    _root(x[0], x[1] - 0.5 * upper_set, f)


@formula
def mmf4(x: Floats, f: Floats, data: Floats) -> None:
    f[0] = abs(x[0])
    f[1] = 1 - x[0] ** 2 + 2 * (x[1] - (x[1] > 1) - sinpi(f[0])) ** 2


@formula
def mmf5(x: Floats, f: Floats, data: Floats) -> None:
    _wave(x[0], x[1] - 2 * (x[1] > 1), 6.0, f)


@formula
def mmf6(x: Floats, f: Floats, data: Floats) -> None:
    upper_set = False
    for strip in range(6, 18):
        if strip / 6 < x[0] <= (strip + 1) / 6:
            crest = (strip % 2 == 0) == (strip < 12)
            upper_set = x[1] > 1 if crest else 0 < x[1] <= 1
    _wave(x[0], x[1] - upper_set, 6.0, f)


@formula
def mmf7(x: Floats, f: Floats, data: Floats) -> None:
    d = abs(x[0] - 2)
    amplitude = 0.3 * d * d * cospi(24 * d) + 0.6 * d
    f[0], f[1] = d, 1 - math.sqrt(d) + (x[1] + amplitude * sinpi(6 * d)) ** 2


@formula
def mmf8(x: Floats, f: Floats, data: Floats) -> None:
    f[0] = sin(abs(x[0]))
    f[1] = math.sqrt(1 - f[0] ** 2) + 2 * (x[1] - 4 * (x[1] > 4) - f[0] - abs(x[0])) ** 2


@formula
def mmf9(x: Floats, f: Floats, data: Floats) -> None:
    f[0], f[1] = x[0], (2 - sinpi(2 * x[1]) ** 6) / x[0]


def _sine(x1: Floats, frequency: Floats | float = 6) -> Floats:
    wave: Floats = sinpi(frequency * np.abs(x1 - 2) + 1)
    return wave


def _mmf7_set(x1: Floats) -> Floats:
    d = np.abs(x1 - 2)
    wave: Floats = (0.3 * d**2 * cospi(24 * d) + 0.6 * d) * _sine(x1)
    return wave


def _mmf1e_front(x1: Floats) -> Floats:
    """Return the competition's sample, extended to the front's end at f1 = 0.

    The sample has each point twice, and stops 5% short of that end. One twin is moved there.
    """
    f1 = np.abs(x1 - 2)
    f1[len(f1) // 2] = 0
    return convex_front(f1)


def _two_sets(height: Callable[[Floats], Floats], low: float, high: float, gap: float) -> Floats:
    first = curve(height, np.linspace(low, high, 200))
    return np.vstack([first, first + np.array([0, gap])])


class _Mmf(NamedTuple):
    formula: Formula
    lower: tuple[float, float]
    upper: tuple[float, float]
    pareto_set: Floats
    front: Floats


def _suite() -> dict[str, _Mmf]:
    unit, unit_twice = np.linspace(0, 1, 400), np.tile(np.linspace(0, 1, 200), 2)
    x1, x1_halves = np.linspace(1, 3, 400), unit_twice + np.repeat([1, 2], 200)
    convex, convex_twice = convex_front(unit), convex_front(unit_twice)
    uneven = curve(lambda t: _sine(t, np.where(t < 2, 6.0, 2.0)), x1)
    growing = curve(lambda t: np.where(t < 2, 1.0, exp(t)) * _sine(t), x1)
    arches = _two_sets(lambda t: sinpi(np.abs(t)), -1, 1, 1)
    wings = _two_sets(lambda t: sin(np.abs(t)) + np.abs(t), -_PI, _PI, 4)
    lines = _two_sets(lambda t: np.full_like(t, 0.25), 0.1, 1.1, 0.5)
    return {
        "MMF1": _Mmf(mmf1, (1, -1), (3, 1), curve(_sine, x1_halves), convex_twice),
        "MMF1Z": _Mmf(mmf1z, (1, -1), (3, 1), uneven, convex_front(np.abs(x1 - 2))),
        "MMF1E": _Mmf(mmf1e, (1, -20), (3, 20), growing, _mmf1e_front(x1)),
        "MMF2": _Mmf(mmf2, (0, 0), (1, 2), _two_sets(np.sqrt, 0, 1, 1), convex_twice),
        "MMF3": _Mmf(mmf3, (0, 0), (1, 1.5), _two_sets(np.sqrt, 0, 1, 0.5), convex_twice),
        "MMF4": _Mmf(mmf4, (-1, 0), (1, 2), arches, concave_front(np.abs(arches[:, 0]))),
        "MMF5": _Mmf(mmf5, (1, -1), (3, 3), _two_sets(_sine, 1, 3, 2), convex),
        "MMF6": _Mmf(mmf6, (1, -1), (3, 2), _two_sets(_sine, 1, 3, 1), convex),
        "MMF7": _Mmf(mmf7, (1, -1), (3, 1), curve(_mmf7_set, x1), convex),
        "MMF8": _Mmf(mmf8, (-_PI, 0), (_PI, 9), wings, circle_front(unit)),
        "MMF9": _Mmf(mmf9, (0.1, 0.1), (1.1, 1.1), lines, curve(lambda t: 1 / t, lines[:, 0])),
    }


class Mmf(Options):
    has_fixed_variables = True

    def build(self, name: str) -> Problem:
        member = _suite()[name]
        return CompiledProblem(
            name=name,
            lower=np.array(member.lower, dtype=float),
            upper=np.array(member.upper, dtype=float),
            objectives=2,
            formula=member.formula,
            front=lambda: member.front,
            pareto_set=lambda: member.pareto_set,
        )
