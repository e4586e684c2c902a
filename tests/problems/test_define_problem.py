"""`define_problem`: what it takes, and how it names mistakes."""

import copy
import json

import numpy as np
import pytest

from gridbench import GridbenchError, GridbenchWarning, define_problem, get_problem, minimize
from gridbench.problems.options import FunctionOptions, options_of

BOX = {"lower": [0, 0], "upper": [1, 1], "objectives": 2}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"kinds": "integr"}, "Did you mean 'integer'"),
        ({"kinds": ["real"]}, "a list of 2"),
        ({"kinds": ["real", "permutation"]}, "mixes with no others"),
        ({"kinds": "permutation", "upper": [2, 2]}, "0 to n - 1"),
        ({"kinds": "binary", "upper": [1, 2]}, "x2 is binary"),
        ({"kinds": "integer", "upper": [1.5, 2]}, "whole numbers"),
        ({"maximize": [1]}, "one flag for all objectives"),
        ({"maximize": "no"}, "one flag for all objectives"),
        ({"constraints": [len]}, "constraints must be a whole number"),
        ({"failures": "skip"}, "raise, discard"),
        ({"upper": [1, np.inf]}, "finite"),
        ({"objectives": ["mass"]}, "from 2 to 100, or a list of that many names"),
        ({"objectives": "mass"}, "list of that many names"),
        ({"objectives": {"mass", "sag"}}, "list of that many names"),
        ({"variables": ["width"]}, "variables must be 2, or"),
        ({"variables": ["width", "width "]}, "'width' is used 2 times"),
        ({"objectives": ["x1", "sag"]}, "'x1' is used 2 times"),
        ({"objectives": ["distance", "time"]}, "own columns.*'Distance'"),
        ({"constraints": [" "]}, "visible text"),
        ({"constraints": ["a\nb"]}, "one line"),
        ({"repair": "round"}, "repair must be a function"),
    ],
)
def test_a_wrong_declaration(options, message):
    with pytest.raises(GridbenchError, match=message):
        define_problem(**BOX | options)


@pytest.mark.parametrize(
    ("function", "options", "message"),
    [
        (lambda x: x, {"constraints": 1}, r"must return \(f, g\)"),
        (lambda x: (x, x), {"constraints": 1}, r"g of shape \(100, 2\)"),
        (lambda x: (x, x[:, 0] > 0.5), {"constraints": 1}, "True or False"),
        (lambda x: (x, x), {}, "declare `constraints`"),
        (lambda x: [x[0], x[1]], {}, "vectorized=False"),
        (lambda x: [1, 2, 3], {"vectorized": False}, "for one solution"),
        (lambda x: x * np.nan, {}, 'failures="discard"'),
        (lambda x: x[:, :1], {"failures": "discard"}, "shape"),
        (lambda x: x + undefined, {"failures": "discard"}, r"200 of 200.*\n.*NameError"),  # noqa: F821
        (lambda x: x + 1e300, {"failures": "discard"}, "kept for infeasible"),
    ],
)
def test_a_wrong_function(function, options, message):
    with pytest.raises(GridbenchError, match=message):
        minimize(define_problem(**BOX | options)(function), "nsga2", 200)


@pytest.mark.parametrize(
    ("initial", "message"),
    [
        ([[0, 0], [0, 1.5]], "initial solution 2: x2 is 1.5, outside"),
        ([[0.5, 0]], "initial solution 1: .* whole number from 0 to 1 as x1"),
        ([[0, 0, 0]], r"shape \(N, 2\)"),
        ([[0, 0]] * 101, "101 initial solutions"),
    ],
)
def test_wrong_initial_solutions(initial, message):
    problem = define_problem(**BOX, kinds=["binary", "real"])(lambda x: x)
    with pytest.raises(GridbenchError, match=message):
        minimize(problem, "nsga2", 200, initial=initial)


def test_whole_variables_are_drawn_evenly():
    problem = define_problem(lower=[-1], upper=[2], objectives=2, kinds="integer")(len)
    x = problem.random_solutions(8000, np.random.default_rng(0))
    values, counts = np.unique(x, return_counts=True)
    assert values.tolist() == [-1, 0, 1, 2]
    assert counts == pytest.approx(2000, rel=0.07)


def test_a_noisy_constraint_is_reported_as_it_was_seen():
    def noisy(x):
        g = np.random.normal(size=len(x))
        return np.column_stack([x[:, 0], g]), g

    result = minimize(define_problem(**BOX, constraints=1, kinds="binary")(noisy), "moead", 500)
    assert (result.g[:, 0] == result.f[:, 1]).all()


def test_sizes_and_bounds_cannot_change():
    for problem in (get_problem("ZDT1"), copy.deepcopy(get_problem("ZDT1", variables=3))):
        with pytest.raises(AttributeError, match="objectives cannot change"):
            problem.objectives = 3
        with pytest.raises(ValueError, match="read-only"):
            problem.lower[:] = 2


def test_names_stand_in_place_of_counts():
    named = {"objectives": np.array(["mass ", "sag"]), "constraints": ("stress",)}
    problem = define_problem(**BOX | named)(len)
    assert (problem.objectives, problem.constraints, problem.variables) == (2, 1, 2)
    assert problem.columns() == (("mass", "sag"), ("stress",), ("x1", "x2"))
    assert get_problem("ZDT1", variables=2).columns().in_order == ["f1", "f2", "x1", "x2"]


@pytest.mark.parametrize(
    ("repair", "message"),
    [
        (lambda x: None, r"returned None, not an x of shape \(100, 2\)"),
        (lambda x: x + 2, "returned width = 2.*outside its bounds of 0 and 1"),
        (lambda x: x * np.nan, "width = nan"),
        (lambda x: x / 2, "whole number from 0 to 1 as bolted"),
    ],
)
def test_a_wrong_repair_is_never_discarded(repair, message):
    declared = {"variables": ["width", "bolted"], "kinds": ["real", "binary"]}
    problem = define_problem(**BOX | declared, repair=repair, failures="discard")(lambda x: x)
    with pytest.raises(GridbenchError, match=message):
        minimize(problem, "nsga2", 200)


def test_initial_solutions_are_repaired_but_the_callers_arrays_are_left_alone():
    problem = define_problem(**BOX, repair=np.round, vectorized=False)(lambda x: x)
    initial = np.array([[0.9, 0.2]])
    history = minimize(problem, "nsga2", 100, initial=initial, history=True).history
    assert history.iloc[0].tolist() == [1, 1, 0, 1, 0]
    assert initial.tolist() == problem.evaluate(initial).tolist() == [[0.9, 0.2]]


def with_options(problem, **values):
    return options_of(problem).parse(values, "beam", "option").problem("beam")


def test_a_keyword_with_a_default_is_an_option():
    given = {}

    @define_problem(**BOX, front=lambda load=100: [[0, load]], repair=lambda x, fast=0: x * fast)
    def beam(x, load=100, steel="S235", fast=False, cap=None, *, at=(1, 2), cells: int = 8):
        given.update(load=load, steel=steel, fast=fast, cap=cap, at=at, cells=cells)
        return x

    assert with_options(beam, load="100", steel="S235") is beam
    text = {"load": "150.5", "steel": "355", "fast": "true", "cap": "3", "at": ["4"], "cells": "9"}
    problem = with_options(beam, **text)
    problem.evaluate([[0, 0]])
    assert given == {"load": 150.5, "steel": "355", "fast": True, "cap": 3, "at": (4,), "cells": 9}
    assert problem.reference_front().tolist() == [[0, 150.5]]
    assert problem.repaired(np.ones((1, 2))).tolist() == [[1, 1]]
    assert with_options(beam, failures="discard").failures == "discard"
    for wrong, message in ({"cells": "2.5"}, "cells must"), ({"lod": "1"}, "mean 'load'"):
        with pytest.raises(GridbenchError, match=message):
            with_options(beam, **wrong)


def test_keywords_that_cannot_be_options_keep_their_defaults():
    table = np.ones(2)

    @define_problem(**BOX)
    def odd(x=0, table=table, f=abs, name="a", build=1, _own=2, objectives=3, model_size=4, **_):
        return f(x) * table * build * _own * objectives * model_size

    assert set(options_of(odd).model_fields) == {*FunctionOptions.model_fields, "model_size"}
    assert with_options(odd, model_size="1").evaluate([[1, 1]]).tolist() == [[6, 6]]
    assert options_of(define_problem(**BOX)(np.sin)).parse({}, "sin").changed() == {}


def test_discarded_evaluations_are_counted_by_cause():
    strength = {"pine": 100, "Steel": 300}

    @define_problem(
        **BOX, kinds=["real", "choice"], variables=["r", "m"], vectorized=False, failures="discard"
    )
    def pipe(x):
        if x[0] > 0.9:
            return np.nan
        return x[0], strength[["pine", "steel"][int(x[1])]]

    typo = r"\d+ by KeyError: 'steel' \(.*test_define_problem.py:\d+: return x.*, m = 1\n"
    with pytest.warns(GridbenchWarning, match=rf"of 200 evaluations of pipe.*\n  {typo}.*NaN"):
        result = minimize(pipe, "nsga2", 200, history=True)
    r, m = result.history.r, result.history.m
    counts = [failure["count"] for failure in json.loads(json.dumps(result.failures))]
    assert counts == [((r <= 0.9) & (m == 1)).sum(), (r > 0.9).sum()]


def test_a_remark_says_why_batches_were_split():
    sizes = []

    @define_problem(**BOX, failures="discard")
    def licensed(x):
        sizes.append(len(x))
        if len(sizes) == 34:
            raise RuntimeError("licence server")
        return x

    with pytest.warns(GridbenchWarning):
        result = minimize(licensed, "nsga2", 640, population=32)
    assert "one solution at a time, which is slower" in result.remarks[0]
    assert result.discarded == 32
