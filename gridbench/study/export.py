"""Writing stored runs out as CSV files."""

import json
from pathlib import Path

import click
import pandas as pd

from gridbench.errors import InputError
from gridbench.files import write_files
from gridbench.names import file_name
from gridbench.storage.loading import how_to_get_fronts, open_single, stored_fronts
from gridbench.storage.points import point_columns
from gridbench.storage.store import open_store


def _write_front(path: Path, points: pd.DataFrame) -> None:
    write_files({path: points.to_csv(index=False, lineterminator="\n")})


def export_fronts(path: str, out: Path | None, everything: bool) -> None:
    results = open_single(path)
    if results.folder is None or results.manifest is None:
        raise InputError(how_to_get_fronts(results))
    out, count = out or results.folder / "fronts", 0
    kinds = results.manifest.kinds()
    for setup, seed, snapshot in stored_fronts(results):
        problem, objectives, setting, algorithm = setup
        name = "_".join(
            filter(None, [problem, f"M{objectives}", setting.replace(";", "_"), algorithm])
        )
        _write_front(
            out / f"{file_name(name)}_seed{seed}.csv", point_columns(snapshot, kinds[setup])
        )
        count += 1
    if everything:
        with open_store(results.folder) as store:
            for key, identity in store.setups().items():
                write_files({out / "all" / key / "settings.json": json.dumps(identity) + "\n"})
                for seed in store.summaries(key):
                    if run := store.run(key, seed):
                        points = point_columns(run.snapshots()[-1])
                        _write_front(out / "all" / key / f"seed{seed}.csv", points)
    click.echo(f"Wrote the fronts of {count} runs.", err=True)
    click.echo(out)
