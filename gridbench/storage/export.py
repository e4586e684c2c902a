"""Writing stored runs out as CSV files."""

import json
from pathlib import Path

import click

from gridbench.errors import InputError
from gridbench.files import write_files
from gridbench.names import file_name
from gridbench.storage.loading import how_to_get_fronts, open_one, point_columns, stored_fronts
from gridbench.storage.store import Snapshot, open_store


def _write_front(path: Path, snapshot: Snapshot) -> None:
    write_files({path: point_columns(snapshot).to_csv(index=False, lineterminator="\n")})


def export_fronts(path: str, out: Path | None, everything: bool) -> None:
    experiment = open_one(path)
    if experiment.folder is None or experiment.manifest is None:
        raise InputError(how_to_get_fronts(experiment))
    out, count = out or experiment.folder / "fronts", 0
    for (problem, objectives, setting, algorithm), seed, snapshot in stored_fronts(experiment):
        cell = "_".join(
            filter(None, [problem, f"M{objectives}", setting.replace(";", "_"), algorithm])
        )
        _write_front(out / f"{file_name(cell)}_seed{seed}.csv", snapshot)
        count += 1
    if everything:
        with open_store(experiment.folder) as store:
            for key, identity in store.setups().items():
                write_files({out / "all" / key / "settings.json": json.dumps(identity) + "\n"})
                for seed in store.evaluations(key):
                    if run := store.run(key, seed):
                        _write_front(out / "all" / key / f"seed{seed}.csv", run.snapshots()[-1])
    click.echo(f"Wrote the fronts of {count} runs.", err=True)
    click.echo(out)
