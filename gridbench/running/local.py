"""Making runs on this machine: in joblib's worker processes, or in this one."""

import gc
import multiprocessing
import os
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import ExitStack, suppress
from itertools import chain
from pathlib import Path
from typing import Any

from gridbench.compiled.cache import KernelBusy, compile_listeners, sharing_compilation
from gridbench.files import signals_deferred
from gridbench.messages import note_compiling, warn
from gridbench.problems.programs import (
    die_with_programs,
    end_programs_of,
    lead_own_programs,
    starting_deaf_to_ctrl_c,
)
from gridbench.running.dispatch import BATCH_SECONDS, Batches
from gridbench.running.task_queue import Attempt, TaskQueue
from gridbench.running.tasks import AnyOutcome, Job, perform
from gridbench.usercode.watching import SharedFile

# Fewer evaluations than this are done sooner than workers can start.
_WORTH_WORKERS = 1_000_000
_THREAD_LIMITS = (
    *(f"{name}_NUM_THREADS" for name in ("OMP", "OPENBLAS", "MKL", "BLIS", "NUMBA", "NUMEXPR")),
    "VECLIB_MAXIMUM_THREADS",
)


class _ColdCache(BaseException):
    """A kernel must be compiled, which workers would do sooner.

    It is a BaseException, so that `perform` does not record it as a failed run.
    """


def usable_cores() -> int:
    """Count the cores that may be used, within the limits of a container or a batch job."""
    from joblib import cpu_count

    return int(cpu_count())


class InProcess:
    """Makes runs in this process. With `debug`, the first failure is raised."""

    parallel = False

    def __init__(self, debug: bool = False) -> None:
        self._debug = debug

    def run(self, tasks: Iterator[Job], evaluations: int) -> Batches:
        for task in tasks:
            yield [perform(task, debug=self._debug)]


def _print_to_stderr() -> None:
    """Keep what a user's code and its programs print out of the tables on stdout."""
    if sys.stdout is None or sys.stderr is None:  # As under pythonw.exe.
        sys.stderr = Path(os.devnull).open("w", encoding="utf-8")  # noqa: SIM115 (it stays open)
    else:
        os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    sys.stdout = sys.stderr  # On Windows, a console's stream cannot write to a file.


def _start_worker(lifeline: Any, compiling: Any) -> None:
    def exit_with_parent() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv_bytes()  # The parent never writes, and its end closes when it dies.
        die_with_programs()

    lead_own_programs()
    _print_to_stderr()
    multiprocessing.set_start_method(None, force=True)  # A user's pool starts as in a script.
    compile_listeners.append(compiling.release)
    gc.freeze()  # joblib collects garbage every second, and need not search the libraries.
    threading.Thread(target=exit_with_parent, daemon=True).start()


class _Pool:
    """The worker processes.

    joblib's executor is used directly, since its futures tell which runs a dead worker had.
    """

    def __init__(self, jobs: int, stack: ExitStack) -> None:
        from joblib.externals.loky import ProcessPoolExecutor
        from joblib.externals.loky.backend import get_context

        folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="gridbench-"))
        self._claims = Path(folder) if jobs > 1 else None
        self.compiling = get_context("loky").Semaphore(0)
        lifeline, _ = map(stack.enter_context, multiprocessing.Pipe(duplex=False))
        self._others = set(multiprocessing.active_children())
        self._workers: set[Any] = set()
        self._executor = ProcessPoolExecutor(
            jobs,
            initializer=_start_worker,
            initargs=(lifeline, self.compiling),
            env={name: os.environ.get(name, "1") for name in _THREAD_LIMITS},
        )
        stack.callback(self._stop)

    def _note_workers(self) -> None:
        """Remember the workers, since one that crashes may leave programs behind."""
        seen = self._workers | (set(multiprocessing.active_children()) - self._others)
        self._workers = {worker for worker in seen if worker.exitcode != 0}

    def _stop(self) -> None:
        with signals_deferred():
            self._note_workers()
            # joblib's own `kill_workers` fails in its thread if runs are still queued.
            for worker in self._workers:
                worker.terminate()
            self._executor.shutdown(wait=True)
            end_programs_of([worker.pid for worker in self._workers])

    def submit(self, attempt: Attempt) -> Future[AnyOutcome | None]:
        future: Future[AnyOutcome | None] = Future()
        function = _perform_or_defer if attempt.may_defer else perform
        try:
            # Workers start here, and must not die of Ctrl-C before they are set up.
            with signals_deferred(), starting_deaf_to_ctrl_c():
                future = self._executor.submit(function, attempt.task, self._claims)
                self._note_workers()
        except BrokenExecutor as error:
            future.set_exception(error)
        return future


def _perform_or_defer(task: Job, claims: Path | None) -> AnyOutcome | None:
    """Do the task, or return None if another worker is compiling a kernel that it needs."""
    with suppress(KernelBusy), sharing_compilation():
        return perform(task, claims)
    return None


class Workers:
    """Makes runs in worker processes, which start when first needed and last until `close`."""

    def __init__(self, jobs: int, built_in: bool, jobs_given: bool) -> None:
        self._jobs, self._built_in, self._jobs_given = jobs, built_in, jobs_given
        self._stack = ExitStack()
        self._pool: _Pool | None = None

    @property
    def parallel(self) -> bool:
        return self._jobs > 1

    def close(self) -> None:
        self._pool = None
        self._stack.close()

    def run(self, tasks: Iterator[Job], evaluations: int) -> Batches:
        quick = evaluations < _WORTH_WORKERS and not self._jobs_given
        # A user's code gets a worker even with one job, so that a crash costs only its own run.
        if self._built_in and (quick or not self.parallel):
            tasks = yield from self._until_compiling(tasks)
        queue = TaskQueue(tasks)
        while not (yield from self._run_until_pool_breaks(queue)):
            self.close()

    def _until_compiling(self, tasks: Iterator[Job]) -> Any:
        """Do the tasks in this process. Return the rest if workers could share the compiling."""

        def compiling() -> None:
            if self.parallel:
                raise _ColdCache

        batch, started = [], time.monotonic()
        compile_listeners.append(compiling)
        try:
            for task in tasks:
                batch.append(perform(task))
                if time.monotonic() - started > BATCH_SECONDS:
                    yield batch
                    batch, started = [], time.monotonic()
        except _ColdCache:
            tasks = chain([task], tasks)
        finally:
            compile_listeners.remove(compiling)
        yield batch
        return tasks

    def _run_until_pool_breaks(self, queue: TaskQueue) -> Any:
        """Hand out tasks, and return whether all are done.

        If not, a worker died or two clashed over a file, and the rest need a new pool.
        """
        running: dict[Future[AnyOutcome | None], Attempt] = {}
        batch, started, trouble = list[AnyOutcome](), time.monotonic(), list[BaseException]()
        while not trouble:
            while attempt := queue.take(running.values(), 3 * self._jobs):
                self._pool = self._pool or _Pool(self._jobs, self._stack)
                running[self._pool.submit(attempt)] = attempt
            if not (running and self._pool):
                yield batch
                return True
            done = wait(running, BATCH_SECONDS, FIRST_COMPLETED).done
            errors = (future.exception() for future in done)
            trouble = [error for error in errors if isinstance(error, BrokenExecutor | SharedFile)]
            clash = next((error for error in trouble if isinstance(error, SharedFile)), None)
            for future in done:
                if clash or future.exception() in trouble:
                    continue
                task = running.pop(future).task
                if outcome := future.result():
                    batch.append(outcome)
                else:
                    queue.deferred.append(task)
            if self._pool.compiling.acquire(False):
                note_compiling()
            if trouble or time.monotonic() - started > BATCH_SECONDS:
                yield batch
                batch, started = [], time.monotonic()
        if clash:
            self._jobs = 1
            queue.deferred += (attempt.task for attempt in running.values())
            warn(
                f"several runs write {clash}, so they now take turns on one worker. To use all "
                "workers, give each evaluation its own files, as in a tempfile.TemporaryDirectory"
            )
        else:
            yield [failed for lost in running.values() if (failed := queue.lost(lost))]
        return False
