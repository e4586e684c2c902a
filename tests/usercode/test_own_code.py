"""A user's problems and algorithms, and pymoo's problems."""

import re
import sys

import numpy as np
import pytest

import gridbench

PROBLEMS = """
    import threading
    import numpy as np
    import gridbench
    from neighbour import SHIFT

    lock, bend = threading.Lock(), lambda x: 1 - np.sqrt(x)
    box = gridbench.define_problem(lower=[0, 0], upper=[1, 1], objectives=2)

    @box
    def good(x):
        with lock:
            print("chatter")
            return np.column_stack([x[:, 0], bend(x[:, 0]) + x[:, 1] + SHIFT])

    @box
    def not_a_number(x):
        return np.full((len(x), 2), np.nan)

    @box
    def wrong_shape(x):
        return x[:, 0]

    @box
    def raises(x):
        return {}["stiffness"]
"""
MINE = """
    import gridbench

    class Mine(gridbench.Genetic):
        div: int = 5

        def search(self, run):
            population = run.sample(self.population)
            while True:
                yield population
                parents = gridbench.grid.grid_tournament(population.f, self.div, run.rng)
                merged = population + run.evaluate(self.vary(population.x, parents, run))
                population = merged[gridbench.grid.grea_select(merged.f, self.population, self.div)]
"""
SMALL = "\nevaluations: 300\nseeds: 2\n"


@pytest.fixture
def own(project):
    project.write("code/own.py", PROBLEMS)
    project.write("code/neighbour.py", "SHIFT = 0")
    project.write("code/mine.py", MINE)
    return project


def made(project):
    return int(re.search(r"(\d+) made now", project.shell("run", "code/study.yaml").stderr)[1])


def test_failing_problems_are_named_and_the_others_are_kept(own):
    names = ", ".join(f"own.py:{n}" for n in ("good", "not_a_number", "wrong_shape", "raises"))
    own.write("code/study.yaml", f"algorithms: [nsga2, moead]\nproblems: {names}{SMALL}")
    result = own.shell("run", "code/study.yaml", "--jobs", 2, status=1)
    for problem, cause in (
        ("not_a_number", r"own.py:15\) returned NaN"),
        ("wrong_shape", r"own.py:19\) returned shape \(100,\)"),
        ("raises", r"KeyError: 'stiffness' .*own.py:25"),
    ):
        assert len(re.findall(rf"failed: \w+ on {problem} .*seed \d.*{cause}", result.stderr)) == 4
    assert gridbench.load("results/study")["problem"].tolist() == ["good"] * 4
    assert "no runs" in result.stdout
    assert "pooled runs" in result.stdout
    assert "chatter" not in result.stdout


def test_an_own_algorithm_is_swept_and_tabulated_like_a_built_in(own):
    own.write(
        "code/study.yaml", f"algorithms: [grea, mine.py:Mine]\nproblem: ZDT1\ndiv: [3, 9]{SMALL}"
    )
    assert "Mine div=3" in own.shell("run", "code/study.yaml").stdout
    scores = gridbench.load("results/study").pivot(
        index=["setting", "seed"], columns="algorithm", values="igd"
    )
    assert scores["Mine"].tolist() == scores["grea"].tolist()
    own.write("code/study.yaml", "problem: ZDT1\nalgorithm: {name: 'mine.py:Mine', dvi: 3}")
    assert (
        "study.yaml:2: Mine has no parameter 'dvi'"
        in own.shell("run", "code/study.yaml", status=2).stderr
    )


def test_an_edit_reruns_the_cells_of_that_file_alone(own):
    own.write(
        "code/study.yaml", f"algorithms: [grea, mine.py:Mine]\nproblems: [ZDT1, own.py:good]{SMALL}"
    )
    assert made(own) == 8
    own.write("code/mine.py", MINE.replace("= 5", "= 6"))
    assert made(own) == 4
    own.write("code/neighbour.py", "SHIFT = 1")
    assert made(own) == 4
    own.write("code/mine.py", "raise SystemExit('tables must not run this')")
    assert "Mine" in own.call("table").stdout


def test_a_front_from_a_file_or_from_the_pooled_runs(own):
    own.write("code/front.csv", "f1,f2\n0,1\n0.25,0.5\n1,0\n")
    spec = f"algorithm: nsga2\nproblem: own.py:good\nindicators: igd{SMALL}"
    own.write("code/study.yaml", spec)
    assert "front: pooled" in own.shell("run", "code/study.yaml", status=2).stderr
    for source, said in (("front.csv", "the file front.csv"), ("pooled", "all pooled runs")):
        own.write("code/study.yaml", f"{spec}front: {source}")
        assert said in own.shell("run", "code/study.yaml").stdout
        points = gridbench.load_fronts("results/study")
        everyone, first = (p[["f1", "f2"]].to_numpy() for p in (points, points.query("seed == 1")))
        pooled = np.unique(everyone[gridbench.operators.nondominated(everyone)], axis=0)
        front = pooled if source == "pooled" else [[0, 1], [0.25, 0.5], [1, 0]]
        expected = gridbench.indicators.igd(first[gridbench.operators.nondominated(first)], front)
        assert gridbench.load("results/study")["igd"][0] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("gone.py:f", "cannot read"),
        ("mine.py:Mien", "Did you mean 'Mine'"),
        ("mine.py:Mine", "define_problem"),
        ("mine.py", "as in mine.py:name"),
        ("pymoo:sphere", "one objective"),
        ("pymoo:nothing", "pymoo cannot build"),
    ],
)
def test_what_cannot_run_is_refused(own, name, message):
    own.write("code/study.yaml", f"algorithm: nsga2\nproblem: {name}")
    assert re.search(f"study.yaml:2: .*{message}", own.refuse("run", "code/study.yaml"))


@pytest.mark.parametrize("name", ["wfg1", "wfg4", "zdt3", "dtlz2", "kursawe"])
def test_a_pymoo_problem_runs(project, name):
    project.write("study.yaml", f"algorithms: [nsga2, moead]\nproblem: pymoo:{name}{SMALL}")
    assert "the problem's own" in project.call("run", "study.yaml", "--jobs", 1).stdout
    assert gridbench.load("study.yaml")["igd"].between(0.01, 5).all()


def test_without_pymoo(monkeypatch):
    monkeypatch.setitem(sys.modules, "pymoo.problems", None)
    with pytest.raises(gridbench.GridbenchError, match="pip install pymoo"):
        gridbench.get_problem("pymoo:wfg4")
