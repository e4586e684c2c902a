"""A seeded result may change only together with its revision, which keys the stored runs.

After raising a `revision`, or adding an algorithm or problem, record it:
    python tests/test_revisions.py
"""

import json
from pathlib import Path

import numpy as np
import pytest

from gridbench import get_problem, minimize
from gridbench.algorithms.registry import ALGORITHMS, find_algorithm
from gridbench.indicators.catalog import INDICATORS
from gridbench.problems.registry import PROBLEMS
from gridbench.spec.references import reference_of

RECORD = Path(__file__).parent / "data" / "revisions.json"


def checksum(values):
    """Blind to the last digits, in which machines' sines differ."""
    values = np.ravel(values)
    return float(np.tanh(values / 10) @ np.sqrt(np.arange(1, len(values) + 1)))


def of_algorithm(name):
    kind = find_algorithm(name)[1]
    problems = ["ZDT1", "DTLZ2", *["MOTSP"] * kind.permutations]
    runs = [minimize(problem, name, 600, population=24) for problem in problems]
    return kind.revision, [checksum(run.f) for run in runs]


def of_problem(name):
    problem = get_problem(name)
    draws = np.random.default_rng(0).random((20, problem.variables))
    spread = problem.lower + draws * (problem.upper - problem.lower)
    return problem.revision, [
        checksum(problem.evaluate(draws.argsort() if problem.permutation else spread))
    ]


def of_indicator(name):
    problem, x = get_problem("MMF1"), np.random.default_rng(0).uniform([1, -1], [3, 1], (200, 2))
    indicator = INDICATORS[name]()
    return indicator.revision, [indicator.score(x, problem.evaluate(x), reference_of(problem))]


MEASURES = (
    dict.fromkeys(ALGORITHMS, of_algorithm)
    | dict.fromkeys(PROBLEMS, of_problem)
    | dict.fromkeys(INDICATORS, of_indicator)
)


@pytest.mark.parametrize("name", MEASURES)
def test_a_revision_keeps_its_results(name):
    revision, values = MEASURES[name](name)
    assert values == pytest.approx(json.loads(RECORD.read_text())[f"{name} {revision}"], rel=1e-9)


if __name__ == "__main__":
    record = json.loads(RECORD.read_text()) if RECORD.exists() else {}
    for name, measure in MEASURES.items():
        revision, values = measure(name)
        record.setdefault(f"{name} {revision}", values)  # An old entry is never rewritten.
    lines = (f"  {json.dumps(key)}: {json.dumps(values)}" for key, values in record.items())
    RECORD.write_text("{\n" + ",\n".join(lines) + "\n}\n")
