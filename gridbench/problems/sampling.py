"""Pieces that reference fronts are built from. The samples are PlatEMO's."""

from collections.abc import Callable
from itertools import combinations
from math import comb, prod

import moocore
import numpy as np
from numpy.typing import ArrayLike

from gridbench.arrays import Flags, Floats, as_floats
from gridbench.compiled.pointers import Formula, address_of, evaluate_rows

SAMPLES = 10_000
_LARGEST_GRID = 1 << 16


def _layer(objectives: int, steps: int) -> Floats:
    """List every vector of multiples of 1 / steps that sums to 1."""
    slots = steps + objectives - 1
    bars = np.array(list(combinations(range(slots), objectives - 1)))
    parts: Floats = (np.diff(bars, prepend=-1, append=slots, axis=1) - 1) / steps
    return parts


def _layer_steps(objectives: int, size: int) -> list[int]:
    def most_steps(most_points: int) -> int:
        steps = 0
        while comb(steps + objectives, objectives - 1) <= most_points:
            steps += 1
        return steps

    outer = max(most_steps(size), 1)
    if outer >= objectives:
        return [outer]
    inner = most_steps(size - comb(outer + objectives - 1, objectives - 1))
    return [outer, inner] if inner else [outer]


def lattice_size(objectives: int, size: int) -> int:
    """Count the rows that `simplex_lattice` would return."""
    return sum(comb(h + objectives - 1, objectives - 1) for h in _layer_steps(objectives, size))


def simplex_lattice(objectives: int, size: int = SAMPLES, floor: float = 1e-6) -> Floats:
    """Return at most `size` evenly spread vectors that sum to 1, with no value below `floor`.

    This is Das and Dennis's lattice. One with no interior point gets a second, shrunken layer if
    `size` allows.
    """
    layers = [_layer(objectives, steps) for steps in _layer_steps(objectives, size)]
    layers[1:] = [layer / 2 + 1 / (2 * objectives) for layer in layers[1:]]
    return np.maximum(np.vstack(layers), floor)


def _lengths(points: Floats) -> Floats:
    lengths: Floats = np.sqrt((points**2).sum(axis=1))
    return lengths


def unit_length(points: Floats) -> Floats:
    scaled: Floats = points / _lengths(points)[:, None]
    return scaled


def powers(base: float, count: int) -> Floats:
    """Return 1, base, base^2 and so on."""
    return np.cumprod([1.0] + [base] * (count - 1), dtype=np.float64)


def sphere_front(objectives: int) -> Floats:
    return unit_length(simplex_lattice(objectives))


def sphere_distance(points: Floats) -> Floats:
    distance: Floats = np.abs(_lengths(points) - 1)
    return distance


def curve(height: Callable[[Floats], Floats], f1: Floats | None = None) -> Floats:
    """Sample a two-objective front, evenly spaced in the first objective unless `f1` is given."""
    f1 = np.linspace(0, 1, SAMPLES) if f1 is None else f1
    return np.column_stack([f1, height(f1)])


def line_front(f1: Floats | None = None) -> Floats:
    return curve(lambda t: 1 - t, f1)


def convex_front(f1: Floats | None = None) -> Floats:
    return curve(lambda t: 1 - np.sqrt(t), f1)


def concave_front(f1: Floats | None = None) -> Floats:
    return curve(lambda t: 1 - t**2, f1)


def circle_front(f1: Floats | None = None) -> Floats:
    return curve(lambda t: np.sqrt(1 - t**2), f1)


def patches(axes: int, a: float, b: float, c: float) -> Floats:
    """Return an even grid whose every axis covers the two stretches [0, a] and [b, c].

    Of a grid that would be too large, it returns a random part that is always the same.
    """
    steps = next(q for q in range(2, SAMPLES + 1) if prod([q] * axes) >= SAMPLES)
    along = np.linspace(0, a + c - b, steps)
    if prod([steps] * axes) <= _LARGEST_GRID:
        nodes = np.indices((steps,) * axes).reshape(axes, -1).T
    else:
        nodes = np.random.default_rng(0).integers(steps, size=(_LARGEST_GRID, axes))
    grid: Floats = np.where(along <= a, along, along - a + b)[nodes]
    return grid


def formula_rows(formula: Formula, rows: Floats, width: int, data: ArrayLike = ()) -> Floats:
    """Call a formula on each row, and return the `width` values that it writes for each."""
    return evaluate_rows(address_of(formula), as_floats(data), as_floats(rows), width)


def satisfied(g: Floats) -> Flags:
    """Tell which rows meet all constraints, to within rounding: fronts lie on their boundaries."""
    return np.asarray((g <= 1e-12).all(axis=1))


def nondominated_rows(points: Floats) -> Floats:
    """Return the distinct rows that no other row dominates."""
    kept: Floats = points[moocore.is_nondominated(points)]
    return kept
