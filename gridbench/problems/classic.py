"""Small constrained problems: BNH (Binh and Korn), SRN (Srinivas and Deb), TNK (Tanaka et al.),
OSY (Osyczka and Kundu) and the welded beam (Deb).

The beam's constraints are each divided by their limit, or by the range of h - b, so that none
outweighs the rest. Its front has no closed form, and is found by a grid search.
"""

import math
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from gridbench.arrays import Floats
from gridbench.compiled.kernel import formula, inline, kernel, step
from gridbench.compiled.maths import cospi, power, sinpi
from gridbench.compiled.pointers import Formula
from gridbench.problems.base import CompiledProblem, Options, Problem
from gridbench.problems.sampling import SAMPLES, formula_rows, nondominated_rows, satisfied
from gridbench.problems.terms import sum_of_squares

_DENSE = 5 * SAMPLES
_MOST_SHEAR = 13600


@formula
def bnh(x: Floats, f: Floats, data: Floats) -> None:
    f[0], f[1] = 4 * sum_of_squares(x), (x[0] - 5) ** 2 + (x[1] - 5) ** 2
    f[2] = (x[0] - 5) ** 2 + x[1] ** 2 - 25
    f[3] = 7.7 - (x[0] - 8) ** 2 - (x[1] + 3) ** 2


@formula
def srn(x: Floats, f: Floats, data: Floats) -> None:
    f[0], f[1] = 2 + (x[0] - 2) ** 2 + (x[1] - 1) ** 2, 9 * x[0] - (x[1] - 1) ** 2
    f[2], f[3] = sum_of_squares(x) - 225, x[0] - 3 * x[1] + 10


@formula
def tnk(x: Floats, f: Floats, data: Floats) -> None:
    squares = sum_of_squares(x)
    cosine = x[1] / math.sqrt(squares) if squares else 1.0
    for _ in range(4):  # Each doubles the angle.
        cosine = 2 * cosine**2 - 1
    f[0], f[1] = x[0], x[1]
    f[2], f[3] = 1 + 0.1 * cosine - squares, (x[0] - 0.5) ** 2 + (x[1] - 0.5) ** 2 - 0.5


@formula
def osy(x: Floats, f: Floats, data: Floats) -> None:
    x1, x2, x3, x4, x5, x6 = x[0], x[1], x[2], x[3], x[4], x[5]
    f[0] = -(25 * (x1 - 2) ** 2 + (x2 - 2) ** 2 + (x3 - 1) ** 2 + (x4 - 4) ** 2 + (x5 - 1) ** 2)
    f[1] = sum_of_squares(x)
    f[2], f[3], f[4], f[5] = 2 - x1 - x2, x1 + x2 - 6, x2 - x1 - 2, x1 - 3 * x2 - 2
    f[6], f[7] = (x3 - 3) ** 2 + x4 - 4, 4 - (x5 - 3) ** 2 - x6


@inline
def weld_shear(weld: float, length: float, height: float, torsion_share: float) -> float:
    """Return the shear stress in a beam's weld. Sources differ on the torsion, by a factor of 2."""
    area = math.sqrt(2) * weld * length
    radius = math.sqrt(length**2 + (weld + height) ** 2) / 2
    direct = 6000 / area
    torsion = direct * (14 + length / 2) * radius / (length**2 / 12 + (weld + height) ** 2 / 4)
    torsion *= torsion_share
    return math.sqrt(direct**2 + torsion**2 + direct * torsion * length / radius)


@formula
def welded_beam(x: Floats, f: Floats, data: Floats) -> None:
    weld, length, height, width = x[0], x[1], x[2], x[3]
    f[0] = 1.10471 * weld**2 * length + 0.04811 * height * width * (14 + length)
    f[1] = 2.1952 / (width * height**3)
    f[2] = weld_shear(weld, length, height, 1.0) / _MOST_SHEAR - 1
    f[3] = 504000 / (width * height**2) / 30000 - 1
    f[4] = (weld - width) / 4.875
    f[5] = 1 - 64746.022 * (1 - 0.0282346 * height) * height * width**3 / 6000


@step
def _shortest_weld(weld: float, height: float) -> float:
    short, long = 0.1, 10.0
    for _ in range(24):
        middle = (short + long) / 2
        if weld_shear(weld, middle, height, 1.0) > _MOST_SHEAR:
            short = middle
        else:
            long = middle
    return long


@kernel
def _cheapest_beam(stiffness: float) -> Floats:
    """Find the cheapest beam with this value of width * height^3.

    It searches ever finer grids over the height, and over the weld's share of the width.
    """
    x, f, best = np.empty(4), np.empty(6), np.full(4, 5.0)
    least, centre, reach = np.inf, (0.75, 0.5), 0.5
    for _ in range(14):
        height, share = centre
        for i in range(-3, 4):
            for j in range(-3, 4):
                trial = min(height + reach * i / 6, 1.0), min(max(share + reach * j / 3, 0.0), 1.0)
                x[2] = 10 * trial[0]
                x[3] = stiffness / x[2] ** 3
                x[0] = min(0.125 + trial[1] * (x[3] - 0.125), x[3])
                x[1] = _shortest_weld(x[0], x[2])
                welded_beam(x, f, f)
                if f[0] < least and x[3] <= 5 and max(f[2], f[3], f[5]) <= 0:
                    least, centre = f[0], trial
                    for k in range(4):
                        best[k] = x[k]
        reach /= 2
    return best


@cache
def _beam_designs() -> Floats:
    stiffnesses = 5000 * power(130 / 5000, np.linspace(0, 1, 1000))
    return np.array([_cheapest_beam(stiffness) for stiffness in stiffnesses])


def _segments(*ends: tuple[list[float], list[float]]) -> Floats:
    return np.vstack([np.linspace(start, end, _DENSE) for start, end in ends])


def _bnh_designs() -> Floats:
    return _segments(([0, 0], [3, 3]), ([3, 3], [5, 3]))


def _srn_designs() -> Floats:
    x1 = np.linspace(-2.5, -4.841, _DENSE)
    circle = np.column_stack([x1, np.sqrt(225 - x1**2)])
    return np.vstack([_segments(([1.1, 3.7], [-2.5, 2.5]), ([-2.5, 2.5], [*circle[0]])), circle])


def _tnk_designs() -> Floats:
    turns = np.linspace(0, 0.5, _DENSE)
    radii = np.sqrt(1 + 0.1 * cospi(16 * turns))
    return np.column_stack([radii * sinpi(turns), radii * cospi(turns)])


def _osy_designs() -> Floats:
    return _segments(
        ([5, 1, 1, 0, 5, 0], [5, 1, 5, 0, 5, 0]),
        ([5, 1, 1, 0, 1, 0], [5, 1, 5, 0, 1, 0]),
        ([4, 2 / 3, 1, 0, 1, 0], [5, 1, 1, 0, 1, 0]),
        ([0, 2, 1, 0, 1, 0], [0, 2, 4, 0, 1, 0]),
        ([0, 2, 1, 0, 1, 0], [1, 1, 1, 0, 1, 0]),
    )


def _evenly_spaced(front: Floats) -> Floats:
    """Thin a dense front to even steps along it, with both objectives' ranges counted alike."""
    front = front[np.argsort(front[:, 0], kind="stable")]
    steps = np.diff(front, axis=0) / np.ptp(front, axis=0)
    along = np.append(0, np.cumsum(np.sqrt((steps**2).sum(axis=1))))
    thinned: Floats = front[np.unique(np.searchsorted(along, np.linspace(0, along[-1], SAMPLES)))]
    return thinned


class _Classic(NamedTuple):
    formula: Formula
    lower: list[float]
    upper: list[float]
    constraints: int
    designs: Callable[[], Floats]
    """Returns solutions among which are the optimal ones."""

    def front(self) -> Floats:
        rows = formula_rows(self.formula, self.designs(), 2 + self.constraints)
        return _evenly_spaced(nondominated_rows(rows[satisfied(rows[:, 2:]), :2]))


_SUITE = {
    "BNH": _Classic(bnh, [0, 0], [5, 3], 2, _bnh_designs),
    "SRN": _Classic(srn, [-20, -20], [20, 20], 2, _srn_designs),
    "TNK": _Classic(tnk, [0, 0], [math.pi, math.pi], 2, _tnk_designs),
    "OSY": _Classic(osy, [0, 0, 1, 0, 1, 0], [10, 10, 5, 6, 5, 10], 6, _osy_designs),
    "WELDED-BEAM": _Classic(
        welded_beam, [0.125, 0.1, 0.1, 0.125], [5, 10, 10, 5], 4, _beam_designs
    ),
}


class Classic(Options):
    has_fixed_variables = True

    def build(self, name: str) -> Problem:
        member = _SUITE[name]
        return CompiledProblem(
            name=name,
            lower=np.array(member.lower, dtype=float),
            upper=np.array(member.upper, dtype=float),
            objectives=2,
            constraints=member.constraints,
            formula=member.formula,
            front=member.front,
        )
