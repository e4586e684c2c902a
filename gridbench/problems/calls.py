"""One call of a user's function, and the check of what it returns.

Worker processes import this module, so it must not import numba, which is slow to start.
"""

import inspect
import sysconfig
import traceback
from bdb import BdbQuit
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from gridbench.arrays import Floats
from gridbench.errors import InputError

DISCARD_ADVICE = (
    'To go on without such solutions, define the problem with failures="discard", or add '
    "`failures: discard` to its entry in the spec"
)
_FLOAT = np.dtype(np.float64)
_LIBRARIES = Path(sysconfig.get_path("stdlib")), Path(__file__).parent.parent


class ProblemError(InputError):
    """A problem's function returned something other than its objectives. It is never discarded."""


class Cause(NamedTuple):
    """Why an evaluation failed. Causes of one kind and place count as the same."""

    kind: str
    """The name of an exception's class, or what else went wrong."""
    message: str
    place: str
    """The user's file and line."""


@dataclass(frozen=True)
class Caller:
    """A user's function, with all that is needed to call it."""

    name: str
    function: Callable[..., Any]
    options: dict[str, Any]
    objectives: int
    constraints: int
    vectorized: bool
    permutation: bool
    discards: bool

    def call(self, x: Floats) -> tuple[Floats, Cause | None]:
        """The objectives and then the constraints of `x`, and the cause if the function raised."""
        returned: Any
        try:
            returned = self.function(self.argument(x), **self.options)
        except (BdbQuit, ProblemError):  # Leaving the debugger, or a wrong shape, is no failure.
            raise
        except Exception as error:
            if self.discards:
                return self.lost(len(x)), cause_of(error)
            error.add_note(f"{DISCARD_ADVICE}.")
            raise
        if self.discards and isinstance(returned, float) and not np.isfinite(returned):
            return self.lost(len(x)), None
        return self._as_outputs(returned, len(x)), None

    def argument(self, x: Floats) -> Any:
        """`x` as the function takes it. It is a copy, in case the function writes to it."""
        given = x if self.vectorized else x[0]
        return given.astype(np.int64) if self.permutation else given.copy()

    def lost(self, count: int) -> Floats:
        """The outputs of solutions whose evaluation failed."""
        return np.full((count, self.objectives + self.constraints), np.nan)

    @property
    def place(self) -> str:
        """The file and line where the function is defined, if it has any."""
        code = getattr(inspect.unwrap(self.function), "__code__", None)
        return f"{code.co_filename}:{code.co_firstlineno}" if code else ""

    def __str__(self) -> str:
        return f"{self.name} ({self.place})" if self.place else self.name

    def fault(self, returned: str) -> ProblemError:
        """The error for a function that returned what `returned` describes."""
        return ProblemError(f"{self} returned {returned}")

    def _as_outputs(self, returned: Any, count: int) -> Floats:
        if self.constraints:
            if not (isinstance(returned, tuple | list) and len(returned) == 2):
                raise self.fault(f"{returned!r:.60}, but with constraints it must return (f, g)")
            if _is_flags(returned[1]):
                raise self.fault("g as True or False. Return by how much each limit is passed")
            f = self._table(returned[0], count, self.objectives, "")
            g = self._table(returned[1], count, self.constraints, "g of ")
            return np.concatenate((f, g), axis=1)
        if self.vectorized and isinstance(returned, tuple | dict):
            raise self.fault(
                f"a {type(returned).__name__}, not one array of shape {count, self.objectives}. "
                "Join the objectives with np.column_stack. For (f, g), declare `constraints`"
            )
        return self._table(returned, count, self.objectives, "")

    def _table(self, values: Any, count: int, width: int, what: str) -> Floats:
        try:
            table = np.array(values, order="C")
            if table.dtype is not _FLOAT:
                table = table.astype(np.float64, casting="same_kind")
        except (TypeError, ValueError):
            raise self.fault(f"{what}{values!r:.60}, not an array of real numbers") from None
        expected = (count, width) if self.vectorized else (width,)
        if table.shape == expected:
            return table if self.vectorized else table[None]
        if width == 1 and table.shape == expected[:-1]:
            return table.reshape(count, width)
        if not self.vectorized:
            raise self.fault(f"{what}shape {table.shape} for one solution; expected {expected}")
        raise self.fault(
            f"{what}shape {table.shape} for {count} solutions; expected {expected}. "
            "A function of one solution needs vectorized=False"
        )


def _is_flags(values: Any) -> bool:
    """Whether constraints came as booleans, which do not say how far from feasible a point is."""
    if isinstance(values, list | tuple):
        return any(map(_is_flags, values))
    return isinstance(values, bool) or getattr(values, "dtype", None) == np.bool_


def is_library(file: str) -> bool:
    """Whether a file of code belongs to Python, to an installed package or to gridbench."""
    if "-packages" in file or file.endswith(".pyx") or file.startswith("<frozen"):
        return True
    return any(map(Path(file).is_relative_to, _LIBRARIES))


def cause_of(error: BaseException) -> Cause:
    """Describe an exception, with the last line of the user's own code that it passed through."""
    frames = traceback.extract_tb(error.__traceback__)
    own = [frame for frame in frames if not is_library(frame.filename)]
    last = (own or frames)[-1]
    place = f"{last.filename}:{last.lineno}: {last.line}".removesuffix(": ")
    return Cause(type(error).__name__, f"{error!s:.500}", place)
