"""No reader scores an infeasible solution, or a failed one, as a good one."""

import sys

import numpy as np
import pytest
from scipy.io import savemat

import gridbench
from gridbench.errors import GridbenchWarning, InputError
from gridbench.readers.points import read_front, read_points

F = np.array([[0.1, 0.9], [0.5, 0.5], [0.9, 0.1], [0.2, 0.3]])
HV = ("--indicator", "hv", "--option", "reference=1,1")
FEASIBLE, ALL = pytest.approx(0.33), pytest.approx(0.59)


def with_column(heading, cells, names="f1,f2"):
    rows = [f"{a},{b},{cell}" for (a, b), cell in zip(F, cells.split(), strict=True)]
    return "\n".join([f"{names},{heading}", *rows])


@pytest.fixture
def hv(project):
    def scored(*arguments):
        result = project.call("score", *arguments, *HV)
        (row,) = result.stdout.splitlines()[1:]
        return float(row.split(",")[1]), result.stderr

    return scored


@pytest.mark.parametrize("names", ["f1,f2", "mass,cost"])
@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        *[(name, "0 -1 0 0.5") for name in ("g1", "G_1", "g(1)", "g1 [MPa]", "Con2", "CV")],
        *[(name, "0 0 0 inf") for name in ("Constraint violation", "constraint_1", "violation")],
        ("feasible", "True true yes False"),
        ("is_feasible", "1 1.0 1 0"),
        ("Infeasible", "no no no yes"),
        ("system_attrs_constraints", '"(0,-1)" "(-1,)" [0] "(-1,0.5)"'),
    ],
)
def test_a_column_that_marks_a_violation(project, hv, names, heading, cells):
    score, said = hv(project.write("a.csv", with_column(heading, cells, names)))
    assert score == FEASIBLE
    assert f"1 of 4 solutions are left out, as they are infeasible by {heading}." in said
    assert "taken to be" not in said
    assert hv("a.csv", "--constraints", "none")[0] == ALL


@pytest.mark.parametrize(
    ("heading", "cells", "option"),
    [
        ("c1", "0 0 0 1", "c1"),
        ("h1", "0 0 0 -1", "h1=0"),
        ("h1", "0 1e-5 0 -1", "h1<=1e-4,h1>=-1e-4"),
        ("Penalty term", "0 0 0 1", "3"),
        ("stress_constraint", "150 200 10 201", "stress constraint<=200"),
        ("constraints_ok", "true true true false", "constraints_ok=true"),
        ("violation", "0 0 0 -0.5", "violation>=0"),
    ],
)
def test_a_doubtful_column_gets_a_warning_and_can_be_named(project, hv, heading, cells, option):
    score, said = hv(project.write("a.csv", with_column(heading, cells)))
    assert (score, heading in said, "pass --constraints" in said) == (ALL, True, True)
    score, said = hv("a.csv", "--constraints", option)
    assert (score, "ignored" in said) == (FEASIBLE, False)


@pytest.mark.parametrize("heading", ["g1", "CV", "feasible"])
def test_an_empty_column_of_marks_gets_a_warning(project, hv, heading):
    rows = [f"f1,f2,{heading}", *(f"{a},{b}," for a, b in F)]
    score, said = hv(project.write("a.csv", "\n".join(rows)))
    assert (score, f"{heading} holds no values" in said) == (ALL, True)
    assert heading not in hv("a.csv", "--constraints", "none")[1]


def test_a_named_constraint_is_no_objective_and_an_objective_no_constraint(project, hv):
    np.savetxt("plain.txt", np.c_[F, [0, 0, 0, -2]])
    assert "column 3 may mark infeasible" in hv("plain.txt", "--columns", "1,2")[1]
    assert hv("plain.txt", "--constraints", "3=0")[0] == FEASIBLE
    np.savetxt("cv.csv", F, delimiter=",", header="mean,CV", comments="")
    assert hv("cv.csv")[0] == hv("cv.csv", "--columns", "mean,cv")[0] == ALL


@pytest.mark.parametrize(
    ("cells", "option", "message"),
    [
        ("0 0 nan 1", "g1", "a.csv:4: g1 is 'nan', which does not tell"),
        ("0 0 0 1", "g1<3", "cannot read 'g1<3'"),
        ("0 0 0 1", "g1<=x", "cannot read 'g1<=x'"),
        ("0 0 0 1", "stress", "has no column 'stress'"),
    ],
)
def test_what_cannot_be_told_is_refused(project, cells, option, message):
    project.write("a.csv", with_column("g1", cells))
    assert message in project.refuse("score", "a.csv", *HV, "--constraints", option)


def test_arrays_of_constraints(project, hv):
    last = np.array([0, 0, 0, 3.0])
    np.savez("both.npz", F=F, CV=last, G=-np.ones((4, 1)))
    np.savez("turned.npz", F=F, G=[-np.ones(4), last])
    np.savez("unnamed.npz", front=F, feasible=last == 0)
    savemat("row.mat", {"PopObj": F, "PopCon": last})
    for name in ("both.npz", "turned.npz", "unnamed.npz", "row.mat"):
        assert hv(name)[0] == FEASIBLE
    np.savez("short.npz", F=F, G=last[1:])
    assert "G may mark infeasible solutions, but is ignored" in hv("short.npz")[1]
    np.savez("equality.npz", F=F, G=-last, H=np.c_[last * 0, -last])
    assert "H may mark infeasible solutions, but is ignored" in hv("equality.npz")[1]
    assert hv("equality.npz", "--constraints", "H=0")[0] == FEASIBLE


def test_files_of_constraints(project, hv):
    for points, violations in [("geatpy/ObjV.csv", "geatpy/CV.csv"), ("a/1_F.txt", "a/1_G.txt")]:
        np.savetxt(project.write(points, ""), F, delimiter=",")
        project.write(violations, "0\n-0.1\n0\n0.5")
        assert hv(points)[0] == FEASIBLE
    project.write("geatpy/Encoding.txt", "RI")
    assert hv("geatpy")[0] == hv("a")[0] == FEASIBLE
    np.savetxt(project.write("b/front.csv", ""), F)
    project.write("b/front_cv.csv", ",cv\n0,0\n1,0\n2,0\n3,1")
    assert "--constraints front_cv.csv" in hv("b/front.csv")[1]
    assert hv("b", "--constraints", "front_cv.csv")[0] == FEASIBLE
    project.write("a/1_G.txt", "0\n1")
    assert "so it is ignored" in hv("a")[1]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows reserves the file name CON")
def test_a_con_file_beside_a_fun_file(project, hv):
    np.savetxt("FUN.0.tsv", F)
    project.write("CON.0.tsv", "0\n0\n0\n-1")
    assert "CON.0.tsv may mark infeasible" in hv("FUN.0.tsv")[1]
    assert hv("FUN.0.tsv", "--constraints", "CON.0.tsv>=0")[0] == FEASIBLE


def test_debs_population(project, hv):
    g = np.array([0, 0.2, 0, -0.5])
    heading = (
        "The last population\nof objectives = 2, # of constraints = 1, # of real_var = 2, "
        "# of bits of bin_var = 0, constr_violation, rank, crowding_distance"
    )
    np.savetxt("final_pop.out", np.c_[F, g, F, np.minimum(g, 0), F], header=heading)
    assert hv("final_pop.out")[0] == hv("final_pop.out", "--columns", "1,2")[0] == FEASIBLE


def test_a_reference_front_loses_its_infeasible_points_but_a_start_keeps_them(project):
    np.savetxt("clean.txt", F[:3])
    for front, option in [(with_column("g1", "0 0 0 1"), []), (with_column("s", "0 0 0 1"), ["s"])]:
        project.write("front.csv", front)
        runs = ["front.csv", "--constraints", *option] if option else ["clean.txt"]
        scored = project.call("score", *runs, "--front", "front.csv", "--indicator", "igd")
        assert scored.stdout.endswith(",0.0\n")
    with pytest.warns(GridbenchWarning, match="1 of 4"):
        assert len(read_front(project.write("a.csv", with_column("CV", "0 0 0 1")), 2)) == 3
    with pytest.warns(GridbenchWarning), pytest.raises(InputError, match="no points that are feas"):
        read_front(project.write("a.csv", with_column("CV", "1 1 1 1")), 2)
    start = project.write("start.csv", with_column("g1", "0 0 0 1", "x1,x2"))
    assert len(read_points(start, 2, "variables").values) == 4


@pytest.mark.parametrize("names", ["f1,f2", "mass,cost"])
@pytest.mark.parametrize("rows", ["1,0.5,0.5\n2,,", "2,,\n2,,\n1,0.5,0.5"])
@pytest.mark.parametrize("more", [[], ["--problem", "ZDT1"], ["--columns", "2,3"]])
def test_a_run_with_only_failures_has_no_scores(project, names, rows, more):
    project.write("runs.csv", f"run,{names}\n{rows}")
    printed = project.call("score", "runs.csv", *HV, *more).stdout.splitlines()
    assert sorted(printed[1:]) == ["runs.csv,1,0.25,true", "runs.csv,2,,false"]


@pytest.mark.parametrize(
    ("columns", "of_a", "of_b"),
    [
        ("indicator,value,feasible", "igd,0.1,false", "igd,0.5,true"),
        ("igd,Is feasible", "0.1,0.0", "0.5,1.0"),
        ("igd,infeasible", "0.1,yes", "0.5,no"),
        ("igd,feasible_rate", "0.1,0", "0.5,0.8"),
    ],
)
def test_infeasible_runs_in_a_file_of_scores(project, columns, of_a, of_b):
    project.write("a.csv", f"algorithm,problem,run,{columns}\nA,P,1,{of_a}\nB,P,1,{of_b}")
    assert gridbench.load("a.csv")["feasible"].tolist() == [False, True]
    assert "infeasible" in project.call("table", "a.csv").stdout


def test_a_violation_among_scores_gets_a_warning(project):
    project.write("a.csv", "algorithm,problem,run,igd,mean CV\nA,P,1,0.1,3")
    assert "mean CV may mark infeasible runs" in project.call("table", "a.csv").stderr
    project.write("a.csv", "algorithm,problem,run,igd,infeasible\nA,P,1,0.1,3")
    with pytest.warns(GridbenchWarning, match="infeasible may mark"):
        assert gridbench.load("a.csv")["infeasible"].tolist() == [3]


def test_a_comment_names_the_columns_only_if_it_is_a_list_of_names(project, hv):
    for header in ("mass cost CV", "mass, cost, violation"):
        np.savetxt("a.txt", np.c_[F, [0, 0, 0, 1]], header=header)
        assert hv("a.txt")[0] == FEASIBLE
    np.savetxt("a.txt", F, header="feasible points")
    assert hv("a.txt")[0] == ALL
