"""Calling a problem from a kernel by address, so that one cached kernel serves every problem."""

import ctypes
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core.types.function_type import CompileResultWAP
from numba.extending import intrinsic

from gridbench.arrays import Floats
from gridbench.compiled.kernel import kernel, step

Formula = Callable[[Floats, Floats, Floats], None]
"""Reads one solution's variables and the problem's constants; writes its objectives."""

_ROW = types.float64[::1]
_UNCOMPILED: dict[int, Any] = {}
"""With NUMBA_DISABLE_JIT, the formulas by the numbers that stand in for their addresses."""


class Evaluator(NamedTuple):
    """A problem as kernels see it."""

    address: int
    data: Floats


@cache
def address_of(function: Any) -> int:
    """Compile a `formula` and find its machine code."""
    if numba.config.DISABLE_JIT:
        _UNCOMPILED[id(function)] = function
        return id(function)
    compiled = function.get_compile_result(types.void(_ROW, _ROW, _ROW))
    return int(CompileResultWAP(compiled).__wrapper_address__())


@intrinsic
def _call(typing_context: Any, address: Any, arguments: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        unpacked = [builder.extract_value(values[1], i) for i in range(len(arguments))]
        function = ir.FunctionType(ir.VoidType(), [value.type for value in unpacked])
        builder.call(builder.inttoptr(values[0], function.as_pointer()), unpacked)
        return context.get_dummy_value()

    return types.void(types.int64, arguments), generate


def _call_uncompiled(address: int, arguments: tuple[Floats, ...]) -> None:
    (_UNCOMPILED.get(address) or ctypes.CFUNCTYPE(None)(address))(*arguments)


call: Any = _call_uncompiled if numba.config.DISABLE_JIT else _call


@step
def evaluate_one(problem: Evaluator, x: Floats, f: Floats) -> None:
    call(problem.address, (x, f, problem.data))


@kernel
def evaluate_rows(address: int, data: Floats, x: Floats, objectives: int) -> Floats:
    """Evaluate each row. The `Evaluator` comes in pieces, whose types a call works out faster."""
    problem, f = Evaluator(address, data), np.empty((len(x), objectives))
    for i in range(len(x)):
        evaluate_one(problem, x[i], f[i])
    return f
