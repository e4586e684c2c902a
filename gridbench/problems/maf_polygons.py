"""MaF8 and MaF9 (Cheng, Li, Tian, Zhang et al., 2017): distances in the plane to a regular polygon.

Objective m is the distance to corner m in MaF8, and to the line through side m in MaF9. The Pareto
set is the polygon itself, so solutions can be drawn in the plane for any number of objectives.

From five objectives on, MaF9 forbids the regions outside the polygon that would be optimal too.
As in PlatEMO, a forbidden solution is replaced by a random one. Here the draw is seeded by the
forbidden solution, so that runs repeat.
"""

import math

import numpy as np

from gridbench.arrays import Floats
from gridbench.compiled.kernel import formula, inline, step
from gridbench.compiled.maths import cospi, sinpi
from gridbench.compiled.random import random_bits, uniform
from gridbench.errors import FieldError
from gridbench.problems.base import Options, Problem
from gridbench.problems.conventions import RepairingProblem
from gridbench.problems.sampling import formula_rows
from gridbench.problems.terms import scratch, with_scratch

_BOUND = 10_000.0
_STATE_SIZE = 4


def _directions(sides: int) -> Floats:
    """Return 2M unit vectors, clockwise from the top: to a corner and to a side in turn."""
    half_turns = np.arange(2 * sides) / sides
    return np.column_stack([sinpi(half_turns), cospi(half_turns)])


@inline
def _direction(k: int, sides: int, data: Floats) -> tuple[float, float]:
    """Look up one of `_directions`, with which `data` starts. It counts on past a full turn."""
    k %= 2 * sides
    return data[2 * k], data[2 * k + 1]


@inline
def _beyond_side(x: Floats, m: int, sides: int, data: Floats) -> float:
    """Return the signed distance from the line through corners m and m + 1."""
    u, v = _direction(2 * m + 1, sides, data)
    return float(x[0] * u + x[1] * v - _direction(1, sides, data)[1])


@formula
def maf8(x: Floats, f: Floats, data: Floats) -> None:
    for m in range(len(f)):
        u, v = _direction(2 * m + 2, len(f), data)
        f[m] = math.sqrt((x[0] - u) ** 2 + (x[1] - v) ** 2)


@step
def _in_mirror_region(
    x: Floats, first: int, span: int, reach: float, sides: int, data: Floats
) -> bool:
    """Tell whether x lies between corners `first` to `first + span` and their mirror images.

    The mirror is the point where the two sides next to those corners meet, `reach` from the centre.
    """
    u, v = _direction(2 * first + span, sides, data)
    inside, last_a, last_b = False, 0.0, 0.0
    for k in range(2 * span + 3):  # Round the region's corners, and back to its first.
        a, b = _direction(2 * (first + k % (span + 1)), sides, data)
        if k // (span + 1) == 1:
            a, b = 2 * reach * u - a, 2 * reach * v - b
        if k and (b > x[1]) != (last_b > x[1]):  # Count the edges to the right of x.
            inside ^= x[0] < a + (x[1] - b) * (last_a - a) / (last_b - b)
        last_a, last_b = a, b
    return inside


@step
def _is_forbidden(x: Floats, sides: int, data: Floats) -> bool:
    beyond = 0.0
    for m in range(sides):
        beyond = max(beyond, _beyond_side(x, m, sides, data))
    if beyond <= 1e-12:
        return False
    for span in range(1, (sides + 1) // 2 - 1):
        reach = _direction(1, sides, data)[1] / _direction(span + 1, sides, data)[1]
        if x[0] ** 2 + x[1] ** 2 <= (2 * reach + 1) ** 2:
            for first in range(sides):
                if _in_mirror_region(x, first, span, reach, sides, data):
                    return True
    return False


@formula
def maf9(x: Floats, f: Floats, data: Floats) -> None:
    """Evaluate x, after replacing it in place if it is forbidden."""
    while _is_forbidden(x, len(f), data):
        seed = scratch(data, _STATE_SIZE)
        seed[0], seed[1], seed[2], seed[3] = x[0], x[1], 1.0, 1.0
        state = seed.view(np.uint64)
        for _ in range(12):  # So that neighbouring solutions get unrelated draws.
            random_bits(state)
        for j in range(2):
            x[j] = _BOUND * (2 * uniform(state) - 1)
    for m in range(len(f)):
        f[m] = abs(_beyond_side(x, m + 1, len(f), data))


def _filled_polygon(sides: int) -> Floats:
    """Return the points of PlatEMO's 100 by 100 grid that lie in the polygon, and its corners."""
    directions, axis = _directions(sides), np.linspace(-1, 1, 100)
    grid = np.column_stack([np.repeat(axis, 100), np.tile(axis, 100)])
    outward = (grid[:, None, :] * directions[1::2]).sum(axis=2)
    return np.vstack([grid[outward.max(axis=1) <= directions[1, 1]], directions[::2]])


class MafPolygon(Options):
    has_fixed_variables = True

    @classmethod
    def scales(cls, name: str) -> bool:
        return True

    def build(self, name: str) -> Problem:
        m, function = self.objectives or 10, maf8 if name == "MAF8" else maf9
        if m < 3:
            raise FieldError(
                f"{name} needs at least 3 objectives, one for each corner", "objectives"
            )
        data = with_scratch(_directions(m), _STATE_SIZE)
        return RepairingProblem(
            name=name,
            lower=np.full(2, -_BOUND),
            upper=np.full(2, _BOUND),
            objectives=m,
            formula=function,
            data=data,
            front=lambda: formula_rows(function, _filled_polygon(m), m, data),
            pareto_set=lambda: _filled_polygon(m),
        )
