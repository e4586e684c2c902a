"""A run's CPU seconds, without the compiling and loading of kernels that its first run pays for."""

import os
import threading
import time
from typing import Any, Self

from numba.core import event

_COMPILING = "numba:compiler_lock"


def _cpu_seconds() -> float:
    """With those of the programs that it waited for. Dask runs a task in one of many threads."""
    alone = threading.current_thread() is threading.main_thread()
    times = os.times()
    own = time.process_time() if alone else time.thread_time()
    return own + times.children_user + times.children_system


class Stopwatch(event.Listener):  # type: ignore[misc]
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
            self.seconds += 0 if self._depth else _cpu_seconds()
            self._depth += 1

    def on_end(self, _: Any) -> None:
        if threading.get_ident() == self._thread:
            self._depth -= 1
            self.seconds -= 0 if self._depth else _cpu_seconds()
