"""The indicators as a spec names them: signs, units, and the approximate hypervolume."""

import os
import subprocess
import sys

import moocore
import numpy as np
import pytest

import gridbench
from gridbench import indicators
from gridbench.indicators.catalog import INDICATORS, Reference
from gridbench.spec.references import default_indicators, reference_of

FRONT = np.linspace([0, 1], [1, 0], 21)
F = np.array([[0.1, 0.95], [0.5, 0.6], [0.6, 0.7], [0.8, 0.45], [0.9, 0.1]])
OF_OBJECTIVES = [
    name for name, kind in INDICATORS.items() if kind.needs not in ("pareto_set", "seconds")
]


def reference(front, maximize=False):
    problem = gridbench.define_problem(lower=[0, 0], upper=[1, 1], objectives=2, maximize=maximize)
    return reference_of(problem(lambda x: x), front)


@pytest.mark.parametrize("name", OF_OBJECTIVES)
def test_a_maximised_objective_scores_as_its_negation(name):
    score, signs = INDICATORS[name]().score, np.array([1, -1])
    expected = score(None, F, reference(FRONT))
    assert score(None, F * signs, reference(FRONT * signs, [False, True])) == expected
    assert score(None, F * signs, reference(FRONT * signs)) != expected


def test_a_maximised_objective_keeps_its_sign_in_the_reference_point():
    profit = reference(np.array([[0.0, 2], [1, 12]]), [False, True])
    assert profit.hv_point.tolist() == [1.1, 1]
    assert "reference point 1.1, 1;" in INDICATORS["hv"]().method(2, profit)
    assert INDICATORS["hv"](reference=(2, 1)).score(None, np.array([[0.5, 5]]), profit) == 6
    assert list(default_indicators([profit], 2)) == ["igd", "hv"]


@pytest.mark.parametrize("name", ["igd", "igd_plus", "gd", "spacing", "er", "cm"])
def test_a_normalised_distance_has_no_units(name):
    kind, units = INDICATORS[name], np.array([0.001, 500])
    scaled = kind(normalize=True).score(None, F * units + 7, Reference(FRONT * units + 7))
    assert scaled == pytest.approx(kind().score(None, F, Reference(FRONT)))
    assert kind().changed() == {}


@pytest.mark.parametrize("objectives", [2, 3, 7, 8])
def test_the_approximate_hypervolume_is_near_the_exact(objectives):
    units = np.arange(1, objectives + 1) ** 3
    points = np.random.default_rng(1).dirichlet(np.ones(objectives), 30) ** 0.5 * units
    exact = moocore.hypervolume(points, ref=1.1 * units)
    assert indicators.hv(points, 1.1 * units, exact=False) == pytest.approx(exact, rel=0.002)


def test_scores_do_not_depend_on_the_processor():
    code = """if True:
        import numpy as np
        from gridbench import indicators as i
        for a, r in np.random.default_rng(0).random((40, 2, 9, 7)):
            scores = [f(a, r) for f in (i.igd, i.igd_plus, i.gd, i.cm, i.psp, i.hv_normalized)]
            print(scores, i.spacing(a), i.hv(a, [1] * 7, exact=False))
    """
    plain = {
        "GLIBC_TUNABLES": "glibc.cpu.hwcaps=-AVX2,-FMA",
        "NUMBA_CPU_NAME": "generic",
        "NPY_DISABLE_CPU_FEATURES": " ".join(
            np.show_config("dicts")["SIMD Extensions"].get("found", [])
        ),
    }
    here, there = (
        subprocess.check_output([sys.executable, "-c", code], env=os.environ | env)
        for env in ({}, plain)
    )
    assert here == there
