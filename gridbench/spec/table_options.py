"""How a spec wants its tables laid out, and which published tables it repeats."""

import re
from typing import Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from gridbench.parameters import Parameters

Dimension = Literal["problem", "algorithm", "setting", "indicator"]

CELL_EXAMPLE = re.compile(r"(\d\.\d{1,15}(?:[Ee][+-]\d+)?)( ?)\((\d\.\d{1,15}(?:[Ee][+-]\d+)?)\)")
DEFAULT_CELL = "1.6746E-1(5.26E-2)"


class Style(Parameters):
    """What a spec can set for all its tables, or for one."""

    statistic: Literal["mean", "median"] = "mean"
    cell: str | dict[str, str] = DEFAULT_CELL
    test: Literal["none", "best", "control"] | None = None
    control: str | None = None
    holm: bool = False
    level: float = Field(0.05, gt=0, lt=1)
    marks: Literal["signs", "asterisk", "dagger"] = "signs"
    ranks: bool = False

    @field_validator("cell")
    @classmethod
    def _is_an_example(cls, cell: str | dict[str, str]) -> str | dict[str, str]:
        for example in cell.values() if isinstance(cell, dict) else [cell]:
            if example != "matlab" and not CELL_EXAMPLE.fullmatch(example):
                raise ValueError(f"must be `matlab` or an example such as {DEFAULT_CELL}")
        return cell

    @model_validator(mode="after")
    def _has_its_control(self) -> Self:
        if self.test == "control" and not self.control:
            raise ValueError("`test: control` needs `control:` to name an algorithm")
        return self

    @property
    def against(self) -> Literal["none", "best", "control"]:
        return self.test or ("control" if self.control else "best" if self.holm else "none")


class Layout(Style):
    """One table; or one per indicator, if neither rows nor columns hold the indicators."""

    name: str = ""
    title: str = ""
    problems: tuple[str, ...] = ()
    algorithms: tuple[str, ...] = ()
    indicators: tuple[str, ...] = ()
    rows: tuple[Dimension, ...] = ("problem",)
    columns: tuple[Dimension, ...] = ("algorithm",)

    @field_validator("problems", "algorithms", "indicators", "rows", "columns", mode="before")
    @classmethod
    def _one_is_a_list(cls, value: Any) -> Any:
        return [value] if isinstance(value, str) else value

    @model_validator(mode="after")
    def _places_each_once(self) -> Self:
        if len({*self.rows, *self.columns}) < len(self.rows) + len(self.columns):
            raise ValueError("rows and columns must name each of their parts once")
        if "problem" in self.columns:
            raise ValueError("problems go in the rows, since the cells of a row are compared")
        return self


class Published(Parameters):
    paper: Literal["dgg", "grea", "gridcd", "hemoagd", "grrmopso"]
    tables: tuple[int, ...] = ()
    """By default, all of the paper's."""
    reading: bool = False
    """Whether this tries other settings than the paper states. It then gives no verdicts."""
    as_run: bool = False
    """Whether it holds the settings that the authors evidently used. Its verdicts count apart."""

    @model_validator(mode="after")
    def _is_of_one_kind(self) -> Self:
        if self.reading and self.as_run:
            raise ValueError("`reading` gives no verdicts, and `as_run` does. Choose one")
        return self
