"""Sorting, dominance, crowding, random numbers and variation."""

import literal
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from literal import point_sets
from scipy import stats

from gridbench import operators
from gridbench.compiled.kernel import kernel
from gridbench.compiled.network import orders_together
from gridbench.compiled.random import Random, random_bits
from gridbench.compiled.sorting import stable_order
from gridbench.operators import crowding, dominance, variation
from gridbench.operators.selection import add_farthest
from gridbench.operators.tours import refill
from gridbench.problems.sampling import lattice_size, simplex_lattice

DRAWS = 20_000


@kernel
def fill_bits(out, words):
    for i in range(len(out)):
        out[i] = random_bits(words)


@kernel
def refilled(tour, other, start, stop):
    child = tour.copy()
    refill(child, other, start, stop, np.empty(len(tour)))
    return child


def children_of(parents, crossover, crossover_probability, mutation_probability, bounds=(0, 1)):
    parents = np.array(parents, dtype=float)
    box = np.repeat(np.array(bounds, dtype=float)[:, None], parents.shape[1], axis=1)
    skip = variation.mutation_skip(mutation_probability)
    how = variation.Variation(
        box, np.zeros(0, np.int64), crossover, float(crossover_probability), 20.0, 20.0, skip
    )
    return variation.offspring(
        parents, np.arange(DRAWS) % len(parents), how, Random(1).kernel_state
    )


def test_only_bounded_sbx_leaves_very_close_parents_alone():
    parents = [[1e-20], [3e-20]]
    assert len(np.unique(children_of(parents, variation.BOUNDED_SBX, 1, 0))) == 2
    assert len(np.unique(children_of(parents, variation.CLIPPED_SBX, 1, 0))) > DRAWS / 4


def test_kernels_draw_numpys_stream():
    generator, drawn = np.random.SFC64(7), np.empty(100, np.uint64)
    fill_bits(drawn, np.array(generator.state["state"]["state"]))
    assert (drawn == generator.random_raw(100)).all()


@given(st.integers(1, 300), st.integers(1, 40), st.sampled_from([1, 16]), st.integers(0, 3))
def test_columns_sorted_together_are_stable(n, width, decimals, hardship):
    table = np.round(np.random.default_rng(n).random((n, width)), decimals)
    if hardship == 1:
        table[::7], table[1::11] = np.inf, -np.inf
    if hardship == 2:  # Too close for single precision.
        table[1:] = 1 - 1e-9 * table[1:]
    if hardship == 3:
        table = (table - 0.5) * 1e300
    assert (orders_together(table) == np.argsort(table, axis=0, kind="stable")).all()


@given(st.integers(0, 900), st.sampled_from([1, 30]), st.sampled_from([1, 16]), st.booleans())
def test_the_sort_is_stable(n, skew, decimals, infinite):
    values = np.round(np.random.default_rng(n).random(n) ** skew, decimals)
    if infinite:
        values[::7], values[1::11] = np.inf, -np.inf
    assert (stable_order(values) == np.argsort(values, kind="stable")).all()


@given(point_sets(most=140, objectives=(2, 4)))
def test_ranks(f):
    expected = np.array(literal.ranks(f))
    assert (operators.nondominated_ranks(f) == expected).all()
    assert operators.nondominated(f).tolist() == np.flatnonzero(expected == 0).tolist()


@given(point_sets())
def test_crowding_distances(f):
    rank, x = operators.nondominated_ranks(f), np.sin(5 * f)

    def weighted(rows):
        spaces = literal.crowding(x[rows], None, None), literal.crowding(f[rows], 1, 1)
        return sum(map(literal.normalised, spaces)) / 2

    for found, measure in (
        (operators.crowding_distance(f, rank), lambda rows: literal.crowding(f[rows])),
        (crowding.decision_crowding(x, rank), lambda rows: literal.crowding(x[rows], None, None)),
        (crowding.weighted_crowding(x, f, rank), weighted),
    ):
        assert found == pytest.approx(literal.by_front(rank, measure))


@given(point_sets(most=50, objectives=(2, 3), front=True, ties=False))
def test_thinning_by_crowding(f):
    kept, keep = list(range(len(f))), max(6, len(f) // 2)
    while len(kept) > keep:
        del kept[np.argmin(literal.crowding(f[kept]))]
    assert crowding.thin_by_crowding(f, keep).tolist() == kept


@given(point_sets())
def test_an_unbounded_archive(f):
    members = []
    for newcomer in range(len(f)):
        members = literal.admit(f, members, newcomer)
    assert dominance.merged_archive(f, 0).tolist() == members


@given(point_sets())
def test_farthest_candidates(f):
    chosen = [1]
    while len(chosen) < len(f):
        rest = [i for i in range(len(f)) if i not in chosen]
        chosen.append(max(rest, key=lambda i: min(sum((f[i] - f[j]) ** 2) for j in chosen)))
    assert add_farthest(f, np.array([1]), len(f)).tolist() == chosen


@given(point_sets(), st.integers(0, 25))
def test_mutation_groups(x, neighbours):
    counts = np.ones(len(x), int)
    for i in range(len(x)):
        others = sorted(set(range(len(x))) - {i}, key=lambda j: (sum((x[i] - x[j]) ** 2), j))
        counts[others[:neighbours]] += 1
    assert (variation.group_memberships(x, neighbours) == counts).all()


def test_tournaments_prefer_rank_then_merit():
    winners = operators.tournament([9, 1, 2], 10**6, Random(1), rank=[1, 0, 0])
    assert np.bincount(winners) / 10**6 == pytest.approx([1 / 9, 3 / 9, 5 / 9], abs=0.002)


@pytest.mark.parametrize("bounded", [False, True])
def test_sbx_has_debs_distribution(bounded):
    a, b = 0.002, 0.9
    form = variation.BOUNDED_SBX if bounded else variation.CLIPPED_SBX
    pairs = children_of([[a], [b]], form, 1, 0).reshape(-1, 2)
    crossed = pairs[pairs[:, 0] != a]
    assert len(crossed) / len(pairs) == pytest.approx(0.5, abs=0.02)
    assert (crossed[:, 0] > crossed[:, 1]).mean() == pytest.approx(0.5, abs=0.02)

    u = np.random.default_rng(2).random(DRAWS)
    for found, room, sign in ((crossed.min(axis=1), a, -1), (crossed.max(axis=1), 1 - b, 1)):
        alpha = 2 - (1 + 2 * room / (b - a)) ** -21 if bounded else 2
        beta = np.where(u <= 1 / alpha, u * alpha, 1 / (2 - u * alpha)) ** (1 / 21)
        expected = np.clip((a + b) / 2 + sign * beta * (b - a) / 2, 0, 1)
        assert stats.ks_2samp(found, expected, method="asymp").statistic < 0.025
    assert (crossed == 0).any() != bounded


def test_sbx_treats_all_variables_of_a_long_vector_alike():
    children = children_of([[0.3] * 70, [0.6] * 70], variation.CLIPPED_SBX, 0.8, 0)
    assert (children[::2] != 0.3).mean(axis=0) == pytest.approx([0.4] * 70, abs=0.02)


def test_polynomial_mutation_has_debs_distribution():
    children = children_of([[-0.9] * 4], variation.CLIPPED_SBX, 0, 0.25, bounds=(-1, 3))
    assert (children != -0.9).mean(axis=0) == pytest.approx([0.25] * 4, abs=0.015)
    u, a = np.random.default_rng(2).random(DRAWS), 0.1 / 4
    down = (2 * u + (1 - 2 * u) * (1 - a) ** 21) ** (1 / 21) - 1
    up = 1 - (2 - 2 * u + (2 * u - 1) * a**21) ** (1 / 21)
    expected = -0.9 + 4 * np.where(u <= 0.5, down, up)
    assert stats.ks_2samp(children[children != -0.9], expected, method="asymp").statistic < 0.02


def test_order_crossover_of_the_textbook():
    first, second = np.arange(9.0), np.array([3.0, 4, 1, 0, 7, 6, 5, 8, 2])
    assert (refilled(first, second, 3, 7) + 1).tolist() == [2, 1, 8, 4, 5, 6, 7, 9, 3]


@pytest.mark.parametrize("cities", [3, 30, 70])
def test_tours_stay_permutations(cities):
    parents = [np.random.default_rng(seed).permutation(cities) for seed in range(7)]
    children = children_of(parents, variation.ORDER_CROSSOVER, 1, 1 / cities)
    assert (np.sort(children) == np.arange(cities)).all()
    assert len(np.unique(children, axis=0)) >= min(cities * 100, 6)


def test_a_tour_is_inverted_at_most_once():
    children = children_of([range(30)], variation.ORDER_CROSSOVER, 0, 0.2)
    changed = children[(children != np.arange(30)).any(axis=1)]
    assert len(changed) / len(children) == pytest.approx(0.2 * 29 / 30, abs=0.015)
    for tour in changed:
        first, *_, last = np.flatnonzero(tour != np.arange(30))
        assert tour[first : last + 1].tolist() == list(range(last, first - 1, -1))


@pytest.mark.parametrize(
    ("objectives", "asked", "size"),
    [(2, 100, 100), (3, 100, 91), (3, 300, 300), (10, 55, 55), (10, 100, 65)],
)
def test_lattice_sizes(objectives, asked, size):
    assert len(simplex_lattice(objectives, asked)) == lattice_size(objectives, asked) == size
