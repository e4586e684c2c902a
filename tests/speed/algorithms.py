"""What one run costs, how much of that is the problem's, and what scoring it costs."""

from statistics import median

import numpy as np

import gridbench
from gridbench import get_problem, indicators
from gridbench.algorithms.registry import ALGORITHMS
from gridbench.indicators.catalog import INDICATORS
from gridbench.spec.references import reference_of
from tests.speed.measure import ratio, report, units
from tests.speed.peers import DTLZ2, ours

TEN = get_problem("DTLZ2", objectives=10)
ON_TEN = {"grea": {"div": 8}, "eps-moea": {"eps": 0.308}, "moead": {"scalarizing": "tchebycheff"}}
MULTIMODAL = [name for name in ALGORITHMS if name.startswith(("nsga2", "mo-ring"))]

JOBS = [
    (
        DTLZ2,
        50_000,
        dict.fromkeys(["pesa2", "pesa2-dgg", "mopso", "mopso-dgg", "moead", "nsls"], 0.3)
        | {"ibea": 1},
    ),
    (
        TEN,
        30_000,
        dict.fromkeys(["grea", "poga", "moead", "eps-moea"], 0.5) | {"msops": 2, "hype": 5},
    ),
    (get_problem("MOP1"), 300_000, {"hemoa-gd": 2, "moead-m2m": 2}),
    (get_problem("MMF1"), 10_000, dict.fromkeys(MULTIMODAL, 0.25)),
    (
        get_problem("ZDT1"),
        20_000,
        dict.fromkeys(["grrmopso", "sigma-mopso", "cd-mopso", "d2mopso"], 0.5),
    ),
]


def costs():
    for problem, evaluations, limits in JOBS:
        for name, limit in limits.items():
            run = ours(
                problem, name, evaluations, **(ON_TEN.get(name, {}) if problem is TEN else {})
            )
            job = f"{problem.name}, {problem.objectives} objectives, {evaluations:,}"
            report(f"{name} on {job}: units", units(run, 7), most=limit)


def floors():
    """The run's last population is evaluated as often as the budget allows."""
    for name in ALGORITHMS:
        x = np.resize(gridbench.minimize(DTLZ2, name).x, (1000, DTLZ2.variables))
        evaluation, run = DTLZ2.evaluation(), ours(DTLZ2, name)
        share = ratio(lambda seed, x=x, e=evaluation: [e.rows(x) for _ in range(50)], run, 3)[0]
        report(
            f"{name} on DTLZ2, 50,000: % of time evaluating",
            100 * share,
            remark=f"{units(run, 3):.2f} units",
        )


def scoring():
    tours = get_problem("MOTSP", objectives=10)
    for problem, names in (
        (DTLZ2, ["igd", "hv_normalized"]),
        (TEN, ["igd", "hv_normalized"]),
        (tours, ["hv"]),
    ):
        result, reference = gridbench.minimize(problem, "grea", 30_000), reference_of(problem)

        def score(seed, result=result, reference=reference, names=names):
            return [INDICATORS[name]().score(result.x, result.f, reference) for name in names]

        what = f"{' and '.join(names)} on {problem.name}, {problem.objectives} objectives: units"
        report(what, units(score), most=1)
    errors = []
    for seed in (1, 2, 3):
        f = gridbench.minimize(TEN, "grea", 30_000, seed).f
        exact, rough = (indicators.hv(f, [1.1] * 10, exact) for exact in (True, False))
        errors.append(100 * abs(rough / exact - 1))
    what = "approximate hv of 100 points, DTLZ2, 10 objectives: % error"
    report(what, median(errors), remark=f"at most {max(errors):.2g} in 3 runs")
