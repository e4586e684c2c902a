"""Each rival's ranking or archive rule against its literal rendering."""

import math
from itertools import combinations

import literal
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from literal import point_sets

import gridbench
from gridbench.algorithms import (
    cd_mopso,
    d2mopso,
    ibea,
    moead_m2m,
    msops,
    poga,
    ring_pso,
    sigma_mopso,
)
from gridbench.compiled.random import Random
from gridbench.operators import sampled_volume
from gridbench.operators.weights import spread_weights
from gridbench.problems.sampling import simplex_lattice, unit_length


def recording(name, **options):
    """A problem, and the list of all that it evaluates."""
    inner, seen = gridbench.get_problem(name, **options), []

    @gridbench.define_problem(lower=inner.lower, upper=inner.upper, objectives=inner.objectives)
    def problem(x):
        f = inner.evaluate(x)
        seen.extend(f)
        return f

    return problem, seen


def test_preference_order_example():
    assert poga.efficiency_orders(np.array([[1.0, 2, 3], [1, 2, 3], [3, 2, 1]])).tolist() == [
        2,
        3,
        3,
    ]


@given(point_sets(most=14))
def test_preference_order(f):
    front = f[gridbench.operators.nondominated(f)]
    expected = [literal.efficiency_order(front, i) for i in range(len(front))]
    assert poga.efficiency_orders(front.T.copy()).tolist() == expected


def sampled(f, low, reference, count):
    """The samples that `dominated_samples` stands for, and its answer."""
    coordinates = np.random.default_rng(1).integers(2**31, size=(f.shape[1], count))
    generator = np.random.SFC64(2)
    words = np.array(generator.state["state"]["state"])
    origin = (generator.random_raw(f.shape[1]) >> 33).astype(int)
    samples = low + (coordinates.T - origin) % 2**31 / 2**31 * (reference - low)
    table = sampled_volume.sorted_samples(coordinates)
    return samples, sampled_volume.dominated_samples(f, low, reference, table, words)


@pytest.mark.parametrize("swaps", [False, True])
@given(point_sets(most=20), st.floats(0, 0.99), st.sampled_from([0.9, 1.3, 9]), st.booleans())
def test_hype(swaps, f, share, reach, from_minimum):
    low = f.min(axis=0) if from_minimum else f.min(axis=0) + 0.1 * np.ptp(f, axis=0)
    samples, dominated = sampled(f, low, low + reach * np.ptp(f, axis=0) + 0.01, 150)
    shared_by_all = (samples >= f.max(axis=0)).all(axis=1).sum()
    found = sampled_volume.shared_fitness(dominated) + shared_by_all / len(f)
    assert found == pytest.approx(literal.hype_fitness(f, samples, len(f)))

    kept, k = list(range(len(f))), 1 + int(share * (len(f) - 1))
    for left in range(k, 0, -1):
        fitness = literal.hype_fitness(f[kept], samples, left)
        victim = np.flatnonzero(fitness <= fitness.min() * (1 + 1e-12))[0]
        if swaps:
            kept[victim], victim = kept[-1], -1
        del kept[victim]
    assert sampled_volume.remove_least_fit(dominated, k, k, swaps).tolist() == kept


@pytest.mark.parametrize("objectives", [3, 8])
def test_hype_on_a_large_front_of_near_twins(objectives):
    """Here the deep samples are left out of the tally, and must still decide close calls."""
    rng = np.random.default_rng(3)
    f = unit_length(rng.random((30, objectives)).repeat(5, 0) + rng.random((150, objectives)) / 500)
    samples, dominated = sampled(f, f.min(axis=0), np.full(objectives, 1.2), 12_000)
    dominates, kept = (f[:, None] <= samples).all(axis=2), list(range(150))
    for k in range(70, 0, -1):
        n, counts = len(kept), dominates[kept].sum(axis=0)
        # The paper's credits times a common denominator, so that the sums are exact.
        credit = [math.comb(n - i, k - i) * math.factorial(k) // i for i in range(1, k + 1)]
        tallies = [np.bincount(counts[dominates[p]], minlength=k + 1)[1 : k + 1] for p in kept]
        fitness = np.array(tallies, object) @ np.array(credit, object)
        (victim,) = set(kept) - set(sampled_volume.remove_least_fit(dominated, 70, 71 - k, False))
        own = fitness[kept.index(victim)]
        assert (own - min(fitness)) * 10**15 <= own  # The least, but for rounding.
        assert kept[list(fitness).index(own)] == victim
        kept.remove(victim)


@given(point_sets(most=50), st.integers(1, 12), st.booleans())
def test_msops(f, count, raw):
    targets = unit_length(spread_weights(f.shape[1], count))
    assert msops.best_first(f, targets, raw).tolist() == literal.msops(f, targets, raw)


@given(point_sets(), st.booleans())
def test_ibea(f, by_volume):
    """Step by step, as rounding may decide between members of equal fitness."""
    losses, kept, room = (
        literal.ibea_losses(f, 0.05, by_volume),
        list(range(len(f))),
        np.empty(len(f) ** 2),
    )
    for keep in range(len(f) - 1, 0, -1):
        expected = -losses[kept].sum(axis=0)
        survivors, fitness = ibea.select(f, keep, 0.05, by_volume, room)
        (victim,) = set(kept) - set(survivors)
        noise = 1e-13 * losses.sum(axis=0).max()
        assert expected[victim] == pytest.approx(expected[kept].min(), abs=noise)
        kept.remove(victim)
        assert fitness[kept] == pytest.approx(-losses[kept].sum(axis=0)[kept], abs=noise)


@given(point_sets(ties=False))
def test_special_crowding_distance(f):
    x, rank = np.sin(7 * f), literal.ranks(f)

    def special(rows):
        spaces = [
            np.array(literal.crowding(x[rows], None, None, 1)),
            np.array(literal.crowding(f[rows], 1, 0, 1)),
        ]
        a, b = (space / f.shape[1] for space in spaces)
        return np.where((a > a.mean()) | (b > b.mean()), np.maximum(a, b), np.minimum(a, b))

    distance = literal.by_front(rank, special)
    expected = sorted(range(len(f)), key=lambda i: (rank[i], -distance[i]))
    twice = np.tile(x, (2, 1)), np.tile(f, (2, 1)), np.arange(2 * len(f)).reshape(2, -1)
    assert (ring_pso.by_special_crowding(*twice) - [[0], [len(f)]]).tolist() == [expected] * 2


@given(point_sets(most=60, ties=False))
def test_m2m_allocation(f):
    directions, size, y = unit_length(spread_weights(f.shape[1], 4)), 4, f - f.min(axis=0)
    cosines = y @ directions.T / np.maximum(np.linalg.norm(y, axis=1, keepdims=True), 1e-300)
    chosen = moead_m2m.allocate(f, f.min(axis=0), directions, size, Random(1).kernel_state).reshape(
        -1, size
    )
    for group, found in enumerate(chosen):
        rows = np.flatnonzero(cosines.argmax(axis=1) == group)
        rank = literal.ranks(f[rows])
        distance = literal.by_front(rank, lambda own, rows=rows: literal.crowding(f[rows][own]))
        best = rows[np.lexsort((-distance, rank))[:size]]
        assert set(found[: len(best)]) == set(best)


@given(point_sets(ties=False))
def test_sigma_leaders(f):
    y, members = (f - f.min(axis=0)) / np.ptp(f, axis=0), len(f) // 2
    sigma = [np.array([a - b for a, b in combinations(p**2, 2)]) / (sum(p**2) or 1) for p in y]
    for own, leader in zip(sigma[members:], sigma_mopso.nearest_in_sigma(f, members), strict=True):
        distances = [math.dist(own, other) for other in sigma[:members]]
        assert distances[leader] == pytest.approx(min(distances))


@given(point_sets(most=20, ties=False))
def test_clustering(f):
    def mean_distance(a, b):
        return sum(math.dist(f[i], f[j]) for i in a for j in b) / (len(a) * len(b))

    clusters, keep = [[i] for i in range(len(f))], len(f) // 3 + 1
    while len(clusters) > keep:
        a, b = min(combinations(clusters, 2), key=lambda pair: mean_distance(*pair))
        clusters = [c for c in clusters if c not in (a, b)] + [sorted(a + b)]
    centres = [min(c, key=lambda i, c=c: mean_distance([i], c)) for c in clusters]
    assert sigma_mopso.cluster_centres(f, keep).tolist() == sorted(centres)


@given(point_sets(most=40))
def test_the_crowding_archive(f):
    """With under twenty members, the most crowded tenth is one member."""
    members = []
    for newcomer in range(len(f)):
        members = literal.admit(f, members, newcomer)
        if len(members) > 12:
            members.pop()
            members[np.argmin(literal.crowding(f[members]))] = newcomer
    assert cd_mopso.insert_all(f, 0, 12, Random(1).kernel_state).tolist() == members


@given(point_sets(most=30, ties=False))
def test_d2mopsos_leaders(f):
    x, members = np.sin(7 * f), []
    for newcomer in range(len(f)):
        members = literal.admit(f, members, newcomer)
        if len(members) > 6:
            sums = np.array(
                [[sum(math.dist(s[i], s[j]) for j in members) for s in (x, f)] for i in members]
            )
            del members[np.lexsort((sums[:, 1], -np.array(literal.ranks(-sums))))[0]]
    assert d2mopso.insert_leaders(x, f, 0, 6).tolist() == members


@pytest.mark.parametrize("scalarizing", ["pbi", "tchebycheff", "divided"])
def test_moead_replays(scalarizing):
    problem, seen = recording("DTLZ2")
    result = gridbench.minimize(
        problem, "moead", 600, population=15, neighbours=4, scalarizing=scalarizing
    )
    lattice = simplex_lattice(3, 15, floor=0)
    population, ideal = seen[:15], np.min(seen[:15], axis=0)

    def g(f, w):
        if scalarizing != "pbi":
            return max(
                (f - ideal) * np.maximum(w, 1e-4) ** (1 if scalarizing == "tchebycheff" else -1)
            )
        direction = np.maximum(w, 1e-6) / np.linalg.norm(np.maximum(w, 1e-6))
        along = (f - ideal) @ direction
        return along + 5 * np.linalg.norm(f - ideal - along * direction)

    for turn, child in enumerate(seen[15:]):
        ideal = np.minimum(ideal, child)
        for j in sorted(
            range(15), key=lambda j: round(math.dist(lattice[turn % 15], lattice[j]), 9)
        )[:4]:
            if g(child, lattice[j]) <= g(population[j], lattice[j]):
                population[j] = child
    assert (result.f == population).all()


@pytest.mark.parametrize("reading", ["paper", "release"])
@pytest.mark.parametrize("name", ["MOP1", "DTLZ2", "ZDT1"])
def test_hemoa_replays(name, reading):
    """Both archives follow from the children alone, however those were bred."""
    problem, seen = recording(name)
    result = gridbench.minimize(problem, "hemoa-gd", 1200, population=21, div=11, reading=reading)
    weights, seen = simplex_lattice(problem.objectives, 21), list(map(tuple, seen))
    diversity, convergence = seen[:21], seen[:21]
    for count, child in enumerate(seen[21:], 22):
        ideal = np.min(seen[:count], axis=0)
        nadir = np.max(
            seen[:count] if reading == "release" else [*diversity, *convergence, child], axis=0
        )
        s = np.linalg.norm(weights - np.divide(child, sum(child)), axis=1).argmin()
        if max((child - ideal) / weights[s]) < max((diversity[s] - ideal) / weights[s]):
            diversity[s] = child

        def place(f, ideal=ideal, nadir=nadir):
            return literal.positions(f, 11, ideal, nadir)

        convergence = literal.offer_to_boxes(convergence, child, place, wins_ties=True)
    assert list(map(tuple, result.f[:21])) == diversity
    assert sorted(map(tuple, result.f[21:])) == sorted(convergence)
