"""Writing a study's files from its stored runs."""

import hashlib
from pathlib import Path

from gridbench.files import write_files
from gridbench.readers.scores import runs_csv, runs_frame
from gridbench.report.publish import derived_files, tables_of
from gridbench.running.ledger import Ledger
from gridbench.storage.loading import RUNS, TRAJECTORIES, Experiment, open_one
from gridbench.storage.manifest import MANIFEST, Failure, read_manifest
from gridbench.storage.record import manifest_of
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


def publish(ledger: Ledger, folder: Path) -> Study:
    """If no run finished, the folder's files stay as they are."""
    plan, manifest = ledger.plan, manifest_of(ledger.plan)
    manifest.failures = [
        Failure.of(setup.row, seed, ledger.failures[key, seed])
        for setup, key in (ledger.keys.items() if ledger.failures else ())
        for seed in plan.seeds
        if (key, seed) in ledger.failures
    ]
    columns, runs = [*plan.indicators, *ledger.status_columns], list(ledger.rows())
    finals = [steps[-1] for steps in runs]
    experiment = Experiment(folder.name, runs_frame(columns, finals), manifest, folder)
    if not finals:
        return Study(experiment, [])
    tables = tables_of(experiment)
    files = derived_files(experiment, folder, tables)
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
    return Study(anchored(open_one(folder / RUNS)), tables)
