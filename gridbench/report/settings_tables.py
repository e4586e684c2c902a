"""The table of what a study's runs were given: seeds, budgets, populations and parameters."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import groupby
from typing import Any, NamedTuple

from gridbench.errors import InputError
from gridbench.report.derived import title_of
from gridbench.report.scores import Scores
from gridbench.report.tables.content import CellText, Row, TableContent
from gridbench.report.tables.model import Table
from gridbench.report.tables.naming import Names, PrintedNames, table_in_all_names
from gridbench.report.tables.notes import notes_on_tuning, span
from gridbench.setup_id import InstanceId, shown
from gridbench.storage.manifest import Manifest
from gridbench.storage.results import Results

_AUTO, _PER_VARIABLE = "auto", "1/D"
_MOST_EXCEPTIONS = 3
_LEGEND = {
    _AUTO: "auto: the default, which depends on the problem or on other settings.",
    _PER_VARIABLE: "D is the number of variables.",
}

_Values = dict[InstanceId, dict[str, None]]
"""One setting's values on each instance. There are several where it is swept."""


class _Line(NamedTuple):
    owner: str
    """The algorithms, problems or indicator that the setting belongs to."""
    name: str
    value: str
    varies: bool = False
    """Whether the value lists what each instance has."""


def _shown(value: Any) -> str:
    if isinstance(value, list | tuple):
        return f"({', '.join(map(_shown, value))})"
    if type(value) is int and value >= 1000:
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


def _by_objectives(texts: Mapping[int, str]) -> str:
    if len(set(texts.values())) == 1:
        return next(iter(texts.values()))
    return ", ".join(f"{text} (M={m})" for m, text in sorted(texts.items()))


def _line(name: str, values: _Values, everywhere: Collection[InstanceId], names: Names) -> _Line:
    """Write a setting's value, by the number of objectives and by problem where it varies."""
    # A problem's own sweep of this setting is one list of values, and not one for each instance.
    unswept = {one: one._replace(setting=one.setting.without(name)) for one in everywhere}
    everywhere, pooled = set(unswept.values()), defaultdict[InstanceId, dict[str, None]](dict)
    for instance, own in values.items():
        pooled[unswept[instance]] |= own
    texts = {instance: _ranges(own) for instance, own in pooled.items()}
    by_size = {one.objectives: text for one, text in texts.items()}
    if all(texts.get(one, "") == by_size.get(one.objectives) for one in everywhere):
        return _Line("", name, _by_objectives(by_size), len(set(by_size.values())) > 1)
    by_problem = {one[:2]: text for one, text in texts.items()}
    needs_setting = any(texts.get(one) != by_problem.get(one[:2]) for one in everywhere)
    per_problem: dict[str, dict[int, str]] = defaultdict(dict)
    needs_name = not needs_setting or len({one.problem for one in everywhere}) > 1
    for one, text in texts.items():
        problem = names.problem(one.problem) if needs_name else ""
        setting = one.setting if needs_setting else ""
        per_problem[f"{problem} {setting}".strip()][one.objectives] = text
    problems = defaultdict(list)
    for problem, sizes in per_problem.items():
        problems[_by_objectives(sizes)].append(problem)
    value = "; ".join(f"{text} for {_ranges(own)}" for text, own in problems.items())
    return _Line("", name, value, True)


def _parameters(manifest: Manifest) -> dict[str, dict[str, _Values]]:
    """Gather each algorithm's settings, by its label and their names."""
    settings: dict[str, dict[str, _Values]] = defaultdict(lambda: defaultdict(dict))
    for (instance, rival), record in manifest.by_id().items():
        given = {"runs": record.planned or len(manifest.seeds)}
        given["evaluations"] = manifest.problems[record.problem].evaluations
        parameters = given | manifest.parameters(record) | {"population": record.population}
        if "mutation_eta" in parameters and parameters.get("mutation_probability", 0) is None:
            parameters["mutation_probability"] = _PER_VARIABLE
        for name, value in parameters.items():
            settings[rival.algorithm][name].setdefault(instance, {})[_shown(value)] = None
    return settings


def _of_algorithms(
    settings: Mapping[str, Mapping[str, _Values]], manifest: Manifest, names: Names
) -> Iterator[_Line]:
    """List the settings that all or most algorithms share, and then each one's own."""
    tuned = {
        (label, name)
        for record in manifest.tuning
        for label, own in record.parameters.items()
        for name in own
    }
    sharing: dict[_Line, list[str]] = defaultdict(list)
    for label, own in settings.items():
        for name, values in own.items():
            printed = f"{name} (tuned)" if (label, name) in tuned else name
            sharing[_line(printed, values, own["runs"], names)].append(label)
    shared: dict[tuple[str, ...], list[_Line]] = defaultdict(list)
    individual: dict[str, list[_Line]] = {label: [] for label in settings}
    for line, labels in sharing.items():
        others = tuple(label for label in settings if label not in labels)
        if len(labels) > 1 and len(others) < min(len(labels), _MOST_EXCEPTIONS + 1):
            shared[others].append(line)
        else:
            for label in labels:
                individual[label].append(line)
    for others in sorted(shared, key=len):
        listed = ", ".join(map(names.algorithm, others))
        owner = names.heading(f"all but {listed}" if others else "all algorithms")
        yield from (line._replace(owner=owner) for line in shared[others])
    for label, lines in individual.items():
        for line in lines or [_Line("", "", "no other parameters")]:
            yield line._replace(owner=names.algorithm(label))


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
        yield _line(name, values, instances, names)._replace(owner=names.heading("problems"))
    for indicator in manifest.indicators:
        for name, value in indicator.options.items():
            if value is not None:
                yield _Line(names.indicator(indicator.name), name, _shown(value))


def _paragraphs(lines: list[_Line]) -> Iterator[Row]:
    """Run each owner's settings together, to save space. One that varies gets a row of its own."""
    for owner, own in groupby(lines, key=lambda line: line.owner):
        texts = {line: " = ".join(filter(None, [line.name, line.value])) for line in own}
        fixed = "; ".join(text for line, text in texts.items() if not line.varies)
        varying = [text for line, text in texts.items() if line.varies]
        for number, text in enumerate(filter(None, [fixed, *varying])):
            yield ["" if number else owner], [CellText(text)]


def settings_table(results: Results) -> Table:
    """Make the table `settings`. A tuned parameter shows the value that won its race."""
    manifest = results.manifest
    if manifest is None:
        raise InputError(f"{results.name} holds only scores, and no record of their settings")
    settings = _parameters(manifest)

    def write(names: Names) -> TableContent:
        lines = [*_of_algorithms(settings, manifest, names), *_of_problems(manifest, names)]
        words = {word.rstrip(",;") for line in lines for word in line.value.split()}
        notes = [f"The runs have {_seeds(manifest)}."]
        notes += [note for word, note in _LEGEND.items() if word in words]
        notes += [*notes_on_tuning(list(settings), names), *dict.fromkeys(manifest.notes)]
        if isinstance(names, PrintedNames):
            stub, heading, rows = ["Applies to"], "Settings", list(_paragraphs(lines))
        else:
            stub, heading = ["applies to", "setting"], "value"
            rows = [([line.owner, line.name], [CellText(line.value)]) for line in lines]
        caption = f"{title_of(results)}: budgets and parameters"
        return TableContent(
            "settings", caption, stub, [(heading,)], rows, notes=notes, study=results.full_name
        )

    return table_in_all_names(Scores([results]), write)


def _seeds(manifest: Manifest) -> str:
    noun = "seed" if len(manifest.seeds) == 1 else "seeds"
    return f"{noun} {_ranges(map(str, sorted(manifest.seeds)))}"


def protocol_sentence(manifest: Manifest) -> str:
    """Sum up a study's runs, budgets and populations."""
    planned = {setup.planned or len(manifest.seeds) for setup in manifest.setups}
    runs = "1 run" if planned == {1} else f"{span(planned)} runs"
    return (
        f"{runs} of each algorithm on each problem, with {_seeds(manifest)}. "
        f"Budget: {span([problem.evaluations for problem in manifest.problems])} evaluations. "
        f"Population: {span([setup.population for setup in manifest.setups])}."
    )
