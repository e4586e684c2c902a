"""The keys that choose and style a table, its summaries, and the table of settings."""

import contextlib
import csv
import io
import textwrap
from dataclasses import replace
from pathlib import Path

import pytest

import gridbench
from gridbench.report.scores import Scores
from gridbench.report.settings_tables import settings_table
from gridbench.report.tables.build import tabulate
from gridbench.report.tables.model import render_tables
from gridbench.spec.parse import read_spec
from gridbench.spec.table_checks import checked_tables
from gridbench.spec.table_names import resolve_control
from gridbench.spec.table_options import Layout
from gridbench.storage.loading import open_single
from gridbench.storage.manifest import TuningRecord

RESULTS = Path(__file__).parents[2] / "results"
MINE = """
    import gridbench

    class Mine(gridbench.Genetic):
        display_name = "AAEA"
"""
SPEC = """
algorithms: [nsga2, "a.py:Mine", {name: grea, label: coarse, div: 3}, {name: grea, label: fine}]
problems: [ZDT1, {name: DTLZ2, objectives: [3, 5]}]
population: 10
evaluations: 30
seeds: 4
indicators: [igd, time]
"""


@pytest.fixture(scope="module")
def today():
    return open_single(RESULTS / "grids_today")


def table_of(results, **keys):
    layout = Layout.parse({"indicators": "igd_plus", "control": "grea"} | keys, "a table")
    return tabulate(Scores([results]), [layout], "T")[0]


def rows_of(table):
    return list(csv.reader(io.StringIO(table.render("csv"))))


@pytest.fixture(scope="module")
def tables_by(tmp_path_factory):
    """The tables that SPEC gives with some more keys. Its runs are made once."""
    folder = tmp_path_factory.mktemp("study")
    (folder / "a.py").write_text(textwrap.dedent(MINE))
    (folder / "s.yaml").write_text(SPEC)
    with contextlib.chdir(folder):
        results = open_single(gridbench.run_study("s.yaml", jobs=1).folder)

    def tables(keys):
        (folder / "s.yaml").write_text(SPEC + keys)
        layouts = checked_tables(read_spec(folder / "s.yaml"), results.traits, results.indicators)
        return {table.name: table for table in tabulate(Scores([results]), layouts, "T")}

    return tables


def without(results, algorithm, problem):
    def is_dropped(setup):
        return setup.competitor.algorithm == algorithm and problem in setup.instance.problem

    return results.renamed({one: one for one in results.traits if not is_dropped(one)})


@pytest.mark.parametrize("name", ["AAEA", "Mine", "a.py:Mine"])
def test_an_algorithm_is_named_by_its_label_id_or_printed_name(tables_by, name):
    keys = f"control: {name}\ntables: [{{algorithms: [GrEA, {name}], indicators: igd}}]"
    table = tables_by(keys)["igd"]
    assert table.headings == ["coarse", "fine", "AAEA"]
    assert "against the control, AAEA" in table.notes[0]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("control: grea", "s.yaml:7: the control grea is several algorithms"),
        ("control: AAEB", "has no algorithm 'AAEB'. Did you mean 'AAEA'?"),
        ("control: fine div=4", "Name one of: fine"),
        ("tables: [{only: [M=4]}]", "s.yaml:7: this spec has no runs with M=4"),
        ("tables: [{only: ZDT, problems: DTLZ2}]", "`only` keeps none"),
        ("hide: [E]", "hide must be 'M', 'D'"),
        ("cell: 167", "an example such as"),
    ],
)
def test_a_wrong_key_is_refused_before_any_run(project, keys, message):
    project.write("a.py", MINE)
    assert message in project.refuse("run", project.write("s.yaml", SPEC + keys).name)


def test_a_label_wins_over_an_id_that_others_share(today):
    assert today.manifest.algorithms[-1].name == "grea"
    assert resolve_control("GrEA", today.traits, "it") == "grea"
    assert resolve_control("grea-auto", today.traits, "it") == "GrEA-auto"
    sweep = open_single(RESULTS / "grea_fig6")
    assert resolve_control("GrEA div=9", sweep.traits, "it") == "grea div=9"


def test_a_summary_stands_beside_all_tables_or_in_place_of_one(tables_by):
    assert list(tables_by("summary: suite")) == ["igd", "time", "igd_by_suite", "time_by_suite"]
    tables = tables_by(
        "summary: suite\nhide: D\ntables:\n"
        "- {name: main, indicators: igd, only: [M=2, M=5, NSGA-II, fine], cell: 1.67E-1}\n"
        "- {name: sizes, indicators: igd, summary: objectives}"
    )
    assert list(tables) == ["main", "main_by_suite", "sizes"]
    assert [names for names, _ in tables["main"].rows] == [["ZDT1", "2"], ["DTLZ2", "5"]]
    assert tables["main"].headings == ["NSGA-II", "fine"]
    assert tables["main"].frame.map(len).to_numpy().tolist() == [[7, 7], [7, 7]]
    assert tables["main"].caption.endswith("; mean of 4 runs")
    assert [names[0] for names, _ in tables["sizes"].rows[::2]] == ["2", "3", "5", "All"]


@pytest.mark.parametrize(
    ("summary", "group", "only"),
    [("suite", "MAF", "MAF"), ("objectives", "10", "M=10"), ("suite", "all", [])],
)
def test_a_summary_repeats_the_totals_of_each_groups_own_table(today, summary, group, only):
    summarised = [r[1:-1] for r in rows_of(table_of(today, summary=summary)) if r[0] == group]
    footer = table_of(today, only=only, ranks=True).in_ids.footer
    assert summarised == [[name, *texts] for name, texts in footer]
    assert len(footer) == 4


def test_hiding_never_makes_two_rows_alike(today):
    assert table_of(today, hide=["M", "D"], only="M=5").stub == ["Problem"]
    assert table_of(today, hide=["M", "D"]).stub == ["Problem", "M"]
    bare = table_of(today, hide=["notes", "counts"], only="WFG1")
    assert not bare.footer
    assert bare.render("text", 200).endswith("---\n")


def test_setups_that_were_never_planned_are_blank_and_counted_honestly(today):
    table = table_of(without(without(today, "rvea", "MAF"), "grea", "WFG9"), ranks=True)
    assert set(table.frame.loc["MAF1", "rvea"]) == {""}
    totals = [sum(map(int, text.split("/"))) for text in table.footer[0][1][:3]]
    assert totals == [45, 45, 24]
    notes = " ".join(table.notes)
    assert "Nothing is tested on WFG9" in notes
    assert "over 24 comparisons" in notes
    assert "leaves out 24" in notes
    assert "different totals" in notes
    apart = table_of(without(without(today, "rvea", "MAF"), "nsga2", "WFG"), ranks=True)
    assert len(apart.footer) == 1
    assert "no overall mean rank" in " ".join(apart.notes)


def test_an_indicator_that_a_problem_does_not_ask_for_has_no_row(project):
    spec = {"algorithms": ["nsga2"], "population": 10, "evaluations": 30, "seeds": 2}
    problems = ["ZDT1", {"name": "ZDT2", "indicators": ["gd"]}]
    study = gridbench.run_study(spec | {"problems": problems, "indicators": ["igd", "gd"]}, jobs=1)
    assert list(study.tables["igd"].frame.index) == ["ZDT1"]
    assert list(study.tables["gd"].frame.index) == ["ZDT1", "ZDT2"]


def test_time_says_where_python_stands_beside_compiled_code(tables_by):
    tables = tables_by("tables: [{name: a}, {name: b, algorithms: [nsga2, fine]}]")
    warned = [name for name, one in tables.items() if "AAEA ran as Python" in " ".join(one.notes)]
    assert warned == ["a_time"]


@pytest.mark.parametrize(("holm", "runs", "enough"), [(False, 3, 4), (True, 4, 6), (True, 5, 6)])
def test_a_test_with_too_few_runs_says_so(today, holm, runs, enough):
    def notes(count):
        few = replace(today, runs=today.runs[today.runs["seed"] <= count])
        return " ".join(table_of(few, holm=holm, only="WFG1").notes)

    assert f"at least {enough} runs" in notes(runs)
    assert "Too few runs" not in notes(enough)


def test_tuning_caveats_and_a_cut_budget_are_noted(today):
    manifest = today.manifest.model_copy(deep=True)
    manifest.tuning = [TuningRecord(parameters={"grea": ["div"]}, note="Races had 9 runs.")]
    manifest.notes = ["The budget was cut."]
    manifest.setups[0].caveats = {"nothing moved": 6}
    results = replace(today, manifest=manifest)
    notes = table_of(results, algorithms=["nsga2", "grea"]).notes
    assert "NSGA-II on WFG1 with 3 objectives: in 6 of 30 runs, nothing moved." in notes
    tuning = ["Tuned: GrEA (div). Races had 9 runs.", "Not tuned: NSGA-II."]
    assert notes[-3:] == [*tuning, "The budget was cut."]
    assert table_of(results, hide="notes", only="WFG1").notes == ["The budget was cut."]
    assert ["grea", "div (tuned)", "9"] in rows_of(settings_table(results))


@pytest.mark.parametrize("form", ["text", "csv", "markdown", "latex", "html"])
def test_a_shared_note_is_printed_once(today, form):
    layouts = [
        Layout(name=name, only=("WFG1",), indicators=(indicator,), control=control)
        for name, indicator, control in [
            ("a", "igd_plus", "grea"),
            ("b", "hv_normalized", "grea"),
            ("c", "igd_plus", "rvea"),
        ]
    ]
    tables = tabulate(Scores([today]), layouts, "T")
    text = " ".join(render_tables(tables, form).split())
    assert (text.count("Wilcoxon"), text.count("in units of")) == (2, 1)
    assert r"For Tables \ref{tab:a} and \ref{tab:c}:" in text or "For the tables a and c:" in text
    assert all("Wilcoxon" in table.render(form) for table in tables)


def test_the_settings_say_who_has_which_value_and_where(today):
    rows = rows_of(settings_table(today))
    assert ["all algorithms", "population", "91 (M=3), 126 (M=5), 110 (M=10)"] in rows
    assert ["all but nsga3, rvea", "crossover_eta", "20"] in rows
    assert ["rvea", "crossover_eta", "30"] in rows
    (variables,) = (row[2] for row in rows if row[1] == "variables")
    assert variables.endswith("MAF1 to MAF6; 22 (M=3), 24 (M=5), 29 (M=10) for MAF7")
    sweep = rows_of(settings_table(open_single(RESULTS / "grea_fig6")))
    assert ["grea", "div", "5 to 50"] in sweep
    options = rows_of(settings_table(open_single(RESULTS / "grea_table5")))
    assert ["problems", "i", "3 to 9"] in options
    assert any(row[2].startswith("0.06 for i=3; 0.12 for i=4") for row in options)


def test_runs_that_stop_short_everywhere_get_one_note_for_each_algorithm(today):
    runs = today.runs.assign(evaluations=1 + today.runs.index)
    notes = table_of(replace(today, runs=runs), only=["WFG", "nsga2"]).notes
    (short,) = (note for note in notes if "stopped short" in note)
    used = runs.query("algorithm == 'nsga2'").query("problem.str.startswith('WFG')")["evaluations"]
    after = f"after {used.min():,} to {used.max():,} of 30,000 evaluations."
    assert short == f"NSGA-II: 810 of 810 runs stopped short, {after}"
