"""Running a study's races, all abreast, and saying what they chose."""

import csv
import io
import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from gridbench.arrays import Floats
from gridbench.errors import InputError
from gridbench.messages import counted, note, warn
from gridbench.report.printed_names import indicator_name, problem_name
from gridbench.running.inventory import Inventory
from gridbench.spec.instances import Instance
from gridbench.spec.plan import Plan, check_setup
from gridbench.spec.races import Candidate, Race, Tuning
from gridbench.spec.setups import Setup
from gridbench.storage.manifest import TuningRecord
from gridbench.study.halving import Halving, Round

TUNING = "tuning.csv"


@dataclass(eq=False)
class Finish:
    """How a race ended."""

    race: Race
    halving: Halving
    winner: Candidate


def _blocks(race: Race, tuning: Tuning, count: int) -> Iterator[tuple[Instance, int]]:
    """The problem and seed of each block. The problems take turns, far-apart ones first."""
    size = len(race.instances)
    # Studies list problems suite by suite, and the first rounds must not see one suite alone.
    order = sorted(range(size), key=lambda place: place * 0.618034 % 1)
    return ((race.instances[order[k % size]], tuning.seeds[k // size]) for k in range(count))


def run_races(
    plan: Plan, execute: Callable[[Plan], Inventory], on_round: Callable[[int], None]
) -> list[Finish]:
    """Race to the end. `on_round` is told how many runs the races have had so far."""
    tuning = plan.tuning
    assert tuning is not None
    name, indicator, recipe = tuning.indicator
    sign = -1 if indicator.higher_is_better else 1
    base = Plan(plan.spec, [], tuning.seeds, {name: indicator}, {name: recipe} if recipe else {})
    base = replace(base, options=replace(plan.options, history=False), tuning=tuning)

    @cache
    def setups_of(race: Race, candidate: Candidate) -> dict[Instance, Setup]:
        """Empty if its values do not go together. It then ranks last, and is never run."""
        try:
            instances = dict.fromkeys([*race.instances, *race.serves])
            setups = {one: race.setup(candidate, one, plan.spec) for one in instances}
            for setup in setups.values():
                check_setup(setup, plan.spec)
        except InputError:
            return {}
        return {
            one: replace(setups[one], setting=race.setting(candidate)) for one in race.instances
        }

    def losses_of(asked: dict[Race, Round]) -> dict[Race, Floats]:
        seeds: dict[Setup, list[int]] = defaultdict(list)
        places: dict[tuple[Setup, int], tuple[Race, int, int]] = {}
        for race, (candidates, blocks) in asked.items():
            for column, (instance, seed) in enumerate(_blocks(race, tuning, blocks)):
                for row, candidate in enumerate(candidates):
                    if setup := setups_of(race, candidate).get(instance):
                        seeds[setup].append(seed)
                        places[setup, seed] = race, row, column
        losses = {race: np.full((len(c), blocks), np.inf) for race, (c, blocks) in asked.items()}
        for run in execute(replace(base, setups=list(seeds), own_seeds=seeds)).finished():
            race, row, column = places[run.setup, run.seed]
            score = run.scores.get(name, [math.nan])[-1]
            losses[race][row, column] = np.inf if math.isnan(score) else sign * score
        return losses

    halvings = {
        race: Halving(
            [len(axis.values) for axis in race.axes],
            [axis.is_numeric for axis in race.axes],
            len(race.instances),
            tuning.options.runs,
        )
        for race in tuning.races
    }
    rounds = {race: halving.rounds(race.default) for race, halving in halvings.items()}
    asked = {race: next(own) for race, own in rounds.items()}
    winners, undecided = {}, set(tuning.races)
    while asked:
        for race, losses in losses_of(asked).items():
            if (losses != losses[0]).any():
                undecided.discard(race)
            try:
                asked[race] = rounds[race].send(losses)
            except StopIteration as end:
                winners[race] = next((one for one in end.value if setups_of(race, one)), race.start)
                del asked[race]
        on_round(sum(halving.spent for halving in halvings.values()))
    for race in (race for race in tuning.races if race in undecided):
        warn(
            f"the race of {race.algorithm.label} ({race.name}) decided nothing: its candidates all "
            f"failed, found nothing feasible or had the same {name}. It keeps "
            f"{race.setting(winners[race])}"
        )
    return [Finish(race, halvings[race], winners[race]) for race in tuning.races]


def with_winners(plan: Plan, finishes: list[Finish]) -> Plan:
    """The plan of the study itself, in which each tuned algorithm has its winner's values."""
    won = {
        (one.race.algorithm.label, instance): one
        for one in finishes
        for instance in one.race.serves
    }
    setups = [
        finish.race.setup(finish.winner, setup.instance, plan.spec)
        if (finish := won.get((setup.label, setup.instance)))
        else setup
        for setup in plan.setups
    ]
    return replace(plan, setups=setups)


def remark_on_edges(finishes: list[Finish]) -> None:
    """Say which winners have the least or the greatest value that they could have had."""
    edges: dict[tuple[str, str, str], list[str]] = defaultdict(list)
    for finish in finishes:
        race = finish.race
        for axis, index in zip(race.axes, finish.winner, strict=True):
            if axis.is_numeric and index in (0, len(axis.values) - 1):
                value = f"{axis.name}={axis.values[index]}"
                edges[race.algorithm.label, value, "higher" if index else "lower"].append(race.name)
    for (label, value, beyond), races in edges.items():
        where = "" if races == ["study"] else f" on {', '.join(races)}"
        note(
            f"{label}: the winner{where}, {value}, is at the edge of its candidates. "
            f"A {beyond} value may be better still."
        )


def tuning_csv(finishes: list[Finish]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["algorithm", "race", "candidate", "runs", "mean_rank", "chosen"])
    for finish in finishes:
        race, halving = finish.race, finish.halving
        for candidate, runs in sorted(halving.runs.items()):
            names = race.algorithm.label, race.name, race.setting(candidate)
            chosen = "true" if candidate == finish.winner else "false"
            writer.writerow([*names, runs, f"{halving.mean_ranks[candidate]:.4g}", chosen])
    return text.getvalue()


def tuning_record(tuning: Tuning) -> TuningRecord:
    parameters: dict[str, dict[str, None]] = defaultdict(dict)
    for race in tuning.races:
        parameters[race.algorithm.label] |= dict.fromkeys(axis.name for axis in race.axes)
    raced = dict.fromkeys(one.label for race in tuning.races for one in race.instances)
    where = "the study's own problems"
    if tuning.options.problems:
        where = ", ".join(map(problem_name, raced))
    per = {"study": "", "objectives": " and number of objectives", "instance": " and instance"}
    return TuningRecord(
        parameters={label: list(names) for label, names in parameters.items()},
        note=(
            f"Tuning: one race of at most {counted(tuning.options.runs, 'run')} for each tuned "
            f"algorithm{per[tuning.options.per]}, by {indicator_name(tuning.indicator[0])} on "
            f"{where}, with seeds that the comparison does not use."
        ),
    )
