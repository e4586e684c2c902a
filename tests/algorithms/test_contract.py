"""The contract that every algorithm keeps."""

import hashlib
import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import gridbench
from gridbench import GridbenchError, define_problem, get_problem, indicators, minimize
from gridbench.algorithms.registry import ALGORITHMS, find_algorithm
from gridbench.search.lattice import OnLattice

every_algorithm = pytest.mark.parametrize("name", ALGORITHMS)
ON_TOURS = [name for name in ALGORITHMS if find_algorithm(name)[1].permutations]


def plain(function, objectives=2):
    return define_problem(lower=[0, -1, 2], upper=[1, 1, 2], objectives=objectives)(function)


def line(x):
    return np.column_stack([x[:, 0], 1 - x[:, 0] + x[:, 1] ** 2])


@every_algorithm
@pytest.mark.parametrize("objectives", [2, 3, 7])
def test_it_runs_with_no_parameters_and_reports_true_objectives(name, objectives):
    problem = get_problem("DTLZ2", objectives=objectives)
    result = minimize(problem, name, evaluations=700)
    assert result.evaluations == 700
    assert ((problem.lower <= result.x) & (result.x <= problem.upper)).all()
    assert (problem.evaluate(result.x) == result.f).all()


@every_algorithm
def test_the_seed_alone_decides_and_a_trajectory_changes_nothing(name):
    plain_run, other = (minimize("ZDT1", name, 1000, seed) for seed in (1, 2))
    watched = minimize("ZDT1", name, 1000, 1, trajectory=300)
    assert np.array_equal(plain_run.x, watched.x)
    assert not np.array_equal(plain_run.x, other.x)
    spent = [step.evaluations for step in watched.trajectory]
    assert spent == sorted(set(spent))
    assert (spent[0], spent[-1]) == (100, 1000)
    assert np.array_equal(watched.trajectory[-1].f, watched.f)


@every_algorithm
def test_it_beats_random_search(name):
    problem = get_problem("DTLZ2", objectives=2, variables=6)
    blind = problem.evaluate(np.random.default_rng(1).random((6000, 6)))
    blind = blind[gridbench.operators.nondominated(blind)]
    global_only = {"eps": 0} if name == "hrea" else {}  # It keeps worse solutions on purpose.
    found = minimize(problem, name, 6000, **global_only).f
    found = found[gridbench.operators.nondominated(found)]
    assert np.median(np.hypot(*found.T)) < np.median(np.hypot(*blind.T))
    assert indicators.igd(found, problem.reference_front()) < 0.15


@every_algorithm
@pytest.mark.parametrize(("population", "budget"), [(100, 250), (11, 100), (30, 30)])
def test_a_counter_in_the_problem_never_passes_the_budget(name, population, budget):
    seen = []

    def counted(x):
        seen.extend(x)
        return line(x)

    problem = plain(counted)
    result = minimize(problem, name, budget, population=population)
    assert len(seen) == result.evaluations == budget
    assert ((problem.lower <= seen) & (seen <= problem.upper)).all()


@every_algorithm
def test_a_numpy_problem_gives_the_run_of_its_compiled_twin(name):
    twin = get_problem("ZDT1", variables=5)
    problem = define_problem(lower=twin.lower, upper=twin.upper, objectives=2)(twin.evaluate)
    assert np.array_equal(minimize(problem, name, 500).x, minimize(twin, name, 500).x)


DEGENERATE = {
    "constant": lambda x: np.tile([1.0, 2.0], (len(x), 1)),
    "zero": lambda x: np.zeros((len(x), 2)),
    "flat": lambda x: line(x) * [1, 0] + [0, 5],
    "one best": lambda x: x[:, [0, 0]],
    "ties": lambda x: line(x).round(1),
    "tiny": lambda x: line(x) * 1e-17,
    "huge": lambda x: line(x) * 1e300,
    "negative": lambda x: line(x) - 10,
}


@every_algorithm
@pytest.mark.parametrize("kind", DEGENERATE)
def test_degenerate_fronts(name, kind):
    result = minimize(plain(DEGENERATE[kind]), name, 300, population=24)
    assert result.evaluations == 300
    assert (DEGENERATE[kind](result.x) == result.f).all()


@every_algorithm
def test_an_exception_in_the_problem_arrives_intact(name):
    calls = []

    def fragile(x):
        calls.append(len(x))
        if sum(calls) > 150:
            raise ZeroDivisionError("in the user's code")
        return line(x)

    with pytest.raises(ZeroDivisionError, match="user's code"):
        minimize(plain(fragile), name, 1000)
    assert sum(calls[:-1]) <= 150


ON_A_LATTICE = [name for name in ALGORITHMS if issubclass(find_algorithm(name)[1], OnLattice)]
SMALLEST_POPULATION = dict.fromkeys(ON_A_LATTICE, 3) | {
    "ar-moea": 3,
    "cpdea": 3,
    "gde3": 4,
    "adap-mode": 6,
}


@every_algorithm
@pytest.mark.parametrize("population", [2, 3, 5])
def test_a_tiny_population_runs_or_is_told_the_minimum(name, population):
    least = SMALLEST_POPULATION.get(name, 2)
    if population < least:
        with pytest.raises(GridbenchError, match=f"population must be at least {least} "):
            minimize("DTLZ2", name, 60, population=population)
    else:
        assert minimize("DTLZ2", name, 60, population=population).evaluations == 60


@every_algorithm
def test_a_budget_below_the_population_is_refused(name):
    with pytest.raises(GridbenchError, match="at least 100 evaluations"):
        minimize("ZDT1", name, 99)


@every_algorithm
def test_tours_stay_permutations_or_are_refused_by_name(name):
    problem = get_problem("MOTSP", objectives=3, cities=12)
    if name in ON_TOURS:
        result = minimize(problem, name, 600)
        assert (np.sort(result.x) == np.arange(12)).all()
        assert (problem.evaluate(result.x) == result.f).all()
    else:
        with pytest.raises(GridbenchError, match=f"{name} needs real variables"):
            minimize(problem, name, 600)


def test_the_genetic_algorithms_take_tours():
    assert {"grea", "eps-moea", "poga", "hype", "msops", "moead", "nsga2", "pesa2"} <= {*ON_TOURS}


def test_moead_refuses_a_neighbourhood_of_one():
    with pytest.raises(GridbenchError, match="neighbours must be greater than or equal to 2"):
        minimize("ZDT1", "moead", 100, population=2, neighbours=1)


def test_equal_objectives_at_different_places_are_both_kept():
    problem = get_problem("MMF1")
    result = minimize(problem, "nsga2-gr-cddec", 10_000)
    assert 30 < (result.x[:, 0] < 2).sum() < 70
    one_side = result.x[result.x[:, 0] < 2]
    both, one = (indicators.igdx(x, problem.reference_set()) for x in (result.x, one_side))
    assert both < one / 3


def fingerprints():
    """On a problem full of ties."""
    results = {name: minimize(plain(DEGENERATE["ties"]), name, 600, 7) for name in ALGORITHMS}
    return {name: hashlib.sha256(r.x.tobytes()).hexdigest() for name, r in results.items()}


def test_a_fresh_process_gives_the_same_arrays():
    code = "import json, test_contract; print(json.dumps(test_contract.fingerprints()))"
    here = fingerprints()
    there = subprocess.check_output([sys.executable, "-c", code], cwd=Path(__file__).parent)
    assert json.loads(there) == here
