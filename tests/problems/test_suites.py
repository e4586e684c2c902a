"""What outside check values leave open: options, fronts' shapes, and the drawn problems."""

import itertools

import moocore
import numpy as np
import pytest

import gridbench
from gridbench.errors import InputError
from gridbench.indicators.distances import nearest_distances
from gridbench.problems.knapsack import knapsack, knapsack_data
from gridbench.problems.registry import PROBLEMS, SUITES
from gridbench.problems.sampling import formula_rows

CLASSIC = ["BNH", "SRN", "TNK", "OSY", "WELDED-BEAM"]


@pytest.mark.parametrize("name", sorted(set(PROBLEMS) - {"MOTSP"}))
def test_corners_give_finite_values_whatever_was_evaluated_before(name):
    problem = gridbench.get_problem(name)
    at_upper = np.random.default_rng(0).random((40, problem.variables)) < 0.5
    x = np.vstack([problem.lower, problem.upper, np.where(at_upper, problem.upper, problem.lower)])
    outputs = np.hstack(problem.outputs(x))
    assert np.isfinite(outputs).all()
    assert np.array_equal(outputs, np.hstack(problem.outputs(x[::-1]))[::-1])


@pytest.mark.parametrize("name", [*SUITES["MW"], *SUITES["C-DTLZ"], *CLASSIC])
def test_no_feasible_solution_that_a_search_finds_beats_the_front(name):
    default = gridbench.get_problem(name)
    few = {} if name in CLASSIC else {"variables": default.objectives + 1}
    problem = gridbench.get_problem(name, **few)
    front, result = problem.reference_front(), gridbench.minimize(problem, "nsga2", 20_000)
    margin = 1e-3 * np.ptp(front, axis=0)
    assert result.feasible
    assert not any((f + margin < front).all(axis=1).any() for f in result.f)
    assert nearest_distances(result.f / margin, front / margin).min() < 10


@pytest.mark.parametrize("name", ["WFG1", "WFG2"])
def test_convex_wfg_fronts_cover_the_optimal_solutions(name):
    problem = gridbench.get_problem(name, variables=4)
    position = np.random.default_rng(0).random((20_000, 2)) ** (50 if name == "WFG1" else 1)
    distance = np.full((len(position), 2), 0.35) * [6, 8]
    f = problem.evaluate(np.hstack([position * [2, 4], distance]))
    f, front = f[moocore.is_nondominated(f)], problem.reference_front()
    offset = f.min()  # WFG1 magnifies the last bit of a distance variable, equally in all rows.
    assert nearest_distances(f - offset, front).mean() < 0.05
    assert nearest_distances(front, f - offset).mean() < 0.05


@pytest.mark.parametrize("name", sorted({*SUITES["WFG"], *SUITES["MAF"]} - {"MAF7"}))
def test_fronts_of_ten_objectives_are_large_and_non_dominated(name):
    front = gridbench.get_problem(name, objectives=10).reference_front()
    assert len(front) > 5000
    assert moocore.is_nondominated(front).all()


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("WFG4", {"k": 3}, "multiple of 2"),
        ("WFG4", {"k": 4, "variables": 4}, "at least 5 variables"),
        ("WFG2", {"variables": 13}, "use 14, not 13"),
        ("MW1", {"objectives": 3}, "has 2 objectives"),
        ("SDTLZ2", {"scale": 1e30, "objectives": 20}, "differ by more than"),
        ("MOTSP", {"costs": "absent"}, "none at absent"),
        ("MOTSP", {"costs": np.ones((1, 4, 4))}, "two or more"),
        ("MOTSP", {"costs": np.ones((4, 4))}, r"costs\[0\] has shape \(4,\)"),
        ("MOTSP", {"costs": [np.ones((4, 4)), np.ones((5, 5))]}, r"costs\[1\] has shape"),
        ("MOTSP", {"costs": np.full((2, 4, 4), np.nan)}, "NaN"),
        ("MOTSP", {"costs": np.ones((2, 4, 4)), "cities": 5}, "for 4 cities"),
        ("MOTSP", {"costs": np.ones((2, 4, 4)), "objectives": 3}, "has 2 objectives"),
        ("MOTSP", {"costs": np.ones((2, 4, 4)), "instance": 2}, "yours are given"),
    ],
)
def test_options_that_cannot_work_are_refused(name, options, message):
    with pytest.raises(InputError, match=message):
        gridbench.get_problem(name, **options)


def test_mop1_can_have_half_its_distance():
    x = np.random.default_rng(0).random((5, 10))
    whole, half = (gridbench.get_problem("MOP1", half_g=h).evaluate(x) for h in (False, True))
    assert half[:, 0] / x[:, 0] - 1 == pytest.approx((whole[:, 0] / x[:, 0] - 1) / 2)


def test_knapsack_drops_the_least_profitable_items_first():
    profits = np.array([[60, 10, 40, 30], [20, 50, 40, 10]])
    weights = np.array([[30, 20, 50, 40], [10, 40, 30, 60]])
    x = np.array([[1.0, 1, 1, 1], [1, 1, 0, 0], [0, 1, 0, 1]])
    f = formula_rows(knapsack, x, 2, knapsack_data(profits, weights))
    assert x.tolist() == [[1, 0, 0, 0], [1, 1, 0, 0], [0, 1, 0, 0]]
    assert f.tolist() == [[60, 20], [70, 70], [10, 50]]


@pytest.mark.parametrize("algorithm", ["nsga2", "moead", "eps-moea", "mopso", "nsls"])
def test_knapsack_results_fit(algorithm):
    problem = gridbench.get_problem("KNAPSACK", variables=30)
    profits, weights = np.random.default_rng(1).integers(10, 101, (2, 2, 30))
    result = gridbench.minimize(problem, algorithm, 1000)
    assert (result.x @ weights.T <= weights.sum(axis=1) / 2).all()
    assert np.array_equal(result.f, result.x @ profits.T)
    assert result.f.max() > 0.6 * profits[0].sum()
    everything = np.ones((1, 30))
    problem.evaluate(everything)
    assert everything.all()


def write_matrices(folder, matrices, delimiter="\t"):
    folder.mkdir(parents=True)
    for k, matrix in enumerate(matrices):
        np.savetxt(folder / f"{k}.csv", matrix, delimiter=delimiter, newline=f"{delimiter}\n")


def test_own_costs_are_directed_and_mixed_by_tspcp(tmp_path):
    costs = np.random.default_rng(0).random((11, 4, 4))
    write_matrices(tmp_path / "11", costs)
    tours = np.array(list(itertools.permutations(range(4))))
    expected = costs[:, tours, np.roll(tours, -1, axis=1)].sum(axis=2).T
    for source in (costs, list(costs), tmp_path / "11", str(tmp_path)):
        problem = gridbench.get_problem("MOTSP", costs=source, objectives=11)
        assert problem.evaluate(tours) == pytest.approx(expected, rel=1e-13)
    mixed = gridbench.get_problem("MOTSP", costs=costs, tspcp=-0.4).evaluate(tours)
    assert mixed[:, 1:] == pytest.approx(-0.4 * mixed[:, :-1] + 1.4 * expected[:, 1:])


@pytest.mark.parametrize("unit", [1e-20, 1e9])
def test_own_costs_keep_their_digits_and_cost_the_same_from_any_city(unit):
    costs = unit * np.random.default_rng(0).random((2, 9, 9))
    problem = gridbench.get_problem("MOTSP", costs=costs)
    f = problem.evaluate([np.roll(range(9), shift) for shift in range(9)])
    assert (f == f[0]).all()
    assert f[0] / costs[:, range(9), [*range(1, 9), 0]].sum(axis=1) == pytest.approx(1, rel=1e-13)


def test_costs_are_known_by_their_numbers_and_not_by_their_place(tmp_path):
    costs = np.random.default_rng(0).random((2, 4, 4))
    write_matrices(tmp_path / "a", costs)
    write_matrices(tmp_path / "b", costs, ",")
    sources = tmp_path / "a", tmp_path / "b", costs, costs[::-1]
    a, b, given, other = (PROBLEMS["MOTSP"](costs=source).identity() for source in sources)
    assert a == b == given != other
