"""The rules of CCMO, C-TAEA and PPS against slow, literal renderings."""

import math
import re
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from literal import dominates, point_sets, ranks

from gridbench import GridbenchError, Population, get_problem, indicators, minimize
from gridbench.algorithms import ccmo, ctaea, pps
from gridbench.compiled.random import Random
from gridbench.search.revealed import Revealed, reveal
from gridbench.search.run import Run


@st.composite
def with_violations(draw, ties=True):
    f = draw(point_sets(objectives=(2, 3), ties=ties))
    levels = draw(st.sampled_from([[0], [0, 0, 0, 1], [0, 0.5, 0.5, 2, 3], [1, 2, 3]]))
    return f, np.random.default_rng(len(f)).choice(levels, len(f)).astype(float)


def test_true_objectives_are_revealed_at_no_cost():
    problem = get_problem("LIR-CMOP1")
    run = Run(problem, 10, seed=1)
    found = reveal(run.sample(10), run)
    assert not found.population.feasible.any()
    assert (found.f == problem.evaluate(found.population.x)).all()
    g = problem.evaluate_constraints(found.population.x)
    assert found.violation == pytest.approx(g.clip(0).sum(axis=1))


@given(with_violations())
def test_ccmos_dominance(case):
    f, violation = case
    points = ccmo.violation_first(f, violation)
    for a, b in np.ndindex(len(f), len(f)):
        by_objectives = violation[a] == violation[b] and dominates(f[a], f[b])
        assert dominates(points[a], points[b]) == (violation[a] < violation[b] or by_objectives)


def test_ccmo_with_differential_evolution():
    assert (
        minimize("ZDT1", "ccmo", 1000, operator="de", trajectory=1).trajectory[1].evaluations == 400
    )
    with pytest.raises(GridbenchError, match="de cannot search permutations"):
        minimize("MOTSP", "ccmo", 1000, operator="de")


def regions_and_values(y, size):
    rng = np.random.default_rng(size)
    return rng.integers(size, size=len(y)), (y - y.min(axis=0)).max(axis=1)


def possible_cuts(y, region, value, rows, size):
    """Every outcome, since the fullest of equally full regions is drawn at random."""
    outcomes = {frozenset(rows)}
    for _ in range(len(rows) - size):
        earlier, outcomes = outcomes, set()
        for held in earlier:
            groups = [[i for i in held if region[i] == own] for own in range(size)]
            for group in (group for group in groups if len(group) == max(map(len, groups))):
                pair = min(combinations(group, 2), key=lambda pair: math.dist(*y[list(pair)]))
                outcomes.add(held - {max(pair, key=value.__getitem__)})
    return outcomes


@given(with_violations(ties=False), st.data())
def test_ctaeas_convergence_archive(case, data):
    y, violation = case
    size = data.draw(st.integers(1, min(len(y), 8)))
    region, value = regions_and_values(y, size)
    kept = ctaea.convergence_archive(y, violation, region, value, size, Random(1).kernel_state)
    feasible, others = np.flatnonzero(violation == 0), np.flatnonzero(violation)
    if len(feasible) >= size:
        rank = np.array(ranks(y[feasible]))
        rows = feasible[rank <= sorted(rank)[size - 1]]
        assert frozenset(kept) in possible_cuts(y, region, value, rows, size)
    else:
        rank = dict(zip(others, ranks(np.column_stack([violation, value])[others]), strict=True))
        in_order = sorted(others, key=lambda i: (rank[i], violation[i]))
        assert kept.tolist() == [*feasible, *in_order][:size]


@given(point_sets(objectives=(2, 3), ties=False), st.data())
def test_ctaeas_diversity_archive(y, data):
    size = data.draw(st.integers(1, len(y)))
    region, value = regions_and_values(y, size)
    counts = np.bincount(np.random.default_rng(len(y)).integers(size, size=size), minlength=size)
    chosen, round_ = [], 0
    while len(chosen) < size:
        round_ += 1
        for own in range(size):
            for _ in range(round_ - counts[own]):
                left = [i for i in np.flatnonzero(region == own) if i not in chosen]
                front = [i for i in left if not any(dominates(y[j], y[i]) for j in left)]
                chosen += sorted(front, key=value.__getitem__)[:1]
    assert ctaea.diversity_archive(y, region, value, counts).tolist() == chosen[:size]


@pytest.mark.parametrize(("as_printed", "second_from_ca"), [(True, 1 / 4), (False, 1 / 2)])
def test_ctaeas_mating(as_printed, second_from_ca):
    # Half of CA is non-dominated, and all of DA, half of which is infeasible.
    f = np.repeat([[1.0, 1], [2, 2], [0, 3], [3, 0]], 500, axis=0)
    violation = np.repeat([0.0, 0, 0, 1], 500)
    seen = Population(f, np.where(violation[:, None] > 0, 1e121, f))
    parents = ctaea.restricted_mating(Revealed(seen, f, violation), as_printed, Random(1)) // 500
    first, second = (np.bincount(parents[start::2], minlength=4) / 1000 for start in (0, 1))
    assert first == pytest.approx([0, 0, 0.75, 0.25], abs=0.04)
    shares = np.repeat([second_from_ca, 1 - second_from_ca], 2) * [0.75, 0.25, 0.75, 0.25]
    assert second == pytest.approx(shares, abs=0.04)


def test_pps_replacement():
    for no_worse, own, other, eps in np.ndindex(2, 4, 4, 3):
        by_aggregate = no_worse and (own == other or max(own, other) <= eps)
        case = bool(no_worse), float(own), float(other)
        assert pps.beats(*case, float(eps)) == bool(own < other or by_aggregate)
        assert pps.beats(*case, math.inf) == no_worse


def test_pps_pushes_until_the_extent_settles_and_then_pulls():
    tolerance, values = pps.Tolerance(threshold=0.1, shrink=0.5), []
    for generation in range(1, 31):
        extent = np.array([-1.0, 2 if generation <= 5 else 1])
        violation = np.array([8.0, math.inf, 0]) if generation < 28 else np.zeros(3)
        tolerance.update(extent, violation, generation / 30)
        values.append(tolerance.value)
    assert values == pytest.approx([math.inf] * 24 + [4, 2, 1, 8 / 15**2, 8 / 30**2, 0])


def test_pps_pulls_at_the_deadline_though_nothing_has_settled():
    tolerance = pps.Tolerance(threshold=0.1, shrink=0.5)
    tolerance.update(np.ones(2), np.ones(3), 1.0)
    assert tolerance.value == 0


@pytest.mark.parametrize("name", ["ccmo", "ctaea", "pps"])
def test_it_passes_a_barrier_that_stops_nsga2(name):
    problem = get_problem("LIR-CMOP13")
    results = (minimize(problem, one, 30_000) for one in (name, "nsga2"))
    passed, stopped = (indicators.igd(result.f, problem.reference_front()) for result in results)
    assert passed < stopped / 3


def test_the_manuals_ccmo_reaches_the_built_ins_igd():
    page = (Path(__file__).parents[2] / "docs/constrained-search.md").read_text("utf-8")
    names, problem = {"__name__": "coevolution"}, get_problem("LIR-CMOP13", variables=8)
    exec(re.search(r"# coevolution.py\n(.*?)```", page, re.S)[1], names)

    def median_igd(algorithm):
        runs = (minimize(problem, algorithm, 4000, seed, population=24) for seed in (1, 2, 3))
        return np.median([indicators.igd(run.f, problem.reference_front()) for run in runs])

    assert median_igd(names["Coevolution"]) == pytest.approx(median_igd("ccmo"), rel=0.1)
    assert median_igd("spea2") > 1.2 * median_igd("ccmo")  # So this test can tell a worse one.
