"""Fronts for pymoo's problems. Many of its own are random, partial, or fetched from the web."""

import re
from typing import Any

import numpy as np

from gridbench.arrays import Floats
from gridbench.errors import InputError
from gridbench.problems.base import Options, Problem
from gridbench.problems.classic import Classic
from gridbench.problems.constrained_dtlz import ConstrainedDtlz
from gridbench.problems.dtlz import Dtlz
from gridbench.problems.dtlz_variants import DtlzVariant, ScaledDtlz
from gridbench.problems.kursawe import Kursawe
from gridbench.problems.mw import Mw
from gridbench.problems.wfg import Wfg
from gridbench.problems.zdt import Zdt

# By pymoo's class name. No argument of these changes the front, but the number of objectives.
_SAME_FRONT: dict[str, type[Options]] = {
    "DTLZ[1-7]": Dtlz,
    "ZDT[12346]": Zdt,
    "WFG[1-9]": Wfg,
    "KURSAWE": Kursawe,
}
# These may differ from ours, by their arguments or by pymoo's constants.
_NAMESAKES: dict[str, tuple[type[Options], str]] = {
    "INVERTEDDTLZ1": (DtlzVariant, "IDTLZ1"),
    "CONVEXDTLZ2": (DtlzVariant, "CDTLZ2"),
    "SCALEDDTLZ1": (ScaledDtlz, "SDTLZ1"),
    "C1DTLZ1": (ConstrainedDtlz, "C1-DTLZ1"),
    "C1DTLZ3": (ConstrainedDtlz, "C1-DTLZ3"),
    "C2DTLZ2": (ConstrainedDtlz, "C2-DTLZ2"),
    "C3DTLZ4": (ConstrainedDtlz, "C3-DTLZ4"),
    "WELDEDBEAM": (Classic, "WELDED-BEAM"),
    **{name: (Classic, name) for name in ("BNH", "SRN", "TNK", "OSY")},
    **{f"MW{number}": (Mw, f"MW{number}") for number in range(1, 15)},
}


def _agree(ours: Problem, theirs: Problem) -> bool:
    """Whether bounds, objectives and constraints are the same, up to each constraint's scale."""
    sizes = {(each.variables, each.objectives, each.constraints) for each in (ours, theirs)}
    if len(sizes) > 1 or not np.allclose([ours.lower, ours.upper], [theirs.lower, theirs.upper]):
        return False
    x = ours.random_solutions(20, np.random.default_rng(0))
    (f, g), (their_f, their_g) = ours.outputs(x), theirs.outputs(x)
    scaled = [each / np.abs(each).max(axis=0) for each in (g, their_g)]
    return all(np.allclose(a, b, rtol=1e-10, atol=1e-10) for a, b in ((f, their_f), scaled))


def _true_front(kind: str, problem: Problem) -> Floats | None:
    """Return the front of the built-in problem that equals this one of pymoo's, if any does."""
    for pattern, options in _SAME_FRONT.items():
        if re.fullmatch(pattern, kind):
            return options(objectives=problem.objectives).build(kind).reference_front()
    if kind not in _NAMESAKES:
        return None
    options, name = _NAMESAKES[kind]
    try:
        ours = options(objectives=problem.objectives, variables=problem.variables).build(name)
    except InputError:
        return None
    return ours.reference_front() if _agree(ours, problem) else None


def front_of(source: Any, problem: Problem) -> Floats | None:
    """Find a front that is the same on every call and needs no download, or return None."""
    if type(source).__module__.startswith("pymoo."):
        kind = type(source).__name__.upper()
        if kind == "ZDT5":  # Its front is one point for each count of ones among 30 bits.
            return np.asarray(source.pareto_front(31, use_cache=False))
        if (front := _true_front(kind, problem)) is not None:
            return front
    if "Remote" in source._calc_pareto_front.__code__.co_names:
        return None
    try:
        first, second = (source.pareto_front(use_cache=False) for _ in range(2))
    except Exception:  # pymoo says "no front" with a bare Exception.
        return None
    return first if np.array_equal(first, second) else None
