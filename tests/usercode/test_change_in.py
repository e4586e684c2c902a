"""Telling a changed function from a noisy one, over generated functions."""

import gc
import random

import numpy as np
import pytest

import gridbench
from gridbench.problems.probe import changes_in


def change_in(problem, x, outputs):
    return changes_in(problem, [(x, outputs)])[0]


def smooth(seed):
    weights = np.random.default_rng(seed).normal(size=(4, 2))
    scales = 10.0 ** np.random.default_rng(seed).integers(-9, 9, 2)
    return lambda x: scales * (3 + np.sin(x @ weights))


def single_precision(seed):
    rng = np.random.default_rng(seed)
    first, second = (rng.normal(size=s).astype(np.float32) for s in ((4, 200), (200, 2)))

    def function(x):
        order = np.random.RandomState(len(x)).permutation(200)  # The batch sets the sum's order.
        return np.tanh(x.astype(np.float32) @ first)[:, order] @ second[order]

    return function


def noisy(draw, generator):
    """`generator` takes the module's own generator, and returns the one that a call draws from."""

    def make(seed):
        own = np.random.default_rng(seed + 1)
        return lambda x: smooth(seed)(x) * (1 + draw(generator(own, seed), (len(x), 2)))

    return make


GENERATORS = {
    "global": lambda own, seed: np.random,
    "module's": lambda own, seed: own,
    "anew": lambda own, seed: np.random.default_rng(seed),
}
DRAWS = {
    "normal": lambda rng, shape: rng.normal(0, 0.01, shape),
    "heavy": lambda rng, shape: 0.001 * rng.standard_cauchy(shape),
    "rare": lambda rng, shape: 0.1 * (rng.random(shape) < 0.05),
    "one column": lambda rng, shape: rng.normal(0, 0.01, shape) * [0, 1],
}
UNCHANGED = {
    "exact": smooth,
    "single precision": single_precision,
    **{f"{d}, {g}": noisy(DRAWS[d], GENERATORS[g]) for d in DRAWS for g in GENERATORS},
}


def problem_of(function, variables=4, **options):
    bounds = {"lower": [0] * variables, "upper": [1] * variables}
    return gridbench.define_problem(**bounds, **{"objectives": 2, **options})(function)


def verdict(before, after, seed=0, **options):
    """The stored solutions lay in a larger batch, as in a run."""
    np.random.seed(seed)
    x = np.random.default_rng(seed + 2).random((20, 4))
    outputs = np.hstack(problem_of(before, **options).outputs(x))
    asked = []

    def counting(x):
        asked.append(len(np.atleast_2d(x)))
        return after(x)

    found = change_in(problem_of(counting, **options), x[5:8], outputs[5:8])
    assert sum(asked) <= 6
    return found


@pytest.mark.parametrize("kind", UNCHANGED)
def test_noise_and_rounding_are_no_change(kind):
    make = UNCHANGED[kind]
    assert [verdict(make(seed), make(seed), seed) for seed in range(3)] == [None] * 3


def test_a_rare_stored_value_of_a_random_function_is_no_change():
    def once(x):
        return x[:, :2] + (np.arange(len(x)) == 6)[:, None]

    assert verdict(once, lambda x: x[:, :2] + (random.random() < 1e-9)) is None
    assert verdict(once, lambda x: x[:, :2]).startswith("f1 at x = [")


@pytest.mark.parametrize("event", ["collected", "created"])
def test_a_generator_that_nobody_draws_from_does_not_hide_a_change(event):
    bystanders = [np.random.PCG64(seed) for seed in range(6)]

    def before(x):
        return x[:, :2] + (np.arange(len(x)) == 6)[:, None]

    def after(x):
        if event == "collected":
            bystanders.pop()
            gc.collect()
        else:
            bystanders.append(np.random.PCG64(0))
        return x[:, :2]

    assert verdict(before, after).startswith("f1 at x = [")


@pytest.mark.parametrize("kind", ["exact", "single precision", "one column, global"])
def test_one_part_in_ten_thousand_is_found(kind):
    make = UNCHANGED[kind]
    after = make(1)
    assert verdict(make(1), lambda x: after(x) * [1.0001, 1]).startswith("f1 at")


def test_a_change_far_beyond_the_noise_is_found():
    make = UNCHANGED["normal, global"]
    assert verdict(make(1), lambda x: make(1)(x) * [1, 5]).startswith("f2 at")


def test_the_clause_gives_the_solution_and_both_values():
    problem = problem_of(lambda x: (x, x[0] - 2), 2, constraints=1, vectorized=False)
    found = change_in(problem, np.array([[0.5, 0.25]]), np.array([[0.5, 0.25, -0.5]]))
    assert found == "g1 at x = [0.5, 0.25] is now -1.5, and was -0.5"


def test_failures_and_shapes():
    def works(x):
        return x[:, :2]

    def fails(x):
        raise OSError("no licence")

    assert "OSError: no licence" in verdict(works, fails)
    assert "shape (3, 3)" in verdict(works, lambda x: x[:, :3])
    assert verdict(fails, fails, failures="discard") is None
    assert "is now nan" in verdict(works, fails, failures="discard")
    assert "and was nan" in verdict(fails, works, failures="discard")
    x = np.zeros((1, 4))
    assert change_in(problem_of(works, 3), x, x[:, :2]) == "it now has 3 variables, and had 4"
    assert change_in(problem_of(works), x, x[:, :3]) == "it now has 2 outputs, and had 3"


@pytest.mark.parametrize("kind", ["exact", "one column, anew"])
@pytest.mark.parametrize("shared", [True, False])
@pytest.mark.parametrize("scales", [(1, 2), (2, 1), (2, 1, 3), (1, 1, 1)])
def test_several_stored_states_share_the_six_evaluations(kind, shared, scales):
    function, asked = UNCHANGED[kind](0), []
    problem = problem_of(lambda x: asked.append(len(x)) or function(x))
    solutions = [np.random.default_rng(0 if shared else k).random((3, 4)) for k in range(3)]
    groups = [(x, scale * function(x)) for x, scale in zip(solutions, scales, strict=False)]
    assert [found is None for found in changes_in(problem, groups)] == [s == 1 for s in scales]
    assert sum(asked) <= 6
