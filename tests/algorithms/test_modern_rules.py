"""NSGA-III, RVEA, SPEA2, AGE-MOEA, SMS-EMOA, SMPSO and PAES against literal renderings."""

import math
from collections import Counter

import literal
import moocore
import numba
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from literal import dominates, point_sets

import gridbench
from gridbench import GridbenchError, get_algorithm, get_problem, minimize
from gridbench.algorithms import age_moea, nsga3, rvea, smpso
from gridbench.compiled.random import Random
from gridbench.operators.hyperplane import intercepts
from gridbench.operators.niches import attach
from gridbench.operators.strength import raw_fitness, strength_selection
from gridbench.operators.variation import mutate
from gridbench.problems.sampling import simplex_lattice, unit_length


def ranks(f):
    return np.array(literal.ranks(f))


def plane(points, fallback):
    if np.linalg.matrix_rank(points) < len(points):
        return fallback
    assume(np.linalg.cond(points) < 1e8)
    normal = np.linalg.solve(points, np.ones(len(points)))
    assume(abs(normal).min() > 1e-9)
    return 1 / normal if (normal > 0).all() else fallback


def test_intercepts():
    fallback = np.full(3, 9.0)
    on_plane = np.array([[0, 2, 2], [1, 0, 2], [1, 2, 0.0]])
    assert intercepts(on_plane, fallback) == pytest.approx([2, 4, 4])
    assert intercepts(on_plane[[0, 0, 1]], fallback).tolist() == [9, 9, 9]
    assert intercepts(np.array([[1, 0, 0], [0, 1, 0], [2, 2, 1.0]]), fallback).tolist() == [9, 9, 9]


@given(point_sets(), st.integers(5, 40))
def test_attaching_to_vectors(f, count):
    y, vectors = f - f.min(axis=0), unit_length(simplex_lattice(f.shape[1], count, 0.0))
    distances = np.array([[np.linalg.norm(p - (p @ v) * v) for v in vectors] for p in y])
    niche, along, across = attach(y, vectors)
    assert across == pytest.approx(distances.min(axis=1), abs=1e-7)
    assert across == pytest.approx(distances[np.arange(len(y)), niche])
    assert along == pytest.approx((y * vectors[niche]).sum(axis=1))


@given(point_sets(ties=False), st.booleans())
def test_nsga3_scaling(f, normalize):
    m, before = f.shape[1], np.arange(1.0, f.shape[1] + 1)
    frame = nsga3.Normalization(f[0] - 0.01, f[0].copy(), f[[0] * m], before.copy())
    nsga3.update_normalization(frame, f, ranks(f), normalize)

    ideal, front = np.minimum(f.min(axis=0), f[0] - 0.01), f[ranks(f) == 0]
    candidates, extremes = np.vstack([f[0], front]) - ideal, []
    y = candidates / (before if normalize else 1)
    for axis, weights in enumerate(np.where(np.eye(m), 1, 1e-6)):
        counted = np.where(y < 1e-3 * np.minimum(y[:, [axis]], 1), 0, y)
        extremes.append(candidates[(counted / weights).max(axis=1).argmin()])
    worst, of_front = f.max(axis=0) - ideal, front.max(axis=0) - ideal
    cuts = plane(np.array(extremes), np.where(of_front > 0, of_front, worst))
    assert (frame.extremes - ideal == extremes).all()
    assert frame.intercepts == pytest.approx(np.minimum(cuts, worst))


def literal_niching(rank, niche, distance, keep, rng):
    last = sorted(rank)[keep - 1]
    chosen = [i for i in range(len(rank)) if rank[i] < last]
    while len(chosen) < keep:
        count = Counter(niche[chosen])
        left = [i for i in range(len(rank)) if rank[i] == last and i not in chosen]
        least = min(count[j] for j in niche[left])
        vector = rng.choice(sorted({j for j in niche[left] if count[j] == least}))
        members = [i for i in left if niche[i] == vector]
        chosen.append(rng.choice(members) if least else min(members, key=distance.__getitem__))
    return chosen


@pytest.mark.parametrize("seed", range(6))
def test_nsga3_niching_picks_each_member_as_often_as_the_paper(seed):
    rng, words, keep, times = np.random.default_rng(seed), Random(seed).kernel_state, 7, 600
    rank = np.repeat([0, 1, 2], [3, 10, 2])
    case = rng.permutation(rank), rng.integers(3 + seed % 4, size=15), rng.random(15), keep
    ours = np.bincount(np.hstack([nsga3.fill_niches(*case, words) for _ in range(times)]), None, 15)
    slow = np.bincount(np.hstack([literal_niching(*case, rng) for _ in range(times)]), None, 15)
    assert (ours == 0).tolist() == (slow == 0).tolist()
    assert (ours == times).tolist() == (slow == times).tolist()
    assert ours / times == pytest.approx(slow / times, abs=0.1)


@given(point_sets(ties=False), st.integers(5, 40), st.floats(0, 1))
def test_rvea(f, count, progress):
    m, y = f.shape[1], f - f.min(axis=0) + 0.01
    vectors = unit_length(simplex_lattice(m, count, 0.0) * np.arange(1, m + 1))
    gaps = np.arccos(np.sort(vectors @ vectors.T)[:, -2])
    assert rvea.nearest_angles(vectors) == pytest.approx(gaps)
    angles, expected = np.arccos(np.minimum(unit_length(y) @ vectors.T, 1)), []
    for j in np.unique(angles.argmin(axis=1)):
        penalised = (1 + m * progress**2 * angles[:, j] / gaps[j]) * np.linalg.norm(y, axis=1)
        expected.append(np.where(angles.argmin(axis=1) == j, penalised, np.inf).argmin())
    assert rvea.least_penalised(y, vectors, gaps, progress, 2.0).tolist() == expected


def literal_spea2(f, keep, shifted):
    def square(p, q):
        moved = np.maximum(f[p], f[q]) if shifted else f[q]
        return sum(gap * gap for gap in moved - f[p])

    def neighbours(p, among):
        return sorted(squares[p][q] for q in among if q != p)

    every = range(len(f))
    squares = [[square(p, q) for q in every] for p in every]
    strength = [sum(dominates(p, q) for q in f) for p in f]
    fitness = [
        sum(strength[q] for q in every if dominates(f[q], f[p]))
        + 1 / (math.sqrt(neighbours(p, every)[math.isqrt(len(f)) - 1]) + 2)
        for p in every
    ]
    kept = [p for p in every if fitness[p] < 1]
    if len(kept) < keep:
        kept = sorted(every, key=fitness.__getitem__)[:keep]
    while len(kept) > keep:
        kept.remove(min(kept, key=lambda p: neighbours(p, kept)))
    return kept, fitness


@pytest.mark.parametrize("shifted", [False, True])
@given(point_sets(most=70), st.floats(0, 1), st.booleans())
def test_spea2(shifted, f, share, coarse):
    f, keep = (4 * f).round() if coarse else f, max(1, int(share * len(f)))
    kept, fitness = strength_selection(f, raw_fitness(f), keep, shifted, np.empty(2 * len(f) ** 2))
    assert (kept.tolist(), fitness.tolist()) == literal_spea2(f, keep, shifted)


def test_a_shifted_distance_is_not_symmetric():
    f = np.array([[1.0, 4], [2, 1]])
    fitness = strength_selection(f, raw_fitness(f), 2, True, np.empty(8))[1]
    assert (1 / fitness - 2).tolist() == [1, 3]


@given(point_sets(most=40, ties=False), st.sampled_from([0.5, 1, 2, 4]), st.floats(0, 1))
def test_age_moea(f, bend, share):
    f = (f - f.min(axis=0) + 0.01) ** bend
    m, rank = f.shape[1], ranks(f)
    first = np.flatnonzero(rank == 0).tolist()
    assume(len(first) > m)
    y, chosen, keep = f - f[first].min(axis=0), [], max(m, int(share * len(f)))

    def nearest_to(line):
        left = [i for i in first if i not in chosen]
        return min(left, key=lambda i: np.linalg.norm(y[i] - y[i] @ line / (line @ line) * line))

    for axis in np.eye(m):
        chosen.append(nearest_to(axis))
    y = y / plane(y[chosen], y[first].max(axis=0))
    p = math.log(m) / math.log(1 / y[nearest_to(np.ones(m))].mean())
    p = min(p, 20) if p > 0.1 else 1
    expected = np.where(rank == 0, -1, 1 / np.linalg.norm(y, p, axis=1))
    expected[chosen] = np.inf
    while len(chosen) < min(keep, len(first)):
        values = {
            i: np.sort(np.linalg.norm(y[chosen] - y[i], p, axis=1))[:2].sum()
            / np.linalg.norm(y[i], p)
            for i in first
            if i not in chosen
        }
        chosen.append(max(values, key=values.get))
        expected[chosen[-1]] = values[chosen[-1]]
    assert age_moea.survival_scores(f, rank, keep, False) == pytest.approx(expected)


@pytest.mark.parametrize("objectives", [2, 3, 4, 6])
def test_sms_emoa_always_evicts_a_least_contributor(objectives):
    """Every prefix of a run is the run on a smaller budget, so each step can be seen."""
    inner, size, seen = get_problem("DTLZ2", objectives=objectives, variables=objectives), 12, []

    @gridbench.define_problem(lower=inner.lower, upper=inner.upper, objectives=objectives)
    def problem(x):
        seen.extend(f := inner.evaluate(x))
        return f

    minimize(problem, "sms-emoa", 200, population=size)
    before = np.array(seen[:size])
    for spent in range(size, 200):
        if spent % size == 0:
            units = np.ptp(before, axis=0)
        after = minimize(inner, "sms-emoa", spent + 1, population=size).f
        merged = np.vstack([before, seen[spent]])
        (victim,) = Counter(map(tuple, merged)) - Counter(map(tuple, after))
        front = merged[ranks(merged) == ranks(merged).max()] / units
        reference = front.max(axis=0) + 10
        whole = moocore.hypervolume(front, ref=reference)
        rest = [
            moocore.hypervolume(np.delete(front, i, 0), ref=reference) for i in range(len(front))
        ]
        place = front.tolist().index((victim / units).tolist())
        assert rest[place] == pytest.approx(max(rest), abs=1e-14 * whole)
        before = after


def test_sms_emoa_says_where_it_stops():
    with pytest.raises(GridbenchError, match=r"beyond 7 objectives, and there are 8\. Use hype"):
        minimize(get_problem("DTLZ2", objectives=8), "sms-emoa")


@given(point_sets(most=50), st.integers(1, 12))
def test_the_smpso_archive(f, capacity):
    members = []
    for newcomer in range(len(f)):
        members = literal.admit(f, members, newcomer)
        if len(members) > capacity:
            del members[np.argmin(literal.crowding(f[members]))]
    assert smpso.crowding_archive(f, 0, capacity).tolist() == members


@numba.njit
def mutate_from_python(rows, how, words):
    mutate(rows, how, words)


def literal_paes(problem, budget, capacity, div, seed):
    """It draws from the same stream as the compiled one, so the two runs must be the same."""
    run = gridbench.Run(problem, budget, seed)
    how, found = get_algorithm("paes")().variation(run), run.sample(1)
    x, f, current, archive = [found.x[0]], [found.f[0]], 0, [0]
    stream = np.random.Generator(np.random.SFC64())

    def draw(count):
        stream.bit_generator.state = stream.bit_generator.state | {
            "state": {"state": run._rng_state}
        }
        drawn = int(stream.random() * count)
        run._rng_state[:] = stream.bit_generator.state["state"]["state"]
        return drawn

    def crowds():
        rows = [*archive, current]
        points = np.array([f[i] for i in rows])
        span = np.ptp(points, axis=0)
        shares = (points - points.min(axis=0)) / np.where(span > 0, span, 1)
        cells = list(map(tuple, np.minimum(shares * div, div - 1).astype(int)))
        return {i: cells[:-1].count(cell) for i, cell in zip(rows, cells, strict=True)}

    for mutant in range(1, budget):
        x.append(x[current].copy())
        mutate_from_python(x[mutant][None], how, run._rng_state)
        f.append(problem.evaluate(x[mutant][None])[0])
        if (f[current] <= f[mutant]).all():
            continue
        if dominates(f[mutant], f[current]):
            current = mutant
        if any((f[i] <= f[mutant]).all() for i in archive):
            continue
        archive = [i for i in archive if not dominates(f[mutant], f[i])] + [mutant]
        if len(archive) > capacity:
            crowd = crowds()
            fullest = [i for i in archive if crowd[i] == max(crowd.values())]
            archive.remove(mutant if mutant in fullest else fullest[draw(len(fullest))])
        if mutant in archive and crowds()[mutant] < crowds()[current]:
            current = mutant
    return np.array([x[i] for i in archive])


@pytest.mark.parametrize("seed", [1, 2, 3])
@pytest.mark.parametrize(("objectives", "capacity", "div"), [(2, 8, 4), (2, 20, 32), (3, 15, 3)])
def test_paes(objectives, capacity, div, seed):
    problem = get_problem("DTLZ2", objectives=objectives, variables=4)
    found = minimize(problem, "paes", 800, seed, population=capacity, div=div).x
    assert len(found) == capacity
    assert np.array_equal(found, literal_paes(problem, 800, capacity, div, seed))


@pytest.mark.parametrize("name", ["nsga3", "rvea"])
@pytest.mark.parametrize(
    ("objectives", "asked", "used"),
    [(3, 100, 91), (5, 100, 85), (8, 156, 156), (10, 100, 65), (10, 275, 275), (15, 135, 135)],
)
def test_the_population_is_fitted_to_the_reference_vectors(name, objectives, asked, used):
    problem = get_problem("DTLZ2", objectives=objectives)
    assert get_algorithm(name)(population=asked).size(problem) == used
    result = minimize(problem, name, 3 * used, population=asked, trajectory=1)
    assert [step.evaluations for step in result.trajectory] == [used, 2 * used, 3 * used]
