"""What an algorithm sees of infeasible solutions, and the rules that papers give for them."""

import warnings

import numpy as np
import pytest

import gridbench
from gridbench import GridbenchWarning, get_algorithm, get_problem, minimize, operators
from gridbench.algorithms.rvea import least_violating
from gridbench.search.algorithm import revision_of

SQUARE = {"lower": [0, 0], "upper": [1, 1], "objectives": 2}


@gridbench.define_problem(**SQUARE, constraints=2, failures="discard", maximize=[False, True])
def walled(x):
    return np.where(x[:, :1] > 0.9, np.nan, x), x - 0.5


@gridbench.define_problem(**SQUARE, constraints=1)
def narrow(x):
    return x, abs(x.sum(axis=1) - 1) - 0.01


def quietly(*arguments, **options):
    with warnings.catch_warnings(action="ignore", category=GridbenchWarning):
        return minimize(*arguments, **options)


def test_feasibility_violation_and_ranges():
    run = gridbench.Run(walled, 10, seed=1)
    population = run.evaluate([[0, 0.5], [0.5, 0.25], [0.75, 0], [0.75, 1], [1, 0]])
    assert population.feasible.tolist() == [True, True, False, False, False]
    assert run.violation(population).tolist() == [0, 0, 0.25, 0.75, np.inf]
    assert run.violation(population[:0]).shape == (0,)
    assert operators.ranges(population.f).tolist() == [0.5, 0.25]
    assert operators.ranges(population.f[2:]).tolist() == [1, 1]
    assert run.evaluations == 5
    plain = gridbench.Run(get_problem("ZDT1"), 10, seed=1)
    assert plain.violation(plain.sample(2)).tolist() == [0, 0]


@pytest.mark.parametrize("host", [gridbench.Genetic, *map(get_algorithm, ["nsga3", "rvea"])])
@pytest.mark.parametrize("sees", [False, True])
def test_the_steps_see_infeasible_solutions_only_on_request(host, sees):
    seen = []

    class Mine(host):
        sees_infeasible = sees

        def mate(self, population, run):
            seen.append(population.feasible.all())
            return super().mate(population, run)

        def survive(self, merged, run):
            seen.append(merged.feasible.all())
            return super().survive(merged, run)

    assert quietly(narrow, Mine, 1000, population=20).feasible
    assert (len(seen) == 2 * 49 and not seen[0] and not seen[1]) if sees else set(seen) == {True}


def test_a_study_warns_once_of_the_stand_ins(project):
    project.write(
        "mine.py",
        "import gridbench\nclass Blind(gridbench.Algorithm):\n"
        "    def search(self, run):\n        while True:\n            yield run.sample(10)\n",
    )
    spec = "algorithm: mine.py:Blind\nproblems: [SRN, BNH]\nevaluations: 100\nseeds: 2"
    project.write("s.yaml", spec)
    said = project.call("run", "s.yaml", "--jobs", 1).stderr
    assert said.count("Blind.search will see a stand-in") == 1


@pytest.mark.parametrize("name", ["nsga2", "moead", "smpso", "rvea"])
def test_violations_that_add_up_to_infinity_are_no_failures(name):
    huge = gridbench.define_problem(**SQUARE, constraints=2)(lambda x: (x, np.full(x.shape, 1e308)))
    result = quietly(huge, name, 200, population=20)
    assert (result.feasible, result.discarded, result.g.min()) == (False, 0, 1e308)


def test_a_result_says_when_the_algorithms_own_selection_seldom_ran():
    calls = []

    class Counting(gridbench.Genetic):
        def mate(self, population, run):
            calls.append(run.evaluations)
            return super().mate(population, run)

    said = []
    for generations in range(30):
        calls.clear()
        result = quietly(narrow, Counting, 20 * (generations + 1), population=20)
        said.append(any("under half of the generations" in one for one in result.remarks))
        assert said[-1] == (2 * len(calls) < generations) == bool(result.caveats)
    assert said[1] and not said[-1]


def test_nsga3_mates_the_feasible_at_random_and_the_rest_by_violation():
    chances = {}
    for name in ("nsga2", "nsga3"):
        drawn = []

        class Watching(get_algorithm(name)):
            def vary(self, x, parents, run, drawn=drawn):
                drawn.extend(x[parents, 0])
                return np.ones_like(x)

        problem = gridbench.define_problem(**SQUARE, constraints=1)(lambda x: (x, x[:, 0] - 0.5))
        start = [[value, value] for value in (0.1, 0.2, 0.6, 0.7)]
        quietly(problem, Watching, 4000, population=4, initial=start)
        chances[name] = np.unique(drawn, return_counts=True)[1] / len(drawn)
    assert chances["nsga3"] == pytest.approx(np.array([6, 6, 3, 1]) / 16, abs=0.025)
    assert chances["nsga2"] == pytest.approx(np.array([7, 5, 3, 1]) / 16, abs=0.025)


@pytest.mark.parametrize("seed", range(5))
def test_rvea_keeps_the_least_violating_where_a_vector_has_no_feasible_member(seed):
    rng, vectors = np.random.default_rng(seed), operators.weight_vectors(3, 15)
    vectors /= np.linalg.norm(vectors, axis=1, keepdims=True)
    y, violation = rng.random((40, 3)), np.r_[np.zeros(8), rng.integers(1, 4, size=32)]
    niche = (y @ vectors.T).argmax(axis=1)
    best = [min(np.flatnonzero(niche == j), key=violation.__getitem__) for j in sorted(set(niche))]
    expected = [i - 8 for i in best if violation[i]]
    assert least_violating(y, vectors, violation[8:]).tolist() == expected


def test_rvea_selects_by_its_vectors_before_anything_is_feasible():
    spans = []

    class Watching(get_algorithm("rvea")):
        def vary(self, x, parents, run):
            spans.append(np.ptp(x[:, 0]))
            return super().vary(x, parents, run)

    hopeless = gridbench.define_problem(**SQUARE, constraints=1)(
        lambda x: (np.column_stack([x[:, 0], 1 - x[:, 0]]), 1 + x[:, 0])
    )
    result = minimize(hopeless, Watching, 1000, population=20)
    assert (result.feasible, result.caveats) == (False, ())
    assert spans[-1] > 0.8  # By violation alone, all would gather at 0.


@pytest.mark.parametrize("name", ["d2mopso", "rvea", "nsga3"])
def test_with_normalize_units_do_not_matter_under_constraints(name):
    base = get_problem("DTLZ2", objectives=3, variables=6)
    define = gridbench.define_problem(lower=[0] * 6, upper=[1] * 6, objectives=3, constraints=1)

    def solutions(scale):
        problem = define(lambda x: (base.evaluate(x) * [scale, 1, 1], x[:, 3] - 0.55))
        return quietly(problem, name, 600, seed=2, population=21, normalize=True).x

    assert np.array_equal(solutions(1), solutions(2.0**20))


@pytest.mark.parametrize(
    ("name", "parameters", "problem", "rise"),
    [
        ("nsga2", {}, "SRN", 0),
        ("nsga2", {"sbx": "clipped"}, "ZDT1", 1),
        ("nsga2", {"sbx": "clipped"}, "MOTSP", 0),
        ("nsga3", {}, "ZDT1", 0),
        ("nsga3", {}, "SRN", 1),
        ("rvea", {}, "ZDT1", 0),
        ("rvea", {"sbx": "clipped"}, "SRN", 2),
        ("d2mopso", {}, "SRN", 0),
        ("d2mopso", {"normalize": True}, "ZDT1", 0),
        ("d2mopso", {"normalize": True}, "SRN", 1),
    ],
)
def test_a_revision_rises_only_for_the_setups_that_were_corrected(name, parameters, problem, rise):
    assert revision_of(get_algorithm(name)(**parameters), get_problem(problem)) == 2 + rise
