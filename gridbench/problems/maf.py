"""MaF1 to MaF7, of the CEC 2017 many-objective competition (Cheng, Li, Tian, Zhang et al.).

Beyond six objectives, the customary arc of MaF6 is only a part of the true front.
"""

import math

import numpy as np

from gridbench.arrays import Floats
from gridbench.compiled.kernel import formula
from gridbench.problems.dtlz import (
    Dtlz,
    Member,
    arc_front,
    bowl,
    dtlz3,
    dtlz4,
    dtlz5im,
    dtlz7,
    patches_front,
    rastrigin,
    sphere,
)
from gridbench.problems.dtlz_variants import (
    convex_sphere_front,
    inverted_plane,
    inverted_plane_front,
    inverted_sphere,
    inverted_sphere_front,
    make_convex,
    stretch,
    stretched,
)
from gridbench.problems.sampling import nondominated_rows, powers, sphere_front
from gridbench.problems.terms import scratch

# The cosines of 3 pi / 8 and pi / 8, between which MaF2's angles lie.
_LOW, _HIGH = math.sqrt(2 - math.sqrt(2)) / 2, math.sqrt(2 + math.sqrt(2)) / 2


@formula
def maf1(x: Floats, f: Floats, data: Floats) -> None:
    inverted_plane(x, f, 1 + bowl(x[len(f) - 1 :]))


@formula
def maf2(x: Floats, f: Floats, data: Floats) -> None:
    y = scratch(data, len(x))
    for j in range(len(x)):
        y[j] = x[j] / 2 + 0.25
    sphere(y, f, 1.0)
    z = y[len(f) - 1 :]
    size = len(z) // len(f)
    for m in range(len(f)):
        f[m] *= 1 + bowl(z[m * size : (m + 1) * size if m < len(f) - 1 else len(z)])


@formula
def maf3(x: Floats, f: Floats, data: Floats) -> None:
    dtlz3(x, f, data)
    make_convex(f)


@formula
def maf4(x: Floats, f: Floats, data: Floats) -> None:
    inverted_sphere(x, f, 1 + rastrigin(x[len(f) - 1 :], data))
    stretch(f, data)


@formula
def maf5(x: Floats, f: Floats, data: Floats) -> None:
    dtlz4(x, f, data)
    stretch(f, data)


def _maf2_front(objectives: int) -> Floats:
    """Keep the lattice's points within the angles' range, and add each objective's extremes.

    Beyond three objectives too few lie within it, so all are squeezed into the range.
    """
    radii = np.sqrt(np.cumsum(sphere_front(objectives) ** 2, axis=1))
    cosines = (radii[:, :-1] / radii[:, 1:])[:, ::-1]
    if objectives <= 3:
        cosines = cosines[((cosines >= _LOW) & (cosines <= _HIGH)).all(axis=1)]
    else:
        cosines = _LOW + (_HIGH - _LOW) * cosines
    leading = np.tri(objectives, objectives - 1, -1, dtype=bool)
    cosines = np.vstack([cosines, np.where(leading, _LOW, _HIGH), np.where(leading, _HIGH, _LOW)])
    ones = np.ones((len(cosines), 1))
    f = np.cumprod(np.hstack([ones, cosines]), axis=1) * np.hstack([np.sqrt(1 - cosines**2), ones])
    return nondominated_rows(f[:, ::-1])


class Maf(Dtlz):
    def member(self, name: str, objectives: int) -> Member:
        doubling = 2 * powers(2, objectives)
        return {
            "MAF1": Member(maf1, 10, inverted_plane_front),
            "MAF2": Member(maf2, 10, _maf2_front),
            "MAF3": Member(maf3, 10, convex_sphere_front),
            "MAF4": stretched(Member(maf4, 10, inverted_sphere_front), doubling),
            "MAF5": stretched(Member(maf5, 10, sphere_front), doubling[::-1]),
            "MAF6": Member(dtlz5im, 10, arc_front, constants=(2,)),
            "MAF7": Member(dtlz7, 20, patches_front),
        }[name]
