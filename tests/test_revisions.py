"""A seeded result may change only together with its revision, which keys the stored runs.

The record is exact, so on any other machine this also tests that the bytes are the same there.
Scores are the exception: on Arm, moocore and SciPy fuse multiplications with additions and round
otherwise, so there they are held to their recorded values within a few digits of the last.
After raising a `revision`, or adding an algorithm, a problem or an indicator, record it:
    python tests/test_revisions.py NAME...
"""

import hashlib
import json
import platform
import sys
from pathlib import Path

import numpy as np
import pytest

from gridbench import get_problem, minimize
from gridbench.algorithms.registry import ALGORITHMS, find_algorithm
from gridbench.indicators.catalog import INDICATORS
from gridbench.problems.registry import PROBLEMS
from gridbench.search.algorithm import revision_of
from gridbench.spec.references import reference_of

RECORDS = Path(__file__).parent / "data" / "revisions"
SCORES = RECORDS / "scores.json"
ON_X86 = platform.machine().lower() in ("x86_64", "amd64")
ONE_OF_EACH_SUITE = [
    "UF6",
    "DTLZ4",
    "ZDT3",
    "MOP4",
    "MMF5",
    "MOTSP",
    "WFG5",
    "MAF4",
    "C2-DTLZ2",
    "MW8",
    "KUR",
    "KNAPSACK",
]


def digest(arrays):
    content = b"".join(np.asarray(array, "<f8").tobytes() for array in arrays if array is not None)
    return hashlib.sha256(content).hexdigest()[:16]


def of_algorithm(name):
    kind, problems = find_algorithm(name)[1], list(map(get_problem, ONE_OF_EACH_SUITE))
    runs = [
        minimize(problem, name, 480, population=24)
        for problem in problems
        if kind.permutations or not problem.permutation
    ]
    revision = max(revision_of(kind(), problem) for problem in problems)
    return revision, digest(array for run in runs for array in (run.x, run.f))


def of_problem(name):
    problem = get_problem(name)
    outputs = problem.outputs(problem.random_solutions(500, np.random.default_rng(0)))
    return problem.revision, digest([*outputs, problem.reference_front(), problem.reference_set()])


def scores_of(name):
    indicator, scores = INDICATORS[name](), []
    for problem in (get_problem("MMF1"), get_problem("DTLZ2", objectives=10)):
        if indicator.needs != "pareto_set" or problem.pareto_set:
            x = problem.random_solutions(60, np.random.default_rng(0))
            scores.append(indicator.score(x, problem.evaluate(x), reference_of(problem)))
    return [float(score) for score in scores]


def of_indicator(name):
    return INDICATORS[name]().revision, digest([scores_of(name)])


MEASURES = (
    dict.fromkeys(ALGORITHMS, of_algorithm)
    | dict.fromkeys(PROBLEMS, of_problem)
    | {name: of_indicator for name, kind in INDICATORS.items() if kind.needs != "seconds"}
)


def measured(names):
    """The digests, by name and revision."""
    return {f"{name} {found[0]}": found[1] for name in names for found in [MEASURES[name](name)]}


def record_of(name):
    kind = "algorithms" if name in ALGORITHMS else "problems" if name in PROBLEMS else "indicators"
    return RECORDS / f"{kind}.json"


@pytest.mark.parametrize("name", MEASURES)
@pytest.mark.filterwarnings("ignore:.*its own selection")
def test_a_revision_keeps_its_results(name):
    ((key, found),) = measured([name]).items()
    if name in INDICATORS:
        recorded = json.loads(SCORES.read_text())[key]
        assert scores_of(name) == pytest.approx(recorded, rel=1e-13, abs=0)
    if ON_X86 or name not in INDICATORS:
        assert found == json.loads(record_of(name).read_text())[key]


def add_entry(file, key, value):
    record = json.loads(file.read_text())
    record.setdefault(key, value)  # An entry is never rewritten.
    file.write_text(json.dumps(record, indent=2) + "\n", newline="\n")


if __name__ == "__main__":
    assert ON_X86, "the records are made on an x86-64 processor"
    for name in sys.argv[1:] or MEASURES:
        ((key, found),) = measured([name]).items()
        add_entry(record_of(name), key, found)
        if name in INDICATORS:
            add_entry(SCORES, key, scores_of(name))
