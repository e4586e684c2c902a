"""A run's journal: the evaluations of a slow function, kept in a file so that none is paid twice.

A seeded search repeats. So a run resumes by starting again, and taking each solution's outputs
from its journal for as long as they are there.

The file has a line for each call of the function: a checksum, the call with its arrays in base64,
and the number of evaluations that the run had made by then. Other lines list, as JSON, the files
that the function has read. Lines are only ever added. One that a kill or a full disk has torn
fails its checksum, and costs only its own call.
"""

import json
import os
import re
import time
import zlib
from base64 import b64decode, b64encode
from collections import defaultdict, deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO, NamedTuple

import numpy as np

from gridbench.arrays import Floats
from gridbench.problems.calls import Cause

SLOW_SECONDS = 0.01
"""A function that takes longer than this for a solution gets a journal."""
QUICK_SECONDS = 0.001
"""A solution that takes less than this is repeated more cheaply than it is kept."""
_TRIAL_SECONDS = 0.06
_HICCUP_SECONDS = 0.5
_MOST_CREDIT_SECONDS = 10
_MOST_UNWRITTEN_SECONDS = 60
_SYNC_SECONDS = 5
_READS_SECONDS = 1

Reads = dict[str, str | None]
"""The digest of each file that a function has read, by the file's name."""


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


def _line(body: bytes, made: int) -> bytes:
    return b"%08x %b =%d\n" % (zlib.crc32(body), body, made)


def _body_of(call: Call) -> bytes:
    cause = json.dumps(call.cause).encode() if call.cause else b""
    parts = call.x.tobytes(), call.outputs.tobytes(), cause, call.noise.encode(), call.change
    return b"%d %f %b" % (len(call.x), call.seconds, b",".join(map(b64encode, parts)))


def _call_of(body: bytes) -> Call:
    rows, seconds, parts = body.split(b" ")
    *tables, cause, noise, change = map(b64decode, parts.split(b","))
    x, outputs = (np.frombuffer(table).reshape(int(rows), -1) for table in tables)
    raised = Cause(*json.loads(cause)) if cause else None
    return Call(x, outputs, raised, float(seconds), noise.decode(), change)


def _sound_bodies(path: Path) -> Iterator[bytes]:
    if not os.access(path, os.R_OK):
        return
    # It is opened to append, so that the watch on a user's code does not take it for an input.
    with suppress(OSError), path.open("a+b" if os.access(path, os.W_OK) else "rb") as file:
        file.seek(0)
        for line in file:
            checksum, body = line[:8], line[9:].rpartition(b" ")[0]
            if body and checksum == b"%08x" % zlib.crc32(body):
                yield body


def _calls_in(path: Path) -> Iterator[Call]:
    return (_call_of(body) for body in _sound_bodies(path) if not body.startswith(b"{"))


def journal_reads(path: Path) -> Reads:
    """The files that the function had read when it made a journal's evaluations."""
    notes = [body for body in _sound_bodies(path) if body.startswith(b"{")]
    return json.loads(notes[-1]) if notes else {}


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
        if counts := re.findall(rb" =(\d+)\n", file.read()):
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
    """Adds calls to a journal once the function is slow. Until then they wait in memory.

    The calls of a very quick function are not kept at all. To tell which those are, slow calls earn
    a credit and quick ones spend it. It starts above 0, so that the first calls are kept on trial,
    and it can fall below 0, so that a hiccup of the machine does not count as slowness.
    """

    def __init__(self, path: Path, reads: Callable[[], Reads] | None) -> None:
        self._reads, self._next_reads = reads, 0.0
        self._earlier_reads = self._written_reads = journal_reads(path)
        self._path, self._is_new = path, not os.access(path, os.F_OK)
        self._file: BinaryIO | None = None
        self._unwritten: list[bytes] = []
        self._made, self._seconds = 0, 0.0
        self._credit, self._is_slow = _TRIAL_SECONDS, False
        self._synced = time.monotonic()
        self.obstacle: str | None = None
        """Why the file could not be written."""

    def wants(self, solutions: int, seconds: float, made: int) -> bool:
        """Note how long a call took, and say whether to `add` it.

        `made` counts the run's evaluations with this call. Any that were not noted were quick.
        """
        unnoted = made - solutions - self._made
        self._made, self._seconds = made, self._seconds + seconds
        credit = max(self._credit - QUICK_SECONDS * unnoted, -_HICCUP_SECONDS)
        self._credit = min(credit + seconds - QUICK_SECONDS * solutions, _MOST_CREDIT_SECONDS)
        self._is_slow = self._is_slow or seconds > SLOW_SECONDS * solutions
        return self._credit > 0

    def skip(self, solutions: int) -> None:
        """Count evaluations that were replayed, so that they are not taken for quick ones."""
        self._made += solutions

    def add(self, call: Call) -> None:
        self._unwritten.append(_line(_body_of(call), self._made))
        if self._is_slow or self._seconds > _MOST_UNWRITTEN_SECONDS:
            self._write()

    def _new_reads(self) -> Iterator[bytes]:
        """A line that lists the files read, if that has changed. It looks about once a second."""
        if self._reads and time.monotonic() >= self._next_reads:
            reads = self._earlier_reads | self._reads()
            self._next_reads = time.monotonic() + _READS_SECONDS
            if reads != self._written_reads:
                self._written_reads = reads
                yield _line(json.dumps(reads).encode(), self._made)

    def _write(self) -> None:
        lines, self._unwritten = [*self._new_reads(), *self._unwritten], []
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

    def close(self, made: int, finished: bool) -> None:
        """A finished run leaves no new journal unless its function was slow on average."""
        if self._file:
            self._next_reads = 0.0
            self._write()
        self._close_file()
        if self._seconds <= SLOW_SECONDS * made:
            self.obstacle = None
            if finished and self._is_new:
                with suppress(OSError):
                    self._path.unlink()
