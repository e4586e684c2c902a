"""Writing a study's stored solutions out as CSV files."""

import csv
import io
import json
import re
import zlib
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Literal

import pandas as pd

from gridbench.errors import InputError
from gridbench.files import write_files
from gridbench.messages import counted, note, warn
from gridbench.names import file_name
from gridbench.problems.columns import numbered_columns
from gridbench.readers.exports import EXPORT_FILE, Export, ExportedRun
from gridbench.report.tables.formats import spreadsheet_safe
from gridbench.setup_id import InstanceId, SetupId
from gridbench.storage.loading import open_single
from gridbench.storage.results import Results
from gridbench.storage.store import DamagedRunError, open_store
from gridbench.study.solutions import Solutions, pooled_fronts, rows_of, stored_solutions
from gridbench.study.views import viewed

Part = Literal["fronts", "pooled", "history", "trajectory"]

_ENDINGS: dict[Part, str] = {
    "fronts": r"_seed\d+",
    "pooled": "_pooled",
    "history": r"_seed\d+_history",
    "trajectory": r"_seed\d+_trajectory",
}
"""How the names of each part's files end."""
_ROWS_AT_ONCE = 20_000


def _csv(frame: pd.DataFrame) -> bytes:
    """The frame as CSV at full precision, a part at a time, since a history can be huge."""
    parts = []
    for start in range(0, max(len(frame), 1), _ROWS_AT_ONCE):
        rows, text = frame.iloc[start : start + _ROWS_AT_ONCE], io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        if not start:
            writer.writerow(map(spreadsheet_safe, frame.columns))
        columns = (
            own.astype(object).where(own.notna(), "") if own.hasnans else own
            for _, own in rows.items()
        )
        writer.writerows(zip(*(column.tolist() for column in columns), strict=True))
        parts.append(text.getvalue().encode())
    return b"".join(parts)


def _stems(names: Iterable[SetupId | InstanceId]) -> dict[SetupId | InstanceId, str]:
    """A file name for each. They differ by more than case, which Windows and macOS ignore."""
    stems = {}
    for name in names:
        instance = name.instance if isinstance(name, SetupId) else name
        parts = [instance.problem, f"M{instance.objectives}", str(name.setting).replace(";", "_")]
        if isinstance(name, SetupId):
            parts.append(name.competitor.algorithm)
        stems[name] = file_name("_".join(filter(None, parts)))
    uses = Counter(stem.casefold() for stem in stems.values())
    return {
        name: stem
        if uses[stem.casefold()] == 1
        else f"{stem}-{zlib.crc32(repr(name).encode()):08x}"
        for name, stem in stems.items()
    }


def _described(run: Solutions) -> ExportedRun:
    names, problem = run.columns, run.problem
    is_built_in = problem.source is None and problem.label == problem.name and not problem.fronts
    return ExportedRun(
        problem=problem.label,
        objectives=problem.objectives,
        setting=str(run.setup.setting),
        problem_setting=str(problem.setting),
        built_in_options=problem.options if is_built_in else None,
        algorithm=run.setup.competitor.algorithm,
        seed=run.seed,
        objective_columns=list(map(spreadsheet_safe, names.objectives)),
        constraint_columns=list(map(spreadsheet_safe, names.constraints)),
        variable_columns=list(map(spreadsheet_safe, names.variables)),
        maximize=problem.maximize,
    )


def _write_part(results: Results, part: Part, folder: Path) -> set[Path]:
    written = set()
    if part == "pooled":
        fronts = pooled_fronts(results)
        for instance, stem in _stems(fronts).items():
            written.add(path := folder / f"{stem}_pooled.csv")
            write_files({path: _csv(fronts[instance])})  # type: ignore[index]
        note(f"Wrote {counted(len(fronts), 'pooled front')}.")
        return written
    stems, described = _stems(results.setups.values()), {}
    for run in stored_solutions(results, part):
        ending = "" if part == "fronts" else f"_{part}"
        written.add(path := folder / f"{stems[run.setup]}_seed{run.seed}{ending}.csv")
        write_files({path: _csv(run.frame())})
        described[path.name] = _described(run)
    if part == "fronts":
        write_files({folder / EXPORT_FILE: Export(runs=described).text()})
    note(f"Wrote the {part} of {counted(len(written), 'run')}.")
    return written


def _clear_leftovers(part: Part, folder: Path, written: set[Path], is_ours: bool) -> None:
    """Remove an earlier export's files from the study's own folder. Elsewhere, name them."""
    pattern = re.compile(rf".+_M\d+.*{_ENDINGS[part]}\.csv")
    left = sorted(p for p in folder.glob("*.csv") if p not in written and pattern.fullmatch(p.name))
    if left and is_ours:
        for path in left:
            path.unlink()
        note(f"Removed {counted(len(left), 'file')} of an earlier export.")
    elif left:
        warn(
            f"{folder} also holds {counted(len(left), 'file')} of an earlier export, such as "
            f"{left[0].name}. They are no part of this one"
        )


def _write_all(study: Path, folder: Path) -> None:
    """Every run in the store, with the settings that made it, whichever spec that was."""
    with open_store(study) as store:
        for key, identity in store.setups().items():
            write_files({folder / key / "settings.json": json.dumps(identity) + "\n"})
            for seed in store.seeds(key):
                try:
                    run = store.run(key, seed)
                except DamagedRunError as error:
                    warn(str(error))
                    continue
                assert run is not None
                final = run.snapshots()[-1]
                names = numbered_columns(*(part.shape[1] for part in (final.f, final.g, final.x)))
                frame = pd.DataFrame(rows_of(final), columns=names.in_order)
                write_files({folder / key / f"seed{seed}.csv": _csv(frame)})


def export(
    path: str, parts: Sequence[Part], out: Path | None, only: Sequence[str], everything: bool
) -> list[Path]:
    """Write these parts of a study, by default its final fronts. Return the folders."""
    (results,) = viewed([(path, open_single(path))], only)
    if results.folder is None or results.manifest is None:
        raise InputError(results.how_to_get_fronts())
    root, folders = out or results.folder / "fronts", []
    if only and out is None:  # A part never replaces the whole.
        root /= file_name("_".join(["only", *only]))
    for part in parts or ["fronts"]:
        folder = root if out or part == "fronts" else root / part
        _clear_leftovers(part, folder, _write_part(results, part, folder), is_ours=out is None)
        folders.append(folder)
    if everything:
        _write_all(results.folder, root / "all")
    return list(dict.fromkeys(folders))
