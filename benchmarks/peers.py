"""Our algorithms beside genoxide's, pygmo's, pymoo's and Platypus's, at equal settings."""

import random
from functools import partial

import genoxide
import numpy as np
import platypus
import pygmo
from pymoo.algorithms.moo.age import AGEMOEA
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.algorithms.moo.rvea import RVEA
from pymoo.algorithms.moo.sms import SMSEMOA
from pymoo.algorithms.moo.spea2 import SPEA2
from pymoo.core.problem import Problem
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.pm import PM
from pymoo.optimize import minimize as pymoo_minimize
from pymoo.problems import get_problem as pymoo_problem
from pymoo.util.ref_dirs import get_reference_directions

import gridbench
from benchmarks.measure import one_unit, pygmo_nsga2, ratio, report

DTLZ2, UF1, ZDT1, C2_DTLZ2 = map(gridbench.get_problem, ("DTLZ2", "UF1", "ZDT1", "C2-DTLZ2"))


def numpy_dtlz2(x):
    radius = 1 + ((x[:, 2:] - 0.5) ** 2).sum(axis=1)
    cos, sin = np.cos(x[:, :2] * np.pi / 2), np.sin(x[:, :2] * np.pi / 2)
    return radius[:, None] * np.column_stack(
        [cos[:, 0] * cos[:, 1], cos[:, 0] * sin[:, 1], sin[:, 0]]
    )


class PymooDtlz2(Problem):
    def _evaluate(self, x, out):
        out["F"] = numpy_dtlz2(x)


def numpy_c2_dtlz2(x):
    f = numpy_dtlz2(x)
    squares = (f**2).sum(axis=1)
    to_corner, to_centre = squares - 2 * f.max(axis=1) + 1, ((f - 3**-0.5) ** 2).sum(axis=1)
    return f, np.minimum(to_corner, to_centre) - 0.4**2


class PymooC2Dtlz2(Problem):
    def _evaluate(self, x, out):
        out["F"], out["G"] = numpy_c2_dtlz2(x)


def ours(problem, algorithm, evaluations=50_000, **parameters):
    return lambda seed: gridbench.minimize(problem, algorithm, evaluations, seed, **parameters).f


def genoxide_nsga2(population, evaluations, seed):
    """It keeps duplicates, as ours does here, and evaluates in Rust."""
    problem = genoxide.problems.Dtlz2(3, 12)
    search = genoxide.Nsga2(
        problem.genome,
        objectives=["minimize"] * 3,
        population_size=population,
        crossover=genoxide.SimulatedBinaryCrossover(eta=20),
        mutation=genoxide.PolynomialMutation(eta=20, rate=1 / 12),
        crossover_rate=1,
        eliminate_duplicates=False,
        seed=seed,
    )
    return search.run(problem, generations=evaluations // population - 1).front_objectives


def pygmo_moead(seed):
    search = pygmo.moead(
        gen=499, neighbours=20, CR=1, F=0.5, eta_m=20, realb=0.9, limit=2, seed=seed
    )
    start = pygmo.population(pygmo.cec2009(1), 100, seed=seed)
    return pygmo.algorithm(search).evolve(start).get_f()


def pymoo_run(search, problem, evaluations, seed):
    """At pymoo's defaults but for those given, so it breeds again to replace duplicates."""
    return pymoo_minimize(problem, search(), ("n_eval", evaluations if seed else 500), seed=seed).F


def pymoo_nsga2():
    return NSGA2(100, crossover=SBX(eta=20, prob=1), mutation=PM(eta=20, prob=1))


def platypus_run(kind, seed, **parameters):
    random.seed(seed)
    variation = platypus.GAOperator(platypus.SBX(1, 20), platypus.PM(1, 20))
    search = kind(platypus.DTLZ2(3, 12), population_size=100, variator=variation, **parameters)
    search.run(10_000 if seed else 200)
    return np.array([solution.objectives[:] for solution in search.result])


def beside(what, problem, own, peer, least=None, repeats=15, igd=1.1):
    speed, *results = ratio(peer, own, repeats)
    front = problem.reference_front()
    theirs, mine = (np.median([gridbench.indicators.igd(f, front) for f in fs]) for fs in results)
    report(f"{what}: times as fast", speed, least=least)
    remark = f"{mine:.4f} / {theirs:.4f}"
    report("    median IGD, ours over theirs", mine / theirs, most=least and igd, remark=remark)


def compare_genoxide():
    own, peer = ours(DTLZ2, "nsga2"), partial(genoxide_nsga2, 100, 50_000)
    beside("nsga2, DTLZ2, genoxide", DTLZ2, own, peer, 4, 21)
    own = ours(DTLZ2, "nsga2", 200_000, population=10_000)
    peer = partial(genoxide_nsga2, 10_000, 200_000)
    beside("nsga2, DTLZ2, 10,000 for 20 generations, genoxide", DTLZ2, own, peer, 10, 3)


def compare():
    beside("nsga2, DTLZ2, pygmo", DTLZ2, ours(DTLZ2, "nsga2"), one_unit, 11, 21)
    pygmo_uf1 = partial(pygmo_nsga2, pygmo.cec2009(1))
    beside("nsga2, UF1, pygmo", UF1, ours(UF1, "nsga2"), pygmo_uf1, 11, 21)
    beside("moead-de, UF1, pygmo", UF1, ours(UF1, "moead-de"), pygmo_moead, 7, 61)

    box = {"lower": DTLZ2.lower, "upper": DTLZ2.upper, "objectives": 3}
    plain = gridbench.define_problem(**box)(numpy_dtlz2)
    constrained = gridbench.define_problem(**box, constraints=1)(numpy_c2_dtlz2)
    sizes = {"n_var": 12, "n_obj": 3, "xl": 0, "xu": 1}
    for what, scored_as, own, theirs, least in (
        ("DTLZ2", DTLZ2, DTLZ2, pymoo_problem("dtlz2", n_var=12, n_obj=3), 100),
        ("DTLZ2 in NumPy", DTLZ2, plain, PymooDtlz2(**sizes), 25),
        ("C2-DTLZ2 in NumPy", C2_DTLZ2, constrained, PymooC2Dtlz2(**sizes, n_ieq_constr=1), 25),
    ):
        peer = partial(pymoo_run, pymoo_nsga2, theirs, 50_000)
        beside(f"nsga2, {what}, pymoo", scored_as, ours(own, "nsga2"), peer, least, 3)

    pesa2 = partial(platypus_run, platypus.PESA2, divisions=32, capacity=100)
    beside("pesa2, DTLZ2, 10,000, Platypus", DTLZ2, ours(DTLZ2, "pesa2", 10_000), pesa2, repeats=1)
    own = ours(DTLZ2, "eps-moea", 10_000, eps=0.06)
    eps = partial(platypus_run, platypus.EpsMOEA, epsilons=[0.06])
    beside("eps-moea, DTLZ2, 10,000, Platypus", DTLZ2, own, eps, repeats=1)


def compare_rivals():
    lattice = get_reference_directions("das-dennis", 3, n_partitions=12)
    theirs = {DTLZ2: pymoo_problem("dtlz2", n_var=12, n_obj=3), ZDT1: pymoo_problem("zdt1")}
    for name, search, problem, least in (
        ("nsga3", partial(NSGA3, lattice), DTLZ2, 30),
        ("rvea", partial(RVEA, lattice), DTLZ2, 30),
        ("spea2", SPEA2, DTLZ2, 30),
        ("age-moea", AGEMOEA, DTLZ2, 30),
        ("sms-emoa", SMSEMOA, ZDT1, 10),
        ("sms-emoa", SMSEMOA, DTLZ2, 3),
    ):
        own, peer = ours(problem, name, 10_000), partial(pymoo_run, search, theirs[problem], 10_000)
        beside(f"{name}, {problem.name}, 10,000, pymoo", problem, own, peer, least, 3, igd=1.15)
