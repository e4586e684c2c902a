"""`gridbench plot` and `gridbench report`."""

import re
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

import gridbench
from gridbench.report.figures.gallery import Gallery
from gridbench.storage.loading import open_one

SPEC = """
    algorithms: [{name: grea, div: [4, 8]}, {name: nsga2, label: ../$\\bad$}]
    problems: [MMF1, {name: DTLZ2, objectives: [3, 5]}]
    evaluations: 300
    seeds: 3
    trajectory: 100
    indicators: [igd]
"""


@pytest.fixture
def study(project):
    project.write("study.yaml", SPEC)
    project.call("run", "study.yaml", "--jobs", 1)
    return project


def first_panel(kind):
    figure = Figure()
    next(Gallery(open_one("study.yaml")).drawings([kind])).draw(figure)
    return figure.axes[0]


def test_every_kind_is_written(study):
    files = [Path(line) for line in study.call("plot").stdout.split()]
    assert {file.stem for file in files} == {
        *("front_MMF1_M2", "front_DTLZ2_M3", "front_DTLZ2_M5", "decision_MMF1_M2", "grid_MMF1_M2"),
        *("box_igd", "trajectory_igd", "sweep_div_igd"),
    }
    assert all(file.read_bytes().startswith(b"\x89PNG") for file in files)
    for form, start in (("pdf", b"%PDF"), ("svg", b"<?xml")):
        file = study.call("plot", "--format", form, "--kind", "front", "--only", "mmf1").stdout
        assert Path(file.strip()).read_bytes().startswith(start)


def test_the_figures_show_the_runs(study):
    runs = gridbench.load("study.yaml").query("problem == 'MMF1' and algorithm == 'grea'")
    means = runs.groupby("setting")["igd"].mean().tolist()
    seed = runs.query("setting == 'div=4'").sort_values("igd")["seed"].iloc[1]
    median_run = gridbench.minimize("MMF1", "grea", 300, seed, div=4)
    assert np.array_equal(first_panel("front").collections[-1].get_offsets(), median_run.f)
    assert np.array_equal(first_panel("decision").collections[-1].get_offsets(), median_run.x)
    assert first_panel("sweep").lines[0].get_xydata() == pytest.approx(
        np.transpose([[4, 8], means])
    )
    assert first_panel("trajectory").lines[0].get_xydata()[-1] == pytest.approx([300, means[0]])
    cells = [patch.get_bbox() for patch in first_panel("grid").patches]
    assert all(any(cell.contains(*point) for cell in cells) for point in median_run.f)


def test_without_stored_fronts_it_says_how_to_get_them(study):
    (study / "results/study/runs.sqlite").unlink()
    result = study.call("plot", "--only", "MMF1")
    assert "box_igd" in result.stdout
    assert "gridbench run study" in result.stderr
    assert "gridbench run study" in study.refuse("export", "study.yaml")


def test_the_report_stands_alone(study):
    page = study.read(study.call("report").stdout.strip())
    assert page.count("<img") == 5
    assert "<table>" in page
    assert all(
        link.startswith(("#", "data:")) for link in re.findall(r'(?:src|href)="(.{5})', page)
    )
