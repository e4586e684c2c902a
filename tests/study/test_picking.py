"""`--only` means the same everywhere, and a label is no part of a run."""

import shutil

import pytest

import gridbench

SPEC = """
    algorithms: [nsga2, {name: grea, div: [3, 9]}, {name: spea2, label: Strength}]
    problems: [ZDT1, ZDT2, {name: DTLZ2, objectives: [3, 10]}]
    indicators: [igd, spacing]
    population: 10
    evaluations: 20
    seeds: 2
"""


@pytest.fixture
def study(project):
    project.write("s.yaml", SPEC)
    project.call("run", "s.yaml", "--debug", "--quiet")
    return project


def setups(scores):
    return {f"{p} {m} {a} {s}".strip() for p, m, s, a in scores.iloc[:, :4].to_numpy()}


@pytest.mark.parametrize(
    ("only", "expected"),
    [
        (["NSGA-II", "Strength", "ZDT1"], {"ZDT1 2 nsga2", "ZDT1 2 Strength"}),
        (["spea2", "ZDT"], {"ZDT1 2 Strength", "ZDT2 2 Strength"}),
        (["nsga2", "ZDT2", "DTLZ", "M=10", "M=2"], {"ZDT2 2 nsga2", "DTLZ2 10 nsga2"}),
        (["grea", "nsga2", "div=9.0", "objectives=3"], {"DTLZ2 3 nsga2", "DTLZ2 3 grea div=9"}),
    ],
)
def test_a_pick_means_the_same_everywhere(study, only, expected):
    flags = [word for pick in only for word in ("--only", pick)]
    assert setups(gridbench.open_study("results/s", only=only).scores) == expected
    assert setups(gridbench.open_study("results/s").fronts(only=only)) == expected
    study.call("run", "s.yaml", "--debug", *flags)
    assert setups(gridbench.load("results/scratch/s")) == expected
    study.call("export", "s.yaml", *flags, "--out", "part")
    assert len(list((study / "part").glob("*.csv"))) == 2 * len(expected)
    printed = study.call("table", "s.yaml", *flags, "--name", "igd", "--format", "csv").stdout
    assert printed == study.read("results/scratch/s/tables/igd.csv")
    assert "ZDT2" in study.read("results/s/tables/igd.csv")


@pytest.mark.parametrize(
    ("only", "cause"),
    [
        (["nsag2"], "Did you mean 'nsga2'"),
        (["WFG"], "no algorithm, problem or suite 'WFG'"),
        (["div=7"], "It has div=3, 9"),
        (["dvi=9"], "no setting 'dvi'"),
        (["ZDT1", "M=10"], "no runs that fit all of"),
    ],
)
def test_a_pick_that_fits_nothing_is_refused(study, only, cause):
    flags = [word for pick in only for word in ("--only", pick)]
    for command in ("run", "table", "plot", "export"):
        assert cause in study.refuse(command, "s.yaml", *flags)


def test_a_table_by_name_into_a_file(study):
    study.call("table", "s.yaml", "--name", "spacing", "--out", "paper/main.tex")
    assert "tabular" in study.read("paper/main.tex")
    assert "IGD" not in study.read("paper/main.tex")
    assert "crossover" in study.call("table", "s.yaml", "--name", "settings").stdout
    assert "no table named 'hv'" in study.refuse("table", "s.yaml", "--name", "hv")
    assert "holds a study's scores" in study.refuse(
        "table", "s.yaml", "--out", "results/s/runs.csv"
    )


@pytest.mark.parametrize("own", ["spea2", '"own.py:Mine"'])
def test_labels_can_change_and_even_swap(project, own):
    project.write("own.py", "import gridbench\nclass Mine(gridbench.Genetic): pass")
    spec = """
        algorithms: [{{name: grea, div: 2, label: {}}}, {{name: grea, label: {}}}, {{name: {}{}}}]
        problems: [{{name: ZDT1{}}}]
        indicators: igd
        evaluations: 300
        seeds: 2
    """
    project.write("s.yaml", spec.format("A", "B", own, "", ""))
    project.call("run", "s.yaml", "--debug")
    before = project.read("results/s/tables/igd.csv").splitlines()[1].split(",")[1:4]
    project.write("s.yaml", spec.format("B", "A", own, ", label: C, latex: $C_1$", ", label: P"))
    shown = project.call("table", "s.yaml", "--format", "csv")
    assert shown.stderr == ""
    assert shown.stdout.startswith(f"problem,B,A,C,best\nP,{','.join(before)}")
    assert "$C_1$" in project.call("table", "s.yaml", "--format", "latex").stdout
    project.call("plot", "s.yaml", "--kind", "front")
    assert "0 made now" in project.call("run", "s.yaml", "--debug").stderr


@pytest.mark.parametrize(
    "problem",
    [
        "{name: SDTLZ2, scale: [1, 10]}",
        "{name: WFG4, k: [2, 4]}",
        "{name: WFG4, label: Mine, k: [2, 4]}",
        '{name: "own.py:line", shift: [1, 2]}',
    ],
)
def test_runs_csv_alone_keeps_a_problems_options_in_the_rows(project, problem):
    project.write(
        "own.py",
        """
        import gridbench
        @gridbench.define_problem(lower=[0], upper=[1], objectives=2, vectorized=False)
        def line(x, shift=1):
            return x[0], shift - x[0]
        """,
    )
    spec = "algorithms: [nsga2, grea]\npopulation: [8, 10]\nindicators: spacing\nevaluations: 20"
    project.write("s.yaml", f"{spec}\nseeds: 2\nproblems: [{problem}]")
    project.call("run", "s.yaml", "--debug")
    shutil.copy("results/s/runs.csv", "shared.csv")
    alone = gridbench.open_study("shared.csv").tables["spacing"].frame
    assert alone.shape == (2, 4)
    assert alone.sort_index(axis=1).equals(
        gridbench.open_study("s.yaml").tables["spacing"].frame.sort_index(axis=1)
    )


def test_a_folder_without_results_is_named_once(project):
    assert project.refuse("table").startswith("results does not exist")
