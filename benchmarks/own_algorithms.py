"""What a user's own algorithm costs, with all the checks that it goes through."""

import re
from functools import partial
from pathlib import Path

from pymoo.algorithms.moo.moead import MOEAD
from pymoo.decomposition.tchebicheff import Tchebicheff
from pymoo.problems import get_problem as pymoo_problem

import gridbench
from benchmarks.measure import ratio, report
from benchmarks.peers import DTLZ2, beside, ours, pymoo_run
from gridbench.operators import weight_vectors

MANUAL = Path(__file__).parent.parent / "docs" / "own-algorithm.md"


class PassedOn(gridbench.get_algorithm("nsga2")):
    def survive(self, merged, run):
        return super().survive(merged, run)


def manuals_moead_de():
    names = {"__name__": "moead_de"}
    exec(re.search(r"# moead_de.py\n(.*?)```", MANUAL.read_text("utf-8"), re.S)[1], names)
    return names["MoeadDe"]


def compare():
    slowdown = ratio(ours(DTLZ2, PassedOn), ours(DTLZ2, "nsga2"), 21)[0]
    report("a subclass of nsga2 that calls super(): times its host's time", slowdown, most=1.25)

    settings = {"n_neighbors": 20, "decomposition": Tchebicheff(), "prob_neighbor_mating": 0.9}
    search = partial(MOEAD, weight_vectors(3, 100), **settings)
    peer = partial(pymoo_run, search, pymoo_problem("dtlz2", n_var=12, n_obj=3), 10_000)
    own = ours(DTLZ2, manuals_moead_de(), 10_000)
    beside("the manual's MOEA/D-DE, DTLZ2, 10,000, pymoo's MOEA/D", DTLZ2, own, peer, 10, 3)
