"""The groups of problems that a summary has a row for."""

import re
from functools import cache

from gridbench.names import fold
from gridbench.report.scores import Scores
from gridbench.setup_id import InstanceId


@cache
def suite_of(problem: str) -> str:
    """Name the one suite that a problem counts in. A part of a suite counts as the whole.

    A problem in no built-in suite goes with those of its name that differ by a number.

    >>> [suite_of(problem) for problem in ("MAF1", "MAF15", "c2-dtlz2", "CF10", "KUR")]
    ['MAF', 'MAF', 'C-DTLZ', 'CF', 'other']
    """
    from gridbench.problems.registry import SUITES  # Slow: it imports numba.

    for suite, members in SUITES.items():
        if fold(problem) in map(fold, members):
            return suite.removesuffix("-ALL")
    numbered = re.fullmatch(r"(?:.*:)?(.*[^\W\d_])[-_ ]?\d+", problem)
    if numbered is None:
        return "other"
    return next((suite for suite in SUITES if fold(suite) == fold(numbered[1])), numbered[1])


def group_of(instance: InstanceId, summary: str, scores: Scores) -> str:
    """Name an instance's group in a summary by `suite` or by `objectives`."""
    if summary == "objectives":
        return str(instance.objectives or "other")
    record = scores.problems.get(instance)
    return suite_of(record.name if record and not record.source else instance.problem)
