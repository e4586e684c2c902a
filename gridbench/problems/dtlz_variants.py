"""Inverted, scaled and convex DTLZ (Deb and Jain, 2014; Jain and Deb, 2014).

They turn the front upside down, give the objectives unequal ranges, or bend the front inwards.
"""

import numpy as np
from pydantic import Field

from gridbench.arrays import Floats
from gridbench.compiled.kernel import formula, step
from gridbench.errors import FieldError
from gridbench.problems.dtlz import (
    Dtlz,
    Member,
    bowl,
    dtlz1,
    dtlz2,
    plane,
    plane_front,
    rastrigin,
    sphere,
)
from gridbench.problems.sampling import powers, simplex_lattice, sphere_front

_LARGEST_FACTOR = 1e100


@step
def inverted_plane(x: Floats, f: Floats, size: float) -> None:
    plane(x, f, size)
    for m in range(len(f)):
        f[m] = size - f[m]


@step
def inverted_sphere(x: Floats, f: Floats, radius: float) -> None:
    sphere(x, f, radius)
    for m in range(len(f)):
        f[m] = radius - f[m]


@step
def stretch(f: Floats, factors: Floats) -> None:
    for m in range(len(f)):
        f[m] *= factors[m]


@step
def make_convex(f: Floats) -> None:
    for m in range(len(f) - 1):
        f[m] = f[m] ** 4
    f[len(f) - 1] *= f[len(f) - 1]


@formula
def idtlz1(x: Floats, f: Floats, data: Floats) -> None:
    inverted_plane(x, f, 0.5 * (1 + rastrigin(x[len(f) - 1 :], data)))


@formula
def idtlz2(x: Floats, f: Floats, data: Floats) -> None:
    inverted_sphere(x, f, 1 + bowl(x[len(f) - 1 :]))


@formula
def sdtlz1(x: Floats, f: Floats, data: Floats) -> None:
    dtlz1(x, f, data)
    stretch(f, data)


@formula
def sdtlz2(x: Floats, f: Floats, data: Floats) -> None:
    dtlz2(x, f, data)
    stretch(f, data)


@formula
def cdtlz2(x: Floats, f: Floats, data: Floats) -> None:
    dtlz2(x, f, data)
    make_convex(f)


def inverted_plane_front(objectives: int) -> Floats:
    return 1 - simplex_lattice(objectives)


def inverted_sphere_front(objectives: int) -> Floats:
    return 1 - sphere_front(objectives)


def convex_sphere_front(objectives: int) -> Floats:
    """Sample the points whose last value and the square roots of the others add up to 1."""
    w = simplex_lattice(objectives)
    w[:, -1] *= w[:, -1]
    w /= w.sum(axis=1, keepdims=True)
    return np.column_stack([w[:, :-1] ** 2, w[:, -1]])


def stretched(member: Member, factors: Floats) -> Member:
    """Scale a problem's objectives and its front. Its formula must end with `stretch(f, data)`."""
    return member._replace(front=lambda m: member.front(m) * factors, constants=tuple(factors))


_SUITE = {
    "IDTLZ1": Member(idtlz1, 5, lambda m: inverted_plane_front(m) / 2),
    "IDTLZ2": Member(idtlz2, 10, inverted_sphere_front),
    "SDTLZ1": Member(sdtlz1, 5, plane_front),
    "SDTLZ2": Member(sdtlz2, 10, sphere_front),
    "CDTLZ2": Member(cdtlz2, 10, convex_sphere_front),
}


class DtlzVariant(Dtlz):
    def member(self, name: str, objectives: int) -> Member:
        return _SUITE[name]


class ScaledDtlz(Dtlz):
    scale: float = Field(10, gt=0, description="Each objective's range over the one before it.")

    def member(self, name: str, objectives: int) -> Member:
        with np.errstate(over="ignore"):
            factors = powers(self.scale, objectives)
        if not 1 / _LARGEST_FACTOR <= factors[-1] <= _LARGEST_FACTOR:
            raise FieldError(
                f"{name}: a scale of {self.scale:g} makes the ranges of {objectives} objectives "
                f"differ by more than {_LARGEST_FACTOR:g} times",
                "scale",
            )
        return stretched(_SUITE[name], factors)
