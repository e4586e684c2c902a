"""Defaults that must be fair to their algorithm, and options that repeat how a paper was run."""

import numpy as np
import pytest

from gridbench import define_problem, get_problem, minimize
from gridbench.algorithms.eps_moea import offer_all
from gridbench.grid.box_archive import empty_archive, members_of, with_room
from gridbench.indicators import igd


def mean_igd(name, algorithm, evaluations, runs, **parameters):
    problem = get_problem(name)
    results = (
        minimize(problem, algorithm, evaluations, seed=seed, **parameters)
        for seed in range(101, 101 + runs)
    )
    return np.mean([igd(result.f, problem.reference_front()) for result in results])


@pytest.mark.parametrize("problem", ["DTLZ2", "DTLZ4"])
def test_dgg_is_no_worse_than_its_host_unless_pooled(problem):
    host = mean_igd(problem, "pesa2", 50_000, 10, sbx="clipped")
    assert mean_igd(problem, "pesa2-dgg", 50_000, 10, sbx="clipped") < 1.1 * host
    assert mean_igd(problem, "pesa2-dgg", 50_000, 10, sbx="clipped", pooled=True) > 1.1 * host


@pytest.mark.parametrize("problem", ["ZDT1", "ZDT2", "ZDT3"])
@pytest.mark.parametrize("swarm", ["cd-mopso", "sigma-mopso"])
def test_the_swarms_solve_zdt(swarm, problem):
    assert mean_igd(problem, swarm, 20_000, 3) < 0.05


def test_cd_mopso_takes_its_authors_motion_and_fixed_coefficients():
    assert mean_igd("ZDT1", "cd-mopso", 20_000, 3, motion="original") > 0.05
    still = {"inertia": 0, "acceleration": 0, "mutation_probability": 0}
    assert mean_igd("ZDT1", "cd-mopso", 1000, 1, **still) == mean_igd("ZDT1", "cd-mopso", 100, 1)


@pytest.mark.parametrize(("from_index", "kept"), [(False, [0.51, 0.12]), (True, [0.58, 0.11])])
def test_the_corner_of_an_epsilon_box(from_index, kept):
    f = np.array([[0.51, 0.12], [0.58, 0.11]])
    for offered in (f, f[::-1].copy()):
        archive = with_room(empty_archive(2, 2), 2)
        offer_all(archive, offered, offered, np.full(2, 0.1), from_index)
        assert members_of(archive).f.tolist() == [kept]


@pytest.mark.parametrize(("step", "least", "most"), [(0.5, 0, 0.4), (5555, 0.8, 1)])
def test_how_many_of_nsls_steps_land_on_a_bound(step, least, most):
    seen = []

    @define_problem(lower=[0], upper=[1], objectives=2)
    def line(x):
        seen.extend(x[:, 0])
        return np.hstack([x, 1 - x])

    minimize(line, "nsls", 300, step_mean=step, step_deviation=step / 5)
    assert least <= np.isin(seen[-200:], [0, 1]).mean() <= most
