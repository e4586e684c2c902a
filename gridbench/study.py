"""`gridbench run`."""

import sys
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import click
from tqdm import tqdm

from gridbench.compiled.cache import compile_listeners
from gridbench.errors import GridbenchError, InputError
from gridbench.files import write_files
from gridbench.readers.scores import SETUP, runs_csv, runs_frame
from gridbench.report.publish import derived_files, tables_of
from gridbench.report.tables.formats import as_text
from gridbench.report.tables.model import plain_table
from gridbench.running import cluster, local
from gridbench.running.dispatch import Dispatcher, Executor, claim
from gridbench.running.tasks import Task
from gridbench.spec.configs import find_spec
from gridbench.spec.plan import Plan, Trial, make_plan
from gridbench.storage.loading import RESULTS, RUNS, SCRATCH, TRAJECTORIES, Experiment, open_one
from gridbench.storage.manifest import MANIFEST
from gridbench.storage.record import manifest_of
from gridbench.storage.store import open_store

# Fewer evaluations than this are done sooner than workers can start.
_WORTH_WORKERS = 1_000_000


@dataclass(frozen=True)
class RunOptions:
    out: Path | None
    jobs: int | None
    runs: int | None
    evaluations: int | None
    only: tuple[str, ...]
    smoke: bool
    dry_run: bool
    force: bool
    scheduler: str | None
    wait: float


def _note(message: str) -> None:
    tqdm.write(message, file=sys.stderr)


@cache
def _say_compiling() -> None:
    _note("Compiling kernels. This is done once; later runs load them from the cache.")


def run_specs(specs: tuple[str, ...], options: RunOptions) -> bool:
    """Check every spec, then run each. False if a run failed."""
    trial = Trial(options.runs, options.evaluations, options.only, options.smoke)
    root = options.out or (RESULTS if trial == Trial() else SCRATCH)
    compile_listeners.append(_say_compiling)
    plans: dict[Path, Plan] = {}
    for path in dict.fromkeys(map(find_spec, specs)):
        folder = root / path.stem
        if folder in plans or not path.stem.strip(".") or folder == SCRATCH:
            raise InputError(f"{path} cannot have {folder} to itself. Rename the spec")
        plans[folder] = make_plan(path, trial)
    if options.dry_run:
        for folder, plan in plans.items():
            _preview(plan, folder, options.force)
        return True
    with ExitStack() as stack:
        client = (
            stack.enter_context(cluster.connect(options.scheduler)) if options.scheduler else None
        )
        done = [
            _run(plan, folder, _executor(plan, options, client), options.force)
            for folder, plan in plans.items()
        ]
    return all(done)


def _executor(plan: Plan, options: RunOptions, client: Any) -> Executor:
    # A user's code gets a worker even with one job, so that a crash costs only its own run.
    built_in = not any(setup.recipe.source or setup.instance.recipe.source for setup in plan.setups)

    def execute(tasks: Iterator[Task], evaluations: int) -> local.Batches:
        if client is not None:
            return cluster.run_on_cluster(tasks, client, options.wait)
        jobs = min(options.jobs or local.usable_cores(), len(plan.setups) * len(plan.seeds))
        quick = evaluations < _WORTH_WORKERS and not options.jobs
        if built_in and (jobs == 1 or quick):
            return local.run_here(tasks, jobs, _say_compiling)
        return local.run_in_workers(tasks, jobs, _say_compiling)

    return execute


def _preview(plan: Plan, folder: Path, force: bool) -> None:
    with open_store(folder) as store:
        missing = {work.setup: work for work in Dispatcher(plan, store).missing(force)}
    to_run = {setup: len(missing[setup].to_run) if setup in missing else 0 for setup in plan.setups}
    rows = []
    for setup, count in to_run.items():
        sizes = setup.algorithm.size(setup.instance.problem), setup.instance.values["evaluations"]
        rows.append([str(value) for value in (*setup.row, *sizes, count)])
    headings = [*SETUP, "population", "evaluations", "to run"]
    seeds, left = len(plan.seeds), sum(to_run.values())
    caption = f"{len(rows)} setups x {seeds} seeds = {len(rows) * seeds} runs"
    caption += f", {left} still to make, in {folder}"
    table = plain_table(plan.spec.path.stem, caption, headings, rows)
    table.notes = [f"Indicators: {', '.join(plan.indicators)}."]
    click.echo(as_text(table))


def _run(plan: Plan, folder: Path, executor: Executor, force: bool) -> bool:
    with claim(folder), open_store(folder, create=True) as store:
        dispatcher = Dispatcher(plan, store)
        dispatcher.run(executor, force)
        total, failed = len(plan.setups) * len(plan.seeds), len(dispatcher.failures)
        finals, steps = [], []
        for setup, seed, snapshots in dispatcher.rows():
            own = [(*setup.row, seed, *snapshot) for snapshot in snapshots]
            finals.append(own[-1])
            if plan.spec.trajectory:
                steps += own
        if finals:
            _publish(plan, folder, finals, steps)
    reused = max(0, len(finals) - dispatcher.made)
    _note(f"{folder}: {total} runs, {dispatcher.made} made now, {reused} reused, {failed} failed.")
    return not failed


def _publish(
    plan: Plan, folder: Path, finals: list[tuple[Any, ...]], steps: list[tuple[Any, ...]]
) -> None:
    manifest = manifest_of(plan)
    experiment = Experiment(folder.name, runs_frame(plan.indicators, finals), manifest, folder)
    tables = tables_of(experiment)
    files = {
        folder / MANIFEST: manifest.to_json(),
        folder / RUNS: runs_csv(plan.indicators, finals),
    }
    if steps:
        files[folder / TRAJECTORIES] = runs_csv(plan.indicators, steps)
    files |= derived_files(experiment, folder, tables)
    outdated = _written_earlier(folder) - files.keys()
    write_files(files)
    for path in outdated:
        path.unlink()
    for table in tables:
        click.echo(as_text(table))


def _written_earlier(folder: Path) -> set[Path]:
    """The files that the folder's last run wrote, and that nobody has edited since."""
    with suppress(GridbenchError, OSError):
        earlier = open_one(folder)
        if earlier.manifest:
            files = derived_files(earlier, folder, tables_of(earlier))
            own = {
                path
                for path, text in files.items()
                if path.is_file() and path.read_bytes() == text.encode()
            }
            return own | (
                {folder / TRAJECTORIES}
                if earlier.manifest.trajectory and (folder / TRAJECTORIES).exists()
                else set()
            )
    return set()
