"""DAS-CMOP1 to 9 (Fan, Li, Cai et al., 2020): constrained problems of adjustable difficulty.

Every objective is that of a shape plus one distance g. Stripes cut the front into pieces, g must
lie in a band, and ovals or balls stand in the way. This is PlatEMO's form, with its setting of the
three difficulties: (0, 0.5, 0.5) for problems 1 and 2, and 0.5 each for the rest.
"""

import math
from typing import NamedTuple

import numpy as np

from gridbench.arrays import Flags, Floats
from gridbench.compiled.kernel import formula, step
from gridbench.compiled.maths import arctan, cos, cospi, sin, sinpi
from gridbench.problems.base import CompiledProblem, Options, Problem
from gridbench.problems.dtlz import rastrigin, sphere
from gridbench.problems.ovals import beyond_oval, depth_in_ovals
from gridbench.problems.sampling import (
    SAMPLES,
    formula_rows,
    nondominated_rows,
    satisfied,
    simplex_lattice,
    sphere_front,
)
from gridbench.problems.terms import sum_of_squares, total, with_scratch

BAND = 0.5, 0.5 + 0.6931471805599453  # To 0.5 - ln(0.5).
_RADIUS = 0.25
# Nearest the origin first, so that a point that leaves one is checked against those behind it.
_OVALS = [(p, level + 0.5 - p, 0.3, 1.2, _RADIUS) for level in (1, 2, 3) for p in range(level + 1)]

_CONCAVE, _CONVEX, _BUMPY, _PLANE, _SPHERE = range(5)


@formula
def _curve(x: Floats, f: Floats, data: Floats) -> None:
    f[0], f[1] = x[0], 1 - x[0] ** 2 if data[0] == _CONCAVE else 1 - math.sqrt(x[0])
    if data[0] == _BUMPY:
        f[1] += 0.5 * abs(sinpi(5 * x[0]))


@step
def _squared_misses(z: Floats, target: float) -> float:
    g = 0.0
    for j in range(len(z)):
        g += (z[j] - target) ** 2
    return g


@formula
def das_two(x: Floats, f: Floats, data: Floats) -> None:
    """Evaluate problems 1 to 6. `data` holds the fields of `Member`, and then the ovals."""
    rugged, floor = data[1], data[2]
    g = rastrigin(x[1:], data) / 100 if rugged else _squared_misses(x, sinpi(0.5 * x[0]))
    _curve(x, f, data)
    f[0], f[1] = f[0] + g, f[1] + g
    f[2], f[3] = floor - sinpi(20 * x[0]), (g - BAND[0]) * (g - BAND[1])
    depth_in_ovals(f, f[4:], data[3:])


@formula
def das_three(x: Floats, f: Floats, data: Floats) -> None:
    """Evaluate problems 7 to 9."""
    shape, rugged, floor, n = data[0], data[1], data[2], len(x)
    if rugged:
        g = rastrigin(x[2:], data) / 100
    else:
        g = _squared_misses(x[2:], cospi((x[0] + x[1]) * (n - 2) / (4 * n)))
    if shape == _PLANE:
        f[0], f[1], f[2] = x[0] * x[1], (1 - x[0]) * x[1], 1 - x[1]
    else:
        sphere(x, f[:3], 1.0)
    for m in range(3):
        f[m] += g
    f[3], f[4] = floor - sinpi(20 * x[0]), floor - cospi(20 * x[1])
    f[5] = (g - BAND[0]) * (g - BAND[1])
    # The balls' centres c are unit vectors: the three axes, and their diagonal.
    # So |f - c|^2 = |f|^2 + 1 - 2 f.c.
    depth = _RADIUS**2 - sum_of_squares(f[:3]) - 1
    for m in range(3):
        f[6 + m] = depth + 2 * f[m]
    f[9] = depth + 2 * total(f[:3]) / math.sqrt(3)


def outside_ovals(f: Floats) -> Flags:
    return satisfied(formula_rows(depth_in_ovals, f, len(_OVALS), np.ravel(_OVALS)))


class Member(NamedTuple):
    shape: int
    rugged: bool
    """Whether the distance is Rastrigin's function, with its many local minima."""
    floor: float = 0
    """The least allowed value of sin(20 pi x1). At -1 there are no stripes."""

    @property
    def objectives(self) -> int:
        return 3 if self.shape in (_PLANE, _SPHERE) else 2

    def curve(self, x1: Floats) -> Floats:
        """Return the two objectives at g = 0, for those values of x1 that the stripes allow."""
        allowed = x1[sinpi(20 * x1) >= self.floor - 1e-12]
        return formula_rows(_curve, allowed[:, None], 2, [self.shape])

    def front(self) -> Floats:
        if self.objectives == 3:
            return self._striped_surface() + BAND[0]
        points = self.curve(np.linspace(0, 1, SAMPLES + 1)) + BAND[0]
        for oval in _OVALS:
            points = beyond_oval(points, np.ones_like(points), oval)
        return nondominated_rows(points)

    def _striped_surface(self) -> Floats:
        """Keep the lattice's points that lie on the stripes, with PlatEMO's allowance of 0.01."""
        if self.shape == _PLANE:
            f = simplex_lattice(3)
            x2 = f[:, 0] + f[:, 1]
            first, second = sinpi(20 * f[:, 0] / x2), cospi(20 * x2)
        else:
            f = sphere_front(3)
            elevation = arctan(f[:, 2] / np.sqrt(f[:, 0] ** 2 + f[:, 1] ** 2))
            first, second = sin(40 * elevation), cos(40 * arctan(f[:, 1] / f[:, 0]))
        kept: Floats = f[np.minimum(first, second) >= -0.01]
        return kept


SUITE = {
    "DAS-CMOP1": Member(_CONCAVE, rugged=False, floor=-1),
    "DAS-CMOP2": Member(_CONVEX, rugged=False, floor=-1),
    "DAS-CMOP3": Member(_BUMPY, rugged=False),
    "DAS-CMOP4": Member(_CONCAVE, rugged=True),
    "DAS-CMOP5": Member(_CONVEX, rugged=True),
    "DAS-CMOP6": Member(_BUMPY, rugged=True),
    "DAS-CMOP7": Member(_PLANE, rugged=True),
    "DAS-CMOP8": Member(_SPHERE, rugged=True),
    "DAS-CMOP9": Member(_SPHERE, rugged=False),
}


class DasCmop(Options):
    def build(self, name: str) -> Problem:
        member = SUITE[name]
        m = member.objectives
        n = self.variable_count(name, default=30, least=m + 2)
        return CompiledProblem(
            name=name,
            lower=np.zeros(n),
            upper=np.ones(n),
            objectives=m,
            constraints=2 + len(_OVALS) if m == 2 else 7,
            formula=das_two if m == 2 else das_three,
            data=with_scratch(np.append(member, _OVALS), n),
            front=member.front,
        )
