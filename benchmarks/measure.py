"""Timing. A shared machine's speed drifts, so each cost is taken right beside its yardstick."""

import json
import math
import os
import subprocess
import sys
import time
from pathlib import Path
from statistics import median

import pygmo

missed = []


def report(what, value, *, least=None, most=None, remark=""):
    target = f"at least {least:g}" if least else "" if most is None else f"at most {most:g}"
    if not (least or -math.inf) <= value <= (math.inf if most is None else most):
        missed.append(f"{what}: {value:.4g}, {target}")
        target += " MISSED"
    print(f"  {what:<66}{value:>10.{5 if value > 999 else 3}g}  {target:<21}{remark}", flush=True)


def cpu(function, *arguments):
    """The seconds that a call took, and its result."""
    start = time.process_time()
    result = function(*arguments)
    return time.process_time() - start, result


def pygmo_nsga2(problem, seed):
    mutation = 1 / pygmo.problem(problem).get_nx()
    # pygmo's crossover probability must be below 1.
    search = pygmo.nsga2(gen=499, cr=0.999, eta_c=20, m=mutation, eta_m=20, seed=seed)
    return pygmo.algorithm(search).evolve(pygmo.population(problem, 100, seed=seed)).get_f()


def one_unit(seed=1):
    return pygmo_nsga2(pygmo.dtlz(2, dim=12, fdim=3), seed)


def unit():
    return median(cpu(one_unit, seed)[0] for seed in range(3))


def ratio(first, second, repeats=7):
    """The median ratio of the times of two functions of a seed, and the results of each.

    Seed 0 only warms a function up.
    """
    first(0), second(0)
    pairs = [(cpu(first, seed), cpu(second, seed)) for seed in range(1, repeats + 1)]
    results = [[pair[side][1] for pair in pairs] for side in (0, 1)]
    return median(a[0] / b[0] for a, b in pairs), *results


def units(function, repeats=5):
    return ratio(function, one_unit, repeats)[0]


def command(folder, *arguments, **environment):
    """Run gridbench in a fresh process, and say what it cost."""
    record, before = Path(folder, "cost.json"), unit()
    script = Path(__file__).with_name("instrumented.py")
    start = time.perf_counter()
    subprocess.run(
        [sys.executable, "-P", script, record, *map(str, arguments)],
        cwd=folder,
        env=os.environ | environment,
        capture_output=True,
        check=True,
    )
    seconds = time.perf_counter() - start
    return json.loads(record.read_text()) | {
        "seconds": seconds,
        "units": 2 * seconds / (before + unit()),
    }
