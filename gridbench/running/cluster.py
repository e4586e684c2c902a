"""Making runs on a Dask cluster. Users' files travel with each task, so no disk is shared.

Dask is driven directly. Through joblib, a task that keeps killing its worker hangs for ever, and
a cluster with one thread is silently bypassed.
"""

import hashlib
import logging
import pickle
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any

from gridbench.errors import GridbenchError
from gridbench.running.dispatch import BATCH_SECONDS, Batches
from gridbench.running.task_queue import Attempt, TaskQueue
from gridbench.running.tasks import AnyOutcome, Job
from gridbench.storage.manifest import library_versions

_CONNECT_SECONDS = 10


@cache
def installation() -> dict[str, str]:
    """List the versions that must agree on all machines, if their results are to agree."""
    package = Path(__file__).parent.parent
    code = b"".join(
        path.read_bytes().replace(b"\r\n", b"\n") for path in sorted(package.rglob("*.py"))
    )
    return library_versions() | {"gridbench's code": hashlib.sha256(code).hexdigest()[:8]}


def _remote_function() -> Callable[[bytes, dict[str, str]], bytes | str]:
    """Make the function that a worker runs. It returns a pickled outcome, or says what it lacks.

    A nested function is sent by value, so the scheduler needs no gridbench.
    """

    def gridbench_run(task: bytes, expected: dict[str, str]) -> bytes | str:
        try:
            from gridbench.running.cluster import installation
            from gridbench.running.tasks import perform
        except ImportError as error:
            return f"a worker cannot import gridbench ({error})"
        for name, found in installation().items():
            if found != expected.get(name):
                ours = expected.get(name)
                return f"version mismatch: a worker has {name} {found}, and this machine {ours}"
        return pickle.dumps(perform(pickle.loads(task)))

    return gridbench_run


@contextmanager
def connect(address: str) -> Iterator[Any]:
    try:
        from distributed import Client
    except ImportError:
        raise GridbenchError(
            '--scheduler needs Dask. Install the extra: pip install ".[cluster]"'
        ) from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They are about versions, which each task checks.
            client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except Exception as error:
        raise GridbenchError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    try:
        yield client
    finally:
        client.close(timeout=_CONNECT_SECONDS)


class Cluster:
    """Makes runs on the workers of a Dask scheduler."""

    parallel = True

    def __init__(self, client: Any, patience: float) -> None:
        """`patience` is the seconds to wait while the cluster has no worker."""
        self._client, self._patience = client, patience

    def run(self, tasks: Iterator[Job], evaluations: int) -> Batches:
        from distributed import KilledWorker

        client, function, finished = self._client, _remote_function(), SimpleQueue[Any]()
        queue, staffed = TaskQueue(tasks), time.monotonic()
        running: dict[Any, Attempt] = {}
        while True:
            with _contact(client):
                threads = sum(client.nthreads().values())
                while attempt := queue.take(running.values(), 16 * max(threads, 1)):
                    task = pickle.dumps(attempt.task)
                    future = client.submit(function, task, installation(), pure=False)
                    future.add_done_callback(finished.put)
                    running[future] = attempt
            if not running:
                return
            staffed = time.monotonic() if threads else staffed
            if time.monotonic() - staffed > self._patience:
                raise GridbenchError(
                    f"the cluster has had no workers for {self._patience:g} seconds. Start some "
                    "with `dask worker ADDRESS`, or give a batch queue more time with --wait"
                )
            batch: list[AnyOutcome] = []
            for future in _drain(finished):
                attempt = running.pop(future)
                with _contact(client):
                    try:
                        answer = future.result()
                    except KilledWorker:  # Dask blames every run that waited on that worker.
                        if queue.lost(attempt, alone=1):
                            batch.append(attempt.task.failed("it kept killing its worker"))
                        continue
                if isinstance(answer, str):
                    yield batch
                    raise GridbenchError(f"{answer}. Install the same versions on every worker")
                batch.append(pickle.loads(answer))
            yield batch


def _drain(finished: SimpleQueue[Any]) -> Iterator[Any]:
    """Yield the futures that finish within the time of one batch."""
    deadline = time.monotonic() + BATCH_SECONDS
    while (left := deadline - time.monotonic()) > 0:
        try:
            yield finished.get(timeout=left)
        except Empty:
            return


@contextmanager
def _contact(client: Any) -> Iterator[None]:
    """Turn a broken connection in the block into an error for the user."""
    from concurrent.futures import CancelledError

    try:
        if client.status != "running":
            raise OSError("the connection closed")
        yield
    except (OSError, CancelledError, RuntimeError) as error:
        advice = "Finished runs are stored; repeat the command to resume"
        raise GridbenchError(f"lost the Dask scheduler ({error}). {advice}") from None
