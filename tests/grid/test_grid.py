"""The grid rules: the papers' examples, literal renderings, and degenerate sets."""

import literal
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from literal import point_sets

from gridbench import GridbenchError, operators
from gridbench.algorithms.eps_moea import offer_all
from gridbench.compiled.random import Random
from gridbench.grid import dgg_truncate, grea_select, grid_coordinates, grid_tournament
from gridbench.grid.box_archive import empty_archive, members_of, with_room
from gridbench.grid.coordinates import neighbour_density, padded_positions, tight_cells
from gridbench.grid.decision_space import grid_crowding
from gridbench.grid.ranking import grid_scores, thin_by_grid_score
from gridbench.grid.regions import region_roulette, region_tournament, thin_fullest_regions

shares = st.floats(0, 0.99)
divs = st.sampled_from([1, 2, 3, 5, 9, 32])

DEGENERATE = {
    "repeats": [[1, 2], [1, 2], [1, 2]],
    "flat": [[0, 5], [1, 5]],
    "one": [[3, 4]],
    "close": [[0, 2e-17], [1e-17, 1e-17], [2e-17, 0]],
    "ulps": [[1, 1 + 4e-16], [1 + 2e-16, 1 + 2e-16], [1 + 4e-16, 1]],
    "subnormal": [[0, 1e-323], [5e-324, 5e-324], [1e-323, 0]],
    "huge": [[-1.7e308, 1e300], [0, 0], [1.7e308, -1e300]],
    "negative": [[-3, -1], [-2, -2], [-1, -3]],
}


def test_the_padded_grid_of_the_papers():
    found = padded_positions(np.array([[0.0], [1.0]]), 5)[0]
    assert found == pytest.approx([5 / 12, 4 + 7 / 12])


def test_gcd_of_greas_figure_3():
    cells = np.array([[0, 4], [1, 3], [2, 3], [2, 2], [3, 1], [4, 1], [4, 1]], dtype=np.int32)
    e, f, g = neighbour_density(cells.T.copy())[4:]
    assert (e, f, g) == (2, 3, 3)


def test_greas_punishment_reaches_those_that_a_neighbour_dominates():
    """Section III-E's cells A(0,0,1), B(0,1,0), C(1,0,0), D(3,0,0), with two that span the grid."""
    f = [
        [0, 0.01, 0.2],
        [0.01, 0.21, 0],
        [0.22, 0.02, 0.02],
        [0.7, 0, 0.01],
        [1, 1, -0.001],
        [0.005, -0.001, 1],
    ]
    assert grid_coordinates(f, 5)[:4].tolist() == [[0, 0, 1], [0, 1, 0], [1, 0, 0], [3, 0, 0]]
    assert grea_select(f, 3, div=5).tolist() == [0, 1, 2]


def test_dgg_deletes_from_the_less_even_of_two_full_cells():
    """Fig. 1: two cells hold three points each, and one has two of them in a fine cell."""
    uneven, even = (
        [[0.15, 0.8], [0.16, 0.79], [0.3, 0.65]],
        [[0.65, 0.37], [0.76, 0.36], [0.8, 0.15]],
    )
    f = [[0, 1], *uneven, *even, [1, 0]]
    assert set(range(8)) - set(dgg_truncate(f, 7, div=5)) == {1}


@given(point_sets(front=True), shares, divs, st.sampled_from([2, 3]), st.booleans())
def test_dgg_is_strategy_1(f, share, div, div2, pooled):
    arguments = f, 1 + int(share * len(f)), div, div2, pooled
    assert dgg_truncate(*arguments).tolist() == literal.dgg(*arguments)


@given(point_sets(most=40) | point_sets(most=90, front=True), shares, divs)
def test_grea_is_algorithms_3_to_7(f, share, div):
    keep = 1 + int(share * len(f))
    assert grea_select(f, keep, div).tolist() == literal.grea(f, keep, div)


@given(point_sets(most=8), divs)
def test_greas_tournament_is_algorithm_2(f, div):
    cells = [literal.cell(p) for p in literal.positions(f, div)]
    gcd = [sum(max(f.shape[1] - literal.gd(a, b), 0) for b in cells) for a in cells]

    def chance(p, q):
        for a, b, answer in ((p, q, 1), (q, p, 0)):
            if literal.dominates(f[a], f[b]) or literal.dominates(cells[a], cells[b]):
                return answer
        return 0.5 if gcd[p] == gcd[q] else gcd[p] < gcd[q]

    n, rng = len(f), Random(1)
    expected = [2 * sum(chance(p, q) for q in range(n)) / n**2 for p in range(n)]
    winners = np.concatenate([grid_tournament(f, div, rng) for _ in range(10_000 // n)])
    assert np.bincount(winners, minlength=n) / len(winners) == pytest.approx(expected, abs=0.02)


@given(point_sets(), divs, st.booleans())
def test_grid_crowding_is_algorithm_1(x, div, on_bounds):
    rank = np.arange(len(x)) % 2
    corners = np.array([x.min(axis=0) - 0.37, x.max(axis=0) + 1])[: 2 * on_bounds]
    expected = literal.by_front(rank, lambda rows: literal.grid_crowding(x[rows], div, *corners))
    assert grid_crowding(x, rank, div, corners) == pytest.approx(expected)


@given(point_sets(most=60), st.sampled_from([0.03, 0.11, 0.43]))
def test_the_epsilon_archive(f, eps):
    expected = []
    for point in map(tuple, f):
        expected = literal.offer_to_boxes(expected, point, lambda p: np.divide(p, eps), False)
    archive = with_room(empty_archive(f.shape[1], f.shape[1]), len(f))
    offer_all(archive, 2 * f, f, np.full(f.shape[1], eps), False)
    members = members_of(archive)
    assert sorted(map(tuple, members.f)) == sorted(expected)
    assert (members.x == 2 * members.f).all()


def test_grid_scores_count_wins():
    f = np.array([[0, 1], [0.5, 0.5], [0.5, 0.5], [1, 0]])
    assert grid_scores(f, 3).tolist() == [3, 2, 2, 3]


@given(point_sets(front=True, ties=False), shares, divs)
def test_thinning_by_grid_score(f, share, div):
    keep = 1 + int(share * len(f))
    assert thin_by_grid_score(f, keep, div).tolist() == literal.thin_by_grid_score(f, keep, div)


def test_selection_by_region_favours_the_emptier_cell():
    f = np.array([[0, 1], [0.9, 0.1], [0.95, 0.05], [1, 0]])
    for select in (region_tournament, region_roulette):
        counts = np.bincount(select(f, 2, 40_000, Random(1).kernel_state)) / 40_000
        assert counts == pytest.approx([3 / 4, 1 / 12, 1 / 12, 1 / 12], abs=0.01)


@given(point_sets(), shares, divs)
def test_thinning_by_region_levels_the_fullest_cells(f, share, div):
    keep, cells = 1 + int(share * len(f)), tight_cells(f, div).T
    labels = np.unique(cells, axis=0, return_inverse=True)[1]
    expected = np.bincount(labels)
    while expected.sum() > keep:
        expected[expected.argmax()] -= 1
    kept = thin_fullest_regions(f, keep, div, Random(1).kernel_state)
    assert sorted(np.bincount(labels[kept], minlength=len(expected))) == sorted(expected)


@pytest.mark.parametrize("name", DEGENERATE)
def test_degenerate_sets_give_valid_cells_and_the_right_count(name):
    f = np.array(DEGENERATE[name], dtype=float)
    for cells in (grid_coordinates(f, 7), tight_cells(f, 7)):
        assert ((cells >= 0) & (cells < 7)).all()
    for keep in range(len(f) + 2):
        for kept in (
            dgg_truncate(f, keep),
            grea_select(f, keep),
            thin_fullest_regions(f, keep, 7, Random(1).kernel_state),
        ):
            assert len(set(kept)) == len(kept) == min(keep, len(f))
    assert not np.isnan(operators.crowding_distance(f)).any()
    assert np.isfinite(grid_crowding(f, np.zeros(len(f), int), 7, f[:0])).all()


def test_fifteen_objectives_with_fifty_divisions():
    f = np.random.default_rng(1).dirichlet(np.ones(15), 40)
    assert grea_select(f, 20, 50).tolist() == literal.grea(f, 20, 50)
    assert dgg_truncate(f, 20, 50).tolist() == literal.dgg(f, 20, 50, 2)


@pytest.mark.parametrize("rule", [dgg_truncate, grea_select])
@pytest.mark.parametrize(
    ("f", "keep", "div"),
    [([], 1, 5), ([[0, np.nan]], 1, 5), ([1, 2], 1, 5), ([[0, 1]], -1, 5), ([[0, 1]], 1, 0)],
)
def test_bad_input_is_refused(rule, f, keep, div):
    with pytest.raises(GridbenchError):
        rule(f, keep, div=div)
