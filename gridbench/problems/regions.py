"""Feasible regions in objective space, for figures of two-objective problems with constraints.

A point belongs to the region if some feasible solution has it as its objectives. So it must meet
the constraints, and must also be within the problem's reach.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from gridbench.arrays import Flags, Floats
from gridbench.compiled.maths import exp, sinpi
from gridbench.problems import das_cmop, lir_cmop, mw
from gridbench.problems.base import CompiledProblem, Problem
from gridbench.problems.sampling import formula_rows, satisfied

CELLS = 400

Test = Callable[[Floats], Flags]
"""Tells which rows of objectives lie in a region."""


class FeasibleRegion(NamedTuple):
    """A raster of the feasible objective vectors between the corners `lower` and `upper`."""

    lower: Floats
    upper: Floats
    feasible: Flags
    """Row i counts along the second objective and column j along the first, both from `lower`."""


def _on_or_above(f: Floats, curve: Floats) -> Flags:
    """Compare with a curve. Beyond its last point, it continues along the ray from the origin."""
    f1, f2 = curve[np.argsort(curve[:, 0], kind="stable")].T
    heights = np.where(f[:, 0] > f1[-1], f[:, 0] * f2[-1] / f1[-1], np.interp(f[:, 0], f1, f2))
    return np.asarray((f[:, 0] >= f1[0]) & (f[:, 1] >= heights))


def _lir_band(member: lir_cmop.Banded, f: Floats) -> Flags:
    """Test whether an x1 exists from which both objectives are a distance within the band."""
    near, far = lir_cmop.BAND
    start, stop = 0.0, 1.0
    if member.striped:  # Only the nearest stripe can be within the band.
        centre = np.clip(np.rint((f[:, 0] - near - 0.025) * 10), 0, 9) / 10 + 0.025
        start, stop = centre - 1 / 60, centre + 1 / 60
    x1 = np.array([np.maximum(f[:, 0] - far, start), np.minimum(f[:, 0] - near, stop)])
    highest, lowest = 1 - np.sqrt(np.abs(x1)) if member.convex else 1 - x1**2
    return np.asarray((x1[0] <= x1[1]) & (lowest + near <= f[:, 1]) & (f[:, 1] <= highest + far))


def _lir_barred(member: lir_cmop.Barred, f: Floats) -> Flags:
    f1, f2 = member.unconstrained_front().T
    reached: Flags = f[:, 1] >= np.interp(f[:, 0], f1, f2, left=np.inf)
    return reached & member.allows(f)


def _das(member: das_cmop.Member, f: Floats) -> Flags:
    """Test each point against every part of the curve that lies on the same diagonal."""
    curve = member.curve(np.linspace(0, 1, 4001))
    across, wanted = curve[:, 0] - curve[:, 1], f[:, 0] - f[:, 1]
    is_gap = np.diff(curve[:, 0]) > 0.01
    # Each piece runs one way across the diagonals, so that a diagonal meets it at most once.
    breaks = np.flatnonzero(is_gap | np.append(False, np.diff(np.diff(across) > 0))) + 1
    reached = np.zeros(len(f), dtype=bool)
    for piece in np.split(np.arange(len(curve)), breaks):
        piece = piece[np.argsort(across[piece], kind="stable")]
        g = f[:, 0] - np.interp(wanted, across[piece], curve[piece, 0], np.inf, np.inf)
        reached |= (das_cmop.BAND[0] <= g) & (g <= das_cmop.BAND[1])
    return reached & das_cmop.outside_ovals(f)


def _mw(name: str, f: Floats) -> Flags:
    if name == "MW14":
        wave = 1.5 * sinpi(1.1 * f[:, 0] ** 2)
        least, most = 6 - exp(f[:, 0]), 5.1 - f[:, 0] - f[:, 0] ** 2 / 2
        return np.asarray((f[:, 0] <= 1.5) & (least <= f[:, 1] + wave) & (f[:, 1] + wave <= most))
    member = mw.SUITE[name]
    assert member.limits is not None
    surface = mw.SUITE["MW7" if name == "MW5" else name].surface(2)  # MW5 lists only its front.
    reached = _on_or_above(f, surface)
    if name in ("MW1", "MW2", "MW3"):  # Their first objective is x1 itself.
        reached &= f[:, 0] <= 1
    return reached & satisfied(formula_rows(member.limits, f, member.constraints))


def _constrained_dtlz(name: str, f: Floats) -> Flags:
    (f1, f2), squares = f.T, (f**2).sum(axis=1)
    if name == "C1-DTLZ1":
        inside = (f1 + f2 >= 0.5) & (f1 / 0.5 + f2 / 0.6 <= 1)
    elif name == "C1-DTLZ3":
        inside = (squares >= 1) & ((squares <= 16) | (squares >= 81))
    elif name == "C2-DTLZ2":
        towards_a_centre = np.maximum(f.max(axis=1), (f1 + f2) * np.sqrt(0.5))
        inside = (squares >= 1) & (squares + 1 - 2 * towards_a_centre <= 0.25)
    else:
        inside = squares - 0.75 * f.max(axis=1) ** 2 >= 1
    return np.asarray(inside)


def _root(values: Floats) -> Floats:
    """Return the square roots, with NaN for the negative values and no warning."""
    return np.sqrt(np.where(values < 0, np.nan, values))


def _classic(problem: Problem, f: Floats) -> Flags:
    """Solve for the few solutions that have these objectives, and evaluate their constraints."""
    f1, f2 = f.T
    if problem.name == "BNH":
        added = (f1 / 4 + 50 - f2) / 10
        gap = _root(f1 / 2 - added**2)
        solutions = [((added + sign * gap) / 2, (added - sign * gap) / 2) for sign in (-1, 1)]
    elif problem.name == "SRN":
        firsts = [sign * _root(f1 + f2 + 0.25) - 2.5 for sign in (-1, 1)]
        solutions = [(x1, 1 + sign * _root(9 * x1 - f2)) for x1 in firsts for sign in (-1, 1)]
    else:
        solutions = [(f1, f2)]
    inside = np.zeros(len(f), dtype=bool)
    for x in map(np.column_stack, solutions):
        legal = problem.within_bounds(x).all(axis=1)
        inside[legal] |= satisfied(problem.evaluate_constraints(x[legal]))
    return inside


# The upper corners. Each takes in the whole region, or its barriers if the region goes on.
_MW_CORNERS = {
    **dict.fromkeys(["MW1", "MW2", "MW3", "MW4", "MW5", "MW6", "MW7", "MW8"], (2, 2)),
    **{"MW9": (2, 2), "MW10": (1.5, 2.1), "MW11": (3.1, 3.1), "MW12": (2, 2)},
    **{"MW13": (4, 4.6), "MW14": (1.6, 5.2)},
}
_DTLZ_CORNERS = {"C1-DTLZ1": 0.7, "C1-DTLZ3": 12, "C2-DTLZ2": 1.6, "C3-DTLZ4": 2.5}
_CLASSIC_CORNERS = {
    "BNH": ((0, 0), (140, 52)),
    "SRN": ((0, -240), (300, 120)),
    "TNK": ((0, 0), (1.3, 1.3)),
}


def _described(problem: Problem) -> tuple[Test, tuple[float, float], tuple[float, float]] | None:
    """Return the region's test, and the corners between which it is worth drawing."""
    name, lir = problem.name, lir_cmop.SUITE.get(problem.name)
    if isinstance(lir, lir_cmop.Banded):
        return partial(_lir_band, lir), (0.45, 0.45), (1.55, 1.55)
    if isinstance(lir, lir_cmop.Barred):
        return partial(_lir_barred, lir), (0, 0), (4, 4) if lir.wave else (6.5, 6.5)
    if name in das_cmop.SUITE:
        return partial(_das, das_cmop.SUITE[name]), (0.4, 0.4), (2.4, 2.4)
    if name in _MW_CORNERS:
        return partial(_mw, name), (0, 0), _MW_CORNERS[name]
    if name in _DTLZ_CORNERS:
        return partial(_constrained_dtlz, name), (0, 0), (_DTLZ_CORNERS[name],) * 2
    if name in _CLASSIC_CORNERS:
        return partial(_classic, problem), *_CLASSIC_CORNERS[name]
    return None


def feasible_region(problem: Problem) -> FeasibleRegion | None:
    """Return the feasible region of a built-in problem with two objectives, if it is known.

    Each cell is judged at its centre. With far fewer variables than by default, a problem may not
    reach the region's outer parts.
    """
    is_ours = isinstance(problem, CompiledProblem)
    described = _described(problem) if is_ours and problem.objectives == 2 else None
    if described is None:
        return None
    test, lower, upper = described[0], *np.array(described[1:], dtype=np.float64)
    f1, f2 = (lower + (upper - lower) * (np.arange(CELLS)[:, None] + 0.5) / CELLS).T
    centres = np.column_stack([np.tile(f1, CELLS), np.repeat(f2, CELLS)])
    return FeasibleRegion(lower, upper, test(centres).reshape(CELLS, CELLS))
