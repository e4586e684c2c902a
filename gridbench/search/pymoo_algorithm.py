"""Driving one of pymoo's algorithms under gridbench's budget. Importing this imports pymoo."""

import copy
import inspect
import warnings
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, ClassVar

import numpy as np
from pymoo.algorithms.moo.ctaea import CTAEA
from pymoo.core.individual import Individual
from pymoo.core.population import Population as PymooPopulation

from gridbench.errors import FieldError, InputError
from gridbench.operators.population import Population
from gridbench.problems.base import Problem
from gridbench.problems.sampling import simplex_lattice
from gridbench.search.algorithm import Algorithm
from gridbench.search.pymoo_problem import View, fit_operators
from gridbench.search.run import Run


class AskAndTell(Algorithm):
    """It runs with gridbench's seed and budget, and its result is pymoo's own optimum.

    The last generation is cut to fit the budget. An algorithm that cannot take a short generation
    keeps its previous result.
    """

    source: ClassVar[Any]
    permutations = True

    def built(self, problem: Problem) -> Any:
        raise NotImplementedError

    def size(self, problem: Problem) -> int:
        return int(getattr(self._rehearsal(problem), "pop_size", None) or self.population)

    def check(self, problem: Problem) -> None:
        search = self.built(problem)
        if problem.constraints and not _honours_constraints(search):
            raise FieldError(
                "it would ignore the constraints. If it does honour them, set "
                "`handles_constraints = True` on its object"
            )
        search = self._rehearsal(problem)
        if set(problem.kinds) != {"real"}:
            _check_kinds(search, problem)

    def search(self, run: Run) -> Iterator[Population]:
        seed = run.rng.bit_generator.seed_seq.entropy  # type: ignore[attr-defined]
        search = self.built(run.problem)
        view = View(run.problem, search, run, _honours_constraints(search))
        # RVEA divides by the generations after the first.
        planned = max(run.budget, 2 * self.size(run.problem))
        search.setup(view, termination=("n_eval", planned), seed=seed)
        if not run.remaining:
            raise InputError(
                f"{type(self).__name__} spent all the evaluations on setting itself up"
            )
        asked = search.ask()
        given, run._initial = run._initial[: len(asked)], run._initial[len(asked) :]
        for individual, x in zip(asked, view.encoded(given), strict=False):
            individual.X = x
        while True:
            if len(_batch(asked)) <= run.remaining:
                _answer(search, asked)
            else:
                with suppress(IndexError, ValueError):  # From pairing each child with a parent.
                    _answer(search, asked[: run.remaining])
            if not run.remaining and isinstance(asked, Individual):
                search._set_optimum()  # MOEA/D does so only after whole generations.
            yield view.population(search.opt)
            asked = search.ask()
            if search.termination.force_termination if asked is None else not len(_batch(asked)):
                return  # It can find no new solution.

    def _rehearsal(self, problem: Problem) -> Any:
        """The algorithm, set up on made-up objectives."""
        search = self.built(problem)
        try:
            view = View(problem, search, None, _honours_constraints(search))
            return search.setup(view, termination=("n_gen", 3), seed=0)
        except Exception as error:
            raise FieldError(f"pymoo refuses it: {error}") from None


class FromClass(AskAndTell):
    """Reference directions are the largest simplex lattice that fits into the population."""

    def built(self, problem: Problem) -> Any:
        settings = self.changed()
        settings.pop("population", None)
        if "ref_dirs" in inspect.signature(self.source).parameters:
            self.require_population(problem.objectives, "one direction per objective")
            settings["ref_dirs"] = simplex_lattice(problem.objectives, self.population, floor=0.0)
        else:
            settings["pop_size"] = self.population
        try:
            search = copy.deepcopy(self.source(**settings))  # Its default operators are shared.
        except Exception as error:
            raise FieldError(f"pymoo cannot build it: {error}") from None
        fit_operators(search, problem)
        return search


class FromObject(AskAndTell):
    @classmethod
    def takes(cls, parameter: str) -> bool:
        return False

    def built(self, problem: Problem) -> Any:
        if "population" in self.model_fields_set:
            raise FieldError("set the population in the pymoo object, as pop_size", "population")
        if self.source.is_initialized:
            raise FieldError("this pymoo object has already run. Give a new one")
        return copy.deepcopy(self.source)


def _honours_constraints(search: Any) -> bool:
    filters = getattr(getattr(search, "survival", None), "filter_infeasible", False)
    return bool(getattr(search, "handles_constraints", filters or isinstance(search, CTAEA)))


def _batch(asked: Any) -> Any:
    """What an algorithm asks for may be a population, one individual, or None."""
    if asked is None:
        return PymooPopulation()
    return PymooPopulation.create(asked) if isinstance(asked, Individual) else asked


def _answer(search: Any, asked: Any) -> None:
    if asked is not None:
        search.evaluator.eval(search.problem, _batch(asked), skip_already_evaluated=False)
        search.problem.keep_repairs(_batch(asked))
    with warnings.catch_warnings():  # NSGA-III would switch all warnings off for good.
        search.tell(infills=asked)


def _check_kinds(search: Any, problem: Problem) -> None:
    """Rehearse two generations, in which it must ask only for legal solutions."""
    kinds = " and ".join(sorted(set(problem.kinds) - {"real"}))
    whole = np.array(problem.kinds) != "real"
    try:
        for _ in range(2):
            asked = search.ask()
            x = search.problem.decoded(_batch(asked).get("X"))
            if (x[:, whole] % 1).any():
                raise InputError("it would treat them as real numbers")
            problem.checked(x)
            _answer(search, asked)
    except Exception as error:
        raise FieldError(
            f"it cannot search {kinds} variables ({error}). Give a pymoo object whose sampling, "
            "crossover and mutation suit them"
        ) from None
