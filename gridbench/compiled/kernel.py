"""The decorators that compile a function on its first call.

Kernels do not check indices, and divide as NumPy does. None uses fastmath.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

from gridbench.compiled.cache import cache_for

Function = TypeVar("Function", bound=Callable[..., Any])

unsigned = cast(Callable[[Any], int], np.uint64)
"""Cast an index in a hot loop, so that numba skips its test for a negative one."""

signed = cast(Callable[[Any], int], np.int64)
"""Cast a literal argument, which would otherwise compile a copy of the callee for that value."""


def _compiled(function: Function, **options: bool | str) -> Function:
    if numba.config.DISABLE_JIT:  # Compiled arithmetic wraps and divides by zero in silence.
        return np.errstate(all="ignore")(function)
    dispatcher: Any = numba.njit(error_model="numpy", **options)(function)
    dispatcher._cache = cache_for(function)
    return cast(Function, dispatcher)


def kernel(function: Function) -> Function:
    """Compile a function that may allocate arrays."""
    return _compiled(function, no_cfunc_wrapper=True)


def wrapper(function: Function) -> Function:
    """Compile a `kernel` that only calls others.

    A calling kernel takes in its source, so its callees are not compiled once more for its sake.
    """
    return _compiled(function, no_cfunc_wrapper=True, inline="always")


def step(function: Function) -> Function:
    """Compile a function that allocates nothing, and so pays for no reference counting.

    Only kernels can call it: leaving out the entry from Python saves much compiling.
    """
    return _compiled(function, no_cfunc_wrapper=True, no_cpython_wrapper=True, _nrt=False)


def inline(function: Function) -> Function:
    """Compile a `step` that is always merged into its caller, whose loop can then vectorise."""
    return _compiled(
        function, no_cfunc_wrapper=True, no_cpython_wrapper=True, _nrt=False, forceinline=True
    )


def formula(function: Function) -> Function:
    """Compile a problem's `function(x, f, data)`, which kernels call by its address."""
    return _compiled(function, no_cpython_wrapper=True, _nrt=False)


def typed_for(function: Function, *arguments: Any) -> Function:
    """Give a kernel's code for arguments like these, whose types it then takes on trust.

    A plain call first works out the types, at over a microsecond for each named tuple.
    """
    if numba.config.DISABLE_JIT:
        return function
    dispatcher: Any = function
    return cast(Function, dispatcher.compile(tuple(map(numba.typeof, arguments))))
