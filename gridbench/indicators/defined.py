"""A user's own function as an indicator."""

import functools
import inspect
import math
from collections.abc import Callable
from typing import Any, ClassVar, overload

import numpy as np

from gridbench.arrays import Floats
from gridbench.errors import InputError
from gridbench.indicators.catalog import Indicator, Reference

Measure = Callable[[Floats, Floats | None], float]


class DefinedIndicator:
    """A function and its direction, as `define_indicator` returns them. Call it as before."""

    def __init__(self, function: Measure, higher_is_better: bool) -> None:
        functools.update_wrapper(self, function, updated=())
        self.function = function
        self.higher_is_better = higher_is_better

    def __call__(self, f: Floats, front: Floats | None = None) -> float:
        return self.function(f, front)


@overload
def define_indicator(function: Measure, /, *, higher_is_better: bool = ...) -> DefinedIndicator: ...
@overload
def define_indicator(*, higher_is_better: bool = ...) -> Callable[[Measure], DefinedIndicator]: ...
def define_indicator(
    function: Measure | None = None, /, *, higher_is_better: bool = False
) -> DefinedIndicator | Callable[[Measure], DefinedIndicator]:
    """Make an indicator of a function `(f, front)` that returns one number.

    `f` has a row for each feasible, non-dominated solution of a run, and `front` is the reference
    front, or None if the problem has none. Maximised objectives keep their own signs in both.
    A spec names the indicator as `file.py:name`. The docstring's first line is its definition.

    >>> @define_indicator(higher_is_better=True)
    ... def solutions(f, front):
    ...     return len(f)
    >>> solutions(np.eye(2), None)
    2
    """
    if not isinstance(higher_is_better, bool | np.bool_):
        raise InputError(f"higher_is_better must be True or False, not {higher_is_better!r}")

    def decorate(function: Measure) -> DefinedIndicator:
        if not callable(function):
            raise InputError("write @define_indicator(higher_is_better=...) above a function")
        try:
            inspect.signature(function).bind("f", "front")
        except TypeError:
            name = getattr(function, "__name__", "an indicator")
            raise InputError(f"{name} must take two arguments: f, and front") from None
        return DefinedIndicator(function, bool(higher_is_better))

    return decorate if function is None else decorate(function)


class OwnIndicator(Indicator):
    """The base of the classes that `indicator_of` makes, one for each function."""

    needs = "nothing"
    defined: ClassVar[DefinedIndicator]

    def of(self, points: Floats, reference: Reference) -> float:
        # Copies, since other indicators go on to score the same arrays.
        front = None if reference.front is None else reference.front.copy()
        value = self.defined(points.copy(), front)
        number = np.asarray(value if np.isscalar(value) or isinstance(value, np.ndarray) else None)
        if number.size != 1 or number.dtype.kind not in "biuf" or math.isnan(number.item()):
            shown = f"an array of shape {number.shape}" if number.size != 1 else f"{value!r:.60}"
            raise InputError(f"{self.display_name} must return one number, but returned {shown}")
        return float(number.item())

    def __reduce__(self) -> tuple[Any, ...]:
        return indicator_of, (self.defined, self.display_name, self.changed())


def indicator_of(defined: object, name: str, options: dict[str, Any] | None = None) -> Indicator:
    """Return the indicator that a user's file defines under `name`.

    As with a built-in one, its class holds its direction, its name and, as `__doc__`, its
    definition. An exception in the user's function is left to the caller of `score`.
    """
    if not isinstance(defined, DefinedIndicator):
        raise InputError(
            f"{name} is not an indicator. Decorate it with "
            "@gridbench.define_indicator(higher_is_better=False), or with True"
        )
    members = {
        "__module__": __name__,
        "__doc__": inspect.cleandoc(defined.function.__doc__ or "").partition("\n")[0],
        "defined": defined,
        "display_name": name,
        "higher_is_better": defined.higher_is_better,
    }
    kind: type[Indicator] = type(OwnIndicator.__name__, (OwnIndicator,), members)
    return kind.parse(options or {}, name, "option")
