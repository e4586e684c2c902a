"""Front files and files of scores, as other tools and spreadsheets write them."""

import re
import warnings

import pytest

import gridbench
from gridbench.readers.points import read_front
from gridbench.readers.scores import read_scores

POINTS = [[0.125, 1.5], [0.75, -0.25], [1, 0]]
FRONTS = {
    "jMetal": "0.125 1.5 \n0.75 -0.25 \n1.0 0.0 \n",
    "MATLAB": "   1.2500000e-01   1.5000000e+00\r\n   7.5000000e-01  -2.5000000e-01\r\n   1   0",
    "tabs": "0.125\t1.5\n0.75\t-0.25\n1\t0",
    "commas": "0.125, 1.5\n0.75, -0.25\n1, 0\n",
    "decimal commas": "sep=;\nf1;f2\n0,125;1,5\n0,75;-0,25\n1;0\n;\n",
    "decimal commas and spaces": "0,125 1,5\n0,75 -0,25\n1 0\n",
    "title": "Run 3 of NSGA-II, final\n\ncost,weight\n0.125,1.5\n# note\n0.75,-0.25\n1,0\n",
    "pandas": ",0,1\n0,0.125,1.5\n1,0.75,-0.25\n2,1.0,0.0\n",
    "Markdown": "```csv\n0.125,1.5\n0.75,-0.25\n1,0\n```\n",
    "R": '"a" "b"\n"1" 0.125 1.5\n"2" 0.75 -0.25\n"3" 1 0\n',
    "units": "mass,cost,\n[kg],$,\n0.125,1.5,\n0.75,-0.25,\n1,0,\n",
    "padded title": "Report,\n,\n0.125,1.5\n0.75,-0.25\n1,0\n",
    "total": ",a,b\n0,0.125,1.5\n1,0.75,-0.25\n2,1,0\nTotal,1.875,1.25\n",
    "savetxt": "# x1 f2 f1\n9 1.5 0.125\n9 -0.25 0.75\n9 0 1\n",
    "with variables": "x1,f1,f2\n9,0.125,1.5\n9,0.75,-0.25\n9,1,0\n",
}


@pytest.mark.parametrize("kind", FRONTS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_front_reads_as_the_clean_file(tmp_path, kind, encoding):
    (tmp_path / "front").write_bytes(FRONTS[kind].encode(encoding))
    with warnings.catch_warnings(record=True, action="always") as said:
        assert read_front(tmp_path / "front", 2).tolist() == POINTS
    assert len(said) == (1 if kind == "total" else 0)


@pytest.mark.parametrize(
    "text", ["0,1\n0.5,0.5\n1,0\n", "0 1\n0.5 0.5\n1 0\n", "0.0,1.0\n0.5,0.5\n1.0,0.0"]
)
@pytest.mark.filterwarnings("ignore:.*0, 1 is read as a point")
def test_the_point_0_1_is_no_header(project, text):
    assert read_front(project.write("front", text), 2).tolist() == [[0, 1], [0.5, 0.5], [1, 0]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 2\n3\n", "2: 1 values, but line 1 has 2"),
        ("1 2\n\n3 four\n", "3: 'four' is not a finite number"),
        ("1 2\n3 nan\n", "2: 'nan' is not a finite number"),
        ("nan nan\n3 4\n", "1: 'nan' is not a finite number"),
        ("1,2\n#DIV/0!,4\n", "2: '#DIV/0!' is not a finite number"),
        ("1 2 3\n", "1: 3 columns, but 2 objectives are expected"),
        ("f1,f2\n", "1: the file holds no points"),
    ],
)
def test_a_bad_front_gets_file_line_and_cause(project, text, message):
    project.write("FUN.txt", text)
    assert project.refuse("score", "FUN.txt", "--problem", "ZDT1", "--indicator", "igd").startswith(
        f"FUN.txt:{message}"
    )


def test_exported_fronts_score_as_their_runs_did(project):
    project.write(
        "study.yaml",
        "algorithm: nsga2\nproblem: MMF1\nevaluations: 300\nseeds: 2\nindicators: igd, igdx",
    )
    project.call("run", "study.yaml", "--jobs", 1)
    project.call("export", "study.yaml")
    files = sorted((project / "results/study/fronts").iterdir())
    scored = project.call(
        "score", *files, "--problem", "mmf1", "--indicator", "igd", "igdx", "--algorithm", "nsga2"
    )
    project.write("scores.csv", scored.stdout)
    columns = ["problem", "algorithm", "seed", "igd", "igdx"]
    assert gridbench.load("scores.csv")[columns].equals(gridbench.load("study.yaml")[columns])


@pytest.mark.parametrize(
    "text",
    [
        "algorithm,problem,seed,igd\na,P,1,0.25\na,P,2,1.5\n",
        "My results\n\nAlgorithm;Problem;Run;IGD\na;P;1;0,25\n\na;P;2;1,5\n;;;\n",
        ',algorithm,problem,seed,igd,remark\n0,a,P,1.0,2.5E-1,ok\n1,"a",P,2.0,"1.5",\n',
        "problem\talgorithm\tigd\trun\nP\ta\t.25\t1\nP\t a \t1.5\t2",
    ],
)
def test_scores_read_as_the_clean_file(project, text):
    runs = read_scores(project.write("scores.csv", text))
    assert runs.to_numpy().tolist() == [["P", 0, "", "a", 1, 0, 0.25], ["P", 0, "", "a", 2, 0, 1.5]]


def test_a_label_has_one_spelling(project):
    text = "algorithm,problem,seed,igd\nCaf\u00e9,P,1,0.5\nCafe\u0301,\uff30,2,0.5"
    runs = read_scores(project.write("scores.csv", text))
    assert runs[["algorithm", "problem"]].to_numpy().tolist() == [["Caf\u00e9", "P"]] * 2


def test_a_run_taken_for_a_comment_is_announced(project):
    project.write("scores.csv", "algorithm,problem,seed,igd\na,P,1,0.5\n#2,P,1,0.5")
    assert "left out: line 3" in project.call("table", "scores.csv").stderr


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("a,P,1,0.1\na,P,1,0.2", "3: this run is listed twice"),
        ("a,P,1,0.1\na,P,2,oops", "3: igd is 'oops'"),
        ("a,P,1,0,5", "2: 5 values, but the header has 4"),
        ('a,P,1,"1,234"', "2: '1,234' could have a decimal comma"),
        (",P,1,0.1", "2: the algorithm is empty"),
        ("", "1: there are no runs"),
    ],
)
def test_bad_scores_get_file_line_and_cause(project, rows, message):
    project.write("scores.csv", f"algorithm,problem,seed,igd\n{rows}")
    assert re.match(f"scores.csv:{message}", project.refuse("table", "scores.csv"))


@pytest.mark.parametrize("label", ["\u7f51\u683c".encode("gbk"), "Caf\u00e9".encode() + b"\xeb"])
def test_an_unknown_encoding_is_not_guessed_at(project, label):
    (project / "scores.csv").write_bytes(b"algorithm,problem,seed,igd\n" + label + b",P,1,0.5")
    assert "scores.csv:2: the encoding is unknown" in project.refuse("table", "scores.csv")
