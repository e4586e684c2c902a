"""The program of a process that evaluates solutions for a run. `workers.py` starts it.

It reads pickled requests from its standard input, and writes pickled replies to its standard
output. It ends, with the programs that it started, as soon as its input closes.
"""

import os
import pickle
import sys
import threading
import time
from contextlib import ExitStack, suppress
from queue import SimpleQueue
from typing import IO, Any

from gridbench.arrays import Floats
from gridbench.errors import GridbenchError
from gridbench.problems.calls import Caller, cause_of
from gridbench.problems.global_random import StateReader, seed_global_generators
from gridbench.problems.programs import die_with_programs, lead_own_programs

_STARTS_PROGRAM = {"subprocess.Popen", "os.system", "os.posix_spawn", "os.spawn"}

loading = threading.Event()
"""Set while this process is a worker that loads its problem."""


def send(pipe: IO[bytes], message: Any) -> None:
    pipe.write(pickle.dumps(message))
    pipe.flush()


class _ScratchFiles:
    """Reports each file that an evaluation overwrites, and then reads or leaves to a program."""

    def __init__(self, replies: IO[bytes]) -> None:
        self._replies, self._process = replies, os.getpid()
        self.overwritten: set[str] = set()
        sys.addaudithook(self._hear)

    def _hear(self, event: str, arguments: tuple[Any, ...]) -> None:
        used: set[str] = set()
        if event == "open" and isinstance(arguments[0], str | bytes | os.PathLike):
            path = os.path.abspath(os.fsdecode(arguments[0]))  # noqa: PTH100 (no link is followed)
            if arguments[2] & os.O_TRUNC:
                self.overwritten.add(path)
            elif not arguments[2] & os.O_WRONLY:
                used = self.overwritten & {path}
        elif event in _STARTS_PROGRAM:
            used = set(filter(os.path.isfile, self.overwritten))
        if used and os.getpid() == self._process:
            self.overwritten -= used
            send(self._replies, ("uses", used))


def _portable(error: BaseException) -> BaseException:
    """The exception as the run's process can raise it. Its traceback cannot be sent."""
    cause = cause_of(error)
    if not isinstance(error, GridbenchError):
        error.__notes__ = [f"In a worker, at {cause.place}", *getattr(error, "__notes__", ())]
    with suppress(Exception):
        if str(pickle.loads(pickle.dumps(error))) == str(error):
            return error
    plain = GridbenchError(f"{cause.kind}: {error}")
    plain.__notes__ = getattr(error, "__notes__", [])
    return plain


def _evaluate(caller: Caller, x: Floats, seed: tuple[int, int]) -> tuple[Any, ...]:
    seed_global_generators(seed)
    states = StateReader()
    before, began = states.read(), time.perf_counter()
    outputs, cause = caller.call(x)
    return outputs, cause, time.perf_counter() - began, states.read() != before


def _listen(requests: IO[bytes], inbox: SimpleQueue[Any]) -> None:
    try:
        while True:
            inbox.put(pickle.load(requests))
    finally:
        die_with_programs()


def serve() -> None:
    """Load the problem, and evaluate solutions until the request is None."""
    lead_own_programs()
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)  # What the user's code prints must not reach the replies.
    sys.stdout = sys.stderr
    inbox = SimpleQueue[Any]()
    threading.Thread(target=_listen, args=(requests, inbox), daemon=True).start()
    try:
        with ExitStack() as stack:
            sys.argv[:], packed = inbox.get()
            loading.set()
            caller = pickle.loads(packed)
            if not isinstance(caller, Caller):
                caller = stack.enter_context(caller()).caller()
            loading.clear()
            scratch = _ScratchFiles(replies)
            send(replies, ("ready", None))
            while request := inbox.get():
                scratch.overwritten.clear()
                send(replies, ("done", _evaluate(caller, *request)))
    except SystemExit:
        raise
    except BaseException as error:
        send(replies, ("raised", _portable(error)))
