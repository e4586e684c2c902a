"""Refusing a run that cannot work, before it starts."""

from collections.abc import Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any

from gridbench.arrays import Floats
from gridbench.errors import FieldError, InputError
from gridbench.problems.base import Problem
from gridbench.problems.function import PythonProblem
from gridbench.search.algorithm import Algorithm, is_built_in
from gridbench.search.genetic import Generational

MAX_MEMORY = 4 * 2**30

_STEPS = ("mate", "vary", "survive")
_HONOUR_CONSTRAINTS = {"survivors", "grea_select", "bounded_archive"}


def check_run(
    algorithm: Algorithm,
    name: str,
    problem: Problem,
    evaluations: int,
    initial: Floats | None = None,
) -> None:
    _check_methods(type(algorithm), name)
    if problem.permutation and not algorithm.permutations:
        own = (
            "" if is_built_in(algorithm.search) else ". If it can, set `permutations = True` in it"
        )
        raise FieldError(
            f"{name} needs real variables, and cannot search {problem.name}'s permutations{own}"
        )
    if problem.constraints and not _honours_constraints(type(algorithm)):
        raise FieldError(
            f"{name} might ignore the constraints of {problem.name}. Select with "
            "operators.survivors, or write it as mate and survive on gridbench.Genetic. If it only "
            "ever prefers smaller values of f, set `handles_constraints = True` in it"
        )
    _check_memory(algorithm, name, problem, evaluations)
    try:
        algorithm.check(problem)
    except FieldError as error:
        raise FieldError(f"{name} on {problem.name}: {error}", error.field) from None
    size = algorithm.size(problem)
    if evaluations < size:
        raise FieldError(
            f"{name} needs at least {size} evaluations for its first population, not {evaluations}",
            "evaluations",
        )
    if initial is not None:
        _check_initial(initial, problem, name, size)


def _check_memory(algorithm: Algorithm, name: str, problem: Problem, evaluations: int) -> None:
    memory, culprit = algorithm.memory(problem), "population"
    if problem.constraints and isinstance(problem, PythonProblem):  # Each g is remembered.
        remembered = evaluations * (300 + 8 * (problem.objectives + problem.constraints))
        memory, culprit = memory + remembered, "evaluations" if remembered > memory else culprit
    if memory > MAX_MEMORY:
        raise FieldError(
            f"{name} on {problem.name} would need about {memory / 2**30:,.0f} GB for one run, and "
            f"the limit is {MAX_MEMORY // 2**30} GB. Lower the {culprit} or the problem's size",
            culprit,
        )


def _check_initial(initial: Floats, problem: Problem, name: str, size: int) -> None:
    if len(initial) > size:
        raise FieldError(
            f"there are {len(initial)} initial solutions, and {name} has a population of {size}",
            "initial",
        )
    for number, row in enumerate(initial, 1):
        try:
            if not problem.within_bounds(problem.checked(row[None])).all():
                raise InputError(f"it lies outside the bounds of {problem.name}")
        except InputError as error:
            raise FieldError(f"initial solution {number}: {error}", "initial") from None


def _check_methods(kind: type[Algorithm], name: str) -> None:
    """A step that would never be called is a mistake, and the run would look like an ablation."""
    if kind.search is Algorithm.search:
        raise FieldError(f"{name} has no method search(self, run)")
    if is_built_in(kind) or not is_built_in(kind.search):
        return
    own = [key for key, _ in _own_methods(kind) if not key.startswith(("_", "model_"))]
    steps = [step for step in _STEPS if step in own]
    if steps and kind.search is not Generational.search:
        raise FieldError(
            f"{name}.{steps[0]} would never be called, as the algorithm that it extends is not "
            "written as mate, vary and survive. Write search(self, run) instead"
        )
    host = next(base for base in kind.__mro__ if is_built_in(base))
    validators = kind.__pydantic_decorators__.model_validators
    if (own := [key for key in own if key not in validators]) and not set(own) & set(dir(host)):
        raise FieldError(
            f"{name}.{own[0]} would never be called. The steps are {', '.join(_STEPS)} and search"
        )


def _own_methods(kind: type) -> Iterator[tuple[str, FunctionType]]:
    for base in kind.__mro__:
        if not (is_built_in(base) or base.__module__.startswith("pydantic")):
            yield from ((k, v) for k, v in vars(base).items() if isinstance(v, FunctionType))


def _honours_constraints(kind: type[Algorithm]) -> bool:
    """Whether it says so, or its code reaches a built-in search or one of our survival steps."""
    if kind.handles_constraints or is_built_in(kind.search):
        return True
    waiting, seen = [method for _, method in _own_methods(kind)], set[FunctionType]()
    while waiting:
        function = waiting.pop()
        seen.add(function)
        if {"super", "search"} <= set(function.__code__.co_names):
            return True
        for used in _functions_used(function):
            if is_built_in(used) and used.__name__ in _HONOUR_CONSTRAINTS:
                return True
            if not is_built_in(used) and used not in seen and "site-packages" not in _file(used):
                waiting.append(used)
    return False


def _file(function: FunctionType) -> str:
    return function.__code__.co_filename


def _functions_used(function: FunctionType) -> Iterator[FunctionType]:
    """Those that it names, directly or as members of modules."""
    codes, names = [function.__code__], set[str]()
    for code in codes:
        names.update(code.co_names)
        codes += (constant for constant in code.co_consts if isinstance(constant, CodeType))
    found: list[Any] = [cell.cell_contents for cell in function.__closure__ or ()]
    found += (function.__globals__.get(name) for name in names)
    modules = set[ModuleType]()
    for value in found:
        if isinstance(value, ModuleType) and value not in modules:
            modules.add(value)
            lazy = value.__name__ == "gridbench"
            found += (getattr(value, n, None) if lazy else vars(value).get(n) for n in names)
        elif isinstance(value, FunctionType):
            yield value
