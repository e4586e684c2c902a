"""Tying the programs that a problem starts to its worker process, so that none outlives it.

On Linux and macOS the worker leads a process group. On Windows it owns a job, whose processes the
system ends when the worker ends. Ctrl-C reaches neither, and is left to the parent: a program that
died of it would pass for a failed evaluation.
"""

import ctypes
import os
import signal
import struct
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress

_SECONDS_TO_TIDY_UP = 2

if sys.platform == "win32":
    import _winapi

    _EXTENDED_LIMITS = 9  # JobObjectExtendedLimitInformation, whose flags are at byte 16 of 144.
    _KILL_ON_CLOSE, _MAY_BREAK_AWAY = 0x2000, 0x800

    def lead_own_programs() -> None:
        """Make this worker the owner of all that it starts from now on."""
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        system = ctypes.WinDLL("kernel32")
        job = ctypes.c_void_p(system.CreateJobObjectW(None, None))
        limits = struct.pack("16xI124x", _KILL_ON_CLOSE | _MAY_BREAK_AWAY)
        system.SetInformationJobObject(job, _EXTENDED_LIMITS, limits, len(limits))
        system.AssignProcessToJobObject(job, ctypes.c_void_p(_winapi.GetCurrentProcess()))

    def die_with_programs() -> None:
        """End this worker and its programs at once."""
        os._exit(1)

    def end_programs_of(workers: Sequence[int]) -> None:
        """Do nothing, since the programs have ended with their workers."""

    @contextmanager
    def starting_deaf_to_ctrl_c() -> Iterator[None]:
        """Keep Ctrl-C from the processes that the block starts. joblib has no option for it."""
        create = _winapi.CreateProcess
        flag = _winapi.CREATE_NEW_PROCESS_GROUP
        _winapi.CreateProcess = lambda *given: create(*given[:5], given[5] | flag, *given[6:])
        try:
            yield
        finally:
            _winapi.CreateProcess = create

else:

    def lead_own_programs() -> None:
        """Make this worker the leader of all that it starts from now on."""
        if os.getpgrp() != os.getpid():
            os.setsid()
        # Drop a Ctrl-C that was held while it started. Programs would inherit a lasting SIG_IGN.
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        signal.signal(signal.SIGINT, lambda *_: None)
        signal.pthread_sigmask(signal.SIG_SETMASK, ())

    def die_with_programs() -> None:
        """End this worker and its programs at once."""
        os.killpg(os.getpid(), signal.SIGKILL)

    def _signal_groups(groups: Sequence[int], number: int) -> list[int]:
        """Send a signal to process groups, and return those that still exist."""
        reached = []
        for group in groups:
            with suppress(OSError):
                os.killpg(group, number)
                reached.append(group)
        return reached

    def end_programs_of(workers: Sequence[int]) -> None:
        """Ask the programs of workers that have ended to stop, and kill those that do not."""
        left = _signal_groups(workers, signal.SIGTERM)
        deadline = time.monotonic() + _SECONDS_TO_TIDY_UP
        while left and time.monotonic() < deadline:
            time.sleep(0.02)
            left = _signal_groups(left, 0)
        _signal_groups(left, signal.SIGKILL)

    @contextmanager
    def starting_deaf_to_ctrl_c() -> Iterator[None]:
        """Do nothing, since new processes inherit the mask of `files.signals_deferred`."""
        yield
