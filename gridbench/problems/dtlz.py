"""DTLZ1 to DTLZ7 (Deb, Thiele, Laumanns and Zitzler) and DTLZ5(I,M) (Deb and Saxena).

The first M - 1 variables place a solution on the front; the rest, z, give its distance g.
DTLZ5(I,M) has the radius 1 + 100 g, and none of the constraints of Saxena et al.'s later form.
Beyond three objectives, the customary arc of DTLZ5 and DTLZ6 is only a part of the true front.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import ClassVar, NamedTuple

import numpy as np
from pydantic import Field

from gridbench.arrays import Floats
from gridbench.compiled.kernel import formula, inline
from gridbench.compiled.maths import cospi, power, sinpi
from gridbench.compiled.pointers import Formula
from gridbench.errors import FieldError
from gridbench.problems.base import CompiledProblem, Options, Problem
from gridbench.problems.sampling import (
    line_front,
    patches,
    powers,
    simplex_lattice,
    sphere_distance,
    sphere_front,
    unit_length,
)
from gridbench.problems.terms import scratch, total, with_scratch

_COSINE_OF_RIGHT_ANGLE = 6.123233995736766e-17
"""This is what other implementations get. An exact 0 would change dominance at the bounds."""


@inline
def bowl(z: Floats) -> float:
    """Return DTLZ2's distance, which has a single minimum where all of z is 0.5."""
    g = 0.0
    for j in range(len(z)):
        g += (z[j] - 0.5) ** 2
    return g


@inline
def rastrigin(z: Floats, data: Floats) -> float:
    """Return DTLZ1's distance, which has many local minima around the true one at 0.5."""
    terms = scratch(data, len(z))
    for j in range(len(z)):
        terms[j] = 1 + (z[j] - 0.5) ** 2 - cospi(20 * (z[j] - 0.5))
    return 100 * total(terms)


@inline
def plane(x: Floats, f: Floats, size: float) -> None:
    """Write the point at position x on the plane where the objectives add up to `size`."""
    for j in range(len(f) - 1):
        f[len(f) - 1 - j] = size * (1 - x[j])
        size *= x[j]
    f[0] = size


@inline
def _turn(f: Floats, j: int, share: float, radius: float) -> float:
    """Apply the j-th angle, `share` of a right angle; return the radius left for the rest."""
    f[len(f) - 1 - j] = radius * sinpi(0.5 * share)
    f[0] = radius * (cospi(0.5 * share) + _COSINE_OF_RIGHT_ANGLE)
    return float(f[0])


@inline
def sphere(x: Floats, f: Floats, radius: float) -> None:
    """Write the point at position x on a sphere around the origin."""
    for j in range(len(f) - 1):
        radius = _turn(f, j, x[j], radius)


@inline
def _degenerate(x: Floats, f: Floats, radius: float, g: float, free_angles: int) -> None:
    for j in range(len(f) - 1):
        share = x[j] if j < free_angles else (1 + 2 * g * x[j]) / (2 * (1 + g))
        radius = _turn(f, j, share, radius)


@formula
def dtlz1(x: Floats, f: Floats, data: Floats) -> None:
    plane(x, f, 0.5 * (1 + rastrigin(x[len(f) - 1 :], data)))


@formula
def dtlz2(x: Floats, f: Floats, data: Floats) -> None:
    sphere(x, f, 1 + bowl(x[len(f) - 1 :]))


@formula
def dtlz3(x: Floats, f: Floats, data: Floats) -> None:
    sphere(x, f, 1 + rastrigin(x[len(f) - 1 :], data))


@formula
def dtlz4(x: Floats, f: Floats, data: Floats) -> None:
    radius = 1 + bowl(x[len(f) - 1 :])
    for j in range(len(f) - 1):
        radius = _turn(f, j, x[j] ** 100, radius)


@formula
def dtlz5(x: Floats, f: Floats, data: Floats) -> None:
    g = bowl(x[len(f) - 1 :])
    _degenerate(x, f, 1 + g, g, 1)


@formula
def dtlz6(x: Floats, f: Floats, data: Floats) -> None:
    z = x[len(f) - 1 :]
    terms = scratch(data, len(z))
    for j in range(len(z)):
        terms[j] = power(z[j], 0.1)
    g = total(terms)
    _degenerate(x, f, 1 + g, g, 1)


@formula
def dtlz7(x: Floats, f: Floats, data: Floats) -> None:
    m = len(f)
    waves = 0.0
    for j in range(m - 1):
        f[j] = x[j]
        waves += x[j] * (1 + sinpi(3 * x[j]))
    f[m - 1] = (2 + 9 * total(x[m - 1 :]) / (len(x) - m + 1)) * m - waves


@formula
def dtlz5im(x: Floats, f: Floats, data: Floats) -> None:
    g = bowl(x[len(f) - 1 :])
    _degenerate(x, f, 1 + 100 * g, g, int(data[0]) - 1)


def _lifted(surface: Floats, objectives: int) -> Floats:
    """Embed a sphere of few objectives in more, as the degenerate problems do."""
    extra = objectives - surface.shape[1]
    shrinking = powers(math.sqrt(2), extra + 1)[[extra, *range(extra, 0, -1)]]
    return np.hstack([surface[:, :1] / shrinking, surface[:, 1:]])


def plane_front(objectives: int) -> Floats:
    return simplex_lattice(objectives) / 2


def arc_front(objectives: int) -> Floats:
    return _lifted(unit_length(line_front()), objectives)


def patches_front(objectives: int) -> Floats:
    f = patches(objectives - 1, 0.251412, 0.631627, 0.859401)
    return np.column_stack([f, 2 * objectives - (f * (1 + sinpi(3 * f))).sum(axis=1)])


class Member(NamedTuple):
    """A problem built like DTLZ's. Its front takes the number of objectives."""

    formula: Formula
    distance_variables: int
    front: Callable[[int], Floats]
    constants: tuple[float, ...] = ()
    constraints: int = 0


_SUITE = {
    "DTLZ1": Member(dtlz1, 5, plane_front),
    "DTLZ2": Member(dtlz2, 10, sphere_front),
    "DTLZ3": Member(dtlz3, 10, sphere_front),
    "DTLZ4": Member(dtlz4, 10, sphere_front),
    "DTLZ5": Member(dtlz5, 10, arc_front),
    "DTLZ6": Member(dtlz6, 10, arc_front),
    "DTLZ7": Member(dtlz7, 20, patches_front),
}


class Dtlz(Options):
    default_objectives: ClassVar[int] = 3

    @classmethod
    def scales(cls, name: str) -> bool:
        return True

    def member(self, name: str, objectives: int) -> Member:
        return _SUITE[name]

    def build(self, name: str) -> Problem:
        m = self.objectives or self.default_objectives
        member = self.member(name, m)
        n = self.variable_count(name, default=m - 1 + member.distance_variables, least=m)
        return CompiledProblem(
            name=name,
            lower=np.zeros(n),
            upper=np.ones(n),
            objectives=m,
            constraints=member.constraints,
            formula=member.formula,
            data=with_scratch(member.constants, n),
            front=partial(member.front, m),
            front_distance=sphere_distance if member.front is sphere_front else None,
        )


class Dtlz5im(Dtlz):
    i: int | None = Field(None, ge=2, description="Objectives that conflict on the front.")

    default_objectives = 10

    def member(self, name: str, objectives: int) -> Member:
        i = self.i or min(3, objectives)
        if i > objectives:
            raise FieldError(f"{name}: i must be at most the {objectives} objectives, not {i}", "i")
        return Member(dtlz5im, 10, lambda m: _lifted(sphere_front(i), m), (i,))
