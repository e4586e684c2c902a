"""The evaluation of a user's function that can log, replay and map, and the options that set it up.

It lies below the algorithms, which cannot tell it from a plain one.
"""

import math
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from numbers import Real
from pathlib import Path
from time import perf_counter

from gridbench.arrays import Floats
from gridbench.errors import FieldError
from gridbench.messages import note
from gridbench.parameters import read_number
from gridbench.problems.base import Problem
from gridbench.problems.callback import FormulaWithHistory
from gridbench.problems.calls import Cause
from gridbench.problems.evaluation import Evaluation
from gridbench.problems.function import PythonEvaluation, PythonProblem
from gridbench.problems.global_random import (
    StateReader,
    noise_of,
    set_global_state,
    state_after,
    state_change,
)
from gridbench.problems.history import HistoryWriter
from gridbench.problems.journal import QUICK_SECONDS, Call, JournalWriter, Reads, Replay
from gridbench.problems.workers import Job, Loader, WorkerPool

MAX_WORKERS = 1024
_UNITS = {"": 1, "s": 1, "m": 60, "min": 60, "h": 3600, "d": 86_400}
_FIRST_REPORT_SECONDS, _REPORT_SECONDS = 2.0, 0.2
_LONG_RUN_SECONDS = 60
"""A run that has lasted this long does not wait for its end to say that its workers are idle."""
_NO_GAIN = "makes one child at a time, and so gains nothing from workers"


@dataclass(frozen=True)
class EvaluationOptions:
    """How a run evaluates. A compiled problem heeds only `history` and `time_limit`."""

    history: bool = False
    workers: int | None = None
    """How many processes evaluate. With None, the run's own process does."""
    time_limit: float | None = None
    """The most seconds that the run may take."""
    journal: Path | None = None
    """The journal's file. Its folder is made if need be, but not the folders above that."""
    reads: Callable[[], Reads] | None = None
    """Lists the files that the function has read so far, for the journal to record."""
    progress: Callable[[int], None] | None = None
    """Is told the evaluations so far, a few times a second, once the run has lasted a while."""
    loader: Loader | None = None
    """How a worker gets the problem. By default its function is pickled."""


def read_time_limit(value: object) -> float:
    """The seconds that a time limit stands for.

    >>> [read_time_limit(limit) for limit in (1.5, "90s", "30m", "2 h")]
    [1.5, 90.0, 1800.0, 7200.0]
    """
    seconds = float(value) if isinstance(value, Real) and not isinstance(value, bool) else 0.0
    if isinstance(value, str) and (parts := re.fullmatch(r"(.*?)([a-z]*)", value.strip().lower())):
        seconds = float(read_number(parts[1]) or 0) * _UNITS.get(parts[2], 0)
    if not 0 < seconds < math.inf:
        message = f"time_limit must be a positive time, such as 90s, 30m or 2h; not {value!r}"
        raise FieldError(message, "time_limit")
    return seconds


class SlowEvaluation(PythonEvaluation):
    """Takes what it can from the journal, evaluates the rest, and adds that to the journal.

    In the run's own process, a function that draws from the global generators goes on along one
    stream, so the journal keeps what each call did to that. On workers, the generators are seeded
    for each evaluation by its number, so it does not matter which worker makes it.
    """

    def __init__(
        self,
        problem: PythonProblem,
        history: HistoryWriter | None,
        options: EvaluationOptions,
        seed: int,
    ) -> None:
        super().__init__(problem, history)
        self._seed, self._progress, self._made = seed, options.progress, 0
        self._next_report = perf_counter() + _FIRST_REPORT_SECONDS
        self._tell_early_at = perf_counter() + _LONG_RUN_SECONDS
        self.replayed_seconds = 0.0
        """How long the evaluations that came from the journal took when they were made."""
        self._single_solutions = self._batches = 0
        """How often the algorithm asked the workers for one solution, and how often for more."""
        self._workers = options.workers or 0
        self._pool = self._replay = self._journal = None
        if options.workers:
            self._pool = WorkerPool(self._caller, options.workers, options.loader)
        if options.journal:
            width = problem.objectives + problem.constraints
            self._replay = Replay(options.journal, width, self._caller.discards) or None
            self._journal = JournalWriter(options.journal, options.reads)
        self._keeping = self._journal is not None
        """Whether the last call was worth keeping, and so the next is likely to be."""
        self._states, self._state = StateReader(), b""
        """The state of the global generators before the next call."""

    def close(self, finished: bool) -> None:
        try:
            if self._pool:
                self._pool.close()
        finally:
            if self._journal:
                self._journal.close(self._made, finished)

    @property
    def _leaves_workers_idle(self) -> bool:
        return self._workers > 1 and self._single_solutions > self._batches

    def remarks(self, algorithm: str) -> Iterator[str]:
        """What made the run slower, or less safe, than its user may expect."""
        name = self._problem.name
        if self._leaves_workers_idle:
            yield f"{algorithm} {_NO_GAIN}"
        if self.split_batches:
            yield (
                f"{name} raised an exception, and from then on was called on one solution at a "
                "time, which is slower. To keep whole batches, catch the exception and return NaN "
                "in the rows that failed"
            )
        if self._journal and self._journal.obstacle:
            yield (
                f"the journal of {name} could not be written ({self._journal.obstacle}), so a run "
                "that is stopped cannot resume where it was"
            )

    def _report(self, now: float) -> None:
        if now > self._next_report:
            self._next_report = now + _REPORT_SECONDS
            if self._progress:
                self._progress(self._made)

    def _replayed(self, x: Floats, noise: str = "") -> Call | None:
        call = self._replay.take(x, noise) if self._replay else None
        if call and self._journal:
            self._journal.skip(len(x))
            self._made += len(x)
            self.replayed_seconds += call.seconds
        return call

    def _replay_or_call(self, x: Floats) -> tuple[Floats, Cause | None]:
        self._state = self._states.read()
        if call := self._replayed(x, noise_of(self._state)):
            if call.change:
                self._state = state_after(self._state, call.change)
                set_global_state(self._state)
            return call.outputs, call.cause
        outputs, missing, cause = self._caller.lost(len(x)), [], None
        for row in range(len(x)):
            if call := self._replayed(x[row : row + 1]):
                outputs[row] = call.outputs
            else:
                missing.append(row)
        if missing:
            outputs[missing], cause = self._call(x[missing], may_replay=False)
        return outputs, cause

    def _call(self, x: Floats, may_replay: bool = True) -> tuple[Floats, Cause | None]:
        if self._replay and may_replay:
            return self._replay_or_call(x)
        began = perf_counter()
        outputs, cause = self._caller.call(x)
        now = perf_counter()
        self._made += len(x)
        if self._keeping or now - began > QUICK_SECONDS or now > self._next_report:
            self._log(Call(x, outputs, cause, now - began))
            self._report(now)
        return outputs, cause

    def _log(self, call: Call) -> None:
        """Add a call to the journal, with what it drew, if it is worth keeping."""
        if not (self._journal and len(call.x)):
            return
        self._keeping = self._journal.wants(len(call.x), call.seconds, self._made)
        if self._keeping:
            # After quick calls `_state` is old. If they drew, this call is never served.
            before, self._state = self._state, self._states.read()
            if self._state != before:
                change = state_change(before, self._state)
                call = call._replace(noise=noise_of(before), change=change)
            self._journal.add(call)

    def _evaluate(self, x: Floats) -> tuple[Floats, list[Cause | None]]:
        if self._pool:
            return self._on_workers(x, self._pool)
        if self._keeping:  # The algorithm may have drawn since the last batch.
            self._state = self._states.read()
        return super()._evaluate(x)

    def _on_workers(self, x: Floats, pool: WorkerPool) -> tuple[Floats, list[Cause | None]]:
        if len(x) == 1:
            self._single_solutions += 1
        else:
            self._batches += 1
        if self._leaves_workers_idle and perf_counter() > self._tell_early_at:
            note(f"The algorithm on {self._problem.name} {_NO_GAIN}.")
            self._tell_early_at = math.inf
        outputs, causes = self._caller.lost(len(x)), list[Cause | None]([None] * len(x))
        jobs, first = [], self._made
        for row in range(len(x)):
            job = Job(row, x[row : row + 1], (self._seed, first + row))
            if call := self._replayed(job.x, str(job.seed)):
                outputs[row], causes[row] = call.outputs, call.cause
            else:
                jobs.append(job)
        last = perf_counter()
        for done in pool.evaluate(jobs):
            job, now = done.job, perf_counter()
            outputs[job.row], causes[job.row] = done.outputs, done.cause
            self._made += 1
            if self._journal and self._journal.wants(1, done.seconds, self._made):
                noise = str(job.seed) if done.drew else ""
                self._journal.add(Call(job.x, done.outputs, done.cause, now - last, noise))
            self._report(now)
            last = now
        return outputs, causes


@contextmanager
def evaluating(
    problem: Problem, options: EvaluationOptions, seed: int, history: HistoryWriter | None
) -> Iterator[Evaluation]:
    """The evaluation for one run. Its workers and its journal close with the block."""
    if not isinstance(problem, PythonProblem):
        yield FormulaWithHistory(problem, history) if history else problem.evaluation()
        return
    evaluation, finished = SlowEvaluation(problem, history, options, seed), False
    try:
        yield evaluation
        finished = True
    finally:
        evaluation.close(finished)
