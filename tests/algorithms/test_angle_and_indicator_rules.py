"""VaEA's and AR-MOEA's selection against slow, literal renderings."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from literal import point_sets, ranks

from gridbench import get_problem, indicators, minimize
from gridbench.algorithms import ar_moea, vaea
from gridbench.operators.angles import add_widest_angles


def angle(a, b):
    a, b = a / (np.linalg.norm(a) or 1), b / (np.linalg.norm(b) or 1)
    return 2 * math.asin(min(np.linalg.norm(a - b) / 2, 1))


def widest(y, chosen):
    rest = [i for i in range(len(y)) if i not in chosen]
    return max(rest, key=lambda i: min(angle(y[i], y[j]) for j in chosen))


def filled(y, chosen, count):
    chosen = list(chosen)
    while len(chosen) < min(count, len(y)):
        chosen.append(widest(y, chosen))
    return chosen


def literal_vaea(f, keep):
    rank = np.array(ranks(f))
    last = np.sort(rank)[keep - 1]
    rows = [*np.flatnonzero(rank < last), *np.flatnonzero(rank == last)]
    if len(rows) == keep:
        return rows
    y = (f[rows] - f[rows].min(axis=0)) / np.ptp(f[rows], axis=0)
    everyone, sums, chosen = range(len(y)), y.sum(axis=1), list(range((rank < last).sum()))
    if not chosen:
        chosen = [min(everyone, key=lambda i: angle(y[i], axis)) for axis in np.eye(y.shape[1])]
        chosen += sorted(everyone, key=sums.__getitem__)[: y.shape[1]]
        chosen = list(dict.fromkeys(chosen))[:keep]
    while len(chosen) < keep:
        chosen.append(widest(y, chosen))
        pairs = [(angle(y[u], y[v]), u, v) for u in everyone if u not in chosen for v in chosen]
        between, u, v = min(pairs)
        if between < math.pi / 2 / (keep + 1) and sums[u] < sums[v]:
            chosen[chosen.index(v)] = u
    return [rows[i] for i in chosen]


@given(point_sets(most=20, ties=False), st.data())
def test_vaea(f, data):
    keep = data.draw(st.integers(2, len(f)))
    assert sorted(vaea.select(f, keep)) == sorted(literal_vaea(f, keep))


def test_vaea_exchanges_a_member_for_a_better_converged_neighbour():
    f = np.array([[0, 1], [1, 0], [0.02, 0.9], [0.9, 0.02], [0.49, 0.5], [0.5, 0.47], [0.3, 0.7]])
    f = np.vstack([f, [[0.305, 0.68], [0.7, 0.29]]])
    for keep in range(2, 9):
        assert sorted(vaea.select(f, keep)) == sorted(literal_vaea(f, keep))


def slid(y, points):
    moved = []
    for unit in (point / np.linalg.norm(point) for point in points):
        nearest = min(y, key=lambda member: np.linalg.norm(member - (member @ unit) * unit))
        moved.append((nearest @ unit) * unit)
    return np.array([[math.dist(point, member) for member in y] for point in moved])


def igd_ns(distances):
    idle = set(range(distances.shape[1])) - set(distances.argmin(axis=1))
    return distances.min(axis=1).sum() + sum(distances[:, i].min() for i in idle)


def without_each(distances):
    return np.array([igd_ns(np.delete(distances, i, 1)) for i in range(distances.shape[1])])


@st.composite
def members_and_points(draw, ties):
    y = abs(draw(point_sets(most=16, ties=ties))) + 1e-6
    return y, np.random.default_rng(len(y)).random((draw(st.integers(1, 12)), y.shape[1]))


@given(members_and_points(ties=True))
def test_ar_moeas_fitness_is_the_rise_in_igd_ns(case):
    distances = ar_moea.distances_to(*case)
    assert distances == pytest.approx(slid(*case), abs=1e-9)
    rises = without_each(distances) - igd_ns(distances)
    assert ar_moea.thin(distances, len(case[0]))[1] == pytest.approx(rises, abs=1e-9)


@given(members_and_points(ties=False), st.data())
def test_ar_moea_deletes_one_at_a_time(case, data):
    distances, left = ar_moea.distances_to(*case), list(range(len(case[0])))
    keep = data.draw(st.integers(1, len(left)))
    while len(left) > keep:
        del left[without_each(distances[:, left]).argmin()]
    assert ar_moea.thin(distances, keep)[0].tolist() == left


@given(point_sets(most=16, front=True, ties=False), st.integers(2, 6))
def test_ar_moea_adapts_its_reference_points(archive, count):
    archive = abs(archive) + 1e-6
    vectors = np.random.default_rng(count).random((count, archive.shape[1]))
    distances = slid(archive, vectors)
    contributing = sorted(set(distances.argmin(axis=1)))
    valid = sorted({distances[:, member].argmin() for member in contributing})
    kept = sorted(filled(archive, contributing, 3 * count))
    pool = np.vstack([vectors[valid], archive[kept]])
    found_kept, found = ar_moea.adapted(archive, vectors)
    assert found_kept.tolist() == kept
    assert sorted(found.tolist()) == sorted(pool[filled(pool, range(len(valid)), count)].tolist())


def test_widest_angles_ignore_length():
    y = np.array([[1.0, 0], [9, 1], [0.1, 0.1], [0, 0.01]])
    assert add_widest_angles(y, np.array([0]), 3).tolist() == [0, 3, 2]


def test_ar_moea_beats_nsga3_on_an_inverted_front():
    problem = get_problem("IDTLZ1", variables=4)
    ours, theirs = (
        [
            indicators.igd(
                minimize(problem, name, 8000, seed, population=45).f, problem.reference_front()
            )
            for seed in (1, 2, 3)
        ]
        for name in ("ar-moea", "nsga3")
    )
    assert max(ours) < 0.9 * min(theirs)
