"""Several studies as one: the same setups pool, and others never share a cell."""

import json
import shutil
from pathlib import Path

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import gridbench
from gridbench.report.derived import tables_of
from gridbench.storage.loading import open_single
from gridbench.study.merging.joining import merged

SMALL = {"problems": ["ZDT1"], "population": 8, "evaluations": 40, "seeds": 3, "indicators": "igd"}
LINE = """
    import os
    import numpy as np
    import gridbench

    @gridbench.define_problem(lower=[0, 0], upper=[1, 1], objectives=2, front=[[0, 1], [1, 0]])
    def line(x):
        shift = float(open("shift.txt").read()) + float(os.environ.get("SHIFT", 0))
        return np.column_stack([x[:, 0], shift - x[:, 0] + x[:, 1]])
"""


def run(name, **spec):
    return gridbench.run_study(SMALL | spec, name=name, debug=True).folder


def cells(*folders, table="igd"):
    return gridbench.open_study(*folders).tables[table].frame


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    spec = SMALL | {
        "algorithms": ["nsga2", {"name": "grea", "div": [3, 6]}, {"name": "spea2", "label": "S"}],
        "problems": ["ZDT1", {"name": "DTLZ2", "objectives": [2, 3], "variables": [4, 6]}, "MW1"],
        "seeds": 4,
        "control": "nsga2",
        "ranks": True,
    }
    out = tmp_path_factory.mktemp("whole")
    return open_single(gridbench.run_study(spec, out=out, debug=True).folder)


@settings(max_examples=15, phases=[Phase.generate])
@given(data=st.data())
def test_merging_any_split_gives_the_whole_table(whole, data):
    holders = st.sets(st.integers(0, 2), min_size=1)
    setups = {setup: data.draw(holders) for setup in whole.traits}
    seeds = {seed: data.draw(st.sampled_from([0, 3])) for seed in whole.manifest.seeds}
    parts = []
    for part in range(6):
        kept = {setup: setup for setup, own in setups.items() if part % 3 in own}
        own_seeds = [seed for seed, half in seeds.items() if half == part - part % 3]
        if kept and own_seeds:
            view = whole.renamed(kept)
            runs = view.runs[view.runs["seed"].isin(own_seeds)]
            manifest = view.manifest.model_copy(update={"seeds": own_seeds})
            parts.append(type(whole).stored_in(whole.folder / str(part), runs, manifest))
    (expected,), (found,) = tables_of(whole), tables_of(merged(parts))
    assert found.frame.loc[expected.frame.index, expected.frame.columns].equals(expected.frame)
    assert found.frame.shape == expected.frame.shape
    totals = [
        {
            (name, *pair)
            for name, texts in one.footer
            for pair in zip(one.headings, texts, strict=True)
        }
        for one in (expected, found)
    ]
    assert totals[0] == totals[1]


def test_seeds_pool_and_count_once_from_the_files_in_git(project):
    algorithms = ["nsga2", {"name": "grea", "div": [3, 6]}]
    expected = cells(run("all", algorithms=algorithms, seeds=5))
    first = run("a", algorithms=["nsga2", {"name": "grea", "div": 3}], seeds=[1, 2, 3])
    second = run("b", algorithms=algorithms, seeds="3..5", trajectory=16)
    third = run("c", algorithms=[{"name": "grea", "div": 6, "label": "Fine"}], seeds=2)
    for folder in (first, second, third):
        (folder / "runs.sqlite").unlink()
    assert cells(first, second, third).equals(expected)
    assert "of 5 runs" in project.call("table", first, second, third, "--merge").stdout


def test_budgets_are_never_averaged(project):
    mine = run("mine", algorithms=["nsga2", "spea2"], evaluations=400)
    theirs = run("theirs", algorithms=["nsga2"], seeds="4..6")
    project.write("x.csv", "algorithm,problem,run,igd\nX,ZDT1,1,0.5\nX,ZDT1,2,0.6")
    for more in ("--merge", "x.csv"):
        result = project.call("table", mine, theirs, more, "--format", "csv")
        assert "differ in evaluations on ZDT1" in result.stderr
        assert f"evaluations=400,{cells(mine).iloc[0, 0]}" in result.stdout
        assert f"evaluations=40,{cells(theirs).iloc[0, 0]}" in result.stdout


def test_two_bare_files_of_different_budgets_are_refused(project):
    shutil.copy(run("a", algorithms="nsga2", evaluations=400) / "runs.csv", "a.csv")
    shutil.copy(run("b", algorithms="nsga2", seeds="4..6") / "runs.csv", "b.csv")
    assert "40 evaluations here and 400" in project.refuse("table", "a.csv", "b.csv")


def test_other_parameters_make_another_column(project):
    both = cells(run("a", algorithms="nsga2"), run("b", algorithms="nsga2", population=10))
    assert list(both) == ["nsga2 population=8", "nsga2 population=10"]


def test_one_label_for_two_algorithms_is_told_apart(project):
    a, b = (run(name, algorithms=[{"name": name, "label": "Mine"}]) for name in ("nsga2", "spea2"))
    with pytest.warns(gridbench.GridbenchWarning, match="Mine is not the same"):
        assert list(cells(a, b)) == ["Mine", "Mine (spea2)"]


@pytest.mark.parametrize("change", ["data", "environment"])
def test_a_changed_problem_is_told_apart(project, monkeypatch, change):
    project.write("line.py", LINE)
    project.write("shift.txt", "1")
    first = run("a", algorithms="nsga2", problems="line.py:line")
    if change == "data":
        project.write("shift.txt", "2")
    else:
        monkeypatch.setenv("SHIFT", "1")
    second = run("b", algorithms="nsga2", problems="line.py:line")
    with pytest.warns(gridbench.GridbenchWarning):
        both = cells(first, second)
    assert {*both.to_numpy().flat} - {""} == {cells(one).iloc[0, 0] for one in (first, second)}


def test_unlike_indicators_and_fronts_are_noticed(project):
    project.write("front.csv", "0.0,1.0\n1.0,0.0")
    both = {"indicators": ["igd", "spacing"]}
    first = run("a", algorithms="nsga2", **both)
    options = run("b", algorithms="spea2", indicators=[{"name": "igd", "normalize": True}])
    front = run("c", algorithms="spea2", problems=[{"name": "ZDT1", "front": "front.csv"}], **both)
    for other, cause in [
        (options, "in the option normalize"),
        (front, "different reference fronts"),
    ]:
        result = project.call("table", first, other, "--merge")
        assert cause in result.stderr
        assert "Spacing" in result.stdout
        assert "IGD" not in result.stdout
    assert "cannot be merged" in project.refuse(
        "table", run("d", algorithms="grea"), options, "--merge"
    )


def test_pooled_fronts_are_scored_again_or_said_to_need_it(project):
    pooled = {"problems": [{"name": "ZDT1", "front": "pooled"}], "indicators": ["igd", "hv"]}
    expected = run("all", algorithms=["nsga2", "grea"], **pooled)
    first, second = run("a", algorithms="nsga2", **pooled), run("b", algorithms="grea", **pooled)
    assert not cells(first).equals(cells(expected)[["nsga2"]])
    for table in ("igd", "hv"):
        assert cells(first, second, table=table).equals(cells(expected, table=table))
    (second / "runs.sqlite").unlink()
    assert "needs rescoring" in project.refuse("table", first, second, "--merge")


def test_a_study_of_format_2_merges_with_one_of_today(project):
    old = project / "old"
    shutil.copytree(Path(__file__).parents[1] / "data/project_of_a33ec17/results/notebook", old)
    manifest = json.loads((old / "manifest.json").read_text())
    assert manifest["format"] == 2
    study = gridbench.open_study(old, run("new", algorithms="nsga2", seeds=3), only="ZDT1")
    assert study.scores.query("algorithm == 'nsga2'")["seed"].tolist() == [1, 2, 3]
    assert len(study.fronts(only="nsga2")) == 3 * 8


def test_the_control_stays_in_the_last_column_and_a_part_has_its_own_label(project):
    first = run("a", algorithms=["nsga2", "grea"], control="grea", problems=["ZDT1", "ZDT2"])
    second = run("b", algorithms="spea2", problems=["ZDT3", "ZDT1"])
    assert list(cells(first, second)) == ["nsga2", "spea2", "grea"]
    assert list(cells(first, second).index) == ["ZDT1", "ZDT2", "ZDT3"]
    part = project.call("table", first, "--only", "ZDT1", "--format", "latex").stdout
    assert "label{tab:a_ZDT1:igd}" in part


@pytest.mark.filterwarnings("ignore::gridbench.GridbenchWarning")
def test_columns_stay_whole_where_values_vary_by_problem_or_are_tuned(project):
    two = {"problems": ["ZDT1", "ZDT2"]}
    by_problem = run("a", algorithms=[{"name": "grea", "div": {"ZDT1": 5, "ZDT2": 9}}], **two)
    fixed = run("b", algorithms=[{"name": "grea", "label": "Fixed"}], **two)
    plain = run("c", algorithms="grea", **two)
    tuned = run("d", algorithms="grea", div=[5, 9], tune={"runs": 4, "per": "instance"}, **two)
    assert list(cells(by_problem, fixed)) == ["grea", "Fixed"]
    assert list(cells(by_problem, plain)) == ["grea", "grea (c)"]
    assert cells(plain, tuned)["grea (d)"].equals(cells(tuned)["grea"])
    printed = " ".join(project.call("table", plain, tuned, "--merge").stdout.split())
    assert "Tuned: grea (d) (div)" in printed
    assert "Not tuned: GrEA." in printed


def test_cells_with_fewer_runs_than_the_caption_say_so(project):
    both = cells(run("a", algorithms="nsga2", seeds=4), run("b", algorithms="spea2", seeds=2))
    assert ["(n=2)" in cell for cell in both.iloc[0]] == [False, True]
