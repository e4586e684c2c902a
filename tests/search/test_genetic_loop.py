"""Subclassing the one genetic loop, and what a user's algorithm is told."""

import copy
import pickle
import random
import warnings

import numpy as np
import pytest

import gridbench
from gridbench import GridbenchError, GridbenchWarning, get_algorithm, grid, minimize, operators
from gridbench.algorithms.registry import ALGORITHMS
from gridbench.search.genetic import Generational

ON_THE_LOOP = [name for name in ALGORITHMS if get_algorithm(name).search is Generational.search]
LIMITED = gridbench.define_problem(lower=[0, 0], upper=[1, 1], objectives=2, constraints=1)(
    lambda x: (x, 1 - x.sum(axis=1))
)


def subclass(host, **methods):
    return type("Mine", (host,), {"__module__": __name__, **methods})


def test_the_generational_algorithms_are_on_the_loop():
    expected = {"nsga2", "nsga2-gr", "poga", "grea", "pesa2-dgg", "ibea", "hype", "msops"}
    assert expected | {"moead-m2m"} <= set(ON_THE_LOOP)


@pytest.mark.parametrize("name", ON_THE_LOOP)
@pytest.mark.parametrize("problem", ["DTLZ2", LIMITED], ids=["plain", "constrained"])
def test_passing_each_step_on_gives_the_hosts_result(name, problem):
    class Same(get_algorithm(name)):
        def mate(self, population, run):
            return super().mate(population, run).tolist()

        def vary(self, x, parents, run):
            return super().vary(x, parents, run)

        def survive(self, merged, run):
            return super().survive(merged, run)

    host, same = (minimize(problem, kind, 450, population=20) for kind in (name, Same))
    assert np.array_equal(host.x, same.x)


@pytest.mark.parametrize("name", ON_THE_LOOP)
def test_either_selection_can_be_replaced_alone(name):
    def mate(self, population, run):
        return run.rng.permutation(len(population))[:7]

    def survive(self, merged, run):
        run.state["calls"] = run.state.get("calls", 0) + 1
        return merged.f[:, 0].argsort(kind="stable")[:9]

    host = minimize("DTLZ2", name, 300, population=20)
    for step in ({"mate": mate}, {"survive": survive}):
        result = minimize("DTLZ2", subclass(get_algorithm(name), **step), 300, population=20)
        assert result.evaluations == 300
        assert not np.array_equal(host.x, result.x)


@pytest.mark.parametrize(
    ("step", "answer", "message"),
    [
        ("mate", None, "Mine.mate must give a list of row indices"),
        ("mate", [0.5, 1.5], "Mine.mate must give a list of row indices"),
        ("mate", [], "Mine.mate gave no rows"),
        ("mate", [0, 10], "index 10, but the rows are 0 to 9"),
        ("survive", [-1, 2], "Mine.survive gave the index -1"),
        ("survive", [3, 3], "index 3 more than once"),
        ("survive", [True] * 3, "or a mask of 20"),
        ("survive", range(20), "kept 20 solutions, and there is room for 10"),
        ("vary", [[2.0] * 30], "outside the bounds"),
        ("vary", [0.5] * 30, r"shape \(N, 30\)"),
        ("vary", None, r"shape \(N, 30\)"),
        ("survival", [0], "Mine.survival would never be called"),
    ],
)
def test_what_a_step_returns_is_checked(step, answer, message):
    mine = subclass(get_algorithm("nsga2"), **{step: lambda self, *_: answer})
    with pytest.raises(GridbenchError, match=message):
        minimize("ZDT1", mine, 100, population=10)


def test_a_step_that_its_host_never_calls_is_refused():
    with pytest.raises(GridbenchError, match="mate would never be called"):
        minimize("ZDT1", subclass(get_algorithm("moead"), mate=lambda *_: [0]))


def test_a_mask_of_parents_is_honoured():
    def search(self, run):
        x = run.sample(4).x
        children = self.vary(x, [False, False, True, True], run)
        assert np.array_equal(children, x[2:])
        yield run.evaluate(children)

    mine = subclass(gridbench.Genetic, search=search)
    minimize("ZDT1", mine, 6, population=4, crossover_probability=0, mutation_probability=0)


def surviving(self, run):
    population = run.sample(self.population)
    while True:
        yield population
        merged = population + run.sample(self.population)
        population = merged[keep_the_best(merged.f, self.population)]


def keep_the_best(f, count):
    return gridbench.operators.survivors(f, count, lambda front, places: np.arange(places))


def blind(self, run):
    while True:
        yield run.sample(self.population)


def test_a_users_search_is_told_of_the_stand_ins_until_it_says_that_it_knows():
    told = r"Mine.search will see a stand-in.*Population.feasible.*operators.ranges"
    failing = gridbench.define_problem(lower=[0, 0], upper=[1, 1], objectives=2, failures="discard")
    for problem in (LIMITED, failing(lambda x: x)):
        for search in (surviving, blind):
            with pytest.warns(GridbenchWarning, match=told) as caught:
                minimize(problem, subclass(gridbench.Algorithm, search=search), 200)
            assert len(caught) == 1
    knowing = subclass(gridbench.Algorithm, search=surviving, handles_constraints=True)
    with warnings.catch_warnings(action="error"):
        minimize("ZDT1", subclass(gridbench.Algorithm, search=blind), 200)
        for mine in (knowing, subclass(gridbench.Genetic)):
            result = minimize(LIMITED, mine, 1000, population=20)
            assert len(result.x) == 20
            assert 1 <= result.x.sum(axis=1).min() < 1.01


def test_an_algorithm_can_recall_true_values_at_no_cost():
    def search(self, run):
        population = run.evaluate([[0.25, 0.25], [1, 0.5]])
        f, g = run.outputs(population)
        assert (f.tolist(), g.tolist()) == (population.x.tolist(), [[0.5], [-0.5]])
        yield population

    mine = subclass(gridbench.Algorithm, search=search, handles_constraints=True)
    assert minimize(LIMITED, mine, 2, population=2).x.tolist() == [[1, 0.5]]


def returns_only(self, run):
    while run.remaining:
        population = run.sample(self.population)
    return population


def returns_last(self, run):
    yield run.sample(self.population)
    return returns_only(self, run)


@pytest.mark.parametrize("search", [returns_only, returns_last])
def test_a_returned_population_is_the_result(search):
    with pytest.warns(GridbenchWarning, match="returned its result"):
        result = minimize("ZDT1", subclass(gridbench.Algorithm, search=search), 500)
    assert (result.x == minimize("ZDT1", subclass(gridbench.Algorithm, search=blind), 500).x).all()


def test_a_search_that_stops_short_or_stops_yielding_is_said():
    def short(self, run):
        yield run.sample(self.population)

    def silent(self, run):
        yield run.sample(self.population)
        while True:
            run.sample(self.population)

    for search, message in [(short, "100 of its 900"), (silent, "last yielded after 100 of 900")]:
        with pytest.warns(GridbenchWarning, match=message):
            minimize("ZDT1", subclass(gridbench.Algorithm, search=search), 900)


def test_global_generators_follow_the_seed_and_are_put_back():
    noisy = gridbench.define_problem(lower=[0], upper=[1], objectives=2)(
        lambda x: np.random.random((len(x), 2)) + random.random()
    )
    np.random.seed(5), random.seed(5)
    first, again, other = (minimize(noisy, "nsga2", 100, seed).f for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.isin(first, other).any()
    assert np.random.random() == np.random.RandomState(5).random()
    assert random.random() == random.Random(5).random()


def test_a_runs_generator_is_a_whole_numpy_generator():
    run = gridbench.Run(gridbench.get_problem("ZDT1"), 10, seed=1)
    assert {name for name in dir(run) if not name.startswith("_")} == {
        *("problem", "rng", "budget", "evaluations", "remaining", "state"),
        *("sample", "evaluate", "outputs", "violation", "record"),
    }
    twins = [copy.deepcopy(run.rng), pickle.loads(pickle.dumps(run.rng)), run.rng]
    assert len({(*operators.tournament(range(50), 9, rng), rng.random()) for rng in twins}) == 1
    f = run.sample(10).f
    for rng in (*run.rng.spawn(2), np.random.default_rng(0)):
        assert len(grid.grid_tournament(f, 5, rng)) == 10
