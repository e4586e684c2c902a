"""`grea` with `div: auto`, beside tuned grids. It was tuned on other seeds and instances."""

from collections import Counter
from pathlib import Path
from statistics import geometric_mean, mean, median

import gridbench
from benchmarks.measure import cpu, report
from benchmarks.peers import ours
from gridbench.spec.configs import shipped_configs
from gridbench.spec.plan import make_plan

RESULTS = Path(__file__).parents[2] / "results"
FIXED = (5, 7, 9, 12, 16, 24, 36, 50)
UNSEEN = [
    *((name, 2) for name in ("ZDT2", "ZDT3", "UF2")),
    *((name, 3) for name in ("WFG2", "WFG4", "MAF1", "MAF6")),
    *((name, 5) for name in ("WFG1", "WFG6", "MAF2")),
    *((name, 10) for name in ("WFG9", "MAF1")),
]


def igds(problem, evaluations, div, seeds):
    front = problem.reference_front()
    runs = (gridbench.minimize(problem, "grea", evaluations, seed, div=div) for seed in seeds)
    return [gridbench.indicators.igd(result.f, front) for result in runs]


def on_the_papers_instances():
    """Beside the committed runs with the paper's div, on the same 30 seeds."""
    ratios, seconds = {mean: {}, median: {}}, Counter()
    for table in ("grea_table3", "grea_table4", "grea_table5"):
        plan = make_plan(shipped_configs()[table])
        committed = gridbench.open_study(RESULTS / table).scores.fillna("")
        by_setup = committed.groupby(["problem", "objectives", "setting", "algorithm"])["igd"]
        for setup in (setup for setup in plan.setups if setup.label == "grea"):
            job = setup.instance.problem, setup.instance.values["evaluations"]
            auto, tuned = igds(*job, "auto", plan.seeds), by_setup.get_group(tuple(setup.row))
            for centre, own in ratios.items():
                own[" ".join(map(str, setup.row[:3]))] = centre(auto) / centre(tuned)
            for kind, div in (("auto", "auto"), ("tuned", setup.algorithm.div)):
                seconds[kind] += cpu(ours(job[0], "grea", job[1], div=div), 1)[0]
    for centre, own in ratios.items():
        summarise(f"div: auto, {centre.__name__} IGD over that with the paper's div", own)
    report("div: auto, time over that", seconds["auto"] / seconds["tuned"], most=1.5)


def auto_div():
    on_the_papers_instances()
    ratios = {}
    for name, objectives in UNSEEN:
        job = gridbench.get_problem(name, objectives=objectives), 30_000
        auto, *fixed = (median(igds(*job, div, range(1, 6))) for div in ("auto", *FIXED))
        ratios[f"{name} {objectives}"] = auto / min(fixed)
    summarise("div: auto, median IGD over that with the best fixed div, elsewhere", ratios)


def summarise(what, ratios):
    worst = sorted(ratios, key=ratios.get)[:-4:-1]
    remark = f"{len(ratios)} instances; " + ", ".join(f"{k}: {ratios[k]:.2f}" for k in worst)
    report(what, geometric_mean(ratios.values()), most=1.2, remark=remark)
