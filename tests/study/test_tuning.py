"""`tune`: a race chooses among each algorithm's sweeps, and the study runs the winner."""

import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import gridbench
from gridbench.running.dispatch import Dispatcher
from gridbench.study.halving import Halving

OWN = """
    import numpy as np
    import gridbench

    class Aim(gridbench.Algorithm):
        "On ZDT1 and DTLZ2, the nearer `at` is to 0 or 0.5 the better."
        at: float = 0.3
        fails: bool = False

        def search(self, run):
            if self.fails:
                raise ValueError("a bad candidate")
            x = run.problem.random_solutions(self.population, run.rng)
            x[:, run.problem.objectives - 1 :] = self.at
            while True:
                yield run.evaluate(x)
"""
SMALL = "indicators: igd\npopulation: 10\nevaluations: 20\nseeds: 2\n"


def raced(sizes, budget, problems, loss, default=None):
    halving = Halving(sizes, [True] * len(sizes), problems, budget)
    rounds, asked = halving.rounds(default), set()
    try:
        candidates, blocks = next(rounds)
        while True:
            asked |= {(one, block) for one in candidates for block in range(blocks)}
            losses = [[loss(one, block) for block in range(blocks)] for one in candidates]
            candidates, blocks = rounds.send(np.array(losses, float))
    except StopIteration as end:
        return end.value[0], halving, asked


@given(
    sizes=st.lists(st.integers(2, 30), min_size=1, max_size=3),
    budget=st.integers(2, 250),
    problems=st.integers(1, 12),
)
def test_a_race_keeps_to_its_budget_and_finds_the_best_that_it_tried(sizes, budget, problems):
    def loss(candidate, block):
        return 10.0 ** (block % 5) * math.dist(candidate, [1.2] * len(sizes))

    default = tuple(size - 1 for size in sizes)
    winner, halving, asked = raced(sizes, budget, problems, loss, default)
    assert len(asked) == halving.spent <= budget
    assert default in halving.runs
    assert loss(winner, 0) == min(loss(one, 0) for one in halving.runs)
    assert halving.mean_ranks[winner] == min(halving.mean_ranks.values())


def test_sampling_near_the_leaders_finds_a_needle():
    winner, halving, _ = raced([20] * 3, 200, 1, lambda one, _: math.dist(one, (13, 4, 9)))
    assert math.dist(winner, (13, 4, 9)) < 2
    assert len(halving.runs) < 100


def test_the_default_wins_a_tie():
    assert raced([9], 50, 2, lambda *_: 1, default=(6,))[0] == (6,)


@pytest.fixture
def run(project):
    project.write("own.py", OWN)

    def run_spec(spec, *flags, status=0):
        project.write("s.yaml", SMALL + spec)
        return project.call("run", "s.yaml", *(flags or ["--debug"]), status=status)

    return run_spec


def winners(project, folder="results/s"):
    chosen = pd.read_csv(project / folder / "tuning.csv").query("chosen")
    return dict(zip(chosen["race"], chosen["candidate"], strict=True))


AIM = 'algorithms: [nsga2, {name: "own.py:Aim", at: [0, 0.1, 0.3, 0.5, 0.9]}]\n'


def test_the_study_runs_each_races_winner_on_its_own_seeds(project, run):
    result = run(AIM + "problems: [ZDT1, DTLZ2]\ntune: {per: instance, runs: 12}")
    assert winners(project) == {"ZDT1 M=2": "at=0", "DTLZ2 M=3": "at=0.5"}
    assert list(pd.read_csv("results/s/tuning.csv")) == [
        *("algorithm", "race", "candidate", "runs", "mean_rank", "chosen")
    ]
    fronts = gridbench.load_fronts("s.yaml").query("algorithm == 'Aim'")
    assert {*fronts[["problem", "setting", "x3", "seed"]].itertuples(index=False)} == {
        (problem, "", at, seed) for problem, at in [("ZDT1", 0), ("DTLZ2", 0.5)] for seed in (1, 2)
    }
    printed = " ".join(result.stdout.split())
    assert "at most 12 runs" in printed
    assert "the study's own problems" in printed
    assert "NSGA-II" in printed.partition("Tuning:")[2]
    assert "on ZDT1 M=2, at=0, is at the edge" in result.stderr
    assert "DTLZ2 M=3, at" not in result.stderr
    settings = project.call("table", "s.yaml", "--name", "settings")
    assert ("0.5" in settings.stdout, settings.stderr) == (True, "")


def test_races_elsewhere_one_for_each_number_of_objectives(project, run):
    tune = "tune: {per: objectives, runs: 10, problems: [ZDT2, {name: DTLZ2, objectives: 3}]}"
    result = run(AIM + "problems: [ZDT1, {name: DTLZ4, objectives: [2, 3]}]\n" + tune)
    assert winners(project) == {"M=2": "at=0", "M=3": "at=0.5"}
    assert "on ZDT2, DTLZ2" in " ".join(result.stdout.split())
    assert set(gridbench.load("s.yaml")["problem"]) == {"ZDT1", "DTLZ4"}


def test_a_failed_run_ranks_last_and_fails_no_study(project, run):
    spec = (
        'algorithms: [{name: "own.py:Aim", fails: [true, false]}]\nproblem: ZDT1\ntune: {runs: 4}'
    )
    assert "a bad candidate" in run(spec, "--jobs", 1).stderr
    assert winners(project) == {"study": "fails=false"}


def test_a_broken_race_resumes_to_the_same_bytes_and_a_dry_run_counts(project, run, monkeypatch):
    spec = "algorithms: [{name: grea, div: 2..9, crossover_eta: 5..20}]\nproblem: ZDT1\n"
    spec += "tune: {runs: 40}"
    assert "1 race of at most 40 runs, up to 40 still to make" in run(spec, "--dry-run").stderr
    run(spec, "--out", "unbroken", "--debug")
    keep, kept = Dispatcher._keep, []

    def interrupted(*arguments):
        if len(kept) == 25:
            raise KeyboardInterrupt
        kept.append(keep(*arguments))

    with monkeypatch.context() as patch:
        patch.setattr(Dispatcher, "_keep", interrupted)
        run(spec, status=130)
    resumed = run(spec).stderr
    raced = pd.read_csv("unbroken/s/tuning.csv")["runs"].sum()
    assert f"{raced} runs, {raced - 25} made now" in resumed
    for name in ("runs.csv", "tuning.csv", "manifest.json"):
        assert project.read(f"results/s/{name}") == project.read(f"unbroken/s/{name}")
    assert run(spec, "--dry-run").stderr.count(" 0 still to make") == 2
    assert "at most 4 runs" in " ".join(run(spec, "--smoke", "--debug").stdout.split())


@pytest.mark.parametrize(
    ("spec", "cause"),
    [
        ("algorithm: nsga2\nproblem: ZDT1\ntune: true", "nothing to tune"),
        (AIM + "problem: ZDT1\ntune: {runs: 1}", "runs must be greater"),
        (AIM + "problem: ZDT1\ntune: {indicator: time}", "would not repeat"),
        (AIM + "problem: ZDT1\ntune: {indicator: igdx}", "needs a sample of the Pareto set"),
        (AIM + "problem: ZDT1\ntune: {per: instance, problems: ZDT2}", "takes no problems"),
        (AIM + "problem: DTLZ2\ntune: {per: objectives, problems: ZDT2}", "no problem with M=3"),
        (AIM + "problem: ZDT1\ntune: {problems: {name: MOTSP, front: pooled}}", "permutations"),
        ("algorithm: {name: grea, div: 0..9}\nproblem: ZDT1\ntune: true", "div must be"),
        (
            "algorithm: grea\ndiv: {2: 2..4, 3: 5..7}\nproblems: [ZDT1, DTLZ2]\ntune: true",
            "different cand",
        ),
    ],
)
def test_a_race_that_cannot_work_is_refused_before_any_run(project, run, spec, cause):
    assert cause in run(spec, status=2).stderr
    assert not (project / "results").exists()
