"""export.json, which says what the CSV files that `gridbench export` wrote beside it hold."""

from functools import lru_cache
from pathlib import Path
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from gridbench.errors import InputError
from gridbench.files import read_text
from gridbench.readers.limits import MAX_BYTES

EXPORT_FILE = "export.json"


class ExportedRun(BaseModel):
    """The run in one file, and the names of its columns."""

    model_config = ConfigDict(frozen=True, defer_build=True)

    problem: str
    objectives: int
    setting: str
    algorithm: str
    seed: int
    objective_columns: list[str]
    constraint_columns: list[str]
    variable_columns: list[str]
    maximize: list[bool]
    """For each objective, whether higher is better."""
    problem_setting: str = ""
    """The part of `setting` that is the problem's. Runs that differ in it share no front."""
    built_in_options: dict[str, Any] | None = None
    """The options of a built-in problem that has its own name and front. None for any other."""

    @model_validator(mode="after")
    def _has_each_objective(self) -> Self:
        if not self.objectives == len(self.objective_columns) == len(self.maximize):
            raise ValueError("each objective needs a column and a direction")
        return self


class Export(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True)

    runs: dict[str, ExportedRun]
    """Each run under its file's name, in the order of runs.csv."""

    def text(self) -> str:
        return self.model_dump_json(indent=1) + "\n"


@lru_cache(maxsize=4)
def _parsed(path: Path, version: tuple[int, ...]) -> Export:
    """Parse each version of the file once, though every run beside it asks."""
    try:
        return Export.model_validate_json(read_text(path, MAX_BYTES))
    except ValidationError as error:
        first = error.errors()[0]
        cause = ": ".join([*map(str, first["loc"]), first["msg"]])
        raise InputError(
            f"{path} is damaged, or is not gridbench's ({cause}). Export the study again, or "
            "remove this file and name the objectives with --columns and --maximize"
        ) from None


def read_export(folder: Path) -> Export | None:
    """Read the description of the export in a folder. None if the folder has none."""
    path = folder / EXPORT_FILE
    if not path.is_file():
        return None
    status = path.stat()
    return _parsed(path.absolute(), (status.st_ino, status.st_size, status.st_mtime_ns))


def exported_run(path: Path) -> ExportedRun | None:
    """Return what the export beside a file says of it, if anything."""
    export = read_export(path.parent)
    return export.runs.get(path.name) if export else None
