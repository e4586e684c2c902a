"""Reading a spec: its keys, names and entries. `plan` expands them into runs."""

import re
import uuid
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from pydantic import Field, field_validator

from gridbench.files import read_text
from gridbench.indicators.catalog import INDICATORS, Indicator
from gridbench.names import find, fools_spreadsheets, resolve, suggestion
from gridbench.parameters import Parameters
from gridbench.problems.registry import SUITES
from gridbench.problems.slow import MAX_WORKERS, EvaluationOptions, read_time_limit
from gridbench.search.solve import MAX_EVALUATIONS, MAX_SEED
from gridbench.setup_id import RUN, STATUS
from gridbench.spec.data import Data
from gridbench.spec.document import (
    MAX_BYTES,
    Items,
    Node,
    ObjectNode,
    Section,
    SpecError,
    Text,
    as_integer,
    as_list,
    as_section,
    as_text,
    at,
    blame,
    in_file,
    parse_as,
    read_document,
)
from gridbench.spec.from_dict import as_document
from gridbench.spec.sweeps import MAX_RUNS, sweep_values
from gridbench.spec.table_options import Layout, Published, Style

_ALGORITHM_DEFAULTS = ("div", "population", "normalize")
_PROBLEM_DEFAULTS = ("objectives", "variables", "evaluations", "front")
KEYS = (
    *("title", "algorithms", "problems", "suite", "seeds", "indicators", "parameters"),
    *("trajectory", "files", "tables", "figures", "published", "probe", "data"),
    *("tune", "history", "workers", "time_limit"),
    *_ALGORITHM_DEFAULTS,
    *_PROBLEM_DEFAULTS,
    *Style.model_fields,
)
INITIAL_ADVICE = "`initial` goes in a problem's entry, as in {name: ZDT1, initial: start.csv}"
_SYNONYMS = {
    "algorithm": "algorithms",
    "problem": "problems",
    "suites": "suite",
    "indicator": "indicators",
    "runs": "seeds",
}


@dataclass(frozen=True)
class Entry:
    """An algorithm or a problem as the spec lists it, with its sweeps still folded."""

    name: Text
    label: str | None
    settings: Section

    @property
    def member(self) -> str:
        """The name, without the file in `file.py:name`."""
        return self.name.split(".py:")[-1].strip()

    @property
    def shown(self) -> str:
        return self.label or self.member


class Look(Parameters):
    """How an algorithm is shown. It has no effect on its runs."""

    latex: str | None = None
    color: str | None = None

    @field_validator("color")
    @classmethod
    def _is_a_colour(cls, color: str) -> str:
        from matplotlib.colors import is_color_like, to_hex  # Slow, and seldom needed.

        if not is_color_like(color):
            raise ValueError('must be a name such as teal, or a code in quotes such as "#0072B2"')
        return to_hex(color)


def split_look(entry: Entry, parameters: Collection[str] = ()) -> tuple[Look, Section]:
    """An algorithm's look, and its other settings. One of its own `parameters` wins a name."""
    names = [name for name in Look.model_fields if not find(name, parameters)]
    own = {key: value for key, value in entry.settings.items() if find(key, names)}
    rest = Section({key: value for key, value in entry.settings.items() if key not in own})
    return parse_as(Look, own, entry.name, entry.label or entry.name, "key"), rest


class Tune(Parameters):
    """How the races are run that choose among the values of each algorithm's sweeps."""

    runs: int = Field(200, ge=2, le=100_000)
    """At most, for each algorithm and each race."""
    per: Literal["study", "objectives", "instance"] = "study"
    problems: tuple[Any, ...] = ()
    """The entries of the problems to race on. By default, the study's own."""
    indicator: Any = None
    """The entry of what to race by. By default, the study's first indicator."""


@dataclass(frozen=True)
class Spec:
    path: Path
    """For a dict, the study's name."""
    keys: dict[str, Node]
    algorithms: list[Entry]
    problems: list[Entry]
    algorithm_defaults: Section
    problem_defaults: Section
    seeds: list[int]
    indicators: dict[str, Indicator | Entry]
    """One of the user's own stays an entry, since reading a spec runs no code."""
    tables: list[tuple[Layout, Section]]
    published: Published | None
    trajectory: int | None
    probe: bool
    data: Data | None
    options: EvaluationOptions
    tune: Tune | None
    load_id: str = field(default_factory=lambda: uuid.uuid4().hex)
    """Tells this reading of the spec from any other."""

    @property
    def data_folder(self) -> Path:
        """Where the files of fronts, costs and first solutions are."""
        return Path(self.data.folder).expanduser() if self.data else self.path.parent

    def texts(self, key: str) -> list[Text]:
        return [as_text(item, key) for item in as_list(self.keys.get(key, Items()))]


def _keys(document: Section) -> dict[str, Node]:
    keys: dict[str, Node] = {}
    for written, value in document.items():
        name = find(written, [*KEYS, *_SYNONYMS])
        if find(written, ["initial"]):
            raise SpecError(written.line, INITIAL_ADVICE)
        if name is None:
            raise SpecError(written.line, f"unknown key '{written}'. {suggestion(written, KEYS)}")
        name = _SYNONYMS.get(name, name)
        if name in keys:
            earlier = f"; see line {keys[name].line}" if written.line else ""
            raise SpecError(written.line, f"'{written}' is given twice{earlier}")
        keys[name] = value
    return keys


def read_entry(node: Node, what: str) -> Entry:
    if isinstance(node, Text):
        return Entry(node, None, at(node.line, Section()))
    section = as_section(node, f"each {what}, if it is more than a name,")
    name, label = section.get_folded("name"), section.get_folded("label")
    if name is None:
        first = next(iter(section), "...")
        if len(section) == 1 and isinstance(section[Text(first)], Section):  # grea: {div: 5}
            inner = as_section(section[Text(first)], what)
            return read_entry(at(node.line, Section({Text("name"): first, **inner})), what)  # type: ignore[dict-item]
        raise SpecError(node.line, f"this {what} has no name. Write {{name: ..., {first}: ...}}")
    if label is not None and (
        fools_spreadsheets(as_text(label, "label")) or re.search(r"^[#%]|\n", str(label))
    ):
        cause = "a comment, a line break, a formula or a date in a CSV file"
        raise SpecError(label.line, f"the label {label!r} would be {cause}. Start it with a letter")
    rest = {key: value for key, value in section.items() if not find(key, ["name", "label"])}
    return Entry(
        as_text(name, "name"), (label and str(label)) or None, at(node.line, Section(rest))
    )


def _problems(keys: dict[str, Node]) -> list[Entry]:
    entries = []
    for key in (key for key in keys if key in ("suite", "problems")):
        for entry in (read_entry(node, "problem") for node in as_list(keys[key])):
            if isinstance(entry.name, ObjectNode):
                entries.append(entry)
                continue
            with blame(entry.name):
                suite = (
                    resolve(entry.name, SUITES, "suite")
                    if key == "suite"
                    else find(entry.name, SUITES)
                )
            names = (
                [at(entry.name.line, Text(name)) for name in SUITES[suite]]
                if suite
                else [entry.name]
            )
            entries += [Entry(name, entry.label, entry.settings) for name in names]
    return entries


def _seeds(node: Node | None) -> list[int]:
    if node is None:
        return list(range(1, 31))
    if isinstance(node, Text) and not re.search(r"\.\.", node):
        return list(range(1, as_integer(node, "seeds", 1, MAX_RUNS) + 1))
    seeds = [as_integer(seed, "a seed", 0, MAX_SEED) for seed in sweep_values(node)]
    if len(set(seeds)) < len(seeds):
        raise SpecError(node.line, "a seed is listed twice, and its run would count twice")
    return seeds


def indicator_of_entry(entry: Entry) -> tuple[str, Indicator | Entry]:
    """Read an indicator's name and options. One of the user's own stays an entry."""
    if isinstance(entry.name, ObjectNode) or ".py" in entry.name:
        name = entry.shown
        if taken := find(name, [*INDICATORS, *RUN, *STATUS]):
            cause = f"the name {taken} is taken by one of gridbench's own columns"
            raise SpecError(entry.name.line, f"{cause}. Give this indicator a label")
        return name, entry
    with blame(entry.name):
        name = resolve(entry.name, INDICATORS, "indicator")
    if entry.label:
        raise SpecError(entry.name.line, f"{name} can be listed once, under its own name")
    return name, parse_as(INDICATORS[name], entry.settings, entry.name, name, "option")


def _indicators(node: Node | None) -> dict[str, Indicator | Entry]:
    indicators: dict[str, Indicator | Entry] = {}
    for entry in (read_entry(item, "indicator") for item in as_list(node or Items())):
        name, indicator = indicator_of_entry(entry)
        if name in indicators:
            raise SpecError(entry.name.line, f"{name} can be listed once, under its own name")
        indicators[name] = indicator
    return indicators


def _picked(keys: dict[str, Node], names: tuple[str, ...]) -> Section:
    return Section({at(keys[name].line, Text(name)): keys[name] for name in names if name in keys})


def _tables(keys: dict[str, Node]) -> list[tuple[Layout, Section]]:
    shared, tables = _picked(keys, tuple(Style.model_fields)), []
    for node in as_list(keys.get("tables", Section())):
        own = as_section(node, "a table")
        inherited = {key: value for key, value in shared.items() if not find(key, own)}
        fields = at(node.line, Section(inherited | own))
        tables.append((parse_as(Layout, fields, fields, "a table", "key"), fields))
    return tables


def _published(node: Node | None) -> Published | None:
    if node is None:
        return None
    fields = node if isinstance(node, Section) else {"paper": node}
    return parse_as(Published, fields, node, "published", "key")


def _data(node: Node | None) -> Data | None:
    return None if node is None else parse_as(Data, as_section(node, "data"), node, "data", "key")


def _flag(keys: dict[str, Node], key: str, default: bool = False) -> bool:
    if key not in keys:
        return default
    answer = find(as_text(keys[key], key), ["true", "false", "yes", "no", "on", "off"])
    if answer is None:
        raise SpecError(keys[key].line, f"{key} must be true or false, not '{keys[key]}'")
    return answer in ("true", "yes", "on")


def _evaluation_options(keys: dict[str, Node]) -> EvaluationOptions:
    workers = seconds = None
    if "workers" in keys:
        workers = as_integer(keys["workers"], "workers", 1, MAX_WORKERS)
    if "time_limit" in keys:
        with blame(keys["time_limit"]):
            seconds = read_time_limit(str(as_text(keys["time_limit"], "time_limit")))
    return EvaluationOptions(history=_flag(keys, "history"), workers=workers, time_limit=seconds)


def _tune(keys: dict[str, Node]) -> Tune | None:
    node = keys.get("tune")
    if not isinstance(node, Section):
        return Tune() if _flag(keys, "tune") else None
    problems, indicator = node.get_folded("problems"), node.get_folded("indicator")
    simple = {
        key: value
        for key, value in node.items()
        if value is not problems and value is not indicator
    }
    tune = parse_as(Tune, simple, node, "tune", "key")
    if problems is not None and tune.per == "instance":
        cause = (
            "`per: instance` races on each of the study's own instances, so it takes no problems"
        )
        raise SpecError(problems.line, cause)
    return tune.model_copy(
        update={
            "problems": () if problems is None else tuple(_problems({"problems": problems})),
            "indicator": None if indicator is None else read_entry(indicator, "indicator"),
        }
    )


def read_spec(path: Path, mapping: Mapping[str, Any] | None = None) -> Spec:
    """Read the spec in the file, or else the same keys in `mapping`."""
    with in_file(path):
        document = (
            read_document(read_text(path, MAX_BYTES)) if mapping is None else as_document(mapping)
        )
        keys = _keys(document)
        algorithms = [
            read_entry(node, "algorithm") for node in as_list(keys.get("algorithms", Items()))
        ]
        problems = _problems(keys)
        if not (algorithms and problems):
            missing = "`problems:` or `suite:`" if algorithms else "`algorithms:`"
            raise SpecError(int(mapping is None), f"the spec has no {missing}")
        parameters = as_section(keys.get("parameters", Section()), "parameters")
        interval = keys.get("trajectory")
        return Spec(
            path=path,
            keys=keys,
            algorithms=algorithms,
            problems=problems,
            algorithm_defaults=Section(_picked(keys, _ALGORITHM_DEFAULTS) | parameters),
            problem_defaults=_picked(keys, _PROBLEM_DEFAULTS),
            seeds=_seeds(keys.get("seeds")),
            indicators=_indicators(keys.get("indicators")),
            tables=_tables(keys),
            published=_published(keys.get("published")),
            trajectory=as_integer(interval, "trajectory", 1, MAX_EVALUATIONS) if interval else None,
            probe=_flag(keys, "probe", default=True),
            options=_evaluation_options(keys),
            tune=_tune(keys),
            data=_data(keys.get("data")),
        )
