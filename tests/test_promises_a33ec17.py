"""What release a33ec17 offered, used as its users' programs use it. Add to this; never edit it."""

import hashlib
import inspect
import json
import shutil
import subprocess
import sys
import warnings
from operator import attrgetter
from pathlib import Path

import numpy as np
import pytest

import gridbench
from gridbench import operators

DATA = Path(__file__).parent / "data"
OFFERED = json.loads((DATA / "offered_by_a33ec17.json").read_text())
RUN = ["problem", "objectives", "setting", "algorithm", "seed"]


@pytest.mark.parametrize("name", OFFERED["functions"])
def test_arguments_keep_their_names_and_places(name):
    now, old = inspect.signature(attrgetter(name)(gridbench)).parameters, OFFERED["functions"][name]
    by_place = [key for key, one in now.items() if one.kind is one.POSITIONAL_OR_KEYWORD]
    assert by_place[: len(old["positional"])] == old["positional"]
    assert set(old["keywords"]) <= set(now)
    added = [now[key] for key in now.keys() - {*old["positional"], *old["keywords"]}]
    gathering = (inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD)
    assert [one for one in added if one.default is one.empty and one.kind not in gathering] == []


@pytest.mark.parametrize("name", OFFERED["attributes"])
def test_a_class_keeps_what_help_showed(name):
    assert set(OFFERED["attributes"][name]) <= set(dir(getattr(gridbench, name)))


@pytest.mark.parametrize("name", OFFERED["algorithms"])
def test_an_algorithm_keeps_its_parameters_and_defaults(name):
    given = gridbench.minimize("ZDT1", name, 200, 1, **OFFERED["algorithms"][name])
    assert (given.f == gridbench.minimize("ZDT1", gridbench.get_algorithm(name), 200).f).all()


@pytest.mark.parametrize("command", OFFERED["flags"])
def test_a_command_keeps_its_flags(project, command):
    assert set(OFFERED["flags"][command]) <= set(project.call(command, "--help").stdout.split())


def test_problems_indicators_and_configs_keep_their_names(project):
    for kind in ("problems", "indicators"):
        for name, options in OFFERED[kind].items():
            assert set(options) <= set(project.call("list", kind, name).stdout.split())
    for name in OFFERED["configs"]:
        assert "algorithm" in project.call("list", "configs", name).stdout


@pytest.mark.parametrize("suite", OFFERED["suites"])
def test_a_suite_keeps_its_members_and_gains_none(project, suite):
    spec = {"algorithm": "nsga2", "suite": suite, "indicators": "spacing"}
    plan = gridbench.run_study(spec, dry_run=True).tables["plan"].frame.reset_index()
    assert plan["problem"].tolist() == OFFERED["suites"][suite]


@gridbench.define_problem(
    lower=[0, 0],
    upper=[1, 5],
    objectives=2,
    constraints=1,
    kinds=["real", "integer"],
    maximize=[False, True],
    vectorized=False,
    failures="discard",
)
def depot(x):
    return (np.nan if x[0] > 0.5 else x[0] + x[1], x[1]), 1 - x[1]


def test_a_real_problem_and_its_result():
    assert (depot.constraints, depot.kinds, depot.maximize) == (
        1,
        ("real", "integer"),
        (False, True),
    )
    assert depot.evaluate_constraints([[0.5, 0]]).tolist() == [[1]]
    result = gridbench.minimize(depot, "nsga2", 200, population=10, initial=[[0, 5]])
    assert [5, 5] in result.f.tolist()
    assert (result.feasible, result.remarks, result.g.shape) == (True, (), (10, 1))
    assert 0 < result.discarded < 200


def test_a_function_keeps_a_keyword_of_its_own():
    @gridbench.define_problem(lower=[0], upper=[1], objectives=2)
    def shifted(x, shift=2, table=np.ones(2), objectives=None):  # noqa: B008
        return np.column_stack([x[:, 0], shift - x[:, 0]]) * table

    assert shifted.evaluate([[0.5]]).tolist() == [[0.5, 1.5]]
    assert gridbench.minimize(shifted, "nsga2", 100).f.shape == (100, 2)


def test_fields_may_have_the_names_of_later_keywords(project):
    with warnings.catch_warnings():
        warnings.simplefilter("error")

        class Mine(gridbench.Genetic):
            history: int = 1
            workers: int = 1
            archive: int = 1
            time_limit: int = 0
            color: int = 0
            latex: int = 0
            record: int = 0

            def survive(self, merged, run):
                later = self.time_limit + self.color + self.latex
                return np.arange(self.history + self.workers + self.archive + later)

    fields = {"history": 2, "workers": 3, "archive": 4, "time_limit": 1, "color": 1, "latex": 1}
    assert len(gridbench.minimize("ZDT1", Mine, 200, **fields).f) == 12
    for entry, shared in [({"name": Mine, **fields}, None), (Mine, fields)]:
        spec = {"algorithms": [entry], "problem": "ZDT1", "parameters": shared, "seeds": 1}
        study = gridbench.run_study(spec, evaluations=200, debug=True)
        assert len(study.fronts()) == 12


def test_a_program_may_call_and_override_the_methods_that_help_showed():
    calls = set()

    class Hooked(gridbench.Genetic):
        def size(self, problem):
            return super().size(problem) // 2

        def check(self, problem):
            calls.add("check")
            self.require_population(4, "it is halved")

        def memory(self, problem):
            calls.add("memory")
            return super().memory(problem) + self.held()

        def crossover(self, problem):
            calls.add("crossover")
            return super().crossover(problem)

        def variation(self, run):
            calls.add("variation")
            return super().variation(run)

        def output(self, population):
            return population[: len(population) - 1]

    assert len(gridbench.minimize("ZDT1", Hooked, 200, population=20).f) == 9
    assert calls == {"check", "memory", "crossover", "variation"}
    with pytest.raises(gridbench.GridbenchError, match="it is halved"):
        gridbench.minimize("ZDT1", Hooked, 200, population=3)


def test_a_search_from_the_building_blocks():
    class Blocks(gridbench.Algorithm):
        display_name = "Blocks"
        handles_constraints = True

        def search(self, run):
            weights = operators.weight_vectors(objectives=2, count=self.population)
            population = run.sample(len(weights))
            while True:
                yield population
                run.state["steps"] = run.state.get("steps", 0) + 1
                x, ideal = population.x, population.f.min(axis=0)
                trial = operators.differential_variation(
                    x, x[::-1], np.roll(x, 1, 0), run.problem, run.rng, scale=0.5, rate=1
                )
                trial = operators.polynomial_mutation(trial, run.problem, run.rng, 0.5, eta=20)
                children = run.evaluate(trial)
                f, g = run.outputs(children)
                assert (f == run.problem.evaluate(trial)).all()
                assert (children.f[(g > 0).any(axis=1)] > 1e120).all()
                for scalarise in (operators.tchebycheff, operators.pbi):
                    assert scalarise(children.f, weights, ideal).shape == (len(x),)
                merged = population + children
                kept = operators.bounded_archive(merged.f, 10, lambda f, count: np.arange(count))
                population = merged[np.resize(kept, 10)]

    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert gridbench.minimize("SRN", Blocks, 200, population=10).feasible


def test_the_later_spec_keys_and_a_study_in_python(project):
    project.write("data/start.csv", "0.0,0.0\n1.0,0.0")
    project.write("data/front.csv", "0.0,1.0\n1.0,0.0")
    digest = hashlib.sha256((project / "data/start.csv").read_bytes()).hexdigest()
    spec = {
        "algorithm": ["nsga2", {"name": "grea", "div": "auto"}, "moead"],
        "problem": [
            {"name": "ZDT1", "variables": 2, "initial": "start.csv", "front": "front.csv"},
            {"name": "SRN", "algorithms": "nsga2", "indicators": "hv"},
        ],
        "indicator": [{"name": "igd", "normalize": True}, "hv", "time"],
        "runs": 3,
        "population": 10,
        "normalize": True,
        "probe": False,
        "data": {"folder": "data", "get": "ask", "sha256": {"start.csv": digest}},
        "published": {"paper": "dgg", "as_run": True},
    }
    options = {"jobs": 1, "runs": 2, "evaluations": 60, "force": True, "wait": 1, "smoke": False}
    study = gridbench.run_study(spec, name="mine", out="kept", only=["ZDT1", "SRN"], **options)
    assert isinstance(study, gridbench.Study)
    assert (study.folder, study.failures) == (project / "kept/mine", [])
    assert list(study.scores) == [*RUN, "evaluations", "igd", "hv", "time", "feasible"]
    assert list(study.fronts()) == [*RUN, "f1", "f2", "g1", "g2", "x1", "x2"]
    again = gridbench.open_study(path="kept/mine")
    assert list(again.tables["igd"].frame) == ["nsga2", "grea", "moead"]
    for form in ("text", "csv", "markdown", "latex", "html"):
        assert "ZDT1" in again.tables["hv"].render(form, width=60)
    assert "box_igd" in again.plot("box", only="ZDT1", width="column", log=False)
    assert "tabular" in project.call("table", "kept/mine", "--format=latex", "--width=9").stdout

    project.write("theirs.csv", "id,mass,gain\n1,1,3\n2,2,4")
    picks = ["--columns", "mass,gain", "--maximize", "gain", "--one-run"]
    scored = project.call("score", "theirs.csv", *picks, "--indicator=hv", "--option=reference=3,0")
    assert scored.stdout == "file,hv\ntheirs.csv,7.0\n"


def test_a_failure_names_its_run(project):
    @gridbench.define_problem(lower=[0], upper=[1], objectives=2)
    def broken(x):
        raise ValueError("no licence")

    spec = {"algorithm": {"name": "grea", "div": [4, 5]}, "problem": broken, "seeds": 1}
    failure = gridbench.run_study(spec, jobs=1).failures[0]
    assert attrgetter(*RUN)(failure) == ("broken", 2, "div=4", "grea", 1)
    assert "no licence" in failure.cause


@pytest.fixture
def stored(project):
    """A project in which a33ec17 itself made the results. It is never regenerated."""
    shutil.copytree(DATA / "project_of_a33ec17", project.folder, dirs_exist_ok=True)
    return project


def test_its_stored_study_opens_whole(stored):
    study = gridbench.open_study("results/study")
    beams = study.fronts().query("problem == 'beam'")
    assert (len(study.scores), len(beams)) == (16, 8 * 8)
    assert (beams["f1"] == beams["x1"] * beams["x2"]).all()
    cells = stored.read("results/study/tables/hv.csv").splitlines()[:3]
    assert study.tables["hv"].render("csv").splitlines()[:3] == cells


def test_its_runs_of_built_ins_and_of_a_file_are_reused(stored):
    before = [stored.read(f"results/study/{name}.csv") for name in ("runs", "trajectories")]
    assert "0 made now, 16 reused" in stored.call("run", "study.yaml", "--jobs", 1).stderr
    assert [stored.read(f"results/study/{name}.csv") for name in ("runs", "trajectories")] == before


@pytest.mark.skipif(sys.version_info[:2] != (3, 11), reason="objects are keyed by their bytecode")
def test_its_runs_of_a_notebook_are_reused(stored):
    done = subprocess.run([sys.executable, "notebook.py"], capture_output=True, text=True)
    assert "0 made now, 12 reused" in done.stderr
