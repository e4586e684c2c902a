"""The table of what a study's runs were given: seeds, budgets, populations and parameters."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import groupby
from typing import Any

from gridbench.errors import InputError
from gridbench.messages import counted
from gridbench.report.derived import title_of
from gridbench.report.scores import Scores
from gridbench.report.tables.content import CellText, Row, TableContent
from gridbench.report.tables.model import Table
from gridbench.report.tables.naming import Names, PrintedNames, table_in_all_names
from gridbench.report.tables.notes import notes_on_tuning
from gridbench.setup_id import InstanceId, shown
from gridbench.storage.manifest import Manifest
from gridbench.storage.results import Results

_AUTO, _PER_VARIABLE = "auto", "1/D"
_LEGEND = {
    _AUTO: "auto: the default, which depends on the problem or on other settings.",
    _PER_VARIABLE: "D is the number of variables.",
}

_Values = dict[InstanceId, dict[str, None]]
"""One setting's values on each instance. There are several where it is swept."""
_Line = tuple[str, str, list[str]]
"""What a setting belongs to, its name, and its values."""


def _shown(value: Any) -> str:
    if isinstance(value, list | tuple):
        return f"({', '.join(map(_shown, value))})"
    if type(value) is int and value >= 10_000:
        return f"{value:,}"
    if isinstance(value, float):
        return f"{value:.6g}"
    return _AUTO if value is None else shown(value)


def _ranges(texts: Iterable[str]) -> str:
    """List texts, with three or more that count upwards as a range.

    >>> _ranges(["UF1", "UF2", "UF3", "UF5", "KUR"]), _ranges(["4", "5", "6", "0.1", "0.2", "0.3"])
    ('UF1 to UF3, UF5, KUR', '4 to 6, 0.1, 0.2, 0.3')
    """

    def series(numbered: tuple[int, str]) -> object:
        place, text = numbered
        parts = re.fullmatch(r"(\D*)(\d+)", text)
        return (parts[1], int(parts[2]) - place) if parts else place

    runs = [[text for _, text in run] for _, run in groupby(enumerate(texts), series)]
    return ", ".join(f"{run[0]} to {run[-1]}" if len(run) > 2 else ", ".join(run) for run in runs)


def _by_instance(values: _Values, everywhere: Collection[InstanceId], names: Names) -> list[str]:
    """Write each value of a setting, with the instances that have it unless all do."""
    texts = {instance: _ranges(own) for instance, own in values.items()}
    if len(set(texts.values())) == 1 and len(texts) == len(everywhere):
        return [texts.popitem()[1]]
    by_objectives = {(one.objectives, texts.get(one)) for one in everywhere}
    if len(by_objectives) == len({one.objectives for one in everywhere}):
        return [f"{text} (M={m})" for m, text in sorted(by_objectives) if text]
    by_problem = {(one.problem, texts.get(one)) for one in everywhere}
    by_size = {(one.problem, one.objectives, texts.get(one)) for one in everywhere}
    needs_size = len(by_problem) > len({one.problem for one in everywhere})
    needs_setting = len(by_size) > len({one[:2] for one in everywhere})
    problems: dict[tuple[int, str], dict[str, None]] = defaultdict(dict)
    for one, text in texts.items():
        name = f"{names.problem(one.problem)} {one.setting if needs_setting else ''}".strip()
        problems[one.objectives if needs_size else 0, text][name] = None
    return [
        f"{text} (M={m}: {_ranges(own)})" if m else f"{text} ({_ranges(own)})"
        for (m, text), own in sorted(problems.items(), key=lambda item: item[0][0])
    ]


def _parameters(manifest: Manifest) -> dict[str, dict[str, _Values]]:
    """Gather each algorithm's settings, by its label and their names."""
    built_in = {record.label for record in manifest.algorithms if record.is_compiled}
    settings: dict[str, dict[str, _Values]] = defaultdict(lambda: defaultdict(dict))
    for (instance, rival), record in manifest.by_id().items():
        given = {"runs": record.planned or len(manifest.seeds)}
        given["evaluations"] = manifest.problems[record.problem].evaluations
        parameters = given | manifest.parameters(record) | {"population": record.population}
        if rival.algorithm in built_in and parameters.get("mutation_probability", 0) is None:
            parameters["mutation_probability"] = _PER_VARIABLE
        for name, value in parameters.items():
            settings[rival.algorithm][name].setdefault(instance, {})[_shown(value)] = None
    return settings


def _of_algorithms(
    settings: Mapping[str, Mapping[str, _Values]], manifest: Manifest, names: Names
) -> list[_Line]:
    """List the settings that all or most algorithms share, and then each one's own."""
    tuned = {
        (label, name)
        for record in manifest.tuning
        for label, own in record.parameters.items()
        for name in own
    }
    sharing: dict[tuple[str, tuple[str, ...]], list[str]] = defaultdict(list)
    for label, own in settings.items():
        for name, values in own.items():
            texts = tuple(_by_instance(values, own["runs"], names))
            sharing[f"{name} (tuned)" if (label, name) in tuned else name, texts].append(label)
    lines: dict[tuple[int, int, str], list[_Line]] = defaultdict(list)
    place = {label: number for number, label in enumerate(settings)}
    for (name, texts), labels in sharing.items():
        if 3 * len(labels) >= 2 * len(settings) > 2:
            others = [names.algorithm(label) for label in settings if label not in labels]
            owner = names.heading(f"all but {', '.join(others)}" if others else "all algorithms")
            lines[0, len(others), owner].append((owner, name, list(texts)))
            continue
        for label in labels:
            lines[1, place[label], label].append((names.algorithm(label), name, list(texts)))
    return [line for key in sorted(lines) for line in lines[key]]


def _of_problems(manifest: Manifest, names: Names) -> Iterator[_Line]:
    """List the problems' sizes and options, and then the indicators' options."""
    options: dict[str, _Values] = defaultdict(dict)
    for problem in manifest.problems:
        limit = {"time_limit": f"{problem.time_limit:g} s"} if problem.time_limit else {}
        for name, value in (problem.options | limit).items():
            options[name][problem.id] = {_shown(value): None}
    options.pop("objectives", None)
    instances = [problem.id for problem in manifest.problems]
    for name, values in options.items():
        yield names.heading("problems"), name, _by_instance(values, instances, names)
    for indicator in manifest.indicators:
        for name, value in indicator.options.items():
            if value is not None:
                yield names.indicator(indicator.name), name, [_shown(value)]


def settings_table(results: Results) -> Table:
    """Make the table `settings`. A tuned parameter shows the value that won its race."""
    manifest = results.manifest
    if manifest is None:
        raise InputError(f"{results.name} holds only scores, and no record of their settings")
    settings = _parameters(manifest)

    def write(names: Names) -> TableContent:
        lines = [*_of_algorithms(settings, manifest, names), *_of_problems(manifest, names)]
        rows: list[Row] = []
        for owner, own in groupby(lines, key=lambda line: line[0]):
            for _, name, texts in own:
                for text in texts:
                    rows.append(([owner, name], [CellText(text)]))
                    if isinstance(names, PrintedNames):  # People need no name repeated.
                        owner = name = ""
        words = {word for _, _, texts in lines for text in texts for word in text.split()}
        notes = [f"The runs have {_seeds(manifest)}."]
        notes += [note for word, note in _LEGEND.items() if word in words]
        notes += [*notes_on_tuning(list(settings), names), *dict.fromkeys(manifest.notes)]
        *stub, value = map(names.heading, ["applies to", "setting", "value"])
        caption = f"{title_of(results)}: budgets and parameters"
        return TableContent(
            "settings", caption, stub, [(value,)], rows, [], notes, study=results.name
        )

    return table_in_all_names(Scores([results]), write)


def _seeds(manifest: Manifest) -> str:
    noun = "seed" if len(manifest.seeds) == 1 else "seeds"
    return f"{noun} {_ranges(map(str, sorted(manifest.seeds)))}"


def _span(numbers: Iterable[int]) -> str:
    low, *others = sorted(set(numbers))
    return f"{low:,} to {others[-1]:,}" if others else f"{low:,}"


def protocol_sentence(manifest: Manifest) -> str:
    """Sum up a study's runs, budgets and populations."""
    fewest, *more = sorted({setup.planned or len(manifest.seeds) for setup in manifest.setups})
    runs = f"{fewest} to {more[-1]} runs" if more else counted(fewest, "run")
    return (
        f"{runs} of each algorithm on each problem, with {_seeds(manifest)}. "
        f"Budget: {_span(problem.evaluations for problem in manifest.problems)} evaluations. "
        f"Population: {_span(setup.population for setup in manifest.setups)}."
    )
