"""From runs to a design: exports, histories, pooled fronts, and a researcher's own measures."""

import io

import numpy as np
import pandas as pd
import pytest

import gridbench

OWN = """
    import numpy as np
    import gridbench

    @gridbench.define_problem(
        lower=[0, 0], upper=[1, 3], kinds=["real", "integer"], variables=["width", "ribs"],
        objectives=["mass (kg)", "=gain"], constraints=["stress"], maximize=[False, True],
        vectorized=False, failures="discard",
    )
    def beam(x, load=100):
        if x[0] > 0.9:
            raise KeyError("steel")
        return (load * x[0] + x[1], np.sqrt(x[0])), 0.1 - x[0]

    @gridbench.define_indicator(higher_is_better=True)
    def size(f, front):
        "How many solutions there are."
        return len(f) * float(open("factor.txt").read())

    class Counting(gridbench.Genetic):
        def survive(self, merged, run):
            run.record(spent=run.evaluations)
            return super().survive(merged, run)
"""
SPEC = "algorithm: nsga2\npopulation: 20\nevaluations: 200\nseeds: 2\n"
BEAM = SPEC + 'problem: "own.py:beam"\n'


@pytest.fixture
def run(project):
    project.write("own.py", OWN)

    def run_spec(spec):
        project.write("s.yaml", spec)
        return project.call("run", "s.yaml", "--debug")

    return run_spec


def test_an_export_holds_one_study(project, run):
    run(SPEC + "problem: ZDT1")
    project.call("export", "s.yaml")
    project.call("export", "s.yaml", "--out", "mine")
    project.call("export", "s.yaml", "--only", "ZDT1")
    assert len(list(project.folder.glob("results/s/fronts/**/*.csv"))) == 4
    project.write("results/s/fronts/notes.csv", "mine")
    run(SPEC.replace("seeds: 2", "seeds: 1") + "problem: ZDT1")
    project.call("export", "s.yaml")
    assert {path.name for path in project.folder.glob("results/s/fronts/*.csv")} == {
        "ZDT1_M2_nsga2_seed1.csv",
        "notes.csv",
    }
    assert "ZDT1_M2_nsga2_seed2.csv" in project.call("export", "s.yaml", "--out", "mine").stderr
    assert project.call("score", "mine", "--indicator", "igd").stdout.count("\n") == 2


def test_an_export_keeps_its_directions_and_names(project, run):
    run(BEAM)
    project.call("export", "s.yaml")
    scored = project.call("score", "results/s/fronts", "--front", "pooled", "--indicator", "hv")
    assert pd.read_csv(io.StringIO(scored.stdout))["hv"].tolist() == pytest.approx(
        gridbench.load("s.yaml")["hv"].tolist()
    )
    exported = project.read("results/s/fronts/beam_M2_nsga2_seed1.csv")
    assert exported.startswith("mass (kg),'=gain,stress,width,ribs\n")


def test_labels_that_differ_only_in_case_get_different_files(project, run):
    labels = "algorithms: [{name: nsga2, label: GAa}, {name: grea, label: GAA}]"
    run(SPEC.replace("algorithm: nsga2", labels) + "problem: ZDT1")
    project.call("export", "s.yaml")
    assert len({path.name.lower() for path in project.folder.glob("results/s/fronts/*.csv")}) == 4


def test_every_evaluation_and_every_interval(project, run):
    run(SPEC + "problem: ZDT1\ntrajectory: 20")
    assert "history: true" in project.refuse("export", "s.yaml", "--history")
    scores = project.read("results/s/runs.csv")
    run(SPEC + "problem: ZDT1\ntrajectory: 20\nhistory: true")
    assert project.read("results/s/runs.csv") == scores
    project.call("export", "s.yaml", "--history", "--trajectory", "--out", "out")
    steps = pd.read_csv("out/ZDT1_M2_nsga2_seed1_trajectory.csv")
    assert steps.groupby("evaluations").size().tolist() == [20] * 10
    history = pd.read_csv("out/ZDT1_M2_nsga2_seed2_history.csv")
    expected = gridbench.minimize("ZDT1", "nsga2", 200, 2, population=20, history=True).history
    pd.testing.assert_frame_equal(history, expected, rtol=1e-14)
    assert gridbench.open_study("s.yaml").history()["evaluation"].tolist() == [*range(1, 201)] * 2


def test_the_pooled_front_has_the_compromise_first(project, run):
    said = run(BEAM + "history: true").stderr
    assert "by KeyError: 'steel'" in said
    assert "own.py:11" in said
    study = gridbench.open_study("s.yaml")
    front, paid = study.fronts(pooled=True), study.history().query("stress <= 0")
    f, others = (frame[["mass (kg)", "=gain"]].to_numpy() * [1, -1] for frame in (front, paid))
    beaten = [((others <= one).all(axis=1) & (others < one).any(axis=1)).any() for one in others]
    assert {*map(tuple, f)} == {*map(tuple, others[~np.array(beaten)])}
    assert len(front) > len(study.fronts())
    distance = np.linalg.norm((f - f.min(axis=0)) / np.ptp(f, axis=0), axis=1)
    assert front["distance"].tolist() == pytest.approx(sorted(distance))
    project.call("export", "s.yaml", "--pooled")
    assert len(pd.read_csv("results/s/fronts/pooled/beam_M2_pooled.csv")) == len(front)


def test_the_compromise_honours_units(project):
    points = np.array([[100, 4], [200, 3.1], [300, 2.5], [600, 2.1], [900, 2]])

    @gridbench.define_problem(lower=[0], upper=[4], objectives=2, kinds="integer")
    def table(x):
        return points[x[:, 0].astype(int)]

    study = gridbench.run_study(
        {"algorithm": "nsga2", "problem": table, "evaluations": 100}, runs=2, debug=True
    )
    front = study.fronts(pooled=True)
    assert front["x1"].tolist() == [2, 1, 3, 0, 4]
    assert front["distance"][0] == pytest.approx(np.hypot(0.25, 0.25))


def test_a_keyword_is_swept_like_an_option(project, run):
    run(SPEC + 'problem: {name: "own.py:beam", load: [100, 200]}')
    fronts = gridbench.load_fronts("s.yaml").query("setting == 'load=200'")
    assert (fronts["mass (kg)"] == 200 * fronts["width"] + fronts["ribs"]).all()
    assert len(fronts) == 40


def test_an_indicator_of_ones_own_follows_what_it_reads(project, run):
    spec = SPEC + 'problem: ZDT1\nindicators: [igd, {name: "own.py:size", points: all}]'
    project.write("factor.txt", "1")
    assert "size (higher is better)" in run(spec).stdout
    assert gridbench.load("s.yaml")["size"].tolist() == [20, 20]
    project.write("factor.txt", "2")
    assert "0 made now" in run(spec).stderr
    assert gridbench.load("s.yaml")["size"].tolist() == [40, 40]
    project.write("own.py", "raise SystemExit")
    assert "out of date" in project.call("table", "s.yaml").stderr


def test_an_indicator_in_a_dict_runs_on_workers(project):
    @gridbench.define_indicator(higher_is_better=False)
    def gap(f, front):
        return f[:, 1].min() - front[:, 1].min()

    spec = {"algorithm": "nsga2", "problem": "ZDT1", "indicators": [gap], "evaluations": 100}
    study = gridbench.run_study(spec | {"seeds": 1}, jobs=1)
    assert study.scores["gap"][0] == study.fronts()["f2"].min()


def test_a_recorded_value_joins_the_trajectory(project, run):
    run(SPEC.replace("nsga2", '[nsga2, "own.py:Counting"]') + "problem: ZDT1\ntrajectory: 100")
    steps = pd.read_csv("results/s/trajectories.csv").set_index("algorithm")
    assert steps.loc["nsga2", "spent"].isna().all()
    assert steps.loc["Counting", "spent"].fillna(0).tolist() == [0, 100, 200] * 2
    assert "spent" not in gridbench.load("s.yaml")


def test_a_time_limit_ends_the_runs_and_is_noted(project, run):
    printed = run(
        "algorithm: nsga2\nproblem: ZDT1\nseeds: 2\nevaluations: 1e9\ntime_limit: 0.1s"
    ).stdout
    assert (gridbench.load("s.yaml")["evaluations"] < 1e9).all()
    assert "repeat" in printed


def test_a_smoke_run_says_so_and_a_quiet_one_prints_no_table(project):
    project.write("s.yaml", SPEC + "problem: ZDT1")
    assert "budget was cut" in project.call("run", "s.yaml", "--smoke", "--debug").stdout
    assert project.call("run", "s.yaml", "--quiet", "--debug").stdout == ""
