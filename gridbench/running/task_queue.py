"""Which run a worker gets next."""

from collections import deque
from collections.abc import Collection, Iterator
from typing import NamedTuple

from gridbench.running.tasks import AnyOutcome, Job

_ATTEMPTS_ALONE = 2
_MOST_DEFERRED = 500


class Attempt(NamedTuple):
    """A task as it is handed to a worker."""

    task: Job
    deaths: int = 0
    """How often a worker has died with this task under way."""
    may_defer: bool = False
    """Whether the worker may give it back, in place of waiting for another's compiling."""


class TaskQueue:
    """The tasks that wait for a worker: new ones, deferred ones, and those to try again."""

    def __init__(self, tasks: Iterator[Job]) -> None:
        self._fresh = tasks
        self._retry_alone = deque[Attempt]()
        """Tasks that were under way when a worker died. Each is tried alone, to find the cause."""
        self.deferred = deque[Job]()
        """Tasks that were given back, since another worker held a kernel or a file of theirs."""

    def take(self, running: Collection[Attempt], most: int) -> Attempt | None:
        """Return the next task, or None if none may start now. `most` may run at once."""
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
        """Queue a task whose worker died, or fail it after `alone` tries on its own."""
        task, deaths, _ = attempt
        if deaths < alone:
            self._retry_alone.appendleft(Attempt(task, deaths + 1))
            return None
        cause = f"its worker died {deaths + 1} times (a crash, an exit, or lack of memory)"
        return task.failed(cause)
