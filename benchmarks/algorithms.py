"""What one run costs, how much of that is the problem's, and what scoring it costs."""

import numpy as np

import gridbench
from benchmarks.measure import cpu, one_unit, report, units
from benchmarks.peers import DTLZ2, ours
from gridbench import get_problem
from gridbench.algorithms.registry import ALGORITHMS
from gridbench.indicators.catalog import INDICATORS
from gridbench.spec.references import reference_of

TEN = get_problem("DTLZ2", objectives=10)
ON_TEN = {"grea": {"div": 8}, "eps-moea": {"eps": 0.308}, "moead": {"scalarizing": "tchebycheff"}}
MULTIMODAL = [name for name in ALGORITHMS if name.startswith(("nsga2", "mo-ring"))]

ON_DTLZ2 = (
    dict.fromkeys(["pesa2", "pesa2-dgg", "mopso", "mopso-dgg", "moead", "nsls"], 0.3)
    | {name: 0.5 for name in ALGORITHMS if name.startswith("nsga2-")}
    | {"cd-mopso": 0.5, "msops": 0.8, "d2mopso": 0.8, "ibea": 1, "mo-ring-pso-scd": 1, "hype": 1.2}
)
JOBS = [
    (DTLZ2, 50_000, ON_DTLZ2),
    (
        TEN,
        30_000,
        dict.fromkeys(["grea", "poga", "moead", "eps-moea"], 0.5) | {"msops": 2, "hype": 1.5},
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
        job = f"{problem.name}, {problem.objectives} objectives, {evaluations:,}"
        for name, limit in limits.items():
            parameters = ON_TEN.get(name, {}) if problem is TEN else {}
            run = ours(problem, name, evaluations, **parameters)
            report(f"{name} on {job}: units", units(run, 5 if problem is DTLZ2 else 3), most=limit)


def floors():
    """The share of a run that no tuning of the algorithm can remove. Each is timed only once."""
    evaluation = DTLZ2.evaluation()
    for name in ALGORITHMS:
        x = np.resize(gridbench.minimize(DTLZ2, name, 1000).x, (50_000, DTLZ2.variables))
        whole, evaluating = cpu(ours(DTLZ2, name), 1)[0], cpu(evaluation.rows, x)[0]
        what, remark = f"{name} on DTLZ2, 50,000", f"{whole / cpu(one_unit)[0]:.2f} units"
        report(f"{what}: % of time evaluating", 100 * evaluating / whole, remark=remark)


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
        report(what, units(score, 3), most=1)
