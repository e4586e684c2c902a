"""The papers' table cells, protocols and claims, which ship as package data."""

import csv
from functools import cache
from pathlib import Path
from typing import Any

import yaml
from pydantic import BaseModel, ConfigDict

_FOLDER = Path(__file__).parent / "published"


class Claim(BaseModel):
    model_config = ConfigDict(extra="forbid")

    text: str
    tables: list[int] = []
    metric: str | None = None
    problems: list[str] = []
    objectives: int | None = None
    winners: list[str] = []
    rivals: list[str] = []
    chain: list[str] = []
    worst: bool = False
    stated: int | None = None


class Protocol(BaseModel):
    model_config = ConfigDict(extra="forbid")

    evaluations: Any = None
    population: Any = None


class Paper(Protocol):
    name: str
    citation: str
    on_a_grid: bool = True
    runs: int = 30
    as_run: Protocol | None = None
    indicators: dict[str, str] = {}
    lost: dict[str, str] = {}
    claims: list[Claim]


@cache
def papers() -> dict[str, Paper]:
    data = yaml.safe_load((_FOLDER / "papers.yaml").read_text(encoding="utf-8"))
    return {name: Paper(**fields) for name, fields in data.items()}


@cache
def published_cells(paper: str) -> list[dict[str, str]]:
    """Read a paper's cells as text, so that they can be written out again unchanged."""
    with (_FOLDER / f"{paper}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def stated_for(rule: Any, cell: dict[str, str]) -> int | None:
    """Find the value that a paper's protocol gives for one cell."""
    while isinstance(rule, dict):
        keys = cell["algorithm"], cell["problem"], int(cell["objectives"]), "default"
        rule = next(rule[key] for key in keys if key in rule)
    return None if rule is None else int(rule)
