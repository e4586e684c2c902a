"""A population with one member per weight vector, as MOEA/D keeps it."""

from typing import NamedTuple

import numpy as np

from gridbench.arrays import Floats
from gridbench.compiled.kernel import inline, kernel, step
from gridbench.compiled.rows import copy_row
from gridbench.operators.population import Population
from gridbench.operators.weights import scalarise


class Subproblems(NamedTuple):
    x: Floats
    f: Floats
    weights: Floats
    penalty: float
    ideal: Floats
    values: Floats
    """Each member's scalarised value under the present ideal."""


def subproblems_of(population: Population, weights: Floats, penalty: float) -> Subproblems:
    """Kernels then change `population` in place."""
    ideal, values = population.f.min(axis=0), np.empty(len(population))
    subproblems = Subproblems(population.x, population.f, weights, penalty, ideal, values)
    _start(subproblems)
    return subproblems


@kernel
def _start(s: Subproblems) -> None:
    _revalue(s)


@step
def _revalue(s: Subproblems) -> None:
    for i in range(len(s.values)):
        s.values[i] = value_on(s, i, s.f[i])


@step
def observe(s: Subproblems, f: Floats) -> bool:
    """Take a new point into the ideal; say whether that moved it."""
    moved = False
    for k in range(len(f)):
        if f[k] < s.ideal[k]:
            s.ideal[k], moved = f[k], True
    if moved:
        _revalue(s)
    return moved


@inline
def value_on(s: Subproblems, i: int, f: Floats) -> float:
    return scalarise(f, s.ideal, s.weights[i], s.penalty)


@step
def replace(s: Subproblems, i: int, x: Floats, f: Floats) -> None:
    copy_row(x, s.x[i])
    copy_row(f, s.f[i])
    s.values[i] = value_on(s, i, f)
