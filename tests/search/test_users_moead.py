"""The manual's MOEA/D-DE, written from public names alone, is as good as the built-in."""

import re
from pathlib import Path

from scipy.stats import mannwhitneyu

import gridbench

PAGE = Path(__file__).parents[2] / "docs" / "own-algorithm.md"


def test_it_reaches_the_built_ins_igd_on_uf1():
    names = {"__name__": "moead_de"}
    exec(re.search(r"# moead_de.py\n(.*?)```", PAGE.read_text("utf-8"), re.S)[1], names)
    problem = gridbench.get_problem("UF1", variables=10)

    def scores(algorithm, seeds):
        runs = (gridbench.minimize(problem, algorithm, 6000, s, population=40) for s in seeds)
        return [gridbench.indicators.igd(run.f, problem.reference_front()) for run in runs]

    own, built_in = scores(names["MoeadDe"], range(1, 9)), scores("moead-de", range(1, 61))
    assert mannwhitneyu(own, built_in).pvalue > 0.05
    unguided = scores(gridbench.get_algorithm("moead-de")(f=0), range(1, 9))
    assert mannwhitneyu(unguided, built_in).pvalue < 0.05  # So this test can tell a worse one.
