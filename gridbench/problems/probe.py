"""Asking a user's function about itself: whether it has changed, and whether it mixes up rows."""

import gc
import random
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from unittest.mock import patch

import numpy as np

from gridbench.arrays import Flags, Floats
from gridbench.messages import counted
from gridbench.problems.base import Problem
from gridbench.problems.function import PythonProblem

_BATCHES = [0], [1, 0, 2, 0], [3, 0, 4, 0]
_ROUNDS = 12
_ROUNDING = 1e-4  # A product of single-precision matrices rounds by the size of its batch.
_BEYOND_NOISE = 5

_MOST_EVALUATIONS = 6
# A value may round by these shares of itself and of its column's largest, as in single precision.
_OWN_ROUNDING, _COLUMN_ROUNDING = 2e-5, 3e-6
# Three repeats say little of the noise, and a run keeps its luckiest values, so the margin is wide.
_CHANGE_BEYOND_NOISE = 20


@contextmanager
def _without_breakpoints() -> Iterator[None]:
    """Pass over `breakpoint()`, which the user meant for the runs."""
    with patch.object(sys, "breakpointhook", lambda *_, **__: None):
        yield


def _output_name(problem: Problem, column: int) -> str:
    m = problem.objectives
    return f"f{column + 1}" if column < m else f"g{column - m + 1}"


def _generator_states() -> list[str]:
    """The states of the random generators that exist in this process."""
    found = (held for held in gc.get_objects() if issubclass(type(held), np.random.BitGenerator))
    states = [random.getstate(), np.random.get_state(False), *(g.state for g in found)]
    return sorted(map(str, states))


def _distance(first: Floats, second: Floats) -> Floats:
    """How far apart two values are. A failed evaluation, NaN, is near only to another."""
    apart = np.where(np.isnan(first) == np.isnan(second), 0.0, np.inf)
    return np.asarray(np.fmax(np.abs(first - second), apart))


def _changed_values(problem: Problem, x: Floats, stored: Floats) -> tuple[Flags, Floats]:
    """Which stored values the function no longer gives, and what it gives now."""
    sizes = np.nan_to_num(np.abs(stored))
    rounding = _OWN_ROUNDING * sizes + _COLUMN_ROUNDING * sizes.max(axis=0)
    evaluation = problem.evaluation()
    now = evaluation.outputs(x)
    gap = _distance(now, stored)
    suspects = np.flatnonzero((gap > rounding).any(axis=1))
    if not len(suspects):
        return gap > rounding, now

    # Each is repeated at another place in the batch, for noise that is seeded anew in each call.
    rows = np.resize(np.roll(suspects, 1), _MOST_EVALUATIONS - len(x))
    states = _generator_states()
    with patch.object(np.random, "default_rng", wraps=np.random.default_rng) as new_generator:
        again = evaluation.outputs(x[rows])
    np.minimum.at(gap, rows, _distance(again, stored[rows]))
    spread = _distance(again, now[rows])
    noise = np.nan_to_num(spread, posinf=0).max(axis=0)
    changed = gap > rounding + _CHANGE_BEYOND_NOISE * noise
    if (spread > rounding[rows]).any() or new_generator.called or _generator_states() != states:
        # The function is random, so one or two stored values may have been rare ones.
        changed &= changed.all(axis=0)
    return changed, now


def change_in(problem: Problem, x: Floats, outputs: Floats) -> str | None:
    """A clause that says how the problem differs from the one that gave `outputs`, or None.

    `x` holds one to three solutions, and `outputs` their objectives and then constraints, with NaN
    for a discarded evaluation. Each is evaluated once, and those that differ again, to tell noise
    from change: six evaluations at most. In a function that is random, a change must show in every
    solution, and be far larger than the noise.
    """
    width = problem.objectives + problem.constraints
    for noun, count, before in (("variable", problem.variables, x), ("output", width, outputs)):
        if count != before.shape[1]:
            return f"it now has {counted(count, noun)}, and had {before.shape[1]}"
    try:
        with _without_breakpoints():
            changed, now = _changed_values(problem, problem.checked(x), outputs)
    except (Exception, SystemExit) as error:
        first_line = str(error).partition("\n")[0]
        return f"it now fails on a stored solution ({type(error).__name__}: {first_line})"
    if not changed.any():
        return None
    row, column = np.argwhere(changed)[0]
    values = [f"{value:.4g}" for value in x[row]]
    shown = ", ".join(values if len(values) <= 6 else [*values[:5], "..."])
    return (
        f"{_output_name(problem, column)} at x = [{shown}] is now {now[row, column]:.7g}, "
        f"and was {outputs[row, column]:.7g}"
    )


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
    try:
        with _without_breakpoints():
            coupled = _coupled_columns(problem)
    except Exception:
        return None
    if not coupled.any():
        return None
    value = _output_name(problem, int(coupled.argmax()))
    return str(
        problem.fault(
            f"another {value} for the same solution when the other rows of x changed. Each row is "
            "one solution: look for a sum, mean or max without axis=1, or a transposed result"
        )
    )
