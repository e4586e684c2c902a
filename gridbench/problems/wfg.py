"""WFG1 to WFG9 (Huband, Hingston, Barone and While, 2006), three of which are also MaF10 to 12.

The first k variables, in M - 1 equal groups, place a solution on the front; the other l give its
distance. By default k = M - 1 and l = 10. Objective m runs from 0 to 2m on the front.
Beyond two objectives, the customary line of WFG3 is only a part of the true front.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import pairwise

import moocore
import numpy as np
from pydantic import Field

from gridbench.arrays import Floats
from gridbench.compiled.kernel import formula, inline, step
from gridbench.compiled.maths import cospi, power, sinpi
from gridbench.compiled.pointers import Formula
from gridbench.errors import FieldError
from gridbench.problems.base import MAX_VARIABLES, CompiledProblem, Options
from gridbench.problems.dtlz import plane
from gridbench.problems.sampling import SAMPLES, line_front, powers, simplex_lattice, sphere_front
from gridbench.problems.terms import returns_slice, scratch, total, with_scratch


@inline
def _clipped(y: float) -> float:
    return min(max(y, 0.0), 1.0)


@returns_slice
def _unit(x: Floats, data: Floats) -> tuple[Floats, int]:
    """Return the variables scaled to [0, 1], and k."""
    y = scratch(data, len(x))
    for j in range(len(x)):
        y[j] = x[j] / (2 * j + 2)
    return y, int(data[0])


# The paper's transformations, with its constants. Each changes y in place.


@step
def _shift(y: Floats) -> None:
    for j in range(len(y)):
        y[j] = _clipped(abs(y[j] - 0.35) / (0.35 if y[j] <= 0.35 else 0.65))


@step
def _flatten(y: Floats) -> None:
    for j in range(len(y)):
        y[j] = _clipped(0.8 * min(y[j] / 0.75, 1.0) + 0.2 * max(y[j] - 0.85, 0.0) / 0.15)


@step
def _multimodal(y: Floats, hills: float) -> None:
    _shift(y)
    for j in range(len(y)):
        y[j] = _clipped((1 - cospi(61 * y[j]) + hills * y[j] ** 2) / (hills + 2))


@step
def _deceptive(y: Floats) -> None:
    for j in range(len(y)):
        slope = y[j] / 0.349 if y[j] < 0.35 else (1 - y[j]) / 0.649
        y[j] = _clipped(min(0.05 + 0.95 * slope, abs(y[j] - 0.35) / 0.001))


@step
def _bias(y: Floats, means: Floats) -> None:
    for j in range(len(y)):
        u = means[j]
        y[j] = _clipped(power(y[j], 0.02 + 1.96 * u if u <= 0.5 else 1 + 98 * (u - 0.5)))


@step
def _bias_by_later(y: Floats, count: int, data: Floats) -> None:
    means, later = scratch(data, 2 * len(y)), 0.0
    for j in range(len(y) - 1, 0, -1):
        later += y[j]
        means[j - 1] = later / (len(y) - j)
    _bias(y[:count], means)


@step
def _bias_by_earlier(y: Floats, start: int, data: Floats) -> None:
    means, earlier = scratch(data, 2 * len(y)), 0.0
    for j in range(1, len(y)):
        earlier += y[j - 1]
        means[j] = earlier / j
    _bias(y[start:], means[start:])


# Reductions leave one value per group at the start of y: M - 1 positions, then the distance.


@returns_slice
def _group(y: Floats, k: int, objectives: int, index: int) -> Floats:
    size = k // (objectives - 1)
    return y[index * size : (index + 1) * size] if index < objectives - 1 else y[k:]


@inline
def _entangled(v: Floats) -> float:
    gaps, half = 0.0, (len(v) + 1) // 2
    for j in range(len(v)):
        for i in range(j):
            gaps += abs(v[j] - v[i])
    return _clipped((total(v) + 2 * gaps) / (half * (1 + 2 * len(v) - 2 * half)))


@step
def _reduce_to_means(y: Floats, k: int, objectives: int) -> None:
    for index in range(objectives):
        group = _group(y, k, objectives, index)
        y[index] = total(group) / len(group)


@step
def _reduce_entangled(y: Floats, k: int, objectives: int) -> None:
    for index in range(objectives):
        y[index] = _entangled(_group(y, k, objectives, index))


@step
def _reduce_in_pairs(y: Floats, k: int, objectives: int) -> None:
    z = y[k:]
    _shift(z)
    for j in range(len(z) // 2):
        z[j] = _entangled(z[2 * j : 2 * j + 2])
    _reduce_to_means(y[: k + len(z) // 2], k, objectives)


@inline
def _place(t: Floats, f: Floats) -> None:
    """Stretch the shape in f, and move it out by the distance."""
    for m in range(len(f)):
        f[m] = t[len(f) - 1] + (2 * m + 2) * f[m]


@step
def _convex(t: Floats, f: Floats, last: float) -> None:
    rest = 1.0
    for j in range(len(f) - 1):
        f[len(f) - 1 - j] = rest * (1 - sinpi(0.5 * t[j]))
        rest *= 1 - cospi(0.5 * t[j])
    f[0], f[len(f) - 1] = rest, last
    _place(t, f)


@step
def _concave(t: Floats, f: Floats) -> None:
    rest = 1.0
    for j in range(len(f) - 1):
        f[len(f) - 1 - j] = rest * cospi(0.5 * t[j])
        rest *= sinpi(0.5 * t[j])
    f[0] = rest
    _place(t, f)


@step
def _wfg1(x: Floats, f: Floats, data: Floats, rounded: np.bool_) -> None:
    y, k = _unit(x, data)
    weights = scratch(data, 2 * len(y))[: len(y)]
    _shift(y[k:])
    _flatten(y[k:])
    if rounded:
        for j in range(k, len(y)):
            y[j] = np.floor(1e4 * y[j] + 0.5) / 1e4
    for j in range(len(y)):
        weights[j] = j + 1
        y[j] = (j + 1) * _clipped(power(y[j], 0.02))
    for index in range(len(f)):
        y[index] = total(_group(y, k, len(f), index)) / total(_group(weights, k, len(f), index))
    _convex(y, f, 1 - y[0] + sinpi(10 * y[0]) / (10 * np.pi))


@formula
def wfg1(x: Floats, f: Floats, data: Floats) -> None:
    _wfg1(x, f, data, np.bool_(False))


@formula
def rounded_wfg1(x: Floats, f: Floats, data: Floats) -> None:
    _wfg1(x, f, data, np.bool_(True))


@formula
def wfg2(x: Floats, f: Floats, data: Floats) -> None:
    y, k = _unit(x, data)
    _reduce_in_pairs(y, k, len(f))
    _convex(y, f, 1 - y[0] * cospi(5 * y[0]) ** 2)


@formula
def wfg3(x: Floats, f: Floats, data: Floats) -> None:
    y, k = _unit(x, data)
    _reduce_in_pairs(y, k, len(f))
    for j in range(1, len(f) - 1):
        y[j] = 0.5 + y[len(f) - 1] * (y[j] - 0.5)
    plane(y, f, 1.0)
    _place(y, f)


@formula
def wfg4(x: Floats, f: Floats, data: Floats) -> None:
    y, k = _unit(x, data)
    _multimodal(y, 10.0)
    _reduce_to_means(y, k, len(f))
    _concave(y, f)


@formula
def wfg5(x: Floats, f: Floats, data: Floats) -> None:
    y, k = _unit(x, data)
    _deceptive(y)
    _reduce_to_means(y, k, len(f))
    _concave(y, f)


@formula
def wfg6(x: Floats, f: Floats, data: Floats) -> None:
    y, k = _unit(x, data)
    _shift(y[k:])
    _reduce_entangled(y, k, len(f))
    _concave(y, f)


@formula
def wfg7(x: Floats, f: Floats, data: Floats) -> None:
    y, k = _unit(x, data)
    _bias_by_later(y, k, data)
    _shift(y[k:])
    _reduce_to_means(y, k, len(f))
    _concave(y, f)


@formula
def wfg8(x: Floats, f: Floats, data: Floats) -> None:
    y, k = _unit(x, data)
    _bias_by_earlier(y, k, data)
    _shift(y[k:])
    _reduce_to_means(y, k, len(f))
    _concave(y, f)


@formula
def wfg9(x: Floats, f: Floats, data: Floats) -> None:
    y, k = _unit(x, data)
    _bias_by_later(y, len(y) - 1, data)
    _deceptive(y[:k])
    _multimodal(y[k:], 95.0)
    _reduce_entangled(y, k, len(f))
    _concave(y, f)


def _convex_curve(last: Callable[[Floats], Floats]) -> Floats:
    """Find where evenly spread directions meet a two-objective shape, exactly as PlatEMO does.

    Of 10,001 positions, each direction takes the first among the ten that miss it least. A position
    can be taken more than once, and then weighs more in IGD.
    """
    position = np.arange(SAMPLES + 1) / SAMPLES
    size, height = 1 - cospi(position / 2), last(position)
    w = simplex_lattice(2)
    # Those ten lie where a direction crosses the curve or comes nearest to doing so. Each stretch
    # along which the curve's bearing turns one way has one such place, found by bisection.
    bearing, wanted = size / (size + height), w[:, 0] / w.sum(axis=1)
    turns = np.flatnonzero(np.diff(np.diff(bearing) > 0)) + 1
    candidates, misses = [], []
    for start, stop in pairwise([0, *turns, len(position)]):
        sign = 1 if bearing[start + 1] > bearing[start] else -1
        place = start + np.searchsorted(sign * bearing[start:stop], sign * wanted)
        near = np.clip(place - 10, start, stop - 20)[:, None] + np.arange(20)
        candidates.append(near)
        misses.append(np.abs(w[:, 1:] / w[:, :1] * size[near] - height[near]))
    nearest = np.argsort(np.hstack(misses), axis=1, kind="stable")[:, :10]
    taken = np.take_along_axis(np.hstack(candidates), nearest, axis=1).min(axis=1)
    shape = np.column_stack([size[taken], height[taken]])
    kept: Floats = shape[moocore.is_nondominated(shape, keep_weakly=True)]
    return kept


def _convex_shape(last: Callable[[Floats], Floats], objectives: int) -> Floats:
    """Find where the lattice's directions meet a convex shape, whose last value `last` gives."""
    if objectives == 2:
        return _convex_curve(last)
    position = np.linspace(0, 1, SAMPLES)
    size, height = 1 - cospi(position / 2), last(position)
    optimal = height < np.append(np.inf, np.minimum.accumulate(height)[:-1])
    after_gap = ~np.append(True, optimal[:-1])[optimal]
    size, height = size[optimal], height[optimal]
    w = simplex_lattice(objectives, floor=0.0)
    # (u, v) / (u + v + sqrt(2 u v)) lies on the convex arc, so w / span does on the whole shape.
    span = w[:, 0]
    for v in w.T[1:-1]:
        span = span + v + np.sqrt(2 * span * v)
    met = np.searchsorted(size / (size + height), span / (span + w[:, -1]))
    others = w[:, :-1] / np.where(span > 0, span, 1)[:, None]
    shape: Floats = np.column_stack([others * size[met, None], height[met]])[~after_gap[met]]
    return shape


def _mixed(t: Floats) -> Floats:
    height: Floats = 1 - t + sinpi(10 * t) / (10 * np.pi)
    return height


def _disconnected(t: Floats) -> Floats:
    height: Floats = 1 - t * cospi(5 * t) ** 2
    return height


def _line_shape(objectives: int) -> Floats:
    line, halves = line_front(), powers(0.5, objectives - 1)
    return np.hstack([line[:, :1] * np.append(halves[-1], halves[:0:-1]), line[:, 1:]])


# Formula, and the front before objective m is stretched by 2m.
_SUITE: dict[str, tuple[Formula, Callable[[int], Floats]]] = {
    "WFG1": (wfg1, partial(_convex_shape, _mixed)),
    "WFG2": (wfg2, partial(_convex_shape, _disconnected)),
    "WFG3": (wfg3, _line_shape),
    "WFG4": (wfg4, sphere_front),
    "WFG5": (wfg5, sphere_front),
    "WFG6": (wfg6, sphere_front),
    "WFG7": (wfg7, sphere_front),
    "WFG8": (wfg8, sphere_front),
    "WFG9": (wfg9, sphere_front),
}
_SUITE |= {"MAF10": _SUITE["WFG1"], "MAF11": _SUITE["WFG2"], "MAF12": _SUITE["WFG9"]}


class Wfg(Options):
    k: int | None = Field(
        None,
        ge=1,
        le=MAX_VARIABLES,
        description="Position variables: a multiple of objectives - 1.",
    )

    @classmethod
    def scales(cls, name: str) -> bool:
        return True

    def build(self, name: str) -> CompiledProblem:
        function, shape = _SUITE[name]
        m = self.objectives or 3
        k = self.k or m - 1
        if k % (m - 1):
            raise FieldError(f"{name}: with {m} objectives k must be a multiple of {m - 1}", "k")
        n = self.variable_count(name, default=k + 10, least=k + 1)
        if function in (wfg2, wfg3) and (n - k) % 2:
            raise FieldError(
                f"{name} needs an even number of variables beyond k = {k}: use {n + 1}, not {n}",
                "variables",
            )
        return CompiledProblem(
            name=name,
            lower=np.zeros(n),
            upper=np.arange(2, 2 * n + 1, 2, dtype=np.float64),
            objectives=m,
            formula=function,
            data=with_scratch([k], 2 * n),
            front=lambda: shape(m) * (2 * np.arange(1, m + 1)),
            revision=3 if m == 2 and function in (wfg1, wfg2) else 2,
        )


class Wfg1(Wfg):
    rounded: bool = Field(
        False,
        description="Round the distance values to four decimals, as PlatEMO does: far easier.",
    )

    def build(self, name: str) -> CompiledProblem:
        problem = super().build(name)
        return replace(problem, formula=rounded_wfg1) if self.rounded else problem
