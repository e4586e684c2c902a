"""The public operators: their values, and their checks."""

import numpy as np
import pytest

from gridbench import GridbenchError, define_problem, get_problem, operators
from gridbench.compiled.rows import sorted_columns
from gridbench.operators.dominance import ranks_of_sorted
from gridbench.operators.large_fronts import ranks_by_blocks

FRONT = np.column_stack([np.arange(6.0), 5 - np.arange(6.0)])
ZDT1 = get_problem("ZDT1", variables=3)


@pytest.mark.parametrize("pick", [operators.survivors, operators.bounded_archive])
@pytest.mark.parametrize(
    "answer", [[0, 1, 2, 3, 4], [1], [1, 1, 2], [0.0, 1.0, 2.0], None, [0, 1, 6]]
)
def test_a_wrong_choice_is_refused(pick, answer):
    with pytest.raises(GridbenchError, match="choose"):
        pick(FRONT, 3, lambda front, places: answer)


@pytest.mark.parametrize("answer", [FRONT[:, 0] > 2, slice(3, None), [-1, -2, -3]])
def test_a_choice_may_be_any_numpy_index(answer):
    assert operators.survivors(FRONT, 3, lambda front, places: answer).tolist() == [3, 4, 5]


def test_scalarising_follows_the_formulas():
    f, w = np.random.default_rng(0).uniform(0.1, 1, (2, 20, 4))
    y, unit = f - 0.05, w / np.linalg.norm(w, axis=1, keepdims=True)
    along = (y * unit).sum(axis=1)
    across = np.linalg.norm(y - along[:, None] * unit, axis=1)
    assert operators.tchebycheff(f, w, [0.05] * 4) == pytest.approx((y * w).max(axis=1))
    assert operators.pbi(f, w, [0.05] * 4, theta=3) == pytest.approx(along + 3 * across)


def test_differential_variation():
    rng, base = np.random.default_rng(0), np.full((300, 3), 0.5)
    children = operators.differential_variation(base, [1, 0.6, 0], [0, 0.4, 1], ZDT1, rng, 0.75)
    assert children == pytest.approx(np.tile([1, 0.65, 0], (300, 1)))
    children = operators.differential_variation(base, [1] * 3, [0] * 3, ZDT1, rng, rate=0)
    assert ((children != base).sum(axis=1) == 1).all()


def test_mutation_copies_and_keeps_each_kind_legal():
    kinds = ["real", "integer", "binary", "choice"]
    problem = define_problem(lower=[0] * 4, upper=[1, 3, 1, 3], objectives=2, kinds=kinds)(len)
    x = np.tile([0.5, 3, 1, 2], (400, 1))
    mutants = operators.polynomial_mutation(x, problem, np.random.default_rng(0), probability=1)
    assert (x == [0.5, 3, 1, 2]).all()
    assert (mutants[:, :3] != x[:, :3]).all()
    assert [set(column) for column in mutants.T[2:]] == [{0}, {0, 1, 2, 3}]
    problem.checked(mutants)


@pytest.mark.parametrize(
    "call",
    [
        lambda rng: operators.weight_vectors(3, 2),
        lambda rng: operators.tchebycheff(FRONT, [1, 0, 0], [0, 0]),
        lambda rng: operators.tchebycheff(FRONT, FRONT[:2], [0, 0]),
        lambda rng: operators.pbi(FRONT, [0, 0], [0, 0]),
        lambda rng: operators.polynomial_mutation([0.5] * 4, ZDT1, rng),
        lambda rng: operators.polynomial_mutation([2] * 3, ZDT1, rng),
        lambda rng: operators.polynomial_mutation([0.5] * 3, ZDT1, 7),
        lambda rng: operators.polynomial_mutation(range(30), get_problem("MOTSP"), rng),
        lambda rng: operators.differential_variation([0] * 3, [0] * 3, [0] * 3, ZDT1, rng, rate=2),
    ],
)
def test_wrong_input_is_refused(call):
    with pytest.raises(GridbenchError):
        call(np.random.default_rng(0))


ROW, RNG = np.full(3, 0.5), np.random.default_rng(0)
PER_CHILD = [
    (operators.tchebycheff, 3, ()),
    (operators.pbi, 3, ()),
    (operators.differential_variation, 3, (ZDT1, RNG)),
    (operators.polynomial_mutation, 1, (ZDT1, RNG)),
]


@pytest.mark.parametrize(("operator", "tables", "rest"), PER_CHILD)
@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        ([0.5, np.nan, 0.5], "must be finite"),
        ([ROW, [0.5, 0.5, np.inf]], "must be finite"),
        (None, "must be finite"),
        (np.zeros((0, 3)), "must not be empty"),
        ([], "must not be empty"),
        ([[ROW]], "one point per row"),
        ([ROW, [0.5]], "a table of numbers"),
        ("abc", "a table of numbers"),
        ([0.5, 0.5], "equally wide|3 variables"),
    ],
)
def test_each_table_is_checked_and_its_fault_named(operator, tables, rest, wrong, message):
    for place in range(tables):
        with pytest.raises(GridbenchError, match=message):
            operator(*(wrong if i == place else ROW for i in range(tables)), *rest)


@pytest.mark.parametrize(("operator", "tables", "rest"), PER_CHILD)
def test_any_layout_serves_and_is_left_alone(operator, tables, rest):
    given = np.asfortranarray([[0, 1, 0.5], [0.25, 0, 0]])
    given.flags.writeable = False

    def call(table):
        return operator(*[table] * tables, *rest[:1], *(np.random.default_rng(0) for _ in rest[1:]))

    plain = np.ascontiguousarray(given)
    assert np.array_equal(call(given), call(plain))
    assert np.array_equal(plain, given)


@pytest.mark.parametrize("objectives", [3, 4, 9])
@pytest.mark.parametrize("levels", [2, 9, 10**6])
def test_large_sets_get_the_same_ranks_by_blocks(objectives, levels):
    rng = np.random.default_rng(levels)
    for count in (1, 64, 256, 257, 1700):
        f = rng.integers(levels, size=(count, objectives)).astype(float)
        flat = np.column_stack([f[:, 1:], f[:, 0] % 2 - f[:, 1:].sum(axis=1)])  # Few, large fronts.
        for points in map(sorted_columns, (f, flat)):
            for enough in (0, 1, count // 2, count + 1):
                expected = ranks_of_sorted(*points, enough)
                assert np.array_equal(ranks_by_blocks(*points, enough), expected)
