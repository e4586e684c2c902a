"""One box width for each objective."""

import numpy as np
import pytest

import gridbench
from gridbench import GridbenchError, minimize


def test_equal_widths_are_eps_and_others_follow_their_objectives():
    base = gridbench.get_problem("ZDT1", variables=4)
    stretched = gridbench.define_problem(lower=base.lower, upper=base.upper, objectives=2)(
        lambda x: base.evaluate(x) * [1, 1024]
    )
    expected = minimize(base, "eps-moea", 1000, eps=0.05).x
    for problem, widths in [(base, [0.05, 0.05]), (stretched, np.array([0.05, 0.05 * 1024]))]:
        assert np.array_equal(minimize(problem, "eps-moea", 1000, epsilons=widths).x, expected)


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"epsilons": [0.1]}, "epsilons has 1 width for 2 objectives"),
        ({"epsilons": [0.1, 0]}, "epsilons must be greater than 0"),
        ({"epsilons": 0.1}, "epsilons must be a list"),
        ({"epsilons": [0.1, 0.1], "eps": 0.1}, "either eps or epsilons"),
    ],
)
def test_widths_that_do_not_fit_are_refused(parameters, message):
    with pytest.raises(GridbenchError, match=message):
        minimize("ZDT1", "eps-moea", 200, **parameters)


def test_in_a_spec_the_list_is_one_setting(project):
    spec = "algorithm: {name: eps-moea, epsilons: [0.01, 1e3, 0.05]}\nproblem: DTLZ2\n"
    project.write("s.yaml", spec + "evaluations: 200\nseeds: 1")
    assert len(gridbench.run_study("s.yaml", jobs=1).scores) == 1
