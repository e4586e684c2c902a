"""Which run a worker gets next."""

from collections import deque
from collections.abc import Collection, Iterator
from typing import NamedTuple

from gridbench.running.tasks import Outcome, Task

_ATTEMPTS_ALONE = 2
_MOST_PUT_OFF = 500


class Attempt(NamedTuple):
    task: Task
    deaths: int = 0
    may_put_off: bool = False


class Backlog:
    def __init__(self, tasks: Iterator[Task]) -> None:
        self._fresh = tasks
        self._suspects = deque[Attempt]()
        """They were under way when a worker died, and are tried alone to find the culprit."""
        self.put_off = deque[Task]()
        """Another worker held a kernel or a file that they need."""

    def take(self, running: Collection[Attempt], most: int) -> Attempt | None:
        if self._suspects or any(attempt.deaths for attempt in running):
            return None if running else self._suspects.popleft()
        if len(running) >= most:
            return None
        if task := next(self._fresh, None):
            # A user's evaluations may be too dear to repeat.
            cheap = task.problem.source is None
            return Attempt(task, may_put_off=cheap and len(self.put_off) < _MOST_PUT_OFF)
        return Attempt(self.put_off.popleft()) if self.put_off else None

    def lost(self, attempt: Attempt, alone: int = _ATTEMPTS_ALONE) -> Outcome | None:
        """Its worker died. It fails once that has happened `alone` times with no other run."""
        task, deaths, _ = attempt
        if deaths < alone:
            self._suspects.appendleft(Attempt(task, deaths + 1))
            return None
        cause = f"its worker died {deaths + 1} times (a crash, an exit, or lack of memory)"
        return Outcome(task.setup, task.seed, failure=cause)
