"""Where the reference front of an instance comes from, and which indicators it allows."""

import hashlib

import numpy as np

from gridbench.arrays import Floats
from gridbench.errors import InputError
from gridbench.indicators import hypervolume
from gridbench.indicators.catalog import (
    Distance,
    Hv,
    HvNormalized,
    Igd,
    Igdx,
    Indicator,
    Psp,
    Reference,
)
from gridbench.indicators.defined import OwnIndicator
from gridbench.indicators.distances import ranges_of
from gridbench.problems.base import Problem
from gridbench.problems.conventions import ProblemWithLocalSets, ProblemWithScales


def reference_of(
    problem: Problem, front: Floats | None = None, signs: Floats | None = None
) -> Reference:
    """What the problem knows of its optimum, with `front` and `signs` in place of its own."""
    own_front = front is None
    front = problem.reference_front() if front is None else front
    signs = problem.signs if signs is None else signs
    point = problem.hv_reference
    if point is None and front is not None:
        point = signs * ((signs * front).max(axis=0) + 0.1 * ranges_of(front))
    return Reference(
        front=front,
        pareto_set=problem.reference_set(),
        front_distance=problem.front_distance if own_front else None,
        hv_point=point,
        signs=signs if (signs < 0).any() else None,
        hv_units=problem.ranges if isinstance(problem, ProblemWithScales) else None,
        has_local_fronts=own_front and isinstance(problem, ProblemWithLocalSets),
    )


def default_indicators(references: list[Reference], objectives: int) -> dict[str, Indicator]:
    if any(reference.front is None for reference in references):
        return {"hv": Hv()}
    scaled = any(reference.hv_units is not None for reference in references)
    if scaled and objectives <= hypervolume.MAX_OBJECTIVES:
        return {"hv": Hv(), "igd": Igd(normalize=True)}  # Raw distances would mix units.
    chosen: dict[str, Indicator] = {"igd": Igd()}
    if objectives <= hypervolume.MAX_OBJECTIVES:
        negative = any(reference.has_negative_front() for reference in references)
        chosen |= {"hv": Hv()} if negative else {"hv_normalized": HvNormalized()}
    if all(reference.pareto_set is not None for reference in references):
        chosen |= {"igdx": Igdx(), "psp": Psp()}
    return chosen


def needs_front(indicator: Indicator, problem: Problem) -> bool:
    if isinstance(indicator, Hv):
        return indicator.reference is None and problem.hv_reference is None
    return indicator.needs == "front" or (isinstance(indicator, Distance) and indicator.normalize)


def uses_front(indicator: Indicator, problem: Problem) -> bool:
    """Whether its score depends on the reference front, if there is one."""
    return isinstance(indicator, OwnIndicator) or needs_front(indicator, problem)


def front_digest(problem: Problem, front: Floats | None, is_users: bool) -> str | None:
    """What a score's key holds of the reference points. A built-in problem's have its revision."""
    samples = [front]
    if is_users:
        samples = [problem.reference_front() if front is None else front, problem.reference_set()]
    content = b"".join(points.tobytes() for points in samples if points is not None)
    if samples[0] is not None and not np.ptp(samples[0], axis=0).all():
        content += b"flat"  # Earlier releases scored against such a front in another way.
    return hashlib.sha256(content).hexdigest() if content else None


def check_indicator(
    name: str, indicator: Indicator, problem: Problem, has_front: bool, ways_out: str
) -> None:
    m = problem.objectives
    if needs_front(indicator, problem) and not has_front:
        point = " hv can also be given a reference point." if isinstance(indicator, Hv) else ""
        raise InputError(
            f"{name} needs a reference front, and {problem.name} has none. {ways_out}{point}"
        )
    if indicator.needs == "pareto_set" and problem.reference_set() is None:
        raise InputError(f"{name} needs a sample of the Pareto set, and {problem.name} has none")
    if isinstance(indicator, Hv | HvNormalized) and m > hypervolume.MAX_OBJECTIVES:
        raise InputError(f"{name} takes at most {hypervolume.MAX_OBJECTIVES} objectives, not {m}")
    if (
        isinstance(indicator, Hv)
        and isinstance(indicator.reference, tuple)
        and len(indicator.reference) != m
    ):
        count = len(indicator.reference)
        raise InputError(
            f"hv's reference point has {count} values, but {problem.name} has {m} objectives"
        )
