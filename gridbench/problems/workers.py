"""Evaluating the solutions of a generation on several processes.

The workers are plain subprocesses, and not those of `multiprocessing` or joblib. So a script needs
no `__main__` guard, Dask's workers may start them, and one that dies takes no other with it.
"""

import pickle
import subprocess
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, suppress
from queue import Empty, SimpleQueue
from types import ModuleType
from typing import Any, NamedTuple

from gridbench.arrays import Floats
from gridbench.errors import GridbenchError, InputError
from gridbench.problems.base import Problem
from gridbench.problems.calls import DISCARD_ADVICE, Caller, Cause, is_library
from gridbench.problems.pickling import pickled
from gridbench.problems.programs import end_programs_of
from gridbench.problems.worker import loading, send

Loader = Callable[[], AbstractContextManager[Problem]]
"""Gives the problem in another process, and its surroundings for as long as the context lasts."""

_PROGRAM = (
    "import sys; sys.path[:] = sys.argv[1:]; import gridbench.problems.worker as w; w.serve()"
)
_PATIENCE_SECONDS = 5
_SIGNAL_SECONDS = 0.25


class Job(NamedTuple):
    row: int
    x: Floats
    seed: tuple[int, int]
    """The seed of the global generators for this evaluation."""


class Done(NamedTuple):
    job: Job
    outputs: Floats
    cause: Cause | None
    seconds: float
    drew: bool
    """Whether the function drew from the global generators."""


def _packed(caller: Caller) -> bytes:
    """Pickle a function, with the user's modules as they are now, which their files may not show.

    If one of them cannot be pickled, the workers import them all instead.
    """
    modules = [module for module in list(sys.modules.values()) if type(module) is ModuleType]
    files = {module: str(vars(module).get("__file__")) for module in modules}
    own = [
        module for module, file in files.items() if file.endswith(".py") and not is_library(file)
    ]
    with suppress(Exception):
        return pickled(caller, own)
    try:
        return pickled(caller, [])
    except Exception as error:
        raise InputError(
            f"{caller.name} cannot be sent to workers: {error}. Create that object inside the "
            "function, or leave out `workers`"
        ) from None


class _Worker:
    def __init__(self, packed: bytes, messages: SimpleQueue[Any]) -> None:
        self.is_ready = False
        self.job: Job | None = None
        # Ctrl-C must not reach it: a program that died of that would pass for a failed evaluation.
        self.process = subprocess.Popen(
            [sys.executable, "-c", _PROGRAM, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=None if sys.__stderr__ else subprocess.DEVNULL,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        threading.Thread(target=self._listen, args=(packed, messages), daemon=True).start()

    def _listen(self, packed: bytes, messages: SimpleQueue[Any]) -> None:
        assert self.process.stdout
        self.send((sys.argv, packed))
        with self.process.stdout as replies, suppress(Exception):
            while True:
                messages.put((self, *pickle.load(replies)))
        messages.put((self, "ended", None))

    def send(self, request: Any) -> None:
        assert self.process.stdin
        with suppress(OSError, ValueError):  # It has died, which `_listen` reports.
            send(self.process.stdin, request)

    def kill(self, patience: float) -> None:
        """Wait that long for it to exit of its own accord, and then kill it."""
        assert self.process.stdin
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(patience)
        self.process.kill()
        self.process.wait()
        with suppress(OSError):
            self.process.stdin.close()


class WorkerPool:
    """Up to `size` workers. Each starts when there is work for it, and is replaced if it dies."""

    def __init__(self, caller: Caller, size: int, loader: Loader | None) -> None:
        if loading.is_set():  # Each of these workers would do the same, without end.
            raise InputError(
                f"the module of {caller.name} starts a run with workers when it is imported. Put "
                'that call under `if __name__ == "__main__":`'
            )
        self._packed = pickled(loader, []) if loader else _packed(caller)
        self._caller, self._size = caller, size
        self._workers: list[_Worker] = []
        self._messages = SimpleQueue[Any]()
        self._user_of: dict[str, _Worker] = {}

    def evaluate(self, jobs: list[Job]) -> Iterator[Done]:
        """Yield each job as it ends. A worker gets its next only once the caller has that one."""
        waiting, left = deque(jobs), len(jobs)
        while left:
            while len(self._workers) < min(self._size, left):
                self._workers.append(_Worker(self._packed, self._messages))
            for worker in self._workers:
                if waiting and worker.is_ready and worker.job is None:
                    worker.job = waiting.popleft()
                    worker.send((worker.job.x, worker.job.seed))
            if done := self._next_message():
                left -= 1
                yield done

    def _next_message(self) -> Done | None:
        try:  # Windows does not interrupt a wait that has no end.
            worker, kind, content = self._messages.get(timeout=_SIGNAL_SECONDS)
        except Empty:
            # A dead worker's forked children keep its pipe open, and so hide its end.
            end_programs_of([w.process.pid for w in self._workers if w.process.poll() is not None])
            return None
        if kind == "raised":
            raise content
        if kind == "ended":
            return self._replace(worker)
        if kind == "uses":
            self._claim(worker, content)
        elif kind == "ready":
            worker.is_ready = True
        else:
            job, worker.job = worker.job, None
            return Done(job, *content)
        return None

    def _claim(self, worker: _Worker, files: set[str]) -> None:
        for file in files:
            if self._user_of.get(file) in self._workers and self._user_of[file] is not worker:
                raise GridbenchError(
                    f"several workers write {file}, and would spoil each other's evaluations. Give "
                    "each evaluation its own files, as in a tempfile.TemporaryDirectory"
                )
            self._user_of[file] = worker

    def _replace(self, worker: _Worker) -> Done | None:
        """Drop a worker that has died. Its job, if it had one, is a failed evaluation."""
        self._workers.remove(worker)
        worker.kill(_PATIENCE_SECONDS)
        end_programs_of([worker.process.pid])
        name, code = self._caller.name, worker.process.returncode
        how = f"killed by signal {-code}" if code < 0 else f"exit status {code}"
        if not worker.is_ready:
            raise GridbenchError(f"a worker died while it loaded {name} ({how})")
        if worker.job is None:
            return None
        if not self._caller.discards:
            x = worker.job.x[0].tolist()
            raise GridbenchError(f"a worker died ({how}) in {name} at x = {x}. {DISCARD_ADVICE}")
        time.sleep(_SIGNAL_SECONDS)  # If all processes are being killed, this is no failure.
        cause = Cause("a worker's death", how, self._caller.place)
        return Done(worker.job, self._caller.lost(1), cause, _SIGNAL_SECONDS, False)

    def close(self) -> None:
        """Let the idle workers tidy up and exit, kill the others, and end all their programs."""
        workers, self._workers = self._workers, []
        idle = [worker for worker in workers if worker.is_ready and worker.job is None]
        for worker in workers:
            if worker in idle:
                worker.send(None)
            else:
                worker.kill(0)
        for worker in idle:
            worker.kill(_PATIENCE_SECONDS)
        end_programs_of([worker.process.pid for worker in workers])
