"""What a study was: enough to make its tables from runs.csv, with no spec and no code."""

import json
import platform
from importlib.metadata import version
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel, ValidationError

import gridbench
from gridbench.errors import InputError
from gridbench.files import read_text
from gridbench.spec.table_options import Layout, Published
from gridbench.storage.migration import from_format_1

FORMAT = 2
MANIFEST = "manifest.json"


def library_versions() -> dict[str, str]:
    """Versions of the libraries that affect results."""
    libraries = {name: version(name) for name in ("numpy", "numba", "moocore", "scipy")}
    python = ".".join(platform.python_version_tuple()[:2])
    return {"gridbench": gridbench.__version__, "python": python, **libraries}


class IndicatorRecord(BaseModel):
    name: str
    definition: str
    higher_is_better: bool
    options: dict[str, Any]


class AlgorithmRecord(BaseModel):
    label: str
    display: str
    """What people read: the spec's label, or else the name as papers print it."""
    name: str
    source: str | None
    """The digest of the user's files, for an algorithm that is not built in."""
    reconstruction: bool
    defaults: dict[str, Any]


class ProblemRecord(BaseModel):
    label: str
    objectives: int
    setting: str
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


class GridRecord(BaseModel):
    space: Literal["objectives", "variables"]
    padded: bool
    div: int


class SetupRecord(BaseModel):
    problem: int
    """An index into the manifest's problems."""
    algorithm: str
    setting: str
    parameters: dict[str, Any]
    """Those that differ from the algorithm's defaults."""
    population: int
    """The size really used."""
    grid: GridRecord | None = None
    key: str


class Failure(BaseModel):
    """A run that did not finish."""

    problem: str
    objectives: int
    setting: str
    algorithm: str
    seed: int
    cause: str

    @classmethod
    def of(cls, row: tuple[str, int, str, str], seed: int, cause: str) -> "Failure":
        return cls.model_validate(dict(zip(cls.model_fields, (*row, seed, cause), strict=True)))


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
    """If the spec names files, a digest of them and of its keys but the style."""
    failures: list[Failure] = []
    written: dict[str, str] = {}
    """The digest of each file made from the scores, so that one that is edited is never removed."""

    def parameters(self, setup: SetupRecord) -> dict[str, Any]:
        defaults = next(a.defaults for a in self.algorithms if a.label == setup.algorithm)
        return defaults | setup.parameters

    def row(self, setup: SetupRecord) -> tuple[str, int, str, str]:
        """The setup's problem, objectives, setting and algorithm, as runs.csv has them."""
        problem = self.problems[setup.problem]
        setting = ";".join(filter(None, [problem.setting, setup.setting]))
        return problem.label, problem.objectives, setting, setup.algorithm

    def kinds(self) -> dict[tuple[str, int, str, str], list[str]]:
        """The kinds of variables, by each setup's `row`."""
        return {self.row(setup): self.problems[setup.problem].kinds for setup in self.setups}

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
        return Manifest.model_validate(from_format_1(data) if data["format"] == 1 else data)
    except (json.JSONDecodeError, ValidationError, KeyError, TypeError):
        raise InputError(
            f"{path} is damaged, or is not gridbench's. Restore it, or move it away"
        ) from None
