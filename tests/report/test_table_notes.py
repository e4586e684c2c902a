"""What a table says of infeasible runs, short runs, and scores made elsewhere."""

import csv
import io
import warnings

import pytest

FORMS = ["text", "csv", "markdown", "latex"]
OURS = """
    algorithm: nsga2
    problem: DTLZ2
    objectives: 3
    indicators: [igd]
    population: 20
    evaluations: 200
    seeds: 2
"""
SPELLINGS = """
    algorithm,problem,run,igd
    NSGA-II,DTLZ2,1,0.10
    NSGA-II,DTLZ2,2,0.12
    nsga2 ,DTLZ2,3,0.14
    nsga2 ,dtlz2,4,0.16
    SMPSO,DTLZ2,1,0.20
    SMPSO,DTLZ2,2,0.22
    SMPSO,dtlz2,3,0.24
    SMPSO,dtlz2,4,0.26
"""


def tabulated(project, *arguments):
    """The CSV's rows by their first cell, its notes, and the warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = project.call("table", *arguments, "--format", "csv")
    rows = list(csv.reader(io.StringIO(result.stdout)))
    notes = " ".join(row[1] for row in rows if row[0] == "note")
    warned = " ".join([*result.stderr.split(), *(str(warning.message) for warning in caught)])
    return {row[0]: row[1:] for row in rows}, notes, warned


@pytest.fixture
def ours(project):
    project.write("ours.yaml", OURS)
    project.call("run", "ours.yaml")
    return "results/ours"


@pytest.mark.parametrize("form", FORMS)
def test_scores_made_elsewhere_are_noted(project, ours, form):
    project.write("theirs.csv", "algorithm,problem,run,IGD\nsame,DTLZ2,1,0.001\nsame,DTLZ2,2,0.002")
    call = project.call("table", ours, "theirs.csv", "--control", "nsga2", "--format", form)
    text = " ".join(call.stdout.split())
    assert "Scores made elsewhere: same from theirs.csv. Their formula and reference front" in text
    assert "gridbench score" in text
    assert "elsewhere" not in project.call("table", ours, "--format", form).stdout


def test_spellings_of_one_name_are_joined_and_said(project):
    project.write("scores.csv", SPELLINGS)
    rows, _, warned = tabulated(project, "scores.csv", "--test", "none")
    assert rows["problem"] == ["NSGA-II", "SMPSO", "best"]
    assert rows["DTLZ2"][0] == "1.3000E-1(2.58E-2)"
    assert "'NSGA-II' and 'nsga2' are taken as one" in warned


def test_like_names_with_the_same_runs_stay_apart(project):
    project.write("scores.csv", "algorithm,problem,run,igd\nw_15,P,1,1\nw 15,P,1,2")
    rows, _, warned = tabulated(project, "scores.csv")
    assert rows["problem"] == ["w_15", "w 15", "best"]
    assert "kept apart" in warned


@pytest.mark.parametrize("order", [1, -1])
def test_outside_runs_never_fall_into_our_cell(project, ours, order):
    project.write("scores.csv", SPELLINGS)
    alone = tabulated(project, ours)[0]["DTLZ2"][0]
    rows, notes, warned = tabulated(project, *[ours, "scores.csv"][::order], "--test", "none")
    assert rows["problem"] == ["nsga2", "NSGA-II (elsewhere)", "SMPSO", "best"]
    assert rows["DTLZ2"][:2] == [alone, "1.3000E-1(2.58E-2)"]
    assert "NSGA-II (elsewhere), SMPSO from scores.csv" in notes
    assert "gridbench ran NSGA-II too" in warned


@pytest.mark.parametrize(("problem", "is_wrong"), [("ZDT1", True), ("DTLZ2", False), ("P", False)])
def test_impossible_objectives_draw_a_warning(project, problem, is_wrong):
    project.write("five.csv", f"algorithm,problem,objectives,run,igd\nother,{problem},5,1,0.1")
    assert ("has 2 objectives" in tabulated(project, "five.csv")[2]) == is_wrong


@pytest.mark.parametrize(("indicator", "luck"), [("igd", 0.01), ("hv", 100)])
def test_infeasible_runs_come_last_and_are_never_averaged(project, indicator, luck):
    lines = [f"algorithm,problem,run,{indicator},time,feasible"]
    for run in range(8):
        lines += [
            f"steady,P,{run},{1 + run},3,true",
            f"lucky,P,{run},{luck if run < 1 else ''},2,{run < 1}",
            f"never,P,{run},{luck},1,false",
        ]
    project.write("scores.csv", "\n".join(lines))
    rows, notes, _ = tabulated(project, "scores.csv", "--indicator", indicator, "--ranks")
    lucky = f"{luck:.4E}".replace("E-0", "E-").replace("E+0", "E+")
    assert rows["P"] == ["4.5000E+0(2.45E+0)", f"{lucky} (1/8) -", "infeasible (0/8) -", "steady"]
    assert rows["mean rank"][:3] == ["1.00", "2.00", "3.00"]
    assert "k of the n runs found a feasible solution" in notes
    times = tabulated(project, "scores.csv", "--indicator", "time", "--test", "none")[0]
    assert times["P"] == ["3.0000E+0(0.00E+0)", "2.0000E+0 (1/8)", "infeasible (0/8)", "steady"]


def test_nothing_is_best_where_nothing_is_feasible(project):
    project.write("scores.csv", "algorithm,problem,run,igd,feasible\na,P,1,,false\nb,P,1,,false")
    assert tabulated(project, "scores.csv")[0]["P"] == [
        "infeasible (0/1)",
        "infeasible (0/1) =",
        "",
    ]


def test_short_runs_discards_and_real_populations_are_noted(project):
    project.write(
        "mine.py",
        """
        import gridbench

        class StopsEarly(gridbench.Algorithm):
            def search(self, run):
                for _ in range(4):
                    yield run.sample(self.population)

        @gridbench.define_problem(
            lower=[0, 0], upper=[1, 1], objectives=3, vectorized=False, failures="discard"
        )
        def flaky(x):
            return [x[0], x[1], 2 - x.sum() if x[0] < 0.8 else float("nan")]
        """,
    )
    project.write(
        "spec.yaml",
        """
        algorithms: ["mine.py:StopsEarly", moead]
        problems: [DTLZ2, "mine.py:flaky"]
        indicators: [spacing]
        population: 20
        evaluations: 300
        seeds: 2
        """,
    )
    project.call("run", "spec.yaml", "--jobs", 1)
    notes = tabulated(project, "results/spec")[1]
    runs = list(csv.DictReader(io.StringIO(project.read("results/spec/runs.csv"))))
    discarded = sum(int(run["discarded"]) for run in runs if run["algorithm"] == "moead")
    assert "StopsEarly: 2 of 2 runs stopped short, after 80 of 300 evaluations." in notes
    assert f"moead on flaky: {discarded} of 600 evaluations, over all runs, failed" in notes
    assert "moead: the population really used is 15." in notes
    assert notes.count("stopped short") == 1
