"""What an algorithm is: typed parameters, and a generator of populations."""

import inspect
from collections.abc import Iterator, Mapping
from typing import Any, ClassVar, Literal, NamedTuple, Self

from pydantic import Field

from gridbench.errors import FieldError
from gridbench.names import find
from gridbench.operators.population import Population
from gridbench.operators.variation import CLIPPED_SBX, Variation, mutation_skip
from gridbench.parameters import Parameters
from gridbench.problems.base import Problem
from gridbench.search.name_clashes import is_built_in as is_built_in
from gridbench.search.name_clashes import prepare_fields, separate_meanings
from gridbench.search.run import Run, once_per_run

MAX_POPULATION = 1_000_000

ADDED_LATER: dict[str, Any] = {"added_later": True}
"""The `json_schema_extra` of a field that a released algorithm gained later.

A notebook's subclass is keyed by its inherited fields too. Leaving these out keeps its stored runs.
"""


class GridUse(NamedTuple):
    """The grid that an algorithm selects on, for figures to draw."""

    space: Literal["objectives", "variables"]
    padded: bool
    """Whether it is half a cell wider than the points at each end."""
    div: int


class Algorithm(Parameters):
    """Subclass this, declare the parameters as typed fields, and write `search`."""

    population: int = Field(100, ge=2, le=MAX_POPULATION, description="Population size.")

    display_name: ClassVar[str] = ""
    """Its name in print. A subclass does not inherit it."""
    handles_constraints: ClassVar[bool] = False
    """Set it to say that your own `search` allows for the stand-ins of infeasible solutions."""
    permutations: ClassVar[bool] = False
    """Whether it can search permutations as well as real vectors."""
    reconstruction: ClassVar[bool] = False
    revision: ClassVar[int] = 2
    """Raised when a seeded result changes, so that stored runs are not reused."""
    bytes_per_pair: ClassVar[float] = 0.25
    """Bytes of memory for each pair of the solutions that are `held`."""

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if not is_built_in(cls):
            prepare_fields(cls)

    @classmethod
    def __pydantic_init_subclass__(cls, **options: Any) -> None:
        if not is_built_in(cls):
            separate_meanings(cls)

    @classmethod
    def printed_name(cls) -> str | None:
        """The `display_name` that this very class sets, if any."""
        name = vars(cls).get("display_name")
        if "display_name" in inspect.get_annotations(cls) and "display_name" in cls.model_fields:
            name = cls.model_fields["display_name"].default
        return name if name and isinstance(name, str) else None

    @classmethod
    def takes(cls, parameter: str) -> bool:
        """Whether it accepts `parameter`. Scale-free built-ins accept `normalize` and ignore it."""
        free_of_units = is_built_in(cls) and find(parameter, ["normalize"])
        return bool(find(parameter, cls.model_fields) or free_of_units)

    @classmethod
    def parse(cls, values: Mapping[str, Any], owner: str, noun: str = "parameter") -> Self:
        needless = {key for key in values if cls.takes(key) and not find(key, cls.model_fields)}
        return super().parse({k: v for k, v in values.items() if k not in needless}, owner, noun)

    def depends_on_units(self) -> bool:
        """Whether objectives of very unequal ranges hurt it, as it is set up."""
        return False

    def grid_used(self) -> GridUse | None:
        return None

    def search(self, run: Run) -> Iterator[Population]:
        """Yield the current result after the start and after each generation, without end."""
        raise NotImplementedError

    def output(self, population: Population) -> Population:
        """Turn what `search` yields into the result. It suits work too slow to repeat."""
        return population

    def size(self, problem: Problem) -> int:
        """The population that is really used."""
        return self.population

    def check(self, problem: Problem) -> None:
        """Raise `FieldError` if the parameters do not suit the problem."""

    def held(self) -> int:
        """The most solutions that are held at once."""
        return 2 * self.population

    def memory(self, problem: Problem) -> float:
        """Roughly the most bytes that a run needs."""
        per_solution = 32 * (problem.variables + problem.objectives)
        return self.held() * (per_solution + self.held() * self.bytes_per_pair)

    def _corrections(self, problem: Problem) -> int:
        """Count the corrections that changed this setup's results, but not those of all setups."""
        return 0

    def require_population(self, least: int, reason: str) -> None:
        if self.population < least:
            message = f"population must be at least {least} ({reason}), not {self.population}"
            raise FieldError(message, "population")


class Mutating(Algorithm):
    """An algorithm that uses polynomial mutation."""

    mutation_probability: float | None = Field(
        None, ge=0, le=1, description="Per variable, or per tour. By default 1 / variables."
    )
    mutation_eta: float = Field(20, ge=0, description="Distribution index of the mutation.")

    def crossover(self, problem: Problem) -> tuple[int, float, float]:
        return CLIPPED_SBX, 0.0, 0.0

    def variation(self, run: Run) -> Variation:
        """The settings of crossover and mutation, as kernels take them."""
        built = self._variations_for(run)
        if id(self) not in built:
            given, crossover = self.mutation_probability, self.crossover(run.problem)
            skip = mutation_skip(1 / run.problem.variables if given is None else given)
            eta = float(self.mutation_eta)
            built[id(self)] = self, Variation(run._bounds, run._kinds, *crossover, eta, skip)
        return built[id(self)][1]

    @once_per_run
    def _variations_for(self, run: Run) -> dict[int, tuple["Mutating", Variation]]:
        """A search may vary with several objects. Each is held here, so that its id stays taken."""
        return {}


def revision_of(algorithm: Algorithm, problem: Problem) -> int:
    """The revision that keys the stored runs of an algorithm, as it is set up, on a problem."""
    return algorithm.revision + algorithm._corrections(problem)
