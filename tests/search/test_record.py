"""An algorithm's own measures."""

import numpy as np
import pytest

import gridbench
from gridbench import GridbenchError


def test_the_latest_value_joins_each_step_of_the_trajectory():
    class Mine(gridbench.Genetic):
        def survive(self, merged, run):
            run.record(spent=run.evaluations)
            if run.evaluations == 30:
                run.record(late=np.float32(0.5), self=np.True_)
            return super().survive(merged, run)

    result = gridbench.minimize("ZDT1", Mine, 40, trajectory=10, population=10)
    late = {"late": 0.5, "self": 1}
    expected = [{}, {"spent": 20}, {"spent": 30} | late, {"spent": 40} | late]
    assert [step.recorded for step in result.trajectory] == expected
    assert {type(value) for value in result.recorded.values()} == {float}


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"share": "0.5"}, "one number as share, not '0.5'"),
        ({"share": np.ones(2)}, "one number as share"),
        ({"share": None}, "one number as share"),
        ({"share": 1j}, "one number as share"),
        ({"IGD": 1}, "since igd is a column"),
        ({"seed": 1}, "since seed is a column"),
        ({"time": 1}, "since time is a column"),
        ({"feasible": 1}, "such as my_feasible"),
        ({"a,b": 1}, "names of letters, digits and _"),
    ],
)
def test_what_cannot_be_a_column_is_refused(values, message):
    with pytest.raises(GridbenchError, match=message):
        gridbench.Run(gridbench.get_problem("ZDT1"), 10, seed=1).record(**values)
