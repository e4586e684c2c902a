"""Points, scores and cost matrices share their formats, and one rule for names."""

import sys

import numpy as np
import pytest

import gridbench
from gridbench.errors import InputError
from gridbench.readers.matrix import read_matrices
from gridbench.readers.points import read_front, read_points

HV = ("--indicator", "hv", "--option", "reference=1,1")
COSTS = [[0, 12.5, 3.25], [12.5, 0, 8.25], [3.25, 8.25, 0]]


def scores(result):
    return [float(line.split(",")[-1]) for line in result.stdout.splitlines()[1:]]


def workbook(path, **sheets):
    book = pytest.importorskip("openpyxl").Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)


@pytest.mark.parametrize(
    "header", ["sag [mm],total mass", "SAG [MM],Total_Mass", "Sag (mm),TotalMass"]
)
def test_columns_match_across_files_however_they_are_spelled(project, header):
    project.write("plain.txt", "1 9\n2 5")
    project.write("a.csv", "total mass,sag [mm]\n1,9\n2,5")
    project.write("b.csv", f"{header}\n9,1\n5,2")
    result = project.call(
        "score", "plain.txt", "a.csv", "b.csv", "--front=b.csv", "--indicator=igd"
    )
    assert (scores(result), result.stderr) == ([0, 0, 0], "")


@pytest.mark.parametrize("header", ["mass,price", "cost,mass (g)", "cost,-mass"])
def test_columns_that_are_named_otherwise_get_a_warning(project, header):
    project.write("a.csv", "cost,mass\n1,9\n2,5")
    project.write("b.csv", f"{header}\n9,1\n5,2")
    for files in (["a.csv", "b.csv", "--front=pooled"], ["a.csv", "--front=b.csv"]):
        assert (
            "in that order, to be cost, mass"
            in project.call("score", *files, "--indicator=igd").stderr
        )


def test_a_comment_can_hold_the_names_that_another_file_has(project):
    project.write("a.csv", "cost,mass\n1,9\n2,5")
    project.write("b.txt", "# Mass Cost\n9 1\n5 2")
    assert scores(project.call("score", "a.csv", "b.txt", "--front=a.csv", "--indicator=igd")) == [
        0,
        0,
    ]


def test_a_column_in_another_unit_gets_a_warning(project):
    project.write("a.csv", "cost,CO2 (kg)\n1,9\n2,5")
    project.write("b.csv", "CO2 (t),cost\n9,1\n5,2")
    result = project.call("score", "a.csv", "--front=b.csv", "--indicator=igd")
    assert (scores(result), "to be cost, CO2 (kg)" in result.stderr) == ([0], True)


def test_a_problems_own_names_choose_the_columns(project):
    path = project.write("a.csv", "Height,sag,width,Mass\n1,2,3,4\n5,6,7,8")
    assert read_front(path, 2, ["mass", "sag"]).tolist() == [[4, 2], [8, 6]]
    assert read_points(path, 2, "variables", ["width", "height"]).values[0].tolist() == [3, 1]


@pytest.mark.parametrize(
    ("ours", "theirs"), [("DTLZ2", "-DTLZ2"), ("F11", "F1-1"), ("P", "P^-1"), ("P", "P*")]
)
def test_another_problem_gets_another_row(project, ours, theirs):
    project.write("a.csv", f"algorithm,problem,run,igd\nA,{ours},1,0.1")
    project.write("b.csv", f"algorithm,problem,run,igd\nB,{theirs},1,5.1")
    lines = project.call("table", "a.csv", "b.csv").stdout.splitlines()
    assert any("5.1000" in line and "1.0000" not in line for line in lines)


def test_a_negated_indicator_is_not_the_indicator(project):
    project.write("a.csv", "algorithm,problem,run,-HV\nGood,P,1,-5.1")
    assert list(gridbench.load("a.csv"))[-1] == "-HV"


def test_a_column_m_counts_objectives_only_if_it_can(project):
    def read(header, row):
        return gridbench.load(project.write("a.csv", f"{header}\n{row}")).iloc[0].to_dict()

    run = read("algorithm,problem,run,m,igd", "Mine,ZDT1,1,0.25,0.01")
    assert (run["objectives"], run["m"], run["igd"]) == (0, 0.25, 0.01)
    assert read("algorithm,problem,run,M,igd", "Mine,DTLZ2,1,5,0.01")["objectives"] == 5
    assert read("algorithm,problem,run,m,igd", "Mine,DTLZ2,1,fast,0.01")["objectives"] == 0
    run = read("Method,Problem,Run #,n_obj,m,igd", "Mine,DTLZ2,7,3,20,0.01")
    assert (run["algorithm"], run["seed"], run["objectives"], run["m"]) == ("Mine", 7, 3, 20)
    with pytest.raises(InputError, match="Run is 'first', which is not a whole number"):
        read("algorithm,problem,Run,igd", "Mine,DTLZ2,first,0.01")


@pytest.mark.parametrize(
    "text",
    [
        "0;12,5;3,25\n12,5;0;8,25\n3,25;8,25;0",
        '"0","12.5","3.25"\n"12.5","0","8.25"\n"3.25","8.25","0"',
        "0,12.5,3.25\n12.5,0,8.25\n3.25,8.25,0\n,,",
        "Distances in km\n\ninf 12.5 3.25\n12.5 inf 8.25\n3.25 8.25 inf",
        ",12.5,3.25\n12.5,,8.25\n3.25,8.25,",
        "-,12.5,3.25\n12.5,-,8.25\n3.25,8.25,-",
        ",Ulm,Rome,Oslo\nUlm,0,12.5,3.25\nRome,12.5,0,8.25\nOslo,3.25,8.25,0",
        ",0,1,2\n0,0,12.5,3.25\n1,12.5,0,8.25\n2,3.25,8.25,0",
        "0,1,2\n0,12.5,3.25\n12.5,0,8.25\n3.25,8.25,0",
        "city,1,2,3\n1,0,12.5,3.25\n2,12.5,0,8.25\n3,3.25,8.25,0",
        "Oslo,Ulm,Rome,city\n3.25,0,12.5,Ulm\n8.25,12.5,0,Rome\n0,3.25,8.25,Oslo",
        "n/a,12.5,3.25\n12.5,0,8.25\n3.25,8.25,0",
        "\uff10,\uff11\uff12\uff0e\uff15,3.25\n12.5,0,8.25\n3.25,8.25,0",
    ],
)
@pytest.mark.filterwarnings("error")
def test_cost_matrices_as_people_save_them(project, text):
    project.write("roads/a.csv", text)
    project.write("roads/b.csv", "0,1,2\n1.0,0.0,4.0\n2.0,4.0,0.0")
    problem = gridbench.get_problem("MOTSP", costs="roads")
    assert problem.evaluate([[0, 1, 2]]).tolist() == [[24, 7]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0,1,2,3\n1,0,4,5\n2,4,0,6", "square table, but has 3 rows of 4"),
        ("0,1,3\n1,0,far\n3,4,0", "a.csv:2: 'far' is not a finite number"),
    ],
)
def test_a_bad_cost_matrix_gets_its_cause(project, text, message):
    for name in ("a", "b"):
        project.write(f"roads/{name}.csv", text)
    with pytest.raises(InputError, match=message):
        gridbench.get_problem("MOTSP", costs="roads")


def test_cities_are_matched_by_name_and_a_guess_is_announced(project):
    first = project.write("a.csv", ",A,B,C\nA,0,1,2\nB,3,0,4\nC,5,6,0")
    other = project.write("b.csv", ",C,A,B\nC,0,5,6\nA,2,0,1\nB,4,3,0")
    with pytest.warns(UserWarning, match="read as the cities' numbers"):
        numbered = read_matrices([project.write("c.csv", ",7,9,12\n7,0,1,2\n9,3,0,4\n12,5,6,0")])
    for matrix in (*read_matrices([first, other]), *numbered):
        assert matrix.tolist() == [[0, 1, 2], [3, 0, 4], [5, 6, 0]]
    with pytest.warns(UserWarning, match="'3.000' is read with a decimal point"):
        read_matrices([project.write("d.csv", "0;12;3.000\n12;0;8\n3.000;8;0")])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("f1,f2,note\nn/a,0.9,ok\n0.5,0.5,ok", "a.csv:2: 'n/a' is not a finite number"),
        ("mass,cost,CV\n0.1,9 kg,0\n0.5,5 kg,0", "of which 1 could be objectives"),
    ],
)
def test_a_bad_value_drops_no_row_and_no_column(project, text, message):
    assert message in project.refuse("score", project.write("a.csv", text), *HV)


def test_workbooks_hold_points_scores_and_costs(project):
    points = [["Final front"], [], [None, "f1", "f2"], [None, "0,1", "0,9"], [None, "0,5", "0,5"]]
    workbook("text.xlsx", About=[["Made by me"]], Front=points)
    workbook("two.xlsx", A=[[0.1, 0.9], [0.5, 0.5], [0.9, 0.1]], B=[[0, 0]])
    result = project.call("score", "text.xlsx", "two.xlsx", *HV)
    assert scores(result) == pytest.approx([0.29, 0.33])
    assert "only the sheet 'A' is read, and not 'B'" in result.stderr
    runs = [["algorithm", "problem", "run", "igd", "feasible"], ["A; new", "P", 1, 0.1 + 0.2, True]]
    workbook("runs.xlsx", Runs=runs)
    run = gridbench.load("runs.xlsx").iloc[0]
    assert (run["algorithm"], run["igd"], run["feasible"]) == ("A; new", pytest.approx(0.3), True)
    (project / "roads").mkdir()
    workbook("roads/a.xlsx", Costs=COSTS)
    np.savetxt("roads/b.txt", np.ones((3, 3)))
    assert gridbench.get_problem("MOTSP", costs="roads").evaluate([[0, 1, 2]]).tolist() == [[24, 3]]


def test_a_workbook_that_cannot_be_read_says_why(project, monkeypatch):
    workbook("formula.xlsx", A=[[0.1, 0.9], [0.5, "=1-A2"]])
    assert "formula in B2 has no stored value" in project.refuse("score", "formula.xlsx", *HV)
    (project / "old.xls").write_bytes(b"\xd0\xcf\x11\xe0" + bytes(100))
    assert "Save it as .xlsx or CSV" in project.refuse("table", "old.xls")
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    assert "extra `excel`" in project.refuse("table", "formula.xlsx")


def test_platemos_summary_is_recognised(project):
    rows = [["Problem", "M", "D", "NSGAII"], ["DTLZ2", "3", "12", "6.9000e-2 (2.10e-3) -"]]
    workbook("summary.xlsx", IGD=rows)
    project.write("summary.csv", "\n".join(map(",".join, rows)))
    for name in ("summary.xlsx", "summary.csv"):
        assert "lacks the single runs" in project.refuse("table", name)


@pytest.mark.filterwarnings("ignore")
def test_a_matlab_file_is_told_by_its_version_field(project):
    pytest.importorskip("matio").save_to_mat("a.mat", {"F": np.full((2, 2), 0.5)}, version="v7.3")
    assert scores(project.call("score", "a.mat", *HV)) == [0.25]
