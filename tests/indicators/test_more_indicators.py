"""Epsilon, spread, users' own indicators, and pooled fronts."""

import pickle

import moocore
import numpy as np
import pytest

from gridbench import indicators
from gridbench.errors import InputError
from gridbench.indicators import pooling
from gridbench.indicators.catalog import INDICATORS, Reference, flat_front_warning
from gridbench.indicators.defined import DefinedIndicator, define_indicator, indicator_of

POINTS = np.array([[0.5, 0.5], [0.9, 0.1], [0.1, 0.9]])
FRONT = np.array([[0, 1], [0.25, 0.5], [1, 0]])


def test_epsilon_and_spread_have_their_textbook_values():
    assert INDICATORS["epsilon"]().score(None, POINTS, Reference(FRONT)) == 0.25
    assert INDICATORS["spread"]().score(None, POINTS, Reference(FRONT)) == pytest.approx(0.2)
    assert indicators.epsilon(FRONT - 2, FRONT) == -2
    assert indicators.spread(POINTS[:1], FRONT) == 1
    assert indicators.spread(np.eye(3), np.eye(3)) == 0


def test_the_generalised_spread_follows_its_formula():
    points, front = np.random.default_rng(0).random((2, 20, 4))
    gaps = np.sort(np.linalg.norm(points[:, None] - points, axis=2))[:, 1]
    ends = sum(np.linalg.norm(points - front[k], axis=1).min() for k in front.argmax(axis=0))
    expected = (ends + abs(gaps - gaps.mean()).sum()) / (ends + 20 * gaps.mean())
    assert indicators.spread(points, front) == pytest.approx(expected)


@pytest.mark.parametrize("function", [indicators.dm, indicators.spread])
def test_diversity_needs_two_objectives(function):
    with pytest.raises(InputError, match="at least 2 objectives"):
        function([[0.0], [1.0]], [[0.0], [1.0]])


def test_an_own_indicator_sees_the_best_points_in_their_own_signs():
    seen = []

    @define_indicator(higher_is_better=True)
    def best_profit(f, front):
        """The largest profit.

        More words."""
        seen.append((f.tolist(), front))
        f *= 2
        return f[:, 1].max() / 2

    indicator, f = indicator_of(best_profit, "best_profit"), np.array([[1.0, 5], [2, 4], [3, 7]])
    assert indicator.score(None, f, Reference(signs=np.array([1.0, -1]))) == 7
    assert seen == [([[1, 5], [3, 7]], None)]
    assert (indicator.higher_is_better, indicator.display_name) == (True, "best_profit")
    assert indicator.__doc__ == "The largest profit."
    everything = indicator_of(best_profit, "all", {"points": "all"})
    assert everything.score(None, f, Reference(FRONT)) == 7
    assert (len(seen[1][0]), seen[1][1].tolist(), f.max()) == (3, FRONT.tolist(), 7)
    assert not indicator_of(define_indicator(lambda f, front: 0), "other").higher_is_better


def test_an_own_indicator_can_be_sent_to_a_worker():
    indicator = indicator_of(DefinedIndicator(indicators.igd, True), "mine", {"points": "all"})
    copy = pickle.loads(pickle.dumps(indicator))
    assert (copy.points, copy.higher_is_better) == ("all", True)
    assert copy.score(None, POINTS, Reference(FRONT)) == indicators.igd(POINTS, FRONT)


@pytest.mark.parametrize("value", [None, "1", np.nan, np.zeros(2), (1, 2), 1j, [[1], [2, 3]]])
def test_an_own_indicator_must_return_one_number(value):
    indicator = indicator_of(define_indicator(lambda f, front: value), "mine")
    with pytest.raises(InputError, match="mine must return one number"):
        indicator.score(None, POINTS, Reference())


def test_mistakes_in_defining_an_indicator_are_named():
    with pytest.raises(InputError, match="two arguments"):
        define_indicator()(lambda f: 0)
    with pytest.raises(InputError, match="True or False"):
        define_indicator(higher_is_better="no")
    with pytest.raises(InputError, match="above a function"):
        define_indicator(True)
    with pytest.raises(InputError, match="Decorate it"):
        indicator_of(len, "len")


@pytest.mark.parametrize(("batch", "most_passes"), [(10**6, 1), (50, 8)])
def test_pooling_takes_few_passes(monkeypatch, batch, most_passes):
    sets, signs = np.random.default_rng(0).random((100, 10, 8)), np.array([1.0, -1] * 4)
    f, passes, filtered = np.vstack(sets), [], moocore.is_nondominated
    expected = np.unique(f[filtered(f * signs)], axis=0)
    monkeypatch.setattr(pooling, "_LEAST_BATCH", batch)
    monkeypatch.setattr(moocore, "is_nondominated", lambda f: passes.append(1) or filtered(f))
    assert np.array_equal(pooling.pooled_front(iter(sets), signs), expected)
    assert len(passes) <= most_passes
    assert pooling.pooled_front([f[:0]], signs) is None


def test_a_front_of_one_point_is_named_and_leaves_no_unit_in_a_normalised_score():
    point, f, grams = np.array([[10.0, 200]]), np.array([[10.1, 203]]), np.array([1, 1000])
    for indicator in (INDICATORS["igd"](normalize=True), INDICATORS["cm"]()):
        in_grams = indicator.score(None, f * grams, Reference(point * grams))
        assert in_grams == pytest.approx(indicator.score(None, f, Reference(point)))
    assert "one point" in INDICATORS["hv"]().method(2, Reference(point, hv_point=point[0] + 1))
    assert "objective 2" in flat_front_warning("P", Reference(np.array([[0, 5, 1], [1, 5, 0]])))
    assert flat_front_warning("P", Reference(FRONT)) == ""


def test_a_suite_can_scale_the_hypervolume_and_count_local_fronts():
    scaled = Reference(FRONT, hv_point=np.array([2.0, 4]), hv_units=np.array([2.0, 4]))
    assert INDICATORS["hv"]().score(None, np.array([[1.0, 2]]), scaled) == 0.25
    assert INDICATORS["hv"](reference=(2, 4)).score(None, np.array([[1.0, 2]]), scaled) == 2
    both = np.vstack([FRONT, FRONT + 1])
    local = Reference(both, has_local_fronts=True)
    assert INDICATORS["igd"]().score(None, both, local) == 0
    assert INDICATORS["igd"](points="nondominated").score(None, both, local) > 0
