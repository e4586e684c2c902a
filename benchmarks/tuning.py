"""How well a race chooses: beside a paper's hand tuning, a full sweep, and random search."""

import random
from functools import cache
from itertools import product
from pathlib import Path
from statistics import geometric_mean, mean
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

import gridbench
from benchmarks.measure import report
from gridbench.study.halving import Halving

RESULTS = Path(__file__).parents[1] / "results"
ELSEWHERE = [("ZDT3", 2), ("UF2", 2), ("WFG4", 3), ("MAF1", 3), ("WFG6", 5), ("MAF2", 5)]
FRESH_SEEDS = range(101, 131)
SPACE = {
    "div": range(4, 41),
    "crossover_eta": [2, 5, 10, 15, 20, 30, 50],
    "mutation_eta": [2, 5, 10, 20, 50, 100],
}


def beside_the_paper():
    scores = gridbench.load(RESULTS / "grea_tuned")
    by_setup = scores.groupby(["problem", "objectives", "setting", "algorithm"])["igd"]
    for centre in ("mean", "median"):
        igd = by_setup.agg(centre).unstack()
        for label, limit in (("GrEA-tuned", 1.03), ("GrEA-auto", 1.2)):
            ratios = igd[label] / igd["GrEA-paper"]
            worst = f"worst {ratios.max():.2f}, on {' '.join(map(str, ratios.idxmax()))}"
            what = f"{label}: {centre} IGD over that with the paper's div"
            report(what, geometric_mean(ratios), most=limit, remark=worst)


def beside_a_full_sweep():
    """The sweep picks by ten seeds, 370 runs. Both choices are then scored on 30 others."""
    for name, objectives in ELSEWHERE:
        spec = {"problem": {"name": name, "objectives": objectives}, "indicators": "igd"}
        spec |= {"algorithm": "grea", "div": "4..40", "evaluations": 20_000, "seeds": 10}
        with TemporaryDirectory() as folder:
            sweep = gridbench.run_study(spec, out=folder, name="sweep").scores
            gridbench.run_study(spec | {"tune": {"runs": 150}}, out=folder, name="race")
            raced = pd.read_csv(Path(folder, "race/tuning.csv")).query("chosen")["candidate"].item()
            best = sweep.groupby("setting")["igd"].mean().idxmin()
            divs = sorted({int(setting.removeprefix("div=")) for setting in (raced, best)})
            fresh = gridbench.run_study(
                spec | {"div": divs, "seeds": FRESH_SEEDS}, out=folder
            ).scores
        igd = fresh.groupby("setting")["igd"].mean()
        ratio = 1 if raced == best else igd[raced] / igd[best]
        what = f"{name}, M={objectives}: IGD of a race of 150 over a full sweep's"
        report(what, ratio, most=1.05, remark=f"{raced}; {best}")


def beside_random_search(budget=200, repeats=10):
    """Random search gives each of its candidates one run, or else five."""
    problem, sizes = gridbench.get_problem("WFG4", objectives=3), list(map(len, SPACE.values()))
    front, everyone = problem.reference_front(), list(product(*map(range, sizes)))

    @cache
    def igd(candidate, seed):
        values = {name: own[k] for (name, own), k in zip(SPACE.items(), candidate, strict=True)}
        return gridbench.indicators.igd(
            gridbench.minimize(problem, "grea", 10_000, seed, **values).f, front
        )

    def race(first_seed):
        rounds = Halving(sizes, [True] * 3, 1, budget, seed=first_seed).rounds(None)
        try:
            candidates, blocks = next(rounds)
            while True:
                losses = [[igd(one, first_seed + k) for k in range(blocks)] for one in candidates]
                candidates, blocks = rounds.send(np.array(losses))
        except StopIteration as end:
            return end.value[0]

    def random_search(first_seed, each):
        candidates = random.Random(first_seed).sample(everyone, budget // each)
        return min(candidates, key=lambda one: sum(igd(one, first_seed + k) for k in range(each)))

    def scored(search, *arguments):
        winners = [search(1000 * repeat, *arguments) for repeat in range(1, repeats + 1)]
        return np.array([mean(igd(one, seed) for seed in FRESH_SEEDS) for one in winners])

    raced = scored(race)
    for each in (1, 5):
        others = scored(random_search, each)
        what = f"{len(everyone):,} candidates: IGD of a race over random search's, {each} each"
        wins = f"better in {(raced < others).sum()} of {repeats} repeats"
        report(what, raced.mean() / others.mean(), most=1, remark=wins)


def compare():
    beside_the_paper()
    beside_a_full_sweep()
    beside_random_search()
