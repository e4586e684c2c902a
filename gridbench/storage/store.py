"""runs.sqlite: every finished run, under the key of all that determined it. Nothing is deleted."""

import json
import sqlite3
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from gridbench.arrays import Floats
from gridbench.setup_id import InstanceId
from gridbench.storage.schema import STORE, StoreError, connected, damaged_store
from gridbench.storage.stored_run import Details, Reads, StoredRun, checksum, packed

_PIECE = 2**27
"""The most bytes of one array in one row."""
_ARRAYS = {"x": 2, "f": 3, "g": 4}
"""Where they stand among a run's columns."""
_HISTORY = "history"
_TABLES = ("runs", "scores", "pieces")


class DamagedRunError(StoreError):
    """One stored run fails its checksum. The rest of the store may be sound."""


class RunFacts(NamedTuple):
    """A run without its solutions."""

    evaluations: list[int]
    """At each snapshot."""
    seconds: float
    discarded: int
    remarks: list[str]
    details: Details


class Version(NamedTuple):
    """A stored run, with what decides whether it may be reused."""

    key: str
    """The setup's, followed by a dash and a digest if the run is set aside."""
    seed: int
    reads: Reads
    vintage: str
    """Shared by the runs that are known to come from one state of a user's function."""


def sample_name(kind: str, instance: InstanceId) -> str:
    """What a sample is stored under. `kind` is `front`, `set` or `region`."""
    return json.dumps([kind, instance.problem, instance.objectives, str(instance.setting)])


class Store:
    def __init__(self, connection: sqlite3.Connection, path: Path) -> None:
        self._db, self.path = connection, path

    def commit(self) -> None:
        self._db.commit()

    def _decoded(self, text: str) -> Any:
        try:
            return json.loads(text)
        except (ValueError, TypeError):
            raise damaged_store(self.path, "a record cannot be read") from None

    def add_setup(self, key: str, identity: dict[str, Any]) -> None:
        self._db.execute("INSERT OR IGNORE INTO cells VALUES (?, ?)", (key, json.dumps(identity)))

    def setups(self) -> dict[str, dict[str, Any]]:
        """All that determined each key's runs."""
        return {key: self._decoded(text) for key, text in self._db.execute("SELECT * FROM cells")}

    def _add_pieces(self, key: str, seed: int, name: str, data: bytes) -> None:
        for number, start in enumerate(range(0, len(data), _PIECE)):
            piece = data[start : start + _PIECE]
            row = key, seed, name, number, piece, checksum(piece)
            self._db.execute("INSERT INTO pieces VALUES (?, ?, ?, ?, ?, ?)", row)

    def _pieces(self, key: str, seed: int, name: str) -> bytes:
        query = (
            "SELECT data, checksum FROM pieces WHERE (cell, seed, name) = (?, ?, ?) ORDER BY number"
        )
        pieces = self._db.execute(query, (key, seed, name)).fetchall()
        if any(checksum(data) != expected for data, expected in pieces):
            raise self._damaged(seed)
        return b"".join(data for data, _ in pieces)

    def _damaged(self, seed: int) -> DamagedRunError:
        return DamagedRunError(
            f"{self.path} holds a damaged run, of seed {seed}", "`gridbench run` makes it again"
        )

    def _remove(self, key: str, seed: int) -> None:
        for table in _TABLES:
            self._db.execute(f"DELETE FROM {table} WHERE cell = ? AND seed = ?", (key, seed))

    def add_run(
        self, key: str, seed: int, run: StoredRun, vintage: str = "", history: bytes = b""
    ) -> None:
        """Store a run in place of any other of this key and seed."""
        self._remove(key, seed)
        columns = run.columns
        for name, place in _ARRAYS.items():
            self._add_pieces(key, seed, name, columns[place][_PIECE:])
            columns[place] = columns[place][:_PIECE]
        self._add_pieces(key, seed, _HISTORY, history)
        row = key, seed, *columns, checksum(seed, *run.columns), vintage
        self._db.execute(f"INSERT INTO runs VALUES ({', '.join('?' * len(row))})", row)

    def _checked(self, row: tuple[Any, ...]) -> StoredRun:
        key, seed, *columns, expected, _ = row
        for name, place in _ARRAYS.items():
            if isinstance(columns[place], bytes) and len(columns[place]) == _PIECE:
                columns[place] += self._pieces(key, seed, name)
        run = StoredRun(*columns)
        if not expected:  # An earlier format, or a checksum that is itself wiped.
            try:
                (
                    run.snapshots(),
                    json.loads(run.remarks),
                    json.loads(run.reads),
                    json.loads(run.details),
                )
            except (ValueError, TypeError):
                raise self._damaged(seed) from None
        elif checksum(seed, *columns) != expected:
            raise self._damaged(seed)
        return run

    def run(self, key: str, seed: int) -> StoredRun | None:
        query = "SELECT * FROM runs WHERE cell = ? AND seed = ?"
        row = self._db.execute(query, (key, seed)).fetchone()
        return self._checked(row) if row else None

    def history(self, key: str, seed: int) -> bytes:
        """Every evaluation of a run, as rows of its outputs and then its x. Empty if not kept."""
        return self._pieces(key, seed, _HISTORY)

    def with_history(self, key: str) -> set[int]:
        """The seeds whose history is kept."""
        query = "SELECT seed FROM pieces WHERE cell = ? AND name = ?"
        return {seed for (seed,) in self._db.execute(query, (key, _HISTORY))}

    def set_damaged_aside(self, key: str) -> list[int]:
        """Check every run of a setup, and return the seeds of those that are damaged."""
        damaged, unsealed, with_history = [], [], self.with_history(key)
        for row in self._db.execute("SELECT * FROM runs WHERE cell = ?", (key,)):
            seed = row[1]
            try:
                run = self._checked(row)
                if seed in with_history:
                    self.history(key, seed)
            except DamagedRunError:
                damaged.append(seed)
            else:
                if not row[-2]:
                    unsealed.append((checksum(seed, *run.columns), key, seed))
        self._db.executemany("UPDATE runs SET checksum = ? WHERE cell = ? AND seed = ?", unsealed)
        for seed in damaged:
            self.move(key, seed, f"damaged-{key}")
        return damaged

    def facts(self, key: str) -> dict[int, RunFacts]:
        """Read all but the solutions of a setup's runs, by seed."""
        query = "SELECT seed, steps, seconds, discarded, remarks, details FROM runs WHERE cell = ?"
        return {
            seed: RunFacts(
                [evaluations for evaluations, _ in self._decoded(steps)],
                seconds,
                discarded,
                self._decoded(remarks),
                Details(**self._decoded(details)),
            )
            for seed, steps, seconds, discarded, remarks, details in self._db.execute(query, (key,))
        }

    def seeds(self, key: str) -> set[int]:
        return {
            seed for (seed,) in self._db.execute("SELECT seed FROM runs WHERE cell = ?", (key,))
        }

    def versions(self, key: str) -> list[Version]:
        """The setup's runs, and then those that are set aside because its problem changed."""
        query = (
            "SELECT cell, seed, reads, vintage FROM runs WHERE cell BETWEEN ?1 AND ?1 || '.' "
            "ORDER BY cell, seed"
        )
        rows = self._db.execute(query, (key,))
        return [Version(cell, seed, self._decoded(reads), v) for cell, seed, reads, v in rows]

    def move(self, key: str, seed: int, new_key: str) -> None:
        self._remove(new_key, seed)
        for table in _TABLES:
            query = f"UPDATE {table} SET cell = ? WHERE cell = ? AND seed = ?"
            self._db.execute(query, (new_key, key, seed))

    def set_vintage(self, key: str, seed: int, vintage: str) -> None:
        query = "UPDATE runs SET vintage = ? WHERE cell = ? AND seed = ?"
        self._db.execute(query, (vintage, key, seed))

    def add_scores(
        self,
        key: str,
        seed: int,
        scores: Mapping[str, list[float]],
        reads: Mapping[str, Reads] | None = None,
    ) -> None:
        """Store a run's scores, and the files that a user's indicators read, by indicator key."""
        for indicator, values in scores.items():
            files = json.dumps(reads[indicator]) if reads and reads.get(indicator) else ""
            row = seed, indicator, json.dumps(values), files
            query = "INSERT OR REPLACE INTO scores VALUES (?, ?, ?, ?, ?, ?)"
            self._db.execute(query, (key, *row, checksum(row)))

    def scores(
        self, key: str, is_current: Callable[[str, Reads], bool] = lambda *_: False
    ) -> dict[int, dict[str, list[float]]]:
        """Read the score of each snapshot, by seed and indicator key.

        Damaged ones are left out, and so are those that read files, unless they are current.
        """
        query = "SELECT seed, indicator, scores, reads, checksum FROM scores WHERE cell = ?"
        scores: dict[int, dict[str, list[float]]] = defaultdict(dict)
        for seed, indicator, text, files, expected in self._db.execute(query, (key,)):
            if expected in (0, checksum((seed, indicator, text, files))):
                with suppress(ValueError, TypeError):
                    if not files or is_current(indicator, json.loads(files)):
                        scores[seed][indicator] = json.loads(text)
        return scores

    def add_sample(self, name: str, points: Floats) -> None:
        """Keep a reference front or set, so that figures need no problem's code."""
        content = packed(points)
        rows = [(name, points.shape[1], content), (f"{name} checksum", checksum(content), b"")]
        self._db.executemany("INSERT OR REPLACE INTO samples VALUES (?, ?, ?)", rows)

    def sample(self, name: str) -> Floats | None:
        query = "SELECT width, points FROM samples WHERE name = ?"
        row, sealed = (self._db.execute(query, (n,)).fetchone() for n in (name, f"{name} checksum"))
        if row is None:
            return None
        width, content = row
        if (sealed and sealed[0] != checksum(content)) or not width or len(content) % (8 * width):
            cause = f"{self.path} holds a damaged reference front"
            raise StoreError(cause, "`gridbench run` stores it again")
        return np.frombuffer(content, "<f8").reshape(-1, width)


@contextmanager
def open_store(folder: Path, create: bool = False, foreign: bool = False) -> Iterator[Store]:
    """Open a folder's store. Without `create` nothing is written, and a missing one is empty.

    A `foreign` store is another study's. It is not waited for, nor mended after a crash.
    """
    with connected(folder / STORE, create, foreign) as db:
        yield Store(db, folder / STORE)
