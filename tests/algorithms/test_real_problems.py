"""The contract on problems as people have them: constraints, whole numbers, signs and failures."""

import numpy as np
import pytest

from gridbench import GridbenchError, define_problem, get_algorithm, minimize
from gridbench.algorithms.registry import ALGORITHMS

pytestmark = pytest.mark.filterwarnings("ignore:.*(its own selection|flaky)")
every_algorithm = pytest.mark.parametrize("name", ALGORITHMS)


def square(function, variables=2, **options):
    bounds = {"lower": [0] * variables, "upper": [1] * variables}
    return define_problem(**bounds, objectives=2, **options)(function)


def line(x):
    return np.column_stack([x[:, 0], 1 - x[:, 0] + x[:, 1]])


def run(problem, name, evaluations=2000, **parameters):
    if name in ("mopso", "mopso-dgg"):  # With no mutation, they can stall even on the plain line.
        parameters["motion"] = "original"
    return minimize(problem, name, evaluations, population=20, **parameters)


@every_algorithm
def test_a_front_on_a_constraints_boundary(name):
    problem = square(lambda x: (x, 1 - x.sum(axis=1)), constraints=1)
    result = run(problem, name, 10_000 if name == "paes" else 2000)  # One solution must walk it.
    assert result.feasible
    assert (result.g <= 0).all()
    assert (result.g == problem.evaluate_constraints(result.x)).all()
    assert (result.f == result.x).all()
    assert result.g.max() > -0.005
    assert np.ptp(result.f[result.g[:, 0] > -0.03, 0]) > 0.3


@every_algorithm
def test_a_feasible_region_that_random_sampling_misses(name):
    # One solution in 40,000 is feasible.
    problem = square(lambda x: (line(x), abs(x[:, 1:] - 0.7) - 0.035), 5, constraints=4)
    result = run(problem, name, 4000, trajectory=1000)
    assert (result.trajectory[0].feasible, result.feasible) == (False, True)
    assert (abs(result.x[:, 1:] - 0.7) <= 0.035).all()


@every_algorithm
def test_with_nothing_feasible_the_least_violating_are_reported(name):
    seen = []

    def impossible(x):
        seen.extend(1 + (x[:, 1] - 0.5) ** 2)
        return line(x), 1 + (x[:, 1] - 0.5) ** 2

    result = run(square(impossible, constraints=1), name, 600)
    assert (result.feasible, len(seen)) == (False, 600)
    assert result.g == pytest.approx(min(seen), rel=1e-11)
    assert (result.f == line(result.x)).all()


@every_algorithm
def test_mixed_variables_stay_legal_and_are_searched(name):
    seen, kinds = [], ["real", "integer", "binary", "choice"]

    @define_problem(lower=[0, -9, 0, 2], upper=[1, 9, 1, 6], objectives=2, kinds=kinds)
    def mixed(x):
        seen.extend(x)
        waste = abs(x[:, 1] + 3) + (1 - x[:, 2]) + (x[:, 3] != 5)
        return np.column_stack([x[:, 0], 1 - x[:, 0]]) + waste[:, None]

    result = run(mixed, name)
    every = np.array([*seen, *result.x])
    assert (every[:, 1:] % 1 == 0).all()
    assert ((mixed.lower <= every) & (every <= mixed.upper)).all()
    assert [-3, 1, 5] in result.x[:, 1:].tolist()
    assert (mixed.evaluate(result.x) == result.f).all()


@every_algorithm
@pytest.mark.parametrize("raises", [False, True])
def test_a_fifth_of_evaluations_failing(name, raises):
    failed = []

    def flaky(x):
        fails = (1e6 * x.sum(axis=1) + 0.5) % 1 < 0.2
        failed.extend(fails)
        if raises and fails.any():
            raise RuntimeError("diverged")
        return np.where(fails[:, None], np.nan, line(x))

    problem = square(flaky, failures="discard")
    result = run(problem, name)
    assert (len(failed), sum(failed)) == (2000, result.discarded)
    assert result.discarded > 0
    assert (problem.evaluate(result.x) == result.f).all()
    assert result.x[:, 1].min() < 0.01
    assert np.ptp(result.f[:, 0]) > 0.25


@every_algorithm
def test_other_forms_of_a_problem_give_the_same_run(name):
    plain = run(square(line), name, 400)
    maximised = run(square(lambda x: line(x) * [1, -1], maximize=[False, True]), name, 400)
    single = run(square(lambda x: (x[0], 1 - x[0] + x[1]), vectorized=False), name, 400)
    assert np.array_equal(plain.x, maximised.x)
    assert np.array_equal(plain.f * [1, -1], maximised.f)
    assert np.array_equal(plain.x, single.x)


@every_algorithm
@pytest.mark.parametrize("objectives", [2, 3])
def test_with_normalize_units_change_no_solution(name, objectives):
    def solutions(scales):
        def function(x):
            f = np.column_stack([line(x), 1 + x[:, 2] - x[:, 0] * x[:, 1]])
            return (f * scales)[:, :objectives]

        problem = define_problem(lower=[0] * 3, upper=[1] * 3, objectives=objectives)(function)
        return run(problem, name, 800, normalize=True).x

    assert np.array_equal(solutions([1, 1, 1]), solutions([2.0**-20, 2.0**13, 4]))


@every_algorithm
def test_initial_solutions_are_evaluated_first(name):
    seen = []
    problem = square(lambda x: seen.extend(x.tolist()) or line(x))
    run(problem, name, 100, initial=[[0.25, 0], [1, 0.5]])
    assert (seen[:2], len(seen)) == ([[0.25, 0], [1, 0.5]], 100)


@every_algorithm
def test_a_users_permutation_is_searched_or_refused(name):
    @define_problem(lower=[0] * 6, upper=[5] * 6, objectives=2, kinds="permutation")
    def order(x):
        assert (np.sort(x) == np.arange(6)).all()
        return np.column_stack([np.arange(6)[x[:, 0]], x[:, 1:3].sum(axis=1)])

    if get_algorithm(name).permutations:
        assert (order.evaluate(run(order, name).x) == [0, 3]).all(axis=1).any()
    else:
        with pytest.raises(GridbenchError, match="permutations"):
            run(order, name)


@every_algorithm
def test_it_has_a_name_for_print(name):
    assert get_algorithm(name).printed_name()
