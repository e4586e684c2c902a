"""A run that ends at a time limit, if that comes before the end of its budget."""

from collections.abc import Iterator
from contextlib import contextmanager
from time import perf_counter

from numba.core import event

from gridbench.arrays import Floats
from gridbench.operators.population import Population
from gridbench.problems.slow import SlowEvaluation
from gridbench.search.run import Run

TIME_CAVEAT = "a time limit was set; such runs can be of unequal length, and do not repeat"


class TimedRun(Run):
    """When the time is up, the budget shrinks to what is spent, and the search ends as it would.

    Compiling is not counted. An evaluation that is replayed from a journal counts for the time
    that it first took, so a run that resumes gets no more time in all than one that was not broken.
    """

    has_result = False
    """Whether the search has yielded. Until then it is not stopped."""
    filled_memory = False

    @contextmanager
    def limited(self, seconds: float, most_evaluations: float) -> Iterator[None]:
        """Start the clock. `most_evaluations` are as many as there is memory for."""
        self._deadline, self._most = perf_counter() + seconds, most_evaluations
        self._compiling = event.TimingListener()
        with event.install_listener("numba:compiler_lock", self._compiling):
            yield

    def evaluate(self, x: Floats) -> Population:
        population = super().evaluate(x)
        self._end_if_due()
        return population

    def _spend(self, evaluations: int) -> None:
        super()._spend(evaluations)
        self._end_if_due()

    def _end_if_due(self) -> None:
        if not (self.has_result and self.remaining):
            return
        now = perf_counter()
        if self._compiling.done:
            now -= self._compiling.duration
        if isinstance(self._evaluation, SlowEvaluation):
            now += self._evaluation.replayed_seconds
        self.filled_memory = self.evaluations >= self._most
        if now >= self._deadline or self.filled_memory:
            self.budget = self.evaluations
