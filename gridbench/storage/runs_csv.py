"""runs.csv and trajectories.csv: writing them, and noticing when they have been damaged."""

import csv
import hashlib
import io
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from gridbench.errors import InputError
from gridbench.messages import warn
from gridbench.names import natural_key
from gridbench.readers.scores import read_scores
from gridbench.setup_id import RUN, STATUS, SetupRow

RUNS, TRAJECTORIES = "runs.csv", "trajectories.csv"

_TYPES = {"problem": str, "setting": str, "algorithm": str, "feasible": bool}


def file_digest(content: bytes) -> str:
    """A short digest that ignores the kind of line end, since git may convert it."""
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()[:8]


def _cell(value: Any) -> Any:
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    return value if value == value else ""  # NaN is a missing score.


def runs_csv(columns: Iterable[str], rows: Iterable[Sequence[Any]]) -> str:
    """The rows as sorted CSV, at full precision. Each has the columns `RUN`, then `columns`."""

    @cache
    def order(setup: SetupRow) -> tuple[Any, ...]:
        problem, objectives, setting, algorithm = setup
        return natural_key(problem), objectives, natural_key(setting), natural_key(algorithm), setup

    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow([*RUN, *columns])
    in_order = sorted(rows, key=lambda row: (order(tuple(row[:4])), row[4], row[5]))
    writer.writerows(map(_cell, row) for row in in_order)
    return text.getvalue()


def parse_runs(content: bytes) -> pd.DataFrame:
    """Read what `runs_csv` wrote, with no guess about its form."""
    headings = next(csv.reader(io.StringIO(content.partition(b"\n")[0].decode())))
    scores = [name for name in headings if name not in (*RUN, *STATUS)]
    types = {name: _TYPES.get(name, object if name in scores else np.int64) for name in headings}
    runs = pd.read_csv(io.BytesIO(content), dtype=types, keep_default_na=False)
    for name in scores:  # pandas' own parser can be off in the last digit.
        runs[name] = np.array([text or "nan" for text in runs[name].tolist()], np.float64)
    return runs


def read_runs(path: Path, digest: str | None) -> pd.DataFrame:
    """Read a study's runs.csv or trajectories.csv, and say if it is not as it was written.

    Formats 1 and 2 kept no `digest`. There only a last line that is cut off can be noticed.
    """
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    if digest in (file_digest(content), file_digest(content + b"\n")):
        return parse_runs(content)
    advice = "Restore it, or write it again with `gridbench run`"
    cut_off = not content.rstrip(b"\0").endswith((b"\n", b"\r"))
    if digest and cut_off:
        raise InputError(f"{path} is damaged: it is cut off within a line. {advice}")
    if digest:
        warn(f"{path} has been edited or damaged since gridbench wrote it. {advice}")
    elif cut_off:
        warn(f"{path} may be damaged: its last line has no end. {advice}")
    return read_scores(path, repeats=path.name == TRAJECTORIES)
