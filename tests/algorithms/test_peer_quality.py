"""The fronts are as good as other libraries' at the same budget."""

import json
from pathlib import Path

import numpy as np
import pytest

from gridbench import get_problem, indicators, minimize

CASES = json.loads((Path(__file__).parents[1] / "oracles/peer_quality.json").read_text("utf-8"))


def median_igd(case):
    sizes = {key: case[key] for key in ("objectives", "variables")}
    problem = get_problem(case["problem"], **sizes, **case["options"])
    results = (
        minimize(
            problem, case["algorithm"], case["evaluations"], seed, population=case["population"]
        )
        for seed in range(1, 32 if problem.constraints else 6)  # Constrained runs vary far more.
    )
    return np.median([indicators.igd(result.f, problem.reference_front()) for result in results])


@pytest.mark.parametrize("case", CASES, ids="{algorithm}-{problem}-{objectives}".format_map)
def test_the_median_igd_is_within_15_percent_of_the_peers(case):
    assert median_igd(case) <= 1.15 * case["igd_median"]
