"""Making runs on this machine, in joblib's worker processes."""

import os
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import contextmanager
from itertools import chain
from typing import Any

from gridbench.compiled.cache import compile_listeners
from gridbench.experiment.tasks import Outcome, Task, perform
from gridbench.files import signals_deferred

Batches = Generator[list[Outcome], None, None]
"""Outcomes as they finish. The caller stores each batch in one transaction."""

BATCH_SECONDS = 0.2
_ATTEMPTS_ALONE = 2
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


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
    threading.Thread(target=exit_with_parent, daemon=True).start()


@contextmanager
def _workers(jobs: int) -> Iterator[tuple[Any, Any]]:
    """joblib's executor, used directly: its futures tell which runs a dead worker took with it."""
    from joblib.externals.loky import ProcessPoolExecutor
    from joblib.externals.loky.backend import get_context

    compiling = get_context("loky").Semaphore(0)
    environment = {name: os.environ.get(name, one) for name, one in _ONE_THREAD.items()}
    pool = ProcessPoolExecutor(
        jobs, initializer=_start_worker, initargs=(os.getpid(), compiling), env=environment
    )
    try:
        yield pool, compiling
    finally:
        with signals_deferred():
            pool.shutdown(wait=True, kill_workers=True)


def run_in_workers(tasks: Iterator[Task], jobs: int, on_compile: Callable[[], None]) -> Batches:
    """When a worker dies, the runs that were under way are tried alone to find the culprit."""
    first = next(tasks, None)
    waiting = chain([first] if first else [], tasks)
    suspects = deque[tuple[Task, int]]()
    while first:
        running: dict[Future[Outcome], tuple[Task, int]] = {}
        with _workers(jobs) as (pool, compiling):
            batch, started, broken = list[Outcome](), time.monotonic(), False
            while not broken:
                alone = bool(suspects) or any(deaths for _, deaths in running.values())
                while len(running) < (1 if alone else 3 * jobs) and not broken:
                    task, deaths = suspects.popleft() if alone else (next(waiting, None), 0)
                    if task is None:
                        break
                    running[_submit(pool, task)] = task, deaths
                if not running:
                    yield batch
                    return
                for future in wait(running, BATCH_SECONDS, FIRST_COMPLETED).done:
                    if isinstance(future.exception(), BrokenExecutor):
                        broken = True
                    else:
                        batch.append(future.result())
                        del running[future]
                if compiling.acquire(False):
                    on_compile()
                if broken or time.monotonic() - started > BATCH_SECONDS:
                    yield batch
                    batch, started = [], time.monotonic()
        for task, deaths in running.values():
            if deaths < _ATTEMPTS_ALONE:
                suspects.appendleft((task, deaths + 1))
            else:
                cause = (
                    f"its worker died {deaths + 1} times (a crash, an exit, or too little memory)"
                )
                yield [Outcome(task.cell, task.seed, failure=cause)]


def _submit(pool: Any, task: Task) -> Future[Outcome]:
    future: Future[Outcome] = Future()
    try:
        with (
            signals_deferred()
        ):  # Workers start here, and must not die of Ctrl-C before they are set up.
            future = pool.submit(perform, task)
    except BrokenExecutor as error:
        future.set_exception(error)
    return future
