"""export.json, which says what the CSV files that `gridbench export` wrote beside it hold."""

from pathlib import Path
from typing import Self

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from gridbench.errors import InputError
from gridbench.files import read_text
from gridbench.readers.delimited import MAX_BYTES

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

    @model_validator(mode="after")
    def _has_each_objective(self) -> Self:
        if not self.objectives == len(self.objective_columns) == len(self.maximize):
            raise ValueError("each objective needs a column and a direction")
        return self


class Export(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True)

    runs: dict[str, ExportedRun]
    """By file name, in the order of runs.csv."""

    def text(self) -> str:
        return self.model_dump_json(indent=1) + "\n"


def read_export(folder: Path) -> Export | None:
    """Read the description of the export in a folder. None if the folder has none."""
    path = folder / EXPORT_FILE
    if not path.is_file():
        return None
    try:
        return Export.model_validate_json(read_text(path, MAX_BYTES))
    except ValidationError as error:
        first = error.errors()[0]
        cause = ": ".join([*map(str, first["loc"]), first["msg"]])
        raise InputError(
            f"{path} is damaged, or is not gridbench's ({cause}). Export the study again, or "
            "remove this file and name the objectives with --columns and --maximize"
        ) from None
