"""Writing a study's files from its stored runs."""

from pathlib import Path

from gridbench.files import write_files
from gridbench.report.derived import derived_files, tables_of
from gridbench.running.inventory import Inventory
from gridbench.setup_id import RUN
from gridbench.storage.manifest import MANIFEST, Failure, read_manifest
from gridbench.storage.results import Results
from gridbench.storage.runs_csv import RUNS, TRAJECTORIES, file_digest, parse_runs, runs_csv
from gridbench.study.describe import manifest_of
from gridbench.study.result import Study


def _written_earlier(folder: Path) -> set[Path]:
    """The files that the folder's last run wrote, and that nobody has edited since."""
    earlier = read_manifest(folder)
    if earlier is None:
        return set()
    present = (*folder.glob("*.csv"), *folder.glob("tables/*.csv"))
    return {folder / TRAJECTORIES for _ in range(bool(earlier.trajectory))} | {
        path
        for path in present
        if (digest := earlier.written.get(path.relative_to(folder).as_posix()))
        and digest == file_digest(path.read_bytes())
    }


def publish(inventory: Inventory, folder: Path) -> Study:
    """If no run finished, the folder's files stay as they are."""
    plan, manifest = inventory.plan, manifest_of(inventory.plan, inventory.fronts)
    manifest.failures = [
        Failure.of(setup.id, seed, inventory.failures[key, seed])
        for setup, key in (inventory.keys.items() if inventory.failures else ())
        for seed in plan.seeds
        if (key, seed) in inventory.failures
    ]
    columns, runs = [*plan.indicators, *inventory.status_columns], list(inventory.rows())
    scores = runs_csv(columns, (steps[-1] for steps in runs))
    results = Results.stored_in(folder.absolute(), parse_runs(scores.encode()), manifest)
    if not runs:
        return Study(results, [])
    tables = tables_of(results)
    files = derived_files(results, folder, tables) | {folder / RUNS: scores}
    if plan.trajectory:
        # Only a run's total of discarded evaluations is stored, and it is the last column.
        kept = [name for name in columns if name != "discarded"]
        steps = (step[: len(RUN) + len(kept)] for run in runs for step in run)
        files[folder / TRAJECTORIES] = runs_csv(kept, steps)
    manifest.written = {
        path.relative_to(folder).as_posix(): file_digest(text.encode())
        for path, text in files.items()
    }
    files[folder / MANIFEST] = manifest.to_json()
    outdated = _written_earlier(folder) - files.keys()
    write_files(files)
    for path in outdated:
        path.unlink(missing_ok=True)
    return Study(Results.stored_in(folder.absolute(), results.runs, manifest), tables)
