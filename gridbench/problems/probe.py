"""Asking a user's function about itself: whether it has changed, and whether it mixes up rows."""

import gc
import random
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import cycle, islice, zip_longest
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

_MOST_EVALUATIONS, _MOST_SOLUTIONS = 6, 4
# A value may round by these shares of itself and of its column's largest, as in single precision.
_OWN_ROUNDING, _COLUMN_ROUNDING = 2e-5, 3e-6
# Three repeats say little of the noise, and a run keeps its luckiest values, so the margin is wide.
_CHANGE_BEYOND_NOISE = 20

_Solution = tuple[float, ...]
_Stored = dict[_Solution, Floats]
"""The outputs that one state of the function gave."""


@contextmanager
def _without_breakpoints() -> Iterator[None]:
    """Pass over `breakpoint()`, which the user meant for the runs."""
    with patch.object(sys, "breakpointhook", lambda *_, **__: None):
        yield


def _output_name(problem: Problem, column: int) -> str:
    names = problem.columns()
    return (*names.objectives, *names.constraints)[column]


def _numpy_generators() -> list[np.random.BitGenerator]:
    """NumPy's random generators that exist in this process."""
    return [held for held in gc.get_objects() if issubclass(type(held), np.random.BitGenerator)]


def _states(generators: list[np.random.BitGenerator]) -> list[str]:
    """The states of the two global generators, and of these."""
    states = [random.getstate(), np.random.get_state(False), *(g.state for g in generators)]
    return list(map(str, states))


def _distance(first: Floats, second: Floats) -> Floats:
    """How far apart two values are. A failed evaluation, NaN, is near only to another."""
    apart = np.where(np.isnan(first) == np.isnan(second), 0.0, np.inf)
    return np.asarray(np.fmax(np.abs(first - second), apart))


def _rounding(values: Floats) -> Floats:
    """How far each value may move without counting as another."""
    sizes = np.nan_to_num(np.abs(values))
    return np.asarray(_OWN_ROUNDING * sizes + _COLUMN_ROUNDING * sizes.max(axis=0))


class _Answers:
    """What the function gives now for a few solutions, and how much that varies."""

    def __init__(self, problem: Problem, solutions: list[_Solution]) -> None:
        self._problem, self._evaluation = problem, problem.evaluation()
        first = self._evaluation.outputs(np.array(solutions))
        self._outputs = {x: [row] for x, row in zip(solutions, first, strict=True)}
        self._noise, self._is_random = np.zeros(first.shape[1]), False

    def repeat(self, suspects: list[_Solution]) -> None:
        """Spend the remaining evaluations on these solutions, to measure the noise."""
        left = _MOST_EVALUATIONS - len(self._outputs)
        # They change places, which shows up noise that is seeded anew in each call.
        again = list(islice(cycle([*suspects[1:left], suspects[0]]), left))
        # They are listed once and held, or one that is collected meanwhile would pass for a draw.
        generators = _numpy_generators()
        states = _states(generators)
        with patch.object(np.random, "default_rng", wraps=np.random.default_rng) as new_generator:
            outputs = self._evaluation.outputs(np.array(again))
        spread = _distance(outputs, np.array([self._outputs[x][0] for x in again]))
        self._noise = np.nan_to_num(spread, posinf=0).max(axis=0)
        varies = bool((spread > _rounding(outputs)).any())
        self._is_random = varies or new_generator.called or _states(generators) != states
        for x, row in zip(again, outputs, strict=True):
            self._outputs[x].append(row)

    def changed(self, stored: _Stored) -> dict[_Solution, Flags]:
        """For each stored solution that was evaluated, which of its outputs have changed."""
        margins = _rounding(np.array(list(stored.values()))) + _CHANGE_BEYOND_NOISE * self._noise
        changed = {
            x: _distance(np.array(self._outputs[x]), stored[x]).min(axis=0) > margin
            for x, margin in zip(stored, margins, strict=True)
            if x in self._outputs
        }
        if self._is_random:  # One or two of the stored values may have been rare ones.
            in_all = np.asarray(np.all(list(changed.values()), axis=0))
            return dict.fromkeys(changed, in_all)
        return changed

    def change(self, stored: _Stored) -> str | None:
        """Describe the first change, if there is one."""
        for x, changed in self.changed(stored).items():
            if changed.any():
                k, values = int(changed.argmax()), [f"{value:.4g}" for value in x]
                shown = ", ".join(values if len(values) <= 6 else [*values[:5], "..."])
                return (
                    f"{_output_name(self._problem, k)} at x = [{shown}] is now "
                    f"{self._outputs[x][0][k]:.7g}, and was {stored[x][k]:.7g}"
                )
        return None


def _change_of_shape(problem: Problem, x: Floats, outputs: Floats) -> str | None:
    width = problem.objectives + problem.constraints
    for noun, count, before in (("variable", problem.variables, x), ("output", width, outputs)):
        if count != before.shape[1]:
            return f"it now has {counted(count, noun)}, and had {before.shape[1]}"
    return None


def _changes_of_value(problem: Problem, groups: list[_Stored]) -> list[str | None]:
    in_turns = (x for same_rank in zip_longest(*groups) for x in same_rank if x is not None)
    solutions = list(dict.fromkeys(in_turns))[:_MOST_SOLUTIONS]
    try:
        with _without_breakpoints():
            problem.checked(np.array(solutions))
            answers = _Answers(problem, solutions)
            suspects = [x for g in groups for x, found in answers.changed(g).items() if found.any()]
            if suspects:
                answers.repeat(list(dict.fromkeys(suspects)))
    except (Exception, SystemExit) as error:
        first_line = str(error).partition("\n")[0]
        cause = f"{type(error).__name__}: {first_line}"
        return [f"it now fails on a stored solution ({cause})" for _ in groups]
    return [answers.change(group) for group in groups]


def changes_in(problem: Problem, groups: Sequence[tuple[Floats, Floats]]) -> list[str | None]:
    """For each group of stored results, a clause that says how the problem has changed, or None.

    There are one to three groups. Each is one to three solutions, best first, and their objectives
    and then constraints, with NaN for a discarded evaluation. Up to four distinct solutions are
    evaluated, and those that differ are repeated, to tell noise from change: six evaluations at
    most. If the function is random, a change must show in every solution of the group that was
    evaluated, and be far larger than the noise.
    """
    changes = [_change_of_shape(problem, x, outputs) for x, outputs in groups]
    comparable = {
        place: dict(zip(map(tuple, x.astype(np.float64).tolist()), outputs, strict=True))
        for place, (x, outputs) in enumerate(groups)
        if changes[place] is None
    }
    if comparable:
        found = _changes_of_value(problem, list(comparable.values()))
        for place, change in zip(comparable, found, strict=True):
            changes[place] = change
    return changes


def can_be_coupled(problem: Problem) -> bool:
    return isinstance(problem, PythonProblem) and problem.vectorized


def _differ(first: list[Floats], second: list[Floats], scale: Floats) -> np.ndarray:
    """Mark the columns in which two samples lie much further apart than either is wide."""
    gap = np.abs(np.mean(first, axis=0) - np.mean(second, axis=0))
    noise = np.ptp(first, axis=0) + np.ptp(second, axis=0)
    return np.asarray(gap > _BEYOND_NOISE * noise + _ROUNDING * scale)


def _coupled_columns(problem: PythonProblem) -> np.ndarray:
    """Evaluate one solution alone and in two batches, and mark the outputs that differ.

    That takes nine evaluations if all agree. A difference must last through many repeats, which
    noise does not. The solution stands twice in each batch, which shows up noise that a function
    seeds for itself.
    """
    x = problem.repaired(problem.random_solutions(5, np.random.default_rng(0)))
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
    """Say what is wrong if rows depend on each other. Other faults are left to the runs."""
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
