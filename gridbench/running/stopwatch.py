"""Timing a run, without the compiling and loading of kernels that only a first run pays for."""

import os
import sys
import threading
import time
from typing import Any, Self

from numba.core import event

_COMPILING = "numba:compiler_lock"


def _cpu_seconds() -> float:
    """Read the CPU time of this run so far, with that of the programs that it waited for.

    Windows counts CPU time in steps of 16 ms, and not for other programs, so there the time by the
    clock stands in for it.
    """
    if sys.platform == "win32":
        return time.perf_counter()
    # Dask runs a task in one of many threads.
    alone = threading.current_thread() is threading.main_thread()
    times = os.times()
    own = time.process_time() if alone else time.thread_time()
    return own + times.children_user + times.children_system


class Stopwatch(event.Listener):  # type: ignore[misc]
    """Counts the `seconds` of a `with` block, and pauses while numba holds its compiler's lock."""

    def __init__(self) -> None:
        self.seconds = 0.0
        self._depth, self._thread = 0, threading.get_ident()

    def __enter__(self) -> Self:
        event.register(_COMPILING, self)
        self.seconds -= _cpu_seconds()
        return self

    def __exit__(self, *_: object) -> None:
        self.seconds += _cpu_seconds()
        event.unregister(_COMPILING, self)

    def on_start(self, _: Any) -> None:
        if threading.get_ident() == self._thread:
            if not self._depth:
                self.seconds += _cpu_seconds()
            self._depth += 1

    def on_end(self, _: Any) -> None:
        if threading.get_ident() == self._thread:
            self._depth -= 1
            if not self._depth:
                self.seconds -= _cpu_seconds()
