"""Tables as people meet them: in a terminal, in a notebook, and by an edited spec."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from gridbench.algorithms.registry import ALGORITHMS, find_algorithm
from gridbench.report.derived import tables_of
from gridbench.report.printed_names import algorithm_name
from gridbench.report.tables.model import plain_table
from gridbench.storage.loading import open_single

RESULTS = Path(__file__).parents[2] / "results"
SCORE = r"\d\.\d+E[+-]\d+ ?\(\d\.\d+E[+-]\d+\)"
SPEC = """
algorithms: [nsga2, moead]
problem: ZDT1
indicators: [igd]
population: 10
evaluations: 50
seeds: 3
"""


@pytest.fixture(autouse=True)
def eighty_columns(monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")


@pytest.mark.parametrize("name", ["dgg_uf", "grea_fig6", "grea_table6", "hemoagd_mop"])
def test_text_fits_any_width_and_loses_no_score(name):
    for table in tables_of(open_single(RESULTS / name)):
        scores = sorted(re.findall(SCORE, table.render("csv")))
        for width in (50, 80, 132):
            text = table.render("text", width)
            assert max(map(len, text.splitlines())) <= width
            assert sorted(re.findall(SCORE, text)) == scores != []


def test_a_turned_sweep_keeps_each_score_in_its_place():
    (table,) = tables_of(open_single(RESULTS / "grea_fig6"))
    lines = [line for line in table.render("text").splitlines() if line.startswith("div=9 ")]
    assert re.findall(SCORE, " ".join(lines)) == list(table.frame["div=9"])


def test_prose_wraps_rather_than_splits():
    table = plain_table("t", "T", ["name", "claim", "n"], [["a", "many words " * 20, "7"]])
    lines = table.render("text").splitlines()
    assert max(map(len, lines)) <= 80
    assert sum(line.startswith("name") for line in lines) == 1


def test_people_get_names_and_programs_ids():
    table = tables_of(open_single(RESULTS / "dgg_uf"))[2]
    assert list(table.frame) == ["nsga2", "moead", "ibea", "nsls", "pesa2-dgg"]
    assert table.render("csv").startswith("problem,nsga2,moead,ibea,nsls,pesa2-dgg,best\n")
    assert table.frame.loc["UF1", "nsga2"] in table.render("csv")
    for text in (*map(table.render, ["text", "markdown", "latex"]), table._repr_html_()):
        assert all(name in text for name in ("NSGA-II", "MOEA/D", "IGD"))
        assert not re.search("nsga2|moead|igd", text)


@pytest.mark.parametrize("name", ALGORITHMS)
def test_outside_scores_get_the_name_that_the_class_prints(name):
    assert algorithm_name(name) == find_algorithm(name)[1].printed_name() != name


def test_many_studies_get_a_summary_but_csv_stays_whole(project):
    for name in ("dgg_uf", "grea_table5"):
        shutil.copytree(RESULTS / name, project / "results" / name)
    shutil.rmtree(project / "results/dgg_uf/tables")
    summary = project.call("table").stdout
    assert not re.search(SCORE, summary)
    assert f"gridbench table {Path('results/dgg_uf')}" in summary
    assert (project / "results/dgg_uf/tables/table5.csv").exists()
    each = project.call("table", "results/dgg_uf", "results/grea_table5").stdout
    whole = project.call("table", "--format", "csv").stdout
    assert sorted(re.findall(SCORE, whole)) == sorted(re.findall(SCORE, each)) != []
    assert "DTLZ5" not in project.call("table", "--indicator", "hv_normalized").stdout


def test_table_follows_an_edited_spec_and_says_when_runs_are_stale(project):
    project.write("study.yaml", SPEC)
    project.call("run", "study.yaml")
    written = project.read("results/study/tables/igd.csv")
    assert project.call("table", "study.yaml").stdout.startswith("study: IGD (lower is better)")

    project.write("study.yaml", SPEC + "statistic: median\ncontrol: MOEA/D\ntitle: New")
    styled = project.call("table", "study.yaml")
    assert styled.stdout.startswith("New: IGD (lower is better); median")
    assert "control, MOEA/D" in " ".join(styled.stdout.split())
    assert not styled.stderr
    assert project.read("results/study/tables/igd.csv") == written

    project.write("study.yaml", SPEC.replace("moead", "moead, ibea") + "control: ibea")
    stale = project.call("table", "study.yaml")
    assert "out of date" in stale.stderr
    assert "NSGA-II" in stale.stdout

    project.write("study.yaml", SPEC + "control: ibea")
    assert "study.yaml:7" in project.refuse("table", "study.yaml")


def test_files_ignore_the_terminal_and_tables_need_no_compiler(project, monkeypatch):
    project.write("study.yaml", SPEC + "control: moead")
    project.call("run", "study.yaml")
    written = project.read("results/study/tables/igd.csv")
    monkeypatch.setenv("COLUMNS", "30")
    monkeypatch.setenv("PYTHONIOENCODING", "utf-8")  # As `main` would arrange.
    code = (
        "import sys; from gridbench.cli.main import commands; "
        "commands(['table'], standalone_mode=False); sys.exit('numba' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True, capture_output=True)
    assert project.read("results/study/tables/igd.csv") == written


def test_the_list_fits_and_tells_names_constraints_and_kinds(project):
    kinds = ["algorithms", "problems", "indicators", "configs"]
    everything = "".join(project.call("list", kind).stdout for kind in kinds)
    details = [project.call("list", name).stdout for name in (*ALGORITHMS, "MOTSP", "hv", "cm")]
    assert max(map(len, "".join([everything, *details]).splitlines())) <= 80
    words = " ".join(everything.split())
    assert "nsga2 NSGA-II." in words
    assert "igd_plus IGD+; lower is better" in words
    assert "BNH 2 objectives, 2 real variables, 2 constraints" in words
    assert "binary variables" in words


def test_the_list_opens_with_a_screenful_that_names_every_algorithm(project):
    text = project.call("list").stdout
    assert len(text.splitlines()) <= 24
    assert max(map(len, text.splitlines())) <= 80
    assert {*ALGORITHMS, "WFG", "KUR", "igd_plus"} <= set(text.replace(",", " ").split())
    assert "WFG9" in project.call("list", "wfg").stdout
    assert "pymoo:age-moea2" in project.refuse("list", "age-moea2")
