"""A seeded result may change only together with its revision, which keys the stored runs.

The record is exact, so on any other machine this also tests that the bytes are the same there.
After raising a `revision`, or adding an algorithm, a problem or an indicator, record it:
    python tests/test_revisions.py
"""

import hashlib
import json
from pathlib import Path

import numpy as np
import pytest

from gridbench import get_problem, minimize
from gridbench.algorithms.registry import ALGORITHMS, find_algorithm
from gridbench.indicators.catalog import INDICATORS
from gridbench.problems.registry import PROBLEMS, SUITES
from gridbench.spec.references import reference_of

RECORD = Path(__file__).parent / "data" / "revisions.json"
ONE_OF_EACH_SUITE = [names[len(names) // 2] for names in SUITES.values()] + ["KUR", "KNAPSACK"]


def digest(arrays):
    content = b"".join(np.asarray(array, "<f8").tobytes() for array in arrays if array is not None)
    return hashlib.sha256(content).hexdigest()[:16]


def of_algorithm(name):
    kind, problems = find_algorithm(name)[1], map(get_problem, ONE_OF_EACH_SUITE)
    runs = [
        minimize(problem, name, 480, population=24)
        for problem in problems
        if kind.permutations or not problem.permutation
    ]
    return kind.revision, digest(array for run in runs for array in (run.x, run.f))


def of_problem(name):
    problem = get_problem(name)
    outputs = problem.outputs(problem.random_solutions(500, np.random.default_rng(0)))
    return problem.revision, digest([*outputs, problem.reference_front(), problem.reference_set()])


def of_indicator(name):
    indicator, scores = INDICATORS[name](), []
    for problem in (get_problem("MMF1"), get_problem("DTLZ2", objectives=10)):
        if indicator.needs != "pareto_set" or problem.pareto_set:
            x = problem.random_solutions(60, np.random.default_rng(0))
            scores.append(indicator.score(x, problem.evaluate(x), reference_of(problem)))
    return indicator.revision, digest([scores])


MEASURES = (
    dict.fromkeys(ALGORITHMS, of_algorithm)
    | dict.fromkeys(PROBLEMS, of_problem)
    | {name: of_indicator for name, kind in INDICATORS.items() if kind.needs != "seconds"}
)


def measured(names):
    """The digests, by name and revision."""
    return {f"{name} {found[0]}": found[1] for name in names for found in [MEASURES[name](name)]}


@pytest.mark.parametrize("name", MEASURES)
def test_a_revision_keeps_its_results(name):
    ((key, found),) = measured([name]).items()
    assert found == json.loads(RECORD.read_text())[key]


if __name__ == "__main__":
    record = json.loads(RECORD.read_text()) if RECORD.exists() else {}
    kept = {key: record.get(key, found) for key, found in measured(MEASURES).items()}
    RECORD.write_text(json.dumps(kept, indent=2) + "\n")  # An entry is never rewritten.
