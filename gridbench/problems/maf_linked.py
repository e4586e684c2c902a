"""MaF13 to 15 (Cheng, Li, Tian, Zhang et al., 2017), as PlatEMO codes them.

In each, the best value of a distance variable depends on the position along the front. MaF13's
front is a two-dimensional surface for any number of objectives. MaF14 and MaF15 are large: they
have 20 variables for each objective.
"""

from functools import partial

import numpy as np

from gridbench.arrays import Floats, Ints
from gridbench.compiled.kernel import formula, step
from gridbench.compiled.maths import cospi, sinpi
from gridbench.errors import FieldError
from gridbench.problems.base import CompiledProblem, Options, Problem
from gridbench.problems.dtlz import plane, sphere
from gridbench.problems.dtlz_variants import inverted_sphere_front
from gridbench.problems.sampling import formula_rows, simplex_lattice, sphere_front
from gridbench.problems.terms import scratch, sum_of_squares, total, twice_mean, with_scratch


@formula
def _redundant(first_three: Floats, f: Floats, distance: Floats) -> None:
    """Write MaF13's objectives from the fourth on, which are all the same."""
    value = first_three[0] ** 2 + first_three[1] ** 10 + first_three[2] ** 10 + distance[0]
    for m in range(len(f)):
        f[m] = value


@formula
def maf13(x: Floats, f: Floats, data: Floats) -> None:
    terms = scratch(data, len(x))
    for j in range(len(x)):
        terms[j] = (x[j] - 2 * x[1] * sinpi(2 * x[0] + (j + 1) / len(x))) ** 2
    f[0] = sinpi(0.5 * x[0]) + twice_mean(terms, 3, 3)
    f[1] = cospi(0.5 * x[0]) * sinpi(0.5 * x[1]) + twice_mean(terms, 4, 3)
    f[2] = cospi(0.5 * x[0]) * cospi(0.5 * x[1]) + twice_mean(terms, 2, 3)
    terms[0] = twice_mean(terms, 3, 1)
    _redundant(f, f[3:], terms)


def _maf13_front(objectives: int) -> Floats:
    surface = sphere_front(3)
    return np.hstack([surface, formula_rows(_redundant, surface, objectives - 3, [0])])


class Maf13(Options):
    @classmethod
    def scales(cls, name: str) -> bool:
        return True

    def build(self, name: str) -> Problem:
        m, n = self.objectives or 3, self.variable_count(name, default=5, least=5)
        if m < 3:
            raise FieldError(f"{name} needs at least 3 objectives", "objectives")
        return CompiledProblem(
            name=name,
            lower=np.append([0, 0], np.full(n - 2, -2.0)),
            upper=np.append([1, 1], np.full(n - 2, 2.0)),
            objectives=m,
            formula=maf13,
            data=with_scratch([], n),
            front=partial(_maf13_front, m),
        )


@step
def _block_distance(z: Floats, waves: Floats, is_maf15: bool, is_odd: bool) -> float:
    """Apply an objective's basic function to a block. `waves` holds the cosines that it needs."""
    if is_maf15 and is_odd:  # Griewank's function.
        product = 1.0
        for j in range(len(z)):
            product *= waves[j]
        return 1 + sum_of_squares(z) / 4000 - product
    if is_maf15:
        return sum_of_squares(z)
    if is_odd:  # Rastrigin's function.
        return sum_of_squares(z) + 10 * (len(z) - total(waves))
    valley = 0.0  # Rosenbrock's function.
    for j in range(len(z) - 1):
        valley += 100 * (z[j] ** 2 - z[j + 1]) ** 2 + (z[j] - 1) ** 2
    return valley


@formula
def maf14_and_15(x: Floats, f: Floats, data: Floats) -> None:
    """Evaluate MaF14 or MaF15. `data` is as `MafLarge.build` lays it out."""
    m, is_maf15, sizes = len(f), data[0] > 0, data[1 : 1 + len(f)]
    used = 2 * int(total(sizes))
    rest, slopes, frequencies = x[m - 1 :], data[1 + m :], data[1 + m + used :]
    z, waves = scratch(data, 2 * used), scratch(data, used)
    for j in range(used):
        z[j] = slopes[j] * rest[j] - 10 * x[0]
    for j in range(used):
        waves[j] = cospi(frequencies[j] * z[j])
    if is_maf15:
        sphere(x, f, 1.0)
    else:
        plane(x, f, 1.0)
    stop, following = used, 0.0
    for k in range(m - 1, -1, -1):  # Backwards, since MaF15 adds the next objective's distance.
        size, g = int(sizes[k]), 0.0
        for _ in range(2):
            block = slice(stop - size, stop)
            g += _block_distance(z[block], waves[block], is_maf15, k % 2 == 0) / (2 * size)
            stop -= size
        f[k] = (1 + g + following) * (1 - f[k]) if is_maf15 else (1 + g) * f[k]
        following = g


def _block_sizes(objectives: int, variables: int) -> Ints:
    """Return the size of each objective's two blocks of variables. A chaotic map sets them."""
    shares = [0.342]
    for _ in range(objectives - 1):
        shares.append(3.8 * shares[-1] * (1 - shares[-1]))
    sizes: Ints = (shares / np.cumsum(shares)[-1] * (variables - objectives + 1) / 2).astype(
        np.int64
    )
    return sizes


class MafLarge(Options):
    @classmethod
    def scales(cls, name: str) -> bool:
        return True

    def build(self, name: str) -> Problem:
        m, is_maf15 = self.objectives or 3, name == "MAF15"
        least = next(n for n in range(3 * m - 1, 20 * m) if _block_sizes(m, n).all())
        n = self.variable_count(name, default=20 * m, least=least)
        sizes = _block_sizes(m, n)
        places = np.concatenate([np.arange(1, size + 1) for size in np.repeat(sizes, 2)])
        shares = (m + np.arange(len(places))) / n
        slopes = 1 + (cospi(shares / 2) if is_maf15 else shares)
        frequencies = 1 / (np.pi * np.sqrt(places)) if is_maf15 else np.full(len(places), 2.0)
        return CompiledProblem(
            name=name,
            lower=np.zeros(n),
            upper=np.append(np.ones(m - 1), np.full(n - m + 1, 10.0)),
            objectives=m,
            formula=maf14_and_15,
            data=with_scratch(np.hstack([is_maf15, sizes, slopes, frequencies]), 2 * len(places)),
            front=partial(inverted_sphere_front if is_maf15 else simplex_lattice, m),
        )
