"""Describing a plan as a manifest."""

import json
from importlib.metadata import version

from gridbench.arrays import Floats
from gridbench.problems.pymoo import PREFIX
from gridbench.problems.registry import PROBLEMS
from gridbench.setup_id import shown
from gridbench.spec.document import ObjectNode
from gridbench.spec.instances import Instance
from gridbench.spec.plan import Plan
from gridbench.spec.recipes import options_class
from gridbench.spec.references import needs_front, reference_of
from gridbench.spec.setups import Setup
from gridbench.storage.manifest import (
    POOLED_FRONT,
    AlgorithmRecord,
    GridRecord,
    IndicatorRecord,
    Manifest,
    ProblemRecord,
    SetupRecord,
    library_versions,
)


def _pymoo_version(plan: Plan) -> dict[str, str]:
    """If the spec names something of pymoo's, or holds one of its algorithms."""
    names = (recipe.name for s in plan.setups for recipe in (s.recipe, s.instance.recipe))
    modules = (kind.__module__ for s in plan.setups for kind in type(s.algorithm).__mro__)
    used = any(name.startswith(PREFIX) for name in names) or any(
        module.startswith("gridbench.algorithms.pymoo") for module in modules
    )
    return {"pymoo": version("pymoo")} if used else {}


def _notes(plan: Plan, instance: Instance, front: Floats | None) -> dict[str, str]:
    problem = instance.problem
    if instance.pooled:
        origin = POOLED_FRONT
    elif front is not None:
        given = isinstance(instance.front_node, ObjectNode)
        origin = (
            f"reference front: {'the points given' if given else f'the file {instance.front_node}'}"
        )
    else:
        origin = "" if instance.recipe.name in PROBLEMS else "reference front: the problem's own"
    fixed = {
        key: value
        for key in (*json.loads(instance.recipe.settings), "initial")
        if key not in ("objectives", "variables") and key not in instance.setting.names
        if (value := instance.options.get(key)) is not None
    }
    notes = {"problem": ", ".join(f"{key}={shown(value)}" for key, value in fixed.items())}
    reference = reference_of(problem, front)
    for name, indicator in plan.indicators_of(instance).items():
        uses_front = needs_front(indicator, problem)
        if reference.front is not None or not uses_front:
            method = indicator.method(instance.objectives, reference)
            notes[name] = "; ".join(filter(None, [origin if uses_front else "", method]))
    return {key: note for key, note in notes.items() if note}


def _display(setup: Setup) -> str:
    labelled = setup.label != setup.recipe.name
    printed = setup.algorithm.printed_name()
    return setup.label if labelled else printed or setup.label


def _grid(setup: Setup) -> GridRecord | None:
    grid = setup.algorithm.grid_used()
    return GridRecord(**grid._asdict()) if grid else None


def _problem_record(plan: Plan, instance: Instance, front: Floats | None) -> ProblemRecord:
    problem, kinds = instance.problem, instance.problem.kinds
    return ProblemRecord(
        label=instance.label,
        objectives=instance.objectives,
        setting=instance.setting,
        name=instance.recipe.name,
        source=instance.recipe.source.digest if instance.recipe.source else None,
        options=instance.options,
        evaluations=instance.evaluations,
        maximize=list(problem.maximize),
        constraints=problem.constraints,
        kinds=list(kinds if len(set(kinds)) > 1 else kinds[:1]),
        notes=_notes(plan, instance, front),
        scalable=options_class(instance.recipe).scales(instance.recipe.name),
        pooled=instance.pooled,
        revision=problem.revision,
    )


def manifest_of(plan: Plan, fronts: dict[Instance, Floats]) -> Manifest:
    position = {instance: index for index, instance in enumerate(plan.instances)}
    return Manifest(
        title=str(plan.spec.keys.get("title", "")),
        versions=library_versions() | _pymoo_version(plan),
        seeds=plan.seeds,
        trajectory=plan.spec.trajectory,
        published=plan.spec.published,
        figures=plan.figures,
        outline=plan.outline,
        notes=list(plan.notes),
        indicators=[
            IndicatorRecord(
                name=name,
                definition=indicator.__doc__ or "",
                higher_is_better=indicator.higher_is_better,
                options=indicator.model_dump(mode="json"),
            )
            for name, indicator in plan.indicators.items()
        ],
        tables=plan.tables,
        algorithms=[
            AlgorithmRecord(
                label=label,
                display=_display(setup),
                name=setup.recipe.name,
                source=setup.recipe.source.digest if setup.recipe.source else None,
                reconstruction=setup.algorithm.reconstruction,
                defaults=setup.algorithm.defaults(),
                printed=setup.algorithm.printed_name() or "",
                latex=setup.look.latex,
                color=setup.look.color,
            )
            for label, setup in {setup.label: setup for setup in plan.setups}.items()
        ],
        problems=[_problem_record(plan, instance, fronts.get(instance)) for instance in position],
        setups=[
            SetupRecord(
                problem=position[setup.instance],
                algorithm=setup.label,
                setting=setup.setting,
                parameters=setup.algorithm.changed(),
                population=setup.algorithm.size(setup.instance.problem),
                grid=_grid(setup),
                key=plan.key(setup),
            )
            for setup in plan.setups
        ],
    )
