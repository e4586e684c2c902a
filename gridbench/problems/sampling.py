"""Pieces that reference fronts are built from. The samples are PlatEMO's."""

from collections.abc import Callable
from itertools import combinations
from math import comb

import moocore
import numpy as np

from gridbench.arrays import Floats

SAMPLES = 10_000


def _layer(objectives: int, steps: int) -> Floats:
    """Every vector of multiples of 1 / steps that sums to 1."""
    slots = steps + objectives - 1
    bars = np.array(list(combinations(range(slots), objectives - 1)))
    parts: Floats = (np.diff(bars, prepend=-1, append=slots, axis=1) - 1) / steps
    return parts


def _layer_steps(objectives: int, size: int) -> list[int]:
    def most_steps(room: int) -> int:
        steps = 0
        while comb(steps + objectives, objectives - 1) <= room:
            steps += 1
        return steps

    outer = max(most_steps(size), 1)
    if outer >= objectives:
        return [outer]
    inner = most_steps(size - comb(outer + objectives - 1, objectives - 1))
    return [outer, inner] if inner else [outer]


def lattice_size(objectives: int, size: int) -> int:
    """The number of rows of `simplex_lattice`."""
    return sum(comb(h + objectives - 1, objectives - 1) for h in _layer_steps(objectives, size))


def simplex_lattice(objectives: int, size: int = SAMPLES, floor: float = 1e-6) -> Floats:
    """The largest Das-Dennis lattice of at most `size` points, with no value below `floor`.

    A lattice with no interior point gets a second, shrunken layer if there is room for one.
    """
    layers = [_layer(objectives, steps) for steps in _layer_steps(objectives, size)]
    layers[1:] = [layer / 2 + 1 / (2 * objectives) for layer in layers[1:]]
    return np.maximum(np.vstack(layers), floor)


def unit_length(points: Floats) -> Floats:
    scaled: Floats = points / np.linalg.norm(points, axis=1, keepdims=True)
    return scaled


def sphere_front(objectives: int) -> Floats:
    return unit_length(simplex_lattice(objectives))


def sphere_distance(points: Floats) -> Floats:
    distance: Floats = np.abs(np.linalg.norm(points, axis=1) - 1)
    return distance


def curve(height: Callable[[Floats], Floats], f1: Floats | None = None) -> Floats:
    """A two-objective front, evenly spaced in the first objective unless `f1` is given."""
    f1 = np.linspace(0, 1, SAMPLES) if f1 is None else f1
    return np.column_stack([f1, height(f1)])


def convex_front(f1: Floats | None = None) -> Floats:
    return curve(lambda t: 1 - np.sqrt(t), f1)


def concave_front(f1: Floats | None = None) -> Floats:
    return curve(lambda t: 1 - t**2, f1)


def circle_front(f1: Floats | None = None) -> Floats:
    return curve(lambda t: np.sqrt(1 - t**2), f1)


def nondominated_rows(points: Floats) -> Floats:
    """The distinct rows that no other row dominates."""
    kept: Floats = points[moocore.is_nondominated(points)]
    return kept
