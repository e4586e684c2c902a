"""C1-DTLZ1, C1-DTLZ3, C2-DTLZ2 and C3-DTLZ4 (Jain and Deb, 2014).

C1 puts a barrier before the front, C2 cuts the front into patches, and C3 moves it outwards.
The paper gives C1-DTLZ3's radius for 3, 5, 8, 10 and 15 objectives, and other numbers take that of
the next one up. C2-DTLZ2's radius is 0.4 for three objectives, and 0.5 for any other number.
"""

import math
from functools import partial

import numpy as np

from gridbench.arrays import Floats
from gridbench.compiled.kernel import formula
from gridbench.problems.dtlz import Dtlz, Member, dtlz1, dtlz2, dtlz3, dtlz4, plane_front
from gridbench.problems.sampling import formula_rows, simplex_lattice, sphere_front
from gridbench.problems.terms import sum_of_squares, total


@formula
def c1_dtlz1(x: Floats, f: Floats, data: Floats) -> None:
    m = len(f) - 1
    dtlz1(x, f[:m], data)
    f[m] = f[m - 1] / 0.6 + total(f[: m - 1]) / 0.5 - 1


@formula
def c1_dtlz3(x: Floats, f: Floats, data: Floats) -> None:
    m = len(f) - 1
    dtlz3(x, f[:m], data)
    squares = sum_of_squares(f[:m])
    f[m] = (16 - squares) * (squares - data[0] ** 2)


@formula
def _outside_patches(f: Floats, g: Floats, radius: Floats) -> None:
    """Write C2's constraint, which holds in balls around the sphere's corners and its middle."""
    largest = from_middle = 0.0
    for m in range(len(f)):
        largest = max(largest, f[m])
        from_middle += (f[m] - 1 / math.sqrt(len(f))) ** 2
    g[0] = min(sum_of_squares(f) - 2 * largest + 1, from_middle) - radius[0] ** 2


@formula
def c2_dtlz2(x: Floats, f: Floats, data: Floats) -> None:
    dtlz2(x, f[:-1], data)
    _outside_patches(f[:-1], f[-1:], data)


@formula
def c3_dtlz4(x: Floats, f: Floats, data: Floats) -> None:
    m = len(f) // 2
    dtlz4(x, f[:m], data)
    squares = sum_of_squares(f[:m])
    for k in range(m):
        f[m + k] = 1 - squares + 0.75 * f[k] ** 2


def _c2_front(radius: float, objectives: int) -> Floats:
    f = sphere_front(objectives)
    kept: Floats = f[formula_rows(_outside_patches, f, 1, [radius])[:, 0] <= 0]
    return kept


def _c3_front(objectives: int) -> Floats:
    w = simplex_lattice(objectives)
    front: Floats = w / np.sqrt((w**2).sum(axis=1) - 0.75 * w.max(axis=1) ** 2)[:, None]
    return front


class ConstrainedDtlz(Dtlz):
    def member(self, name: str, objectives: int) -> Member:
        barrier = 9 if objectives <= 3 else 12.5 if objectives <= 8 else 15
        patch = 0.4 if objectives == 3 else 0.5
        return {
            "C1-DTLZ1": Member(c1_dtlz1, 5, plane_front, constraints=1),
            "C1-DTLZ3": Member(c1_dtlz3, 10, sphere_front, (barrier,), constraints=1),
            "C2-DTLZ2": Member(c2_dtlz2, 10, partial(_c2_front, patch), (patch,), constraints=1),
            "C3-DTLZ4": Member(c3_dtlz4, 10, _c3_front, constraints=objectives),
        }[name]
