"""Which run a worker gets next."""

from collections import deque
from collections.abc import Collection, Iterator
from typing import NamedTuple

from gridbench.running.tasks import AnyOutcome, Job

_ATTEMPTS_ALONE = 2
_MOST_DEFERRED = 500


class Attempt(NamedTuple):
    task: Job
    deaths: int = 0
    may_defer: bool = False


class TaskQueue:
    def __init__(self, tasks: Iterator[Job]) -> None:
        self._fresh = tasks
        self._retry_alone = deque[Attempt]()
        """They were under way when a worker died, and are tried alone to find the culprit."""
        self.deferred = deque[Job]()
        """Another worker held a kernel or a file that they need."""

    def take(self, running: Collection[Attempt], most: int) -> Attempt | None:
        if self._retry_alone or any(attempt.deaths for attempt in running):
            return None if running else self._retry_alone.popleft()
        if len(running) >= most:
            return None
        if task := next(self._fresh, None):
            # A user's evaluations may be too dear to repeat.
            cheap = task.problem.source is None
            return Attempt(task, may_defer=cheap and len(self.deferred) < _MOST_DEFERRED)
        return Attempt(self.deferred.popleft()) if self.deferred else None

    def lost(self, attempt: Attempt, alone: int = _ATTEMPTS_ALONE) -> AnyOutcome | None:
        """Its worker died. It fails once that has happened `alone` times with no other run."""
        task, deaths, _ = attempt
        if deaths < alone:
            self._retry_alone.appendleft(Attempt(task, deaths + 1))
            return None
        cause = f"its worker died {deaths + 1} times (a crash, an exit, or lack of memory)"
        return task.failed(cause)
