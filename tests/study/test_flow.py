"""`gridbench run`: what it makes, what it reuses, and what it never touches."""

import json
import re
import sqlite3
import subprocess
import sys

import pytest
from filelock import FileLock

import gridbench
from gridbench.algorithms.nsga2 import Nsga2
from gridbench.spec.configs import shipped_configs

SPEC = """
algorithms: [nsga2, moead]
problems: [ZDT1, DTLZ2]
evaluations: 500
seeds: 3
indicators: [igd]
"""
RUNS = "results/study/runs.csv"


def made(project, spec, *options):
    project.write("study.yaml", spec)
    return int(
        re.search(
            r"(\d+) made now", project.call("run", "study.yaml", "--jobs", 1, *options).stderr
        )[1]
    )


@pytest.mark.parametrize("name", shipped_configs())
def test_every_config_smoke_runs(project, name):
    result = project.call("run", name, "--smoke", "--jobs", 1)
    if name == "grea_as_run":  # Its data are not part of the project.
        assert "skipped" in result.stderr and "git clone" in result.stderr
        return
    assert "0 failed" in result.stderr
    assert set(gridbench.load(f"results/scratch/{name}")["seed"]) == {1, 2}
    assert result.stdout.split() == project.call("table", f"results/scratch/{name}").stdout.split()


def test_a_row_is_the_run_that_minimize_makes(project):
    made(project, SPEC)
    assert project.read(RUNS).startswith(
        "problem,objectives,setting,algorithm,seed,evaluations,igd\n"
    )
    problem = gridbench.get_problem("ZDT1")
    f = gridbench.minimize(problem, "nsga2", 500, seed=2).f
    query = "problem == 'ZDT1' and algorithm == 'nsga2' and seed == 2"
    expected = gridbench.indicators.igd(
        f[gridbench.operators.nondominated(f)], problem.reference_front()
    )
    assert gridbench.load("study.yaml").query(query)["igd"].item() == expected
    assert (gridbench.load_fronts("results/study").query(query)[["f1", "f2"]] == f).all(axis=None)


def test_workers_and_the_order_of_the_spec_change_no_byte(project):
    spec = "algorithms: [{}]\nproblems: [{}]\nevaluations: 500\nseeds: 3\nindicators: [hv]"
    made(project, spec.format("nsga2, grea", "ZDT1, MOTSP"))
    project.write("other.yaml", spec.format("grea, nsga2", "MOTSP, ZDT1"))
    project.shell("run", "other.yaml", "--jobs", 2)
    assert project.read("results/other/runs.csv") == project.read(RUNS)


def test_only_what_is_missing_is_made(project):
    assert made(project, SPEC) == 12
    first = project.read(RUNS)
    assert made(project, SPEC.replace("seeds: 3", "seeds: 4")) == 4
    assert made(project, SPEC.replace("nsga2, moead", "moead, nsga2")) == 0
    assert made(project, SPEC.replace("[igd]", "[igd, gd]")) == 0
    assert gridbench.load("study.yaml")["gd"].gt(0).all()
    assert made(project, SPEC.replace("500", "600")) == 12
    assert made(project, SPEC.replace("nsga2,", "{name: nsga2, sbx: clipped},")) == 6
    assert made(project, SPEC) == 0
    assert project.read(RUNS) == first
    assert made(project, SPEC, "--force") == 12
    assert project.read(RUNS) == first


def test_a_new_revision_reuses_nothing_and_deletes_nothing(project, monkeypatch):
    made(project, SPEC)
    monkeypatch.setattr(Nsga2, "revision", 99)
    assert made(project, SPEC) == 6
    project.call("export", "results/study", "--all")
    assert len(list(project.folder.glob("results/study/fronts/all/*/seed*.csv"))) == 18


def test_a_shortened_study_leaves_full_results_alone(project):
    made(project, SPEC)
    full = project.read(RUNS)
    assert (
        made(
            project,
            SPEC,
            "--runs",
            2,
            "--only",
            "NSGA-II",
            "--only",
            "zdt1",
            "--evaluations",
            "3e2",
        )
        == 2
    )
    assert project.read(RUNS) == full
    assert gridbench.load("results/scratch/study")["evaluations"].tolist() == [300, 300]
    assert "Did you mean 'nsga2'" in project.refuse("run", "study.yaml", "--only", "nsga")


def test_a_dry_run_writes_nothing(project):
    project.write("study.yaml", SPEC)
    assert "12 runs, 12 still to make" in project.call("run", "study.yaml", "--dry-run").stdout
    assert not (project / "results").exists()


def test_the_size_of_a_lattice_is_recorded_and_shown(project):
    made(project, SPEC)
    cells = json.loads(project.read("results/study/manifest.json"))["setups"]
    assert [cell["population"] for cell in cells] == [100, 100, 100, 91]
    assert "MOEA/D on DTLZ2: the population really used is 91" in project.call("table").stdout


def test_a_trajectory_ends_in_the_same_rows(project):
    made(project, SPEC)
    without = project.read(RUNS)
    made(project, SPEC + "trajectory: 200")
    assert project.read(RUNS) == without
    steps = project.read("results/study/trajectories.csv").splitlines()
    assert len(steps) == 1 + 12 * 4
    assert set(without.splitlines()) < set(steps)


def test_a_second_command_is_turned_away(project):
    made(project, SPEC)
    with FileLock(project / "results/study/.lock"):
        assert "already running" in project.shell("run", "study.yaml", status=2).stderr


def test_a_damaged_store_is_reported_and_left(project):
    made(project, SPEC)
    runs, store = project.read(RUNS), project / "results/study/runs.sqlite"
    store.write_bytes(b"not a database" * 100)
    assert "damaged" in project.refuse("run", "study.yaml")
    assert (store.read_bytes(), project.read(RUNS)) == (b"not a database" * 100, runs)
    assert "NSGA-II" in project.call("table").stdout


def test_a_full_disk_keeps_what_was_finished(project):
    resource = pytest.importorskip("resource")
    made(project, SPEC)
    runs, size = project.read(RUNS), (project / "results/study/runs.sqlite").stat().st_size
    project.write("study.yaml", SPEC.replace("seeds: 3", "seeds: 20"))

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (size + 50_000,) * 2)

    result = project.shell("run", "study.yaml", "--jobs", 1, status=2, preexec_fn=limit)
    assert "check that the disk has room" in result.stderr
    assert project.read(RUNS) == runs
    assert made(project, SPEC) == 0


def test_files_of_others_are_never_replaced_or_deleted(project):
    project.write("study.yaml", SPEC)
    project.write(RUNS, "mine")
    assert "did not write" in project.refuse("run", "study.yaml")
    (project / RUNS).unlink()
    made(project, SPEC)
    project.write("results/study/tables/notes.csv", "mine")
    made(project, SPEC.replace("[igd]", "[gd]"))
    assert {f.name for f in (project / "results/study/tables").iterdir()} == {"gd.csv", "notes.csv"}


def test_results_of_a_newer_format_are_refused(project):
    made(project, SPEC)
    store = sqlite3.connect(project / "results/study/runs.sqlite")
    store.execute("PRAGMA user_version = 99")
    store.close()
    assert "newer gridbench" in project.refuse("run", "study.yaml")


def test_help_imports_neither_numba_nor_pandas():
    command = [sys.executable, "-X", "importtime", "-m", "gridbench", "--help"]
    imported = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "click" in imported
    assert not re.search("numba|pandas", imported)


def test_list(project):
    kinds = "algorithms", "problems", "indicators", "configs"
    everything = "".join(project.call("list", kind).stdout for kind in kinds)
    for expected in ("pesa2-dgg", "ICPRAM 2020", "MMF1Z", "igd_plus", "dgg_uf", "reconstruction"):
        assert expected in everything
    assert "div = 9" in project.call("list", "algorithms", "GrEA").stdout
    assert "tspcp" in project.call("list", "motsp").stdout
    assert "Did you mean 'grea'" in project.refuse("list", "grae")


@pytest.mark.parametrize(("old", "new"), [("nsga2", "pymoo:nsga2"), ("ZDT1", "pymoo:zdt1")])
def test_pymoos_version_is_recorded_where_it_is_used(project, old, new):
    spec = "algorithm: nsga2\nproblem: ZDT1\nevaluations: 100\nseeds: 1"
    for text, recorded in ((spec, False), (spec.replace(old, new), True)):
        made(project, text)
        versions = json.loads(project.read("results/study/manifest.json"))["versions"]
        assert ("pymoo" in versions) == recorded
