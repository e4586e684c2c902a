"""Catching a function in which one solution's values depend on the others of its batch."""

import sys

import numpy as np

from gridbench.arrays import Floats
from gridbench.problems.base import Problem
from gridbench.problems.function import PythonProblem

_BATCHES = [0], [1, 0, 2, 0], [3, 0, 4, 0]
_ROUNDS = 12
_ROUNDING = 1e-4  # A product of single-precision matrices rounds by the size of its batch.
_BEYOND_NOISE = 5


def can_be_coupled(problem: Problem) -> bool:
    return isinstance(problem, PythonProblem) and problem.vectorized


def _differ(first: list[Floats], second: list[Floats], scale: Floats) -> np.ndarray:
    """The columns in which two samples lie much further apart than either is wide."""
    gap = np.abs(np.mean(first, axis=0) - np.mean(second, axis=0))
    noise = np.ptp(first, axis=0) + np.ptp(second, axis=0)
    return np.asarray(gap > _BEYOND_NOISE * noise + _ROUNDING * scale)


def _coupled_columns(problem: PythonProblem) -> np.ndarray:
    """One solution is evaluated alone and in two batches: nine evaluations if all agree.

    A difference must last through many repeats, which noise does not. The solution stands twice in
    each batch, which shows up noise that a function seeds for itself.
    """
    x = problem.random_solutions(5, np.random.default_rng(0))
    evaluation = problem.evaluation()
    alone, among, among_others, anywhere = (list[Floats]() for _ in range(4))
    for _ in range(_ROUNDS):
        single, first, second = (evaluation.outputs(x[rows]) for rows in _BATCHES)
        alone.append(single[0])
        among.append(first[1])
        among_others.append(second[1])
        anywhere += [first[1], first[3]]
        scale = np.fmax.reduce(np.abs([*first, *second]))
        coupled = _differ(among, among_others, scale) | _differ(alone, anywhere, scale)
        if not coupled.any():
            break
    return np.asarray(coupled)


def coupling_in(problem: Problem) -> str | None:
    """What is wrong, if rows depend on each other. Other faults are left for the runs to name."""
    assert isinstance(problem, PythonProblem)
    debugger, sys.breakpointhook = sys.breakpointhook, lambda *_, **__: None  # It is for the runs.
    try:
        coupled = _coupled_columns(problem)
    except Exception:
        return None
    finally:
        sys.breakpointhook = debugger
    if not coupled.any():
        return None
    k, m = int(coupled.argmax()), problem.objectives
    value = f"f{k + 1}" if k < m else f"g{k - m + 1}"
    return str(
        problem.fault(
            f"another {value} for the same solution when the other rows of x changed. Each row is "
            "one solution: look for a sum, mean or max without axis=1, or a transposed result"
        )
    )
