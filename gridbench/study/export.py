"""Writing stored runs out as CSV files."""

import json
from pathlib import Path

import click
import pandas as pd

from gridbench.errors import InputError
from gridbench.files import write_files
from gridbench.names import file_name
from gridbench.storage.loading import open_single
from gridbench.storage.store import open_store
from gridbench.study.solutions import point_columns, stored_fronts


def _write_front(path: Path, points: pd.DataFrame) -> None:
    write_files({path: points.to_csv(index=False, lineterminator="\n")})


def export_fronts(path: str, out: Path | None, everything: bool) -> None:
    results = open_single(path)
    if results.folder is None or results.manifest is None:
        raise InputError(results.how_to_get_fronts())
    out, count = out or results.folder / "fronts", 0
    kinds = {one.id: one.kinds for one in results.manifest.problems}
    for setup, seed, snapshot in stored_fronts(results):
        problem, objectives, setting, algorithm = setup.row
        name = "_".join(
            filter(None, [problem, f"M{objectives}", setting.replace(";", "_"), algorithm])
        )
        _write_front(
            out / f"{file_name(name)}_seed{seed}.csv",
            point_columns(snapshot, kinds[setup.instance]),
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
