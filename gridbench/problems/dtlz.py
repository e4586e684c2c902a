"""DTLZ1 to DTLZ7 (Deb, Thiele, Laumanns and Zitzler) and DTLZ5(I,M) (Deb and Saxena).

The first M - 1 variables place a solution on the front; the rest, z, give its distance g.
DTLZ5(I,M) has the radius 1 + 100 g, and none of the constraints of Saxena et al.'s later form.
Beyond three objectives, the customary arc of DTLZ5 and DTLZ6 is only a part of the true front.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from pydantic import Field

from gridbench.arrays import Floats
from gridbench.compiled.kernel import formula, step
from gridbench.compiled.pointers import Formula
from gridbench.errors import FieldError
from gridbench.problems.base import CompiledProblem, Options, Problem
from gridbench.problems.sampling import (
    SAMPLES,
    curve,
    simplex_lattice,
    sphere_distance,
    sphere_front,
    unit_length,
)

_LARGEST_GRID = 2**16


@step
def _bowl(z: Floats) -> float:
    g = 0.0
    for j in range(len(z)):
        g += (z[j] - 0.5) ** 2
    return g


@step
def _rastrigin(z: Floats) -> float:
    g = 0.0
    for j in range(len(z)):
        g += 1 + (z[j] - 0.5) ** 2 - math.cos(20 * math.pi * (z[j] - 0.5))
    return 100 * g


@step
def _turn(f: Floats, j: int, share: float, radius: float) -> float:
    """Apply the j-th angle, `share` of a right angle; return the radius left for the rest."""
    angle = 0.5 * math.pi * share
    f[len(f) - 1 - j] = radius * math.sin(angle)
    f[0] = radius * math.cos(angle)
    return float(f[0])


@step
def sphere(x: Floats, f: Floats, radius: float) -> None:
    for j in range(len(f) - 1):
        radius = _turn(f, j, x[j], radius)


@step
def _degenerate(x: Floats, f: Floats, radius: float, g: float, free_angles: int) -> None:
    for j in range(len(f) - 1):
        share = x[j] if j < free_angles else (1 + 2 * g * x[j]) / (2 * (1 + g))
        radius = _turn(f, j, share, radius)


@formula
def dtlz1(x: Floats, f: Floats, data: Floats) -> None:
    m = len(f)
    rest = 0.5 * (1 + _rastrigin(x[m - 1 :]))
    for j in range(m - 1):
        f[m - 1 - j] = rest * (1 - x[j])
        rest *= x[j]
    f[0] = rest


@formula
def dtlz2(x: Floats, f: Floats, data: Floats) -> None:
    sphere(x, f, 1 + _bowl(x[len(f) - 1 :]))


@formula
def dtlz3(x: Floats, f: Floats, data: Floats) -> None:
    sphere(x, f, 1 + _rastrigin(x[len(f) - 1 :]))


@formula
def dtlz4(x: Floats, f: Floats, data: Floats) -> None:
    radius = 1 + _bowl(x[len(f) - 1 :])
    for j in range(len(f) - 1):
        radius = _turn(f, j, x[j] ** 100.0, radius)


@formula
def dtlz5(x: Floats, f: Floats, data: Floats) -> None:
    g = _bowl(x[len(f) - 1 :])
    _degenerate(x, f, 1 + g, g, 1)


@formula
def dtlz6(x: Floats, f: Floats, data: Floats) -> None:
    g = 0.0
    for j in range(len(f) - 1, len(x)):
        g += x[j] ** 0.1
    _degenerate(x, f, 1 + g, g, 1)


@formula
def dtlz7(x: Floats, f: Floats, data: Floats) -> None:
    m = len(f)
    total = waves = 0.0
    for j in range(m - 1, len(x)):
        total += x[j]
    for j in range(m - 1):
        f[j] = x[j]
        waves += x[j] * (1 + math.sin(3 * math.pi * x[j]))
    f[m - 1] = (2 + 9 * total / (len(x) - m + 1)) * m - waves


@formula
def dtlz5im(x: Floats, f: Floats, data: Floats) -> None:
    g = _bowl(x[len(f) - 1 :])
    _degenerate(x, f, 1 + 100 * g, g, int(data[0]) - 1)


def _lifted(surface: Floats, objectives: int) -> Floats:
    """Embed a sphere of few objectives in more, as the degenerate problems do."""
    extra = objectives - surface.shape[1]
    halvings = np.array([extra, *range(extra, 0, -1)])
    return np.hstack([surface[:, :1] / math.sqrt(2) ** halvings, surface[:, 1:]])


def _arc_front(objectives: int) -> Floats:
    return _lifted(unit_length(curve(lambda t: 1 - t)), objectives)


def _patches_front(objectives: int) -> Floats:
    a, b, c = 0.251412, 0.631627, 0.859401  # Each axis is optimal on [0, a] and [b, c].
    axes = objectives - 1
    steps = next(q for q in range(2, SAMPLES + 1) if q**axes >= SAMPLES)
    along = np.linspace(0, a + c - b, steps)
    if steps**axes <= _LARGEST_GRID:
        cells = np.indices((steps,) * axes).reshape(axes, -1).T
    else:
        cells = np.random.default_rng(0).integers(steps, size=(_LARGEST_GRID, axes))
    f = np.where(along <= a, along, along - a + b)[cells]
    return np.column_stack([f, 2 * objectives - (f * (1 + np.sin(3 * np.pi * f))).sum(axis=1)])


# Formula, length of z, front.
_SUITE: dict[str, tuple[Formula, int, Callable[[int], Floats]]] = {
    "DTLZ1": (dtlz1, 5, lambda objectives: simplex_lattice(objectives) / 2),
    "DTLZ2": (dtlz2, 10, sphere_front),
    "DTLZ3": (dtlz3, 10, sphere_front),
    "DTLZ4": (dtlz4, 10, sphere_front),
    "DTLZ5": (dtlz5, 10, _arc_front),
    "DTLZ6": (dtlz6, 10, _arc_front),
    "DTLZ7": (dtlz7, 20, _patches_front),
}


class Dtlz(Options):
    @classmethod
    def scales(cls, name: str) -> bool:
        return True

    def build(self, name: str) -> Problem:
        function, distance_variables, front = _SUITE[name]
        m = self.objectives or 3
        n = self.variable_count(name, default=m - 1 + distance_variables, least=m)
        return CompiledProblem(
            name=name,
            lower=np.zeros(n),
            upper=np.ones(n),
            objectives=m,
            formula=function,
            front=partial(front, m),
            front_distance=sphere_distance if front is sphere_front else None,
        )


class Dtlz5im(Dtlz):
    i: int | None = Field(None, ge=2, description="Objectives that conflict on the front.")

    def build(self, name: str) -> Problem:
        m = self.objectives or 10
        i = self.i or min(3, m)
        if i > m:
            raise FieldError(f"{name}: i must be at most the {m} objectives, not {i}", "i")
        n = self.variable_count(name, default=m + 9, least=m)
        return CompiledProblem(
            name=name,
            lower=np.zeros(n),
            upper=np.ones(n),
            objectives=m,
            formula=dtlz5im,
            data=np.array([float(i)]),
            front=lambda: _lifted(sphere_front(i), m),
        )
