"""What a study's runs were given: seeds, budgets, populations and parameters."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from gridbench.report.printed_names import algorithm_names, problem_name
from gridbench.report.tables.model import Table, plain_table
from gridbench.storage.manifest import Manifest
from gridbench.storage.results import Results


def _shown(value: Any) -> str:
    if isinstance(value, list):
        return f"({', '.join(map(_shown, value))})"
    if isinstance(value, bool):
        return str(value).lower()
    return "auto" if value is None else str(value)


def _span(numbers: Iterable[int]) -> str:
    low, *others = sorted(set(numbers))
    return f"{low:,} to {others[-1]:,}" if others else f"{low:,}"


def protocol_sentence(manifest: Manifest) -> str:
    seeds = sorted(manifest.seeds)
    unbroken = len(seeds) > 2 and seeds[-1] - seeds[0] == len(seeds) - 1
    listed = f"{seeds[0]} to {seeds[-1]}" if unbroken else ", ".join(map(str, seeds))
    plural = "s" * (len(seeds) > 1)
    return (
        f"{len(seeds)} run{plural} of each setup, with seed{plural} {listed}. "
        f"Budget: {_span(problem.evaluations for problem in manifest.problems)} evaluations. "
        f"Population: {_span(setup.population for setup in manifest.setups)}."
    )


def protocol_tables(results: Results, manifest: Manifest) -> list[Table]:
    """A parameter is listed with its algorithm, unless it changes with the instance."""
    names = algorithm_names([results])
    values: dict[tuple[str, str], dict[int, dict[str, None]]] = defaultdict(
        lambda: defaultdict(dict)
    )
    for setup in manifest.setups:
        for key, value in (manifest.parameters(setup) | {"population": setup.population}).items():
            values[setup.algorithm, key][setup.problem][_shown(value)] = None
    fixed: dict[str, dict[str, str]] = defaultdict(dict)
    varying: dict[str, dict[int, str]] = {}
    for (label, key), by_instance in values.items():
        texts = {instance: ", ".join(swept) for instance, swept in by_instance.items()}
        if len(set(texts.values())) == 1:
            fixed[label][key] = texts.popitem()[1]
        else:
            fixed[label][key] = "by instance"
            varying[f"{names[label]} {key}"] = texts

    algorithms = plain_table(
        "algorithms",
        "The population really used, and every parameter",
        ["algorithm", "population", "parameters"],
        [
            [names[label], own.pop("population"), "; ".join(f"{k} = {v}" for k, v in own.items())]
            for label, own in fixed.items()
        ],
    )
    algorithms.notes.append(
        "Several values are a sweep. auto: the algorithm chooses; see `gridbench list NAME`."
    )
    rows = [
        [
            problem_name(problem.label),
            str(problem.objectives),
            f"{problem.evaluations:,}",
            "; ".join(
                f"{k} = {_shown(v)}" for k, v in problem.options.items() if k != "objectives"
            ),
            *(texts.get(index, "") for texts in varying.values()),
        ]
        for index, problem in enumerate(manifest.problems)
    ]
    headings = ["problem", "objectives", "evaluations", "options", *varying]
    caption = "The budget of each, and the parameters that change from one to the next"
    return [algorithms, plain_table("instances", caption, headings, rows)]
