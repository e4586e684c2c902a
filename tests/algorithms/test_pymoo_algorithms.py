"""pymoo's algorithms under gridbench's seeds, budget and problems."""

import warnings

import numpy as np
import pytest
from pymoo.algorithms.moo.moead import MOEAD
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.rnsga2 import RNSGA2
from pymoo.core.repair import Repair
from pymoo.operators.crossover.ux import UX
from pymoo.operators.mutation.bitflip import BFM
from pymoo.operators.sampling.rnd import BinaryRandomSampling
from pymoo.operators.survival.rank_and_crowding import ConstrRankAndCrowding
from pymoo.optimize import minimize as pymoo_minimize
from pymoo.problems import get_problem as pymoo_problem

import gridbench
from gridbench import GridbenchError, GridbenchWarning, define_problem, get_algorithm, minimize
from gridbench.algorithms import pymoo

# pymoo compiles its two AGE-MOEAs anew in each process, which takes too long here.
NAMES = [f"pymoo:{name}" for name in pymoo._NAMED if not name.startswith("age")]


def line(x):
    return np.column_stack([x[:, 0], 1 - x[:, 0] + x[:, 1]])


def square(function, **options):
    return define_problem(lower=[0, 0], upper=[1, 1], objectives=2, **options)(function)


@pytest.mark.parametrize("name", NAMES)
def test_the_budget_is_met_exactly_and_the_seed_decides(name):
    seen = []
    problem = square(lambda x: seen.extend(x) or line(x) * [1, -1], maximize=[False, True])
    first, again, other = (minimize(problem, name, 70, seed, population=20) for seed in (1, 1, 2))
    assert (len(seen), first.evaluations) == (210, 70)
    assert (problem.evaluate(first.x) == first.f).all()
    assert np.array_equal(first.x, again.x)
    assert not np.array_equal(first.x, other.x)


@pytest.mark.parametrize("problem", ["zdt1", "tnk"])
@pytest.mark.parametrize("given", ["name", "class", "object"])
def test_it_is_the_run_that_pymoo_makes(problem, given):
    expected = pymoo_minimize(pymoo_problem(problem), NSGA2(20), ("n_eval", 200), seed=3)
    algorithm = {"name": "pymoo:NSGA-II", "class": NSGA2, "object": NSGA2(20)}[given]
    size = {} if given == "object" else {"population": 20}
    result = minimize(f"pymoo:{problem}", algorithm, 200, 3, **size)
    assert np.array_equal(result.f, expected.F)


@pytest.mark.parametrize("name", ["ctaea", "nsga3", "gde3"])
def test_constraints(name):
    problem = square(lambda x: (x, 1 - x.sum(axis=1)), constraints=1)
    result = minimize(problem, f"pymoo:{name}", 400, population=20)
    assert -0.02 < result.g.max() <= 0
    assert (result.f == result.x).all()


@pytest.mark.parametrize("name", ["nsga2", "moead", "ctaea"])
def test_failed_evaluations_are_in_no_result(name):
    problem = square(lambda x: np.where(x[:, [1]] < 0.2, np.nan, line(x)), failures="discard")
    result = minimize(problem, f"pymoo:{name}", 200, population=20)
    assert result.discarded
    assert len(result.x) > 3
    assert (result.f == line(result.x)).all()


def of_kinds(kinds, seen):
    upper = [1 if kind == "binary" else 7 for kind in np.broadcast_to(kinds, 8)]

    @define_problem(lower=[0] * 8, upper=upper, objectives=2, kinds=kinds)
    def problem(x):
        seen.extend(x.tolist())
        return np.column_stack([x @ np.arange(8), x @ np.arange(8, 0, -1) * -1.0])

    return problem


MIXED = ["real", "integer", "binary", "choice"] * 2


@pytest.mark.parametrize("kinds", ["binary", "integer", "choice", "permutation", MIXED], ids=str)
@pytest.mark.parametrize("name", ["nsga2", "ctaea"])
def test_variable_kinds_and_initial_solutions(name, kinds):
    start = list(range(8)) if kinds == "permutation" else [1, 0, 1, 1, 0, 0, 1, 0]
    problem = of_kinds(kinds, seen := [])
    result = minimize(problem, f"pymoo:{name}", 60, population=10, initial=[start])
    assert (seen[0], len(seen)) == (start, 60)
    assert len(np.unique(seen, axis=0)) > 40
    assert (problem.evaluate(result.x) == result.f).all()


def test_it_goes_on_from_a_repaired_solution():
    knapsack, held = gridbench.get_problem("KNAPSACK", variables=30), []
    operators = {"sampling": BinaryRandomSampling(), "crossover": UX(), "mutation": BFM()}
    watched = NSGA2(10, **operators, callback=lambda search: held.append(search.pop))
    minimize(knapsack, watched, 10, initial=[[1] * 30])
    assert held[-1].get("X").sum(axis=1).max() < 25


def test_a_search_with_nothing_new_to_try_says_so():
    problem = square(line, kinds="binary")
    with pytest.warns(GridbenchWarning, match="used 4 of its 50"):
        assert len(minimize(problem, "pymoo:nsga2", 50, population=10).x) == 2


@pytest.mark.parametrize(
    ("problem", "algorithm", "settings", "message"),
    [
        ("TNK", "pymoo:moead", {}, "would ignore the constraints"),
        ("TNK", "pymoo:mopso-cd", {}, "would ignore the constraints"),
        ("MOTSP", "pymoo:gde3", {}, "cannot search permutation variables"),
        ("KNAPSACK", NSGA2(), {}, "cannot search binary variables"),
        ("ZDT1", NSGA2(), {"population": 10}, "as pop_size"),
        ("ZDT1", NSGA2(), {"normalize": True}, "no parameter 'normalize'"),
        ("ZDT1", "pymoo:nsga2", {"normalize": True}, "no parameter 'normalize'"),
        ("ZDT1", "pymoo:ctea", {}, "Did you mean 'ctaea'"),
        ("ZDT1", "pymoo:rnsga2", {}, "needs more than a name"),
        ("DTLZ2", MOEAD(np.eye(2)), {}, "ref_dirs are for 2 objectives, not 3"),
        ("ZDT1", NSGA2(sampling=np.zeros((20, 5))), {}, "sampling has 5 variables, not 30"),
        ("ZDT1", RNSGA2, {}, "pymoo cannot build it"),
        ("ZDT1", "pymoo:mopso-cd", {"evaluations": 100}, "on setting itself up"),
        ("DTLZ2", "pymoo:nsga3", {"evaluations": 90}, "at least 91 evaluations"),
    ],
)
def test_refusals(problem, algorithm, settings, message):
    with pytest.raises(GridbenchError, match=message):
        minimize(problem, algorithm, **settings)


def test_the_failure_of_an_algorithm_for_one_objective_says_so():
    from pymoo.algorithms.soo.nonconvex.ga import GA

    with pytest.raises(ValueError, match="GA, which is made for one objective"):
        minimize("ZDT1", GA(), 300)


def test_its_plain_parameters_reach_it_and_warnings_stay_on():
    before = list(warnings.filters)
    results = [minimize("ZDT1", "pymoo:moead", 60, population=20, n_neighbors=n) for n in (3, 20)]
    assert not np.array_equal(results[0].x, results[1].x)
    minimize("ZDT1", "pymoo:nsga3", 40, population=20)
    assert [entry for entry in warnings.filters if entry not in before and not entry[1]] == []


def test_another_version_of_pymoo_makes_other_runs(monkeypatch):
    installed = get_algorithm("pymoo:nsga2").revision
    monkeypatch.setattr(pymoo, "version", lambda name: "9.9")
    assert pymoo.from_pymoo(NSGA2).revision != installed


def test_a_study_takes_a_name_a_file_and_an_object(project):
    project.write("mine.py", "from pymoo.algorithms.moo.nsga2 import NSGA2\nsmall = NSGA2(20)")
    spec = {"problems": ["ZDT1"], "seeds": 2, "evaluations": 60, "population": 20}
    spec["algorithms"] = ["pymoo:nsga2", "mine.py:small", NSGA2(20), get_algorithm("pymoo:gde3")]
    scores = gridbench.run_study(spec, name="peers", jobs=1).scores
    igd = scores.pivot(index="seed", columns="algorithm", values="igd")
    assert set(igd) == {"pymoo:nsga2", "small", "NSGA2", "GDE3"}
    assert igd["pymoo:nsga2"].tolist() == igd["small"].tolist() == igd["NSGA2"].tolist()


def test_the_listing_shows_its_parameters(project):
    assert "n_neighbors = 20" in project.call("list", "pymoo:moead").output


@pytest.mark.parametrize(("name", "least"), [("gde3", 4), ("nsde", 4), ("nsder", 4)])
def test_too_few_parents_are_refused_at_once(name, least):
    with pytest.raises(GridbenchError, match=f"a population of at least {least}"):
        minimize("ZDT1", f"pymoo:{name}", 20, population=least - 1)
    assert minimize("ZDT1", f"pymoo:{name}", 20, population=least).evaluations == 20


@pytest.mark.filterwarnings("ignore::gridbench.GridbenchWarning")
def test_ctaea_ends_though_its_first_solutions_coincide():
    small = define_problem(lower=[-3, 0], upper=[3, 4], objectives=2, kinds="integer")(line)
    assert (minimize(small, "pymoo:ctaea", 100, population=20).x[:, 1] == 0).all()


@pytest.mark.parametrize(("name", "evaluations"), [("cmopso", 600), ("mopso-cd", 900)])
def test_a_seed_fixes_an_archive_that_overflows(name, evaluations):
    def all_optimal(x):
        return np.column_stack([x[:, 0], 1 - x[:, 0]])

    runs = [minimize(square(all_optimal), f"pymoo:{name}", evaluations) for _ in range(2)]
    assert np.array_equal(runs[0].x, runs[1].x)
    assert np.random.default_rng().random() != np.random.default_rng().random()


def test_an_object_may_save_history_repair_by_its_problem_and_rank_by_violation():
    class Capped(Repair):
        def _do(self, problem, x, **kwargs):
            return np.minimum(x, problem.cap)

    problem = pymoo_problem("tnk")
    problem.cap = 1.0
    search = NSGA2(20, save_history=True, repair=Capped(), survival=ConstrRankAndCrowding())
    result = minimize(problem, search, 400)
    assert result.feasible
    assert result.x.max() <= 1
