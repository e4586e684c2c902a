"""MW1 to MW14 (Ma and Wang, 2019): constrained problems with small, scattered feasible regions.

Bounds and the order of constraints are pymoo's. MW4, MW8 and MW14 take any number of objectives.
MW5's front is its 16 isolated points, without the very short arc at each end.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from gridbench.arrays import Flags, Floats
from gridbench.compiled.kernel import formula, inline, step
from gridbench.compiled.maths import arctan, cos, cospi, exp, power, sin, sinpi
from gridbench.compiled.pointers import Formula
from gridbench.problems.base import CompiledProblem, Options, Problem
from gridbench.problems.dtlz import plane, sphere
from gridbench.problems.sampling import (
    SAMPLES,
    concave_front,
    curve,
    formula_rows,
    line_front,
    nondominated_rows,
    patches,
    satisfied,
    simplex_lattice,
    sphere_front,
)
from gridbench.problems.terms import scratch, sum_of_squares, total, with_scratch

_ROOT2 = math.sqrt(2)


@inline
def _whole_power(base: float, exponent: int) -> float:
    """Raise to a whole power of 0 or more, by repeated squaring."""
    result = 1.0
    while exponent > 1:
        result *= base if exponent & 1 else 1.0
        base *= base
        exponent >>= 1
    return result * base if exponent else result


# The paper's three distance functions, over the variables from the M-th on. Each is 1 at best.


@step
def _biased(x: Floats, objectives: int) -> float:
    n, distance = len(x), 1.0
    for j in range(objectives - 1, n):
        distance += 1 - exp(-10 * (_whole_power(x[j], n - objectives) - 0.5 - j / (2 * n)) ** 2)
    return distance


@step
def _multimodal(x: Floats, objectives: int, data: Floats) -> float:
    terms = scratch(data, len(x))
    for j in range(len(x)):
        z = 1 - exp(-10 * (x[j] - j / len(x)) ** 2)
        terms[j] = 0.1 * z * z / len(x) + 1.5 - 1.5 * cospi(2 * z)
    return 1 + total(terms[objectives - 1 :])


@step
def _linked(x: Floats, objectives: int) -> float:
    distance = 1.0
    for j in range(objectives - 1, len(x)):
        distance += 2 * (x[j] + (x[j - 1] - 0.5) ** 2 - 1) ** 2
    return distance


@inline
def _arc(x: float, f: Floats, distance: float, squared_radius: float) -> None:
    f[0], f[1] = distance * x, distance * math.sqrt(max(squared_radius - x * x, 0.0))


@inline
def _across(f: Floats) -> float:
    return float(_ROOT2 * (f[1] - f[0]))


@inline
def _below(f: Floats, height: float, curvature: float) -> float:
    """Return how far f lies below a parabola."""
    return float(height - curvature * f[0] ** 2 - f[1])


# Constraints depend on the objectives alone. They stand apart so that fronts can apply them.


@formula
def _g1(f: Floats, g: Floats, data: Floats) -> None:
    g[0] = f[0] + f[1] - 1 - 0.5 * sinpi(2 * _across(f)) ** 8


@formula
def mw1(x: Floats, f: Floats, data: Floats) -> None:
    f[0], f[1] = x[0], _biased(x, 2) - 0.85 * x[0]
    _g1(f, f[2:], data)


@formula
def _g2(f: Floats, g: Floats, data: Floats) -> None:
    g[0] = f[0] + f[1] - 1 - 0.5 * sinpi(3 * _across(f)) ** 8


@formula
def mw2(x: Floats, f: Floats, data: Floats) -> None:
    f[0], f[1] = x[0], _multimodal(x, 2, data) - x[0]
    _g2(f, f[2:], data)


@formula
def _g3(f: Floats, g: Floats, data: Floats) -> None:
    wave = sinpi(0.75 * _across(f))
    g[0] = f[0] + f[1] - 1.05 - 0.45 * wave**6
    g[1] = 0.85 - f[0] - f[1] + 0.3 * wave**2


@formula
def mw3(x: Floats, f: Floats, data: Floats) -> None:
    f[0], f[1] = x[0], _linked(x, 2) - x[0]
    _g3(f, f[2:], data)


@formula
def _g4(f: Floats, g: Floats, data: Floats) -> None:
    g[0] = total(f) - 1 - 0.4 * sinpi(2.5 * (2 * f[-1] - total(f))) ** 8


@formula
def mw4(x: Floats, f: Floats, data: Floats) -> None:
    m, mirrored = len(f) - 1, scratch(data, len(f))
    for j in range(m - 1):
        mirrored[j] = 1 - x[j]
    plane(mirrored, f[:m], _biased(x, m))
    _g4(f[:m], f[m:], data)


@formula
def _g5(f: Floats, g: Floats, data: Floats) -> None:
    angle, squares = arctan(f[1] / f[0]), f[0] ** 2 + f[1] ** 2
    wave = sin(6 * (math.pi / 2 - 2 * abs(angle - math.pi / 4)) ** 3)
    g[0] = squares - (1.7 - 0.2 * sin(2 * angle)) ** 2
    g[1] = (1 + 0.5 * wave) ** 2 - squares
    g[2] = (1 - 0.45 * wave) ** 2 - squares


@formula
def mw5(x: Floats, f: Floats, data: Floats) -> None:
    _arc(x[0], f, _biased(x, 2), 1.0)
    _g5(f, f[2:], data)


@formula
def _g6(f: Floats, g: Floats, data: Floats) -> None:
    wave = cos(6 * arctan(f[1] / f[0]) ** 4) ** 10
    g[0] = (f[0] / (1 + 0.15 * wave)) ** 2 + (f[1] / (1 + 0.75 * wave)) ** 2 - 1


@formula
def mw6(x: Floats, f: Floats, data: Floats) -> None:
    _arc(x[0], f, _multimodal(x, 2, data), 1.21)
    _g6(f, f[2:], data)


@formula
def _g7(f: Floats, g: Floats, data: Floats) -> None:
    wave, squares = sin(4 * arctan(f[1] / f[0])) ** 8, f[0] ** 2 + f[1] ** 2
    g[0] = squares - (1.2 + 0.4 * wave**2) ** 2
    g[1] = (1.15 - 0.2 * wave) ** 2 - squares


@formula
def mw7(x: Floats, f: Floats, data: Floats) -> None:
    _arc(x[0], f, _linked(x, 2), 1.0)
    _g7(f, f[2:], data)


@formula
def _g8(f: Floats, g: Floats, data: Floats) -> None:
    elevation = arctan(f[-1] / math.sqrt(sum_of_squares(f[:-1])))
    g[0] = sum_of_squares(f) - (1.25 - 0.5 * sin(6 * elevation) ** 2) ** 2


@formula
def mw8(x: Floats, f: Floats, data: Floats) -> None:
    sphere(x, f[:-1], _multimodal(x, len(f) - 1, data))
    _g8(f[:-1], f[-1:], data)


@formula
def _g9(f: Floats, g: Floats, data: Floats) -> None:
    outer, inner = 1.8225 - (f[0] + 0.35) ** 2 - f[1], 1.3225 - (f[0] + 0.15) ** 2 - f[1]
    g[0] = min(_below(f, 1.0, 0.64) * _below(f, 1.0, 0.36), outer * inner)


@formula
def mw9(x: Floats, f: Floats, data: Floats) -> None:
    distance = _biased(x, 2)
    f[0], f[1] = distance * x[0], distance * (1 - power(x[0], 0.6))
    _g9(f, f[2:], data)


@formula
def _g10(f: Floats, g: Floats, data: Floats) -> None:
    g[0] = -_below(f, 2.0, 4.0) * _below(f, 2.0, 8.0)
    g[1] = _below(f, 2.0, 2.0) * _below(f, 2.0, 16.0)
    g[2] = _below(f, 1.0, 1.0) * _below(f, 1.2, 1.2)


@formula
def mw10(x: Floats, f: Floats, data: Floats) -> None:
    distance, position = _multimodal(x, 2, data), _whole_power(x[0], len(x))
    f[0], f[1] = distance * position, distance * (1 - position**2)
    _g10(f, f[2:], data)


@formula
def _g11(f: Floats, g: Floats, data: Floats) -> None:
    g[0] = -_below(f, 3.0, 1.0) * _below(f, 3.0, 2.0)
    g[1] = _below(f, 3.0, 0.625) * _below(f, 3.0, 7.0)
    g[2] = -_below(f, 1.62, 0.18) * _below(f, 1.125, 0.125)
    g[3] = _below(f, 2.07, 0.23) * _below(f, 0.63, 0.07)


@formula
def mw11(x: Floats, f: Floats, data: Floats) -> None:
    _arc(x[0], f, _linked(x, 2), 2.0)
    _g11(f, f[2:], data)


@inline
def _below_wave(f: Floats, height: float, slope: float, length: float) -> float:
    return float(height - slope * f[0] - f[1] + 0.08 * sinpi(2 * (f[1] / height - f[0] / length)))


@formula
def _g12(f: Floats, g: Floats, data: Floats) -> None:
    g[0] = -_below_wave(f, 1.0, 0.625, 1.6) * _below_wave(f, 1.4, 0.875, 1.6)
    g[1] = _below_wave(f, 1.0, 0.8, 1.5) * _below_wave(f, 1.8, 1.125, 1.6)


@formula
def mw12(x: Floats, f: Floats, data: Floats) -> None:
    distance = _biased(x, 2)
    f[0], f[1] = distance * x[0], distance * (0.85 - 0.8 * x[0] - 0.08 * abs(sinpi(3.2 * x[0])))
    _g12(f, f[2:], data)


@formula
def _g13(f: Floats, g: Floats, data: Floats) -> None:
    gap = 5 - 0.5 * sinpi(3 * f[0]) - f[1]
    g[0] = -(gap - (1 + f[0] + f[0] ** 2 / 2)) * (gap - (1 + 0.7 * f[0]))
    g[1] = (gap - exp(f[0])) * (gap - (1 + 0.4 * f[0]))


@formula
def mw13(x: Floats, f: Floats, data: Floats) -> None:
    distance = _multimodal(x, 2, data)
    f[0], f[1] = distance * x[0], distance * (5 - exp(x[0]) - 0.5 * abs(sinpi(3 * x[0])))
    _g13(f, f[2:], data)


@formula
def mw14(x: Floats, f: Floats, data: Floats) -> None:
    m, height, limit = len(f) - 1, 0.0, 0.0
    for j in range(m - 1):
        f[j], wave = x[j], 1.5 * sinpi(1.1 * x[j] ** 2)
        height += (6 - exp(x[j]) - wave) / (m - 1)
        limit += (5.1 - x[j] - x[j] ** 2 / 2 - wave) / (m - 1)
    f[m - 1] = _linked(x, m) * height
    f[m] = f[m - 1] - limit


def _pushed_out(points: Floats, feasible: Callable[[Floats], Flags]) -> Floats:
    """Move each point away from the origin until it is feasible. Drop it if it never is."""
    found, growth = [points[feasible(points)]], 1.002
    points = points[~feasible(points)]
    for _ in range(400):  # To over twice the distance, which is beyond every front.
        arrived = feasible(points * growth)
        inside, points = points[arrived], points[~arrived] * growth
        outside = inside * growth
        for _ in range(30 if len(inside) else 0):
            middle = (inside + outside) / 2
            beyond = feasible(middle)[:, None]
            inside, outside = np.where(beyond, inside, middle), np.where(beyond, middle, outside)
        found.append(outside)
    return np.vstack(found)


def _circle(radius: float, objectives: int) -> Floats:
    return radius * sphere_front(objectives)


def _mw5_points(objectives: int) -> Floats:
    angles = power(np.arange(8) * math.pi / 6, 1 / 3) / 2
    half = np.column_stack([cos(angles), sin(angles)])
    return np.vstack([half, half[:, ::-1]])


def _mw11_circle(objectives: int) -> Floats:
    return np.vstack([_circle(_ROOT2, 2), [1, 1]])  # That point is feasible, and none near it.


def _mw12_curve(objectives: int) -> Floats:
    return curve(lambda t: 0.85 - 0.8 * t - 0.08 * np.abs(sinpi(3.2 * t)))


def _mw13_curve(objectives: int) -> Floats:
    return curve(lambda t: 5 - exp(t) - 0.5 * np.abs(sinpi(3 * t)), np.linspace(0, 1.5, SAMPLES))


def _mw14_patches(objectives: int) -> Floats:
    f = patches(objectives - 1, 0.731352, 1.329634, 1.5)
    return np.column_stack([f, (6 - exp(f) - 1.5 * sinpi(1.1 * f**2)).mean(axis=1)])


class _Mw(NamedTuple):
    formula: Formula
    constraints: int
    limits: Formula | None
    """Computes the constraints from the objectives. None where all of `surface` is the front."""
    surface: Callable[[int], Floats]
    """Samples the objectives at the least distance, given the number of objectives."""
    floors: tuple[int, ...] = ()
    """The constraints whose boundaries take the place of the surface's infeasible parts."""
    upper: float = 1

    def front(self, objectives: int) -> Floats:
        points = self.surface(objectives)
        if self.limits is None:
            return points
        g = partial(formula_rows, self.limits, width=self.constraints)
        if not self.floors:
            return points[satisfied(g(points))]
        points = _pushed_out(points, lambda f: satisfied(g(f)[:, self.floors]))
        return nondominated_rows(points[satisfied(g(points))])


SUITE = {
    "MW1": _Mw(mw1, 1, _g1, lambda m: curve(lambda t: 1 - 0.85 * t)),
    "MW2": _Mw(mw2, 1, _g2, lambda m: line_front()),
    "MW3": _Mw(mw3, 2, _g3, lambda m: line_front(), floors=(1,)),
    "MW4": _Mw(mw4, 1, _g4, simplex_lattice),
    "MW5": _Mw(mw5, 3, _g5, _mw5_points),
    "MW6": _Mw(mw6, 1, _g6, partial(_circle, 1.1), upper=1.1),
    "MW7": _Mw(mw7, 2, _g7, sphere_front, floors=(1,)),
    "MW8": _Mw(mw8, 1, _g8, sphere_front),
    "MW9": _Mw(mw9, 1, _g9, lambda m: curve(lambda t: 1 - power(t, 0.6)), floors=(0,)),
    "MW10": _Mw(mw10, 3, _g10, lambda m: concave_front(), floors=(0, 1, 2)),
    "MW11": _Mw(mw11, 4, _g11, _mw11_circle, floors=(0, 1, 2, 3), upper=_ROOT2),
    "MW12": _Mw(mw12, 2, _g12, _mw12_curve, floors=(1,)),
    "MW13": _Mw(mw13, 2, _g13, _mw13_curve, floors=(1,), upper=1.5),
    "MW14": _Mw(mw14, 1, None, _mw14_patches, upper=1.5),
}


class Mw(Options):
    @classmethod
    def scales(cls, name: str) -> bool:
        return name in ("MW4", "MW8", "MW14")

    def build(self, name: str) -> Problem:
        member = SUITE[name]
        m = (self.objectives or 3) if self.scales(name) else 2
        n = self.variable_count(name, default=m + 12 if self.scales(name) else 15, least=m + 1)
        return CompiledProblem(
            name=name,
            lower=np.zeros(n),
            upper=np.full(n, float(member.upper)),
            objectives=m,
            constraints=member.constraints,
            formula=member.formula,
            data=with_scratch([], n),
            front=partial(member.front, m),
        )
