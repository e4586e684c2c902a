"""The manual's MOEA/D-DE, written from public names alone, is as good as the built-in."""

import re
from pathlib import Path

import numpy as np

import gridbench

PAGE = Path(__file__).parents[2] / "docs" / "own-algorithm.md"


def test_it_reaches_the_built_ins_igd_on_uf1():
    names = {"__name__": "moead_de"}
    exec(re.search(r"# moead_de.py\n(.*?)```", PAGE.read_text("utf-8"), re.S)[1], names)
    problem = gridbench.get_problem("UF1", variables=10)

    def median_igd(algorithm, seeds):
        runs = (gridbench.minimize(problem, algorithm, 6000, s, population=40) for s in seeds)
        return np.median([gridbench.indicators.igd(r.f, problem.reference_front()) for r in runs])

    limit = 1.5 * median_igd("moead-de", range(1, 22))
    assert median_igd(names["MoeadDe"], range(1, 6)) < limit
    unguided = gridbench.get_algorithm("moead-de")(f=0)
    assert median_igd(unguided, range(1, 6)) > limit  # So this test can tell a worse one.
