"""What the check values leave open in LIR-CMOP, DAS-CMOP, MaF, the multimodal suites and RE."""

import moocore
import numpy as np
import pytest
from matplotlib.path import Path as Polygon
from scipy.ndimage import binary_dilation

import gridbench
from gridbench.errors import InputError
from gridbench.indicators.catalog import Hv, Igd
from gridbench.indicators.distances import nearest_distances
from gridbench.problems import real_world
from gridbench.problems.regions import feasible_region
from gridbench.problems.registry import PROBLEMS, SUITES
from gridbench.spec.references import default_indicators, reference_of
from tools import real_world_search


def test_the_first_suites_keep_their_members():
    assert SUITES["MAF"] == ["MAF1", "MAF2", "MAF3", "MAF4", "MAF5", "MAF6", "MAF7"]
    assert SUITES["MMF"] == ["MMF1", "MMF1Z", *(f"MMF{k}" for k in range(2, 10))]
    sizes = {"MAF-ALL": 15, "MMF-ALL": 25, "LIR-CMOP": 14, "DAS-CMOP": 9, "RE": 15}
    assert {suite: len(set(SUITES[suite]) & set(PROBLEMS)) for suite in sizes} == sizes


@pytest.mark.parametrize(
    ("suite", "sizes"),
    [
        ("LIR-CMOP", [10000] * 2 + [3333] * 2 + [10000] * 4 + [3216, 4749, 7, 8, 9870, 9870]),
        ("DAS-CMOP", [5299, 10001, 155, 2583, 5011, 155, 2621, 2685, 2685]),
    ],
)
def test_constrained_fronts_have_their_customary_sizes(suite, sizes):
    assert [len(gridbench.get_problem(name).reference_front()) for name in SUITES[suite]] == sizes


@pytest.mark.parametrize(
    ("name", "global_rows", "all_rows"),
    [
        ("MMF10", 200, 400),
        ("MMF11", 200, 400),
        ("MMF12", 200, 410),
        ("MMF13", 625, 1250),
        ("MMF15", 625, 1250),
        ("MMF15A", 625, 1250),
    ],
)
def test_a_local_set_is_appended_and_its_front_is_dominated(name, global_rows, all_rows):
    plain, local = (gridbench.get_problem(name, local=value) for value in (False, True))
    x, front = local.reference_set(), local.reference_front()
    assert (len(plain.reference_set()), len(x)) == (global_rows, all_rows)
    assert np.array_equal(x[:global_rows], plain.reference_set())
    assert np.array_equal(front, plain.evaluate(x))
    assert not moocore.is_nondominated(front.round(9), keep_weakly=True)[-150:].any()


@pytest.mark.parametrize("name", SUITES["MMF-ALL"][10:])
def test_a_multimodal_set_is_legal_and_maps_onto_its_front(name):
    problem = gridbench.get_problem(name)
    x = problem.reference_set()
    assert len(np.unique(x, axis=0)) == len(x)
    assert problem.within_bounds(x.round(12)).all()
    assert nearest_distances(problem.evaluate(x), problem.reference_front()).max() < 0.11


@pytest.mark.parametrize(("name", "options"), [("MMF11", {"local": True}), ("MMF16L3", {})])
def test_finding_the_local_sets_too_scores_perfectly(name, options):
    problem = gridbench.get_problem(name, **options)
    reference, front = reference_of(problem), problem.reference_front()
    assert Igd().score(None, front, reference) == 0
    assert Igd(points="nondominated").score(None, front, reference) > 0.05


def test_two_objective_wfg_fronts_give_platemos_igd():
    left = [[0, 4], [0.0115, 3.8344], [0.0457, 3.3387], [0.1023, 3.1999], [0.1807, 3.0053]]
    left += [[0.28, 2.5142], [0.3989, 2.3995], [0.5362, 2.1743], [0.6903, 1.6922]]
    left += [[0.8594, 1.5983], [1.0415, 1.3416], [1.2346, 0.8727]]
    right = [[0.2474, 2.6452], [0.3491, 2.4039], [0.4663, 2.3502], [0.598, 1.9565]]
    right += [[0.7428, 1.6219], [0.8996, 1.5845], [1.0667, 1.2722], [1.2426, 0.8622]]
    right += [[1.4256, 0.798], [1.614, 0.5806], [1.8061, 0.1286], [2, 0]]
    front = gridbench.get_problem("WFG1", objectives=2).reference_front()
    scores = [gridbench.indicators.igd(points, front) for points in (left, right)]
    assert scores == pytest.approx([0.2101, 0.1523], abs=5e-5)


def test_the_disconnected_wfg_front_is_what_a_scan_of_all_positions_finds():
    t = np.arange(10_001) / 10_000
    size, height = 1 - np.cos(np.pi * t / 2), 1 - t * np.cos(5 * np.pi * t) ** 2
    directions = np.maximum(np.linspace([0, 1], [1, 0], 10_000), 1e-6)
    taken = [np.argpartition(abs(v / u * size - height), 10)[:10].min() for u, v in directions]
    expected = np.column_stack([2 * size[taken], 4 * height[taken]])
    expected = expected[moocore.is_nondominated(expected, keep_weakly=True)]
    front = gridbench.get_problem("WFG2", objectives=2).reference_front()
    np.testing.assert_allclose(front, expected, atol=1e-12)


def test_only_the_changed_wfg_fronts_have_a_new_revision():
    sizes = [(name, m) for name in SUITES["WFG"] for m in (2, 3)]
    raised = [(n, m) for n, m in sizes if gridbench.get_problem(n, objectives=m).revision != 2]
    assert raised == [("WFG1", 2), ("WFG2", 2)]


@pytest.mark.parametrize("name", ["WFG1", "MAF10"])
def test_rounded_wfg1_rounds_the_flattened_distances(name):
    exact, rounded = (gridbench.get_problem(name, rounded=value) for value in (False, True))
    # The flattened value of 0.35 + d is 0.8 d / (0.65 x 0.75): here 4.9e-5 and 5.1e-5.
    y = np.full((2, 12), 0.35) + np.array([[4.9e-5], [5.1e-5]]) * 0.65 * 0.75 / 0.8
    y[:, :2] = 0  # So that the first objective is the distance alone.
    x = y * exact.upper
    assert exact.evaluate(x)[:, 0] == pytest.approx(np.power([4.9e-5, 5.1e-5], 0.02))
    assert rounded.evaluate(x)[:, 0] == pytest.approx([0, 1e-4**0.02])


def literally_forbidden(x, sides):
    """MaF9's regions, with each mirror point found by crossing two lines."""
    angles = 2 * np.pi * np.arange(-1, 2 * sides) / sides
    corners, forbidden = np.column_stack([np.sin(angles), np.cos(angles)]), np.zeros(len(x), bool)
    for first in range(1, sides + 1):
        for span in range(1, int(np.ceil(sides / 2)) - 1):
            a, *chain, b = corners[first - 1 : first + span + 2]
            along = np.linalg.solve(np.column_stack([chain[0] - a, b - chain[-1]]), b - a)[0]
            mirrored = 2 * (a + along * (chain[0] - a)) - chain
            forbidden |= Polygon(np.vstack([chain, mirrored])).contains_points(x)
    return forbidden & ~Polygon(corners[:sides]).contains_points(x)


@pytest.mark.parametrize("sides", [4, 5, 6, 7, 10, 15])
def test_maf9_replaces_exactly_the_forbidden_solutions(sides):
    problem, rng = gridbench.get_problem("MAF9", objectives=sides), np.random.default_rng(0)
    x = rng.uniform(-1, 1, (3000, 2)) * rng.uniform(0, 12, (3000, 1))
    given = x.copy()
    f = problem.evaluate(x)
    replaced = f.max(axis=1) > 20
    assert np.array_equal(replaced, literally_forbidden(x, sides))
    assert replaced.any() == (sides > 4)
    assert len(np.unique(f, axis=0)) == len(x)
    assert np.array_equal(x, given)
    assert np.array_equal(f, problem.evaluate(x[::-1])[::-1])


@pytest.mark.parametrize("algorithm", ["nsga2", "moead", "mopso"])
def test_a_run_on_maf9_keeps_the_replaced_solutions(algorithm):
    problem = gridbench.get_problem("MAF9", objectives=7)
    start = np.random.default_rng(0).uniform(-3, 3, (20, 2))
    result = gridbench.minimize(problem, algorithm, 300, population=28, initial=start)
    assert literally_forbidden(start, 7).any()
    assert not literally_forbidden(result.x, 7).any()
    assert np.array_equal(result.f, problem.evaluate(result.x))


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("MAF8", {"objectives": 2}, "at least 3 objectives"),
        ("MAF9", {"variables": 3}, "has 2 variables"),
        ("MAF11", {"variables": 13}, "use 14, not 13"),
        ("MAF13", {"objectives": 2}, "at least 3 objectives"),
        ("MAF13", {"variables": 4}, "at least 5 variables"),
        ("MAF14", {"variables": 11}, "at least 12 variables"),
        ("MMF14", {"local": True}, "no option 'local'"),
        ("LIR-CMOP1", {"variables": 4}, "at least 5 variables"),
        ("DAS-CMOP7", {"objectives": 2}, "has 3 objectives"),
        ("WFG2", {"rounded": True}, "no option 'rounded'"),
    ],
)
def test_options_that_cannot_work_are_refused(name, options, message):
    with pytest.raises(InputError, match=message):
        gridbench.get_problem(name, **options)


# The scaled hypervolumes of the fronts that the authors publish with their code.
AUTHORS = [0.8886, 0.7627, 1.1636, 1.1713, 1.0812, 1.331, 1.3306, 1.313, 1.0506, 1.306, 0.9445]
AUTHORS += [0.9066, 0.9032, 0.8663, 1.52]


@pytest.mark.parametrize(("name", "authors"), list(zip(SUITES["RE"], AUTHORS, strict=True)))
def test_an_re_front_is_of_legal_designs_and_as_good_as_the_authors(name, authors):
    problem = gridbench.get_problem(name)
    with np.load(real_world.DESIGNS) as designs:
        assert problem.within_bounds(designs[name]).all()
    front = problem.reference_front()[:1000]  # The first rows are spread over all of it.
    assert Hv().score(None, front, reference_of(problem)) == pytest.approx(authors, rel=0.01)


def test_re_is_scored_by_scaled_indicators_by_default():
    reference = reference_of(gridbench.get_problem("RE21"))
    chosen = default_indicators([reference], 2)
    assert chosen == {"hv": Hv(), "igd": Igd(normalize=True)}
    middle = np.array([[1237.841 + 2886.37, 0.002761424 + 0.04]]) / 2
    assert chosen["hv"].score(None, middle, reference) == pytest.approx(0.6**2)


def test_the_search_for_re_designs_still_finds_the_stored_front():
    member = real_world.SUITE["RE21"]
    found = member.objectives(real_world_search.search(member, rounds=10))
    problem = gridbench.get_problem("RE21")
    assert Igd(normalize=True).score(None, found, reference_of(problem)) < 1e-3


def test_re61s_customary_nadir_is_beyond_every_optimal_design():
    problem = gridbench.get_problem("RE61")
    x = problem.random_solutions(1000, np.random.default_rng(0))
    f, improved = problem.evaluate(x), problem.evaluate(x * [1, 1, 0] + [0, 0, 0.01])
    assert (improved <= f).all()
    assert (improved.max(axis=0) <= problem.reference_front().max(axis=0)).all()


@pytest.mark.parametrize(("name", "x"), [("RE22", [1, 0, 0]), ("RE33", [77, 77, 2000, 15])])
def test_re_avoids_its_divisions_by_zero(name, x):
    assert np.isfinite(gridbench.get_problem(name).evaluate([x])).all()


WITH_REGIONS = [*SUITES["LIR-CMOP"][:12], *SUITES["DAS-CMOP"][:6], *SUITES["MW"]]
WITH_REGIONS += [*SUITES["C-DTLZ"], "BNH", "SRN", "TNK"]


@pytest.mark.filterwarnings("ignore:.*its own selection")
@pytest.mark.parametrize("name", WITH_REGIONS)
def test_a_region_holds_the_feasible_solutions_and_nothing_beyond_the_front(name):
    few = {"variables": 6} if name in SUITES["MW"] else {}
    problem = gridbench.get_problem(name, objectives=2, **few)
    region, rng = feasible_region(problem), np.random.default_rng(0)
    cell = (region.upper - region.lower) / region.feasible.shape
    centres = region.lower + (np.argwhere(region.feasible)[:, ::-1] + 0.5) * cell
    front = problem.reference_front()
    best = centres[moocore.is_nondominated(centres)]
    assert not ((best + 3 * cell)[:, None] < front[::5]).all(axis=2).any()

    found = rng.choice(gridbench.minimize(problem, "nsga2", 20_000).x, 5000)
    steps = rng.normal(size=found.shape) * 10 ** rng.uniform(-4, -0.5, (len(found), 1))
    x = np.clip(found + steps * (problem.upper - problem.lower), problem.lower, problem.upper)
    f, g = problem.outputs(x)
    shown = (g <= 0).all(axis=1) & ((f >= region.lower) & (f < region.upper)).all(axis=1)
    columns, rows = ((f[shown] - region.lower) / cell).astype(int).T
    assert shown.sum() > 500
    tapers = name in (*SUITES["MW"], "BNH")  # To tips that are narrower than a cell.
    covered = binary_dilation(region.feasible, iterations=2)[rows, columns].mean()
    assert covered >= (0.85 if tapers else 0.99)


def test_no_region_is_made_up():
    own = gridbench.define_problem(lower=[0, 0], upper=[1, 1], objectives=2)(lambda x: x)
    own.name = "TNK"
    others = map(gridbench.get_problem, ["ZDT1", "OSY", "MW4", "LIR-CMOP13", "DAS-CMOP7", "RE22"])
    assert [feasible_region(problem) for problem in (own, *others)] == [None] * 7
