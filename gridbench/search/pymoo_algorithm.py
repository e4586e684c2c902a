"""Driving one of pymoo's algorithms under gridbench's budget. Importing this imports pymoo."""

import copy
import inspect
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, ClassVar

import numpy as np
from pymoo.algorithms.moo.ctaea import CTAEA
from pymoo.core.individual import Individual
from pymoo.core.population import Population as PymooPopulation
from pymoo.operators.survival.rank_and_crowding import ConstrRankAndCrowding

from gridbench.errors import FieldError, GridbenchError, InputError
from gridbench.messages import counted
from gridbench.operators.population import Population
from gridbench.problems.base import Problem
from gridbench.problems.sampling import simplex_lattice
from gridbench.search.algorithm import Algorithm
from gridbench.search.pymoo_problem import View, fit_operators, sampling_of
from gridbench.search.run import BudgetSpentError, Run

_default_rng = np.random.default_rng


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
        directions: Any = getattr(search, "ref_dirs", None)
        if np.ndim(directions) == 2 and (m := np.shape(directions)[1]) != problem.objectives:
            raise FieldError(f"its ref_dirs are for {m} objectives, not {problem.objectives}")
        sampling = sampling_of(search)
        if isinstance(sampling, np.ndarray) and sampling.dtype != object:
            _check_width(sampling, problem)
        search = self._rehearsal(problem)
        if (getattr(search, "pop_size", None) or self.population) < (least := _least_size(search)):
            raise FieldError(f"it needs a population of at least {least}", "population")
        if set(problem.kinds) != {"real"}:
            _check_kinds(search, problem)

    def search(self, run: Run) -> Iterator[Population]:
        seed = run.rng.bit_generator.seed_seq.entropy  # type: ignore[attr-defined]
        search, seeds = self.built(run.problem), np.random.SeedSequence(seed)
        view = View(run.problem, search, run, _honours_constraints(search))
        # RVEA divides by the generations after the first.
        planned = max(run.budget, 2 * self.size(run.problem))
        with self._in_pymoo(seeds):
            search.setup(view, termination=("n_eval", planned), seed=seed, save_history=False)
            if not run.remaining:
                raise InputError(
                    f"{type(self).__name__} spent all the evaluations on setting itself up"
                )
            asked = _first_population(search)
        given, run._initial = run._initial[: len(asked)], run._initial[len(asked) :]
        for individual, x in zip(asked, view.encoded(given), strict=False):
            individual.X = x
        while True:
            is_cut = len(_batch(asked)) > run.remaining
            if is_cut:
                asked = asked[: run.remaining]
            _evaluate(search, asked)
            # A cut generation fails in an algorithm that pairs each child with a parent.
            with self._in_pymoo(seeds), suppress(*(IndexError, ValueError) if is_cut else ()):
                _tell(search, asked)
            if not run.remaining and isinstance(asked, Individual):
                search._set_optimum()  # MOEA/D does so only after whole generations.
            yield view.population(search.opt)
            with self._in_pymoo(seeds):
                asked = search.ask()
            if search.termination.force_termination if asked is None else not len(_batch(asked)):
                return  # It can find no new solution.

    @contextmanager
    def _in_pymoo(self, seeds: np.random.SeedSequence) -> Iterator[None]:
        """Seed the generators that pymoo makes without a seed, and name it in its own failures."""

        def seeded(seed: Any = None) -> np.random.Generator:
            return _default_rng(seeds.spawn(1)[0] if seed is None else seed)

        np.random.default_rng = seeded
        try:
            yield
        except (GridbenchError, BudgetSpentError):
            raise
        except Exception as error:
            note = f"This happened within pymoo's {type(self).__name__}"
            if self.source.__module__.startswith("pymoo.algorithms.soo."):
                note += ", which is made for one objective"
            error.add_note(f"{note}.")
            raise
        finally:
            np.random.default_rng = _default_rng

    def _rehearsal(self, problem: Problem) -> Any:
        """Set the algorithm up on made-up objectives, to see whether it accepts the problem."""
        search = self.built(problem)
        try:
            view = View(problem, search, None, _honours_constraints(search))
            return search.setup(view, termination=("n_gen", 3), seed=0, save_history=False)
        except Exception as error:
            raise FieldError(f"pymoo refuses it: {error}") from None


class FromClass(AskAndTell):
    """An algorithm that is built for each problem, from its class and its plain parameters.

    Reference directions are the largest simplex lattice that fits into the population.
    """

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
    """An algorithm that the user has built, and of which each run gets a copy."""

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
    survival = getattr(search, "survival", None)
    own_rule = isinstance(search, CTAEA) or isinstance(survival, ConstrRankAndCrowding)
    filters = getattr(survival, "filter_infeasible", False)
    return bool(getattr(search, "handles_constraints", filters or own_rule))


def _check_width(sampling: np.ndarray, problem: Problem) -> None:
    if (width := sampling.shape[-1]) != problem.variables:
        raise FieldError(f"its sampling has {counted(width, 'variable')}, not {problem.variables}")


def _least_size(search: Any) -> int:
    """The smallest population with which pymoo's loops over it come to an end."""
    if isinstance(search, CTAEA):  # It fills its archive from each direction.
        return len(search.ref_dirs)
    # Differential evolution draws until the parents differ, and a tournament until it has pairs.
    return int(getattr(getattr(search, "mating", None), "n_total_parents", 2))


def _first_population(search: Any) -> Any:
    """Ask for the first solutions, and repeat some if too few remain without their duplicates."""
    asked = search.ask()
    for missing in range(_least_size(search) - len(asked)):
        asked = PymooPopulation.merge(asked, asked[missing].copy())
    return asked


def _batch(asked: Any) -> Any:
    """Make a population of what was asked for, which may be one individual or None."""
    if asked is None:
        return PymooPopulation()
    return PymooPopulation.create(asked) if isinstance(asked, Individual) else asked


def _evaluate(search: Any, asked: Any) -> None:
    if asked is not None:
        search.evaluator.eval(search.problem, _batch(asked), skip_already_evaluated=False)
        search.problem.keep_repairs(_batch(asked))


def _tell(search: Any, asked: Any) -> None:
    with warnings.catch_warnings():  # NSGA-III would switch all warnings off for good.
        search.tell(infills=asked)


def _check_kinds(search: Any, problem: Problem) -> None:
    """Rehearse two generations, in which it must ask only for legal solutions."""
    kinds = " and ".join(sorted(set(problem.kinds) - {"real"}))
    whole = np.array(problem.kinds) != "real"
    try:
        for ask in (lambda: _first_population(search), search.ask):
            asked = ask()
            if not len(_batch(asked)):  # It has tried every solution that there is.
                return
            x = search.problem.decoded(_batch(asked).get("X"))
            if (x[:, whole] % 1).any():
                raise InputError("it would treat them as real numbers")
            problem.checked(x)
            _evaluate(search, asked)
            _tell(search, asked)
    except Exception as error:
        raise FieldError(
            f"it cannot search {kinds} variables ({error}). Give a pymoo object whose sampling, "
            "crossover and mutation suit them"
        ) from None
