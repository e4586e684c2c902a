"""LIR-CMOP1 to 14 (Fan, Li, Cai et al., 2019): constrained problems with large infeasible regions.

This is PlatEMO's form, on which published tables rest. Problems 1 to 4 confine the distances from
the front to a narrow band. In 5 to 12 ovals bar the way to the front or cover it, and in 9 to 12 a
wave cuts it up too. Problems 13 and 14 have three objectives and infeasible shells.
"""

import math
from dataclasses import dataclass

import numpy as np

from gridbench.arrays import Flags, Floats
from gridbench.compiled.kernel import formula, inline, step
from gridbench.compiled.maths import sinpi
from gridbench.problems.base import CompiledProblem, Options, Problem
from gridbench.problems.dtlz import bowl, sphere
from gridbench.problems.ovals import Oval, beyond_oval, depth_in_ovals
from gridbench.problems.sampling import (
    concave_front,
    convex_front,
    formula_rows,
    satisfied,
    sphere_front,
)
from gridbench.problems.terms import scratch, with_scratch

BAND = 0.5, 0.51
SHIFT, STRETCH = 0.7057, 1.7057
_ROOT2 = math.sqrt(2)


@inline
def _height(x: float, convex: float) -> float:
    return 1 - math.sqrt(x) if convex else 1 - x * x


@step
def _distances(x: Floats, targets: Floats) -> tuple[float, float]:
    """Sum the squared misses of x3, x5, ... and those of x2, x4, ..."""
    odd = even = 0.0
    for j in range(2, len(x), 2):
        odd += (x[j] - targets[j]) ** 2
    for j in range(1, len(x), 2):
        even += (x[j] - targets[j]) ** 2
    return odd, even


@formula
def lir_band(x: Floats, f: Floats, data: Floats) -> None:
    """Evaluate problems 1 to 4. `data` says if the front is convex, and the Pareto set curved."""
    convex, curved, targets = data[0], data[1], scratch(data, len(x))
    odd, even = (sinpi(0.5 * x[0]), sinpi(0.5 * x[0] + 0.5)) if curved else (x[0], x[0])
    for j in range(len(x)):
        targets[j] = even if j & 1 else odd
    g1, g2 = _distances(x, targets)
    f[0], f[1] = x[0] + g1, _height(x[0], convex) + g2
    f[2], f[3] = (g1 - BAND[0]) * (g1 - BAND[1]), (g2 - BAND[0]) * (g2 - BAND[1])
    if len(f) > 4:
        f[4] = 0.5 - sinpi(20 * x[0])


@formula
def _barriers(f: Floats, g: Floats, data: Floats) -> None:
    """Write the constraints of problems 5 to 12. `data` is `Barred.constants`."""
    wave = data[1]
    depth_in_ovals(f, g[:1] if wave else g, data[2:])
    if wave:
        g[1] = wave - (f[0] + f[1]) / _ROOT2 + sinpi(4 * (f[0] - f[1]) / _ROOT2)


@formula
def lir_barred(x: Floats, f: Floats, data: Floats) -> None:
    """Evaluate problems 5 to 12."""
    convex, wave, targets = data[0], data[1], scratch(data, len(x))
    for j in range(len(x)):
        targets[j] = sinpi(0.5 * x[0] * (j + 1) / len(x) + 0.5 * (j & 1))  # A cosine, for odd j.
    g1, g2 = _distances(x, targets)
    height = _height(x[0], convex)
    if wave:
        f[0], f[1] = STRETCH * x[0] * (1 + 10 * g1), STRETCH * height * (1 + 10 * g2)
    else:
        f[0], f[1] = SHIFT + x[0] + 10 * g1, SHIFT + height + 10 * g2
    _barriers(f, f[2:], data)


@formula
def lir_shells(x: Floats, f: Floats, data: Floats) -> None:
    """Evaluate problems 13 and 14. `data` holds each shell's inner and outer radius, squared."""
    radius = STRETCH + 10 * bowl(x[2:])
    sphere(x, f[:3], radius)
    for k in range(len(f) - 3):
        f[3 + k] = (radius**2 - data[2 * k]) * (data[2 * k + 1] - radius**2)


@dataclass(frozen=True)
class Banded:
    """One of problems 1 to 4."""

    convex: bool
    curved: bool = False
    striped: bool = False
    """Whether only ten stretches of x1 are feasible."""

    def front(self) -> Floats:
        points = convex_front() if self.convex else concave_front()
        if self.striped:
            points = points[sinpi(20 * points[:, 0]) >= 0.5]
        return points + BAND[0]


@dataclass(frozen=True)
class Barred:
    """One of problems 5 to 12."""

    convex: bool
    ovals: list[Oval]
    wave: float = 0
    """The wave's distance from the origin, in the problems that have one."""
    isolated: tuple[tuple[float, float], ...] = ()
    """The front's isolated points, in their customary, rounded values."""

    @property
    def constants(self) -> Floats:
        return np.append([self.convex, self.wave], self.ovals)

    @property
    def constraints(self) -> int:
        return len(self.ovals) + bool(self.wave)

    def allows(self, f: Floats) -> Flags:
        """Tell which objective vectors meet the constraints."""
        return satisfied(formula_rows(_barriers, f, self.constraints, self.constants))

    def unconstrained_front(self) -> Floats:
        points = convex_front() if self.convex else concave_front()
        return STRETCH * points if self.wave else SHIFT + points

    def front(self) -> Floats:
        points = self.unconstrained_front()
        if not self.wave:
            return beyond_oval(points, points - SHIFT, self.ovals[0])
        if len(self.isolated) > 2:  # No stretch of the curve is left, only the wave's troughs.
            return np.array(self.isolated)
        return np.vstack([points[self.allows(points)], self.isolated])


@dataclass(frozen=True)
class _Shelled:
    """Problem 13 or 14."""

    shells: list[tuple[float, float]]
    radius: float

    def front(self) -> Floats:
        return self.radius * sphere_front(3)


def _oval(p: float, q: float, along: float, across: float) -> Oval:
    return p, q, along * along, across * across, 0.1


_THREE_OVALS = [_oval(1.2, 1.2, 2, 6), _oval(2.25, 2.25, 2.5, 12), _oval(3.5, 3.5, 2.5, 10)]
_TROUGHS_11 = (
    *((0, 2.191), (0.0106, 1.6016), (0.3359, 1.2198), (0.6894, 0.8662)),
    *((1.043, 0.5127), (1.3965, 0.1591), (1.873, 0)),
)
_TROUGHS_12 = (
    *((0, 2.258), (0.2652, 1.8562), (0.6187, 1.5026), (0.9723, 1.149)),
    *((1.3258, 0.7955), (1.6794, 0.4419), (2.032, 0.099), (2.569, 0)),
)

SUITE: dict[str, Banded | Barred | _Shelled] = {
    "LIR-CMOP1": Banded(convex=False, curved=True),
    "LIR-CMOP2": Banded(convex=True),
    "LIR-CMOP3": Banded(convex=False, striped=True),
    "LIR-CMOP4": Banded(convex=True, striped=True),
    "LIR-CMOP5": Barred(True, [_oval(1.6, 1.6, 2, 4), _oval(2.5, 2.5, 2, 8)]),
    "LIR-CMOP6": Barred(False, [_oval(1.8, 1.8, 2, 8), _oval(2.8, 2.8, 2, 8)]),
    "LIR-CMOP7": Barred(True, _THREE_OVALS),
    "LIR-CMOP8": Barred(False, _THREE_OVALS),
    "LIR-CMOP9": Barred(False, [_oval(1.4, 1.4, 1.5, 6)], 2, ((0, 2.182), (1.856, 0))),
    "LIR-CMOP10": Barred(True, [_oval(1.1, 1.2, 2, 4)], 1, ((1.747, 0),)),
    "LIR-CMOP11": Barred(True, [_oval(1.2, 1.2, 1.5, 5)], 2.1, _TROUGHS_11),
    "LIR-CMOP12": Barred(False, [_oval(1.6, 1.6, 1.5, 6)], 2.5, _TROUGHS_12),
    "LIR-CMOP13": _Shelled([(4, 9), (3.24, 3.61)], STRETCH),
    "LIR-CMOP14": _Shelled([(4, 9), (3.24, 3.61), (2.56, 3.0625)], 1.75),
}


class LirCmop(Options):
    def build(self, name: str) -> Problem:
        member, n = SUITE[name], self.variable_count(name, default=30, least=5)
        if isinstance(member, Banded):
            function, objectives, constraints = lir_band, 2, 3 if member.striped else 2
            constants = np.array([member.convex, member.curved], dtype=np.float64)
        elif isinstance(member, Barred):
            function, objectives, constraints = lir_barred, 2, member.constraints
            constants = member.constants
        else:
            function, objectives, constraints = lir_shells, 3, len(member.shells)
            constants = np.ravel(member.shells)
        return CompiledProblem(
            name=name,
            lower=np.zeros(n),
            upper=np.ones(n),
            objectives=objectives,
            constraints=constraints,
            formula=function,
            data=with_scratch(constants, n),
            front=member.front,
        )
