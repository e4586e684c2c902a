"""Damage to what a study stores is noticed, and a sound store is never called damaged."""

import sqlite3
from contextlib import closing

import pytest

import gridbench
from gridbench.storage import store

SPEC = (
    "algorithm: nsga2\nproblem: ZDT1\npopulation: 20\nevaluations: 60\nseeds: 3\ntrajectory: 20\n"
)


@pytest.fixture
def study(project):
    project.write("s.yaml", SPEC + "indicators: [igd]")
    project.call("run", "s.yaml", "--debug")
    return project


def test_a_runs_csv_that_is_cut_off_or_edited(study):
    path, text = study / "results/s/runs.csv", study.read("results/s/runs.csv")
    table = study.read("results/s/tables/igd.csv")
    path.write_bytes(text[: text.rindex(".") + 2].encode())
    assert "cut off" in study.refuse("table", "s.yaml")
    for edited in (text[: text.rindex("ZDT1")], text.replace(",60,2.", ",60,1.")):
        assert edited != text
        path.write_bytes(edited.encode())
        assert "edited or damaged" in study.call("table", "results/s").stderr
    for harmless in (text.replace("\n", "\r\n"), text.rstrip()):
        path.write_bytes(harmless.encode())
        assert study.call("table", "results/s").stderr == ""
    assert study.read("results/s/tables/igd.csv") == table


@pytest.mark.parametrize(
    "damage",
    [
        "UPDATE runs SET f = zeroblob(length(f))",
        "UPDATE runs SET x = substr(x, 9)",
        "UPDATE runs SET steps = char(0, 0)",
        "UPDATE runs SET seconds = 99",
        "UPDATE runs SET steps = '', checksum = 0",
        "UPDATE scores SET scores = '[0.5, 0.5, 0.5]'",
    ],
)
def test_a_damaged_run_or_score_is_made_again(study, damage):
    before = study.read("results/s/trajectories.csv"), gridbench.load_fronts("results/s")
    with closing(sqlite3.connect("results/s/runs.sqlite")) as db:
        db.executescript(f"{damage} WHERE seed = 2")
    if "runs" in damage:
        assert "damaged run" in study.refuse("export", "results/s")
    said = study.call("run", "s.yaml", "--debug").stderr
    assert ("is damaged in 1 stored run" in said) == ("1 made now" in said) == ("runs" in damage)
    assert study.read("results/s/trajectories.csv") == before[0]
    assert gridbench.load_fronts("results/s").equals(before[1])


def test_no_wiped_sector_gives_a_wrong_score(study):
    path = study / "results/s/runs.sqlite"
    sound = path.read_bytes()
    study.write("s.yaml", SPEC + "indicators: [igd, gd]")
    study.call("run", "s.yaml", "--debug")
    right, noticed = study.read("results/s/runs.csv"), 0
    for start in range(0, len(sound), 512 * 7):
        path.write_bytes(sound[:start] + bytes(512) + sound[start + 512 :])
        try:
            gridbench.run_study("s.yaml", debug=True)
        except gridbench.GridbenchError as error:
            assert "damaged" in str(error)
            noticed += 1
        assert study.read("results/s/runs.csv") == right
    assert noticed


def test_a_run_of_any_size_is_stored_in_pieces(project, monkeypatch):
    project.write("s.yaml", SPEC + "indicators: [igd]\nhistory: true")
    whole = gridbench.run_study("s.yaml", out="whole", debug=True)
    expected = whole.fronts(), whole.history()
    monkeypatch.setattr(store, "_PIECE", 480)
    pieces = gridbench.run_study("s.yaml", out="pieces", debug=True)
    assert pieces.fronts().equals(expected[0])
    assert pieces.history().equals(expected[1])


def test_a_trajectory_beyond_memory_is_refused_before_the_runs(project):
    sizes = "variables: 1000\nevaluations: 1e6\ntrajectory: 100"
    project.write("s.yaml", f"algorithm: nsga2\nproblem: ZDT1\n{sizes}")
    assert project.refuse("run", "s.yaml", "--dry-run").startswith("s.yaml:5:")


def test_a_damaged_reference_front_and_manifest(study):
    with closing(sqlite3.connect("results/s/runs.sqlite")) as db:
        db.executescript("UPDATE samples SET points = zeroblob(length(points))")
    assert "damaged reference front" in study.refuse("plot", "results/s", "--kind", "front")
    manifest = study.read("results/s/manifest.json")
    study.write("results/s/manifest.json", manifest.replace('"problem": 0', '"problem": 3'))
    assert "manifest.json is damaged" in study.refuse("table", "results/s")
