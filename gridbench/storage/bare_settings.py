"""Telling a problem's part of a setting from an algorithm's, in scores that have no manifest."""

from collections import defaultdict
from collections.abc import Sequence

from gridbench.names import find
from gridbench.setup_id import Competitor, InstanceId, Setting, SetupId, SetupRow

_OF_ANY_PROBLEM = ("", "evaluations", "initial", "variables")


def _is_option(name: str, problem: str, algorithms: set[str]) -> bool:
    """Whether a name that all of a problem's rows carry is one of the problem's options."""
    # Imported here, as they import numba, and most files have no such setting.
    from gridbench.algorithms.registry import ALGORITHMS, find_algorithm
    from gridbench.problems.registry import PROBLEMS

    if built_in := find(problem, PROBLEMS):
        return name in PROBLEMS[built_in].model_fields
    if any(name in kind.model_fields for kind in PROBLEMS.values()):
        return True
    known = [find(algorithm, ALGORITHMS) for algorithm in algorithms]
    if any(known):
        return not all(name in find_algorithm(one)[1].model_fields for one in known if one)
    # All are the user's own. Several algorithms seldom share a parameter that no built-in has.
    return len(algorithms) > 1 and not any(
        name in find_algorithm(one)[1].model_fields for one in ALGORITHMS
    )


def setups_in(rows: Sequence[SetupRow]) -> dict[SetupRow, SetupId]:
    """The setup that each row names. An option of a problem is on all of that problem's rows."""
    groups: dict[tuple[str, int], dict[SetupRow, Setting]] = defaultdict(dict)
    for row in rows:
        groups[row[:2]][row] = Setting.parse(row[2])
    setups = {}
    for (problem, objectives), settings in groups.items():
        algorithms = {algorithm for *_, algorithm in settings}
        shared = set.intersection(*({*setting.names} for setting in settings.values()))
        options = {
            *_OF_ANY_PROBLEM,
            *(n for n in shared.difference(_OF_ANY_PROBLEM) if _is_option(n, problem, algorithms)),
        }
        for row, setting in settings.items():
            parameters = setting.without(*options)
            instance = InstanceId(problem, objectives, setting.without(*parameters.names))
            setups[row] = SetupId(instance, Competitor(row[3], parameters))
    return {row: setups[row] for row in rows}
