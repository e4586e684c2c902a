"""The flow of `gridbench run`: from a spec to its plan, its runs, and its files."""

import re
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

from gridbench.arrays import as_count
from gridbench.compiled.cache import compile_listeners
from gridbench.errors import InputError
from gridbench.messages import counted, note, note_compiling, warn
from gridbench.names import is_device_name
from gridbench.running import cluster, local
from gridbench.running.dispatch import Dispatcher, Executor
from gridbench.running.offers import Sources, neighbours_of
from gridbench.running.progress import Progress
from gridbench.running.samples import keep_samples
from gridbench.search.solve import MAX_EVALUATIONS
from gridbench.spec.configs import find_spec
from gridbench.spec.data import MissingDataError
from gridbench.spec.plan import Plan, make_plan
from gridbench.spec.subset import Subset, cut_down
from gridbench.storage.loading import RESULTS, SCRATCH
from gridbench.storage.lock import claim
from gridbench.storage.store import open_store
from gridbench.study import advice
from gridbench.study.preview import preview
from gridbench.study.result import Study
from gridbench.study.tune import (
    TUNING,
    Finish,
    remark_on_edges,
    run_races,
    tuning_csv,
    with_winners,
)
from gridbench.study.write import write_study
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
                yield preview(plan, folder, options.force)
            else:
                yield _run(plan, folder, options, client)


def _plans(specs: Sequence[SpecLike], options: RunOptions) -> dict[Path, Plan]:
    """Check every spec, and return its plan by its folder."""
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
        if sys.platform == "win32" and is_device_name(name):
            name = f"{name}_study"
        folder = root / name
        if folder in plans and plans[folder].spec.path == path:
            continue
        if folder in plans or not name.strip(".") or folder == SCRATCH:
            raise InputError(f"{path} cannot have {folder} to itself. Rename the spec")
        try:
            plans[folder] = cut_down(make_plan(path, mapping, options.debug), options.subset)
        except MissingDataError as error:
            if not options.skips_missing_data:
                raise
            note(f"skipped: {error}")
    return plans


@contextmanager
def _executor(plan: Plan, options: RunOptions, client: Any) -> Iterator[Executor]:
    recipes = {one for setup in plan.setups for one in (setup.recipe, setup.instance.recipe)}
    recipes.update(plan.own_indicators.values())
    most_runs = len(plan.setups) * len(plan.seeds)
    if tuning := plan.tuning:
        recipes.update(instance.recipe for race in tuning.races for instance in race.instances)
        recipes.update(filter(None, tuning.indicator[2:]))
        most_runs += tuning.options.runs
    obstacles = [
        f"{recipe.name} cannot be sent to workers ({recipe.source.obstacle})"
        for recipe in recipes
        if isinstance(recipe.source, Captured) and recipe.source.obstacle
    ]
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
        # Each run has `workers` processes of its own, so fewer runs fill the machine.
        default = max(1, local.usable_cores() // (plan.options.workers or 1))
        jobs = min(options.jobs or default, most_runs)
        built_in = not any(recipe.source for recipe in recipes)
        with closing(local.Workers(jobs, built_in, bool(options.jobs))) as workers:
            yield workers


def _race(plan: Plan, dispatcher: Dispatcher, progress: Progress, force: bool) -> list[Finish]:
    assert plan.tuning is not None
    with progress.racing(len(plan.tuning.races) * plan.tuning.options.runs) as on_round:
        finishes = run_races(plan, partial(dispatcher.execute, force=force), on_round)
    raced, made = sum(one.halving.spent for one in finishes), len(dispatcher.made)
    note(f"Tuned in {counted(len(finishes), 'race')}: {raced} runs, {made} made now.")
    remark_on_edges(finishes)
    return finishes


def _run(plan: Plan, folder: Path, options: RunOptions, client: Any) -> tuple[Study, str]:
    with claim(folder), open_store(folder, create=True) as store:
        progress, others = Progress(folder.name, hidden=options.debug), {}
        with ExitStack() as stack:
            executor = stack.enter_context(_executor(plan, options, client))
            dispatcher = Dispatcher(
                Sources(store, neighbours_of(folder), stack), executor, progress
            )
            if plan.tuning:
                finishes = _race(plan, dispatcher, progress, options.force)
                plan, others[TUNING] = with_winners(plan, finishes), tuning_csv(finishes)
            made_in_races = len(dispatcher.made)
            inventory = dispatcher.execute(plan, options.force)
        for instance in plan.instances:
            keep_samples(store, instance, inventory.fronts.get(instance))
        store.commit()
        runs = list(inventory.finished())
        study = write_study(inventory, runs, folder, others)
        advice.after_the_runs(inventory, runs)
    for source, count in dispatcher.reuse.copied.items():
        note(f"Copied {counted(count, 'run')} from {source}.")
    total, failed = len(plan.setups) * len(plan.seeds), len(study.failures)
    made = len(dispatcher.made) - made_in_races
    reused = max(0, total - failed - made)
    if options.debug and reused:
        note("Stored runs were reused. To step through them too, add --force.")
    return study, f"{folder}: {total} runs, {made} made now, {reused} reused, {failed} failed."
