"""What release 1b2710b offered, used as its users' programs use it. Add to this; never edit it."""

import inspect
import json
import warnings
from operator import attrgetter
from pathlib import Path

import numpy as np
import pytest
from pydantic import Field

import gridbench
from gridbench import grid, indicators, operators

OFFERED = json.loads((Path(__file__).parent / "data" / "offered_by_1b2710b.json").read_text())
F = np.array([[0, 1], [0.5, 0.5], [0.52, 0.49], [1, 0], [1, 1]])


@pytest.mark.parametrize("name", OFFERED["functions"])
def test_arguments_keep_their_names_and_places(name):
    now = inspect.signature(attrgetter(name)(gridbench)).parameters
    by_place = [key for key, one in now.items() if one.kind is one.POSITIONAL_OR_KEYWORD]
    old = OFFERED["functions"][name]
    assert set(old) <= set(now)
    assert all(before == after for before, after in zip(old, by_place, strict=False))


@pytest.mark.parametrize("name", OFFERED["algorithms"])
def test_an_algorithm_takes_its_parameters(name):
    assert gridbench.minimize("ZDT1", name, 200, 1, **OFFERED["algorithms"][name]).f.shape[1] == 2


@pytest.mark.parametrize("command", OFFERED["flags"])
def test_a_command_keeps_its_flags(project, command):
    assert set(OFFERED["flags"][command]) <= set(project.call(command, "--help").stdout.split())


def test_problems_suites_indicators_and_configs_keep_their_names(project):
    for name, options in OFFERED["problems"].items():
        described = project.call("list", "problems", name).stdout.split()
        assert set(options) <= set(described)
    for suite, members in OFFERED["suites"].items():
        project.write("suite.yaml", f"algorithm: nsga2\nsuite: {suite}\nindicators: spacing")
        assert set(members) <= set(project.call("run", "suite.yaml", "--dry-run").stdout.split())
    for name, options in OFFERED["indicators"].items():
        assert set(options) <= set(project.call("list", "indicators", name).stdout.split())
    for name in OFFERED["configs"]:
        assert "algorithm" in project.call("list", "configs", name).stdout


def test_the_functions():
    assert operators.nondominated(f=F).tolist() == [0, 1, 2, 3]
    rank = operators.nondominated_ranks(f=F)
    assert rank.tolist() == [0, 0, 0, 0, 1]
    assert operators.crowding_distance(f=F, rank=rank)[0] == np.inf
    assert operators.survivors(f=F, keep=2, choose=lambda f, n: [3, 1]).tolist() == [1, 3]
    assert grid.dgg_truncate(F[:4], keep=3, div=5, div2=2, pooled=True).tolist() == [0, 1, 3]
    assert grid.grea_select(F, keep=3, div=5).tolist() == [0, 1, 3]
    assert grid.grid_coordinates(F, div=5)[1].tolist() == [2, 2]
    for name in ("igd", "igd_plus", "gd", "igdx", "er", "cm"):
        assert getattr(indicators, name)(F[:4], F[:4]) == 0
    assert indicators.hv([[1, 1]], [2, 3]) == 2
    assert indicators.hv_normalized([[0, 0]], F) == 1
    assert indicators.spacing([[0, 1], [1, 0]]) == 0
    assert indicators.dm(F[:4], F[:4]) == 1
    assert indicators.psp(F + 0.01, F) > 1
    with pytest.raises(gridbench.GridbenchError):
        gridbench.get_problem("nothing")


def test_problems_and_results():
    @gridbench.define_problem(
        lower=[0], upper=[1], objectives=2, front=F, pareto_set=lambda: [[0.5]], constraints=None
    )
    def line(x):
        return np.column_stack([x[:, 0], 1 - x[:, 0]])

    assert isinstance(line, gridbench.Problem)
    assert (line.name, line.variables, line.objectives) == ("line", 1, 2)
    assert (line.lower.tolist(), line.upper.tolist()) == ([0], [1])
    assert line.evaluate([[0.25]]).tolist() == line([[0.25]]).tolist() == [[0.25, 0.75]]
    assert (line.reference_front() == F).all()
    assert line.reference_set().tolist() == [[0.5]]
    line.name = "renamed"
    result = gridbench.minimize(line, "grea", evaluations=3e2, seed=2, trajectory=100, div=5)
    assert (result.x.shape, result.f.shape, result.evaluations) == ((100, 1), (100, 2), 300)
    assert [step.evaluations for step in result.trajectory] == [100, 200, 300]
    assert gridbench.Result(result.x, result.f, 300, []).evaluations == 300


def test_a_subclass_keeps_names_of_its_own():
    with warnings.catch_warnings():
        warnings.simplefilter("error")

        class Mine(gridbench.Genetic):
            initial: int = Field(10, ge=1)
            normalize: bool = False
            title: str = ""
            grid: int = 4
            state: int = 0
            start: int = 0

            def mate(self, f, rng):
                return grid.grid_tournament(f, self.grid, rng)

            def survive(self, f):
                return operators.survivors(f, self.initial, lambda front, n: np.arange(n))

            def search(self, run):
                assert isinstance(run, gridbench.Run)
                assert (run.budget, run.remaining, run.evaluations) == (200, 200, 0)
                assert self.normalize
                run.state = "mine"
                population = run.sample(self.initial)
                while True:
                    yield gridbench.Population(population.x, population.f).copy()
                    assert (run.problem.evaluate(population.x) == population.f).all()
                    parents = self.mate(population.f, run.rng)
                    parents[:2] = operators.tournament(population.f[:, 0], 2, run.rng, rank=None)
                    merged = population + run.evaluate(self.vary(population.x, parents, run))
                    population = merged[self.survive(merged.f)]

        class Other(gridbench.Algorithm):
            def normalize(self, f):
                return f / f.max()

            def search(self, run):
                while True:
                    population = run.sample(self.population)
                    yield population[self.normalize(population.f)[:, 1] == 1]

    assert (
        len(gridbench.minimize("ZDT1", Mine, 200, initial=8, normalize=True, sbx="clipped").f) == 8
    )
    assert len(gridbench.minimize("ZDT1", Mine(initial=6, normalize=True), 200).f) == 6
    assert len(gridbench.minimize("ZDT1", Other, 200).f) == 1


OWN_CODE = """
    from pathlib import Path
    import numpy as np
    import gridbench

    SHIFT = float((Path(__file__).parent / "shift.txt").read_text())

    @gridbench.define_problem(lower=[0], upper=[1], objectives=2)
    def line(x):
        return np.column_stack([x[:, 0], SHIFT - x[:, 0]])

    class Blind(gridbench.Algorithm):
        initial: int = 1
        normalize: bool = False

        def search(self, run):
            while True:
                yield run.sample(self.population)[: self.initial + self.normalize]
"""
EVERY_KEY = """
    title: Everything
    algorithms:
      - NSGA-II
      - {name: grea, label: Grid, div: [5, 6]}
      - {name: "own.py:Blind", initial: 3, normalize: true}
    problems:
      - {name: "own.py:line", label: Line, evaluations: 60}
      - {name: DTLZ2, front: pooled}
    seeds: 101..103
    evaluations: {DTLZ2: 4e1, default: 100}
    population: 20
    div: 7
    parameters: {crossover_eta: 15}
    objectives: 2
    variables: 4
    indicators: [igd, {name: hv, reference: [3, 3], points: all}]
    front: front.txt
    files: shift.txt
    trajectory: 20
    figures: Line
    statistic: median
    cell: matlab
    test: control
    control: nsga2
    holm: true
    level: 0.1
    marks: dagger
    ranks: true
    published: {paper: dgg, tables: [1], reading: true}
    tables:
      - {name: one, title: One, problems: Line, algorithms: [nsga2, Grid], indicators: igd}
      - {name: two, rows: [problem, indicator], columns: [algorithm, setting]}
"""


def test_every_spec_key_and_command(project):
    for name, text in [("own.py", OWN_CODE), ("all.yaml", EVERY_KEY), ("shift.txt", "1")]:
        project.write(name, text)
    project.write("front.txt", "0.0 1.0\n0.5 0.5\n1.0 0.0")
    project.call("run", "all.yaml", "--jobs", 1, "--force", "--wait", 5)
    columns = ["problem", "objectives", "setting", "algorithm", "seed"]
    runs, fronts = gridbench.load("results/all"), gridbench.load_fronts("all.yaml")
    assert list(runs) == [*columns, "evaluations", "igd", "hv"]
    assert (len(runs), set(runs.algorithm)) == (24, {"nsga2", "Grid", "Blind"})
    assert list(fronts)[:8] == [*columns, "f1", "f2", "x1"]
    assert len(fronts.query("algorithm == 'Blind'")) == 2 * 3 * 4
    project.call("run", "all.yaml", "--runs", 1, "--evaluations", 20, "--only", "Line", "--smoke")
    assert len(gridbench.load("results/scratch/all")) == 4

    style = ["--statistic", "mean", "--test", "control", "--control", "nsga2", "--holm", "--ranks"]
    for form in ("text", "csv", "markdown", "latex"):
        assert "Line" in project.call("table", "all.yaml", "--format", form, *style).stdout
    project.call("plot", "results/all", "--format", "svg", "--kind", "box", "--only", "Line")
    assert (project / "results/all/figures/box_igd.svg").exists()
    project.call("report", "results/all", "--out", "page.html")
    assert "Everything" in project.read("page.html")
    project.call("export", "results/all", "--out", "fronts", "--all")
    assert project.read("fronts/Line_M2_nsga2_seed101.csv").startswith("f1,f2,x1\n")

    scoring = ["--problem", "DTLZ2", "--objectives", 2, "--front", "front.txt", "--indicator"]
    assert project.call("score", "front.txt", *scoring, "igd").stdout == "file,igd\nfront.txt,0.0\n"
    scored = project.call(
        "score", "front.txt", *scoring, "hv", "--option", "reference=3,3", "--algorithm", "theirs"
    )
    assert scored.stdout == "algorithm,problem,objectives,run,hv\ntheirs,DTLZ2,2,1,8.25\n"
    project.write("theirs.csv", scored.stdout.replace(",hv", ",gain"))
    printed = project.call("table", "theirs.csv", "--higher", "gain", "--indicator", "gain").stdout
    assert "8.25" in printed
    shipped = Path(__file__).parent.parent / "results" / "grrmopso"
    assert "60" in project.call("compare", shipped, "--format", "markdown", "--summary").stdout
