"""`gridbench score` on files as other tools write them. The expected scores are moocore's."""

import csv
import io
import os
import sys
import warnings

import numpy as np
import pytest
from scipy.io import savemat

import gridbench
from gridbench.readers.exports import EXPORT_FILE, Export, ExportedRun

F = [[0.1, 0.9], [0.5, 0.6], [0.9, 0.2]]
FRONT = "0.1 0.9\n0.5 0.6\n0.9 0.2\n"
HV_AT_1 = "--indicator hv --option reference=1,1"
HV_AT_2 = "--indicator hv --option reference=2,2"


class Printed:
    def __init__(self, project, command):
        result = project.call("score", *command.split())
        self.rows = list(csv.DictReader(io.StringIO(result.stdout)))
        self.csv, self.said = result.stdout, result.stderr

    def __getitem__(self, name):
        return pytest.approx([float(row[name]) for row in self.rows], abs=1e-6)

    def labels(self, *names):
        return [" ".join(row[name] for name in names) for row in self.rows]


@pytest.fixture
def score(project):
    return lambda command: Printed(project, command)


@pytest.fixture
def refuse(project):
    return lambda command: project.refuse("score", *command.split())


def test_arrays(score):
    np.save("F.npy", F)
    np.savez("result.npz", X=np.zeros((3, 2)), F=F, history=np.array([{}]))
    savemat("front.mat", {"front": F})
    np.save("runs.npy", [F, np.add(F, 1)])
    assert score(f"F.npy result.npz front.mat --problem ZDT1 {HV_AT_1}")["hv"] == [0.28] * 3
    assert score(f"runs.npy {HV_AT_1}")["hv"] == [0.28, 0]


def test_arrays_that_are_unclear(refuse):
    np.savez("two.npz", F, F)
    np.save("turned.npy", np.transpose(F))
    assert "arr_0, arr_1. Name the objectives F" in refuse(f"two.npz {HV_AT_1}")
    assert "Each point must be a row" in refuse(f"turned.npy {HV_AT_1}")


def test_infeasible_solutions_are_left_out(project, score):
    np.savez("some.npz", F=[*F, [0, 0]], G=[0, -1, 0, 0.5])
    project.write("none.csv", "f1,f2,g1\n0,0,1\n")
    printed = score(f"some.npz none.csv {HV_AT_1} --algorithm a")
    assert float(printed.rows[0]["hv"]) == pytest.approx(0.28)
    assert "some.npz: 1 of 4 solutions are left out" in printed.said
    runs = gridbench.load(project.write("scores.csv", printed.csv))
    assert (runs["feasible"].tolist(), runs["hv"].isna().tolist()) == ([True, False], [False, True])


def test_optunas_trials(project, score):
    when = "2024-01-01 10:00:00.000000,0 days 00:00:01"
    project.write(
        "trials.csv",
        f"""
        ,number,values_0,values_1,datetime_start,duration,params_x,params_y,state
        0,0,0.1,0.9,{when},0.1,0.2,COMPLETE
        1,1,0.5,0.6,{when},0.5,0.3,COMPLETE
        2,2,,,{when},0.7,0.9,FAIL
        3,3,0.9,0.2,{when},0.9,0.1,COMPLETE
        """,
    )
    printed = score(f"trials.csv --problem ZDT1 {HV_AT_1}")
    assert printed["hv"] == [0.28]
    assert "left out: line 4" in printed.said


def test_columns_by_name_or_number(project, score, refuse):
    project.write("named.csv", ",w,h,mass,sag\n0,1,2,0.1,0.9\n1,2,3,0.5,0.6\n2,3,4,0.9,0.2")
    project.write("plain.txt", "1 2 0.1 0.9\n2 3 0.5 0.6\n3 4 0.9 0.2")
    project.write("front.txt", FRONT)
    assert "(2 w, 3 h, 4 mass, 5 sag)" in refuse(f"named.csv --problem ZDT1 {HV_AT_1}")
    assert "--columns" in refuse(f"plain.txt --problem ZDT1 {HV_AT_1}")
    assert "has no column '5'" in refuse(f"plain.txt {HV_AT_1} --columns 4,5")
    for picked in (
        "named.csv --columns mass,sag",
        "plain.txt --columns 3,4",
        "plain.txt --columns 3-4",
    ):
        assert score(f"{picked} {HV_AT_1}")["hv"] == [0.28]
        for front in ("front.txt", picked.split()[0]):
            assert score(f"{picked} --front {front} --indicator igd")["igd"] == [0]


def test_named_columns_match_across_files(project, score):
    project.write("a.csv", "mass,sag\n1,5\n2,3")
    project.write("b.csv", "sag,mass\n5,1\n3,2")
    assert score("a.csv b.csv --front b.csv --indicator igd")["igd"] == [0, 0]


def test_row_numbers_do_not_pass_for_an_objective(project, score, refuse):
    project.write("id.csv", "id,f1,f2\n1,0.0,1.0\n2,0.6,0.8\n3,0.8,0.6\n4,1.0,0.0")
    project.write("id.txt", "1 0.0 1.0\n2 0.6 0.8\n3 0.8 0.6\n4 1.0 0.0")
    assert "--objectives 2" in refuse("id.csv --problem DTLZ2 --indicator igd")
    assert score("id.csv --problem DTLZ2 --objectives 2 --indicator igd")["igd"] == [0.143332]
    assert "counts 1, 2, 3, 4" in score("id.txt --problem DTLZ2 --indicator igd").said


@pytest.mark.parametrize(
    ("text", "hv", "said"),
    [
        ("0 1\n0.25 0.5\n0.81 0.1", 3.351, ""),
        ("0\t1\n0.25\t0.5\n0.81\t0.1", 3.351, "read as a point. If these are the columns' names"),
        ("0,1\n0.25,0.5\n1.0,0.0", 3.375, "read as a point. If these are the columns' names"),
        ("#0,1\n0.25,0.5\n1.0,0.0", 3.125, ""),
        ("0,1,2\n1.0,1.0,1.5", 0.5, "read as the columns' names. For a point"),
        ("0.1x,0.9x\n1,1", 1, "1: this line is read as the columns' names"),
        ("1,500;1,250", 0.375, "read with a decimal comma"),
    ],
)
def test_a_guess_is_announced(project, score, text, hv, said):
    project.write("front", text)
    printed = score("front --indicator hv --option reference=2")
    assert printed["hv"] == [hv]
    assert said in printed.said if said else printed.said.count("\n") == 1


@pytest.mark.parametrize("text", ["0.1 0.9\n0.5\t0.6\n0.9\t0.2", "0.1 0.9\n0.5\t0.6\n0.9 0.2"])
def test_spaces_and_tabs_mix(project, score, text):
    project.write("front.txt", text)
    assert score(f"front.txt --problem ZDT1 {HV_AT_1}")["hv"] == [0.28]


@pytest.mark.parametrize(("edge", "gap"), [("", "\n"), ("#\n", "#\n"), ("", "\n\n// next\n")])
def test_a_file_of_several_runs(project, score, edge, gap):
    runs = ["0.0 1.2\n0.3 0.7\n", "0.5 0.4\n0.9 0.2\n", "0.1 0.9\n0.7 0.3\n"]
    project.write("runs.txt", edge + gap.join(runs) + edge)
    printed = score(f"runs.txt runs.txt --problem ZDT1 {HV_AT_2} --algorithm other")
    assert printed["hv"] == [2.45, 2.62, 2.87] * 2
    assert printed["run"] == [1, 2, 3, 4, 5, 6]
    assert "3 runs" in printed.said
    assert "--one-run" in printed.said
    assert score(f"runs.txt {HV_AT_2}").labels("file", "run")[-1] == "runs.txt 3"
    assert score(f"runs.txt {HV_AT_2} --one-run")["hv"] == [3.2]


def test_only_a_gap_ends_a_run(project, score):
    project.write("note.csv", 'f1,f2,note\n0,1,"two\nlines"\n1,0,\n1,1,\nf1,f2,note\n1,1,')
    assert score(f"note.csv {HV_AT_2}")["hv"] == [3, 1]


def test_runs_told_apart_by_columns(project, score, refuse):
    project.write("all.csv", "algorithm,cost,delay,run\na,1,1,1.0\nb,0,0,7.0\na,0,1,2.0\na,1,0,2.0")
    printed = score(f"all.csv {HV_AT_2}")
    assert printed.labels("algorithm", "run", "hv") == ["a 1 1.0", "b 7 4.0", "a 2 3.0"]
    assert "Drop --algorithm" in refuse(f"all.csv {HV_AT_2} --algorithm c")


def test_a_studys_fronts_score_as_its_runs_did(project, score):
    project.write(
        "study.yaml",
        """
        algorithm: nsga2
        problems: [ZDT1, {name: DTLZ2, objectives: [2, 3]}]
        evaluations: 200
        seeds: 2
        indicators: igd
        """,
    )
    project.call("run", "study.yaml", "--jobs", 1)
    gridbench.load_fronts("study.yaml").to_csv("fronts.csv")
    assert (
        score("fronts.csv --indicator igd")["igd"] == gridbench.load("study.yaml")["igd"].tolist()
    )


def test_no_problem_is_needed(project, score, refuse):
    project.write("run.txt", FRONT)
    project.write("reference.txt", "0.0 1.0\n0.5 0.5\n1.0 0.0")
    assert score("run.txt --front reference.txt --indicator igd")["igd"] == [0.155009]
    assert score(f"run.txt {HV_AT_1}")["hv"] == [0.28]
    assert "--front" in refuse("run.txt --indicator igd")
    assert "no option 'refrence'" in refuse("run.txt --indicator hv --option refrence=1")


def test_a_pooled_front(project, score):
    project.write("runs/a.txt", "0.1 0.9\n0.5 0.6")
    project.write("runs/b.txt", "0.2 0.95\n0.9 0.2")
    for given in ("runs/a.txt runs/b.txt --problem ZDT1", "runs"):
        printed = score(f"{given} --front pooled --indicator igd")
        assert printed["igd"] == [0.188562, 0.190927]
        assert "the 3 non-dominated points" in printed.said


def test_a_maximised_column(project, score, refuse):
    project.write("front.csv", "cost,profit\n0.1,0.1\n0.5,0.4\n0.9,0.8")
    hv = "front.csv --problem ZDT1 --indicator hv --option reference=1,0"
    assert score(f"{hv} --maximize 2")["hv"] == [0.28]
    assert score(f"{hv} --maximize profit")["hv"] == [0.28]
    assert "the 3 non" in score("front.csv --front pooled --indicator igd --maximize 2").said
    assert "does not fit --maximize" in refuse(
        "front.csv --problem ZDT1 --indicator igd --maximize 2"
    )


def test_few_points_get_their_exact_hypervolume(score):
    np.savetxt("nine.txt", 1 - np.eye(9)[:2] / 2 - 0.5)
    printed = score("nine.txt --indicator hv --option reference=1")
    assert float(printed.rows[0]["hv"]) == 3 / 2**9
    assert "exact" in printed.said


def test_no_columns_are_both_objectives_and_variables(project, score, refuse):
    project.write("FUN.tsv", "0.0\t1.0\n0.25\t0.5\n1.0\t0.0")
    project.write("VAR.tsv", "2.0\t0.0\n2.25\t1.0\n1.0\t0.0")
    project.write("other.tsv", project.read("FUN.tsv"))
    for files in ("FUN.tsv VAR.tsv", "FUN.tsv"):
        printed = score(f"{files} --problem MMF1 --indicator igd,igdx")
        assert (printed["igd"], printed["igdx"]) == ([0.207345], [0.658832])
    assert score("VAR.tsv --problem MMF1 --indicator igdx")["igdx"] == [0.658832]
    assert "x1, x2" in refuse("other.tsv --problem MMF1 --indicator igd,igdx")
    assert "holds variables" in refuse("VAR.tsv --problem MMF1 --indicator igd")
    assert "bounds of MMF1, on line 1, 2" in score("other.tsv --problem MMF1 --indicator igdx").said


@pytest.mark.parametrize("name", ["FUN.{}.tsv", "FUN{}.csv"])
def test_jmetals_folders(project, score, name):
    fronts = {"NSGAII": ["0.0 1.0 \n1.0 0.0 ", "0.25 0.5 \n1.0 0.0 "], "SMPSO": ["0 1\n0.25 0.5"]}
    for algorithm, runs in fronts.items():
        for run, text in enumerate(runs):
            file = project.write(f"data/{algorithm}/MMF1/{name.format(run)}", text)
            project.write(file.with_name(file.name.replace("FUN", "VAR")), "2.0 0.0\n1.0 0.0")
    project.write(f"data/SMPSO/ZDT1/{name.format(0)}", "1 1")
    printed = score(f"data --problem MMF1 {HV_AT_2} --indicator igdx")
    assert printed.labels("algorithm", "run") == ["NSGAII 0", "NSGAII 1", "SMPSO 0"]
    assert printed["hv"] == [3, 3.125, 2.875]
    assert "the runs on ZDT1 are left out" in printed.said
    assert score("data --indicator igd").labels("problem") == ["MMF1", "MMF1", "MMF1", "ZDT1"]
    assert "gridbench score data" in project.refuse("table", "data")


@pytest.mark.parametrize("order", [[0, 1, 2, 3, 4], [0, 1, 3, 2, 4]])
def test_jmetals_summary(project, order):
    rows = [["Algorithm", "Problem", "ExecutionId", "IndicatorName", "IndicatorValue"]]
    for algorithm, hv, ep in [("NSGAII", 0.6, 0.04), ("SMPSO", 0.64, 0.03)]:
        for run in (0, 1):
            rows.append([algorithm, "ZDT1", run, "HV", hv + 0.02 * run])
            rows.append([algorithm, "ZDT1", run, "EP", ep - 0.02 * run])
    text = "\n".join(",".join(str(row[column]) for column in order) for row in rows)
    means = (
        gridbench.load(project.write("summary.csv", text)).groupby("algorithm")[["hv", "EP"]].mean()
    )
    assert means.to_numpy() == pytest.approx(np.array([[0.61, 0.03], [0.65, 0.02]]))
    assert "6.1000" in project.call("table", "summary.csv").stdout
    project.write("summary.csv", text + "\n" + text.split("\n")[1])
    assert "summary.csv:10: this run's HV is listed twice" in project.refuse("table", "summary.csv")


def save_as_platemo(path, populations, **metric):
    matio = pytest.importorskip("matio")
    from matio.utils.matclass import MatlabOpaque, MatlabOpaqueArray

    result = np.empty((len(populations), 2), dtype=object)
    for row, (evaluations, f) in enumerate(populations.items()):
        members = np.empty((1, len(f)), dtype=object)
        for k, point in enumerate(f):
            values = {"dec": np.zeros((1, 30)), "obj": np.array([point]), "con": np.zeros((1, 1))}
            members[0, k] = MatlabOpaque(values, "SOLUTION")
        result[row, 0] = np.array([[float(evaluations)]])
        result[row, 1] = MatlabOpaqueArray(members, "SOLUTION")
    scores = np.empty((1, 1), dtype=[(name, object) for name in metric])
    for name, values in metric.items():
        scores[name][0, 0] = np.reshape(values, (-1, 1))
    path.parent.mkdir(parents=True, exist_ok=True)
    with warnings.catch_warnings(action="ignore"):
        matio.save_to_mat(str(path), {"result": result, "metric": scores}, version="v7")


@pytest.fixture
def platemo(project):
    early = np.add(F, 1).tolist()
    folder = project / "Data/MO_Ring"
    save_as_platemo(
        folder / "MO_Ring_ZDT1_M2_D30_1.mat", {50: early, 100: F}, runtime=2.0, HV=[0.1, 0.3]
    )
    save_as_platemo(folder / "MO_Ring_ZDT1_M2_D30_10.mat", {500: early}, runtime=9.0)


def test_platemos_last_populations(platemo, score):
    printed = score(f"Data {HV_AT_1}")
    assert printed.labels("algorithm", "problem", "run") == ["MO_Ring ZDT1 1", "MO_Ring ZDT1 10"]
    assert printed["hv"] == [0.28, 0]
    assert "unequal budgets, from 100 to 500" in printed.said
    one = score("Data/MO_Ring/MO_Ring_ZDT1_M2_D30_10.mat --indicator igd")
    assert one.labels("algorithm", "problem", "run") == ["MO_Ring ZDT1 10"]


def test_platemos_own_scores_need_no_extra(platemo, project, refuse, monkeypatch):
    monkeypatch.setitem(sys.modules, "matio", None)
    with pytest.warns(UserWarning, match="only some runs have hv_normalized|unequal budgets"):
        runs = gridbench.load("Data")
    assert runs.iloc[0].tolist() == ["ZDT1", 2, "", "MO_Ring", 1, 100, 0.3, 2]
    assert list(runs)[-2:] == ["hv_normalized", "time"]
    assert "3.0000" in project.call("table", "Data").stdout
    assert "pip install mat-io" in refuse(f"Data {HV_AT_1}")


def test_platemos_infeasible_runs_rank_last(project):
    for run, igd in enumerate([0.002, np.nan, np.nan], 1):
        save_as_platemo(project / f"Data/A/A_MW1_M2_D30_{run}.mat", {9: F}, runtime=1.0, IGD=igd)
        save_as_platemo(project / f"Data/B/B_MW1_M2_D30_{run}.mat", {9: F}, runtime=1.0, IGD=0.003)
    assert gridbench.load("Data")["feasible"].tolist() == [True, False, False, True, True, True]
    assert "only some runs" not in project.call("table", "Data").stderr
    for run, share in enumerate([0.0, 0.4], 1):  # IGD is also NaN where PlatEMO has no front.
        metric = {"IGD": np.nan, "Feasible_rate": share}
        save_as_platemo(project / f"More/A_RWMOP1_M2_D30_{run}.mat", {9: F}, **metric)
    with pytest.warns(UserWarning, match="only some runs have igd"):
        assert gridbench.load("More")["feasible"].tolist() == [False, True]


@pytest.mark.parametrize("name", ["Feasible_rate", "CPF", "PD"])
def test_platemos_directions_are_known(project, name):
    project.write("a.csv", f"algorithm,problem,run,{name}\nA,P,1,0.2\nB,P,1,0.9")
    printed = project.call("table", "a.csv").stdout
    assert ("[9.0000" in printed, "--higher" in printed) == (True, False)


def test_problems_that_platemo_defines_otherwise(project, score):
    save_as_platemo(project / "Data/A/A_WFG1_M2_D30_1.mat", {9: F}, IGD=0.1)
    assert "`rounded: true`" in score("Data --indicator igd").said
    assert "`rounded: true`" in project.call("table", "Data").stderr
    front = gridbench.get_problem("SDTLZ2", objectives=2, scale=2).reference_front()[::2500]
    save_as_platemo(project / "A_SDTLZ2_M2_D30_1.mat", {9: front.tolist()}, IGD=0.1)
    for problem in ("", "--problem SDTLZ2"):
        printed = score(f"A_SDTLZ2_M2_D30_1.mat --indicator gd {problem}")
        assert (printed["gd"], "scale=2 as in PlatEMO" in printed.said) == ([0], True)
    other = score("A_SDTLZ2_M2_D30_1.mat --indicator gd --option scale=10")
    assert float(other.rows[0]["gd"]) > 0.01


def test_jmetals_epsilon_and_spread_join_ours(project, score):
    project.write("front.txt", "0.1 0.9\n0.5 0.5\n0.9 0.1")
    project.write("reference.txt", "0 1\n0.25 0.5\n1 0")
    ours = score(
        "front.txt --problem ZDT1 --front reference.txt --indicator epsilon spread --algorithm A"
    )
    assert (ours["epsilon"], ours["spread"]) == ([0.25], [0.2])
    project.write("ours.csv", ours.csv)
    project.write("jmetal.csv", "algorithm,problem,run,EP,SPREAD,GSPREAD\nB,ZDT1,0,0.7,0.8,0.9")
    project.write("platemo.csv", "algorithm,problem,run,Spread\nC,ZDT1,1,0.6")
    for name, scores in [("epsilon", ("2.5000", "7.0000")), ("spread", ("2.0000", "8.0000"))]:
        result = project.call("table", "ours.csv", "jmetal.csv", "platemo.csv", "--indicator", name)
        assert [one in result.stdout for one in (*scores, "6.0000", "9.0000")] == [1, 1, 0, 0]
        assert "Spread is kept apart" in result.stderr


def test_an_indicator_of_ones_own(project, score, refuse):
    project.write("run.csv", "cost,profit\n1,5\n2,4\n3,7")
    project.write(
        "mine.py",
        """
        import gridbench

        @gridbench.define_indicator(higher_is_better=True)
        def profit(f, front):
            return f[:, 1].sum() + (0 if front is None else 100 * len(front))

        @gridbench.define_indicator(higher_is_better=False)
        def broken(f, front):
            return front.sum()
        """,
    )
    printed = score("run.csv --maximize profit --indicator spacing mine.py:profit")
    assert (printed["profit"], "--higher profit" in printed.said) == ([12], True)
    assert score("run.csv --front run.csv --indicator mine.py:profit --option points=all")[
        "profit"
    ] == [316]
    assert "broken failed on run.csv: AttributeError" in refuse(
        "run.csv --indicator mine.py:broken"
    )
    assert "mine.py:9" in refuse("run.csv --indicator mine.py:broken")
    assert "Did you mean 'profit'" in refuse("run.csv --indicator mine.py:proift")
    assert "Decorate it" in refuse("run.csv --indicator mine.py:gridbench")


def test_a_pooled_front_of_one_point_gives_the_same_order_in_any_unit(project, score):
    for unit in (1, 1000):
        project.write("runs.csv", f"run,f1,f2\n1,10,{200 * unit}\n2,10.5,{215 * unit}")
        printed = score("runs.csv --front pooled --indicator hv")
        assert printed["hv"] == [20 * unit, 2.5 * unit]
        assert "warning: on the unnamed problem, the reference front is one point" in printed.said


def test_a_turned_front_is_refused(refuse):
    np.savetxt("wide.txt", np.random.default_rng(0).random((2, 300)))
    for front in ("wide.txt", "pooled"):
        assert "the limit is 100" in refuse(f"wide.txt --front {front} --indicator igd")


def export(project, runs, names=("% loss", "gain [kg]"), **more):
    described = {}
    for seed, (setting, rows) in runs.items():
        project.write(f"fronts/{seed}.csv", ",".join([*names, "stress", "width [m]"]) + f"\n{rows}")
        described[f"{seed}.csv"] = ExportedRun(
            **{"problem": "beam", "maximize": [False, True]} | more,
            objectives=2,
            setting=setting,
            problem_setting=setting,
            algorithm="nsga2",
            seed=seed,
            objective_columns=names,
            constraint_columns=["stress"],
            variable_columns=["width [m]"],
        )
    project.write(f"fronts/{EXPORT_FILE}", Export(runs=described).text())


def test_an_export_keeps_its_directions_labels_and_order(project, score, refuse):
    export(project, {9: ("", "1,3,0,5\n2,4,-1,5\n0,9,1,5"), 2: ("", "2,1,0,5")})
    hv = "--indicator hv --option reference=3,0"
    printed = score(f"fronts {hv}")
    assert printed.csv.splitlines()[:2] == [
        "file,hv,algorithm,problem,objectives,run",
        f"fronts{os.sep}9.csv,7.0,nsga2,beam,2,9",
    ]
    assert gridbench.load(project.write("scores.csv", printed.csv))["seed"].tolist() == [9, 2]
    assert score(f"fronts/2.csv {hv}")["hv"] == [1]
    assert score(f"fronts {hv} --algorithm A").csv.startswith(
        "algorithm,problem,objectives,run,hv\n"
    )
    project.write("rival.csv", "Gain [kg],% loss\n5,1")
    pooled = score("fronts rival.csv --front pooled --indicator epsilon")
    assert pooled["epsilon"] == [1, 4, 0]
    project.write(f"fronts/{EXPORT_FILE}", "{")
    assert "export.json is damaged" in refuse(f"fronts {hv}")


def test_an_export_has_a_front_for_each_setting_of_its_problem(project, score, refuse):
    export(project, {1: ("load=1", "1,3,0,5\n2,4,0,5"), 2: ("load=2", "5,1,0,5\n6,2,0,5")})
    assert score("fronts --front pooled --indicator igd")["igd"] == [0, 0]
    scaled = {"problem": "SDTLZ2", "maximize": [False, False]}
    export(project, {1: ("", "0,3,0,5"), 2: ("", "1,0,0,5")}, **scaled)
    assert "needs a reference front" in refuse("fronts --indicator gd")
    export(
        project, {1: ("", "0,3,0,5"), 2: ("", "1,0,0,5")}, **scaled, built_in_options={"scale": 3}
    )
    assert score("fronts --indicator er")["er"] == [0, 0]
