"""Results stored by any release open, whole. The folders in data/ are never regenerated."""

import shutil
from pathlib import Path

import numpy as np
import pytest

import gridbench
from gridbench.storage.manifest import FORMAT, read_manifest


@pytest.mark.parametrize("version", range(1, FORMAT + 1))
def test_a_stored_study_opens_whole(project, version):
    folder = shutil.copytree(
        Path(__file__).parents[1] / "data" / f"format{version}", project / "old"
    )
    runs, points = gridbench.load(folder), gridbench.load_fronts(folder)
    assert len(runs) == 4
    for (_, run), (_, own) in zip(
        runs.iterrows(), points.groupby(["setting", "seed"]), strict=True
    ):
        x, f = own[["x1", "x2"]].to_numpy(), own[["f1", "f2"]].to_numpy()
        assert np.allclose(gridbench.get_problem("MMF1").evaluate(x), f)
        assert gridbench.indicators.hv(f, [2, 2]) == pytest.approx(run["hv"])
    for cell in (folder / "tables/hv.csv").read_text().splitlines()[1].split(",")[1:3]:
        assert cell in project.call("table", folder, "--format", "csv").stdout
    assert "trajectory_hv" in project.call("plot", folder, "--kind", "trajectory").stdout


def test_format_1_is_changed_by_a_run_and_never_by_reading(project):
    folder = shutil.copytree(Path(__file__).parents[1] / "data/format1", project / "results/old")
    before = {name: (folder / name).read_bytes() for name in ("runs.sqlite", "manifest.json")}
    gridbench.load_fronts(folder)
    for command in ("table", "export"):
        project.call(command, folder)
    assert before == {name: (folder / name).read_bytes() for name in before}

    project.write("old.yaml", "{algorithm: nsga2, problem: ZDT1, seeds: 1, evaluations: 100}")
    project.call("run", "old.yaml")
    project.call("export", folder, "--all")
    assert len(list(folder.glob("fronts/all/*/seed*.csv"))) == 4 + 1


def test_format_1_gains_printed_names_and_grids():
    manifest = read_manifest(Path(__file__).parents[1] / "data/format1")
    assert manifest.algorithms[0].display == "GrEA"
    assert [setup.grid.div for setup in manifest.setups] == [4, 8]


def test_format_2_keeps_constraints_signs_and_whole_numbers(project):
    data = Path(__file__).parents[1] / "data/format2_constrained"
    study = gridbench.open_study(shutil.copytree(data, project / "old"))
    points = study.fronts()
    assert (points["f2"] == points["x1"] - points["x2"]).all()
    assert (points["g1"] == 1 - points["x1"]).all()
    assert points["x1"].dtype == np.int64
    assert study.scores["feasible"].all()
    assert study.scores["discarded"].sum() > 0
    assert "higher is better" in study.tables["hv"].render()


def test_format_3_keeps_histories_and_looks(project):
    study = gridbench.open_study(shutil.copytree(Path(__file__).parents[1] / "data/format3", "old"))
    history = study.history()
    assert history["evaluation"].tolist() == [*range(1, 25)] * 4
    x, f = history[["x1", "x2"]].to_numpy(), history[["f1", "f2"]].to_numpy()
    assert (gridbench.get_problem("MMF1").evaluate(x) == f).all()
    assert "$G$" in study.tables["hv"].render("latex")
