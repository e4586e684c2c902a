"""`div: auto`."""

import numpy as np
import pytest

from gridbench import GridbenchError, define_problem, get_problem, indicators, minimize
from gridbench.grid.auto_div import _uncovered


def test_coverage_follows_its_formula():
    points, chosen = np.random.default_rng(0).random((30, 4)), np.array([3, 17, 4])
    gaps = points[chosen][None] - points[:, None]
    distances = np.sqrt((gaps**2 * np.where(gaps > 0, 1, 0.04)).sum(axis=2))
    assert _uncovered(points.T.copy(), chosen) == pytest.approx(distances.min(axis=1).sum())


@pytest.mark.parametrize(
    ("name", "objectives", "most"), [("ZDT2", 2, 0.5), ("DTLZ5", 3, 0.7), ("DTLZ2", 8, 1.1)]
)
def test_it_refines_the_grid_on_curves_and_leaves_it_elsewhere(name, objectives, most):
    problem = get_problem(name, objectives=objectives)
    auto, fixed = (
        indicators.igd(minimize(problem, "grea", 20_000, div=div).f, problem.reference_front())
        for div in ("auto", 9)
    )
    assert auto < most * fixed


@pytest.mark.parametrize("function", [lambda x: 0 * x, lambda x: x[:, [0, 0]] * [1e300, -1e300]])
def test_degenerate_fronts_and_tiny_populations(function):
    problem = define_problem(lower=[0, 0], upper=[1, 1], objectives=2)(function)
    assert len(minimize(problem, "grea", 200, population=3, div="auto").f) == 3


def test_another_word_is_refused():
    with pytest.raises(GridbenchError, match=r"div must be .* or 'auto'"):
        minimize("ZDT1", "grea", div="automatic")
