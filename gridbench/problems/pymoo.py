"""pymoo's problems, named `pymoo:wfg4`. pymoo is optional, and imported only here."""

import dataclasses
import re
from typing import Any

import numpy as np

from gridbench.arrays import Floats
from gridbench.errors import FieldError, InputError
from gridbench.problems.base import Options, Problem
from gridbench.problems.dtlz import Dtlz
from gridbench.problems.kursawe import Kursawe
from gridbench.problems.python import define_problem
from gridbench.problems.sampling import SAMPLES, nondominated_rows, sphere_front
from gridbench.problems.zdt import Zdt

PREFIX = "pymoo:"


def from_pymoo(source: Any, name: str) -> Problem:
    """Wrap a pymoo problem object."""
    if source.n_ieq_constr or source.n_eq_constr:
        raise InputError(f"{name} has constraints")
    if source.n_obj < 2:
        raise InputError(f"{name} has one objective, and gridbench needs two or more")
    binary = type(source).__name__ == "ZDT5"  # pymoo declares it real.
    if binary or source.vtype not in (None, float) or not isinstance(source.xl, np.ndarray):
        raise InputError(f"{name} does not have bounded real variables")
    define = define_problem(
        lower=source.xl, upper=source.xu, objectives=source.n_obj, front=lambda: _front(source)
    )
    problem = define(lambda x: source.evaluate(x, return_values_of=["F"]))
    return dataclasses.replace(problem, name=name)


def _front(source: Any) -> Floats | None:
    """A front that is the same on every call and needs no download, if there is one."""
    kind, m = type(source).__name__.upper(), source.n_obj
    if type(source).__module__.startswith("pymoo."):
        if re.fullmatch("DTLZ[1-7]", kind):
            return Dtlz(objectives=m).build(kind).reference_front()
        if re.fullmatch("ZDT[12346]|KURSAWE", kind):
            return (Kursawe() if kind == "KURSAWE" else Zdt()).build(kind).reference_front()
        if re.fullmatch("WFG[4-9]", kind):
            return sphere_front(m) * np.arange(2, 2 * m + 1, 2)
        if re.fullmatch("WFG[1-3]", kind):  # pymoo samples these with no seed.
            positions = source._rand_optimal_position(
                SAMPLES, random_state=np.random.default_rng(0)
            )
            return nondominated_rows(source.evaluate(source._positional_to_optimal(positions)))
    if "Remote" in source._calc_pareto_front.__code__.co_names:
        return None
    try:
        first, second = (source.pareto_front(use_cache=False) for _ in range(2))
    except Exception:  # pymoo says "no front" with a bare Exception.
        return None
    return first if np.array_equal(first, second) else None


class Pymoo(Options):
    @classmethod
    def scales(cls, name: str) -> bool:
        return any(suite in name for suite in ("wfg", "dtlz"))

    def build(self, name: str) -> Problem:
        try:
            from pymoo.problems import get_problem
        except ImportError:
            raise InputError(f"{name} needs pymoo. Install it: pip install pymoo") from None
        sizes = {"n_var": self.variables, "n_obj": self.objectives if self.scales(name) else None}
        if "wfg" in name:  # pymoo has no defaults for these; 2 (M - 1) + 20 is customary.
            m = self.objectives or 3
            sizes = {"n_var": self.variables or max(4, 2 * (m - 1)) + 20, "n_obj": m}
        given = {option: size for option, size in sizes.items() if size}
        try:
            try:
                source = get_problem(name.removeprefix(PREFIX), **given)
            except TypeError:  # Its size is fixed, and `Options.problem` compares it.
                source = get_problem(name.removeprefix(PREFIX))
        except Exception as error:
            raise FieldError(f"pymoo cannot build {name}: {error}") from None
        return from_pymoo(source, name)
