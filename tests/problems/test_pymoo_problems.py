"""pymoo's problems run as they are declared, and are scored against true fronts."""

import dataclasses
import textwrap

import numpy as np
import pandas as pd
import pytest

import gridbench
from gridbench import indicators
from gridbench.errors import InputError
from gridbench.problems.foreign import as_problem
from gridbench.problems.pymoo import from_pymoo
from gridbench.usercode.loading import describe

core = pytest.importorskip("pymoo.core.problem")
variable = pytest.importorskip("pymoo.core.variable")
library = pytest.importorskip("pymoo.problems")


def declared(outputs, **declaration):
    class Declared(core.ElementwiseProblem):
        def _evaluate(self, x, out, *args, **kwargs):
            out.update(outputs(x))

    return Declared(n_obj=2, **declaration)


def solved(source, evaluations=1000):
    return gridbench.minimize(source, "nsga2", evaluations, population=20)


UNIT = {"n_var": 2, "xl": 0, "xu": 1}
ON_THE_LINE = {
    "named": declared(
        lambda x: {"F": [x["a"], 1 - x["a"] + x["b"]]},
        vars={name: variable.Real(bounds=(0, 1)) for name in "ab"},
    ),
    "typed": declared(lambda x: {"F": [x[0], 1 - x[0] + x[1]]}, vtype=np.double, **UNIT),
    "limited": declared(lambda x: {"F": list(x), "G": [1 - x.sum()]}, n_ieq_constr=1, **UNIT),
}


@pytest.mark.parametrize("name", ON_THE_LINE)
def test_real_problems_approach_their_front_from_the_feasible_side(name):
    assert 3.3 < indicators.hv(solved(ON_THE_LINE[name], 3000).f, [2, 2]) < 3.5


def test_equalities_follow_the_inequalities_and_have_pymoos_tolerance():
    source = declared(
        lambda x: {"F": list(x), "G": [x[0] - 0.75], "H": [x.sum() - 1]},
        n_ieq_constr=1,
        n_eq_constr=1,
        **UNIT,
    )
    g = from_pymoo(source).evaluate_constraints([[0.5, 0.50009], [0.5, 0.49989], [1, 0]])
    assert (g <= 0).tolist() == [[True, True], [True, False], [False, True]]
    result = solved(source, 4000)
    assert result.feasible
    assert np.abs(result.x.sum(axis=1) - 1).max() <= 1e-4


def test_a_vars_dict_gets_values_of_the_declared_types():
    seen = []

    def outputs(x):
        seen.append(x)
        return {"F": [x["r"] + len(x["c"]), -x["r"] - x["i"] - x["b"]]}

    kinds = {
        "r": variable.Real(bounds=(0, 1)),
        "i": variable.Integer(bounds=(-1, 2)),
        "b": variable.Binary(),
        "c": variable.Choice(options=["steel", "tin", "copper"]),
    }
    result = solved(declared(outputs, vars=kinds))
    assert {tuple(map(type, x.values())) for x in seen} == {(float, int, bool, str)}
    assert {x["i"] for x in seen} == {-1, 0, 1, 2}
    assert {x["c"] for x in seen} == {"steel", "tin", "copper"}
    assert np.median(result.x[:, 1:], axis=0).tolist() == [2, 1, 1]


def test_bits_need_no_bounds_and_come_as_flags():
    worth = np.array([1, 2, 4])
    source = declared(lambda x: {"F": [worth[x].sum(), worth[~x].sum()]}, n_var=3, vtype=bool)
    assert set(solved(source).f[:, 0]) == set(range(8))


def test_whole_numbers_declared_in_a_file_stay_whole(project):
    project.write(
        "counts.py",
        """
        import numpy as np
        from pymoo.core.problem import Problem

        class Counts(Problem):
            def _evaluate(self, x, out, *args, **kwargs):
                assert x.dtype.kind == "i"
                out["F"] = np.column_stack([x[:, 0], 4 - x[:, 0] + x[:, 1]])

        declared = Counts(n_var=2, n_obj=2, xl=0, xu=4, vtype=int)
        """,
    )
    project.write(
        "declared.yaml",
        """
        algorithm: nsga2
        problem: counts.py:declared
        indicators: [{name: hv, reference: [5, 5]}]
        population: 20
        evaluations: 400
        seeds: 1
        """,
    )
    project.call("run", "declared.yaml", "--jobs", 1)
    assert pd.read_csv(project / "results/declared/runs.csv")["hv"].tolist() == [15]


@pytest.mark.parametrize(
    ("declaration", "message"),
    [
        ({"n_var": 2}, "x1 of Declared needs finite"),
        ({"n_var": 2, "xl": 0, "xu": np.array([1, np.inf])}, "x2 of Declared needs finite"),
        ({"xl": 0, "xu": 1}, "needs n_var"),
        ({"vtype": str, **UNIT}, "use float, int or bool"),
        ({"vars": {"a": variable.Real()}}, "'a' of Declared needs finite"),
        ({"vars": {"a": variable.Choice(options=[])}}, "'a' of Declared has no options"),
        ({"vars": {"a": variable.Variable()}}, "not a Real, Integer, Binary or Choice"),
    ],
)
def test_an_incomplete_declaration_is_refused(declaration, message):
    with pytest.raises(InputError, match=message):
        from_pymoo(declared(dict, **declaration))


@pytest.mark.parametrize("objectives", [2, 5, 10])
@pytest.mark.parametrize("name", ["wfg1", "wfg2"])
def test_wfg_fronts_reach_their_extremes(name, objectives):
    front = gridbench.get_problem(f"pymoo:{name}", objectives=objectives).reference_front()
    near = 0.005 if objectives == 2 else 1e-6  # PlatEMO's sample of the curve stops short.
    assert front.max(axis=0) == pytest.approx(2 * np.arange(1, objectives + 1), rel=near)


@pytest.mark.parametrize(
    ("theirs", "ours"),
    [
        *((name.lower(), name) for name in ("MW3", "MW8", "MW11", "BNH", "SRN", "TNK", "OSY")),
        ("welded_beam", "WELDED-BEAM"),
        ("c2dtlz2", "C2-DTLZ2"),
        ("c3dtlz4", "C3-DTLZ4"),
        ("sdtlz1", "SDTLZ1"),
    ],
)
def test_the_same_problem_has_our_front(theirs, ours):
    fronts = [gridbench.get_problem(name).reference_front() for name in (f"pymoo:{theirs}", ours)]
    assert np.array_equal(*fronts)


@pytest.mark.parametrize("arguments", [{"n_obj": 2}, {"r": 0.3}])
def test_a_namesake_with_another_constraint_does_not_get_our_front(arguments):
    problem = from_pymoo(library.get_problem("c2dtlz2", **arguments))
    ours = gridbench.get_problem("C2-DTLZ2", objectives=problem.objectives)
    assert not np.array_equal(problem.reference_front(), ours.reference_front())


def test_zdt5_is_binary_and_its_front_can_be_reached():
    problem = gridbench.get_problem("pymoo:zdt5")
    best = np.hstack([np.tri(31, 30, -1), np.ones((31, 50))])
    assert set(problem.kinds) == {"binary"}
    assert problem.evaluate(best) == pytest.approx(problem.reference_front())


@pytest.mark.parametrize(
    ("name", "objectives", "variables", "revision"),
    [
        ("dtlz1", 8, 12, 3),
        ("dtlz2", 3, 10, 2),
        ("dtlz2", 15, 22, 3),
        ("convex_dtlz2", 10, 17, 3),
        ("c3dtlz4", 10, 14, 3),
        ("zcat1", 3, 30, 2),
        ("wfg2", 2, 24, 3),
    ],
)
def test_variables_grow_with_the_objectives(name, objectives, variables, revision):
    problem = gridbench.get_problem(f"pymoo:{name}", objectives=objectives)
    assert (problem.objectives, problem.variables) == (objectives, variables)
    assert problem.revision == revision


def test_fewer_variables_than_objectives_are_refused():
    with pytest.raises(InputError, match="needs at least 8 variables"):
        gridbench.get_problem("pymoo:dtlz1", objectives=8, variables=7)
    with pytest.raises(InputError, match="needs at least 8 variables"):
        from_pymoo(library.get_problem("dtlz1", n_obj=8))


def test_constraints_as_an_objective():
    from pymoo.constraints.as_obj import ConstraintsAsObjective

    f, g = gridbench.get_problem("pymoo:tnk").outputs([[0.1, 0.2]])
    wrapped = from_pymoo(ConstraintsAsObjective(library.get_problem("tnk")))
    assert wrapped.evaluate([[0.1, 0.2]])[0].tolist() == [g.clip(0).sum(), *f[0]]


@pytest.mark.parametrize("failures", ["raise", "discard"])
@pytest.mark.parametrize(
    ("outputs", "constraints", "message"),
    [
        ({"F": [0, 0], "G": [0, 0]}, 1, "returns 2 constraints, and declares 1 as its n_ieq"),
        ({"F": [0, 0], "G": [0]}, 0, "returns 1 constraint, and declares 0"),
        ({"F": [0, 0], "H": [0]}, 0, "returns 1 equality constraint, and declares 0"),
        ({"F": [0, 0, 0]}, 0, "returns 3 objectives, and declares 2"),
    ],
)
def test_a_miscount_is_named_and_never_discarded(outputs, constraints, message, failures):
    problem = from_pymoo(declared(lambda x: outputs, n_ieq_constr=constraints, **UNIT))
    with pytest.raises(InputError, match=message) as raised:
        solved(dataclasses.replace(problem, failures=failures))
    assert "discard" not in describe(raised.value)


@pytest.mark.parametrize(
    ("outputs", "message"),
    [
        (lambda x: {"f": x[:2], "G": [0]}, r'did not set out\["F"\]'),
        (lambda x: {"F": x[:2]}, r'did not set out\["G"\]'),
        (lambda x: {"F": [0] * (2 + (x[0] < 0.5)), "G": [0]}, "outputs of unequal lengths"),
    ],
)
def test_an_unset_or_ragged_output_is_named(outputs, message):
    with pytest.raises(InputError, match=message):
        solved(from_pymoo(declared(outputs, n_ieq_constr=1, **UNIT)))


def test_a_value_error_of_the_user_is_not_taken_for_a_ragged_output():
    with pytest.raises(ValueError, match="inhomogeneous"):
        solved(from_pymoo(declared(lambda x: np.array([[0], [0, 0]]), **UNIT)))


def test_a_penalty_on_several_objectives_is_named():
    from pymoo.constraints.as_penalty import ConstraintsAsPenalty

    with pytest.raises(InputError, match="a penalty to one objective only"):
        solved(from_pymoo(ConstraintsAsPenalty(library.get_problem("tnk"))))


def test_a_named_problem_takes_failures():
    assert gridbench.get_problem("pymoo:zdt1", failures="discard").failures == "discard"


class Span(core.ElementwiseProblem):
    def __init__(self):
        super().__init__(n_obj=2, **UNIT)

    def _evaluate(self, x, out, *args, **kwargs):
        out["F"] = [x[0], 1 - x[0] + x[1]]


class Sized(Span):
    def __init__(self, size):
        super().__init__()


class Depot:
    def fitness(self, x):
        return [x[0] + x[1], 1 / (1 + x[0]), x[1] - 1]

    def get_bounds(self):
        return [0, 0], [4, 2]

    def get_nobj(self):
        return 2

    def get_nic(self):
        return 1

    def get_nix(self):
        return 1


def test_a_class_that_needs_no_arguments_is_a_problem():
    assert 0.45 < indicators.hv(solved(as_problem(Span), 2000).f, [1, 1]) < 0.5


@pytest.mark.parametrize(
    ("member", "message"),
    [
        (Sized, r"argument: 'size'. Make an object, as in `problem = Sized\(...\)`"),
        (type(ON_THE_LINE["typed"]), "sets no n_var. Make an object"),
        (Depot(), "Depot is a pygmo problem"),
        (Depot, "Depot is a pygmo problem"),
        (solved, "solved is not a problem. Decorate"),
    ],
)
def test_what_is_no_problem_is_told_how_to_become_one(member, message):
    with pytest.raises(InputError, match=message):
        as_problem(member)


def test_the_advice_for_a_pygmo_problem_runs():
    names = {"pygmo": pytest.importorskip("pygmo"), "numpy": np, "gridbench": gridbench}
    with pytest.raises(InputError) as raised:
        as_problem(Depot())
    exec(textwrap.dedent(str(raised.value).partition("\n")[2]), names := names | {"udp": Depot()})
    f, g = names["wrapped"].outputs([[1, 2]])
    assert (f.tolist(), g.tolist()) == ([[3, 0.5]], [[1]])
    assert names["wrapped"].kinds == ("real", "integer")


def test_a_spec_names_a_class_and_discards_its_failures(project):
    project.write(
        "own.py",
        """
        from pymoo.core.problem import ElementwiseProblem

        class Flaky(ElementwiseProblem):
            def __init__(self):
                super().__init__(n_var=2, n_obj=2, xl=0, xu=1)

            def _evaluate(self, x, out, *args, **kwargs):
                out["F"] = [x[0], float("nan") if x[1] > 0.8 else 1 - x[0] + x[1]]
        """,
    )
    spec = {"algorithm": "nsga2", "population": 40, "evaluations": 800, "seeds": 1}
    spec["indicators"] = [{"name": "hv", "reference": 1}]
    with pytest.raises(InputError, match="`failures: discard`"):
        gridbench.run_study(spec | {"problem": "own.py:Flaky"}, debug=True)
    entry = {"name": "own.py:Flaky", "failures": "discard"}
    assert (
        0.45 < gridbench.run_study(spec | {"problems": [entry]}, debug=True).scores["hv"][0] < 0.5
    )
