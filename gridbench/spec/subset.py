"""Cutting a plan down, as --only, --runs, --evaluations and --smoke ask."""

from collections import defaultdict
from dataclasses import dataclass, replace

from gridbench.errors import InputError
from gridbench.search.checks import check_run
from gridbench.spec.plan import Plan
from gridbench.spec.selection import pick

_SMOKE_SEEDS, _SMOKE_GENERATIONS, _SMOKE_RACE = 2, 4, 4


@dataclass(frozen=True)
class Subset:
    """What the command line can take away from a spec."""

    runs: int | None = None
    evaluations: int | None = None
    only: tuple[str, ...] = ()
    smoke: bool = False


def _picked(plan: Plan, only: tuple[str, ...]) -> Plan:
    setups = {setup.id: setup for setup in plan.setups}
    traits = {key: setup.traits for key, setup in setups.items()}
    kept = [setups[key] for key in pick(traits, only, f"--only: {plan.spec.path}")]
    return replace(plan, setups=kept, tuning=plan.tuning and plan.tuning.only_for(kept))


def _with_budget(plan: Plan, evaluations: int | None) -> Plan:
    """The plan with this budget for every run, or else with a few generations."""
    races = plan.races
    setups = defaultdict(list, {one: list(own) for one, own in plan.setups_on.items()})
    for race in races:
        for instance in (*race.instances, *race.serves):
            setups[instance] += (race.setup(one, instance, plan.spec) for one in race.trials())
    shorter = {}
    for instance, own in setups.items():
        if evaluations and "evaluations" in instance.setting.names:
            raise InputError(f"--evaluations: {plan.spec.path} sweeps the evaluations itself")
        if evaluations:
            for setup in own:
                check_run(setup.algorithm, setup.label, instance.problem, evaluations)
        few = _SMOKE_GENERATIONS * max(setup.algorithm.population for setup in own)
        shorter[instance] = replace(
            instance, evaluations=evaluations or min(few, instance.evaluations)
        )
    races = [
        replace(
            r, instances=[shorter[i] for i in r.instances], serves=[shorter[i] for i in r.serves]
        )
        for r in races
    ]
    note = "Smoke run: the budget was cut to a few generations, so these scores are only a check."
    if evaluations:
        note = f"The budget was set to {evaluations:,} evaluations, in place of the spec's."
    return replace(
        plan,
        setups=[replace(setup, instance=shorter[setup.instance]) for setup in plan.setups],
        tuning=plan.tuning and replace(plan.tuning, races=races),
        notes=(note,),
    )


def cut_down(plan: Plan, subset: Subset) -> Plan:
    if subset.runs and subset.runs > len(plan.seeds):
        raise InputError(f"--runs {subset.runs}: {plan.spec.path} has only {len(plan.seeds)} seeds")
    if subset.only:
        plan = _picked(plan, subset.only)
    if subset.evaluations or subset.smoke:
        plan = _with_budget(plan, subset.evaluations)
    tuning = plan.tuning if plan.races else None
    if tuning and subset.smoke:
        runs = min(tuning.options.runs, _SMOKE_RACE)
        tuning = replace(tuning, options=tuning.options.model_copy(update={"runs": runs}))
    seeds = plan.seeds[: subset.runs or (_SMOKE_SEEDS if subset.smoke else None)]
    return replace(plan, seeds=seeds, tuning=tuning)
