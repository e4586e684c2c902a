"""A run's history, time limit and progress, and the check of the memory that they need."""

import itertools

import numpy as np
import pytest

from gridbench import Algorithm, Genetic, GridbenchError, define_problem, get_problem, minimize
from gridbench.algorithms.registry import ALGORITHMS
from gridbench.problems.slow import read_time_limit
from gridbench.search import footprint

BOX = {"lower": [0, 0], "upper": [1, 1], "objectives": 2}
every_algorithm = pytest.mark.parametrize("name", ALGORITHMS)


@every_algorithm
@pytest.mark.parametrize("problem", ["ZDT1", "OSY"])
@pytest.mark.filterwarnings("ignore:.*its own selection")
def test_the_history_of_a_built_in_problem_is_true_and_changes_nothing(name, problem):
    plain, kept = (minimize(problem, name, 210, population=20, history=h) for h in (False, True))
    assert plain.history is None
    assert np.array_equal(plain.x, kept.x)
    x, f, g, _ = kept.evaluated
    assert all(map(np.array_equal, (f, g), get_problem(problem).outputs(x)))
    assert kept.history.evaluation.tolist() == list(range(1, 211))
    assert {row.tobytes() for row in kept.x} <= {row.tobytes() for row in x}


@pytest.mark.parametrize("name", ["nsga2", "moead", "pymoo:nsga2"])
def test_the_history_has_the_users_order_names_and_signs(name):
    if name.startswith("pymoo"):
        pytest.importorskip("pymoo")
    seen = []

    @define_problem(
        **BOX | {"objectives": ["mass (kg)", "=gain"]},
        constraints=["stress"],
        variables=["b", "B"],
        maximize=[False, True],
        vectorized=False,
        failures="discard",
    )
    def model(x):
        seen.append([*(x[0], x[1], x[0] - 0.5), *x] if x[1] < 0.8 else [*[np.nan] * 3, *x])
        return seen[-1][:2], seen[-1][2]

    result = minimize(model, name, 60, population=20, history=True)
    assert list(result.history) == ["evaluation", "mass (kg)", "=gain", "stress", "b", "B"]
    np.testing.assert_array_equal(result.history.iloc[:, 1:], seen)
    assert result.history.stress.isna().sum() == result.discarded > 0
    np.testing.assert_array_equal(np.hstack(result.first_evaluations[::-1]), seen[:3])


def test_the_history_of_tours_is_whole_numbers():
    assert minimize("MOTSP", "nsga2", 100, history=True).history.x1.dtype == np.int64


@every_algorithm
def test_a_repaired_solution_is_what_is_evaluated_and_kept(name):
    @define_problem(**BOX, constraints=1, repair=lambda x: np.round(x * 16) / 16)
    def stock(x):
        assert (x * 16 % 1 == 0).all()
        return np.column_stack([x[:, 0], 1 - x[:, 0] + x[:, 1]]), x[:, 0] - 0.9

    result = minimize(stock, name, 200, population=20, history=True, trajectory=60)
    for step in *result.trajectory, result.evaluated:
        assert np.array_equal(step.f, stock.evaluate(step.x))


@pytest.fixture
def ticking(monkeypatch):
    """A clock that moves on by a second whenever a timed run looks at it."""
    monkeypatch.setattr("gridbench.search.timed.perf_counter", itertools.count().__next__)


@every_algorithm
def test_a_time_limit_ends_a_run_with_a_true_result(name, ticking):
    result = minimize("ZDT1", name, 1e10, population=20, time_limit=2.5, trajectory=20)
    assert 20 < result.evaluations == result.trajectory[-1].evaluations < 10_000
    assert np.array_equal(result.f, get_problem("ZDT1").evaluate(result.x))
    assert result.remarks == ()
    assert "do not repeat" in result.caveats[-1]


@pytest.mark.parametrize("name", ["nsga2", "moead", "hemoa-gd", "mo-ring-pso-scd", "d2mopso"])
def test_it_ends_within_a_generation_as_that_budget_would(name, ticking):
    """The last three yield their true result only when they know that it will be kept."""
    timed = minimize("ZDT1", name, 1000, population=20, time_limit=2.5)
    steps = minimize("ZDT1", name, 1000, population=20, trajectory=1).trajectory
    assert timed.evaluations == steps[3].evaluations
    assert np.array_equal(timed.f, steps[3].f)


def test_a_search_yields_once_before_it_is_stopped(ticking):
    class Twice(Algorithm):
        def search(self, run):
            while True:
                yield run.sample(5) + run.sample(5)

    assert minimize("ZDT1", Twice, time_limit=0.1).evaluations == 15


@pytest.mark.parametrize("limit", [0, -1, "soon", "1h30m", "5 weeks", "", True, np.inf, np.nan, []])
def test_a_wrong_time_limit(limit):
    with pytest.raises(GridbenchError, match="such as 90s"):
        read_time_limit(limit)


@pytest.mark.parametrize("given", [{"workers": 0}, {"workers": 2.5}, {"history": "all"}])
def test_a_wrong_option(given):
    with pytest.raises(GridbenchError, match=f"{next(iter(given))} must be"):
        minimize("ZDT1", "nsga2", **given)


def test_an_algorithms_own_field_wins():
    class Own(Genetic):
        history: int = 1
        workers: str = "none"
        time_limit: float = 0

        def mate(self, population, run):
            assert (self.history, self.workers, self.time_limit) == (5, "bees", -1)
            return super().mate(population, run)

    assert minimize("ZDT1", Own, 200, history=5, workers="bees", time_limit=-1).history is None


@pytest.mark.parametrize("kept", [{"history": True}, {"trajectory": 100}])
def test_what_a_run_keeps_counts_against_its_memory(kept):
    with pytest.raises(GridbenchError, match=f"7.5 GB for one run with its {next(iter(kept))}"):
        minimize(get_problem("ZDT1", variables=1000), "nsga2", 1_000_000, **kept)


def test_a_timed_run_may_have_a_huge_budget_and_ends_when_its_memory_is_full(monkeypatch):
    monkeypatch.setattr(footprint, "MAX_MEMORY", 2**20)
    problem = define_problem(**BOX, constraints=1)(lambda x: (x, -x[:, 0]))
    with pytest.raises(GridbenchError, match="with its constraints"):
        minimize(problem, "nsga2", 1e9)
    with pytest.warns(UserWarning, match="limit on memory"):
        assert 2000 < minimize(problem, "nsga2", 1e9, time_limit="1h").evaluations < 4000


def test_only_a_slow_run_shows_its_progress(capsys, monkeypatch):
    problem = define_problem(**BOX)(lambda x: x)
    minimize(problem, "nsga2", 300)
    assert capsys.readouterr().err == ""
    monkeypatch.setattr("gridbench.problems.slow.perf_counter", itertools.count(step=5).__next__)
    minimize(problem, "nsga2", 300)
    assert "100/300 evaluations" in (shown := capsys.readouterr().err)
    assert "00:00 left" in shown
