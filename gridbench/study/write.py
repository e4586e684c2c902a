"""Writing a study's files from its stored runs."""

import math
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from gridbench.files import write_files
from gridbench.messages import note, warn
from gridbench.report.derived import derived_files, tables_of
from gridbench.running.inventory import FinishedRun, Inventory
from gridbench.spec.plan import Plan
from gridbench.storage.manifest import MANIFEST, read_manifest
from gridbench.storage.results import Results
from gridbench.storage.runs_csv import RUNS, TRAJECTORIES, file_digest, parse_runs, runs_csv
from gridbench.study.describe import manifest_of
from gridbench.study.result import Study


def _written_earlier(folder: Path) -> set[Path]:
    """The files that the folder's last run wrote, and that nobody has edited since."""
    earlier = read_manifest(folder)
    if earlier is None:
        return set()
    written = {
        path
        for path in (*folder.glob("*.csv"), *folder.glob("tables/*.csv"))
        if (digest := earlier.written.get(path.relative_to(folder).as_posix()))
        and digest == file_digest(path.read_bytes())
    }
    if earlier.trajectory:
        written.add(folder / TRAJECTORIES)
    return written


def _status_columns(plan: Plan) -> list[str]:
    problems, columns = [instance.problem for instance in plan.instances], []
    if any(problem.constraints for problem in problems):
        columns.append("feasible")
    if any(problem.failures == "discard" for problem in problems):
        columns.append("discarded")
    return columns


def _rows(
    runs: Sequence[FinishedRun], columns: list[str], steps: slice
) -> Iterator[tuple[Any, ...]]:
    """A row for each of these snapshots of each run, with these columns after those of `RUN`."""
    names = {setup: setup.id.row for setup in {run.setup for run in runs}}
    for setup, seed, facts, scores, feasible in runs:
        recorded = facts.details.recorded
        for step in range(len(feasible))[steps]:
            values = dict(recorded[step]) if recorded else {}
            values |= {name: own[step] for name, own in scores.items()}
            values |= {"feasible": feasible[step], "discarded": facts.discarded}
            cells = (values.get(column, math.nan) for column in columns)
            yield *names[setup], seed, facts.evaluations[step], *cells


def _recorded_columns(recorded: list[str], plan: Plan) -> list[str]:
    if recorded and not plan.trajectory:
        note(f"To see {', '.join(recorded)} over a run, add `trajectory: INTERVAL` to the spec.")
        return []
    for name in (name for name in recorded if name in plan.indicators):
        warn(f"the recorded value {name} is left out, since an indicator has that name")
    return [name for name in recorded if name not in plan.indicators]


def write_study(
    inventory: Inventory, runs: Sequence[FinishedRun], folder: Path, others: Mapping[str, str]
) -> Study:
    """Write the files, and these `others` by name. If no run finished, all stay as they are."""
    plan, manifest = inventory.plan, manifest_of(inventory, runs)
    manifest.recorded = _recorded_columns(manifest.recorded, plan)
    columns = [*plan.indicators, *_status_columns(plan)]
    scores = runs_csv(columns, _rows(runs, columns, slice(-1, None)))
    results = Results.stored_in(folder.absolute(), parse_runs(scores.encode()), manifest)
    if not runs:
        return Study(results, [])
    tables = tables_of(results)
    files = derived_files(results, folder, tables) | {folder / RUNS: scores}
    files |= {folder / name: text for name, text in others.items()}
    if plan.trajectory:
        # Only a run's total of discarded evaluations is stored.
        columns = [name for name in columns if name != "discarded"] + manifest.recorded
        files[folder / TRAJECTORIES] = runs_csv(columns, _rows(runs, columns, slice(None)))
    manifest.written = {
        path.relative_to(folder).as_posix(): file_digest(text.encode())
        for path, text in files.items()
    }
    files[folder / MANIFEST] = manifest.to_json()
    outdated = _written_earlier(folder) - files.keys()
    write_files(files)
    for path in sorted(outdated):
        try:
            path.unlink(missing_ok=True)
        except OSError as error:
            note(f"note: {path} is out of date, but cannot be removed: {error.strerror}.")
    return Study(Results.stored_in(folder.absolute(), results.runs, manifest), tables)
