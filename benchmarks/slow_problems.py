"""What workers gain, and what a journal and a history cost."""

import tempfile
import time
import tracemalloc
from pathlib import Path
from statistics import median

import numpy as np

from benchmarks.measure import cpu, ratio, report
from gridbench import define_problem, get_algorithm, minimize
from gridbench.problems.journal import journal_count
from gridbench.search.run import Run
from gridbench.search.solve import EvaluationOptions, solve

BOX = {"lower": [0] * 30, "upper": [1] * 30, "objectives": 2}


def zdt1(x):
    first, g = x[..., 0], 1 + 9 * x[..., 1:].mean(axis=-1)
    return np.array([first, g - np.sqrt(first * g)]).T


def wall(function, *arguments, **keywords):
    start = time.perf_counter()
    function(*arguments, **keywords)
    return time.perf_counter() - start


def workers():
    """The time to start the workers is counted."""

    @define_problem(**BOX, vectorized=False)
    def sleeping(x):
        time.sleep(0.05)
        return zdt1(x)

    minimize("ZDT1", "nsga2", 200)
    one, eight = (wall(minimize, sleeping, "nsga2", 600, workers=count) for count in (1, 8))
    report("8 workers' speed over 1's, 600 evaluations of 50 ms", one / eight, least=6)


def journal(noise):
    """Each call is timed to the start of the next, less its own sleep, which is never exact."""
    gaps, ended = [], [0.0]

    @define_problem(**BOX, vectorized=False)
    def sleeping(x):
        gaps.append(time.perf_counter() - ended[0])
        time.sleep(0.0101)
        f = zdt1(x) + (np.random.normal() if noise else 0)
        ended[0] = time.perf_counter()
        return f

    def between_calls(path):
        gaps.clear()
        solve(sleeping, get_algorithm("nsga2")(), 200, 1, options=EvaluationOptions(journal=path))
        return np.mean(gaps[1:])

    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, str(number)) for number in range(3)]
        added = median(between_calls(path) - between_calls(None) for path in paths)
        assert journal_count(paths[0]) == 200
    what = "a noisy function" if noise else "a function"
    report(f"percent that the journal adds to {what} of 10 ms", 100 * added / 0.01, most=2)


def fast_problem(name, vectorized):
    """A study's run, which is ready to start a journal, beside one with a plain evaluation."""
    problem, algorithm = define_problem(**BOX, vectorized=vectorized)(zdt1), get_algorithm(name)()

    def plain(seed):
        run = Run(problem, 25_000, seed, trusted=True)
        next(population for population in algorithm.search(run) if not run.remaining)

    with tempfile.TemporaryDirectory() as folder:
        options = EvaluationOptions(journal=Path(folder, "journal"))
        cost = ratio(lambda seed: solve(problem, algorithm, 25_000, seed, options=options), plain)
    kind = "vectorised" if vectorized else "one at a time"
    report(f"{name}, a fast function, {kind}: time over a plain evaluation's", cost[0], most=1.15)


def history(name):
    def run(evaluations):
        return minimize("ZDT1", name, evaluations, history=True).history

    run(200)
    (tenth, _), (whole, frame) = (cpu(run, count) for count in (100_000, 1_000_000))
    remark = f"{whole:.1f} s"
    report(
        f"{name}: history of 1,000,000 over 100,000, time", whole / tenth, most=13, remark=remark
    )
    if name == "nsga2":
        tracemalloc.start()
        run(1_000_000)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        report("  peak memory over the frame's own", peak / frame.memory_usage().sum(), most=2.5)


def compare():
    workers()
    journal(noise=False)
    journal(noise=True)
    for name, vectorized in ("nsga2", True), ("nsga2", False), ("moead", False):
        fast_problem(name, vectorized)
    history("nsga2")
    history("moead")
