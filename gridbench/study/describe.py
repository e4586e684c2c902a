"""Describing an executed plan as a manifest."""

import json
from collections import Counter, defaultdict
from collections.abc import Sequence
from importlib.metadata import version

from gridbench.arrays import Floats
from gridbench.problems.pymoo import PREFIX
from gridbench.problems.registry import PROBLEMS
from gridbench.running.inventory import FinishedRun, Inventory
from gridbench.setup_id import shown
from gridbench.spec.document import ObjectNode
from gridbench.spec.instances import Instance
from gridbench.spec.plan import Plan
from gridbench.spec.recipes import digest, options_class
from gridbench.spec.references import front_digest, reference_of, uses_front
from gridbench.spec.setups import Setup
from gridbench.storage.manifest import (
    POOLED_FRONT,
    UNNAMED,
    AlgorithmRecord,
    Failure,
    GridRecord,
    IndicatorRecord,
    Manifest,
    ProblemRecord,
    SetupRecord,
    library_versions,
)
from gridbench.study.tune import tuning_record
from gridbench.usercode.loading import Reads


def _pymoo_version(plan: Plan) -> dict[str, str]:
    """pymoo's version, if the spec names something of pymoo's or holds one of its algorithms."""
    names = (recipe.name for s in plan.setups for recipe in (s.recipe, s.instance.recipe))
    modules = (kind.__module__ for s in plan.setups for kind in type(s.algorithm).__mro__)
    used = any(name.startswith(PREFIX) for name in names) or any(
        module.startswith("gridbench.algorithms.pymoo") for module in modules
    )
    return {"pymoo": version("pymoo")} if used else {}


def _origin_of_front(instance: Instance) -> str:
    if instance.pooled:
        return POOLED_FRONT
    if isinstance(instance.front_node, ObjectNode):
        return "reference front: the points given"
    if instance.front_node:
        return f"reference front: the file {instance.front_node}"
    return "" if instance.recipe.name in PROBLEMS else "reference front: the problem's own"


def _notes(plan: Plan, instance: Instance, front: Floats | None) -> dict[str, str]:
    fixed = {
        key: value
        for key in (*json.loads(instance.recipe.settings), "initial")
        if key not in ("objectives", "variables", *instance.setting.names)
        if (value := instance.options.get(key)) is not None
    }
    notes = {"problem": ", ".join(f"{key}={shown(value)}" for key, value in fixed.items())}
    reference = reference_of(instance.problem, front)
    for name, indicator in plan.indicators_of(instance).items():
        on_front = uses_front(indicator, instance.problem)
        if reference.front is not None or not on_front:
            method = indicator.method(instance.objectives, reference)
            origin = _origin_of_front(instance) if on_front else ""
            notes[name] = "; ".join(filter(None, [origin, method]))
    return {key: note for key, note in notes.items() if note}


def _reads(inventory: Inventory) -> tuple[dict[Instance, Reads], dict[Setup, Reads]]:
    """The files that each problem read, and those that each setup's algorithm did."""
    plan = inventory.plan
    of_problem: dict[Instance, Reads] = defaultdict(dict)
    of_algorithm: dict[Setup, Reads] = defaultdict(dict)
    for setup in (setup for setup in plan.setups if setup.codes):
        key, seeds = plan.keys[setup], set(plan.seeds)
        for run in inventory.store.versions(key):
            if run.key != key or run.seed not in seeds:
                continue
            for name, content in run.reads.items():
                is_algorithms = name.startswith("algorithm:") or not setup.instance.recipe.source
                (of_algorithm[setup] if is_algorithms else of_problem[setup.instance])[name] = (
                    content
                )
    return of_problem, of_algorithm


def _problem_record(
    plan: Plan, instance: Instance, front: Floats | None, reads: Reads
) -> ProblemRecord:
    problem, recipe, kinds = instance.problem, instance.recipe, instance.problem.kinds
    kind, indicators = options_class(recipe), plan.indicators_of(instance)
    inputs = {digest(name)[:8]: digest(content)[:8] for name, content in sorted(reads.items())}
    if instance.initial is not None:
        inputs["initial"] = digest(instance.initial.tolist())[:8]
    if recipe.content != recipe.settings:  # An option names a file.
        inputs["options"] = digest(recipe.content)[:8]
    against = (front_digest(problem, front, is_users=False) or "")[:12]
    return ProblemRecord(
        label=instance.label,
        objectives=instance.objectives,
        setting=instance.setting,
        name=recipe.name,
        source=recipe.source.digest if recipe.source else None,
        options=instance.options,
        defaults={k: v for k, v in kind.defaults().items() if k not in ("objectives", "variables")},
        evaluations=instance.evaluations,
        time_limit=plan.options.time_limit,
        maximize=list(problem.maximize),
        constraints=problem.constraints,
        kinds=list(kinds if len(set(kinds)) > 1 else kinds[:1]),
        notes=_notes(plan, instance, front),
        columns=problem.columns() if problem.names else UNNAMED,
        scalable=kind.scales(recipe.name),
        pooled=instance.pooled,
        fronts={
            n: against for n, one in indicators.items() if against and uses_front(one, problem)
        },
        indicator_options=plan.own_options(instance),
        revision=problem.revision,
        revisions={name: one.revision_for(instance.objectives) for name, one in indicators.items()},
        inputs=inputs,
    )


def _algorithm_record(setup: Setup) -> AlgorithmRecord:
    kind, recipe = type(setup.algorithm), setup.recipe
    printed = kind.printed_name() or ""
    return AlgorithmRecord(
        label=setup.label,
        display=(printed or setup.label) if setup.label == recipe.name else setup.label,
        name=recipe.name,
        source=recipe.source.digest if recipe.source else None,
        reconstruction=setup.algorithm.reconstruction,
        defaults=kind.defaults(),
        printed=printed,
        latex=setup.look.latex,
        color=setup.look.color,
    )


def _setup_record(
    plan: Plan, setup: Setup, problem: int, reads: Reads, caveats: Counter[str]
) -> SetupRecord:
    grid = setup.algorithm.grid_used()
    identity = plan.identity(setup) | {"trajectory": None} | ({"reads": reads} if reads else {})
    return SetupRecord(
        problem=problem,
        algorithm=setup.label,
        setting=setup.setting,
        parameters=setup.algorithm.changed(),
        population=setup.algorithm.size(setup.instance.problem),
        grid=GridRecord(**grid._asdict()) if grid else None,
        key=plan.keys[setup],
        identity=digest(identity),
        caveats=dict(caveats),
    )


def manifest_of(inventory: Inventory, runs: Sequence[FinishedRun]) -> Manifest:
    plan, own = inventory.plan, inventory.plan.own_indicators
    position = {instance: index for index, instance in enumerate(plan.instances)}
    problem_reads, algorithm_reads = _reads(inventory)
    caveats: dict[Setup, Counter[str]] = defaultdict(Counter)
    recorded: dict[str, float] = {}
    for run in runs:
        caveats[run.setup].update(run.facts.details.caveats)
        for values in run.facts.details.recorded[-1:]:
            recorded |= values
    return Manifest(
        title=str(plan.spec.keys.get("title", "")),
        versions=library_versions() | _pymoo_version(plan),
        seeds=plan.seeds,
        trajectory=plan.trajectory,
        published=plan.spec.published,
        figures=plan.figures,
        outline=plan.outline,
        notes=list(plan.notes),
        tuning=[tuning_record(plan.tuning)] if plan.tuning else [],
        recorded=list(recorded),
        indicators=[
            IndicatorRecord(
                name=name,
                definition=indicator.__doc__ or "",
                higher_is_better=indicator.higher_is_better,
                options=indicator.model_dump(mode="json"),
                source=code.digest if name in own and (code := own[name].source) else None,
            )
            for name, indicator in plan.indicators.items()
        ],
        tables=plan.tables,
        algorithms=list(map(_algorithm_record, {s.label: s for s in plan.setups}.values())),
        problems=[
            _problem_record(plan, one, inventory.fronts.get(one), problem_reads[one])
            for one in position
        ],
        setups=[
            _setup_record(plan, one, position[one.instance], algorithm_reads[one], caveats[one])
            for one in plan.setups
        ],
        failures=[
            Failure.of(setup.id, seed, inventory.failures[key, seed])
            for setup, key in plan.keys.items()
            for seed in plan.seeds
            if (key, seed) in inventory.failures
        ],
    )
