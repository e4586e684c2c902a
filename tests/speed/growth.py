"""How time and memory grow."""

from pathlib import Path
from tempfile import TemporaryDirectory

from gridbench import get_problem
from tests.speed.measure import command, ratio, report
from tests.speed.peers import DTLZ2, UF1, ours

ZDT1 = get_problem("ZDT1")


def run_spec(folder, spec, jobs):
    Path(folder, "spec.yaml").write_text(spec)
    return command(folder, "run", "spec.yaml", "--force", "--jobs", jobs)


def time_growth():
    for name in ("nsga2", "pesa2-dgg", "grea", "moead", "hemoa-gd"):
        growth = ratio(ours(DTLZ2, name, 500_000), ours(DTLZ2, name), 5)[0]
        report(f"{name}: time for 10 times the evaluations", growth, most=11)
    cases = [
        (DTLZ2, name, 100)
        for name in ("nsga2", "pesa2-dgg", "grea", "moead", "ibea", "hype", "hemoa-gd")
    ]
    for problem, name, limit in [*cases, (ZDT1, "nsga2", 20), (UF1, "nsga2", 20)]:
        large, small = (ours(problem, name, 100 * size, population=size) for size in (1000, 100))
        report(
            f"{name} on {problem.name}: time for 10 times the population",
            ratio(large, small, 3)[0],
            most=limit,
        )
    with TemporaryDirectory() as folder:
        spec = "algorithm: nsga2\nproblem: DTLZ2\nseeds: {}"
        few, many = (run_spec(folder, spec.format(seeds), 1)["seconds"] for seeds in (100, 1000))
    report("time for 10 times the runs", many / few, most=11)


def memory():
    with TemporaryDirectory() as folder:
        spec = "algorithm: grea\nproblem: DTLZ2\nseeds: 2\nindicators: spacing\n"
        spec += "objectives: {}\ndiv: {}"
        run_spec(folder, spec.format(3, 10), 1)
        few, many = (
            run_spec(folder, spec.format(*size), 1)["megabytes"] for size in ((3, 10), (15, 50))
        )
        report(
            "grea's memory, 15 objectives and div 50 over 3 and 10",
            many / few,
            most=1.1,
            remark=f"{many:.0f} MB",
        )

        spec = "algorithm: grea\nproblem: ZDT4\nindicators: hv\n"
        spec += "div: 1..100\nevaluations: 100\nseeds: 1000"
        cost = run_spec(folder, spec, 2)
        stored = Path(folder, "results/spec/runs.sqlite").stat().st_size / 2**20
        report(
            "100,000 runs: the parent's peak MB",
            cost["megabytes"],
            most=500,
            remark=f"{stored:.0f} MB stored",
        )
        report(
            "100,000 runs: gridbench table, units of wall time",
            command(folder, "table")["units"],
            most=25,
        )
