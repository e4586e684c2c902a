"""What names a setup: a problem instance, and an algorithm with its parameters."""

import json
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

SETUP = ["problem", "objectives", "setting", "algorithm"]
"""The columns of runs.csv that name a setup."""
RUN = [*SETUP, "seed", "evaluations"]
STATUS = ["feasible", "discarded"]
"""Columns after the indicators, in the studies that need them. They are no scores."""

SetupRow = tuple[str, int, str, str]
"""The values of the columns `SETUP`."""


def shown(value: Any) -> str:
    """A parameter's value as a setting writes it."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if value is None:
        return "default"
    text = value if isinstance(value, str) else json.dumps(value)
    return text.replace(";", ",")


class Setting(tuple[tuple[str, str], ...]):
    """The names and values that tell a setup from others of the same problem or algorithm.

    Another tool's file may hold free text in its place. That is a value with an empty name.

    >>> setting = Setting.of({"i": 3, "div": 9.0})
    >>> str(setting), setting.get("div"), str(setting.without("i"))
    ('i=3;div=9', '9', 'div=9')
    """

    @classmethod
    def of(cls, values: Mapping[str, Any]) -> "Setting":
        return cls((name, shown(value)) for name, value in values.items())

    @classmethod
    def differing(cls, members: Sequence[Mapping[str, Any]]) -> list["Setting"]:
        """Give each member a setting of the values on which the members do not all agree."""
        names = dict.fromkeys(name for values in members for name in values)
        varied = [n for n in names if any(one.get(n) != members[0].get(n) for one in members)]
        return [cls.of({name: values.get(name) for name in varied}) for values in members]

    @classmethod
    def parse(cls, text: str) -> "Setting":
        """Read the form that files hold. This is the only place that does."""
        parts = (part.partition("=") for part in text.split(";") if part)
        return cls(
            (name, value) if name and sign else ("", name + sign + value)
            for name, sign, value in parts
        )

    @property
    def names(self) -> list[str]:
        return [name for name, _ in self]

    def get(self, name: str) -> str | None:
        return dict(self).get(name)

    def without(self, *names: str) -> "Setting":
        return Setting(pair for pair in self if pair[0] not in names)

    def joined(self, other: "Setting") -> "Setting":
        return Setting((*self, *other))

    def __str__(self) -> str:
        return ";".join(f"{name}={value}" if name else value for name, value in self)


NO_SETTING = Setting()


class InstanceId(NamedTuple):
    """Names a problem with its options and budget: a row of a table."""

    problem: str
    objectives: int
    """0 if another tool's file does not say."""
    setting: Setting = NO_SETTING

    def __str__(self) -> str:
        size = f"M={self.objectives}" if self.objectives else ""
        return " ".join(filter(None, [self.problem, size, str(self.setting)]))


class Competitor(NamedTuple):
    """Names an algorithm with its parameters: a column of a table."""

    algorithm: str
    setting: Setting = NO_SETTING

    def __str__(self) -> str:
        return f"{self.algorithm} {self.setting}".strip()


class SetupId(NamedTuple):
    """Names a competitor on an instance: a cell of a table."""

    instance: InstanceId
    competitor: Competitor

    @property
    def setting(self) -> Setting:
        return self.instance.setting.joined(self.competitor.setting)

    @property
    def row(self) -> SetupRow:
        problem, objectives, _ = self.instance
        return problem, objectives, str(self.setting), self.competitor.algorithm

    def __str__(self) -> str:
        problem, objectives, setting, algorithm = self.row
        details = ", ".join(filter(None, [f"{objectives} objectives", setting]))
        return f"{algorithm} on {problem} ({details})"
