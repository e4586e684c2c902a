"""`run_study` and `open_study`, in scripts and in notebooks."""

import multiprocessing
import re
import subprocess
import sys
import threading

import nbformat
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from nbclient import NotebookClient
from pymoo.core.problem import Problem

import gridbench
from gridbench.errors import GridbenchWarning
from gridbench.usercode.fingerprint import Fingerprint

KEYS = {
    "algorithms": ["nsga2", {"name": "grea", "div": [4, 8]}],
    "problem": "ZDT1",
    "indicators": [{"name": "hv", "reference": (2, 9.5)}],
    "evaluations": 2e2,
    "seeds": range(1, 3),
    "trajectory": 100,
    "ranks": True,
    "title": None,
}
SPEC = """
    algorithms: [nsga2, {name: grea, div: [4, 8]}]
    problem: ZDT1
    indicators: [{name: hv, reference: [2, 9.5]}]
    evaluations: 200
    seeds: 2
    trajectory: 100
    ranks: true
"""
SMALL = {"seeds": 2, "evaluations": 60, "population": 20}


def files_of(folder):
    found = (path for path in folder.rglob("*.*") if path.suffix in (".csv", ".json"))
    return {path.relative_to(folder): path.read_bytes() for path in found}


def test_a_dict_a_file_and_the_command_write_the_same_bytes(project):
    project.write("mine.yaml", SPEC)
    project.call("run", "mine.yaml")
    gridbench.run_study(project / "mine.yaml", out="file")
    study = gridbench.run_study(KEYS, name="mine", out="dict")
    assert len(files_of(project / "results")) == 4
    assert files_of(project / "results") == files_of(project / "file") == files_of(project / "dict")

    for one in (study, gridbench.open_study("results/mine")):
        pd.testing.assert_frame_equal(one.scores, gridbench.load("mine.yaml"))
        pd.testing.assert_frame_equal(one.fronts(), gridbench.load_fronts("mine.yaml"))
        assert one.failures == []
        assert one.tables["hv"].render("csv") == project.read("results/mine/tables/hv.csv")
    assert [isinstance(figure, Figure) for figure in study.plot(kind="box").values()] == [True]


def test_the_options_of_the_command_are_keywords(project):
    preview = gridbench.run_study(KEYS, dry_run=True)
    assert preview.scores.empty
    assert len(preview.tables["plan"].frame) == 3
    assert not (project / "results").exists()
    study = gridbench.run_study(KEYS, runs=1, only="nsga2", evaluations=1e2)
    assert study.folder == project / "results/scratch/study"
    assert study.scores[["algorithm", "evaluations"]].to_numpy().tolist() == [["nsga2", 100]]


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        ({"seed": 3}, {}, "^study: unknown key 'seed'. Did you mean 'seeds'"),
        ({"problem": lambda x: x}, {}, "define_problem"),
        ({"algorithms": [dict]}, {}, "subclass of gridbench.Algorithm"),
        ({"algorithms": {"nsga2", "grea"}}, {}, "Give a list"),
        ({"algorithms": []}, {}, "empty"),
        ({"problem": {"name": "ZDT1", "front": np.eye(3)}}, {}, "3 columns"),
        ({}, {"name": "../up"}, "one folder"),
        ({}, {"jobs": 0}, "jobs"),
    ],
)
def test_a_mistake_is_named_before_any_run(project, change, options, message):
    with pytest.raises(gridbench.GridbenchError, match=message):
        gridbench.run_study(KEYS | change, **options)
    assert not list(project.folder.iterdir())


def test_a_file_that_starts_its_own_study_is_refused(project):
    project.write("loop.py", "import gridbench\ngridbench.run_study('loop.yaml')")
    project.write("loop.yaml", "algorithm: nsga2\nproblem: loop.py:beam")
    with pytest.raises(gridbench.GridbenchError, match=r"starts a study when it is loaded"):
        gridbench.run_study("loop.yaml")


def test_built_in_objects_give_the_runs_of_their_names(project):
    grea = gridbench.get_algorithm("grea")
    named = {"algorithms": [{"name": "grea", "div": 4}], "problems": ["DTLZ2"]}
    held = {"algorithms": [grea(div=4)], "problems": [gridbench.get_problem("DTLZ2")]}
    first, second = (gridbench.run_study(keys | SMALL, jobs=1).scores for keys in (named, held))
    pd.testing.assert_frame_equal(first, second)


def test_planning_leaves_a_pymoo_problem_as_it_was(project):
    class Line(Problem):
        def _evaluate(self, x, out, *args, **kwargs):
            out["F"] = x

    line = Line(n_var=2, n_obj=2, xl=0, xu=1)
    before = Fingerprint(line).digest
    gridbench.run_study({"algorithm": "nsga2", "problem": line}, dry_run=True)
    assert Fingerprint(line).digest == before


def test_a_front_follows_the_values_that_it_closes_over(project):
    shift = 0

    @gridbench.define_problem(lower=[0], upper=[1], objectives=2, front=lambda: [[shift, shift]])
    def point(x):
        return np.full((len(x), 2), shift)

    assert point.reference_front().tolist() == [[0, 0]]
    shift = 5
    study = gridbench.run_study({"algorithm": "nsga2", "problem": point} | SMALL, debug=True)
    assert study.scores["igd"].tolist() == [0, 0]


def test_what_cannot_be_sent_runs_here_and_is_never_reused(project, capsys):
    lock = threading.Lock()

    @gridbench.define_problem(lower=[0, 0], upper=[1, 1], objectives=2)
    def locked(x):
        with lock:
            return x

    @gridbench.define_problem(lower=[0, 0], upper=[1, 1], objectives=2)
    def broken(x):
        return {}["stiffness"]

    for _ in range(2):
        with pytest.warns(GridbenchWarning, match="locked cannot be sent"):
            study = gridbench.run_study(
                {"algorithm": "nsga2", "problems": [locked, broken]} | SMALL
            )
        assert "2 made now, 0 reused, 2 failed" in capsys.readouterr().err
    assert study.failures == gridbench.open_study(study.folder).failures
    assert [(failure.problem, failure.seed) for failure in study.failures] == [
        ("broken", 1),
        ("broken", 2),
    ]
    assert "KeyError: 'stiffness'" in study.failures[0].cause


@pytest.mark.parametrize(("method", "guard"), [("fork", True), ("spawn", "__name__ == '__main__'")])
def test_a_script_with_a_pool_has_its_runs_reused_by_the_next(project, method, guard):
    """It needs a guard only where Python itself does: for a pool that is spawned."""
    if method not in multiprocessing.get_all_start_methods():
        pytest.skip(f"this system cannot {method}")
    project.write("helper.py", "SHIFT = 0\n\ndef shifted(f):\n    return f + SHIFT\n")
    project.write(
        "script.py",
        f"""
        import functools, multiprocessing, sys
        import numpy as np
        import gridbench, helper

        @functools.cache
        def slope():
            return len({{"a", "b", "c"}} & set("ab"))

        def simulate(row):
            return row[0], slope() * (1 - row[0]) + row[1]

        @gridbench.define_problem(lower=[0, 0], upper=[1, 1], objectives=2)
        def pooled(x):
            with multiprocessing.get_context("{method}").Pool(1) as pool:
                return helper.shifted(np.array(pool.map(simulate, x)))

        small = {SMALL}
        if {guard}:
            print("started")
            for helper.SHIFT in map(int, sys.argv[1:]):
                study = gridbench.run_study(dict(small, algorithm="nsga2", problem=pooled), jobs=1)
                print(int(study.fronts()["f1"].min()))
        """,
    )
    for shifts, printed, made in (("0", "0", ["2"]), ("05", "0 5", ["0", "2"])):
        command = [sys.executable, "script.py", *shifts]
        done = subprocess.run(command, capture_output=True, text=True, timeout=200)
        assert done.stdout.split() == ["started", *printed.split()], done.stderr
        assert re.findall(r"(\d+) made now", done.stderr) == made


DEFINITIONS = """
import numpy as np
import gridbench

@gridbench.define_problem(lower=[0, 0], upper=[1, 1], objectives=2)
def line(x):
    return np.column_stack([x[:, 0], 1 - x[:, 0] + x[:, 1]]) + shift

class Blind(gridbench.get_algorithm("grea")):
    spare: int = 1

    def mate(self, population, run):
        assert super().mate(population, run).ndim == 1
        return run.rng.integers(len(population), size=self.population)
"""


@pytest.mark.filterwarnings("ignore:Proactor event loop")  # From zmq, on Windows.
def test_in_a_jupyter_kernel(project, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(project / "ipython"))
    run = f"gridbench.run_study(dict(algorithms=['nsga2', Blind], problem=line, **{SMALL}), jobs=2)"
    cells = [
        f"shift = 0\n{DEFINITIONS}",
        run,
        f"\n\n{DEFINITIONS}\nstudy = {run}",
        f"shift = 5\nstudy = {run}\nassert study.fronts()['f1'].min() >= 5\nstudy.tables['hv']",
        "study.plot(kind='box')",
    ]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    NotebookClient(notebook, timeout=240, kernel_name="python3").execute()
    _, first, again, changed, plotted = (str(cell.outputs) for cell in notebook.cells)
    assert "4/4 runs done" in first
    assert "<table" in first
    assert "0 made now, 4 reused" in again
    assert "4 made now, 0 reused" in changed
    assert "<table" in changed
    assert "image/png" in plotted
