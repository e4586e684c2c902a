"""Verdicts and claims, and the committed results that they rest on."""

from pathlib import Path

import pandas as pd
import pytest

from gridbench.report.replication.claims import examine
from gridbench.report.replication.papers import papers, published_cells
from gridbench.report.replication.verdicts import compare, judge
from gridbench.report.statistics import Summary
from gridbench.spec.configs import shipped_configs
from gridbench.spec.plan import make_plan
from gridbench.storage.loading import open_experiments, open_one

RESULTS = Path(__file__).parents[2] / "results"


@pytest.fixture(scope="module")
def comparisons():
    return [one for experiment in open_experiments([RESULTS]) for one in compare(experiment)]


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


def test_each_of_the_964_cells_has_one_verdict_from_all_its_runs(comparisons):
    assert len({id(one.cell) for one in comparisons}) == len(comparisons) == 964
    assert sum(len(published_cells(paper)) for paper in papers()) == 964
    for one in comparisons:
        cell = one.cell
        assert one.measured.runs == (31 if cell["paper"] == "gridcd" else 30)
        assert not one.departs
        lost = cell["paper"] == "grrmopso" or cell["metric"] == "dm"
        assert (one.verdict == "not_comparable") == (
            lost or cell["status"] in ("suspect", "unreadable")
        )


def test_claims_count_in_the_papers_own_tables_as_known(comparisons):
    found = {
        claim.text: examine(claim, [c for c in comparisons if c.cell["paper"] == paper])[:2]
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


@pytest.mark.parametrize("name", shipped_configs())
def test_committed_results_are_those_of_todays_config_and_revisions(name):
    plan, experiment = make_plan(shipped_configs()[name]), open_one(RESULTS / name)
    assert [cell.key for cell in experiment.manifest.setups] == list(map(plan.key, plan.setups))
    assert len(experiment.runs) == len(plan.setups) * len(plan.seeds)
