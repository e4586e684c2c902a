"""The memory for what a run keeps as it goes, which grows with its evaluations."""

import math

from gridbench.errors import FieldError
from gridbench.problems.base import Problem
from gridbench.problems.function import PythonProblem
from gridbench.problems.slow import EvaluationOptions
from gridbench.search.algorithm import Algorithm
from gridbench.search.checks import MAX_MEMORY

_BYTES_PER_RESULT = 1000
_BYTES_PER_LOOKUP = 300

_ADVICE = {
    "history": "Lower the evaluations, or leave out `history`",
    "trajectory": "Raise the interval of `trajectory`, or lower the evaluations",
    "constraints": "Lower the evaluations",
}


def _bytes_per_evaluation(
    algorithm: Algorithm, problem: Problem, interval: int | None, options: EvaluationOptions
) -> dict[str, float]:
    outputs = 8 * (problem.objectives + problem.constraints)
    solution, kept = outputs + 8 * problem.variables, dict[str, float]()
    if options.history:
        kept["history"] = solution
    if interval:  # A result is recorded once a generation at most.
        size = algorithm.size(problem)
        kept["trajectory"] = (size * solution + _BYTES_PER_RESULT) / max(interval, size)
    if problem.constraints and isinstance(problem, PythonProblem):  # `run.outputs` may ask for any.
        kept["constraints"] = outputs + _BYTES_PER_LOOKUP
    return kept


def affordable_evaluations(
    algorithm: Algorithm, problem: Problem, interval: int | None, options: EvaluationOptions
) -> float:
    """How many evaluations a run can make within the limit on its memory."""
    each = sum(_bytes_per_evaluation(algorithm, problem, interval, options).values())
    return (MAX_MEMORY - algorithm.memory(problem)) / each if each else math.inf


def check_memory(
    algorithm: Algorithm,
    name: str,
    problem: Problem,
    evaluations: int,
    interval: int | None,
    options: EvaluationOptions,
) -> None:
    """Refuse a run whose history, trajectory and constraints would pass the limit on memory.

    A run with a time limit may never come near its budget, so it ends early if need be instead.
    """
    kept = _bytes_per_evaluation(algorithm, problem, interval, options)
    memory = algorithm.memory(problem) + evaluations * sum(kept.values())
    if kept and memory > MAX_MEMORY and not options.time_limit:
        largest = max(kept, key=kept.__getitem__)
        raise FieldError(
            f"{name} on {problem.name} would need about {memory / 2**30:,.1f} GB for one run with "
            f"its {largest}, and the limit is {MAX_MEMORY // 2**30} GB. {_ADVICE[largest]}",
            "evaluations" if largest == "constraints" else largest,
        )
