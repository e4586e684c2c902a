"""The rules of DN-NSGA-II, CPDEA and HREA against slow, literal renderings."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from literal import by_front, crowding, dominates, point_sets, ranks
from scipy.spatial.distance import cdist

from gridbench import Population, define_problem, get_problem, indicators, minimize
from gridbench.algorithms import dn_nsga2, hrea
from gridbench.algorithms.cpdea import Cpdea, Places, _sweep
from gridbench.compiled.random import Random
from gridbench.search.run import Run


@st.composite
def solutions(draw):
    f = abs(draw(point_sets(most=40, objectives=(2, 3)).filter(lambda f: len(f) > 2)))
    return np.random.default_rng(len(f)).random((len(f), draw(st.integers(1, 3)))) * 3, f


def rooms(distances, count):
    return np.sort(distances, axis=1)[:, : count + 1].sum(axis=1)


def radius(x):
    return 0.2 * np.ptp(x, axis=0).prod() ** (1 / x.shape[1])


def front_of(f, rows):
    return [i for i in rows if not any(dominates(f[j], f[i]) for j in rows)]


@given(solutions(), st.data())
def test_dn_nsga2_cuts_by_crowding_in_the_variables(case, data):
    x, f = case
    keep, rank = data.draw(st.integers(2, len(f))), ranks(f)
    spacing = by_front(rank, lambda rows: crowding(x[rows]))
    expected = sorted(range(len(f)), key=lambda i: (rank[i], -spacing[i]))[:keep]
    assert dn_nsga2.DnNsga2(population=keep).survive(Population(x, f), None).tolist() == expected


def test_dn_nsga2s_tournaments_are_between_neighbours():
    x, rank = np.array([[0.0], [1], [5], [6], [20], [21]]), np.array([0, 1, 3, 2, 4, 4])
    spacing = np.array([0.0, 9, 9, 0, 1, 2])
    winners = dn_nsga2.niche_tournament(x, rank, spacing, 6, 600, Random(1).kernel_state)
    assert np.bincount(winners) / 600 == pytest.approx([1 / 3, 0, 0, 1 / 3, 0, 1 / 3], abs=0.06)


@pytest.mark.parametrize("name", ["MMF1", "MMF14"])
def test_cpdeas_archive_is_that_of_a_literal_rendering(name):
    """Both are offered the same children."""
    problem, size, seen = get_problem(name), 12, []
    logged = define_problem(lower=problem.lower, upper=problem.upper, objectives=problem.objectives)
    result = minimize(
        logged(lambda x: seen.extend(x.copy()) or problem.evaluate(x)),
        "cpdea",
        300,
        population=size,
    )
    x, f, archive = np.array(seen), problem.evaluate(seen), []
    for child in range(len(x)):
        archive = front_of(f, [*archive, child])
        if any((f[i] == f[child]).all() for i in archive if i != child):
            archive.remove(child)
        if len(archive) > size:
            sums = (rooms(cdist(space[archive], space[archive]), 3) for space in (x, f))
            del archive[sum(one / one.mean() for one in sums).argmin()]
    assert sorted(result.x.tolist()) == sorted(x[archive].tolist())


def test_cpdeas_population_is_that_of_a_literal_rendering():

    problem, size, sigma = get_problem("MMF1"), 15, 0.4
    run = Run(problem, 1000, seed=1)
    pool = run.sample(2 * size + 2)
    held = np.isin(np.arange(len(pool)), [*range(size), size + 1])
    context = Cpdea().variation(run), run._evaluator, run._rng_state
    for _ in range(100):
        _sweep(Places(pool.x, pool.f, held), sigma, np.ones(2), 1, 1, *context)
        x, f = (
            pool.x[: size + 1],
            pool.f[: size + 1],
        )  # The members, and the one that has just gone.
        distances = cdist(x, x)
        bell = np.exp(-(distances**2) / (2 * sigma**2)) / (sigma * math.sqrt(2 * math.pi))
        penalty = (bell * [[dominates(other, own) for other in f] for own in f]).sum(axis=1)
        room = rooms(distances / (1 + (penalty + penalty[:, None]) / 2), 3)
        assert room[~held[: size + 1]] == pytest.approx([room.min()])


@given(solutions())
def test_hreas_population(case):
    x, f = case
    distances = cdist(x, x)
    near = [np.flatnonzero(row < radius(x)) for row in distances]
    share = [np.mean([dominates(f[j], f[i]) for j in own]) for i, own in enumerate(near)]
    keys = np.column_stack([share, -rooms(distances, 2)])
    expected = np.array(sorted(keys.tolist()))
    assert keys[hrea.by_local_convergence(x, f)] == pytest.approx(expected)


@given(solutions(), st.sampled_from([0.0, 0.3, 0.9, 1.0]))
def test_hreas_layers(case, tolerance):
    x, f = case
    first = front_of(f, range(len(f)))
    kept = list(first)
    while rest := [i for i in range(len(f)) if cdist(x[[i]], x[kept]).min() >= radius(x)]:
        layer = front_of(f, rest)
        passed = [
            i for i in layer if not any(dominates(f[j], f[i] * (1 - tolerance)) for j in first)
        ]
        kept += passed
        if passed != layer:
            break
    assert hrea.good_layers(x, f, tolerance).tolist() == kept


@given(solutions(), st.data())
def test_hrea_spares_small_fronts(case, data):
    x, f = case
    keep, rank = data.draw(st.integers(3, len(f))), ranks(f)
    quota = math.ceil(keep / len(set(rank))) if keep < len(f) else 0
    spared = [i for i in range(len(f)) if rank.count(rank[i]) < quota]
    pool = [i for i in range(len(f)) if i not in spared]
    while len(spared + pool) > keep:
        del pool[rooms(cdist(x[pool], x[pool]), 2).argmin()]
    kept, boost = hrea.balanced(x, f, keep)
    assert kept.tolist() == spared + pool
    assert boost.tolist() == [1 + quota - rank.count(rank[i]) for i in spared] + [1] * len(pool)


def test_hreas_crowding():
    x = np.array([[0.0, 7], [10, 7], [40, 7], [40, 7]])
    assert hrea.harmonic_crowding(x) == pytest.approx([1 / (4 + 1 + 1), 1 / (4 + 8 / 3), 0, 0])


def test_hrea_keeps_a_local_set_that_cpdea_loses():
    problem = get_problem("MMF11", local=True)
    found = (minimize(problem, name, 4000).x for name in ("hrea", "cpdea"))
    with_local, without = (indicators.igdx(x, problem.reference_set()) for x in found)
    assert with_local < without / 5


# Means of 30 runs, from Table II of the supplement to Li et al., Swarm Evol. Comput. 77, 2023.
@pytest.mark.parametrize(
    ("name", "igdx"), [("dn-nsga2", 0.0858), ("cpdea", 0.0195), ("hrea", 0.0191)]
)
def test_the_published_igdx_on_mmf4(name, igdx):
    problem = get_problem("MMF4")
    found = minimize(problem, name, 10_000, population=200).x
    assert indicators.igdx(found, problem.reference_set()) < 1.2 * igdx
