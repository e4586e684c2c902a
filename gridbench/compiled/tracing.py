"""One formula for both NumPy and kernels.

A `traced` function is straight-line NumPy code. Python runs it as it is, with nothing to compile.
When a kernel calls it, it is run once on `_Symbol`s, which write each operation into the kernel.
"""

from collections.abc import Callable
from functools import wraps
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core.typing.templates import ConcreteTemplate, infer_global
from numba.extending import lower_builtin

_TYPES = {np.float64: ir.DoubleType(), np.int64: ir.IntType(64)}
_ON_INTEGERS = {"add": "add", "subtract": "sub", "left_shift": "shl", "right_shift": "ashr"}
_ON_FLOATS = {"add": "fadd", "subtract": "fsub", "multiply": "fmul", "divide": "fdiv"}
_COMPARISONS = {"less": "<", "greater": ">", "equal": "=="}
_EXACT_FUNCTIONS = {"absolute": "fabs", "copysign": "copysign", "rint": "rint", "sqrt": "sqrt"}


class _Symbol(np.lib.mixins.NDArrayOperatorsMixin):
    """A number in a kernel that is being compiled."""

    def __init__(self, builder: Any, value: Any) -> None:
        self.builder, self.value = builder, value

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *operands: Any, **_: Any) -> "_Symbol":
        builder, kind, name = self.builder, self.value.type, ufunc.__name__
        values = [_value_of(operand, kind) for operand in operands]
        if name in _COMPARISONS:
            result = builder.fcmp_ordered(_COMPARISONS[name], *values)
        elif name in _EXACT_FUNCTIONS:
            signature = ir.FunctionType(kind, [kind] * len(values))
            function = f"llvm.{_EXACT_FUNCTIONS[name]}"
            result = builder.call(
                builder.module.declare_intrinsic(function, [kind], signature), values
            )
        else:
            instructions = _ON_FLOATS if kind == ir.DoubleType() else _ON_INTEGERS
            result = getattr(builder, instructions[name])(*values)
        return _Symbol(builder, result)

    def view(self, kind: Any) -> "_Symbol":
        return _Symbol(self.builder, self.builder.bitcast(self.value, _TYPES[kind]))


def _value_of(operand: Any, kind: Any) -> Any:
    return operand.value if isinstance(operand, _Symbol) else kind(operand)


def where(condition: Any, chosen: Any, otherwise: Any) -> Any:
    """`np.where` for traced functions. In a kernel it is no branch, so loops still vectorise."""
    if not isinstance(condition, _Symbol):
        return np.where(condition, chosen, otherwise)[()]
    values = (_value_of(operand, ir.DoubleType()) for operand in (chosen, otherwise))
    return _Symbol(condition.builder, condition.builder.select(condition.value, *values))


def traced(formula: Callable[..., Any]) -> Callable[..., Any]:
    """Offer a formula to Python, on numbers and arrays, and to kernels, on numbers."""

    @wraps(formula)
    def function(*arguments: Any) -> Any:
        if any(isinstance(argument, _Symbol) for argument in arguments):
            return formula(*arguments)
        with np.errstate(all="ignore"):  # Both sides of a `where` are worked out.
            result = formula(*(np.asarray(argument, np.float64)[()] for argument in arguments))
        return result if np.ndim(result) else float(result)

    floats = [types.float64] * formula.__code__.co_argcount

    class Typing(ConcreteTemplate):
        key, cases = function, (types.float64(*floats),)

    infer_global(function, types.Function(Typing))

    @lower_builtin(function, *floats)
    def write(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return formula(*(_Symbol(builder, value) for value in values)).value

    return function
