"""How time and memory grow."""

from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.measure import command, ratio, report
from benchmarks.peers import DTLZ2, UF1, ZDT1, ours

RIVALS = ["nsga3", "rvea", "spea2", "spea2-sde", "age-moea", "smpso", "paes"]
TWO_OBJECTIVES = [(ZDT1, "sms-emoa"), (ZDT1, "nsga2"), (UF1, "nsga2")]


def run_spec(folder, spec, jobs):
    Path(folder, "spec.yaml").write_text(spec)
    return command(folder, "run", "spec.yaml", "--force", "--jobs", jobs)


def time_growth():
    cases = [(DTLZ2, name) for name in ("nsga2", "pesa2-dgg", "grea", "moead", "hemoa-gd", *RIVALS)]
    for problem, name in [*cases, (ZDT1, "sms-emoa")]:
        short = 10_000 if name == "sms-emoa" else 30_000
        growth = ratio(ours(problem, name, 10 * short), ours(problem, name, short), 3)[0]
        report(f"{name} on {problem.name}: time for 10 times the evaluations", growth, most=11)
    for problem, name in [*cases, (DTLZ2, "ibea"), (DTLZ2, "hype"), *TWO_OBJECTIVES]:
        large, small = (ours(problem, name, 30 * size, population=size) for size in (1000, 100))
        what = f"{name} on {problem.name}: time for 10 times the population"
        limit = 20 if name == "nsga2" and problem is not DTLZ2 else 100
        report(what, ratio(large, small, 2)[0], most=limit)
    with TemporaryDirectory() as folder:
        spec = "algorithm: nsga2\nproblem: DTLZ2\nseeds: {}"
        few, many = (run_spec(folder, spec.format(seeds), 1)["seconds"] for seeds in (50, 500))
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

        spec = "algorithms: {}\nproblem: DTLZ2\nseeds: 1\nindicators: spacing\n"
        spec += "objectives: {}\nevaluations: {}"
        for names, what, sizes in (
            (RIVALS, "15 objectives over 3", [(3, 5000), (15, 5000)]),
            ([*RIVALS, "sms-emoa"], "10 times the evaluations", [(2, 5000), (2, 50_000)]),
        ):
            run_spec(folder, spec.format(names, sizes[1][0], 200), 1)
            few, many = (run_spec(folder, spec.format(names, *s), 1)["megabytes"] for s in sizes)
            report(f"the rivals' memory, {what}", many / few, most=1.1, remark=f"{many:.0f} MB")


def many_runs():
    with TemporaryDirectory() as folder:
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
