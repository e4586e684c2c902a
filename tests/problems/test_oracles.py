"""Values computed by outside implementations."""

import json
from pathlib import Path

import moocore
import numpy as np
import pytest

import gridbench
from gridbench import indicators


def cases(*names):
    folder = Path(__file__).parents[1] / "oracles"
    loaded = [case for name in names for case in json.loads((folder / f"{name}.json").read_text())]
    ids = [f"{case.get('problem', case.get('indicator', ''))}-{n}" for n, case in enumerate(loaded)]
    return pytest.mark.parametrize("case", loaded, ids=ids)


def assert_meets(got, expected, tolerance=1e-9):
    assert np.shape(got) == np.shape(expected)
    assert np.all(np.abs(np.subtract(got, expected)) <= tolerance * np.maximum(1, np.abs(expected)))


def problem_of(case):
    return gridbench.get_problem(case["problem"], objectives=case["objectives"], **case["options"])


@cases("problems")
def test_problem(case):
    problem = problem_of(case)
    assert_meets(problem.lower, case["lower"])
    assert_meets(problem.upper, case["upper"])
    assert_meets(problem.evaluate(case["x"]), case["f"])


def sized_problem_of(case):
    sizes = {size: case[size] for size in ("objectives", "variables")}
    return gridbench.get_problem(case["problem"], **sizes, **case["options"])


@cases("more_problems", "next_problems")
def test_later_problem(case):
    problem = sized_problem_of(case)
    f, g = problem.outputs(case["x"])
    assert_meets(problem.lower, case["lower"])
    assert_meets(problem.upper, case["upper"])
    assert_meets(f, case["f"])
    if case.get("g_scale_free"):
        assert np.array_equal(np.sign(g), np.sign(case["g"]))
    else:
        assert_meets(g, case["g"] or np.empty((len(f), 0)))
    if case["options"].get("k", problem.objectives - 1) == problem.objectives - 1:
        assert problem_of(case).variables == case["variables"]


# The oracle has the extents of approximate fronts, some of whose outermost points are dominated.
# These are the shares of its ranges at which the optimal designs end.
SHORT_OF_THE_NADIR = {
    "RE33": [1, 0.892, 1],
    "RE35": [0.935, 1, 1],
    "RE37": [1, 0.964, 1],
    "RE42": [0.988, 0.994, 0.917, 1],
    "RE61": [0.768, 1, 1, 0.411, 1, 1],
}


@cases("more_problems", "next_problems")
def test_later_front(case):
    name, front = case["problem"], sized_problem_of(case).reference_front()
    if not name.startswith("MMF16"):  # Those include local fronts.
        is_repeated = name.startswith("SYM-PART")  # Nine times, with different rounding errors.
        points = front.round(12) if is_repeated else front
        assert moocore.is_nondominated(points, keep_weakly=True).all()
    if case["ideal"] is not None:
        scaled = (front - case["ideal"]) / np.subtract(case["nadir"], case["ideal"])
        assert np.abs(scaled.min(axis=0)).max() <= 0.01
        assert np.abs(scaled.max(axis=0) - SHORT_OF_THE_NADIR.get(name, 1)).max() <= 0.01


@cases("indicators")
def test_indicator(case):
    arguments = [case["points"]] + [case["reference"]] * (case["indicator"] != "spacing")
    assert_meets(getattr(indicators, case["indicator"])(*arguments), case["value"])
    if "igdx" in case:
        assert_meets(indicators.igdx(*arguments), case["igdx"])


@cases("fronts")
def test_reference_front(case):
    problem, tolerance = problem_of(case), 1e-7 if case["problem"] == "KUR" else 1e-9
    front, pareto_set = problem.reference_front(), problem.reference_set()
    found = {
        "size": len(front),
        "ideal": front.min(axis=0),
        "nadir": front.max(axis=0),
        "mean": front.mean(axis=0),
        "igd": indicators.igd(case["points"], front),
        "hv_normalized": indicators.hv_normalized(case["points"], front),
    }
    if case["front_hv_normalized"] is not None:
        found["front_hv_normalized"] = indicators.hv_normalized(front, front)
    if "set_size" in case:
        found |= {
            "set_size": len(pareto_set),
            "set_lower": pareto_set.min(axis=0),
            "set_upper": pareto_set.max(axis=0),
            "set_mean": pareto_set.mean(axis=0),
            "igdx": indicators.igdx(case["decisions"], pareto_set),
            "psp": indicators.psp(case["decisions"], pareto_set),
        }
    for name, value in found.items():
        assert_meets(value, case[name], tolerance)
    if one_set := case.get("one_set_only"):
        assert_meets(indicators.psp(one_set["decisions"], pareto_set), one_set["psp"])


@cases("grea_selection")
def test_grea_selection(case):
    selected = gridbench.grid.grea_select(case["objectives"], case["keep"], div=case["div"])
    assert selected.tolist() == case["selected"]
