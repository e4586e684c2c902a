"""`define_problem`: what it takes, and how it names mistakes."""

import copy

import numpy as np
import pytest

from gridbench import GridbenchError, define_problem, get_problem, minimize

BOX = {"lower": [0, 0], "upper": [1, 1], "objectives": 2}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"kinds": "integr"}, "Did you mean 'integer'"),
        ({"kinds": ["real"]}, "a list of 2"),
        ({"kinds": ["real", "permutation"]}, "mixes with no others"),
        ({"kinds": "permutation", "upper": [2, 2]}, "0 to n - 1"),
        ({"kinds": "binary", "upper": [1, 2]}, "x2 is binary"),
        ({"kinds": "integer", "upper": [1.5, 2]}, "whole numbers"),
        ({"maximize": [1]}, "one flag for all objectives"),
        ({"maximize": "no"}, "one flag for all objectives"),
        ({"constraints": [len]}, "constraints must be a whole number"),
        ({"failures": "skip"}, "raise, discard"),
        ({"upper": [1, np.inf]}, "finite"),
    ],
)
def test_a_wrong_declaration(options, message):
    with pytest.raises(GridbenchError, match=message):
        define_problem(**BOX | options)


@pytest.mark.parametrize(
    ("function", "options", "message"),
    [
        (lambda x: x, {"constraints": 1}, r"must return \(f, g\)"),
        (lambda x: (x, x), {"constraints": 1}, r"g of shape \(100, 2\)"),
        (lambda x: (x, x[:, 0] > 0.5), {"constraints": 1}, "True or False"),
        (lambda x: (x, x), {}, "declare `constraints`"),
        (lambda x: [x[0], x[1]], {}, "vectorized=False"),
        (lambda x: [1, 2, 3], {"vectorized": False}, "for one solution"),
        (lambda x: x * np.nan, {}, 'failures="discard"'),
        (lambda x: x[:, :1], {"failures": "discard"}, "shape"),
        (lambda x: x + undefined, {"failures": "discard"}, r"200 of 200.*\n.*NameError"),  # noqa: F821
        (lambda x: x + 1e300, {"failures": "discard"}, "kept for infeasible"),
    ],
)
def test_a_wrong_function(function, options, message):
    with pytest.raises(GridbenchError, match=message):
        minimize(define_problem(**BOX | options)(function), "nsga2", 200)


@pytest.mark.parametrize(
    ("initial", "message"),
    [
        ([[0, 0], [0, 1.5]], "initial solution 2: it lies outside"),
        ([[0.5, 0]], "initial solution 1: .* whole number from 0 to 1 as x1"),
        ([[0, 0, 0]], r"shape \(N, 2\)"),
        ([[0, 0]] * 101, "101 initial solutions"),
    ],
)
def test_wrong_initial_solutions(initial, message):
    problem = define_problem(**BOX, kinds=["binary", "real"])(lambda x: x)
    with pytest.raises(GridbenchError, match=message):
        minimize(problem, "nsga2", 200, initial=initial)


def test_whole_variables_are_drawn_evenly():
    problem = define_problem(lower=[-1], upper=[2], objectives=2, kinds="integer")(len)
    x = problem.random_solutions(8000, np.random.default_rng(0))
    values, counts = np.unique(x, return_counts=True)
    assert values.tolist() == [-1, 0, 1, 2]
    assert counts == pytest.approx(2000, rel=0.07)


def test_a_noisy_constraint_is_reported_as_it_was_seen():
    def noisy(x):
        g = np.random.normal(size=len(x))
        return np.column_stack([x[:, 0], g]), g

    result = minimize(define_problem(**BOX, constraints=1, kinds="binary")(noisy), "moead", 500)
    assert (result.g[:, 0] == result.f[:, 1]).all()


def test_sizes_and_bounds_cannot_change():
    for problem in (get_problem("ZDT1"), copy.deepcopy(get_problem("ZDT1", variables=3))):
        with pytest.raises(AttributeError, match="objectives cannot change"):
            problem.objectives = 3
        with pytest.raises(ValueError, match="read-only"):
            problem.lower[:] = 2
