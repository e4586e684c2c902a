"""Fast, reproducible experiments in evolutionary multi-objective optimisation.

The names in `__all__`, here and in `gridbench.grid`, `gridbench.indicators` and
`gridbench.operators`, are the public interface. Each is imported when first used, so that the
command line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.2.0"

if TYPE_CHECKING:
    from gridbench import grid, indicators, operators
    from gridbench.algorithms.registry import get_algorithm
    from gridbench.errors import GridbenchError, GridbenchWarning
    from gridbench.indicators.defined import define_indicator
    from gridbench.operators.population import Population
    from gridbench.problems.base import Problem
    from gridbench.problems.python import define_problem
    from gridbench.problems.registry import get_problem
    from gridbench.search.algorithm import Algorithm
    from gridbench.search.genetic import Genetic
    from gridbench.search.run import Run
    from gridbench.search.solve import Result
    from gridbench.single_run import minimize
    from gridbench.storage.loading import load
    from gridbench.study.flow import run_study
    from gridbench.study.result import Study, open_study
    from gridbench.study.solutions import load_fronts

__all__ = [
    "Algorithm",
    "Genetic",
    "GridbenchError",
    "GridbenchWarning",
    "Population",
    "Problem",
    "Result",
    "Run",
    "Study",
    "define_indicator",
    "define_problem",
    "get_algorithm",
    "get_problem",
    "grid",
    "indicators",
    "load",
    "load_fronts",
    "minimize",
    "open_study",
    "operators",
    "run_study",
]

_MODULES = {
    "Algorithm": "search.algorithm",
    "Genetic": "search.genetic",
    "GridbenchError": "errors",
    "GridbenchWarning": "errors",
    "Population": "operators.population",
    "Problem": "problems.base",
    "Result": "search.solve",
    "Run": "search.run",
    "Study": "study.result",
    "define_indicator": "indicators.defined",
    "define_problem": "problems.python",
    "get_algorithm": "algorithms.registry",
    "get_problem": "problems.registry",
    "load": "storage.loading",
    "load_fronts": "study.solutions",
    "minimize": "single_run",
    "open_study": "study.result",
    "run_study": "study.flow",
}


def __getattr__(name: str) -> Any:
    if name in _MODULES:
        return getattr(import_module(f"gridbench.{_MODULES[name]}"), name)
    if name in __all__:
        return import_module(f"gridbench.{name}")
    raise AttributeError(f"module 'gridbench' has no attribute '{name}'")


def __dir__() -> list[str]:
    return __all__
