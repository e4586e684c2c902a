"""Making runs on this machine, in joblib's worker processes."""

import gc
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Collection, Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import contextmanager, suppress
from itertools import chain
from typing import Any, NamedTuple

from gridbench.compiled.cache import KernelBusy, compile_listeners, sharing_compilation
from gridbench.files import signals_deferred
from gridbench.running.tasks import Outcome, Task, perform

Batches = Generator[list[Outcome], None, None]
"""Outcomes as they finish. The caller stores each batch in one transaction."""

BATCH_SECONDS = 0.2
_ATTEMPTS_ALONE = 2
_MOST_PUT_OFF = 500
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class _Attempt(NamedTuple):
    task: Task
    deaths: int = 0
    may_put_off: bool = False


class _ColdCache(BaseException):
    """Passes through `perform`, which would take an Exception for a failed run."""


def usable_cores() -> int:
    """Within the limits of a container or a batch job."""
    from joblib import cpu_count

    return int(cpu_count())


def run_here(tasks: Iterator[Task], jobs: int, on_compile: Callable[[], None]) -> Batches:
    """In this process, which saves starting workers. If kernels need compiling, `jobs` share it."""

    def compiling() -> None:
        on_compile()
        if jobs > 1:
            raise _ColdCache

    batch, started = [], time.monotonic()
    compile_listeners.append(compiling)
    try:
        for task in tasks:
            batch.append(perform(task))
            if time.monotonic() - started > BATCH_SECONDS:
                yield batch
                batch, started = [], time.monotonic()
        tasks = iter(())
    except _ColdCache:
        tasks = chain([task], tasks)
    finally:
        compile_listeners.remove(compiling)
    yield batch
    yield from run_in_workers(tasks, jobs, on_compile)


def _start_worker(parent: int, compiling: Any) -> None:
    def exit_with_parent() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to act on.
    if hasattr(signal, "pthread_sigmask"):
        signal.pthread_sigmask(signal.SIG_SETMASK, ())
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # A user's prints stay out of the tables.
    compile_listeners.append(compiling.release)
    gc.freeze()  # joblib collects garbage every second, and need not search the libraries.
    threading.Thread(target=exit_with_parent, daemon=True).start()


@contextmanager
def _workers(jobs: int) -> Iterator[tuple[Any, Any]]:
    """joblib's executor, used directly: its futures tell which runs a dead worker took with it."""
    from joblib.externals.loky import ProcessPoolExecutor
    from joblib.externals.loky.backend import get_context

    compiling = get_context("loky").Semaphore(0)
    environment = {name: os.environ.get(name, one) for name, one in _ONE_THREAD.items()}
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(
        jobs, initializer=_start_worker, initargs=(os.getpid(), compiling), env=environment
    )
    try:
        yield pool, compiling
    finally:
        with signals_deferred():
            # joblib's own `kill_workers` fails in its thread if runs are still queued.
            for worker in set(multiprocessing.active_children()) - others:
                worker.terminate()
            pool.shutdown(wait=True)


class _Backlog:
    """Which run a worker gets next."""

    def __init__(self, tasks: Iterator[Task]) -> None:
        self._fresh = tasks
        self.suspects = deque[_Attempt]()
        """They were under way when a worker died, and are tried alone to find the culprit."""
        self.put_off = deque[Task]()
        """Another worker was compiling a kernel that they need."""

    def take(self, running: Collection[_Attempt], jobs: int) -> _Attempt | None:
        if self.suspects or any(attempt.deaths for attempt in running):
            return None if running else self.suspects.popleft()
        if len(running) >= 3 * jobs:
            return None
        if task := next(self._fresh, None):
            return _Attempt(task, may_put_off=len(self.put_off) < _MOST_PUT_OFF)
        return _Attempt(self.put_off.popleft()) if self.put_off else None


def run_in_workers(tasks: Iterator[Task], jobs: int, on_compile: Callable[[], None]) -> Batches:
    first = next(tasks, None)
    backlog = _Backlog(chain([first] if first else [], tasks))
    while first:
        running: dict[Future[Outcome | None], _Attempt] = {}
        with _workers(jobs) as (pool, compiling):
            batch, started, broken = list[Outcome](), time.monotonic(), False
            while not broken:
                while attempt := backlog.take(running.values(), jobs):
                    running[_submit(pool, attempt)] = attempt
                if not running:
                    yield batch
                    return
                for future in wait(running, BATCH_SECONDS, FIRST_COMPLETED).done:
                    if isinstance(future.exception(), BrokenExecutor):
                        broken = True
                    elif outcome := future.result():
                        batch.append(outcome)
                        del running[future]
                    else:
                        backlog.put_off.append(running.pop(future).task)
                if compiling.acquire(False):
                    on_compile()
                if broken or time.monotonic() - started > BATCH_SECONDS:
                    yield batch
                    batch, started = [], time.monotonic()
        for task, deaths, _ in running.values():
            if deaths < _ATTEMPTS_ALONE:
                backlog.suspects.appendleft(_Attempt(task, deaths + 1))
            else:
                cause = f"its worker died {deaths + 1} times (a crash, an exit, or lack of memory)"
                yield [Outcome(task.setup, task.seed, failure=cause)]


def _perform_or_put_off(task: Task) -> Outcome | None:
    with suppress(KernelBusy), sharing_compilation():
        return perform(task)
    return None


def _submit(pool: Any, attempt: _Attempt) -> Future[Outcome | None]:
    future: Future[Outcome | None] = Future()
    try:
        # Workers start here, and must not die of Ctrl-C before they are set up.
        with signals_deferred():
            future = pool.submit(
                _perform_or_put_off if attempt.may_put_off else perform, attempt.task
            )
    except BrokenExecutor as error:
        future.set_exception(error)
    return future
