"""runs.sqlite: every finished run, under the key of all that determined it. Nothing is deleted."""

import json
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import astuple, dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from gridbench.arrays import Floats
from gridbench.errors import GridbenchError
from gridbench.setup_id import InstanceId
from gridbench.storage.manifest import FORMAT

STORE = "runs.sqlite"

# A new store takes every step, and an older one those that it lacks. A cell is a setup.
_FORMAT_1 = """
CREATE TABLE cells (key TEXT PRIMARY KEY, identity TEXT NOT NULL);
CREATE TABLE runs (
    cell TEXT, seed INTEGER, steps TEXT NOT NULL, seconds REAL NOT NULL,
    x BLOB NOT NULL, f BLOB NOT NULL, PRIMARY KEY (cell, seed));
CREATE TABLE scores (
    cell TEXT, seed INTEGER, indicator TEXT, scores TEXT NOT NULL,
    PRIMARY KEY (cell, seed, indicator)) WITHOUT ROWID;
CREATE TABLE samples (name TEXT PRIMARY KEY, width INTEGER NOT NULL, points BLOB NOT NULL);
"""
_FORMAT_2 = """
ALTER TABLE runs ADD g BLOB NOT NULL DEFAULT x'';
ALTER TABLE runs ADD discarded INTEGER NOT NULL DEFAULT 0;
ALTER TABLE runs ADD remarks TEXT NOT NULL DEFAULT '[]';
ALTER TABLE runs ADD reads TEXT NOT NULL DEFAULT '{}';
"""
_STEPS = (_FORMAT_1, _FORMAT_2, "")
# A temporary view hides the table of its name, and is no part of the file.
_FORMAT_1_AS_2 = """
CREATE TEMP VIEW runs AS
    SELECT *, x'' AS g, 0 AS discarded, '[]' AS remarks, '{}' AS reads FROM main.runs;
"""


class Snapshot(NamedTuple):
    evaluations: int
    x: Floats
    f: Floats
    g: Floats
    """A column for each constraint."""

    @property
    def feasible(self) -> bool:
        return bool((self.g <= 0).all())


@dataclass(frozen=True)
class StoredRun:
    """A run as it is stored and sent: little-endian doubles, one snapshot after another."""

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

    @classmethod
    def of(
        cls, snapshots: list[Snapshot], seconds: float, discarded: int, remarks: Sequence[str]
    ) -> "StoredRun":
        steps = json.dumps([[snapshot.evaluations, len(snapshot.f)] for snapshot in snapshots])
        _, *arrays = zip(*snapshots, strict=True)
        x, f, g = (b"".join(map(_packed, parts)) for parts in arrays)
        return cls(steps, seconds, x, f, g, discarded, json.dumps(list(remarks)))

    def snapshots(self) -> list[Snapshot]:
        evaluations, rows = zip(*json.loads(self.steps), strict=True)
        x, f, g = (
            np.split(np.frombuffer(data, "<f8").reshape(sum(rows), -1), np.cumsum(rows)[:-1])
            for data in (self.x, self.f, self.g)
        )
        return [Snapshot(*parts) for parts in zip(evaluations, x, f, g, strict=True)]


class RunFacts(NamedTuple):
    """A run without its solutions."""

    evaluations: list[int]
    """At each snapshot."""
    seconds: float
    discarded: int
    remarks: list[str]


class Version(NamedTuple):
    key: str
    """The setup's, followed by a dash and a digest if the run is set aside."""
    seed: int
    reads: dict[str, str | None]


def sample_name(kind: str, instance: InstanceId) -> str:
    """What a sample is stored under. `kind` is `front`, `set` or `region`."""
    return json.dumps([kind, instance.problem, instance.objectives, str(instance.setting)])


def _packed(points: Floats) -> bytes:
    return np.asarray(points, "<f8").tobytes()


class Store:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._db = connection

    def commit(self) -> None:
        self._db.commit()

    def add_setup(self, key: str, identity: dict[str, Any]) -> None:
        self._db.execute("INSERT OR IGNORE INTO cells VALUES (?, ?)", (key, json.dumps(identity)))

    def setups(self) -> dict[str, dict[str, Any]]:
        return {key: json.loads(text) for key, text in self._db.execute("SELECT * FROM cells")}

    def add_run(self, setup: str, seed: int, run: StoredRun) -> None:
        self._db.execute("DELETE FROM scores WHERE cell = ? AND seed = ?", (setup, seed))
        row = setup, seed, *astuple(run)
        self._db.execute("INSERT OR REPLACE INTO runs VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", row)

    def run(self, setup: str, seed: int) -> StoredRun | None:
        query = "SELECT * FROM runs WHERE cell = ? AND seed = ?"
        row = self._db.execute(query, (setup, seed)).fetchone()
        return StoredRun(*row[2:]) if row else None

    def summaries(self, setup: str) -> dict[int, RunFacts]:
        """By seed."""
        query = "SELECT seed, steps, seconds, discarded, remarks FROM runs WHERE cell = ?"
        return {
            seed: RunFacts([s[0] for s in json.loads(steps)], seconds, discarded, json.loads(said))
            for seed, steps, seconds, discarded, said in self._db.execute(query, (setup,))
        }

    def versions(self, setup: str) -> list[Version]:
        """The setup's runs, and those that are set aside because a file that they read changed."""
        query = (
            "SELECT cell, seed, reads FROM runs WHERE cell BETWEEN ?1 AND ?1 || '.' ORDER BY cell"
        )
        return [Version(k, seed, json.loads(r)) for k, seed, r in self._db.execute(query, (setup,))]

    def move(self, version: Version, key: str) -> None:
        for table in ("runs", "scores"):
            self._db.execute(
                f"DELETE FROM {table} WHERE cell = ? AND seed = ?", (key, version.seed)
            )
            query = f"UPDATE {table} SET cell = ? WHERE cell = ? AND seed = ?"
            self._db.execute(query, (key, version.key, version.seed))

    def add_scores(self, setup: str, seed: int, scores: dict[str, list[float]]) -> None:
        rows = [
            (setup, seed, indicator, json.dumps(values)) for indicator, values in scores.items()
        ]
        self._db.executemany("INSERT OR REPLACE INTO scores VALUES (?, ?, ?, ?)", rows)

    def scores(self, setup: str) -> dict[tuple[int, str], list[float]]:
        """By seed and indicator key, the score of each snapshot."""
        rows = self._db.execute(
            "SELECT seed, indicator, scores FROM scores WHERE cell = ?", (setup,)
        )
        return {(seed, indicator): json.loads(values) for seed, indicator, values in rows}

    def add_sample(self, name: str, points: Floats) -> None:
        """Keep a reference front or set, so that figures need no problem's code."""
        row = name, points.shape[1], _packed(points)
        self._db.execute("INSERT OR REPLACE INTO samples VALUES (?, ?, ?)", row)

    def sample(self, name: str) -> Floats | None:
        row = self._db.execute(
            "SELECT width, points FROM samples WHERE name = ?", (name,)
        ).fetchone()
        return np.frombuffer(row[1], "<f8").reshape(-1, row[0]) if row else None


@contextmanager
def open_store(folder: Path, create: bool = False) -> Iterator[Store]:
    """Without `create`, nothing is written, and a folder with no store reads as an empty one."""
    path = folder / STORE
    try:
        with closing(
            sqlite3.connect(path if create or path.is_file() else ":memory:", timeout=60)
        ) as db:
            (version,) = db.execute("PRAGMA user_version").fetchone()
            if version > FORMAT:
                raise GridbenchError(f"{path} is from a newer gridbench. Upgrade to read it")
            if not version and db.execute("SELECT 1 FROM sqlite_master").fetchone():
                raise GridbenchError(f"{path} is not gridbench's. Move it away, or use --out")
            if version == 1 and not create:
                db.executescript(_FORMAT_1_AS_2)
            elif version < FORMAT and (create or not version):
                steps = "".join(_STEPS[version:])
                db.executescript(f"BEGIN; {steps} PRAGMA user_version = {FORMAT}; COMMIT;")
            yield Store(db)
    except sqlite3.OperationalError as error:
        raise GridbenchError(
            f"cannot use {path}: {error}. The runs stored so far are safe; check that the disk has "
            "room and can be written, then repeat the command"
        ) from None
    except sqlite3.DatabaseError as error:
        raise GridbenchError(
            f"{path} is damaged ({error}), and was left as it is. runs.csv and the tables do not "
            "depend on it. Move it away, and `gridbench run` makes the runs again"
        ) from None
