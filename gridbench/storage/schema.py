"""The tables of runs.sqlite, and opening a store of any format."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from urllib.parse import quote

from gridbench.errors import GridbenchError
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
# SQLite refuses a row of over a gigabyte, so `pieces` holds histories and the rest of huge arrays.
_FORMAT_3 = """
ALTER TABLE runs ADD details TEXT NOT NULL DEFAULT '{}';
ALTER TABLE runs ADD checksum INTEGER NOT NULL DEFAULT 0;
ALTER TABLE runs ADD vintage TEXT NOT NULL DEFAULT '';
ALTER TABLE scores ADD reads TEXT NOT NULL DEFAULT '';
ALTER TABLE scores ADD checksum INTEGER NOT NULL DEFAULT 0;
CREATE TABLE pieces (
    cell TEXT, seed INTEGER, name TEXT, number INTEGER, data BLOB NOT NULL,
    checksum INTEGER NOT NULL, PRIMARY KEY (cell, seed, name, number));
"""
_STEPS = (_FORMAT_1, _FORMAT_2, _FORMAT_3)

# For reading alone. A temporary view hides the table of its name, and is no part of the file.
_ADDED_BY_2 = "x'' AS g, 0 AS discarded, '[]' AS remarks, '{}' AS reads,"
_AS_FORMAT_3 = """
CREATE TEMP VIEW runs AS
    SELECT *, %s '{}' AS details, 0 AS checksum, '' AS vintage FROM main.runs;
CREATE TEMP VIEW scores AS SELECT *, '' AS reads, 0 AS checksum FROM main.scores;
CREATE TEMP TABLE pieces (cell, seed, name, number, data, checksum);
"""


class StoreError(GridbenchError):
    """A store, or a run in it, cannot be used."""

    def __init__(self, cause: str, advice: str) -> None:
        super().__init__(f"{cause}. {advice}")
        self.cause = cause


def damaged_store(path: Path, detail: object) -> StoreError:
    return StoreError(
        f"{path} is damaged ({detail}), and was left as it is",
        "runs.csv and the tables do not depend on it. Move it away, and `gridbench run` makes the "
        "runs again",
    )


def _connect(path: Path, create: bool, foreign: bool) -> sqlite3.Connection:
    if foreign:
        address = f"file:{quote(path.absolute().as_posix())}?mode=ro"
        return sqlite3.connect(address, timeout=1, uri=True)
    return sqlite3.connect(path if create or path.is_file() else ":memory:", timeout=60)


def _bring_up_to_date(db: sqlite3.Connection, path: Path, create: bool) -> None:
    (version,) = db.execute("PRAGMA user_version").fetchone()
    if version > FORMAT:
        raise StoreError(f"{path} is from a newer gridbench", "Upgrade to read it")
    if not version and db.execute("SELECT 1 FROM sqlite_master").fetchone():
        raise StoreError(f"{path} is not gridbench's", "Move it away, or use --out")
    if 0 < version < FORMAT and not create:
        db.executescript(_AS_FORMAT_3 % (_ADDED_BY_2 if version == 1 else ""))
    elif version < FORMAT:
        steps = "".join(_STEPS[version:])
        db.executescript(f"BEGIN; {steps} PRAGMA user_version = {FORMAT}; COMMIT;")


@contextmanager
def explained(path: Path) -> Iterator[None]:
    """Turn SQLite's errors about this store into ones that say what to do."""
    try:
        yield
    except sqlite3.Error as error:
        code = getattr(error, "sqlite_errorcode", 0) & 0xFF
        if code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
            raise damaged_store(path, error) from None
        raise StoreError(
            f"cannot use {path}: {error}",
            "The runs stored so far are safe; check that the disk has room and can be written, "
            "then repeat the command",
        ) from None


@contextmanager
def connected(path: Path, create: bool, foreign: bool) -> Iterator[sqlite3.Connection]:
    with explained(path), closing(_connect(path, create, foreign)) as db:
        db.text_factory = lambda text: text.decode(errors="replace")  # A checksum finds damage.
        _bring_up_to_date(db, path, create)
        yield db
