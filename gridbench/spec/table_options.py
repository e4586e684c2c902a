"""How a spec wants its tables laid out, and which published tables it repeats."""

import re
from collections.abc import Mapping
from typing import Annotated, Literal, Self, TypeVar

from pydantic import BeforeValidator, Field, field_validator, model_validator

from gridbench.parameters import Parameters
from gridbench.setup_id import SetupId
from gridbench.spec.selection import Traits, pick

Dimension = Literal["problem", "algorithm", "setting", "indicator"]

_NUMBER = r"\d\.\d{1,15}(?:[Ee][+-]\d+)?"
CELL_EXAMPLE = re.compile(rf"({_NUMBER})(?:( ?)\(({_NUMBER})\))?")
"""The mean or median and then, if the cell has a spread, the gap and the spread."""
DEFAULT_CELL = "1.6746E-1(5.26E-2)"

_Item = TypeVar("_Item")
_OneOrMore = Annotated[
    tuple[_Item, ...], BeforeValidator(lambda value: [value] if isinstance(value, str) else value)
]
"""A list of words, which a spec may write without brackets if it has just one."""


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
    hide: _OneOrMore[Literal["M", "D", "setting", "counts", "notes"]] = ()
    highlight: Literal["bold", "shade"] = "bold"
    summary: Literal["suite", "objectives"] | None = None
    """If set, the table has a row for each such group of problems, with its counts and ranks."""

    @field_validator("cell")
    @classmethod
    def _is_an_example(cls, cell: str | dict[str, str]) -> str | dict[str, str]:
        for example in cell.values() if isinstance(cell, dict) else [cell]:
            if example != "matlab" and not CELL_EXAMPLE.fullmatch(example):
                raise ValueError(
                    f"must be `matlab` or an example such as {DEFAULT_CELL} or 1.67E-1"
                )
        return cell

    @model_validator(mode="after")
    def _has_its_control(self) -> Self:
        if self.test == "control" and not self.control:
            raise ValueError("`test: control` needs `control:` to name an algorithm")
        return self

    def cell_of(self, indicator: str) -> str:
        """Return the example that this indicator's cells imitate."""
        return self.cell if isinstance(self.cell, str) else self.cell.get(indicator, DEFAULT_CELL)

    def shows_spread(self, indicator: str) -> bool:
        return not re.fullmatch(_NUMBER, self.cell_of(indicator))

    @property
    def against(self) -> Literal["none", "best", "control"]:
        """What the cells of a row are tested against. `holm` and `summary` imply a test."""
        if self.test:
            return self.test
        if self.control:
            return "control"
        return "best" if self.holm or self.summary else "none"


class Layout(Style):
    """One table; or one per indicator, if neither rows nor columns hold the indicators."""

    name: str = ""
    title: str = ""
    problems: _OneOrMore[str] = ()
    algorithms: _OneOrMore[str] = ()
    indicators: _OneOrMore[str] = ()
    only: _OneOrMore[str] = ()
    rows: _OneOrMore[Dimension] = ("problem",)
    columns: _OneOrMore[Dimension] = ("algorithm",)

    @model_validator(mode="after")
    def _places_each_once(self) -> Self:
        if len({*self.rows, *self.columns}) < len(self.rows) + len(self.columns):
            raise ValueError("rows and columns must name each of their parts once")
        if "problem" in self.columns:
            raise ValueError("problems go in the rows, since the cells of a row are compared")
        return self

    def shown(self, setups: Mapping[SetupId, Traits]) -> list[SetupId]:
        """Return the setups that this table keeps, in their present order."""
        return [
            setup
            for setup in pick(setups, self.only)
            if (not self.problems or setup.instance.problem in self.problems)
            and (not self.algorithms or setup.competitor.algorithm in self.algorithms)
        ]


class Published(Parameters):
    paper: Literal["dgg", "grea", "gridcd", "hemoagd", "grrmopso", "adapmode"]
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
