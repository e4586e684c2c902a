"""Spec, plan, runs, scores, tables."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from gridbench.arrays import as_count
from gridbench.compiled.cache import compile_listeners
from gridbench.errors import InputError
from gridbench.messages import note, note_compiling, warn
from gridbench.report.tables.model import plain_table
from gridbench.running import cluster, local
from gridbench.running.dispatch import Dispatcher, Executor
from gridbench.running.inventory import Inventory
from gridbench.search.solve import MAX_EVALUATIONS
from gridbench.setup_id import RUN, SETUP
from gridbench.spec.configs import find_spec
from gridbench.spec.data import MissingDataError
from gridbench.spec.plan import Plan, Subset, make_plan
from gridbench.storage.loading import RESULTS, SCRATCH
from gridbench.storage.lock import claim
from gridbench.storage.results import Results
from gridbench.storage.store import open_store
from gridbench.study import advice
from gridbench.study.result import Study
from gridbench.study.write import publish
from gridbench.usercode.captured import Captured
from gridbench.usercode.loading import refuse_study_on_import

SpecLike = str | PathLike[str] | Mapping[str, Any]


@dataclass(frozen=True)
class RunOptions:
    subset: Subset
    name: str | None = None
    out: Path | None = None
    jobs: int | None = None
    dry_run: bool = False
    force: bool = False
    scheduler: str | None = None
    wait: float = 20
    debug: bool = False
    skips_missing_data: bool = False


def run_study(
    spec: SpecLike,
    *,
    name: str | None = None,
    out: str | PathLike[str] | None = None,
    jobs: int | None = None,
    runs: int | None = None,
    evaluations: float | None = None,
    only: str | Sequence[str] = (),
    smoke: bool = False,
    dry_run: bool = False,
    force: bool = False,
    scheduler: str | None = None,
    wait: float = 20,
    debug: bool = False,
) -> Study:
    """Make the runs that a spec lacks and write its files, as `gridbench run` does.

    `spec` is a file, a shipped config's name, or the same keys as a dict, which may hold problems
    and algorithms themselves. The files go in `out`/`name`: by default `results`, and the file's
    name or `study`. The other keywords are the command's options.

    A run that fails is listed in the study's `failures`. With `debug`, its exception is raised.
    """
    if isinstance(evaluations, float) and evaluations.is_integer():
        evaluations = int(evaluations)
    jobs, runs, budget = (
        None if value is None else as_count(value, what, 1, MAX_EVALUATIONS)
        for what, value in {"jobs": jobs, "runs": runs, "evaluations": evaluations}.items()
    )
    subset = Subset(runs, budget, (only,) if isinstance(only, str) else tuple(only), bool(smoke))
    root = None if out is None else Path(out)
    options = RunOptions(subset, name, root, jobs, dry_run, force, scheduler, wait, debug)
    ((study, summary),) = run_studies([spec], options)
    note(summary)
    return study


def run_studies(specs: Sequence[SpecLike], options: RunOptions) -> Iterator[tuple[Study, str]]:
    """Check every spec, then run each. Yields each study with a line that counts its runs."""
    refuse_study_on_import()
    if options.debug and options.scheduler:
        raise InputError("--debug makes the runs in this process, so it takes no --scheduler")
    with ExitStack() as stack:
        compile_listeners.append(note_compiling)
        stack.callback(compile_listeners.remove, note_compiling)
        plans = _plans(specs, options)
        for plan in plans.values():
            advice.before_the_runs(plan)
        client = None
        if options.scheduler and not options.dry_run:
            client = stack.enter_context(cluster.connect(options.scheduler))
        for folder, plan in plans.items():
            if options.dry_run:
                yield _preview(plan, folder, options.force)
            else:
                yield _run(plan, folder, options, client)


def _plans(specs: Sequence[SpecLike], options: RunOptions) -> dict[Path, Plan]:
    """By the folder of each."""
    root = options.out or (RESULTS if options.subset == Subset() else SCRATCH)
    if options.name is not None and not re.fullmatch(r"[^/\\:\0]+", str(options.name)):
        raise InputError(f"name must be that of one folder, not {options.name!r}. `out` is a path")
    plans: dict[Path, Plan] = {}
    for spec in specs:
        if not isinstance(spec, str | PathLike | Mapping):
            raise InputError(f"a spec is a file, a config's name or a dict, not {spec!r:.60}")
        mapping = spec if isinstance(spec, Mapping) else None
        path = Path(options.name or "study") if mapping is not None else find_spec(str(spec))
        name = options.name or path.stem
        folder = root / name
        if folder in plans and plans[folder].spec.path == path:
            continue
        if folder in plans or not name.strip(".") or folder == SCRATCH:
            raise InputError(f"{path} cannot have {folder} to itself. Rename the spec")
        try:
            plans[folder] = make_plan(path, options.subset, mapping, here=options.debug)
        except MissingDataError as error:
            if not options.skips_missing_data:
                raise
            note(f"skipped: {error}")
    return plans


def _preview(plan: Plan, folder: Path, force: bool) -> tuple[Study, str]:
    with open_store(folder) as store:
        to_make = Inventory(plan, store).to_make(force)
    rows = []
    for setup, count in to_make.items():
        sizes = setup.algorithm.size(setup.instance.problem), setup.instance.evaluations
        rows.append([str(value) for value in (*setup.id.row, *sizes, count)])
    headings = [*SETUP, "population", "evaluations", "to run"]
    seeds, left = len(plan.seeds), sum(to_make.values())
    counts = f"{len(rows) * seeds} runs, {left} still to make"
    table = plain_table("plan", f"{len(rows)} setups x {seeds} seeds = {counts}", headings, rows)
    table.notes = [f"Indicators: {', '.join(plan.indicators)}."]
    nothing = Results(folder.name, pd.DataFrame(columns=[*RUN, *plan.indicators]), None, folder)
    return Study(nothing, [table]), f"{folder}: {counts}. Nothing was run."


@contextmanager
def _executor(plan: Plan, options: RunOptions, client: Any) -> Iterator[Executor]:
    recipes = {r for setup in plan.setups for r in (setup.recipe, setup.instance.recipe)}
    held = {r.name: r.source.obstacle for r in recipes if isinstance(r.source, Captured)}
    obstacles = [f"{name} cannot be sent to workers ({why})" for name, why in held.items() if why]
    way_out = "Define it in a file of its own, and name it as `file.py:name`"
    if obstacles and client is not None:
        raise InputError(f"{min(obstacles)}. {way_out}")
    if obstacles:
        warn(f"{min(obstacles)}, so its runs are made here, and are never reused. {way_out}")
    if options.debug or obstacles:
        yield local.InProcess(options.debug)
    elif client is not None:
        yield cluster.Cluster(client, options.wait)
    else:
        jobs = min(options.jobs or local.usable_cores(), len(plan.setups) * len(plan.seeds))
        built_in = not any(recipe.source for recipe in recipes)
        with closing(local.Workers(jobs, built_in, bool(options.jobs))) as workers:
            yield workers


def _run(plan: Plan, folder: Path, options: RunOptions, client: Any) -> tuple[Study, str]:
    with claim(folder), open_store(folder, create=True) as store:
        inventory = Inventory(plan, store)
        with _executor(plan, options, client) as executor:
            dispatcher = Dispatcher(inventory, executor, folder.name, quiet=options.debug)
            dispatcher.run(options.force)
        study = publish(inventory, folder)
        advice.after_the_runs(inventory)
    total, failed = len(plan.setups) * len(plan.seeds), len(study.failures)
    reused = max(0, total - failed - dispatcher.made)
    if options.debug and reused:
        note("Stored runs were reused. To step through them too, add --force.")
    counts = f"{total} runs, {dispatcher.made} made now, {reused} reused, {failed} failed"
    return study, f"{folder}: {counts}."
