"""The groups of problems that a summary has a row for."""

import re
from functools import cache

from gridbench.names import fold
from gridbench.report.scores import Scores
from gridbench.setup_id import InstanceId


@cache
def _suites() -> dict[str, str]:
    """Map the folded name of each built-in suite, and of each member, to the whole suite."""
    from gridbench.problems.registry import SUITES  # Slow: it imports numba.

    return {
        fold(name): suite.removesuffix("-ALL")
        for suite, members in SUITES.items()
        for name in (suite, *members)
    }


def suite_of(problem: str) -> str:
    """Name the one suite that a problem counts in. A part of a suite counts as the whole.

    A problem in no built-in suite goes with those of its name that differ by a number.

    >>> [suite_of(problem) for problem in ("MAF1", "MAF15", "c2-dtlz2", "CF10", "KUR")]
    ['MAF', 'MAF', 'C-DTLZ', 'CF', 'other']
    """
    if suite := _suites().get(fold(problem)):
        return suite
    numbered = re.fullmatch(r"(?:.*:)?(.*[^\W\d_])[-_ ]?\d+", problem)
    return _suites().get(fold(numbered[1]), numbered[1]) if numbered else "other"


def group_of(instance: InstanceId, summary: str, scores: Scores) -> str:
    """Name an instance's group in a summary by `suite` or by `objectives`."""
    if summary == "objectives":
        return str(instance.objectives or "other")
    record = scores.problems.get(instance)
    return suite_of(record.name if record and not record.source else instance.problem)
