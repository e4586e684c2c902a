"""The multimodal problems of CEC 2019 and 2020 beyond MMF9: MMF10 to MMF16, SYM-PART and Omni-test.

They are as the organisers code them, and the reference samples are the competitions'. Several also
have a *local* Pareto set: solutions that only distant ones dominate. Where a sample includes one,
its front holds dominated points on purpose.
"""

import math
from collections.abc import Callable
from functools import partial
from itertools import product
from typing import NamedTuple

import moocore
import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field

from gridbench.arrays import Floats
from gridbench.compiled.kernel import formula, inline, step
from gridbench.compiled.maths import cospi, exp, sinpi
from gridbench.compiled.pointers import Formula
from gridbench.problems.base import CompiledProblem, Options, Problem
from gridbench.problems.conventions import ProblemWithLocalSets
from gridbench.problems.dtlz import sphere
from gridbench.problems.sampling import curve, formula_rows

_LOG10_OF_4 = 0.6020599913279624  # The organisers' code has base 10 where their report has "log".
_ROOT_HALF = math.sqrt(0.5)


@step
def _damping(t: float) -> float:
    """Return the factor that makes each valley shallower than the one before it."""
    return float(exp(-_LOG10_OF_4 * ((t - 0.1) / 0.8) ** 2))


@step
def _valleys(t: float) -> float:
    """Return the distance from the front, which has minima near t = 0.25, 0.75 and so on."""
    return float(2 - _damping(t) * sinpi(2 * t) ** 6)


@formula
def mmf10(x: Floats, f: Floats, data: Floats) -> None:
    narrow, wide = exp(-(((x[1] - 0.2) / 0.004) ** 2)), exp(-(((x[1] - 0.6) / 0.4) ** 2))
    f[0], f[1] = x[0], (2 - narrow - 0.8 * wide) / x[0]


@formula
def mmf11(x: Floats, f: Floats, data: Floats) -> None:
    f[0], f[1] = x[0], _valleys(x[1]) / x[0]


@formula
def mmf12(x: Floats, f: Floats, data: Floats) -> None:
    g = _valleys(x[1])
    f[0], f[1] = x[0], g - x[0] ** 2 / g - x[0] * sinpi(8 * x[0])


@formula
def mmf13(x: Floats, f: Floats, data: Floats) -> None:
    f[0], f[1] = x[0], _valleys(x[1] + math.sqrt(x[2])) / x[0]


@formula
def mmf14_to_16(x: Floats, f: Floats, data: Floats) -> None:
    """Place a solution on a sphere whose radius has valleys. `data` is as in `_spheres`."""
    bent, damped_from, full_waves, damped_waves = data[0], data[1], data[2], data[3]
    t = x[2] - 0.5 * sinpi(x[1]) + 0.25 if bent else x[2]
    if t < damped_from:
        depth = sinpi(2 * full_waves * t) ** 2
    else:
        depth = _damping(t) * sinpi(2 * damped_waves * t) ** 2
    sphere(x, f, 3 - depth)


@inline
def _within_tile(v: float) -> float:
    return v if abs(v) <= 5 else v - math.copysign(10.0, v)


@formula
def sym_part(x: Floats, f: Floats, data: Floats) -> None:
    """Evaluate SYM-PART. `data` holds the cosine and the sine of the plane's rotation."""
    u = _within_tile(data[0] * x[0] - data[1] * x[1])
    v = _within_tile(data[1] * x[0] + data[0] * x[1])
    f[0], f[1] = (u + 1) ** 2 + v**2, (u - 1) ** 2 + v**2


@formula
def omni_test(x: Floats, f: Floats, data: Floats) -> None:
    f[0] = f[1] = 0.0
    for j in range(len(x)):
        f[0] += sinpi(x[j])
        f[1] += cospi(x[j])


def _every_combination(*axes: ArrayLike) -> Floats:
    return np.array(list(product(*map(np.atleast_1d, axes))), dtype=np.float64)


def _line_set(x2: float) -> Floats:
    return _every_combination(np.linspace(0.1, 1.1, 200), x2)


def _mmf12_set(x2: float) -> Floats:
    line = _every_combination(np.linspace(0, 1, 800), x2)
    pieces: Floats = line[moocore.is_nondominated(formula_rows(mmf12, line, 2))]
    return pieces


def _mmf13_set(t: float) -> Floats:
    x = _every_combination(np.linspace(0.1, 1.1, 25), np.linspace(0.1, t - math.sqrt(0.1), 25))
    return np.column_stack([x, (t - x[:, 1]) ** 2])


def _mmf13_front() -> Floats:
    return formula_rows(mmf11, _every_combination(np.linspace(0.1, 1.1, 625), 0.75), 2)


def _sphere_set(bent: bool, t: float) -> Floats:
    x = _every_combination(np.linspace(0, 1, 25), np.linspace(0, 1, 25), t)
    if bent:
        x[:, 2] += 0.5 * sinpi(x[:, 1]) - 0.25
    return x


def _sym_part_set(cosine: float, sine: float, height: float) -> Floats:
    u = _every_combination([-10, 0, 10], np.linspace(-1, 1, 44)).sum(axis=1)
    return np.column_stack([cosine * u + sine * height, cosine * height - sine * u])


def _omni_set(start: float) -> Floats:
    x = _every_combination(start, [0, 2, 4], [0, 2, 4], np.linspace(1, 1.5, 15))
    return x[:, :3] + x[:, 3:]


def _omni_front() -> Floats:
    return curve(lambda f1: -np.sqrt(9 - f1**2), np.linspace(-3, 0, 405))


class _Member(NamedTuple):
    formula: Formula
    box: tuple[float, float]
    """The bounds of every variable."""
    variables: int
    sets: Callable[[float], Floats]
    """Samples the Pareto set, or sets, at one of the places below."""
    global_at: tuple[float, ...]
    local_at: tuple[float, ...] = ()
    objectives: int = 2
    constants: tuple[float, ...] = ()
    front: Callable[[], Floats] | None = None
    """The customary global front, where it is not the image of the sampled sets."""
    rows: int | None = None
    """How many rows the customary sample keeps, when it has no local set."""


def _spheres(
    global_at: tuple[float, ...],
    local_at: tuple[float, ...] = (),
    *,
    damped_from: float,
    waves: tuple[int, int] = (1, 1),
    bent: bool = False,
) -> _Member:
    """Describe one of MMF14 to 16. `waves` are the frequencies before and after `damped_from`."""
    sets, constants = partial(_sphere_set, bent), (bent, damped_from, *waves)
    return _Member(mmf14_to_16, (0, 1), 3, sets, global_at, local_at, 3, constants)


def _tiles(cosine: float, sine: float) -> _Member:
    sets = partial(_sym_part_set, cosine, sine)
    return _Member(sym_part, (-20, 20), 2, sets, (-10, 0, 10), constants=(cosine, sine))


_SUITE = {
    "MMF10": _Member(mmf10, (0.1, 1.1), 2, _line_set, (0.2,), (0.6,)),
    "MMF11": _Member(mmf11, (0.1, 1.1), 2, _line_set, (0.25,), (0.75,)),
    "MMF12": _Member(mmf12, (0, 1), 2, _mmf12_set, (0.25,), (0.75,), rows=200),
    "MMF13": _Member(mmf13, (0.1, 1.1), 3, _mmf13_set, (0.75,), (1.25,), front=_mmf13_front),
    "MMF14": _spheres((0.25, 0.75), damped_from=math.inf),
    "MMF14A": _spheres((0.25, 0.75), damped_from=math.inf, bent=True),
    "MMF15": _spheres((0.25,), (0.75,), damped_from=-math.inf),
    "MMF15A": _spheres((0.25,), (0.75,), damped_from=-math.inf, bent=True),
    "MMF16L1": _spheres((0.125, 0.375), (0.75,), damped_from=0.5, waves=(2, 1)),
    "MMF16L2": _spheres((0.25,), (0.625, 0.875), damped_from=0.5, waves=(1, 2)),
    "MMF16L3": _spheres((0.125, 0.375), (0.625, 0.875), damped_from=0.5, waves=(2, 2)),
    "SYM-PART-SIMPLE": _tiles(1, 0),
    "SYM-PART-ROTATED": _tiles(_ROOT_HALF, _ROOT_HALF),
    "OMNI-TEST": _Member(omni_test, (0, 6), 3, _omni_set, (0, 2, 4), front=_omni_front),
}


class Multimodal(Options):
    has_fixed_variables = True

    def includes_local_sets(self) -> bool:
        return True

    def build(self, name: str) -> Problem:
        member = _SUITE[name]
        local_at = member.local_at if self.includes_local_sets() else ()

        def pareto_set() -> Floats:
            x = np.vstack([member.sets(place) for place in member.global_at + local_at])
            return x if local_at else x[: member.rows]

        def front() -> Floats:
            if member.front and not local_at:
                return member.front()
            return formula_rows(member.formula, pareto_set(), member.objectives, member.constants)

        kind = ProblemWithLocalSets if local_at else CompiledProblem
        return kind(
            name=name,
            lower=np.full(member.variables, member.box[0]),
            upper=np.full(member.variables, member.box[1]),
            objectives=member.objectives,
            formula=member.formula,
            data=np.array(member.constants, dtype=np.float64),
            front=front,
            pareto_set=pareto_set,
        )


class OptionallyLocal(Multimodal):
    local: bool = Field(
        False, description="Add the local Pareto set and its front to the reference samples."
    )

    def includes_local_sets(self) -> bool:
        return self.local
