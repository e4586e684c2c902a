"""`minimize`: one run, from names or objects."""

import warnings
from typing import Any

from gridbench.algorithms.pymoo import adapted
from gridbench.algorithms.registry import find_algorithm
from gridbench.arrays import as_count, as_points
from gridbench.errors import GridbenchWarning, InputError
from gridbench.problems.base import Problem
from gridbench.problems.pymoo import from_pymoo, is_pymoo
from gridbench.problems.registry import get_problem
from gridbench.search.algorithm import Algorithm
from gridbench.search.solve import MAX_EVALUATIONS, MAX_SEED, Result, check_run, solve

_NOT_GIVEN: Any = ...


def minimize(
    problem: Problem | str,
    algorithm: str | Algorithm | type[Algorithm],
    evaluations: float = 50_000,
    seed: int = 1,
    *,
    trajectory: int | None = None,
    initial: Any = _NOT_GIVEN,
    **parameters: Any,
) -> Result:
    """Run an algorithm once. This is the run that a spec gives for the same settings and seed.

    `trajectory` also keeps the result at that interval of evaluations. `initial` holds known
    solutions, one per row, for the first population; an algorithm's own field of that name wins.

    >>> minimize("ZDT1", "nsga2", evaluations=1000, population=20).f.shape
    (20, 2)
    """
    problem = get_problem(problem) if isinstance(problem, str) else problem
    problem = from_pymoo(problem) if is_pymoo(problem) else problem
    if not isinstance(problem, Problem):
        raise InputError("the problem must come from get_problem or define_problem, or from pymoo")
    if isinstance(algorithm, Algorithm):
        parameters = algorithm.changed() | parameters
        algorithm = type(algorithm)
    name, kind = find_algorithm(algorithm) if isinstance(algorithm, str) else ("", algorithm)
    kind = adapted(kind)
    if not (isinstance(kind, type) and issubclass(kind, Algorithm)):
        raise InputError(
            "the algorithm must be a name, a subclass of gridbench.Algorithm, or pymoo's"
        )
    name = name or kind.__name__
    if initial is not _NOT_GIVEN and "initial" in kind.model_fields:
        parameters, initial = parameters | {"initial": initial}, None
    start = None if initial is None or initial is _NOT_GIVEN else as_points(initial, "initial")
    configured = kind.parse(parameters, name)
    if isinstance(evaluations, float) and evaluations.is_integer():
        evaluations = int(evaluations)
    budget = as_count(evaluations, "evaluations", least=1, most=MAX_EVALUATIONS)
    check_run(configured, name, problem, budget, start)
    interval = None if trajectory is None else as_count(trajectory, "trajectory", least=1)
    result = solve(
        problem, configured, budget, as_count(seed, "seed", 0, MAX_SEED), interval, start
    )
    for remark in result.remarks:
        warnings.warn(remark, GridbenchWarning, stacklevel=2)
    return result
