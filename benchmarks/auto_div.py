"""`grea` with `div: auto`, beside fixed grids. It was tuned on other seeds and instances."""

from statistics import geometric_mean, median

import gridbench
from benchmarks.measure import ratio, report
from benchmarks.peers import ours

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


def auto_div():
    problem = gridbench.get_problem("DTLZ2", objectives=10)
    cost = ratio(*(ours(problem, "grea", 30_000, div=div) for div in ("auto", 8)))[0]
    report("div: auto, time over that with div 8, DTLZ2, 10 objectives", cost, most=1.5)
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
