"""A population with one member per weight vector, as MOEA/D keeps it."""

from typing import NamedTuple

import numpy as np

from gridbench.arrays import Floats, Ints
from gridbench.compiled.kernel import inline, kernel, step, unsigned
from gridbench.compiled.rows import copy_row
from gridbench.operators.population import Population
from gridbench.operators.ranges import feasible_ranges
from gridbench.operators.weights import scalarise


class Subproblems(NamedTuple):
    x: Floats
    f: Floats
    weights: Floats
    penalty: float
    ideal: Floats
    values: Floats
    """Each member's scalarised value under the present ideal."""
    units: Floats
    """Empty unless normalising. Else each objective's unit, then room for a point and the ideal."""


def subproblems_of(
    population: Population, weights: Floats, penalty: float, normalize: bool = False
) -> Subproblems:
    """Give each member its weight. Kernels then change `population` in place."""
    ideal, values = population.f.min(axis=0), np.empty(len(population))
    units = np.ones((3 if normalize else 0, len(ideal)))
    subproblems = Subproblems(population.x, population.f, weights, penalty, ideal, values, units)
    _start(subproblems)
    return subproblems


def rescale(s: Subproblems) -> None:
    """With `normalize`, take the members' present ranges as the units."""
    if len(s.units):
        s.units[0] = feasible_ranges(s.f)
        _start(s)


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
    if len(s.units):
        return _normalised_value(s, i, f)
    return scalarise(f, s.ideal, s.weights[i], s.penalty)


@step
def _normalised_value(s: Subproblems, i: int, f: Floats) -> float:
    for k in range(len(f)):
        s.units[1, k], s.units[2, k] = f[k] / s.units[0, k], s.ideal[k] / s.units[0, k]
    return scalarise(s.units[1], s.units[2], s.weights[i], s.penalty)


@step
def keep_beaten(s: Subproblems, f: Floats, pool: Ints, gaps: Floats) -> int:
    """Move to the front of `pool` the members that f equals or beats by Tchebycheff; count them.

    This is `value_on` for all of them at once. `gaps` is room for a point.
    """
    for k in range(len(f)):
        unit = s.units[0, k] if len(s.units) else 1.0
        gaps[k] = f[k] / unit - s.ideal[k] / unit
    beaten = 0
    for place in range(len(pool)):
        member = pool[unsigned(beaten)] = pool[place]
        within, limit = True, s.values[unsigned(member)]
        for k in range(len(f)):
            within &= s.weights[unsigned(member), k] * gaps[k] <= limit
        beaten += within
    return beaten


@step
def replace(s: Subproblems, i: int, x: Floats, f: Floats) -> None:
    copy_row(x, s.x[i])
    copy_row(f, s.f[i])
    s.values[i] = value_on(s, i, f)
