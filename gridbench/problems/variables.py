"""The kinds of variable, and which values each allows."""

from collections.abc import Sequence

import numpy as np

from gridbench.arrays import Floats, Ints
from gridbench.errors import InputError

KINDS = ("real", "integer", "binary", "choice", "permutation")
REAL, INTEGER, BINARY, CHOICE = range(4)
"""The kinds as kernels know them, which is by their place in `KINDS`."""


def check_bounds(
    kinds: tuple[str, ...], lower: Floats, upper: Floats, names: Sequence[str]
) -> None:
    """Refuse bounds that do not suit their variable's kind."""
    if "permutation" in kinds:
        last = len(kinds) - 1
        if len(set(kinds)) > 1:
            raise InputError("a permutation takes up all the variables, and mixes with no others")
        if not last or lower.any() or (upper != last).any():
            raise InputError(
                "a permutation orders 0 to n - 1, for an n of 2 or more. Give it "
                "lower=[0] * n and upper=[n - 1] * n"
            )
    for name, kind, low, high in zip(names, kinds, lower.tolist(), upper.tolist(), strict=True):
        bounds = f"{name} is {kind}, but its bounds are {low:g} and {high:g}"
        if kind == "binary" and not {low, high} <= {0, 1}:
            raise InputError(f"{bounds}. They must be 0 and 1")
        if kind != "real" and (low % 1 or high % 1 or max(-low, high) > 2**52):
            raise InputError(f"{bounds}. They must be whole numbers, of at most 15 digits")


def kind_codes(kinds: tuple[str, ...]) -> Ints:
    """The code of each variable's kind. It is empty for real vectors and for permutations."""
    if set(kinds) in ({"real"}, {"permutation"}):
        return np.zeros(0, np.int64)
    return np.array([KINDS.index(kind) for kind in kinds], np.int64)
