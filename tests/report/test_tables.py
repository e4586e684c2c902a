"""Tables: their numbers, marks and formats, also of scores from elsewhere."""

import csv
import io
import itertools
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from gridbench import GridbenchError, indicators
from gridbench.names import file_name, fools_spreadsheets
from gridbench.report.statistics import Summary, friedman, rank_sum, summarise
from gridbench.report.tables.cell_format import cell_parts

RESULTS = Path(__file__).parents[2] / "results"


def write_scores(project, cells, indicator="igd"):
    text = io.StringIO()
    rows = [(a, p, run, v) for (a, p), values in cells.items() for run, v in enumerate(values, 1)]
    csv.writer(text).writerows([("algorithm", "problem", "run", indicator), *rows])
    project.write("scores.csv", text.getvalue())


def format_cell(summary, example):
    return "".join(cell_parts(summary, example))


def table(project, *options):
    text = project.call("table", "scores.csv", "--format", "csv", *options).stdout
    return {row[0]: row[1:] for row in csv.reader(io.StringIO(text))}


@pytest.mark.parametrize(
    ("example", "center", "spread"),
    [
        ("1.6746E-1(5.26E-2)", 0.16746, 0.0526),
        ("1.348E-1 (2.4E-3)", 0.1348, 0.00241),
        ("3.0772(1.11E-2)", 3.07721, 0.0111),
        ("1.72E-01 (6.77E-02)", 0.172, 0.0677),
        ("0.0000E+0(0.00E+0)", 0, 0),
    ],
)
def test_cells_as_the_papers_print_them(example, center, spread):
    assert format_cell(Summary(center, spread, 30), example) == example


def test_cells_as_matlab_prints_them():
    assert format_cell(Summary(0.0671243, 0.0088751, 31), "matlab") == "0.067124(0.008875)"
    assert format_cell(Summary(14.80731, 1.90461, 31), "matlab") == "14.8073(1.9046)"


def test_summaries():
    values = np.array([1.0, 2, 3, 4, 10])
    assert summarise(values, "mean") == pytest.approx((4, 12.5**0.5, 5))
    assert summarise(values, "median") == (3, 2, 5)
    assert summarise(values * 1e300, "mean").spread == pytest.approx(12.5**0.5 * 1e300)


@pytest.mark.parametrize("sizes", [(1, 4), (3, 3), (6, 4), (3, 12), (5, 5)])
@pytest.mark.parametrize("levels", [2, 4, 1000])
def test_small_samples_get_the_p_value_of_all_permutations(sizes, levels):
    rng = np.random.default_rng(levels)
    a, b = (rng.integers(levels, size=size).astype(float) for size in sizes)
    b[0] = np.inf
    ranks = stats.rankdata([*a, *b])
    sums = np.array([sum(chosen) for chosen in itertools.combinations(ranks, len(a))])
    seen = ranks[: len(a)].sum()
    p = min(1, 2 * min((sums <= seen).mean(), (sums >= seen).mean()))
    assert rank_sum(a, b) == (pytest.approx(p), seen < sums.mean())
    if len(set(ranks)) == len(ranks):
        assert p == pytest.approx(stats.mannwhitneyu(a, b, method="exact").pvalue)


def test_three_tied_runs_each_prove_nothing(project):
    write_scores(project, {("a", "P"): [0, 0, 0], ("b", "P"): [1, 1, 1]})
    assert table(project)["P"][1].endswith("=")
    assert "exact, by permutations" in project.call("table", "scores.csv", "--format", "csv").stdout


def test_friedman():
    ranks, p = friedman(np.array([[1, 2, 3], [1, 2, 3], [1, 3, 2], [1, 2, 3]]))
    assert (ranks.tolist(), p) == ([1, 2.25, 2.75], pytest.approx(np.exp(-6.5 / 2)))


def test_marks_tallies_ranks_and_legend(project):
    base = np.arange(10.0, 20)
    write_scores(
        project,
        {("a", "P"): base, ("b", "P"): base - 10, ("c", "P"): base + 0.5, ("d", "P"): base + 10},
    )
    found = table(project, "--control", "a", "--ranks")
    assert found["P"] == [
        "1.4500E+1(3.03E+0)",
        "4.5000E+0(3.03E+0) +",
        "1.5000E+1(3.03E+0) =",
        "2.4500E+1(3.03E+0) -",
        "b",
    ]
    assert [found[row][1:4] for row in ("wins", "ties", "losses")] == [
        list("100"),
        list("010"),
        list("001"),
    ]
    assert found["mean rank"][:4] == ["2.00", "1.00", "3.00", "4.00"]
    text = " ".join(project.call("table", "scores.csv", "--control", "a").stdout.split())
    assert re.findall(r"\d/\d/\d", text) == ["1/0/0", "0/0/1", "0/1/0"]
    assert "normal approximation" in text
    assert "rank-sum (Mann-Whitney U) test at level 0.05 against the control, a: + signif" in text


def test_holm_takes_back_a_marginal_mark(project):
    low = [1, 2, 3, 4]  # Against four higher values, p is 2 / 70.
    write_scores(project, {("a", "P"): low, ("b", "P"): [5, 6, 7, 8], ("c", "P"): [6, 7, 8, 9]})
    assert [cell[-1] for cell in table(project)["P"][1:3]] == ["-", "-"]
    assert table(project)["wins"][:3] == ["1", "0", "0"]
    assert [cell[-1] for cell in table(project, "--holm")["P"][1:3]] == ["=", "="]


@pytest.mark.parametrize(
    ("column", "options", "best"),
    [("hv", [], "b"), ("gd", [], "a"), ("profit", ["--higher", "profit"], "b")],
)
def test_the_direction(project, column, options, best):
    write_scores(project, {("a", "P"): [1, 2], ("b", "P"): [3, 4]}, column)
    assert table(project, *options)["P"][-1] == best


def test_thirty_zeros_against_thirty_zeros_is_a_tie(project):
    assert (
        indicators.hv([[2, 2]], [1, 1]) == indicators.hv_normalized([[2, 2]], [[0, 1], [1, 0]]) == 0
    )
    write_scores(project, {("a", "P"): [0] * 30, ("b", "P"): [0] * 30}, "hv")
    assert table(project)["P"] == ["0.0000E+0(0.00E+0)", "0.0000E+0(0.00E+0) =", ""]


def test_one_run_and_missing_runs_are_said(project):
    write_scores(project, {("a", "P"): [1, 2, 3], ("b", "P"): [1, "", 3], ("c", "P"): [5]})
    found = table(project, "--test", "none")["P"]
    assert found[:3] == ["2.0000E+0(1.00E+0)", "2.0000E+0(1.41E+0) (n=2)", "5.0000E+0 (n=1)"]


@pytest.mark.parametrize("name", sorted(set(indicators.__all__) - {"spacing"}))
@pytest.mark.parametrize("points", [np.empty((0, 2)), [[np.nan, 1]], [[0, 1], [np.inf, 0]]])
def test_an_empty_or_non_finite_set_is_never_scored(name, points):
    with pytest.raises(GridbenchError, match=r"empty|finite"):
        getattr(indicators, name)(points, [1, 1] if name == "hv" else [[0, 1], [1, 0]])


def test_ten_objective_hypervolume_is_near_and_labelled(project):
    points = np.random.default_rng(1).dirichlet(np.ones(10), 200) ** 0.5
    exact, rough = (indicators.hv(points[:40], [1.1] * 10, exact) for exact in (True, False))
    assert rough == pytest.approx(exact, rel=0.005)
    np.savetxt("front.txt", points)
    result = project.call(
        "score", "front.txt", "--problem", "DTLZ2", "--objectives", 10, "--indicator", "hv"
    )
    assert "approximate" in result.stderr
    assert exact < float(result.stdout.split(",")[-1]) < 1.1**10


AWKWARD = {("a_b & 50%", "../P"): [1, 2], ("<b>|$x^", "../P"): [3, 4], ("=1+1", "3/1/2"): [3, 4]}


def test_labels_stay_text(project):
    write_scores(project, AWKWARD)
    latex, markdown, plain = (
        project.call("table", "scores.csv", "--format", form).stdout
        for form in ("latex", "markdown", "csv")
    )
    assert r"a\_b \& 50\% & \textless{}b\textgreater{}\textbar{}\$x\textasciicircum{}" in latex
    assert r"| a_b &amp; 50% | &lt;b&gt;\|\$x^ |" in markdown
    cells = [cell for row in csv.reader(io.StringIO(plain)) for cell in row]
    assert {"'=1+1", "'3/1/2"} <= set(cells)
    assert not any(map(fools_spreadsheets, cells))
    assert (latex + plain).isascii()
    project.call("report", "scores.csv")
    assert "&lt;b&gt;|$x^" in project.read("report.html")
    assert "/" not in file_name("../P") != file_name("P")


def test_scores_from_elsewhere_join_an_experiment(project):
    write_scores(project, {("theirs", "uf1"): np.linspace(0.001, 0.002, 30)})
    found = table(project, RESULTS / "dgg_uf", "--indicator", "igd")
    assert found["problem"][-3:] == ["nsls", "theirs", "best"]
    assert found["UF1"][-1] == "theirs"


@pytest.mark.parametrize("name", sorted(runs.parent.name for runs in RESULTS.glob("*/runs.csv")))
def test_committed_results_remake_their_tables_byte_for_byte(project, name):
    folder = project / name
    folder.mkdir()
    for source in ("runs.csv", "manifest.json"):
        shutil.copy(RESULTS / name / source, folder)
    project.call("table", folder)
    kept = [*(RESULTS / name).glob("tables/*.csv"), *(RESULTS / name).glob("compare.csv")]
    assert len(kept) == len(list(folder.rglob("*.csv"))) - 1 > 0
    for file in kept:
        assert (folder / file.relative_to(RESULTS / name)).read_bytes() == file.read_bytes()
