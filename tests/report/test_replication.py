"""Verdicts and claims, and the committed results that they rest on."""

import io
import re
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest
import yaml

from gridbench.report.replication.claims import examine
from gridbench.report.replication.papers import papers, published_cells
from gridbench.report.replication.verdicts import compare, judge
from gridbench.report.statistics import Summary
from gridbench.spec.configs import shipped_configs
from gridbench.spec.data import MissingDataError
from gridbench.spec.plan import make_plan
from gridbench.storage.loading import open_results, open_single

RESULTS = Path(__file__).parents[2] / "results"
NO_RESULTS = {
    *("dgg_reading_archive", "dgg_reading_budget", "gridcd_reading"),
    *("grea_reading", "grea_reading_motsp"),
}
NEED_THE_DATA = {"data", "tables", "figures"}


@pytest.fixture(scope="module")
def comparisons():
    return [one for results in open_results([RESULTS]) for one in compare(results)]


@pytest.mark.parametrize(
    ("center", "spread", "metric", "statistic", "verdict"),
    [
        (1.099, 0, "igd", "mean_std", "agrees"),
        (1.101, 0, "igd", "mean_std", "worse"),
        (0.899, 0, "igd", "mean_std", "better"),
        (1.101, 0, "psp", "mean_std", "better"),
        (0.981, 0, "hv", "mean_std", "agrees"),
        (0.979, 0, "hv", "mean_std", "worse"),
        # Three standard errors of the difference are 3 sqrt(2 / 50) = 0.6, or 0.558 for medians.
        (1.59, 1, "igd", "mean_std", "agrees"),
        (1.61, 1, "igd", "mean_std", "worse"),
        (1.55, 1, "igd", "median_iqr", "agrees"),
        (1.57, 1, "igd", "median_iqr", "worse"),
    ],
)
def test_the_rule(center, spread, metric, statistic, verdict):
    assert judge(Summary(1, spread, 50), Summary(center, spread, 50), metric, statistic) == verdict


@pytest.mark.parametrize(
    ("as_run", "covered", "cells"),
    [(False, list(papers()), 964 + 36), (True, ["dgg", "grea", "hemoagd"], 664)],
)
def test_each_cell_has_one_verdict_from_all_its_runs(comparisons, as_run, covered, cells):
    own = [one for one in comparisons if one.as_run == as_run]
    assert len({id(one.cell) for one in own}) == len(own) == cells
    assert sum(len(published_cells(paper)) for paper in covered) == cells
    for one in own:
        cell = one.cell
        assert one.measured.runs == {"gridcd": 31, "adapmode": 50}.get(cell["paper"], 30)
        assert not one.departs
        lost = cell["paper"] == "grrmopso" or cell["metric"] == "dm"
        assert (one.verdict == "not_comparable") == (
            lost or cell["status"] in ("suspect", "unreadable")
        )


def test_claims_count_in_the_papers_own_tables_as_known(comparisons):
    stated = [one for one in comparisons if not one.as_run]
    found = {
        claim.text: examine(claim, [c for c in stated if c.cell["paper"] == paper])[:2]
        for paper in papers()
        for claim in papers()[paper].claims
    }
    assert found["pesa2-dgg beats pesa2 by HV"] == (14, 13)
    assert found["grea is best in Tables III to VI"] == (52, 36)
    assert found["hype is worst on MOTSP"] == (10, 10)
    assert found["nsga2-gr-cddec beats nsga2-cddec by IGDx"] == (10, 9)


@pytest.mark.parametrize(
    "departure", ["evaluations: 10000", "population: 50", "parameters: {archive: 200}"]
)
def test_another_budget_or_population_is_no_replication(project, departure):
    project.write(
        "study.yaml", f"published: dgg\nalgorithm: pesa2\nproblem: UF1\nseeds: 2\n{departure}"
    )
    project.call("run", "study.yaml", "--jobs", 1)
    assert pd.read_csv("results/study/compare.csv")["verdict"].tolist() == ["not_comparable"] * 2
    assert "where the paper has" in project.call("compare").stdout


def test_a_reading_is_counted_apart(project):
    project.write(
        "study.yaml",
        "published: {paper: dgg, reading: true}\n"
        "algorithm: moead\nproblem: DTLZ2\nseeds: 2\nevaluations: 40000",
    )
    project.call("run", "study.yaml", "--jobs", 1)
    assert "study,moead,2,2,0,0" in project.call("compare", "--format", "csv").stdout
    assert not (project / "results/study/compare.csv").exists()


ROW = "algorithms: [nsga2, moead]\nproblem: DTLZ2\nseeds: 3\nindicators: [igd, hv_normalized]\n"
SHORT = """
published: {paper: dgg, as_run: true}
algorithm: nsga2
problems: [DTLZ2, UF1]
seeds: 3
evaluations: 10000
"""


@pytest.fixture
def both_sides(project):
    project.write("stated.yaml", f"published: dgg\n{ROW}")
    project.write("short.yaml", SHORT)
    project.call("run", "stated.yaml", "short.yaml", "--jobs", 1)
    return project


def test_verdicts_as_run_stand_beside_those_as_stated(both_sides):
    stated, short = (pd.read_csv(f"results/{name}/compare.csv") for name in ("stated", "short"))
    assert list(short) == list(stated)
    assert "not_comparable" not in set(short["verdict"])

    both = pd.read_csv(io.StringIO(both_sides.call("compare", "--format", "csv").stdout))
    assert list(both)[: stated.shape[1]] == list(stated)
    assert both["measured_center"].dropna().tolist() == stated["measured_center"].tolist()
    assert sorted(both["as_run_measured_center"].dropna()) == sorted(short["measured_center"])
    assert len(both) == 6
    assert len(both.dropna(subset=["verdict", "as_run_verdict"])) == 2

    totals = both_sides.call("compare", "--format", "csv", "--summary").stdout.splitlines()
    total = dict(zip(totals[1].split(","), totals[3].split(","), strict=True))
    assert (total["paper"], total["cells"], total["as_run_cells"]) == ("total", "4", "4")

    both_sides.call("report")
    assert "as run verdict" in both_sides.read("results/report.html")


def test_a_method_with_no_grid_is_counted_apart(project):
    project.write("short.yaml", SHORT)
    project.write(
        "de.yaml", "published: adapmode\nalgorithm: gde3\nproblem: ZDT1\nseeds: 2\nindicator: hv"
    )
    project.call("run", "short.yaml", "de.yaml", "--jobs", 1)
    lines = project.call("compare", "--format", "csv", "--summary").stdout.splitlines()
    cells = [line.replace(",,", ",").split(",")[1] for line in lines if line.startswith("total")]
    assert cells == ["4", "4", "1", "1"]


def test_orders_are_printed_in_words_and_exported_as_tau(both_sides):
    printed = both_sides.call("compare", "--summary", "--format", "markdown").stdout
    assert "pairs in order" in printed and "100%" in printed
    assert not re.search(r"\b(tau|says|shows|n/c)\b", printed)
    exported = both_sides.call("compare", "--summary", "--format", "csv").stdout
    assert "paper,table,rows,mean tau,same best," in exported


def test_a_shortened_run_has_no_verdict_as_run(project):
    project.write("short.yaml", SHORT)
    project.call("run", "short.yaml", "--jobs", 1, "--smoke")
    assert set(pd.read_csv("results/scratch/short/compare.csv")["verdict"]) == {"not_comparable"}


def test_many_studies_give_a_summary_and_the_way_to_more(both_sides, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    summary = both_sides.call("compare").stdout
    assert "DTLZ2" not in summary
    assert "gridbench compare results/short" in summary
    cells = both_sides.call("compare", "results/stated", "results/short").stdout
    assert "DTLZ2" in cells and "NSGA-II" in cells and "nsga2" not in cells
    assert max(map(len, (summary + cells).splitlines())) <= 80


@pytest.mark.parametrize("name", [name for name in shipped_configs() if name not in NO_RESULTS])
def test_committed_results_are_those_of_todays_config_and_revisions(name, monkeypatch):
    monkeypatch.chdir(RESULTS.parent)
    results, config = open_single(RESULTS / name), shipped_configs()[name]
    manifest = results.manifest
    assert len(results.runs) == len(manifest.setups) * len(manifest.seeds)
    stored = manifest.setups
    try:
        plan = make_plan(config)
    except MissingDataError:  # Fronts are no part of a run's key. Cost matrices are.
        spec = yaml.safe_load(config.read_text("utf-8"))
        own = [entry for entry in spec["problems"] if "costs" not in entry]
        spec["problems"] = [{k: v for k, v in entry.items() if k != "front"} for entry in own]
        plan = make_plan(config, mapping={k: spec[k] for k in spec.keys() - NEED_THE_DATA})
        stored = [one for one in stored if manifest.problems[one.problem].name != "MOTSP"]
    with_winners = [
        replace(one, recipe=one.recipe.with_settings(record.parameters)) if one.tuned else one
        for one, record in zip(plan.setups, stored, strict=True)
    ]
    plan = replace(plan, setups=with_winners)
    assert [setup.key for setup in stored] == [plan.keys[setup] for setup in plan.setups]
    assert manifest.seeds == plan.seeds
