"""What a study was: enough to make its tables from runs.csv, with no spec and no code."""

import json
import platform
from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BaseModel,
    Field,
    PlainSerializer,
    PlainValidator,
    ValidationError,
    model_validator,
)

import gridbench
from gridbench.errors import InputError
from gridbench.files import read_text
from gridbench.problems.columns import Columns
from gridbench.setup_id import Competitor, InstanceId, Setting, SetupId, SetupRow
from gridbench.spec.selection import Traits, traits_of
from gridbench.spec.table_options import Layout, Published
from gridbench.storage.migration import migrated

FORMAT = 3
MANIFEST = "manifest.json"
UNNAMED = Columns((), (), ())
POOLED_FRONT = "reference front: the non-dominated points of all pooled runs"


def library_versions() -> dict[str, str]:
    """Versions of the libraries that affect results."""
    libraries = {name: version(name) for name in ("numpy", "numba", "moocore", "scipy")}
    python = ".".join(platform.python_version_tuple()[:2])
    return {"gridbench": gridbench.__version__, "python": python, **libraries}


StoredSetting = Annotated[
    Setting,
    PlainValidator(
        lambda given: Setting.parse(given) if isinstance(given, str) else Setting(given)
    ),
    PlainSerializer(str),
]


class IndicatorRecord(BaseModel):
    name: str
    definition: str
    higher_is_better: bool
    options: dict[str, Any]
    source: str | None = None
    """The digest of the user's files, for an indicator that is not built in."""

    def differing(self, options: Mapping[str, Any]) -> list[str]:
        """The names of the options that have other values here."""
        ours, theirs = (
            {**own, "points": own.get("points") or "nondominated"}
            for own in (self.options, options)
        )
        return sorted(key for key in ours.keys() & theirs.keys() if ours[key] != theirs[key])


class AlgorithmRecord(BaseModel):
    label: str
    display: str
    """What people read: the spec's label, or else the name as papers print it."""
    name: str
    source: str | None
    """The digest of the user's files, for an algorithm that is not built in."""
    reconstruction: bool
    defaults: dict[str, Any]
    printed: str = ""
    """The name as papers print it, even if the spec gives a label."""
    latex: str | None = None
    """The name in LaTeX tables, to be used as written."""
    color: str | None = None

    @property
    def is_compiled(self) -> bool:
        """Whether it is one of gridbench's own, and so runs as compiled code."""
        return self.source is None and not self.name.startswith("pymoo:")

    def labelled(self, label: str) -> "AlgorithmRecord":
        if label == self.label:
            return self
        display = (self.printed or label) if label == self.name else label
        return self.model_copy(update={"label": label, "display": display})


class ProblemRecord(BaseModel):
    label: str
    objectives: int
    setting: StoredSetting
    name: str
    source: str | None
    options: dict[str, Any]
    evaluations: int
    maximize: list[bool]
    constraints: int = 0
    kinds: list[str]
    """The kind of each variable, or one for all."""
    notes: dict[str, str]
    """What a table must say: under an indicator's name, or under `problem` for all of them."""
    defaults: dict[str, Any] = {}
    """Of its options. An earlier release may not have had them all."""
    columns: Annotated[Columns, PlainSerializer(Columns._asdict)] = UNNAMED
    """The names that a user's problem gives. Empty ones stand for f1, g1 or x1, and so on."""
    scalable: bool = False
    """Whether the problem takes any number of objectives."""
    pooled: bool = False
    """Whether its reference front is the best of this study's runs."""
    fronts: dict[str, str] = {}
    """For each indicator that uses a front other than a built-in problem's own, its digest.
    Formats 1 and 2 kept none, and have an empty one."""
    indicator_options: dict[str, dict[str, Any]] = {}
    """All the options of each indicator for which its entry gives some."""
    revision: int
    inputs: dict[str, str] = {}
    """The digest of each file that it read, under a digest of the file's name."""
    time_limit: float | None = None
    revisions: dict[str, int] = {}
    """The revision of each indicator that scores it."""

    @property
    def id(self) -> InstanceId:
        return InstanceId(self.label, self.objectives, self.setting)

    @property
    def values(self) -> dict[str, Any]:
        """Its options, sizes and budget."""
        limit = {"time_limit": self.time_limit} if self.time_limit else {}
        return self.options | {"evaluations": self.evaluations} | limit

    def named(self, instance: InstanceId) -> "ProblemRecord":
        return self.model_copy(update={"label": instance.problem, "setting": instance.setting})

    def scores_alike(self, other: "ProblemRecord", indicator: str) -> bool:
        """Whether two studies used the same method and reference front for this indicator."""
        methods = [
            (p.revisions.get(indicator), p.indicator_options.get(indicator)) for p in (self, other)
        ]
        if methods[0] != methods[1]:
            return False
        fronts = self.fronts.get(indicator), other.fronts.get(indicator)
        if "" in fronts:  # Only the table's note can tell, and it cannot tell two pools apart.
            return not self.pooled and self.notes.get(indicator) == other.notes.get(indicator)
        return fronts[0] == fronts[1]


class GridRecord(BaseModel):
    space: Literal["objectives", "variables"]
    padded: bool
    div: int


class SetupRecord(BaseModel):
    problem: int
    """An index into the manifest's problems."""
    algorithm: str
    setting: StoredSetting
    parameters: dict[str, Any]
    """Those that differ from the algorithm's defaults."""
    population: int
    """The size really used."""
    grid: GridRecord | None = None
    key: str
    """What its runs are stored under."""
    identity: str | None = None
    """A digest of all that determined its final solutions, files read included. None if unknown."""
    caveats: dict[str, int] = {}
    """What a table must say of some of its runs, and of how many."""
    planned: int | None = Field(None, exclude=True)
    """The number of its runs, where studies with different seeds are merged."""


class Failure(BaseModel):
    """A run that did not finish."""

    problem: str
    objectives: int
    setting: str
    algorithm: str
    seed: int
    cause: str

    @classmethod
    def of(cls, setup: SetupId, seed: int, cause: str) -> "Failure":
        values = (*setup.row, seed, cause)
        return cls.model_validate(dict(zip(cls.model_fields, values, strict=True)))

    @property
    def row(self) -> SetupRow:
        return self.problem, self.objectives, self.setting, self.algorithm


class TuningRecord(BaseModel):
    """How some of the algorithms' parameters were chosen."""

    parameters: dict[str, list[str]]
    """The names of the tuned parameters, by the label of each tuned algorithm."""
    note: str
    """The sentence for a table: the budget of a race, and where the races ran."""


class Manifest(BaseModel):
    format: int = FORMAT
    title: str
    versions: dict[str, str]
    seeds: list[int]
    trajectory: int | None
    published: Published | None
    figures: list[str]
    indicators: list[IndicatorRecord]
    tables: list[Layout]
    algorithms: list[AlgorithmRecord]
    problems: list[ProblemRecord]
    setups: list[SetupRecord]
    outline: str | None = None
    """If the spec names files, a digest of them and of its keys but the labels and the style."""
    failures: list[Failure] = []
    recorded: list[str] = []
    """The columns of trajectories.csv that come from `run.record`."""
    tuning: list[TuningRecord] = []
    """One record if the study was tuned. Merged studies may have several."""
    notes: list[str] = []
    """Sentences that every table must carry, such as that the budget was cut."""
    written: dict[str, str] = {}
    """The digest of each CSV file, so that damage is noticed and an edited file never removed."""

    @model_validator(mode="after")
    def _has_what_it_names(self) -> Self:
        labels = {record.label for record in self.algorithms}
        for setup in self.setups:
            if setup.algorithm not in labels or not 0 <= setup.problem < len(self.problems):
                raise ValueError("a setup names an algorithm or a problem that has no record")
        return self

    def parameters(self, setup: SetupRecord) -> dict[str, Any]:
        defaults = next(a.defaults for a in self.algorithms if a.label == setup.algorithm)
        return defaults | setup.parameters

    def tuned(self, label: str) -> list[str]:
        """The names of the algorithm's parameters that a race chose."""
        return [name for record in self.tuning for name in record.parameters.get(label, ())]

    def id_of(self, setup: SetupRecord) -> SetupId:
        return SetupId(self.problems[setup.problem].id, Competitor(setup.algorithm, setup.setting))

    def by_id(self) -> dict[SetupId, SetupRecord]:
        return {self.id_of(setup): setup for setup in self.setups}

    def traits(self) -> dict[SetupId, Traits]:
        """What each setup can be picked by."""
        algorithms, traits = {record.label: record for record in self.algorithms}, {}
        for setup, record in self.by_id().items():
            algorithm, problem = algorithms[record.algorithm], self.problems[record.problem]
            names = filter(None, [algorithm.name, algorithm.display, algorithm.printed])
            values = problem.values | algorithm.defaults | record.parameters
            for name in self.tuned(record.algorithm):  # A pick must not hang on a race's winner.
                values.pop(name, None)
            traits[setup] = traits_of(setup, list(names), [problem.name], values)
        return traits

    def renamed(self, names: Mapping[SetupId, SetupId]) -> "Manifest":
        """The records of the setups in `names` alone, under their new ids."""
        old_algorithms = {record.label: record for record in self.algorithms}
        algorithms: dict[str, AlgorithmRecord] = {}
        problems: dict[InstanceId, tuple[int, ProblemRecord]] = {}
        setups = []
        for old, record in self.by_id().items():
            if old not in names:
                continue
            instance, (label, setting) = names[old]
            if label not in algorithms:
                algorithms[label] = old_algorithms[record.algorithm].labelled(label)
            if instance not in problems:
                problems[instance] = len(problems), self.problems[record.problem].named(instance)
            place = {"problem": problems[instance][0], "algorithm": label, "setting": setting}
            setups.append(record.model_copy(update=place))
        by_row = {old.row: new for old, new in names.items()}
        labels = {old.competitor.algorithm: new.competitor.algorithm for old, new in names.items()}
        changes = {
            "algorithms": list(algorithms.values()),
            "problems": [problem for _, problem in problems.values()],
            "setups": setups,
            "failures": [
                Failure.of(by_row[one.row], one.seed, one.cause)
                for one in self.failures
                if one.row in by_row
            ],
            "tuning": [
                TuningRecord(
                    parameters={labels[k]: own for k, own in one.parameters.items() if k in labels},
                    note=one.note,
                )
                for one in self.tuning
            ],
        }
        return self.model_copy(update=changes)

    def to_json(self) -> str:
        """One record to a line, which keeps diffs short."""
        lines = []
        for key, value in self.model_dump(mode="json").items():
            if value and isinstance(value, list) and isinstance(value[0], dict):
                records = ",\n".join(f"    {json.dumps(record)}" for record in value)
                lines.append(f'  "{key}": [\n{records}\n  ]')
            else:
                lines.append(f'  "{key}": {json.dumps(value)}')
        return "{\n" + ",\n".join(lines) + "\n}\n"


def read_manifest(folder: Path) -> Manifest | None:
    path = folder / MANIFEST
    if not path.is_file():
        return None
    try:
        data = json.loads(read_text(path, 2**28))
        if data["format"] > FORMAT:
            raise InputError(f"{path} is from a newer gridbench. Upgrade to read it")
        return Manifest.model_validate(migrated(data))
    except (json.JSONDecodeError, ValidationError, LookupError, TypeError):
        raise InputError(
            f"{path} is damaged, or is not gridbench's. Restore it, or move it away"
        ) from None
