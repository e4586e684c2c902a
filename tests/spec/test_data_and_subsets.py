"""Data from outside a spec, and problems that take only some of its algorithms or indicators."""

import hashlib

import pytest

import gridbench

FRONT = "0 1\n0.25 0.5\n1 0\n"
NEEDS_DATA = f"""
algorithm: nsga2
problem: {{name: ZDT1, front: {{2: two.txt, 3: three.txt}}}}
evaluations: 200
seeds: 2
indicators: igd
data:
  folder: theirs
  get: fetch them
  sha256: {{two.txt: {hashlib.sha256(FRONT.encode()).hexdigest()}}}
"""
SUBSETS = """
algorithms: [nsga2, grea]
problems:
  - {name: ZDT1, evaluations: 200, algorithms: nsga2, indicators: igd}
  - {name: ZDT1, evaluations: 300, algorithms: [GrEA], indicators: igd}
  - {name: MOTSP, evaluations: 200, indicators: hv}
seeds: 2
indicators: [igd, hv]
"""


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_data_are_read_from_their_folder(project, line_end):
    project.write("study.yaml", NEEDS_DATA)
    (project / "theirs").mkdir()
    (project / "theirs/two.txt").write_bytes(FRONT.replace("\n", line_end).encode())
    study = gridbench.run_study("study.yaml", jobs=1)
    f = study.fronts().query("seed == 1")[["f1", "f2"]].to_numpy()
    expected = gridbench.indicators.igd(
        f[gridbench.operators.nondominated(f)], [[0, 1], [0.25, 0.5], [1, 0]]
    )
    assert study.scores["igd"][0] == expected

    (project / "theirs").rename(project / "elsewhere")
    assert "ZDT1" in project.call("table", "study.yaml").stdout


def test_absent_data_stop_a_run_but_not_a_smoke_run_or_other_specs(project):
    project.write("study.yaml", NEEDS_DATA)
    project.write("other.yaml", "algorithm: nsga2\nproblem: ZDT1\nevaluations: 200\nseeds: 1")
    with pytest.raises(gridbench.GridbenchError, match=r"(?s)needs data in theirs.*fetch them"):
        gridbench.run_study("study.yaml", smoke=True)
    assert "skipped: study needs" in project.call("run", "study.yaml", "--smoke").stderr
    assert "1 made now" in project.call("run", "study.yaml", "other.yaml", "--jobs", 1).stderr


@pytest.mark.parametrize(("name", "cause"), [("two.txt", "SHA-256"), ("2.txt", "cannot read")])
def test_other_data_are_refused(project, name, cause):
    project.write("study.yaml", NEEDS_DATA)
    (project / "theirs").mkdir()
    (project / "theirs" / name).write_text(FRONT + "0.5 0.3\n")
    with pytest.raises(gridbench.GridbenchError, match=cause):
        gridbench.run_study("study.yaml")


def test_a_problem_takes_only_the_algorithms_and_indicators_that_it_lists(project):
    project.write("study.yaml", SUBSETS)
    scores = gridbench.run_study("study.yaml", jobs=1).scores
    zdt, tours = scores.query("problem == 'ZDT1'"), scores.query("problem == 'MOTSP'")
    assert set(zip(zdt["algorithm"], zdt["evaluations"], strict=True)) == {
        ("nsga2", 200),
        ("grea", 300),
    }
    assert zdt["igd"].notna().all() and zdt["hv"].isna().all()
    assert len(tours) == 4 and tours["hv"].notna().all() and tours["igd"].isna().all()
    project.call("report", "results/study")


@pytest.mark.parametrize("force", [False, True])
def test_the_same_runs_can_be_scored_against_two_fronts(project, force):
    project.write("two.txt", FRONT)
    problems = ["ZDT1", {"name": "ZDT1", "label": "Coarse", "front": "two.txt"}]
    spec = {"algorithm": "nsga2", "problems": problems, "evaluations": 200, "seeds": 2}
    for _ in range(2):
        scores = gridbench.run_study(spec, jobs=1, force=force).scores
        assert scores["igd"].nunique() == 4


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("[GrEA]", "[gera]", r"study.yaml:4: .*'grea'"),
        ("indicators: hv", "indicators: gd", r"study.yaml:5: .*gd"),
        ("indicators: hv", "algorithms: nsga2", "igd needs a reference front"),
        ("[nsga2, grea]", "[nsga2, grea, ibea]", None),
    ],
)
def test_a_wrong_subset_is_refused(project, old, new, cause):
    spec = SUBSETS.replace(old, new)
    if cause is None:
        spec, cause = spec.replace("hv}", "hv, algorithms: grea}"), "no problem has ibea"
    project.write("study.yaml", spec)
    with pytest.raises(gridbench.GridbenchError, match=cause):
        gridbench.run_study("study.yaml")


def test_a_problem_gives_an_indicator_options_of_its_own(project):
    spec = "algorithm: nsga2\nseeds: 1\nevaluations: 100\nindicators: {name: hv, reference: 9}\n"
    own = "problems: [ZDT1, {name: ZDT2, indicators: {name: hv, reference: %d}}]"
    project.write("s.yaml", spec + own % 20)
    study = gridbench.run_study("s.yaml")
    for problem, point in (("ZDT1", 9), ("ZDT2", 20)):
        f = study.fronts(only=problem)[["f1", "f2"]]
        score = study.scores.set_index("problem").loc[problem, "hv"]
        assert score == pytest.approx(gridbench.indicators.hv(f, [point, point]))
    project.write("s.yaml", spec + own % 30)
    assert "indicators have changed" in project.call("table", "s.yaml").stderr
    other = gridbench.run_study("s.yaml", name="other")
    assert "different options" in project.refuse("table", study.folder, other.folder, "--merge")
