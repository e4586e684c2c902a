"""Fast, reproducible experiments in evolutionary multi-objective optimisation.

The names in `__all__`, here and in `gridbench.grid`, `gridbench.indicators` and
`gridbench.operators`, are the public interface. Each is imported when first used, so that the
command line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

if TYPE_CHECKING:
    from gridbench import grid, indicators, operators
    from gridbench.algorithms.base import Algorithm, Genetic
    from gridbench.algorithms.driver import Result, minimize
    from gridbench.algorithms.run import Run
    from gridbench.errors import GridbenchError
    from gridbench.experiment.loading import load, load_fronts
    from gridbench.operators.population import Population
    from gridbench.problems.base import Problem
    from gridbench.problems.python import define_problem
    from gridbench.problems.registry import get_problem

__all__ = [
    "Algorithm",
    "Genetic",
    "GridbenchError",
    "Population",
    "Problem",
    "Result",
    "Run",
    "define_problem",
    "get_problem",
    "grid",
    "indicators",
    "load",
    "load_fronts",
    "minimize",
    "operators",
]

_MODULES = {
    "Algorithm": "algorithms.base",
    "Genetic": "algorithms.base",
    "GridbenchError": "errors",
    "Population": "operators.population",
    "Problem": "problems.base",
    "Result": "algorithms.driver",
    "Run": "algorithms.run",
    "define_problem": "problems.python",
    "get_problem": "problems.registry",
    "load": "experiment.loading",
    "load_fronts": "experiment.loading",
    "minimize": "algorithms.driver",
}


def __getattr__(name: str) -> Any:
    if name in _MODULES:
        return getattr(import_module(f"gridbench.{_MODULES[name]}"), name)
    if name in __all__:
        return import_module(f"gridbench.{name}")
    raise AttributeError(f"module 'gridbench' has no attribute '{name}'")


def __dir__() -> list[str]:
    return __all__
