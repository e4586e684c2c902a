"""Where `gridbench plot` writes, and what it may replace."""

import os
import shutil
from pathlib import Path

import pytest

from gridbench.study import figure_files
from tests.report.figure_checks import scores


def written(project, *options):
    return [Path(line) for line in project.call("plot", "scores.csv", *options).stdout.split()]


def contents(folder):
    return {file.name: file.read_bytes() for file in Path(folder).iterdir()}


@pytest.mark.parametrize("form", ["pdf", "svg", "png"])
def test_a_part_never_replaces_the_whole(project, form):
    scores(project, "ab", 2)
    box = "--kind", "box", "--format", form
    # With no whole figure to protect, each part takes the usual name.
    for pick in ("P0", "P1"):
        assert written(project, *box, "--only", pick) == [Path(f"scores_figures/box_igd.{form}")]
    written(project, *box)
    whole = contents("scores_figures")
    (part,) = written(project, *box, "--only", "P1")
    assert part.name == f"box_igd_only_P1.{form}"
    assert contents("scores_figures") == whole | {part.name: part.read_bytes()}


def test_no_stale_continuation_is_left_and_no_other_file_is_removed(project):
    scores(project, "ab", 6, more="div=5 div=9")
    sweep = "--kind", "sweep", "--width", "column", "--format", "pdf"
    first, second = written(project, *sweep, "--columns", 1)
    assert second.name == "sweep_div_igd_2.pdf"
    both = contents(first.parent)
    written(project, *sweep, "--only", "P5")
    assert both.items() < contents(first.parent).items()

    shutil.copy(second, first.with_name("sweep_div_igd_3.pdf"))
    first.with_name("sweep_div_igd_4.pdf").write_text("mine")
    assert written(project, *sweep) == [first]
    kept = {f"sweep_div_igd{end}.pdf" for end in ("", "_3", "_4", "_only_P5")}
    assert set(contents(first.parent)) == kept


def test_out_names_a_file_or_a_folder(project):
    scores(project, "ab", 2)
    assert written(project, "--kind", "box", "--out", "paper/a.PDF") == [Path("paper/a.PDF")]
    assert (project / "paper/a.PDF").read_bytes().startswith(b"%PDF")
    files = written(project, "--out", "v1.2", "--format", "svg")
    assert files == [Path("v1.2/box_igd.svg"), Path("v1.2/ranks_igd.svg")]
    assert not (project / "scores_figures").exists()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--out a.pdf", "asks for 2: box_igd, ranks_igd"),
        ("--kind box --out a.pdf", "the 26 panels fill 2"),
        ("--kind ranks --out a.eps", "ends in .png, .pdf or .svg"),
        ("--kind ranks --out a.pdf --format png", "does not fit --format png"),
        ("--kind box --width column --columns 9", "no room for 9 panels in a row"),
        ("--indicator idg", "Did you mean 'igd'"),
        ("--kind heatmap", "needs two settings"),
        ("--kind attainment", "holds only scores"),
    ],
)
def test_a_request_that_cannot_be_met_writes_nothing(project, options, message):
    scores(project, "ab", 26)
    assert message in project.refuse("plot", "scores.csv", *options.split())
    assert list(contents(".")) == ["scores.csv"]


@pytest.mark.skipif(not hasattr(os, "sched_getaffinity"), reason="only Linux draws in parallel")
def test_several_processes_write_the_same_files(project, monkeypatch):
    scores(project, "ab", 2)
    alone = written(project, "--out", "alone")
    monkeypatch.setattr(figure_files, "_PANELS_PER_WORKER", 1)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0, 1})
    assert [file.name for file in written(project, "--out", "shared")] == [f.name for f in alone]
    assert contents("shared") == contents("alone")

    parent = os.getpid()
    monkeypatch.setattr(figure_files, "file_of", lambda *_: os.getpid() == parent or os._exit(1))
    assert "a process died" in project.refuse("plot", "scores.csv")
