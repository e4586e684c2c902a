"""Writing a study's files from its stored runs."""

import hashlib
from pathlib import Path

from gridbench.files import write_files
from gridbench.readers.scores import runs_csv, runs_frame
from gridbench.report.derived import derived_files, tables_of
from gridbench.running.inventory import Inventory
from gridbench.storage.loading import RUNS, TRAJECTORIES, Results, open_single
from gridbench.storage.manifest import MANIFEST, Failure, read_manifest
from gridbench.study.describe import manifest_of
from gridbench.study.result import Study, anchored


def _digest(content: bytes) -> str:
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()[:8]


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
        and digest == _digest(path.read_bytes())
    }


def publish(inventory: Inventory, folder: Path) -> Study:
    """If no run finished, the folder's files stay as they are."""
    plan, manifest = inventory.plan, manifest_of(inventory.plan)
    manifest.failures = [
        Failure.of(setup.row, seed, inventory.failures[key, seed])
        for setup, key in (inventory.keys.items() if inventory.failures else ())
        for seed in plan.seeds
        if (key, seed) in inventory.failures
    ]
    columns, runs = [*plan.indicators, *inventory.status_columns], list(inventory.rows())
    finals = [steps[-1] for steps in runs]
    results = Results(folder.name, runs_frame(columns, finals), manifest, folder)
    if not finals:
        return Study(results, [])
    tables = tables_of(results)
    files = derived_files(results, folder, tables)
    manifest.written = {
        path.relative_to(folder).as_posix(): _digest(text.encode()) for path, text in files.items()
    }
    files |= {folder / MANIFEST: manifest.to_json(), folder / RUNS: runs_csv(columns, finals)}
    if plan.spec.trajectory:
        # Only a run's total of discarded evaluations is stored.
        kept = [name for name in columns if name != "discarded"]
        cut = len(kept) - len(columns) or None
        files[folder / TRAJECTORIES] = runs_csv(kept, (s[:cut] for steps in runs for s in steps))
    outdated = _written_earlier(folder) - files.keys()
    write_files(files)
    for path in outdated:
        path.unlink(missing_ok=True)
    return Study(anchored(open_single(folder / RUNS)), tables)
