"""The algorithms for constraints, irregular fronts and several optimal sets, and adaptive DE."""

import re
from functools import partial
from pathlib import Path

import numpy as np
from pymoo.algorithms.moo.ctaea import CTAEA
from pymoo.algorithms.moo.gde3 import GDE3
from scipy.stats import ranksums

from benchmarks.measure import report, units
from benchmarks.peers import C2_DTLZ2, DTLZ2, PymooC2Dtlz2, PymooDtlz2, beside, ours, pymoo_run
from gridbench import get_problem, indicators, minimize, operators

MOST_UNITS = dict.fromkeys(
    ["vaea", "ar-moea", "dn-nsga2", "hrea", "gde3", "adap-mode", "ccmo", "ctaea", "pps"], 3
) | {"cpdea": 10}

# Means of 30 runs, from Table II of the supplement to Li et al., Swarm Evol. Comput. 77, 2023.
MULTIMODAL = ["MMF1", "MMF2", "MMF4", "MMF8", "MMF1E", "MMF14", "MMF14A"]
PUBLISHED_IGDX = {
    "dn-nsga2": [0.0968, 0.133, 0.0858, 0.292, 1.37, 0.0968, 0.120],
    "cpdea": [0.0372, 0.0282, 0.0195, 0.0523, 0.328, 0.0396, 0.0509],
    "hrea": [0.0388, 0.0404, 0.0191, 0.0497, 0.308, 0.0377, 0.0471],
}
# On MMF1E, DN-NSGA-II's runs vary by 40%, so a mean of only 30 is off by about 8%.
RUNS = {"dn-nsga2": 300, "cpdea": 5, "hrea": 30}


def costs():
    for name, most in MOST_UNITS.items():
        report(f"{name} on DTLZ2, 50,000: units", units(ours(DTLZ2, name), 3), most=most)


def beside_pymoo():
    """Both have the same settings. pymoo's GDE3 would otherwise draw F anew for each child."""
    box = {"n_var": 12, "n_obj": 3, "xl": 0, "xu": 1}
    search = partial(GDE3, CR=0.5, F=0.5)
    peer = partial(pymoo_run, search, PymooDtlz2(**box), 20_000)
    beside("gde3, DTLZ2, pymoo", DTLZ2, ours(DTLZ2, "gde3", 20_000), peer, 20, 5, igd=1.15)
    search = partial(CTAEA, operators.weight_vectors(3, 91))
    peer = partial(pymoo_run, search, PymooC2Dtlz2(**box, n_ieq_constr=1), 10_000)
    own = ours(C2_DTLZ2, "ctaea", 10_000)
    beside("ctaea, C2-DTLZ2, pymoo", C2_DTLZ2, own, peer, 20, 5, igd=1.15)


def igds(name, algorithm, evaluations, runs=11, **parameters):
    problem = get_problem(name)
    results = map(ours(problem, algorithm, evaluations, **parameters), range(1, runs + 1))
    fronts = (f[operators.nondominated(f)] for f in results)
    return [indicators.igd(front, problem.reference_front()) for front in fronts]


def against(host, algorithms, problem, evaluations, most):
    theirs = np.median(igds(problem, host, evaluations))
    for name in algorithms:
        own = np.median(igds(problem, name, evaluations))
        what = f"{name} on {problem}: median IGD over {host}'s"
        report(what, own / theirs, most=most, remark=f"{own:.4f} / {theirs:.4f}")


def where_others_fail():
    against("nsga3", ["ar-moea"], "IDTLZ1", 30_000, most=0.9)
    for problem in ("LIR-CMOP6", "LIR-CMOP13"):
        against("nsga2", ["ccmo", "ctaea", "pps"], problem, 100_000, most=0.5)


def published_igdx():
    for name, values in PUBLISHED_IGDX.items():
        for problem, published in zip(map(get_problem, MULTIMODAL), values, strict=True):
            n = problem.variables
            run = partial(minimize, problem, name, 5000 * n, population=100 * n, sbx="clipped")
            seeds = range(1, RUNS[name] + 1)
            own = np.mean([indicators.igdx(run(seed).x, problem.reference_set()) for seed in seeds])
            what = f"{name} on {problem.name}: mean IGDx over the published"
            report(what, own / published, most=1.2, remark=f"{own:.4f} / {published}")


def manuals_ccmo():
    page = (Path(__file__).parents[1] / "docs/constrained-search.md").read_text("utf-8")
    names = {"__name__": "coevolution"}
    exec(re.search(r"# coevolution.py\n(.*?)```", page, re.S)[1], names)
    own, built_in = (
        igds("LIR-CMOP13", algorithm, 20_000, 15, population=40)
        for algorithm in (names["Coevolution"], "ccmo")
    )
    remark = f"{np.median(own):.4f} / {np.median(built_in):.4f}"
    what = "the manual's CCMO and ccmo on LIR-CMOP13: p of a rank-sum test"
    report(what, ranksums(own, built_in).pvalue, least=0.05, remark=remark)


def speed():
    costs()
    beside_pymoo()


def quality():
    where_others_fail()
    published_igdx()
    manuals_ccmo()
