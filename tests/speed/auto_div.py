"""`grea` with `div: auto`, beside tuned grids. It was tuned on other seeds and instances."""

from collections import defaultdict
from statistics import geometric_mean, median

import gridbench
from gridbench.spec.configs import shipped_configs
from gridbench.spec.plan import make_plan
from tests.speed.measure import cpu, report

SEEDS = range(11, 16)
FIXED = (5, 7, 9, 12, 16, 24, 36, 50)
UNSEEN = [
    *((name, 2) for name in ("ZDT2", "ZDT3", "UF2")),
    *((name, 3) for name in ("WFG2", "WFG4", "MAF1", "MAF6")),
    *((name, 5) for name in ("WFG1", "WFG6", "MAF2")),
    *((name, 10) for name in ("WFG9", "MAF1")),
]


def median_igd(problem, evaluations, div, seconds):
    front, scores = problem.reference_front(), []
    for seed in SEEDS:
        spent, result = cpu(
            lambda seed: gridbench.minimize(problem, "grea", evaluations, seed, div=div), seed
        )
        seconds["auto" if div == "auto" else "fixed"] += spent
        scores.append(gridbench.indicators.igd(result.f, front))
    return median(scores)


def auto_div():
    gridbench.minimize("DTLZ2", "grea", 2000, div="auto")
    seconds, ratios = defaultdict(float), {}
    for table in ("grea_table3", "grea_table4", "grea_table5"):
        for setup in make_plan(shipped_configs()[table]).setups:
            if setup.label == "grea":
                job = setup.instance.problem, setup.instance.values["evaluations"]
                auto, tuned = (median_igd(*job, d, seconds) for d in ("auto", setup.algorithm.div))
                ratios[" ".join(map(str, setup.row[:3]))] = auto / tuned
    summarise("div: auto, IGD over that with the paper's div", ratios)
    report("div: auto, time over that", seconds["auto"] / seconds["fixed"], most=1.5)

    ratios = {}
    for name, objectives in UNSEEN:
        job = gridbench.get_problem(name, objectives=objectives), 30_000
        auto, *fixed = (median_igd(*job, div, seconds) for div in ("auto", *FIXED))
        ratios[f"{name} {objectives}"] = auto / min(fixed)
    summarise("div: auto, IGD over that with the best fixed div, other problems", ratios)


def summarise(what, ratios):
    worst = sorted(ratios, key=ratios.get)[:-4:-1]
    remark = f"{len(ratios)} instances; " + ", ".join(f"{k}: {ratios[k]:.2f}" for k in worst)
    report(what, geometric_mean(ratios.values()), most=1.2, remark=remark)
