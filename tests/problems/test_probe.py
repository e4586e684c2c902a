"""The probe tells rows that depend on each other from noise and from rounding."""

import itertools

import numpy as np
import pytest
from pymoo.core.problem import Problem

import gridbench
from gridbench.problems.probe import coupling_in
from gridbench.problems.pymoo import from_pymoo

box = gridbench.define_problem(lower=[0] * 3, upper=[1] * 3, objectives=2)
rng, calls = np.random.default_rng(1), itertools.count()
WEIGHTS = np.linspace(0.1, 1, 30, dtype=np.float32).reshape(3, 10)

COUPLED = {
    "sum": lambda x: np.sum(x[:, 1:]),
    "max": lambda x: x[:, 1] / x[:, 1].max() + x.min(),
    "first row": lambda x: x[0, 1],
    "rows counted as variables": lambda x: x[:, 1] / len(x),
    "sum under noise": lambda x: np.sum(x) + rng.normal(0, 0.001, len(x)),
}
SOUND = {
    "noise": lambda x: x[:, 1] + rng.normal(0, 0.01, len(x)),
    "noise for the batch": lambda x: x[:, 1] + rng.normal(),
    "coin": lambda x: x[:, 1] + rng.integers(2, size=len(x)),
    "outliers": lambda x: x[:, 1] + 100 * (rng.random(len(x)) < 0.05),
    "heavy tails": lambda x: rng.standard_cauchy(len(x)),
    "noise seeded in each call": lambda x: np.random.default_rng(0).random((2, len(x)))[1],
    "drift": lambda x: x[:, 1] + next(calls),
    "single precision": lambda x: (x.astype(np.float32) @ WEIGHTS).sum(axis=1),
    "failure": lambda x: 1 // 0,
}


def problem_with(second):
    return box(lambda x: np.column_stack([x[:, 0], x[:, 2] + second(x)]))


@pytest.mark.parametrize("name", COUPLED)
def test_coupled_rows_are_caught(name):
    found = coupling_in(problem_with(COUPLED[name]))
    assert "another f2" in found
    assert "test_probe.py:" in found


@pytest.mark.parametrize("name", SOUND)
def test_nothing_else_is(name):
    assert {coupling_in(problem_with(SOUND[name])) for _ in range(100)} == {None}


def test_a_sound_function_costs_nine_evaluations():
    sizes = []
    assert coupling_in(problem_with(lambda x: sizes.append(len(x)) or 0)) is None
    assert sum(sizes) == 9


def test_objectives_that_pymoo_would_reshape_are_caught():
    class Stacked(Problem):
        def _evaluate(self, x, out, *args, **kwargs):
            out["F"] = np.array([x[:, 0], 10 + x[:, 1] - x[:, 0]])

    assert "transposed" in coupling_in(from_pymoo(Stacked(n_var=2, n_obj=2, xl=0, xu=1), "stacked"))
