"""Refusing a run that cannot work, before it starts."""

from collections.abc import Iterator
from types import FunctionType

from gridbench.arrays import Floats
from gridbench.errors import FieldError, InputError
from gridbench.messages import warn
from gridbench.problems.base import Problem
from gridbench.search.algorithm import Algorithm, is_built_in
from gridbench.search.genetic import Generational
from gridbench.search.name_clashes import TwoMeanings

MAX_MEMORY = 4 * 2**30

_STEPS = ("mate", "vary", "survive")


def check_run(
    algorithm: Algorithm,
    name: str,
    problem: Problem,
    evaluations: int,
    initial: Floats | None = None,
) -> None:
    _check_fields(type(algorithm), name)
    _check_methods(type(algorithm), name)
    if problem.permutation and not algorithm.permutations:
        own = (
            "" if is_built_in(algorithm.search) else ". If it can, set `permutations = True` in it"
        )
        raise FieldError(
            f"{name} needs real variables, and cannot search {problem.name}'s permutations{own}"
        )
    _check_memory(algorithm, name, problem)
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
    if problem.can_be_infeasible:
        _warn_of_stand_ins(algorithm, name)


def _warn_of_stand_ins(algorithm: Algorithm, name: str) -> None:
    """Tell a user's own search what it will see. The text names no problem, so it is shown once."""
    if not algorithm.handles_constraints and not is_built_in(algorithm.search):
        warn(
            f"{name}.search will see a stand-in above 1e120 as the objectives of each infeasible "
            "or failed solution. Dominance still works, but a range, a mean or a distance of f is "
            "spoiled. Pick rows with Population.feasible, and scale with operators.ranges. Then "
            "set `handles_constraints = True` in the class, which ends this warning"
        )


def _check_memory(algorithm: Algorithm, name: str, problem: Problem) -> None:
    memory = algorithm.memory(problem)
    if memory > MAX_MEMORY:
        raise FieldError(
            f"{name} on {problem.name} would need about {memory / 2**30:,.0f} GB for one run, and "
            f"the limit is {MAX_MEMORY // 2**30} GB. Lower the population or the problem's size",
            "population",
        )


def _check_initial(initial: Floats, problem: Problem, name: str, size: int) -> None:
    if len(initial) > size:
        raise FieldError(
            f"there are {len(initial)} initial solutions, and {name} has a population of {size}",
            "initial",
        )
    for number, row in enumerate(initial, 1):
        try:
            check_solution(row, problem)
        except InputError as error:
            raise FieldError(f"initial solution {number}: {error}", "initial") from None


def check_solution(x: Floats, problem: Problem) -> None:
    """Refuse one solution that the problem cannot take, or that lies outside its bounds."""
    inside = problem.within_bounds(problem.checked(x[None]))[0]
    if not inside.all():
        j = inside.argmin()
        raise InputError(
            f"{problem.columns().variables[j]} is {x[j]:g}, outside the bounds of {problem.name}, "
            f"which are {problem.lower[j]:g} to {problem.upper[j]:g}"
        )


def _check_fields(kind: type[Algorithm], name: str) -> None:
    """Refuse a field that hides a documented name. The other names can have two meanings."""
    documented = ["search", "display_name", "permutations", "handles_constraints"]
    if kind.search is Generational.search:
        documented += _STEPS
    for key in documented:
        if key in kind.model_fields and isinstance(vars(kind).get(key), TwoMeanings):
            raise FieldError(
                f"{name} cannot have a parameter called {key}, since an algorithm's {key} "
                "already has a meaning: rename it"
            )


def _check_methods(kind: type[Algorithm], name: str) -> None:
    """Refuse a step that would never be called, since the run would look like an ablation."""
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
