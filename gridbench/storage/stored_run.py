"""A run as it is stored and sent between processes."""

import json
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, NamedTuple

import numpy as np

from gridbench.arrays import Floats

Reads = dict[str, str | None]
"""The digest of each file that some code read, as `usercode.loading.reads_of` gives them."""


class Snapshot(NamedTuple):
    """A run's result at one point of its trajectory."""

    evaluations: int
    x: Floats
    f: Floats
    g: Floats
    """A column for each constraint."""

    @property
    def feasible(self) -> bool:
        return bool((self.g <= 0).all())


class Details(NamedTuple):
    """What only some runs have."""

    caveats: Sequence[str] = ()
    """Clauses for the note under a table."""
    recorded: Sequence[dict[str, float]] = ()
    """For each snapshot, the values that the algorithm gave to `run.record`."""
    failures: Sequence[dict[str, Any]] = ()
    """The causes of its discarded evaluations."""
    witnesses: Sequence[tuple[list[float], list[float]]] = ()
    """The x and the outputs of its first evaluations, to check the problem against later."""

    @classmethod
    def from_json(cls, text: str) -> "Details":
        return cls(**json.loads(text))

    def to_json(self) -> str:
        return json.dumps({name: value for name, value in self._asdict().items() if value})


def packed(points: Floats) -> bytes:
    return np.asarray(points, "<f8").tobytes()


def checksum(*parts: object) -> int:
    """A number from 1 to 2^32. The store keeps 0 for a row of an earlier format."""
    value = 0
    for part in parts:
        value = zlib.crc32(part if isinstance(part, bytes) else repr(part).encode(), value)
    return value + 1


@dataclass(frozen=True)
class StoredRun:
    """A run in the form that is stored: arrays of little-endian doubles, snapshot by snapshot."""

    steps: str
    """JSON: [evaluations, rows] of each snapshot. The last is the result."""
    seconds: float
    x: bytes
    f: bytes
    g: bytes
    discarded: int
    remarks: str
    """JSON: what the user is to be told about the run."""
    reads: str = "{}"
    """JSON: the digest of each file that the user's code read, beyond those in the key."""
    details: str = "{}"
    """JSON: its `Details`."""

    @classmethod
    def of(
        cls,
        snapshots: Sequence[Snapshot],
        seconds: float,
        discarded: int,
        remarks: Sequence[str],
        details: Details,
    ) -> "StoredRun":
        steps = json.dumps([[snapshot.evaluations, len(snapshot.f)] for snapshot in snapshots])
        _, *arrays = zip(*snapshots, strict=True)
        x, f, g = (b"".join(map(packed, parts)) for parts in arrays)
        said = json.dumps(list(remarks))
        return cls(steps, float(seconds), x, f, g, int(discarded), said, "{}", details.to_json())

    @property
    def columns(self) -> list[Any]:
        return [getattr(self, field.name) for field in fields(self)]

    def snapshots(self) -> list[Snapshot]:
        evaluations, rows = zip(*json.loads(self.steps), strict=True)
        x, f, g = (
            np.split(np.frombuffer(data, "<f8").reshape(sum(rows), -1), np.cumsum(rows)[:-1])
            for data in (self.x, self.f, self.g)
        )
        return [Snapshot(*parts) for parts in zip(evaluations, x, f, g, strict=True)]

    def without_trajectory(self) -> "StoredRun":
        """The run as it would have been stored with no `trajectory` in its spec."""
        details = Details.from_json(self.details)
        details = details._replace(recorded=details.recorded[-1:])
        remarks = json.loads(self.remarks)
        final = self.of(self.snapshots()[-1:], self.seconds, self.discarded, remarks, details)
        return replace(final, reads=self.reads)
