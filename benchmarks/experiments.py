"""What whole commands cost."""

from dataclasses import replace
from functools import partial
from tempfile import TemporaryDirectory

from benchmarks.measure import command, cpu, report, unit
from gridbench.running.tasks import Task, perform
from gridbench.spec.configs import shipped_configs
from gridbench.spec.plan import make_plan

TABLE_CONFIGS = [
    "dgg_uf",
    "dgg_dtlz",
    *(f"grea_table{n}" for n in range(3, 8)),
    "gridcd_mmf",
    "hemoagd_mop",
    "grrmopso",
]


def start_up():
    with TemporaryDirectory() as folder:
        smoke = folder, "run", "dgg_uf", "--smoke", "--force"
        for cache, limit in (("cold", 79), ("warm", 10)):
            cost = command(*smoke, NUMBA_CACHE_DIR=folder)
            report(
                f"run dgg_uf --smoke, {cache} cache: units of wall time",
                cost["units"],
                most=limit,
                remark=f"{cost['seconds']:.1f} s",
            )


def estimate(name):
    """In units, from the first seed of each setup, made and scored."""
    plan, seconds, before = make_plan(shipped_configs()[name]), 0, unit()
    for setup in plan.setups:
        instance = setup.instance
        scoring = {"indicators": plan.indicators_of(instance), "front": instance.front}
        task = Task("", 1, instance.recipe, setup.recipe, 600, **scoring)
        perform(task, debug=True)  # Loads the kernels and the front.
        task = replace(task, evaluations=instance.evaluations)
        seconds += cpu(partial(perform, task, debug=True))[0]
    return 2 * seconds / (before + unit()) * len(plan.seeds)


def table_configs():
    costs = {}
    for name in TABLE_CONFIGS:
        costs[name] = estimate(name)
        report(f"{name}, from one seed: units", costs[name], most=500 if name == "dgg_uf" else None)
    report("all table configs, from one seed: units", sum(costs.values()), most=10_000)


def runner():
    with TemporaryDirectory() as folder:
        command(folder, "run", "dgg_uf", "gridcd_mmf", "--smoke")
        half = folder, "run", "dgg_uf", "--runs", 15
        one, two = (command(*half, "--out", n, "--jobs", n) for n in (1, 2))
        short = command(folder, "run", "gridcd_mmf", "--jobs", 1)
    report(
        "dgg_uf, 15 seeds, two workers: times as fast as one",
        one["seconds"] / two["seconds"],
        least=1.8,
        remark=f"{two['seconds']:.0f} s",
    )
    for name, cost, limit in (("dgg_uf, 15 seeds", one, 10), ("gridcd_mmf", short, 30)):
        extra = 100 * (cost["seconds"] / cost["in_runs"] - 1)
        report(f"{name}: % added by start-up, planning, storing and tables", extra, most=limit)
