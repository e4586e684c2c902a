"""The rules of GDE3 and Adap-MODE against slow, literal renderings."""

from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from literal import dominates, point_sets
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial.distance import cdist

from gridbench.algorithms.adap_mode import Control, draw_settings, learn
from gridbench.compiled.random import Random
from gridbench.operators.strategies import after_duels, trial_vectors
from gridbench.operators.tree_density import thin_by_tree

WIDE, REAL = np.array([[-99.0] * 4, [99.0] * 4]), np.empty(0, np.int64)


def tree_densities(f, with_self):
    distances = cdist(f, f)
    linked = minimum_spanning_tree(distances * 1e20).toarray() > 0  # It takes 1e-8 for no edge.
    edges = [row[mask] for row, mask in zip(distances, linked | linked.T, strict=True)]
    hoods = [np.flatnonzero(row <= own.max()) for row, own in zip(distances, edges, strict=True)]
    hoods = [[j for j in hood if with_self or j != i] for i, hood in enumerate(hoods)]
    return np.array(
        [
            sum(1 / max(edges[j].mean(), 1e-12) for j in hood) / sum(len(edges[j]) for j in hood)
            for hood in hoods
        ]
    )


def test_tree_density_on_a_line():
    density = thin_by_tree(np.array([[0.0], [1], [3], [7]]), 4, True)[1]
    assert density == pytest.approx([5 / 9, 2 / 5, 3 / 8, 7 / 36])


@given(point_sets(ties=False), st.booleans(), st.data())
def test_the_tree_is_rebuilt_after_each_deletion(f, with_self, data):
    assert thin_by_tree(f, len(f), with_self)[1] == pytest.approx(tree_densities(f, with_self))
    keep, left = data.draw(st.integers(1, len(f))), list(range(len(f)))
    while len(left) > keep:
        del left[tree_densities(f[left], with_self).argmax()]
    assert thin_by_tree(f, keep, with_self)[0].tolist() == left


def test_repeats_go_first():
    f = np.array([[0.0, 3], [1, 2], [1, 2], [1, 2], [3, 0], [0, 3]])
    assert sorted(f[thin_by_tree(f, 3, False)[0], 0]) == [0, 1, 3]


@given(point_sets(), st.booleans())
def test_duels(f, child_wins_ties):
    parents, losers = (len(f) + 1) // 2, set()
    for parent, child in enumerate(range(parents, len(f))):
        tied = (f[parent] == f[child]).all()
        if dominates(f[child], f[parent]) or (tied and child_wins_ties):
            losers.add(parent)
        elif dominates(f[parent], f[child]) or tied:
            losers.add(child)
    assert set(after_duels(f, parents, child_wins_ties)) == set(range(len(f))) - losers


MUTANTS = [
    lambda x, best, a, b, c, d, e: a + 0.3 * (b - c),
    lambda x, best, a, b, c, d, e: x + 0.3 * (a - x) + 0.3 * (b - c),
    lambda x, best, a, b, c, d, e: a + 0.3 * (b - c) + 0.3 * (d - e),
    lambda x, best, a, b, c, d, e: a + 0.3 * (best - a) + 0.3 * (b - c) + 0.3 * (d - e),
]


@pytest.mark.parametrize("strategy", range(4))
@pytest.mark.parametrize(("rate", "crossed"), [(0.0, 1), (1.0, 4)])
def test_each_strategy_uses_other_members(strategy, rate, crossed):
    rng = Random(strategy)
    x, settings = rng.random((6, 4)), (np.full(6, value) for value in (strategy, 0.3, rate))
    for i, child in enumerate(trial_vectors(x, *settings, 2, WIDE, REAL, rng.kernel_state)):
        new = child != x[i]
        mutants = [
            MUTANTS[strategy](x[i], x[2], *rest) for rest in permutations(np.delete(x, i, 0))
        ]
        assert new.sum() == crossed
        assert abs(np.array(mutants) - child)[:, new].max(axis=1).min() < 1e-12


def test_settings_are_drawn_round_each_strategys_means():
    control = Control(np.array([3.0, 1, 0, 0]), np.array([0.5, 0.7, 0.2, 0.2]), np.full(4, 0.4))
    strategies, scales, rates = draw_settings(control, 20_000, Random(1).kernel_state)
    assert np.bincount(strategies) / 20_000 == pytest.approx([0.65, 0.25, 0.05, 0.05], abs=0.01)
    assert (scales.min() > 0, scales.max()) == (True, 1)
    assert np.median(scales[strategies == 1]) == pytest.approx(0.707, abs=0.01)
    assert (rates.mean(), rates.std()) == pytest.approx((0.4, 0.1), abs=0.005)


def test_what_adap_mode_learns_from_a_generation():
    control = Control(np.full(4, 0.1), np.full(4, 0.2), np.full(4, 0.2))
    drawn = np.array([0, 0, 1]), np.array([0.1, 0.7, 0.9]), np.array([0.3, 0.5, 0.9])
    learn(control, *drawn, np.array([4.0, 1, 2, 0, 2, 3]), np.array([2, 3, 4]))
    assert control.quality == pytest.approx([0.1 + 0.3 * (0.5 - 0.1), 0.07, 0.07, 0.07])
    assert control.mean_scale == pytest.approx([0.2 + 0.1 * (0.5 - 0.2), 0.2, 0.2, 0.2])
    assert control.mean_rate == pytest.approx([0.2 + 0.1 * (0.4 - 0.2), 0.2, 0.2, 0.2])
