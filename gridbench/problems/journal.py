"""A run's journal: the evaluations of a slow function, kept in a file so that none is paid twice.

A seeded search repeats. So a run resumes by starting again, and taking each solution's outputs
from its journal for as long as they are there.

The file has a line for each call of the function: a checksum, the call as JSON, and the number of
evaluations that the run had made by then. Lines are only ever added. One that a kill or a full
disk has torn fails its checksum, and costs only its own call.
"""

import hashlib
import json
import os
import re
import time
import zlib
from base64 import b64decode, b64encode
from collections import defaultdict, deque
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO, NamedTuple

import numpy as np

from gridbench.arrays import Floats
from gridbench.problems.failures import Cause

SLOW_SECONDS = 0.01
"""A function that takes longer than this for a solution gets a journal."""
_QUICK_SECONDS = 0.001
"""A solution that takes less than this is repeated more cheaply than it is kept."""
_MOST_QUICK = 100
_MOST_UNWRITTEN_SECONDS = 60
_SYNC_SECONDS = 5


class Call(NamedTuple):
    """One call of the function, on one solution or on many."""

    x: Floats
    outputs: Floats
    cause: Cause | None
    seconds: float
    """How long the run waited for it."""
    noise: str = ""
    """If it drew from the global generators, what identifies their state before it."""
    change: bytes = b""
    """What its draws did to that state, as given by `state_change`."""


def noise_of(state: bytes) -> str:
    return hashlib.sha256(state).hexdigest()[:20]


def _xor(first: bytes, second: bytes) -> bytes:
    return (np.frombuffer(first, np.uint8) ^ np.frombuffer(second, np.uint8)).tobytes()


def state_change(before: bytes, after: bytes) -> bytes:
    """The difference of two states. It is short, since most draws only move a position."""
    return zlib.compress(_xor(before, after), level=1)


def state_after(before: bytes, change: bytes) -> bytes:
    return _xor(before, zlib.decompress(change))


def _line(call: Call, made: int) -> bytes:
    binary = call.x.tobytes(), call.outputs.tobytes(), call.change
    texts = [b64encode(each).decode() for each in binary]
    body = json.dumps([len(call.x), call.seconds, call.cause, call.noise, *texts]).encode()
    return b"%08x %b %d\n" % (zlib.crc32(body), body, made)


def _calls_in(path: Path) -> Iterator[Call]:
    if not os.access(path, os.R_OK):
        return
    # It is opened to append, so that the watch on a user's code does not take it for an input.
    with suppress(OSError), path.open("a+b" if os.access(path, os.W_OK) else "rb") as file:
        file.seek(0)
        for line in file:
            checksum, body = line[:8], line[9:].rpartition(b" ")[0]
            if body and checksum == b"%08x" % zlib.crc32(body):
                rows, seconds, cause, noise, *texts = json.loads(body)
                x, outputs = (np.frombuffer(b64decode(t)).reshape(rows, -1) for t in texts[:2])
                yield Call(x, outputs, cause and Cause(*cause), seconds, noise, b64decode(texts[2]))


def journal_sample(path: Path, count: int) -> tuple[Floats, Floats] | None:
    """Up to `count` solutions from all through a journal, with their objectives and constraints.

    Failed evaluations are left out. It is None if there are no others.
    """
    rows = [
        (x, outputs)
        for call in _calls_in(path)
        for x, outputs in zip(call.x, call.outputs, strict=True)
        if np.isfinite(outputs).all()
    ]
    if not rows:
        return None
    places = np.linspace(len(rows) - 1, 0, min(count, len(rows))).astype(int)
    x, outputs = zip(*(rows[place] for place in places), strict=True)
    return np.array(x), np.array(outputs)


def journal_count(path: Path) -> int:
    """How many evaluations the run that last wrote to a journal had made. It reads only the end."""
    with suppress(OSError), path.open("rb") as file:
        file.seek(max(file.seek(0, os.SEEK_END) - 4096, 0))
        if counts := re.findall(rb"\] (\d+)\n", file.read()):
            return int(counts[-1])
    return 0


class Replay:
    """The calls that a journal held when the run began. Each is served at most once.

    Solutions are served one by one, in whatever batches they come up. But the noise that a call
    drew, and an exception, belong to the call as a whole: those are served only to the same call.
    """

    def __init__(self, path: Path, width: int, discards: bool) -> None:
        self._calls: dict[tuple[str, bytes], deque[Call]] = defaultdict(deque)
        calls = [call for call in _calls_in(path) if call.outputs.shape[1] == width]
        if not any(np.isfinite(call.outputs).all(axis=1).any() for call in calls):
            return  # Nothing worked, as when a licence server was down. It may work now.
        for call in calls:
            for part in [call] if call.noise or call.cause else _by_solution(call):
                if discards or np.isfinite(part.outputs).all():
                    self._calls[part.noise, part.x.tobytes()].append(part)

    def __bool__(self) -> bool:
        return bool(self._calls)

    def take(self, x: Floats, noise: str = "") -> Call | None:
        """The call on exactly `x` that drew this noise, or else one that drew none."""
        for key in (noise, x.tobytes()), ("", x.tobytes()):
            if key in self._calls:
                call = self._calls[key].popleft()
                if not self._calls[key]:
                    del self._calls[key]
                return call._replace(outputs=call.outputs.copy())
        return None


def _by_solution(call: Call) -> Iterator[Call]:
    for x, outputs in zip(call.x[:, None], call.outputs[:, None], strict=True):
        yield Call(x, outputs, None, call.seconds / len(call.x))


class JournalWriter:
    """Adds calls to a journal while the function is slow. Until then they wait in memory."""

    def __init__(self, path: Path) -> None:
        self._path, self._is_new = path, not os.access(path, os.F_OK)
        self._file: BinaryIO | None = None
        self._unwritten: list[bytes] = []
        self._unwritten_seconds = self._excess = self._total_excess = 0.0
        self._quick, self._synced = 0, time.monotonic()
        self.obstacle: str | None = None
        """Why the file could not be written."""
        self.keeping = True
        """False while the function is so quick that its calls are not worth keeping."""

    def wants(self, solutions: int, seconds: float) -> bool:
        """Note how long a call took, and say whether to `add` it."""
        excess = seconds - SLOW_SECONDS * solutions
        self._excess = max(self._excess + excess, 0.0)  # A slow call makes up for many quick ones.
        self._total_excess += excess
        is_quick = seconds < _QUICK_SECONDS * solutions and not self._excess
        self._quick = self._quick + solutions if is_quick else 0
        self.keeping = self._quick <= _MOST_QUICK
        return self.keeping

    def add(self, call: Call, made: int) -> None:
        self._unwritten.append(_line(call, made))
        self._unwritten_seconds += call.seconds
        if self._excess or self._unwritten_seconds > _MOST_UNWRITTEN_SECONDS:
            self._write()

    def _write(self) -> None:
        lines, self._unwritten, self._unwritten_seconds = self._unwritten, [], 0.0
        try:
            if self._file is None:
                self._path.parent.mkdir(exist_ok=True)
                self._file = self._path.open("ab")
                self._file.write(b"\n")  # It ends a line that was torn.
            self._file.write(b"".join(lines))
            self._file.flush()
            if time.monotonic() - self._synced > _SYNC_SECONDS:  # Against a power cut.
                os.fsync(self._file.fileno())
                self._synced = time.monotonic()
        except OSError as error:
            self.obstacle = error.strerror or str(error)
            self._close_file()

    def _close_file(self) -> None:
        file, self._file = self._file, None
        with suppress(OSError):
            if file:
                file.close()

    def close(self, finished: bool) -> None:
        """A finished run leaves no new journal unless its function was slow on the whole."""
        was_slow = self._total_excess > 0
        if self._unwritten and (was_slow or (self._file and not finished)):
            self._write()
        self._close_file()
        if not was_slow:
            self.obstacle = None
            if finished and self._is_new:
                with suppress(OSError):
                    self._path.unlink()
