"""The approximate hypervolume, against volumes that are known exactly."""

import moocore
import numpy as np
import pytest

from gridbench import indicators
from gridbench.indicators.catalog import INDICATORS


def estimate(points, corner=1.1):
    return indicators.hv(points, np.full(points.shape[1], corner), exact=False)


@pytest.mark.parametrize("objectives", [7, 10, 15, 20, 31])
def test_a_full_box_is_exactly_full_and_a_nearly_full_one_is_less(objectives):
    assert estimate(np.zeros((1, objectives)), 1) == 1
    assert estimate(0.1 * np.eye(objectives), 1) <= 1
    corners = np.eye(objectives)  # They leave only the unit cube undominated.
    assert estimate(corners) == pytest.approx(1.1**objectives - 1, rel=0.002)


@pytest.mark.parametrize("objectives", [10, 15, 20])
@pytest.mark.parametrize("shape", ["concave", "linear", "inverted"])
def test_the_error_is_small_whatever_share_of_the_box_is_filled(objectives, shape):
    simplex = np.random.default_rng(objectives).dirichlet(np.full(objectives, 0.3), 11)
    points = {"concave": np.sqrt(simplex), "linear": simplex, "inverted": 1 - simplex}[shape]
    exact = moocore.hypervolume(points, ref=np.full(objectives, 1.1))
    assert estimate(points) == pytest.approx(exact, rel=0.002, abs=0)


def test_order_repeats_and_dominated_points_change_nothing():
    points = 1 - np.random.default_rng(0).dirichlet(np.ones(9), 50)
    assert estimate(np.vstack([points[::-1], points[:5], points + 0.01])) == estimate(points)


def test_more_boxes_than_blocks_of_rays_are_all_counted():
    points = 1 - np.random.default_rng(0).dirichlet(np.ones(4), 1500)
    exact = moocore.hypervolume(points, ref=np.ones(4))
    assert estimate(points, 1) == pytest.approx(exact, rel=0.002)


@pytest.mark.parametrize("name", ["hv", "hv_normalized"])
def test_only_scores_that_can_be_estimates_have_a_new_revision(name):
    assert [INDICATORS[name]().revision_for(objectives) for objectives in (2, 6, 7)] == [2, 2, 3]
    assert INDICATORS["igd"]().revision_for(10) == 2
