"""A stored run is copied from a neighbour, and is never reused for a function that has changed."""

import os
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

import gridbench
from gridbench.storage.lock import claim

SMALL = "problem: ZDT1\npopulation: 8\nevaluations: 40\nseeds: 3\nindicators: igd\n"
COUNTED = """
    import os
    import numpy as np
    import gridbench

    @gridbench.define_problem(lower=[0, 0], upper=[1, 1], objectives=2, vectorized=False)
    def line(x):
        os.environ["CALLS"] = str(int(os.environ["CALLS"]) + 1)
        noise = float(os.environ["NOISE"]) * np.random.default_rng().normal()
        return x[0], float(os.environ["SHIFT"]) - x[0] + x[1] + noise
"""
OWN = "problem: own.py:line\npopulation: 8\nevaluations: 16\nseeds: 2\nindicators: spacing\n"


def run(project, name, spec, *flags):
    project.write(f"{name}.yaml", spec)
    return project.call("run", f"{name}.yaml", "--debug", *flags).stderr


def contents(folder):
    return {path: (path.read_bytes(), path.stat().st_mtime_ns) for path in folder.rglob("*.*")}


def test_an_ablation_repeats_no_run_and_stands_alone(project):
    run(project, "main", SMALL + "algorithms: [nsga2, grea]\ntrajectory: 16")
    before, ablation = (
        contents(project / "results/main"),
        "algorithms: [{name: grea, label: G}, spea2]",
    )
    said = run(project, "ablation", SMALL + ablation)
    assert "3 made now, 3 reused" in said
    assert "Copied 3 runs from" in said
    assert contents(project / "results/main") == before
    shutil.rmtree(project / "results/main")
    run(project, "ablation", SMALL + ablation, "--out", "elsewhere")
    assert gridbench.load_fronts("results/ablation").equals(
        gridbench.load_fronts("elsewhere/ablation")
    )
    assert project.read("results/ablation/runs.csv") == project.read("elsewhere/ablation/runs.csv")


def test_a_trial_serves_the_whole_study_and_a_dry_run_knows_it(project):
    run(project, "s", SMALL + "algorithms: nsga2", "--runs", 1)
    assert "2 still to make" in run(project, "s", SMALL + "algorithms: nsga2", "--dry-run")
    assert "2 made now, 1 reused" in run(project, "s", SMALL + "algorithms: nsga2")
    assert "3 made now" in run(project, "t", SMALL + "algorithms: nsga2", "--force")
    assert "3 made now" in run(project, "u", SMALL + "algorithms: nsga2\ntrajectory: 16")
    assert "3 made now" in run(project, "v", SMALL + "algorithms: nsga2\nhistory: true")


@pytest.mark.parametrize("trouble", ["locked", "writing", "no database", "bad run"])
def test_a_busy_or_damaged_neighbour_is_skipped(project, trouble):
    run(project, "a", SMALL + "algorithms: nsga2")
    store = project / "results/a/runs.sqlite"
    with closing(sqlite3.connect(store)) as db:
        if trouble == "writing":
            db.execute("BEGIN EXCLUSIVE")
        elif trouble == "bad run":
            db.executescript("UPDATE runs SET f = zeroblob(length(f))")
        elif trouble == "no database":
            store.write_bytes(b"not a database" * 100)
        with claim(project / ("results/a" if trouble == "locked" else "other")):
            said = run(project, "b", SMALL + "algorithms: nsga2")
    assert "3 made now" in said
    assert said.count("was skipped") == 1
    assert project.read("results/a/runs.csv") == project.read("results/b/runs.csv")


@pytest.fixture
def own(project, monkeypatch):
    project.write("own.py", COUNTED)

    def run_own(name="s", shift=1, noise=0, more="algorithms: nsga2"):
        for key, value in {"SHIFT": shift, "NOISE": noise, "CALLS": 0}.items():
            monkeypatch.setenv(key, str(value))
        said = run(project, name, OWN + more)
        return said, int(os.environ["CALLS"])

    return run_own


def test_a_change_is_found_and_undone_within_six_evaluations(project, own):
    assert own()[1] == 32
    first = project.read("results/s/runs.csv")
    said, calls = own()
    assert ("0 made now" in said, calls) == (True, 3)
    said, calls = own(shift=2)
    assert "line has changed: f2 at x" in said
    assert 32 < calls <= 32 + 6
    said, calls = own()
    assert ("0 made now" in said, calls <= 6) == (True, True)
    assert project.read("results/s/runs.csv") == first


def test_a_function_that_fails_for_a_while_loses_no_run(project, own):
    own()
    with pytest.raises(AssertionError, match="ValueError"):
        own(shift="no licence")
    assert "0 made now" in own()[0]


def test_noise_is_no_change(own):
    own(noise=0.1)
    assert "0 made now" in own(noise=0.1)[0]


def test_the_check_can_be_turned_off(own):
    own()
    said, calls = own(shift=2, more="algorithms: nsga2\nprobe: false")
    assert ("0 made now" in said, calls) == (True, 0)


def test_a_neighbours_runs_are_checked_too(own):
    own("a")
    assert "2 made now" in own("b", shift=2)[0]
    assert "0 made now" in own("c", shift=2)[0]
    assert "0 made now" in own("d")[0]


def test_runs_that_the_spec_left_out_meanwhile_are_checked(own):
    own()
    own(shift=2, more="algorithms: spea2")
    assert "2 made now, 2 reused" in own(shift=2, more="algorithms: [nsga2, spea2]")[0]


def test_runs_stored_by_format_2_are_checked(project):
    shutil.copytree(Path(__file__).parents[1] / "data/project_of_a33ec17", ".", dirs_exist_ok=True)
    with closing(sqlite3.connect("results/study/runs.sqlite")) as db:
        # As if an unwatched factor had changed since: the constrained problem's outputs differ.
        db.executescript("UPDATE runs SET g = zeroblob(length(g))")
    said = project.call("run", "study.yaml", "--debug").stderr
    assert "beam has changed: g1" in said
    assert "8 made now, 8 reused" in said


def test_a_neighbours_journal_serves_a_larger_budget(project, own, monkeypatch):
    project.write(
        "own.py", COUNTED.replace("return x[0]", "import time; time.sleep(0.011); return x[0]")
    )
    own("a")
    before = contents(project / "results/a")
    monkeypatch.setitem(globals(), "OWN", OWN.replace("16", "24"))
    assert own("b")[1] <= 2 * 8 + 6
    assert own("c", shift=2)[1] >= 2 * 24
    assert contents(project / "results/a") == before
