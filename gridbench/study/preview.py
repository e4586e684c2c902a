"""A dry run: what a plan would make, given what is stored. Nothing is written."""

from contextlib import ExitStack, suppress
from pathlib import Path

import pandas as pd

from gridbench.messages import counted
from gridbench.report.tables.model import plain_table
from gridbench.running.inventory import Inventory
from gridbench.running.offers import Sources, neighbours_of
from gridbench.setup_id import RUN, SETUP
from gridbench.spec.plan import Plan
from gridbench.storage.results import Results
from gridbench.storage.store import Store, open_store
from gridbench.study.result import Study
from gridbench.study.tune import run_races, tuning_record, with_winners


class _NotStoredError(Exception):
    """A round of the races has yet to be run."""


def _replay_races(plan: Plan, store: Store | None) -> tuple[Plan, int]:
    """Follow the races through their stored runs. Return the plan and the most runs left."""
    assert plan.tuning is not None
    most, so_far = len(plan.tuning.races) * plan.tuning.options.runs, [0]

    def stored_round(one_round: Plan) -> Inventory:
        inventory = store and Inventory(one_round, store, {})
        if inventory:
            inventory.pool()
        if not inventory or any(work.to_run or work.to_score for work in inventory.missing()):
            raise _NotStoredError
        return inventory

    with suppress(_NotStoredError):
        return with_winners(plan, run_races(plan, stored_round, so_far.append)), 0
    return plan, most - so_far[-1]


def preview(plan: Plan, folder: Path, force: bool) -> tuple[Study, str]:
    """A study whose one table lists the setups, and a line that counts the runs."""
    with open_store(folder) as store, ExitStack() as stack:
        racing = 0
        if plan.tuning:
            plan, racing = _replay_races(plan, None if force else store)
        undecided = {race.algorithm.label for race in plan.races} if racing else set()
        sources, to_make = Sources(store, neighbours_of(folder), stack), {}
        for setup in plan.distinct_setups:
            known = not (force or setup.label in undecided)
            offers = sources.offers(plan, setup, plan.keys[setup]) if known else {}
            to_make[setup] = len(plan.seeds) - len(offers)
    rows = []
    for setup in plan.setups:
        sizes = setup.algorithm.size(setup.instance.problem), setup.instance.evaluations
        count = len(plan.seeds) if setup.label in undecided else to_make.get(setup, 0)
        rows.append([str(value) for value in (*setup.id.row, *sizes, count)])
    seeds, left = len(plan.seeds), sum(int(row[-1]) for row in rows)
    counts = f"{len(rows) * seeds} runs, {left} still to make"
    notes = [f"Indicators: {', '.join(plan.indicators)}."]
    if plan.tuning:
        races, each = len(plan.tuning.races), plan.tuning.options.runs
        left_in_races = f"up to {racing}" if racing else "0"
        counts += f"; and {counted(races, 'race')} of at most {races * each} runs, "
        counts += f"{left_in_races} still to make"
        notes.append(tuning_record(plan.tuning).note)
    headings = [*SETUP, "population", "evaluations", "to run"]
    table = plain_table("plan", f"{len(rows)} setups x {seeds} seeds = {counts}", headings, rows)
    table.notes = notes
    nothing = Results(folder.name, pd.DataFrame(columns=[*RUN, *plan.indicators]), None, folder)
    return Study(nothing, [table]), f"{folder}: {counts}. Nothing was run."
