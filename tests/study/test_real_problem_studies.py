"""Constraints, signs, whole numbers, failures and starting points, from a spec to its files."""

import re

import numpy as np
import pandas as pd
import pytest

import gridbench

PROBLEMS = """
    import random
    import numpy as np
    from pymoo.core.problem import Problem
    import gridbench

    def box(upper=1, **options):
        return gridbench.define_problem(lower=[0, 0], upper=[upper] * 2, objectives=2, **options)

    def line(x):
        return np.column_stack([x[:, 0], 1 - x[:, 0] + x[:, 1]])

    def diverges(x):
        return abs(x[:, 0] - 0.5) < 0.01

    def gives_nan(x):
        return np.where(diverges(x)[:, None], np.nan, line(x))

    def raises(x):
        if diverges(x).any():
            raise RuntimeError("the solver diverged")
        return line(x)

    nan, fails = box()(gives_nan), box()(raises)
    nan_lost, fails_lost = map(box(failures="discard"), (gives_nan, raises))

    broken = box()(lambda x: 1 // 0)
    near, far = box()(line), box()(lambda x: line(x) + 10)
    trade = box(maximize=[False, True])(lambda x: np.column_stack([x[:, 0], x[:, 0] - x[:, 1]]))
    half = box(constraints=1)(lambda x: (line(x), 0.5 - x[:, :1]))
    never = box(constraints=1)(lambda x: (line(x), 1 + x[:, :1]))
    mixed = box(4, kinds=["integer", "real"])(line)
    noisy = box()(lambda x: line(x) + np.random.normal(0, 0.01, x.shape))
    zdt1 = gridbench.get_problem("ZDT1", variables=2)
    scaled = box(front=zdt1.reference_front() * [1, 1e4])(lambda x: zdt1.evaluate(x) * [1, 1e4])
    scaled_unknown = box()(scaled.function)

    class Counts(Problem):
        def _evaluate(self, x, out, *args, **kwargs):
            out["F"] = line(x) + [0, 3]

    counts = Counts(n_var=2, n_obj=2, xl=0, xu=4, vtype=int)

    class Walk(gridbench.Algorithm):
        def search(self, run):
            population = run.sample(self.population)
            while True:
                yield population
                population = run.evaluate(population.x * random.uniform(0.8, 1))

    class Yields(gridbench.Algorithm):
        def search(self, run):
            while True:
                yield run.sample(self.population)

    class Returns(gridbench.Algorithm):
        def search(self, run):
            return [run.sample(self.population) for _ in range(run.budget // self.population)][-1]

    class Stops(gridbench.Algorithm):
        def search(self, run):
            yield run.sample(self.population)
"""


@pytest.fixture
def run(project):
    """Writes a spec and runs it, in this process unless options are given."""
    project.write("own.py", PROBLEMS)

    def run(problems, *options, status=0, **keys):
        defaults = {"algorithms": "nsga2", "population": 20, "evaluations": 1000, "seeds": 2}
        keys = {"problems": problems} | defaults | keys
        project.write("study.yaml", "\n".join(f"{key}: {value}" for key, value in keys.items()))
        return project.call("run", "study.yaml", *options or ["--debug"], status=status)

    return run


def hv(*point):
    return f"[{{name: hv, reference: {list(point)}}}]"


def scores():
    return gridbench.load("study.yaml")


def test_a_failed_simulation_fails_its_run_unless_it_is_discarded(run):
    problems = "own.py:nan, own.py:fails, own.py:nan_lost, own.py:fails_lost"
    said = run(problems, "--jobs", 1, status=1, indicators=hv(2, 2), evaluations=2000).stderr
    assert len(re.findall('failed: .*failures="discard"', said)) == 4
    assert list(scores().columns[-2:]) == ["hv", "discarded"]
    assert scores()["hv"].between(3.4, 3.5).tolist() == [True] * 4
    lost = scores().query("problem == 'fails_lost'")["discarded"].sum()
    assert lost > 0
    assert f"fails_lost: {lost} of 4,000 evaluations failed" in said
    assert (abs(gridbench.load_fronts("study.yaml")["x1"] - 0.5) >= 0.01).all()


def test_many_seeds_that_fail_alike_take_few_lines(run):
    said = run("own.py:broken", "--jobs", 1, status=1, seeds=6).stderr
    assert said.count("ZeroDivisionError") == 3
    assert "failed in the same way: nsga2 on broken (2 objectives), seeds 4, 5, 6" in said


def test_global_generators_repeat_here_and_on_workers(run, project):
    keys = {"algorithms": "nsga2, own.py:Walk", "indicators": hv(2, 9), "evaluations": 100}
    run("own.py:noisy, ZDT1", **keys)
    first = project.read("results/study/runs.csv")
    assert "8 made now" in run("own.py:noisy, ZDT1", "--jobs", 2, "--force", **keys).stderr
    assert project.read("results/study/runs.csv") == first
    assert scores()["hv"].is_unique


def test_constraints_reach_every_file(run, project):
    run("own.py:half, own.py:never, ZDT1", indicators="igd, time", front="pooled", trajectory=500)
    lines = project.read("results/study/runs.csv").splitlines()
    assert lines[0].endswith(",igd,time,feasible")
    assert "never,2,,nsga2,1,1000,,,false" in lines
    assert scores().query("problem != 'never'")["feasible"].all()
    assert (scores().query("problem == 'half'")["igd"] < 0.05).all()
    points = gridbench.load_fronts("study.yaml").query("problem == 'half'")
    assert (points["g1"] == 0.5 - points["x1"]).all()
    assert (points["g1"] <= 0).all()
    project.call("export", "study.yaml")
    exported = project.read("results/study/fronts/half_M2_nsga2_seed1.csv")
    assert exported.startswith("f1,f2,g1,x1,x2\n")
    assert "trajectory_igd" in project.call("plot", "study.yaml", "--kind", "trajectory").stdout


def test_a_maximised_objective_keeps_its_sign(run):
    run("own.py:trade", indicators=f"{hv(1, 0)[:-1]}, igd]", front="pooled")
    assert scores()["hv"].between(0.45, 0.5).all()
    assert (scores()["igd"] < 0.05).all()
    points = gridbench.load_fronts("study.yaml")
    assert (points["f2"] == points["x1"] - points["x2"]).all()


def test_whole_numbers_are_exported_as_such(run, project):
    run("own.py:counts, own.py:mixed", indicators=hv(5, 5), evaluations=400)
    assert scores().query("problem == 'counts'")["hv"].tolist() == [15, 15]
    project.call("export", "study.yaml")
    for name, kinds in (("counts", "ffii"), ("mixed", "ffif")):
        points = pd.read_csv(project / f"results/study/fronts/{name}_M2_nsga2_seed1.csv")
        assert "".join(dtype.kind for dtype in points.dtypes) == kinds
    assert gridbench.load_fronts("study.yaml")["x1"].dtype == np.int64


def test_initial_solutions(run, project):
    problem = "{name: ZDT1, variables: 2, initial: start.csv}"
    keys = {"indicators": hv(2, 2), "evaluations": 20}
    project.write("start.csv", "x1,x2\n0.0,0.0\n0.25,0.0\n1.0,0.0\n")
    run(problem, **keys)
    assert (scores()["hv"] >= 3.375).all()
    assert "0 made now" in run(problem, **keys).stderr
    project.write("start.csv", "x1,x2\n0.5,0.0\n")
    assert "2 made now" in run(problem, **keys).stderr
    run(f"[{problem}, {{name: ZDT1, variables: 2}}]", **keys)
    assert set(scores()["setting"]) == {"initial=start.csv", "initial=default"}

    project.write("start.csv", "x1,x2\n0.5,0.0\n\n0.5,1.5\n")
    assert "start.csv:4: x2 is 1.5, outside" in run(problem, "--dry-run", status=2).stderr
    refused = run("{name: own.py:mixed, initial: start.csv}", "--dry-run", status=2)
    assert re.search("start.csv:2: .*whole number", refused.stderr)
    misplaced = run("ZDT1", "--dry-run", status=2, algorithms="{name: nsga2, initial: start.csv}")
    assert "study.yaml:2: `initial` goes in a problem's entry" in misplaced.stderr


def test_a_search_that_returns_or_stops_short_is_said_even_when_reused(run):
    for _ in range(2):
        said = run("ZDT1", algorithms="own.py:Yields, own.py:Returns, own.py:Stops").stderr
        assert "Stops used 20 of its 1,000 evaluations" in said
        assert "Returns.search returned its result" in said
    igd = scores().groupby("algorithm")["igd"].apply(list)
    assert igd["Returns"] == igd["Yields"]


def test_unequal_ranges_name_the_algorithms_that_they_hurt(run):
    problems = "own.py:near, own.py:scaled, own.py:scaled_unknown"
    keys = {"algorithms": "nsga2, moead", "indicators": hv(1.1, 1.1e4), "evaluations": 3000}
    found = re.findall(
        r"objectives of (\w+) .* ([\d,]+) times .*hurts (.*), whose", run(problems, **keys).stderr
    )
    assert [(name, hurt) for name, _, hurt in found] == [
        ("scaled", "moead"),
        ("scaled_unknown", "moead"),
    ]
    assert found[0][1] == "10,000"
    before = scores().query("problem == 'scaled' and algorithm == 'moead'")["hv"]
    assert "warning" not in run(problems, normalize="true", **keys).stderr
    after = scores().query("problem == 'scaled' and algorithm == 'moead'")["hv"]
    assert before.max() < 7000 < 8300 < after.min()  # The true front has 8767.


def test_a_distance_that_one_objective_rules_is_named(run):
    problems = "[DTLZ2, {name: SDTLZ2, objectives: 4}]"
    said = run(problems, "--dry-run", indicators="igd", normalize="true").stderr
    assert re.findall(r"(\w+): (\w+) mostly measures (f\d)", said) == [("SDTLZ2", "igd", "f4")]
    said = run(problems, "--dry-run", indicators="[{name: igd, normalize: true}]").stderr
    assert "mostly measures" not in said


def test_one_front_for_several_problems_is_a_warning(run, project):
    project.write("near.txt", "0 1\n0.5 0.5\n1 0\n")
    said = run("own.py:near, own.py:far, ZDT1", "--dry-run", front="near.txt").stderr
    assert re.search(r"warning: study.yaml:6: .*near, far\..*front: near.txt}", said)
    assert "warning" not in run("own.py:near, ZDT1", "--dry-run", front="near.txt").stderr


def test_time_comes_from_the_stored_runs(run):
    keys = {"seeds": 3}
    run("ZDT1", indicators="igd", **keys)
    assert "time" not in scores()
    assert "0 made now" in run("ZDT1", indicators="time", **keys).stderr
    assert (scores()["time"] > 0).all()
    assert scores()["time"].is_unique


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"control": "grea"}, "several settings. Name one, such as 'grea div=4'"),
        ({"control": "grea div=5"}, "no 'grea div=5' to be the control. Name one of: grea div=4"),
        ({"tables": "[{algorithms: grea, control: nsga2}]"}, "not in its table"),
    ],
)
def test_a_control_that_cannot_work_is_refused_before_the_runs(run, project, keys, message):
    said = run("ZDT1", "--jobs", 1, status=2, algorithms="nsga2, grea", div="[4, 8]", **keys).stderr
    assert re.match(f"study.yaml:7: .*{message}", said)
    assert not (project / "results").exists()


def test_a_run_ends_with_what_to_do_next_within_80_columns(run, project):
    said = run("ZDT1", "--jobs", 1).stderr
    assert "2/2 runs done" in said
    assert max(map(len, said.splitlines())) <= 80
    _, *command = re.findall(r"  (gridbench .*)", said)[0].split()
    assert "tabular" in project.call(*command).stdout
