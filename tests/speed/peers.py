"""Our algorithms beside pygmo's, pymoo's and Platypus's, at equal settings."""

import random
from functools import partial

import numpy as np
import platypus
import pygmo
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.pm import PM
from pymoo.optimize import minimize as pymoo_minimize
from pymoo.problems import get_problem as pymoo_problem

import gridbench
from tests.speed.measure import one_unit, pygmo_nsga2, ratio, report

DTLZ2, UF1 = gridbench.get_problem("DTLZ2"), gridbench.get_problem("UF1")


def numpy_dtlz2(x):
    radius = 1 + ((x[:, 2:] - 0.5) ** 2).sum(axis=1)
    cos, sin = np.cos(x[:, :2] * np.pi / 2), np.sin(x[:, :2] * np.pi / 2)
    return radius[:, None] * np.column_stack(
        [cos[:, 0] * cos[:, 1], cos[:, 0] * sin[:, 1], sin[:, 0]]
    )


class PymooDtlz2(Problem):
    def _evaluate(self, x, out):
        out["F"] = numpy_dtlz2(x)


def ours(problem, algorithm, evaluations=50_000, **parameters):
    return lambda seed: gridbench.minimize(problem, algorithm, evaluations, seed, **parameters).f


def pygmo_moead(seed):
    search = pygmo.moead(
        gen=499, neighbours=20, CR=1, F=0.5, eta_m=20, realb=0.9, limit=2, seed=seed
    )
    start = pygmo.population(pygmo.cec2009(1), 100, seed=seed)
    return pygmo.algorithm(search).evolve(start).get_f()


def pymoo_nsga2(problem, seed, unique=True):
    """`unique` is pymoo's default: it breeds again to replace duplicate children."""
    search = NSGA2(
        100, crossover=SBX(eta=20, prob=1), mutation=PM(eta=20, prob=1), eliminate_duplicates=unique
    )
    return pymoo_minimize(problem, search, ("n_eval", 50_000), seed=seed).pop.get("F")


def platypus_run(kind, seed, **parameters):
    random.seed(seed)
    variation = platypus.GAOperator(platypus.SBX(1, 20), platypus.PM(1, 20))
    search = kind(platypus.DTLZ2(3, 12), population_size=100, variator=variation, **parameters)
    search.run(10_000)
    return np.array([solution.objectives[:] for solution in search.result])


def beside(what, problem, own, peer, least=None, repeats=15):
    speed, *results = ratio(peer, own, repeats)
    front = problem.reference_front()
    theirs, mine = (np.median([gridbench.indicators.igd(f, front) for f in fs]) for fs in results)
    report(f"{what}: times as fast", speed, least=least)
    remark = f"{mine:.4f} / {theirs:.4f}"
    report("    median IGD, ours over theirs", mine / theirs, most=least and 1.1, remark=remark)


def compare():
    beside("nsga2, DTLZ2, pygmo", DTLZ2, ours(DTLZ2, "nsga2"), one_unit, 8, 31)
    beside(
        "nsga2, UF1, pygmo", UF1, ours(UF1, "nsga2"), partial(pygmo_nsga2, pygmo.cec2009(1)), 5, 31
    )
    beside("moead-de, UF1, pygmo", UF1, ours(UF1, "moead-de"), pygmo_moead, 3, 31)
    own = partial(pymoo_nsga2, pymoo_problem("dtlz2", n_var=12, n_obj=3))
    beside("nsga2, DTLZ2, pymoo", DTLZ2, ours(DTLZ2, "nsga2"), own, 100, 5)
    beside(
        "nsga2, DTLZ2, pymoo keeping duplicates",
        DTLZ2,
        ours(DTLZ2, "nsga2"),
        partial(own, unique=False),
        repeats=5,
    )
    plain = gridbench.define_problem(lower=DTLZ2.lower, upper=DTLZ2.upper, objectives=3)(
        numpy_dtlz2
    )
    same = partial(pymoo_nsga2, PymooDtlz2(n_var=12, n_obj=3, xl=0, xu=1))
    beside("nsga2, DTLZ2 in NumPy, pymoo", DTLZ2, ours(plain, "nsga2"), same, 25, 5)
    pesa2 = partial(platypus_run, platypus.PESA2, divisions=32, capacity=100)
    beside("pesa2, DTLZ2, 10,000, Platypus", DTLZ2, ours(DTLZ2, "pesa2", 10_000), pesa2, repeats=3)
    eps = partial(platypus_run, platypus.EpsMOEA, epsilons=[0.06])
    beside(
        "eps-moea, DTLZ2, 10,000, Platypus",
        DTLZ2,
        ours(DTLZ2, "eps-moea", 10_000, eps=0.06),
        eps,
        repeats=3,
    )
