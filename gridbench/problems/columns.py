"""The names of a problem's objectives, constraints and variables, as columns of a table."""

from collections import Counter
from typing import NamedTuple

from gridbench.errors import InputError

RUN_COLUMNS = (
    *("algorithm", "problem", "objectives", "variables", "setting", "seed"),
    *("evaluation", "evaluations", "distance"),
)
"""The columns that stand beside these in frames and exports."""


class Columns(NamedTuple):
    objectives: tuple[str, ...]
    constraints: tuple[str, ...]
    variables: tuple[str, ...]

    @property
    def in_order(self) -> list[str]:
        return [*self.objectives, *self.constraints, *self.variables]


def numbered_columns(objectives: int, constraints: int, variables: int) -> Columns:
    """The default names.

    >>> numbered_columns(2, 1, 2).in_order
    ['f1', 'f2', 'g1', 'x1', 'x2']
    """
    counts = {"f": objectives, "g": constraints, "x": variables}
    return Columns(
        *(tuple(f"{letter}{k + 1}" for k in range(count)) for letter, count in counts.items())
    )


def check_columns(columns: Columns) -> None:
    """Refuse names that could not tell the columns of a table apart."""
    for name, times in Counter(columns.in_order).items():
        if not name or not name.replace("\u00a0", " ").isprintable():
            raise InputError(f"a name must be one line of visible text, not {name!r}")
        if times > 1:
            raise InputError(
                f"the name '{name}' is used {times} times. Objectives, constraints and variables "
                "all need different names"
            )
        if name in RUN_COLUMNS:
            raise InputError(
                f"the name '{name}' is taken by one of gridbench's own columns. Choose another, "
                f"such as '{name.capitalize()}', or add its unit"
            )
